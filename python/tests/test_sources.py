"""A frame, its files and its NetworkX graph are read by the same rules."""

import pickle
import warnings

import geopandas
import networkx as nx
import numpy as np
import pandas
import pytest
import shapely
from oracles import great_circles

import geospanner as gs

BEND = shapely.LineString([(0, 0), (0, 30), (40, 30)])


def town(seed):
    """Curved and one-way streets on a grid, as two frames, and their arcs."""
    random = np.random.default_rng(seed)
    grid = nx.grid_2d_graph(4, 4)
    ids = dict(zip(grid, (random.permutation(16) + 1).tolist(), strict=True))
    places = {ids[node]: 100.0 * np.array(node) for node in grid}
    arcs = nx.DiGraph(crs="EPSG:25832")
    arcs.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in places.items())
    rows = []
    for a, b in ((ids[a], ids[b]) for a, b in grid.edges):
        bend = (places[a] + places[b]) / 2 + random.uniform(-20, 20, 2)
        line = shapely.LineString([places[a], bend, places[b]])
        way = str(random.choice(["yes", "-1", "no", "no"]))
        rows.append({"source": a, "target": b, "oneway": way, "geometry": line})
        ends = {"yes": [(a, b)], "-1": [(b, a)], "no": [(a, b), (b, a)]}[way]
        arcs.add_edges_from(ends, geometry=line)
    points = shapely.points(list(places.values()))
    nodes = geopandas.GeoDataFrame({"id": list(places)}, geometry=points, crs=25832)
    return nodes, geopandas.GeoDataFrame(rows, crs=25832), arcs


@pytest.mark.parametrize("seed", range(3))
def test_one_network_gives_the_same_trips_from_every_source(seed, tmp_path):
    nodes, edges, arcs = town(seed)
    labels = nodes["id"].tolist()
    truth = dict(
        nx.all_pairs_dijkstra_path_length(arcs, weight=lambda *it: it[2]["geometry"].length)
    )
    expected = [[truth[a].get(b, np.inf) for b in labels] for a in labels]
    table = pandas.DataFrame(nodes.get_coordinates()).assign(id=labels)
    graphs = [
        gs.Graph.from_networkx(arcs),
        gs.Graph.from_geopandas(edges),
        gs.Graph.from_geopandas(edges, nodes),
        gs.Graph.from_geopandas(edges, table),
        gs.Graph.from_geopandas(edges.set_index(["source", "target"]), nodes.set_index("id")),
    ]
    g = graphs[2]
    graphs += [pickle.loads(pickle.dumps(g)), gs.Graph.from_networkx(g.to_networkx())]
    graphs += [gs.Graph.from_geopandas(g.to_geopandas(), g.nodes_to_geopandas()), gs.prune(g, 1)]
    nodes.to_file(tmp_path / "town.gpkg", layer="nodes")
    with warnings.catch_warnings(action="ignore", category=gs.InputWarning):
        for name in ["town.gpkg", "town.shp", "town.geojson"]:
            edges.to_file(tmp_path / name, layer="edges" if "gpkg" in name else None)
            g.write(tmp_path / f"own.{name}".replace("shp", "graphml"))
            graphs.append(gs.read_graph(tmp_path / name))
            graphs.append(gs.read_graph(tmp_path / f"own.{name}".replace("shp", "graphml")))
    for case, graph in enumerate(graphs):
        assert np.allclose(gs.Router(graph).table(labels), expected), case
        assert np.allclose(graph.to_geopandas().length, graph.lengths), case


def test_lines_and_attributes_are_kept():
    frame = geopandas.GeoDataFrame({"name": ["007"], "lanes": [2], "lit": [True]}, geometry=[BEND])
    g = gs.Graph.from_geopandas(frame)
    for kept in [g, g.with_lengths([99]), pickle.loads(pickle.dumps(g)), gs.prune(g, 1.1)]:
        assert kept.to_geopandas()[frame.columns].values.tolist() == frame.values.tolist()
        assert kept.to_networkx().edges[0, 1]["geometry"] == BEND


def test_ids_and_rows_that_both_fit_are_refused():
    nodes = geopandas.GeoDataFrame(
        {"id": [1, 2, 0]}, geometry=shapely.points([(0, 0), (3, 0), (3, 4)])
    )
    edges = pandas.DataFrame({"source": [0], "target": [1]})
    with pytest.raises(ValueError, match="ends="):
        gs.Graph.from_geopandas(edges, nodes)
    for ends, length in [("ids", 5), ("numbers", 3)]:
        assert gs.Router(gs.Graph.from_geopandas(edges, nodes, ends=ends)).distance(0, 1) == length


def test_columns_are_found_by_name():
    frame = pandas.DataFrame({"name": ["a", "b"], "Lat": [60, 61], "Lon": [5, 7]})
    places = np.array([(5, 60), (7, 61)])
    assert gs.spanner(frame, 2).lengths == pytest.approx(great_circles(places, places)[0, 1])


def test_a_passage_in_a_frame_has_its_unit():
    line = shapely.LineString([(-1, 0), (11, 0)])
    canal = geopandas.GeoDataFrame({"name": ["c"], "length_km": [0.02]}, geometry=[line], crs=25832)
    land = geopandas.GeoSeries([shapely.box(0, -99, 10, 99)], crs=25832)
    assert gs.Navigator(land, 1, passages=canal).table([(-1, 0)], [(11, 0)]).tolist() == [[20]]


def test_attributes_cannot_change_the_ends_or_the_direction_of_a_networkx_edge():
    graph = nx.Graph([(0, 1, {"source": "survey", "directed": True})])
    g = gs.Graph.from_networkx(graph, pos={0: (0, 0), 1: (3, 4)})
    assert not g.directed and g.edge_labels() == [(0, 1)]


def test_a_frame_without_a_system_is_in_degrees_if_its_lengths_are_metres():
    # At 60° north, a thousandth of a degree is 55.6 m to the east.
    line = geopandas.GeoSeries.from_wkt(["LINESTRING (10 60, 10.001 60)"])
    frame = geopandas.GeoDataFrame({"length": [55.6]}, geometry=line)
    with pytest.warns(gs.InputWarning, match="read as degrees"):
        assert gs.Graph.from_geopandas(frame).geo
    assert not gs.Graph.from_geopandas(frame, geo=False).geo
