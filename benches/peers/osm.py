"""Car trips from an OpenStreetMap extract, beside those of OSMnx.

Run as `python osm.py EXTRACT.osm.pbf`, it tells why the two differ. OSMnx reads no PBF, so pyosmium
writes the ways that pass OSMnx's filter as XML, for `graph_from_xml`. Nothing is downloaded.
"""

import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import osmium
import osmnx as ox
import pandas as pd
from osmnx._overpass import _get_network_filter
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import geospanner as gs
from measure import PYTHON, Bench, digest

Filter = Callable[[Any], bool]

PLACES = 100

# The command's speeds in km/h where no limit is mapped, from docs/openstreetmap.md.
SPEEDS = {
    100: ["motorway"],
    80: ["trunk"],
    60: ["primary", "motorway_link"],
    50: ["secondary", "trunk_link"],
    40: ["tertiary", "unclassified", "primary_link", "secondary_link"],
    30: ["residential", "road", "tertiary_link"],
    15: ["service", "track"],
}


def osmnx_filter(network_type: str) -> Filter:
    """Whether OSMnx would ask Overpass for a way with these tags."""
    refused = re.findall(r'\["(\w+)"!~"([^"]+)"\]', _get_network_filter(network_type))
    return lambda tags: (
        "highway" in tags and not any(re.search(no, tags.get(key, "")) for key, no in refused)
    )


def copy_ways(extract: Path, target: Path, keep: Filter) -> None:
    """Writes the ways whose tags pass, and their nodes."""
    with osmium.BackReferenceWriter(target, extract, overwrite=True, remove_tags=False) as writer:
        for way in osmium.FileProcessor(extract, osmium.osm.WAY):
            if keep(way.tags):
                writer.add_way(way)


def osmnx_graph(extract: Path, folder: Path, keep: Filter, simplify: bool = True) -> Any:
    copy_ways(extract, folder / "roads.osm", keep)
    return ox.graph_from_xml(folder / "roads.osm", retain_all=True, simplify=simplify)


def osmnx_table(graph: Any, nodes: list[int], weight: str) -> Any:
    """By SciPy, which is quicker than the NetworkX that OSMnx would call."""
    number = {node: at for at, node in enumerate(graph)}
    arcs = pd.DataFrame(graph.edges(data=weight), columns=["u", "v", "weight"])
    best = arcs.groupby([arcs.u.map(number), arcs.v.map(number)]).weight.min().reset_index()
    matrix = csr_array((best.weight, (best.u, best.v)), shape=(len(number),) * 2)
    rows = [number[node] for node in nodes]
    return dijkstra(matrix, indices=rows)[:, rows]


def own_table(extract: Path, nodes: list[int], weight: str) -> Any:
    return gs.Router(gs.read_graph(extract, weight=weight)).table([str(it) for it in nodes])


def junctions(graph: Any) -> Any:
    """Random crossings that can all reach each other."""
    largest = max(nx.strongly_connected_components(graph), key=len)
    crossings = sorted(it for it in largest if len(set(nx.all_neighbors(graph, it))) > 2)
    return np.random.default_rng(1).choice(crossings, PLACES, replace=False).tolist()


def show(title: str, ours: Any, theirs: Any) -> None:
    apart = ~np.eye(PLACES, dtype=bool)
    ratio = ours[apart] / theirs[apart]
    shares = [f"{np.mean(abs(ratio - 1) < it):.2%} within {it:g}" for it in (1e-5, 0.01, 0.05)]
    print(f"{title}: {', '.join(shares)}; ratios {ratio.min():.3f} to {ratio.max():.3f}")


def with_own_speeds(graph: Any) -> Any:
    speeds = {highway: speed for speed, classes in SPEEDS.items() for highway in classes}
    usual: Any = {highway: speeds.get(highway, 10) for _, _, highway in graph.edges(data="highway")}
    return ox.add_edge_travel_times(ox.add_edge_speeds(graph, hwy_speeds=usual))


def agree(extract: Path, folder: Path) -> None:
    """Takes away one cause of differences after another."""
    drive = osmnx_filter("drive")
    graph = osmnx_graph(extract, folder, drive, simplify=False)
    nodes = junctions(graph)
    lengths = osmnx_table(graph, nodes, "length")
    show("length", own_table(extract, nodes, "length"), lengths)

    streets = folder / "streets.osm.pbf"
    copy_ways(extract, streets, lambda tags: tags.get("highway") != "service")
    own_lengths = own_table(streets, nodes, "length")
    show("  without our service roads", own_lengths, lengths)
    public = graph.copy()
    arcs = graph.edges(keys=True, data="access")
    public.remove_edges_from(arc[:3] for arc in arcs if arc[3] == "no")
    show("  and without its access=no", own_lengths, osmnx_table(public, nodes, "length"))

    own_times = own_table(extract, nodes, "time")
    graph = ox.add_edge_travel_times(ox.add_edge_speeds(graph))
    show("time", own_times, osmnx_table(graph, nodes, "travel_time"))
    show("  at our speeds", own_times, osmnx_table(with_own_speeds(graph), nodes, "travel_time"))


def run(bench: Bench) -> None:
    """Each side starts from the extract. Python's imports are left out."""
    extract = bench.folder / "extract.osm.pbf"
    drive = osmnx_filter("drive")
    nodes = junctions(osmnx_graph(extract, bench.folder, drive))
    pd.DataFrame({"id": nodes}).to_csv(bench.folder / "nodes.csv", index=False)

    def theirs(extract: Path) -> Any:
        return osmnx_table(osmnx_graph(extract, bench.folder, drive), nodes, "length")

    job = "extract to table"
    bench.time(job, PYTHON, lambda: extract, lambda it: own_table(it, nodes, "length"), digest)
    bench.command(job, "route extract.osm.pbf --sources nodes.csv --targets nodes.csv", "length")
    bench.time(job, "OSMnx", lambda: extract, theirs, digest)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        agree(Path(sys.argv[1]), Path(scratch))
