"""The router, against NetworkX."""

import copy
import pickle

import geopandas as gpd
import networkx as nx
import numpy as np
import pytest
import shapely.ops

import geospanner as gs


def expected(graph, weight="length"):
    return nx.floyd_warshall_numpy(graph, weight=weight)


def test_tables_pairs_and_single_distances(streets):
    router = gs.Router(gs.Graph.from_networkx(streets, "travel_time"))
    nodes = np.array(streets)
    table = expected(streets, "travel_time")
    assert np.isinf(table).any()
    assert np.allclose(router.table(streets.nodes), table)
    assert np.allclose(router.table(nodes[3:9], nodes[::-2]), table[3:9, ::-2])
    assert np.allclose(router.distances(nodes, nodes[::-1]), table[:, ::-1].diagonal())
    assert np.allclose([router.distance(nodes[0], node) for node in nodes], table[0])


def test_paths_name_their_nodes_and_edges(streets):
    router = gs.Router(streets)
    edges = router.graph.edge_labels()
    for target, length in nx.shortest_path_length(streets, 7, weight="length").items():
        route = router.path(7, target)
        assert nx.path_weight(streets, route.nodes, "length") == pytest.approx(length)
        own = sum(streets.edges[edges[row]]["length"] for row in route.edges)
        assert own == pytest.approx(length) == route.length
    assert router.path(next(iter(streets)), 7) is None


def test_a_path_follows_the_bends_of_its_roads(streets):
    corner = next(iter(streets))
    bend = streets.edges[7, corner, 0]["geometry"]
    router = gs.Router(streets.to_undirected())
    assert router.path(7, corner).geometry == bend
    assert router.path(corner, 7).geometry == bend.reverse()
    assert router.path(7, 7).geometry.length == 0


def test_reach(streets):
    near = nx.single_source_dijkstra_path_length(streets, 7, 600, "length")
    found = gs.Router(streets).reachable(7, 600)
    assert list(found) == list(near) and found == pytest.approx(near)


def test_closing_opening_and_new_lengths(streets):
    router = gs.Router(streets)
    untouched = copy.copy(router)
    before = expected(streets)
    parallel = [edge for edge in streets.edges if edge[2] == 1]
    one, both, slow = parallel[0], parallel[1][:2], parallel[2]

    router.close(one, both)
    router.set_length(slow, 1)
    streets.remove_edges_from([one, (*both, 0), (*both, 1)])
    old = streets.edges[slow]["length"]
    streets.edges[slow]["length"] = 1
    assert np.allclose(router.table(streets), expected(streets))
    assert np.allclose(untouched.table(streets), before)

    router.open(one, both)
    router.set_length(slow, old)
    assert np.allclose(router.table(streets), before)


def test_an_unknown_edge_changes_nothing():
    router = gs.Router(gs.Graph([[0, 0], [1, 0], [2, 0]], [[0, 1], [1, 2]]))
    with pytest.raises(ValueError, match=r"no edge \(0, 2\)"):
        router.close((1, 0), (0, 2))
    assert router.distance(0, 2) == 2
    router.close((1, 0))
    assert router.distance(0, 2) == np.inf


def test_reweighting(streets):
    times = [time for *_, time in streets.edges(data="travel_time")]
    router = gs.Router(streets).reweighted(times)
    assert np.allclose(router.table(streets), expected(streets, "travel_time"))


def test_a_trip_between_positions():
    router = gs.Router(gs.Graph([[0, 0], [4, 0], [4, 4]], [[0, 1], [1, 2]]))
    assert router.trip((1, -1), (5, 3)).length == router.trip((1, -1), (5, 3)).geometry.length == 6
    assert router.trip((1, -1), (5, 3), nearest="node").nodes == [0, 1, 2]


def test_saving(streets, tmp_path):
    router = gs.Router(streets)
    router.close(0, 5)
    router.save("router")
    assert np.array_equal(gs.Router.load("router", streets).table(streets), router.table(streets))
    with pytest.raises(ValueError, match="another graph"):
        gs.Router.load("router", gs.Graph.from_networkx(streets, "travel_time"))
    (tmp_path / "router").write_bytes((tmp_path / "router").read_bytes()[:-3])
    with pytest.raises(ValueError, match="cut short"):
        gs.Router.load("router", streets)


def crescent():
    """A one-way crescent from a to b, and a straight street back."""
    graph = nx.MultiDiGraph(crs="EPSG:25832")
    graph.add_nodes_from([("a", {"x": 0, "y": 0}), ("b", {"x": 200, "y": 0})])
    bend = shapely.LineString([(0, 0), (0, 100), (200, 100), (200, 0)])
    graph.add_edge("a", "b", geometry=bend, osmid=[7, 12])
    graph.add_edge("b", "a", osmid=3)
    return gs.Graph.from_networkx(graph), bend


def test_a_trip_follows_its_street_at_any_lengths():
    graph, bend = crescent()
    start, end = shapely.Point(-3, 40), shapely.Point(150, 104)
    part = shapely.ops.substring(bend, bend.project(start), bend.project(end))
    for scale in (1, 0.1):
        router = gs.Router(graph.with_lengths(graph.lengths * scale))
        assert router.trip(start, end).geometry.equals_exact(part, 1e-9)
        assert router.trip(start, end).length == pytest.approx(part.length * scale)
        assert router.trip(end, start).geometry.length == pytest.approx(600 - part.length)
    router.close("12")
    assert router.trip(start, end) is None


def test_places_are_taken_wherever_nodes_are():
    router = gs.Router(crescent()[0])
    given = [(50, 103), (150, -4)]
    stops = router.locate(given)
    assert stops.distances.tolist() == [3, 4] and stops.points.tolist() == [[50, 100], [150, 0]]
    for same in (stops, given, np.array(given), gpd.GeoSeries(shapely.points(given), crs=25832)):
        assert np.allclose(router.table(same), [[0, 300], [300, 0]])
        assert np.allclose(router.distances(same, ["a", "b"]), [450, 550])
    assert np.allclose(router.table(["a", stops[1]], stops[:1]), [[150], [300]])
    assert router.distance(stops[0], "b") == router.path(given[0], "b").length == 250
    assert router.trip(stops[0], given[1]).points.tolist() == [[50, 100], [200, 0], [150, 0]]
    assert router.reachable(stops[0], 300) == {"b": 250}
    assert router.reweighted([4, 2]).distance(*stops) == 3
    with pytest.raises(ValueError, match="another graph"):
        gs.Router(gs.Graph([[0, 0], [201, 0]], [[0, 1], [1, 0]], directed=True)).table(stops)


def test_places_pickle_and_are_chosen_as_rows_of_an_array():
    router = gs.Router(crescent()[0])
    with pytest.warns(gs.InputWarning):
        stops = router.locate([(50, 103), (100, 5100), (150, -4)])
    router, again, one = (pickle.loads(pickle.dumps(it)) for it in (router, stops, stops[-1]))
    assert router.table(again, ["b"]).tolist() == [[250], [np.inf], [550]]
    assert one == stops[2] and router.distance(one, "a") == 150
    assert again.distances.tolist() == [3, 5000, 4] and again[1].refusal == stops[1].refusal
    assert stops[stops.distances < 9].points.tolist() == [[50, 100], [150, 0]]
    assert [bool(place.refusal) for place in stops[:0:-1]] == [False, True]


def test_the_closest_source_is_that_of_a_search_from_all(streets):
    router, nodes = gs.Router(streets), np.array(streets)
    u, v = next(iter(streets.edges()))
    router.close((u, v))
    streets.remove_edges_from([(u, v, key) for key in list(streets[u][v])])
    table = expected(streets)[:20:7]
    which, lengths = router.closest(nodes[:20:7])
    assert np.allclose(lengths, table.min(axis=0))
    assert np.array_equal(which, np.where(np.isinf(lengths), -1, table.argmin(axis=0)))
    assert np.array_equal(router.closest(nodes[:20:7], nodes[::-3])[1], lengths[::-3])
    assert (router.closest([])[0] == -1).all()


def test_a_refused_position_loses_only_its_own_row():
    router = gs.Router(crescent()[0])
    with pytest.warns(gs.InputWarning, match="is 5000 from the network"):
        stops = router.locate([(0, 50), (100, 5100)])
    assert np.array_equal(router.table(stops, ["b"]), [[350], [np.inf]])
    with pytest.raises(ValueError, match="is 5000 from the network"):
        router.trip((0, 50), (100, 5100))
    assert router.trip((0, 50), (100, 5100), snap_limit=np.inf).length == 150
    with pytest.raises(ValueError, match="disagree"):
        router.locate(gpd.GeoSeries([shapely.Point(0, 50)], crs=25833))


def test_positions_on_the_globe():
    router = gs.Router(gs.Graph([[20, 0], [20.02, 0]], [[0, 1]], geo=True))
    homes = gpd.GeoSeries([shapely.Point(20.01, 0.0001)], crs=4326).to_crs(3857)
    assert router.table(homes, [0])[0, 0] == pytest.approx(6_371_008.8 * np.radians(0.01))
    with pytest.raises(ValueError, match="swapped"):
        router.trip((0, 20.01), (20, 0))


def test_travel_times_are_no_lengths():
    times = gs.Graph([[0, 0], [300, 0], [300, 400]], [[0, 1], [1, 2]]).with_lengths([22, 29])
    assert gs.Router(times).distance(0, 2) == 51
    gs.assert_stretch(gs.prune(times, 1.5), 1.5, over=times)
    for measure in (gs.stretch, gs.detours, gs.node_detours, lambda it: gs.assert_stretch(it, 2)):
        with pytest.raises(ValueError, match="cannot be lengths"):
            measure(times)
