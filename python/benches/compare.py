"""Times the package beside the same work in Rust, and beside its peers.

    pip install ./python networkx pyvisgraph searoute
    GEOSPANNER_DATA=... python python/benches/compare.py [spanner table networkx ...]

Python and Rust take turns, and the best time of each counts. Memory and
processor time are read on Linux.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np

import geospanner as gs

MANIFEST = Path(__file__).parents[1] / "Cargo.toml"


def data(name):
    return Path(os.environ["GEOSPANNER_DATA"]) / name


def timed(work, *arguments):
    """The seconds that it takes, and its result."""
    start = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - start, result


def show(title, ours, theirs, peer):
    print(f"{title}: {ours:.4g} s, {peer} {theirs:.4g} s, ratio {ours / theirs:.3g}", flush=True)


def megabytes(process, field):
    status = Path(f"/proc/{process}/status")
    found = re.search(rf"{field}:\s*(\d+)", status.read_text()) if status.exists() else None
    return int(found[1]) / 1024 if found else np.nan


def processor_seconds(process):
    """Of all its threads. Unlike the clock, it hardly depends on what else the machine does."""
    tasks = Path(f"/proc/{process}/task").glob("*/schedstat")
    return sum(int(task.read_text().split()[0]) for task in tasks) / 1e9 or np.nan


def take_turns(title, turns, ours, theirs, process):
    """`theirs` gives its own time, which leaves out the pipes."""
    rows = []
    for _ in range(turns):
        before = np.array([processor_seconds("self"), processor_seconds(process)])
        clock = timed(ours)[0], theirs()
        after = np.array([processor_seconds("self"), processor_seconds(process)])
        rows.append([clock, after - before])
    show(title, *np.min(rows, axis=0)[0], "Rust")
    show("  processor time, the median", *np.median(rows, axis=0)[1], "Rust")


@contextmanager
def rust(points):
    """A function that has a job done on the points in Rust and gives its time, and the process."""
    with tempfile.TemporaryDirectory() as folder:
        points.tofile(Path(folder) / "points")
        command = ["cargo", "run", "--quiet", "--release", "--manifest-path", MANIFEST]
        command += ["--example", "rust", Path(folder) / "points"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, **pipes) as process:

            def ask(job):
                print(job, file=process.stdin, flush=True)
                return float(process.stdout.readline())

            yield ask, process.pid


def spanner():
    rng = np.random.default_rng(1)
    idle = megabytes("self", "VmRSS")
    points = rng.random((1_000_000, 2))

    def build():
        g = gs.spanner(points, 1.1)
        return len(g.edges), len(g.lengths)

    with rust(points) as (ask, process):
        build()
        ask("spanner 1.1")
        peaks = megabytes("self", "VmHWM") - idle, megabytes(process, "VmHWM")
        take_turns("a spanner of a million points", 3, build, partial(ask, "spanner 1.1"), process)
    print(f"  peak memory {peaks[0]:.0f} MB, Rust {peaks[1]:.0f} MB; the points take 15 MB")


def table():
    for count in (10_000, 100_000):
        points = np.random.default_rng(1).random((count, 2))
        router = gs.Router(gs.spanner(points, 1.5))
        nodes = np.arange(1000) * (count // 1000)
        with rust(points) as (ask, process):
            ask("router 1.5")
            sides = partial(router.table, nodes, nodes), partial(ask, "table 1000")
            take_turns(f"a million routes among {count} points", 60, *sides, process)


def networkx():
    import networkx as nx

    town = gs.read_graph(data("roads/porto_alegre.gr"), geo=True, length_scale=0.1).to_networkx()
    stops = np.random.default_rng(1).choice(list(town), 100, replace=False).tolist()
    preparing, router = timed(lambda: gs.Router(town))
    print(f"a router from NetworkX's graph of {len(town)} nodes: {preparing:.3g} s")

    def rows():
        found = (nx.single_source_dijkstra_path_length(town, it, weight="length") for it in stops)
        return np.array([[row.get(stop, np.inf) for stop in stops] for row in found])

    ours, found = timed(lambda: router.table(stops))
    theirs, expected = timed(rows)
    assert np.allclose(found, expected)
    show("a table of 100 by 100", ours, theirs, "NetworkX")

    trips = [(a, b) for a, b in zip(stops, stops[::-1], strict=True) if router.path(a, b)]
    ours, _ = timed(lambda: [router.path(*trip) for trip in trips])
    theirs, _ = timed(lambda: [nx.bidirectional_dijkstra(town, *it, "length") for it in trips])
    show("a path", ours / len(trips), theirs / len(trips), "NetworkX")


def pyvisgraph():
    import pyvisgraph as vg

    # A building in each cell of a grid, and ends on the lines between the cells.
    rng = np.random.default_rng(1)
    cells = np.indices((12, 12)).reshape(2, -1).T
    square = np.array([(0.2, 0.2), (0.8, 0.2), (0.8, 0.8), (0.2, 0.8)])
    buildings = cells[:, None] + square + rng.uniform(-0.15, 0.15, (len(cells), 4, 2))
    ends = np.stack([rng.integers(0, 13, (100, 2)), rng.uniform(0, 12, (100, 2))], axis=2).tolist()

    peer = vg.VisGraph()
    rings = [[vg.Point(*it) for it in ring] for ring in buildings.tolist()]
    peer_preparing, _ = timed(lambda: peer.build(rings, status=False))
    peer_trips, paths = timed(
        lambda: [peer.shortest_path(vg.Point(*a), vg.Point(*b)) for a, b in ends]
    )
    exact = [np.hypot(*np.diff([(it.x, it.y) for it in path], axis=0).T).sum() for path in paths]
    for t in (1, 1.05):
        preparing, navigator = timed(gs.Navigator, buildings, t)
        trips, found = timed(lambda n: [n.path(*it).length for it in ends], navigator)
        show(f"preparing 144 buildings, t = {t}", preparing, peer_preparing, "pyvisgraph")
        show("a path", trips / len(ends), peer_trips / len(ends), "pyvisgraph")
        ratios = np.divide(found, exact)
        print(f"  lengths are {ratios.min():.6f} to {ratios.max():.6f} times the peer's")


def searoute():
    import searoute as peer

    land = gs.read_polygons(data("world/land.geojson"))
    preparing, navigator = timed(lambda: gs.Navigator(land, 1.05, snap="main-body"))
    print(f"preparing the world's land: {preparing:.3g} s")
    ports = gs.read_points(data("world/ports.geojson")).points
    ends = np.random.default_rng(1).choice(ports, (200, 2)).tolist()
    peer.searoute(*ends[0])
    ours, trips = timed(lambda: [navigator.path(*it) for it in ends])
    theirs, _ = timed(lambda: [peer.searoute(*it) for it in ends])
    show("a path between ports", ours / len(ends), theirs / len(ends), "searoute")
    assert all(trips)
    print(f"a table of all {len(ports)} ports: {timed(lambda: navigator.table(ports))[0]:.3g} s")


if __name__ == "__main__":
    jobs = {job.__name__: job for job in (spanner, table, networkx, pyvisgraph, searoute)}
    for name in sys.argv[1:] or jobs:
        jobs[name]()
