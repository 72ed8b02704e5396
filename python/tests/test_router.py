"""The router, against NetworkX."""

import copy

import networkx as nx
import numpy as np
import pytest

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
