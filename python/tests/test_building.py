"""Constructions and measures, against all-pairs searches."""

import itertools
import pickle

import networkx as nx
import numpy as np
import pytest
import shapely
from oracles import adjacency, all_paths, cloud, great_circles, straight, ways_around, worst_ratio
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

import geospanner as gs

SLACK = 1 + 1e-9


@pytest.mark.parametrize("method", ["ring", "greedy", "hub", "two-hop", "yao", "theta"])
def test_every_method_keeps_the_stretch(method):
    points = cloud(80)
    g = gs.spanner(points, 1.3, method=method)
    assert np.array_equal(g.points, points)
    assert g.edges.shape == (len(g.lengths), 2)
    assert np.allclose(g.lengths, cdist(points, points)[tuple(g.edges.T)])
    assert worst_ratio(g) <= 1.3 * SLACK
    assert gs.stretch(g).value == pytest.approx(worst_ratio(g))


@pytest.mark.parametrize("dimension", [1, 3, 4, 5, 20, 40])
def test_any_dimension(dimension):
    g = gs.spanner(cloud(30, dimension), 1.5)
    assert g.points.shape == (30, dimension)
    assert worst_ratio(g) <= 1.5 * SLACK


def test_the_globe():
    places = cloud(60) * [360, 180] - [180, 90]
    g = gs.spanner(places, 1.2, geo=True)
    assert np.array_equal(g.points, places)
    assert np.allclose(g.lengths, great_circles(places, places)[tuple(g.edges.T)])
    assert worst_ratio(g) <= 1.2 * SLACK


def test_distances_alone():
    distances = cdist(cloud(40), cloud(40), "cityblock")
    g = gs.spanner(distances, 1.4, precomputed=True)
    assert gs.stretch(g).value == pytest.approx(worst_ratio(g, distances))
    assert worst_ratio(g, distances) <= 1.4 * SLACK
    assert np.allclose(gs.Router(g).table(range(40)), all_paths(g, distances))


@pytest.mark.parametrize("count", [0, 1])
def test_too_few_points_for_an_edge(count):
    g = gs.spanner(cloud(count), 1.5)
    assert (g.points.shape, g.edges.shape, g.lengths.shape) == ((count, 2), (0, 2), (0,))
    assert gs.stretch(g) == gs.Stretch(1.0, None)
    assert g.to_scipy().shape == (count, count)
    assert len(g.to_networkx()) == len(g.nodes_to_geopandas()) == count
    assert len(g.to_geopandas()) == 0
    assert gs.Router(g).table([], range(count)).shape == (0, count)
    assert "<svg" in g._repr_svg_()


def test_lightening():
    light = gs.spanner(cloud(40), 1.5, lighten=True)
    assert worst_ratio(light) <= 1.5 * SLACK
    plain = gs.spanner(cloud(40), 1.5)
    assert straight(light)[adjacency(light)].sum() < straight(plain)[adjacency(plain)].sum()


def test_colours():
    colours = np.array(["red", "blue", "green"] * 10)
    g = gs.spanner(cloud(30), 3.5, colours=colours)
    assert (colours[g.edges[:, 0]] != colours[g.edges[:, 1]]).all()
    distances = cdist(g.points, g.points) * (colours[:, None] != colours)
    assert worst_ratio(g, distances) <= 3.5 * SLACK


def test_weights():
    weights = cloud(30, 1, seed=3)[:, 0]
    g = gs.spanner(cloud(30), 2.5, weights=weights)
    costs = (cdist(g.points, g.points) + weights[:, None] + weights) * (1 - np.eye(30))
    assert np.allclose(g.lengths, costs[tuple(g.edges.T)])
    assert worst_ratio(g, costs) <= 2.5 * SLACK


def test_around_obstacles(islands, boats):
    frame = shapely.box(0, 0, 10, 10)
    g = gs.spanner(boats, 1.1, avoid=islands, within=frame)
    count = len(boats)
    exact = ways_around(islands, boats, frame)
    found = all_paths(g)[:count, :count]
    assert np.array_equal(g.points[:count], boats)
    assert (exact <= found * SLACK).all() and (found <= 1.1 * exact * SLACK).all()
    assert np.allclose(g.lengths, straight(g)[tuple(g.edges.T)])
    lines = shapely.linestrings(g.points[g.edges])
    assert not shapely.intersects(shapely.union_all(islands).buffer(-1e-9), lines).any()


def test_clearance(islands, boats):
    g = gs.spanner(boats, 1.1, avoid=islands, clearance=0.2)
    lines = shapely.linestrings(g.points[g.edges])
    assert shapely.distance(shapely.union_all(islands), lines).min() * SLACK >= 0.2


def test_snapping_to_the_shore():
    g = gs.spanner([[1, 5], [-3, 5]], 1.1, avoid=shapely.box(0, 0, 10, 10), snap=True)
    assert np.allclose(g.points, [[0, 5], [-3, 5]])


def test_a_failed_assertion_names_the_labels():
    g = gs.Graph([[0, 0], [3, 0], [3, 4]], [[0, 1]], labels=["a", "b", "c"])
    with pytest.raises(AssertionError, match=r"(?s)inf, above.*'c'.*disconnected"):
        gs.assert_stretch(g, 2)


def test_degrees_and_lightness():
    g = gs.spanner(cloud(50), 1.2)
    assert g.degrees.tolist() == adjacency(g).sum(axis=1).tolist()
    tree = minimum_spanning_tree(cdist(g.points, g.points))
    assert gs.lightness(g) == pytest.approx(straight(g)[adjacency(g)].sum() / 2 / tree.sum())


def test_pruning_keeps_the_keys(streets):
    pruned = gs.prune(streets, 1.5)
    kept = streets.edge_subgraph(pruned.edge_labels())
    assert kept.number_of_edges() == pruned.edge_count < streets.number_of_edges()
    before = dict(nx.all_pairs_dijkstra_path_length(streets, weight="length"))
    after = dict(nx.all_pairs_dijkstra_path_length(kept, weight="length"))
    worst = max(after[u][v] / before[u][v] for u in before for v in before[u] if u != v)
    assert worst <= 1.5
    assert gs.stretch(pruned, over=streets).value == pytest.approx(worst)


def test_two_graphs_are_matched_by_their_labels():
    whole = gs.Graph([[0, 0], [3, 0], [3, 4]], [[0, 1], [1, 2], [0, 2]], labels=list("abc"))
    part = gs.Graph([[3, 4], [0, 0], [3, 0]], [[1, 2], [2, 0]], labels=list("cab"))
    worst = gs.stretch(part, over=whole).worst
    assert ({worst.source, worst.target}, worst.length) == ({"a", "c"}, 7)


def test_completing_adds_edges_with_keys_of_their_own(streets):
    completed = gs.complete(streets, 1.3)
    edges = completed.edge_labels()
    count = streets.number_of_edges()
    assert edges[:count] == list(streets.edges)
    assert completed.to_networkx().number_of_edges() == len(set(edges)) == completed.edge_count

    places = [(data["x"], data["y"]) for data in streets.nodes.values()]
    distances = great_circles(places, places)
    added = distances[tuple(completed.edges[count:].T)]
    assert np.allclose(completed.lengths[count:], added)
    for edge, length in zip(edges[count:], added, strict=True):
        streets.add_edge(*edge, length=length)
    assert (nx.floyd_warshall_numpy(streets, weight="length") <= 1.3 * SLACK * distances).all()


def test_detours():
    g = gs.spanner(cloud(60), 2)
    distances = cdist(g.points, g.points)
    counts = distances >= 0.2
    ratios = np.divide(all_paths(g), distances, out=np.full((60, 60), np.nan), where=counts)
    found = gs.detours(g, min_distance=0.2)
    assert found.overall.mean == pytest.approx(np.nanmean(ratios))
    assert found.worst.length / found.worst.distance == pytest.approx(np.nanmax(ratios))
    assert sum(band.pairs for band in found.bands) == counts.sum()
    assert np.allclose(gs.node_detours(g, 9, min_distance=0.2), np.nanmean(ratios, axis=1))


def test_cuts_part_the_graph():
    g = gs.spanner(cloud(300), 1.5)
    two = gs.separator(g)
    four = gs.partition(g, 4)
    for parts, rest in [([two.inside, two.outside], two.separator), (four.parts, four.separator)]:
        assert sorted(np.concatenate([*parts, rest])) == list(range(300))
        assert max(map(len, parts)) <= 1.2 * 300 / len(parts)
        for a, b in itertools.combinations(parts, 2):
            assert not adjacency(g)[np.ix_(a, b)].any()


def test_the_order_keeps_a_factor_sparse():
    g = gs.spanner(cloud(300), 1.5)
    matrix = np.diag(adjacency(g).sum(axis=1) + 1.0) - adjacency(g)
    order = gs.dissection_order(g)
    assert sorted(order) == list(range(300))
    fill = np.count_nonzero(np.linalg.cholesky(matrix[order][:, order]))
    assert fill < np.count_nonzero(np.linalg.cholesky(matrix)) / 2


@pytest.mark.parametrize("method", ["optimal", "ring", "simple", "wspd", "quadtree"])
def test_pairs_cover_and_are_separated(method):
    distances = cdist(cloud(40), cloud(40))
    found = gs.pairs(cloud(40), 2, method=method)
    covered = np.zeros((40, 40))
    per_point = np.zeros(40)
    for (small, large), hub in zip(found, found.hubs, strict=True):
        covered[np.ix_(small, large)] += 1
        per_point[[*small, *large]] += 1
        gap = distances[np.ix_(small, large)].min()
        assert hub in small and gap * SLACK >= 2 * distances[np.ix_(small, small)].max()
    assert np.array_equal(covered + covered.T, 1 - np.eye(40))
    assert np.array_equal(found.pairs_per_point, per_point)
    assert np.array_equal(np.bincount(found.members), per_point)
    assert found.weight == per_point.sum()


def test_stretch_among_obstacles_leaves_out_corners_and_names_a_blocked_edge(tmp_path):
    wall = [[(4, -3), (6, -3), (6, 4), (4, 4)]]
    built = gs.spanner([[0, 0], [10, 0], [5, 30]], 1.01, avoid=wall)
    built.write(tmp_path / "g.graphml")
    for graph in built, pickle.loads(pickle.dumps(built)), gs.read_graph(tmp_path / "g.graphml"):
        gs.assert_stretch(graph, 1.01, avoid=wall)

    assert (
        gs.stretch(
            gs.Graph([[0, 0], [10, 0], [0, 7], [10, 7]], [[0, 2], [2, 3], [3, 1]]), avoid=wall
        ).value
        == 2
    )
    through = gs.Graph([[0, 0], [10, 0]], [[0, 1]])
    assert gs.stretch(through, avoid=wall).blocked == (0, 1)
    with pytest.raises(AssertionError, match="from node 0 to node 1 enters an obstacle"):
        gs.assert_stretch(through, 99, avoid=wall)


@pytest.mark.parametrize("lighten", [False, True])
@pytest.mark.parametrize("avoid", [None, [[(0.4, 0.3), (0.6, 0.3), (0.6, 0.7), (0.4, 0.7)]]])
def test_constraints_combine(avoid, lighten):
    points = cloud(60)
    points = points[(abs(points - 0.5) > 0.25).any(axis=1)]
    west = np.flatnonzero(points[:, 0] < 0.3)
    rows = np.c_[west[:-1], west[1:]]
    earlier = gs.Graph(points[west], np.c_[: len(rows), 1 : len(west)], [2] * len(rows))
    for keep in [rows, earlier, earlier.to_networkx(), earlier.to_geopandas()[["geometry"]]]:
        g = gs.spanner(points, 1.3, avoid=avoid, keep=keep, lighten=lighten)
        assert g.edges[: len(rows)].tolist() == rows.tolist()
        gs.assert_stretch(g, 1.3, avoid=avoid)
    assert gs.spanner(points, 1.3, avoid=avoid, keep=earlier).lengths[0] == 2
    again = gs.spanner(np.r_[points, [[0.5, 0.9]]], 1.3, avoid=avoid, keep=g, lighten=lighten)
    assert again.lengths[: g.edge_count].tolist() == g.lengths.tolist()
    gs.assert_stretch(again, 1.3, avoid=avoid)


def test_kept_edges_must_be_free_and_end_at_points():
    doors, wall = [[0, 0], [10, 0]], [(4, -3), (6, -3), (6, 4), (4, 4)]
    with pytest.raises(ValueError, match="enters an obstacle"):
        gs.spanner(doors, 2, avoid=[wall], keep=[[0, 1]])
    with pytest.raises(ValueError, match="none of the points"):
        gs.spanner(doors, 2, keep=gs.Graph([[0, 0], [1, 1]], [[0, 1]]))
