"""Compares car trips from an OpenStreetMap extract with those of OSMnx, and times both.

    pip install osmium osmnx scipy
    python python/benches/osm.py GEOSPANNER EXTRACT.osm.pbf [agree] [time]

GEOSPANNER is the path of the command. OSMnx reads no PBF, so pyosmium writes the ways
that pass OSMnx's filter as XML, for `graph_from_xml`. Nothing is downloaded.
"""

import io
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import networkx as nx
import numpy as np
import osmium
import osmnx as ox
import pandas as pd
from osmnx._overpass import _get_network_filter
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

PLACES = 100
TURNS = 5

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


def osmnx_filter(network_type):
    """Whether OSMnx would ask Overpass for a way with these tags."""
    refused = re.findall(r'\["(\w+)"!~"([^"]+)"\]', _get_network_filter(network_type))
    return lambda tags: (
        "highway" in tags and not any(re.search(no, tags.get(key, "")) for key, no in refused)
    )


def copy_ways(extract, target, keep):
    """Writes the ways whose tags pass, and their nodes."""
    with osmium.BackReferenceWriter(target, extract, overwrite=True, remove_tags=False) as writer:
        for way in osmium.FileProcessor(extract, osmium.osm.WAY):
            if keep(way.tags):
                writer.add_way(way)


def osmnx_graph(extract, folder, keep, simplify=True):
    copy_ways(extract, folder / "roads.osm", keep)
    return ox.graph_from_xml(folder / "roads.osm", retain_all=True, simplify=simplify)


def osmnx_table(graph, nodes, weight):
    """By SciPy, which is quicker than the NetworkX that OSMnx would call."""
    number = {node: at for at, node in enumerate(graph)}
    arcs = pd.DataFrame(graph.edges(data=weight), columns=["u", "v", "weight"])
    best = arcs.groupby([arcs.u.map(number), arcs.v.map(number)]).weight.min().reset_index()
    matrix = csr_array((best.weight, (best.u, best.v)), shape=(len(number),) * 2)
    rows = [number[node] for node in nodes]
    return dijkstra(matrix, indices=rows)[:, rows]


def own_table(command, extract, folder, nodes, weight):
    listed = folder / "nodes.csv"
    listed.write_text("id\n" + "\n".join(map(str, nodes)))
    arguments = ["route", extract, "--weight", weight, "--sources", listed, "--targets", listed]
    output = subprocess.run([command, *arguments], capture_output=True, check=True).stdout
    lengths = pd.read_csv(io.BytesIO(output)).length.fillna(np.inf)
    return lengths.to_numpy().reshape(len(nodes), -1)


def junctions(graph):
    """Random crossings that can all reach each other."""
    largest = max(nx.strongly_connected_components(graph), key=len)
    crossings = sorted(it for it in largest if len(set(nx.all_neighbors(graph, it))) > 2)
    return np.random.default_rng(1).choice(crossings, PLACES, replace=False).tolist()


def show(title, ours, theirs):
    apart = ~np.eye(PLACES, dtype=bool)
    ratio = ours[apart] / theirs[apart]
    shares = [f"{np.mean(abs(ratio - 1) < it):.2%} within {it:g}" for it in (1e-5, 0.01, 0.05)]
    print(f"{title}: {', '.join(shares)}; ratios {ratio.min():.3f} to {ratio.max():.3f}")


def with_own_speeds(graph):
    speeds = {highway: speed for speed, classes in SPEEDS.items() for highway in classes}
    usual = {highway: speeds.get(highway, 10) for _, _, highway in graph.edges(data="highway")}
    return ox.add_edge_travel_times(ox.add_edge_speeds(graph, hwy_speeds=usual))


def agree(command, extract, folder):
    """Takes away one cause of differences after another."""
    drive = osmnx_filter("drive")
    graph = osmnx_graph(extract, folder, drive, simplify=False)
    nodes = junctions(graph)
    lengths = osmnx_table(graph, nodes, "length")
    show("length", own_table(command, extract, folder, nodes, "length"), lengths)

    streets = folder / "streets.osm.pbf"
    copy_ways(extract, streets, lambda tags: tags.get("highway") != "service")
    own_lengths = own_table(command, streets, folder, nodes, "length")
    show("  without our service roads", own_lengths, lengths)
    public = graph.copy()
    arcs = graph.edges(keys=True, data="access")
    public.remove_edges_from(arc[:3] for arc in arcs if arc[3] == "no")
    show("  and without its access=no", own_lengths, osmnx_table(public, nodes, "length"))

    own_times = own_table(command, extract, folder, nodes, "time")
    graph = ox.add_edge_travel_times(ox.add_edge_speeds(graph))
    show("time", own_times, osmnx_table(graph, nodes, "travel_time"))
    show("  at our speeds", own_times, osmnx_table(with_own_speeds(graph), nodes, "travel_time"))


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def race(command, extract, folder):
    """The two take turns, and the best time of each counts. Python's imports are left out."""
    drive = osmnx_filter("drive")
    nodes = junctions(osmnx_graph(extract, folder, drive))
    turns = [
        (
            seconds(lambda: own_table(command, extract, folder, nodes, "length")),
            seconds(lambda: osmnx_table(osmnx_graph(extract, folder, drive), nodes, "length")),
        )
        for _ in range(TURNS)
    ]
    ours, theirs = np.min(turns, axis=0)
    print(f"a table: {ours:.3f} s, pyosmium and OSMnx {theirs:.3f} s, ratio {ours / theirs:.3f}")


if __name__ == "__main__":
    command, extract, *parts = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        for part in parts or ["agree", "time"]:
            {"agree": agree, "time": race}[part](command, extract, Path(folder))
