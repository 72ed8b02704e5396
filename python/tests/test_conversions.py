"""The objects of other packages, in and out."""

import subprocess
import sys
import tracemalloc
from fractions import Fraction
from xml.etree import ElementTree

import geopandas
import networkx as nx
import numpy as np
import osmnx
import pandas
import pyproj
import pytest
import shapely
from oracles import all_paths, cloud, great_circles
from scipy import sparse
from scipy.sparse import csgraph

import geospanner as gs

WHOLE = np.random.default_rng(1).integers(0, 100, (20, 2))


def unaligned(array):
    return np.frombuffer(b"\0" + array.astype(float).tobytes(), offset=1).reshape(array.shape)


def towns(crs, index=("Oslo", "Rome", "Riga")):
    points = shapely.points([(10.7, 59.9), (12.5, 41.9), (24.1, 56.9)])
    return geopandas.GeoDataFrame(index=index, geometry=points, crs=4326).to_crs(crs)


@pytest.mark.parametrize(
    "points",
    [
        *(WHOLE.astype(kind) for kind in ["i1", "u8", "f2", "f4", ">f8", "g", object]),
        np.asfortranarray(WHOLE, float),
        np.repeat(WHOLE, 2, axis=1)[:, ::2],
        WHOLE[::-1].copy()[::-1],
        unaligned(WHOLE),
        np.ma.array(WHOLE),
        WHOLE.tolist(),
        [(Fraction(int(x)), y) for x, y in WHOLE],
        map(tuple, WHOLE),
        pandas.DataFrame(WHOLE, dtype="Int64"),
        pandas.Series(map(tuple, WHOLE)),
        shapely.points(WHOLE),
        list(shapely.points(WHOLE)),
        shapely.MultiPoint(WHOLE),
        geopandas.points_from_xy(*WHOLE.T),
        geopandas.GeoSeries.from_xy(*WHOLE.T),
        gs.Graph(WHOLE),
    ],
)
def test_points_in_any_form(points):
    assert np.array_equal(gs.spanner(points, 1.5).points, WHOLE)


def test_numpy_makes_no_whole_copy():
    points = np.asfortranarray(cloud(1_000_000), np.float32)
    tracemalloc.start()
    g = gs.Graph(points)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < points.nbytes / 4
    assert np.array_equal(g.points, points)


def test_a_graph_never_changes():
    points = cloud(5)
    g = gs.spanner(points, 1.5)
    points[:] = 0
    assert np.array_equal(g.points, cloud(5))
    assert not any(it.flags.writeable for it in (g.points, g.edges, g.lengths, g.labels))


def test_heights_count_in_space_and_not_on_the_globe():
    points = shapely.points([(0, 0, 0), (0, 3, 4)])
    assert gs.spanner(points, 2).lengths.tolist() == [5]
    assert gs.spanner(points, 2, geo=True).points.tolist() == [[0, 0], [0, 3]]


@pytest.mark.parametrize("crs", [4326, 4258, 4979, "OGC:CRS84", 3035, 2263, "ESRI:54009"])
def test_the_coordinate_system_decides_and_is_kept(crs):
    frame = towns(crs)
    g = gs.spanner(frame, 1.01)
    assert g.geo == pyproj.CRS(crs).is_geographic
    edges = g.to_geopandas()
    assert edges.crs == frame.crs
    a, b = (frame.geometry[edges[end]].get_coordinates().to_numpy() for end in ("source", "target"))
    expected = great_circles(a, b).diagonal() if g.geo else np.hypot(*(a - b).T)
    assert np.allclose(edges["length"], expected)
    assert not gs.spanner(frame, 1.01, geo=False).geo


def test_a_system_that_is_not_understood():
    with pytest.warns(gs.InputWarning, match="read as flat") as caught:
        assert not gs.Graph(WHOLE, crs="the site's grid").geo
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "index",
    [
        pandas.Index([30, 10, 20], name="code"),
        pandas.Index([2**63 + 1, 1, 2], dtype="uint64"),
        pandas.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)], names=["x", "y"]),
        pandas.date_range("2020-01-01", periods=3),
        pandas.CategoricalIndex(["x", "y", "z"]),
    ],
)
def test_the_index_names_the_nodes(index):
    g = gs.spanner(towns(3035, index), 1.01)
    assert list(g.to_networkx()) == list(index)
    pandas.testing.assert_index_equal(g.nodes_to_geopandas().index, index)
    assert np.allclose(gs.Router(g).table(index[::-1]), all_paths(g)[::-1, ::-1])
    assert gs.Router(g).path(index[0], index[2]).nodes == [index[0], index[2]]


def test_lines_follow_the_globe_and_are_cut_at_the_date_line():
    g = gs.spanner([(140, 35), (-122, 38)], 2, geo=True)
    line = g.to_geopandas().geometry[0]
    assert line.geom_type == "MultiLineString" and line.bounds[3] > 45
    sphere = pyproj.Geod(a=6_371_008.8, f=0)
    assert sphere.geometry_length(line) == pytest.approx(sphere.inv(140, 35, -122, 38)[2])


def test_scipy_keeps_zeros_and_the_shortest_of_parallel_edges():
    g = gs.Graph(cloud(4), [[0, 1], [1, 2], [2, 1], [3, 3]], [0, 5, 2, 1])
    matrix = g.to_scipy()
    assert csgraph.dijkstra(matrix, indices=2).tolist() == [2, 2, 0, np.inf]
    assert csgraph.connected_components(matrix)[0] == 2
    back = gs.Graph.from_scipy(matrix, g.points)
    assert not back.directed and back.lengths.tolist() == [0, 2, 1]


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok"])
@pytest.mark.parametrize("directed", [None, False])
def test_a_matrix_means_what_it_does_to_csgraph(form, directed):
    matrix = sparse.random(25, 25, 0.15, format=form, random_state=1)
    g = gs.Graph.from_scipy(matrix, cloud(25), directed=directed)
    expected = csgraph.dijkstra(matrix.tocsr(), directed=directed is None)
    assert np.allclose(gs.Router(g).table(range(25)), expected)
    assert np.allclose(csgraph.dijkstra(g.to_scipy()), expected)


def test_streets_go_back_to_networkx_and_osmnx(streets):
    g = gs.Graph.from_networkx(streets)
    assert g.geo and g.directed
    back = g.to_networkx()
    assert list(back.nodes(data="x")) == list(streets.nodes(data="x"))
    for name in ["length", "geometry"]:
        assert list(back.edges(keys=True, data=name)) == list(streets.edges(keys=True, data=name))
    assert len(osmnx.graph_to_gdfs(back, nodes=False)) == streets.number_of_edges()


def test_a_projected_graph_is_flat(streets):
    assert not gs.Graph.from_networkx(osmnx.project_graph(streets)).geo
    projected = osmnx.project_graph(gs.Graph.from_networkx(streets).to_networkx())
    assert gs.Graph.from_networkx(projected).points.min() > 1000


def test_other_networkx_graphs():
    grid = nx.grid_2d_graph(3, 3)
    g = gs.Graph.from_networkx(grid, pos={node: node for node in grid})
    assert gs.Router(g).table([(0, 0)], [(2, 2), (0, 1)]).tolist() == [[4, 1]]
    assert type(g.to_networkx()) is nx.Graph and nx.is_isomorphic(g.to_networkx(), grid)

    partly = nx.Graph([(0, 1, {"weight": 9}), (1, 2)])
    nx.set_node_attributes(partly, {0: (0, 0), 1: (1, 0), 2: (1, 2)}, "pos")
    assert gs.Graph.from_networkx(partly).lengths.tolist() == [9, 2]

    mast = nx.path_graph(2)
    nx.set_node_attributes(mast, {0: {"x": 0, "y": 0, "z": 0}, 1: {"x": 3, "y": 0, "z": 4}})
    assert gs.Graph.from_networkx(mast).lengths.tolist() == [5]

    globe = gs.spanner([(0, 0), (1, 1)], 2, geo=True)
    assert gs.Graph.from_networkx(globe.to_networkx()).geo


def test_the_frames_of_osmnx(streets):
    nodes, edges = osmnx.graph_to_gdfs(streets)
    g = gs.Graph.from_geopandas(edges, nodes, weight="travel_time", directed=True)
    assert g.geo and g.edge_labels() == list(streets.edges)
    assert g.lengths.tolist() == [time for *_, time in streets.edges(data="travel_time")]
    again = gs.Graph.from_geopandas(g.to_geopandas(), g.nodes_to_geopandas(), directed=True)
    assert again.edge_labels() == g.edge_labels() and np.array_equal(again.lengths, g.lengths)


def test_lines_alone_are_measured_along_their_shape():
    stops = np.array([(0, 50), (1, 51), (2, 50), (3, 50)])
    lines = [shapely.LineString(stops[:3]), shapely.LineString(stops[:1:-1])]
    g = gs.Graph.from_geopandas(geopandas.GeoSeries(lines, crs=4326))
    steps = great_circles(stops, stops).diagonal(1)
    assert np.allclose(g.lengths, [steps[0] + steps[1], steps[2]])
    assert gs.Router(g).distance(0, 2) == pytest.approx(steps.sum())


def test_obstacles_give_their_system_to_bare_points():
    land = geopandas.GeoSeries([shapely.box(-1, -1, 1, 1)], crs=4326)
    assert gs.spanner([(-2, 0), (2, 0)], 1.1, avoid=land).geo
    ends = geopandas.GeoSeries.from_xy([-2, 2], [0, 0], index=["a", "b"])
    assert gs.Router(gs.spanner(ends, 1.1, avoid=land)).path("a", "b").nodes[1].startswith("corner")


def test_a_graph_draws_itself_with_its_obstacles(islands, boats):
    around = gs.spanner(boats, 1.5, avoid=islands)
    picture = ElementTree.fromstring(around._repr_svg_())
    bare = ElementTree.fromstring(gs.Graph(around.points, around.edges)._repr_svg_())
    assert picture.tag.endswith("svg") and len(list(picture.iter())) > len(list(bare.iter()))
    assert gs.Graph(cloud(300_000))._repr_svg_() is None


def test_only_numpy_is_imported():
    script = """
import sys, geospanner as gs
gs.Router(gs.spanner([[0, 0], [9, 0]], 2, avoid=[[(4, -1), (5, 1), (6, -1)]])).path(0, 1).points
assert not {"geopandas", "networkx", "pandas", "scipy", "shapely"} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", script], check=True)
