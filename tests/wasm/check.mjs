// Runs the jobs of the module at the given path, and holds them against brute force.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

const emitted = [];
const host = { emit: (value) => emitted.push(value) };
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { host });

function run(job, ...inputs) {
  instance.exports[job](...inputs);
  return emitted.splice(0);
}

function pairsOf(values) {
  return Array.from({ length: values.length / 2 }, (_, i) => values.slice(2 * i, 2 * i + 2));
}

function assertNear(found, expected) {
  assert.ok(Math.abs(found / expected - 1) < 1e-9, `${found} is not ${expected}`);
}

const count = 300;
const [stretch, route, ...rest] = run("span", count, 1.2);
const points = pairsOf(rest.slice(0, 2 * count));
const edges = pairsOf(rest.slice(2 * count));
const distance = (a, b) => Math.hypot(points[a][0] - points[b][0], points[a][1] - points[b][1]);

// Floyd and Warshall's algorithm.
const paths = points.map((_, a) => points.map((_, b) => (a === b ? 0 : Infinity)));
for (const [a, b] of edges) paths[a][b] = paths[b][a] = distance(a, b);
for (let via = 0; via < count; via++) {
  for (const row of paths) {
    for (let to = 0; to < count; to++) row[to] = Math.min(row[to], row[via] + paths[via][to]);
  }
}
const worstFrom = (row, a) => Math.max(...row.map((it, b) => (a === b ? 1 : it / distance(a, b))));
assertNear(stretch, Math.max(...paths.map(worstFrom)));
assert.ok(stretch <= 1.2 * (1 + 1e-9) && edges.length < 5 * count);
assertNear(route, paths[0][count - 1]);

// Around the wall it is 5 + 2 + 5, and through the door 10.
assert.deepEqual(run("span_around", 1.05), [12]);
for (const t of [1, 1.05]) assert.deepEqual(run("navigate", t), [10, 12, 12]);

const voyage = run("sail", 1.05);
const length = voyage.pop();
const places = pairsOf(voyage.map((degrees) => (degrees * Math.PI) / 180));
const arc = ([latA, lonA], [latB, lonB]) => {
  const across = Math.cos(latA) * Math.cos(latB) * Math.sin((lonA - lonB) / 2) ** 2;
  return 2 * 6371008.8 * Math.asin(Math.sqrt(Math.sin((latA - latB) / 2) ** 2 + across));
};
assertNear(length, places.slice(1).reduce((sum, place, i) => sum + arc(places[i], place), 0));
assert.ok(Math.abs(length / (12 * 111195) - 1) < 0.01, `${length} m are not about 12 degrees`);

console.log(`WebAssembly: ${edges.length} edges of stretch ${stretch.toFixed(4)}, and all trips agree`);
