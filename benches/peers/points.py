"""Spanners of points and their cuts, from Python and the command."""

from functools import cache, partial
from typing import Any

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import shapely
from scipy.sparse.csgraph import dijkstra, floyd_warshall
from scipy.spatial.distance import cdist

import geospanner as gs
from measure import PYTHON, Bench

# Beyond so many points, all pairs in SciPy and a spanner in NetworkX take too long.
FEW = 5000


def edges(graph: gs.Graph) -> float:
    return graph.edge_count


def run(bench: Bench) -> None:
    file = bench.folder / "points.csv"
    points = cache(lambda: bench.rows("points.csv"))
    graph = cache(lambda: gs.spanner(points(), 1.1))
    kept = cache(lambda: gs.read_graph(file, bench.folder / "kept.csv"))

    bench.time("read points", PYTHON, lambda: file, lambda it: gs.read_points(it).points, len)
    bench.time("read points", "pandas", lambda: file, lambda it: pd.read_csv(it).to_numpy(), len)
    for method, t in [("ring", 1.1), ("greedy", 1.5), ("theta", 1.5), ("hub", 1.5)]:
        build: Any = partial(gs.spanner, t=t, method=method)  # type: ignore[arg-type]
        bench.time(method, PYTHON, points, build, edges)
        bench.command(method, f"build points.csv -t {t} --method {method}", "edges")
    bench.time("stretch", PYTHON, graph, gs.stretch, lambda it: it.value)
    bench.command("stretch", "check points.csv edges.csv", "stretch")
    bench.time("pairs", PYTHON, points, lambda it: gs.pairs(it, 2))
    bench.command("pairs", "pairs points.csv -s 2")
    bench.time("lighten", PYTHON, points, lambda it: gs.spanner(it, 1.5, lighten=True), edges)
    bench.command("lighten", "build points.csv -t 1.5 --lighten", "edges")
    bench.time("complete", PYTHON, kept, lambda it: gs.complete(it, 1.1), edges)
    bench.command("complete", "build points.csv -t 1.1 --keep kept.csv", "edges")
    bench.time("prune", PYTHON, graph, lambda it: gs.prune(it, 3), edges)
    bench.command("prune", "prune points.csv edges.csv -t 3", "edges")

    lakes = gs.read_polygons(bench.folder / "lakes.wkt")
    bench.time("avoid", PYTHON, points, lambda it: gs.spanner(it, 1.1, avoid=lakes), edges)
    bench.command("avoid", "build points.csv -t 1.1 --avoid lakes.wkt")
    job = "avoid, keep and lighten"
    bench.time(
        job, PYTHON, kept, lambda it: gs.spanner(points(), 1.5, avoid=lakes, keep=it, lighten=True)
    )
    bench.command(job, "build points.csv -t 1.5 --avoid lakes.wkt --keep kept.csv --lighten")

    matrix = cache(lambda: cdist(points()[:1000], points()[:1000]))
    bench.time("matrix", PYTHON, matrix, lambda it: gs.spanner(it, 1.5, precomputed=True))
    bench.time("matrix", "Floyd-Warshall*", matrix, floyd_warshall)

    bench.time("separator", PYTHON, graph, gs.separator, lambda it: len(it.separator))
    bench.command("separator", "separate points.csv edges.csv", "separator")
    bench.time("order", PYTHON, graph, gs.dissection_order)
    bench.command("order", "order points.csv edges.csv")
    bench.time(
        "partition", PYTHON, graph, lambda it: gs.partition(it, 16), lambda it: len(it.separator)
    )

    def fresh() -> gs.Graph:
        """It has none of its arrays yet."""
        return gs.Graph(graph().points, graph().edges)

    bench.time("to_scipy", PYTHON, fresh, gs.Graph.to_scipy)
    bench.time("to_networkx", PYTHON, fresh, gs.Graph.to_networkx, nx.number_of_edges)
    bench.time("to_networkx", "NetworkX", graph, plain_networkx, nx.number_of_edges)
    bench.time("to_geopandas", PYTHON, fresh, gs.Graph.to_geopandas, len)
    bench.time("to_geopandas", "GeoPandas", graph, plain_frame, len)
    network = cache(lambda: graph().to_networkx())
    bench.time("from_networkx", PYTHON, network, gs.Graph.from_networkx, edges)
    as_matrix = partial(nx.to_scipy_sparse_array, weight="length")
    bench.time("from_networkx", "NetworkX", network, as_matrix, lambda it: it.nnz / 2)
    if len(points()) <= FEW:
        bench.time("stretch", "SciPy", graph, all_pairs_stretch, float)
        prune = partial(nx.spanner, stretch=3, weight="length", seed=1)
        bench.time("prune", "NetworkX", network, prune, nx.number_of_edges)


def all_pairs_stretch(graph: gs.Graph) -> Any:
    return np.nanmax(dijkstra(graph.to_scipy()) / cdist(graph.points, graph.points))


def plain_networkx(graph: gs.Graph) -> Any:
    plain = nx.Graph()
    plain.add_nodes_from((node, {"pos": it}) for node, it in enumerate(graph.points.tolist()))
    plain.add_weighted_edges_from(zip(*graph.edges.T.tolist(), graph.lengths.tolist(), strict=True))
    return plain


def plain_frame(graph: gs.Graph) -> Any:
    columns = {"source": graph.edges[:, 0], "target": graph.edges[:, 1], "length": graph.lengths}
    return gpd.GeoDataFrame(columns, geometry=shapely.linestrings(graph.points[graph.edges]))
