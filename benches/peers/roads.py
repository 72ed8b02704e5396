"""Routes on directed roads, from Python and the command."""

import contextlib
import os
from collections.abc import Iterator
from functools import cache
from typing import Any

import geopandas as gpd
import networkx as nx
import numpy as np
import pandana
import pandas as pd
import routingkit_cch as rk
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

import geospanner as gs
from measure import PYTHON, Bench, digest

NETWORK = "points.csv edges.csv --directed"
ROUTE = f"route {NETWORK}"

# The rows and columns of the large table.
LARGE = 3000


def run(bench: Bench) -> None:
    formats(bench)
    ours(bench)
    commands(bench)
    routingkit(bench)
    scipy(bench)
    with silence():
        in_pandana(bench)


def formats(bench: Bench) -> None:
    files = bench.folder / "points.csv", bench.folder / "edges.csv"

    def read(files: Any) -> Any:
        return gs.read_graph(*files, directed=True).edge_count

    bench.time("read CSV", PYTHON, lambda: files, read, float)
    bench.time("read CSV", "pandas", lambda: files, lambda it: [*map(pd.read_csv, it)][1], len)
    for ending in ("geojson", "gpkg", "graphml", "shp"):
        file = (bench.folder / f"roads.{ending}").absolute
        bench.time(f"read {ending}", PYTHON, file, gs.read_graph)
        peer = (
            ("NetworkX", nx.read_graphml) if ending == "graphml" else ("GeoPandas", gpd.read_file)
        )
        bench.time(f"read {ending}", peer[0], file, peer[1])
    graph = cache(lambda: gs.read_graph(bench.folder / "roads.graphml"))
    bench.time("write gpkg", PYTHON, graph, lambda it: it.write(bench.folder / "ours.gpkg"))
    frame = cache(lambda: graph().to_geopandas())
    bench.time("write gpkg", "GeoPandas", frame, lambda it: it.to_file(bench.folder / "its.gpkg"))


def ours(bench: Bench) -> None:
    graph = gs.read_graph(bench.folder / "points.csv", bench.folder / "edges.csv", directed=True)
    router = bench.prepare("prepare", PYTHON, lambda: gs.Router(graph))
    sources, targets = bench.rows("pairs.csv").T
    trips = bench.rows("pairs.csv").tolist()
    positions = bench.rows("positions.csv")

    @cache
    def saved() -> Any:
        router().save(bench.folder / "router")
        return bench.folder / "router"

    def load(file: Any) -> gs.Router:
        return gs.Router.load(file, graph)

    def distances(router: gs.Router) -> float:
        return digest(router.distances(sources, targets))

    def lengths(routes: Any) -> float:
        return digest([np.inf if it is None else it.length for it in routes])

    def closest(found: Any) -> float:
        return digest(found[1])

    bench.time("load", PYTHON, saved, load, distances)
    bench.time("new weights", PYTHON, router, lambda it: it.reweighted(graph.lengths), distances)
    bench.time("distances", PYTHON, router, distances, float)
    bench.time("paths", PYTHON, router, lambda it: [it.path(*trip) for trip in trips], lengths)
    bench.time("table", PYTHON, router, lambda it: it.table(sources, targets), digest)
    many = np.arange(LARGE) * (graph.node_count // LARGE)
    bench.time("large table", PYTHON, router, lambda it: it.table(many, many))
    bench.time("large table", "its result*", lambda: (LARGE, LARGE), np.ones)
    every = np.arange(graph.node_count)
    bench.time("one to all", PYTHON, router, lambda it: it.table(sources[:1], every), digest)
    depots = sources[:500]
    bench.time("closest", PYTHON, router, lambda it: it.closest(depots), closest)
    bench.time(
        "closest for positions",
        PYTHON,
        router,
        lambda it: it.closest(depots, it.locate(positions, nearest="node")),
        closest,
    )
    bench.time("locate", PYTHON, lambda: load(saved()), lambda it: it.locate(positions))
    ends = positions[:2000].reshape(-1, 2, 2).tolist()
    job = "trips between positions"
    bench.time(job, PYTHON, router, lambda it: [it.trip(*two) for two in ends], lengths)
    bench.time(
        "improve", PYTHON, lambda: graph, lambda it: gs.improve(it, links=10, max_length=300)
    )
    bench.time("detours", PYTHON, lambda: graph, lambda it: gs.detours(it, min_distance=500))


def commands(bench: Bench) -> None:
    bench.command("distances", f"{ROUTE} --pairs pairs.csv", "length")
    bench.command("table", f"{ROUTE} --sources sources.csv --targets targets.csv", "length")
    bench.command("one to all", f"{ROUTE} --sources depot.csv", "length")
    bench.command("closest", f"{ROUTE} --sources depots.csv --closest", "length")
    ends = "--sources depots.csv --targets positions.csv"
    bench.command("closest for positions", f"{ROUTE} {ends} --closest")
    bench.command("improve", f"improve {NETWORK} --links 10 --max-length 300")
    bench.command("detours", f"detours {NETWORK} --min-distance 500")


def routingkit(bench: Bench) -> None:
    """It takes lists, and making those is not counted."""
    xs, ys = bench.rows("points.csv").T.tolist()
    tails, heads, weights = bench.rows("edges.csv").T.tolist()
    trips = bench.rows("pairs.csv").tolist()
    sources, targets = bench.rows("pairs.csv").T.tolist()

    def prepare() -> Any:
        order = rk.compute_order_inertial(len(xs), tails, heads, ys, xs)
        hierarchy = rk.CCH(order, tails, heads, False)
        return hierarchy, rk.CCHMetric(hierarchy, weights)

    prepared = bench.prepare("prepare", "RoutingKit", prepare)
    hierarchy, metric = (lambda: prepared()[0]), (lambda: prepared()[1])

    def distances(metric: Any) -> Any:
        query = rk.CCHQuery(metric)
        return [query.run(*trip).distance for trip in trips]

    def paths(metric: Any) -> Any:
        query = rk.CCHQuery(metric)
        return [query.run(*trip).node_path for trip in trips]

    def table(metric: Any) -> Any:
        query = rk.CCHOneToMany(metric, targets)
        return [query.distances_from(source) for source in sources]

    bench.time("new weights", "RoutingKit", hierarchy, lambda it: rk.CCHMetric(it, weights))
    bench.time("distances", "RoutingKit", metric, distances, digest)
    bench.time("paths", "RoutingKit", metric, paths)
    bench.time("table", "RoutingKit", metric, table, digest)


def scipy(bench: Bench) -> None:
    points, positions = bench.rows("points.csv"), bench.rows("positions.csv")
    tails, heads, weights = bench.rows("edges.csv").T
    depots = bench.rows("depots.csv").ravel()
    matrix = cache(lambda: csr_array((weights.astype(float), (tails, heads)), (len(points),) * 2))

    def closest(matrix: Any) -> Any:
        return dijkstra(matrix, indices=depots, min_only=True, return_predecessors=True)[0]

    def searches(matrix: Any) -> Any:
        return dijkstra(matrix, indices=depots[:10])

    bench.time("one to all", "SciPy", matrix, lambda it: dijkstra(it, indices=depots[0]), digest)
    bench.time("closest", "SciPy", matrix, closest, digest)
    job = "closest for positions"
    bench.time(job, "SciPy", matrix, lambda it: closest(it)[KDTree(points).query(positions)[1]])
    bench.time("trips between positions", "SciPy", matrix, searches, share=10 / 1000)
    bench.time("detours", "SciPy", matrix, searches, share=10 / len(points))

    def nearest(ends: Any) -> Any:
        tree = shapely.STRtree(shapely.linestrings(ends))
        return tree.query_nearest(shapely.points(positions), all_matches=False)

    bench.time("locate", "shapely", lambda: points[np.c_[tails, heads]], nearest)


def in_pandana(bench: Bench) -> None:
    points, arcs = (pd.read_csv(bench.folder / name) for name in ("points.csv", "edges.csv"))
    sources, targets = bench.rows("pairs.csv").T

    def prepare() -> Any:
        weights = arcs[["length"]].astype(float)
        return pandana.Network(points.x, points.y, arcs.source, arcs.target, weights, twoway=False)

    def lengths(found: Any) -> float:
        """It gives 2³² thousandths where there is no way."""
        return digest(np.where(np.less(found, 4e6), found, np.inf))

    network = bench.prepare("prepare", "pandana", prepare)
    bench.time(
        "distances",
        "pandana",
        network,
        lambda it: it.shortest_path_lengths(sources, targets),
        lengths,
    )
    bench.time("paths", "pandana", network, lambda it: it.shortest_paths(sources, targets))


@contextlib.contextmanager
def silence() -> Iterator[None]:
    """pandana prints its progress from C++."""
    output = os.dup(1)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        os.dup2(output, 1)
        os.close(output)
