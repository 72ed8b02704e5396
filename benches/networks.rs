//! Pruning, completing and detours beside plain methods: `cargo bench --features io --bench networks`.
//!
//! The roads need `GEOSPANNER_DATA`. NetworkX's `spanner` is timed if `python3` has it.

#[allow(dead_code)]
mod common;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::Write;
use std::process::{Command, Stdio};

use common::{COUNT, Plane, heading, time};
use geospanner::io::{Geometry, Reader, Text};
use geospanner::networks::{DetourMeter, Pruner};
use geospanner::{Builder, Shape, distance, spanner};
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use petgraph::data::FromElements;
use petgraph::graph::{DiGraph, UnGraph};

fn neighbour_graph(points: &[Plane], count: usize) -> UnGraph<(), f64> {
    let tree = ImmutableKdTree::<f64, 2>::new_from_slice(points).unwrap();
    let links = points.iter().zip(0_u32..).flat_map(|(point, a)| {
        let near = tree
            .query(point)
            .nearest_n::<SquaredEuclidean<f64>>((count + 1).try_into().unwrap())
            .execute();
        near.into_iter()
            .map(|it| it.item)
            .filter(move |&b| b != a)
            .map(move |b| [a.min(b), a.max(b)])
    });
    let links: std::collections::BTreeSet<_> = links.collect();
    UnGraph::from_edges(
        links.into_iter().map(|[a, b]| (a, b, distance(&points[a as usize], &points[b as usize]))),
    )
}

/// One bounded Dijkstra for each edge, on arrays, which stops as soon as it has a short path.
fn textbook(graph: &UnGraph<(), f64>, t: f64) -> usize {
    let mut edges: Vec<_> = graph
        .raw_edges()
        .iter()
        .map(|it| (it.weight, it.source().index(), it.target().index()))
        .collect();
    edges.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut arcs = vec![Vec::<(usize, f64)>::new(); graph.node_count()];
    let mut known = vec![f64::INFINITY; arcs.len()];
    let mut reached = Vec::new();
    let mut heap = BinaryHeap::new();
    edges.retain(|&(weight, from, to)| {
        reached.drain(..).for_each(|node: usize| known[node] = f64::INFINITY);
        heap.clear();
        heap.push(Reverse((0, from)));
        known[from] = 0.0;
        reached.push(from);
        while let Some(Reverse((bits, node))) = heap.pop().filter(|_| known[to].is_infinite()) {
            let so_far = f64::from_bits(bits);
            for &(next, length) in if so_far == known[node] { &arcs[node][..] } else { &[] } {
                if so_far + length < known[next] && so_far + length <= t * weight {
                    known[next] = so_far + length;
                    reached.push(next);
                    heap.push(Reverse((known[next].to_bits(), next)));
                }
            }
        }
        if known[to].is_infinite() {
            arcs[from].push((to, weight));
            arcs[to].push((from, weight));
        }
        known[to].is_infinite()
    });
    edges.len()
}

/// The edges that NetworkX keeps at stretch 3, and its seconds.
fn networkx(graph: &UnGraph<(), f64>) -> Option<Vec<f64>> {
    let script = "import sys, time, networkx as nx; g = nx.read_weighted_edgelist(sys.stdin.buffer); \
        t = time.time(); s = nx.spanner(g, 3, 'weight', seed=1); print(s.size(), time.time() - t)";
    let mut python = Command::new("python3")
        .args(["-c", script])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .ok()?;
    let lines = graph
        .raw_edges()
        .iter()
        .map(|it| format!("{} {} {}\n", it.source().index(), it.target().index(), it.weight));
    python.stdin.take()?.write_all(lines.collect::<String>().as_bytes()).ok()?;
    let answer = String::from_utf8(python.wait_with_output().ok()?.stdout).ok()?;
    Some(answer.split_whitespace().flat_map(str::parse).collect::<Vec<_>>())
        .filter(|it| it.len() == 2)
}

fn pruning(points: &[Plane]) {
    heading(
        "Pruning the graph of 50 nearest neighbours",
        &["Points", "t", "Edges", "Kept", "Time", "Peer", "It keeps", "Its time over ours"],
    );
    for (count, t) in [(COUNT, 1.1), (COUNT, 1.5), (COUNT, 3.0), (COUNT / 10, 3.0)] {
        let graph = neighbour_graph(&points[..count], 50);
        let ours = time(|| Pruner::new(t).edges(&graph).unwrap().len());
        let row = |name: &str, kept: f64, seconds: f64| {
            let edges = graph.edge_count();
            let ratio = seconds / ours.seconds;
            println!(
                "| {count} | {t} | {edges} | {} | {:.2} s | {name} | {kept} | {ratio:.1} |",
                ours.result, ours.seconds
            );
        };
        if count == COUNT {
            let plain = time(|| textbook(&graph, t));
            row("the textbook loop", plain.result as f64, plain.seconds);
        } else if let Some(answer) = networkx(&graph) {
            row("NetworkX", answer[0], answer[1]);
        }
    }
}

fn completing(points: &[Plane]) {
    heading("Completing, over a fresh build", &["Start", "t", "Edges", "Time"]);
    for t in [1.1, 1.5] {
        let fresh = time(|| spanner(points, t).unwrap());
        let tree = UnGraph::from_elements(petgraph::algo::min_spanning_tree(&fresh.result));
        let (old, new) = points.split_at(points.len() * 100 / 101);
        let mut grown = spanner(old, t).unwrap();
        let inserted = time(|| {
            let mut graph = grown.clone();
            Builder::new(t).insert(&mut graph, new).unwrap();
            graph.edge_count() as f64 / fresh.result.edge_count() as f64
        });
        println!(
            "| a spanner, and 1% more points inserted | {t} | {:.3} | {:.2} |",
            inserted.result,
            inserted.seconds / fresh.seconds
        );
        new.iter().for_each(|&point| _ = grown.add_node(point));
        for (name, start) in [
            ("a spanning tree", &tree),
            ("a spanner, and 1% more points", &grown),
            ("the spanner itself", &fresh.result),
        ] {
            let whole = time(|| Builder::new(t).complete(start).unwrap().edge_count());
            let edges = whole.result as f64 / fresh.result.edge_count() as f64;
            println!("| {name} | {t} | {edges:.3} | {:.2} |", whole.seconds / fresh.seconds);
        }
    }
}

fn detours(folder: &str) {
    heading(
        "Detours from 500 m",
        &["Roads", "Sample", "Report", "Node means within 1 km", "All pairs over both"],
    );
    for name in ["andorra", "porto_alegre"] {
        let [nodes, arcs] =
            ["co", "gr"].map(|end| Text::open(format!("{folder}/roads/{name}.{end}")).unwrap());
        let points = Reader::new().geo(true).points(&nodes).unwrap();
        let Geometry::Globe(places) = points.geometry() else { unreachable!() };
        let network = Reader::new().edges(&arcs, &points).unwrap();
        let mut roads: DiGraph<_, f64> = network.to_petgraph(|node| places[node.index()]).unwrap();
        roads.edge_weights_mut().for_each(|length| *length /= 10.0);
        let meter = DetourMeter::new().min_distance(500.0);
        let report = time(|| meter.measure(&roads).unwrap());
        let means = time(|| {
            meter.node_means(&roads, |node| roads[node], |arc| *arc.weight(), 1000.0).unwrap()
        });
        let ratio = common::all_pairs_seconds(&roads) / (report.seconds + means.seconds);
        println!(
            "| `{name}` | {} | {:.1} s | {:.1} s | {ratio:.0} |",
            report.result.sources, report.seconds, means.seconds
        );
    }
}

fn main() {
    let points = Shape::Uniform.generate(COUNT, 1);
    pruning(&points);
    completing(&points);
    if let Ok(folder) = std::env::var("GEOSPANNER_DATA") {
        detours(&folder);
    }
}
