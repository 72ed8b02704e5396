"""Slow answers that share no code with the package."""

import numpy as np
import shapely
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path
from scipy.spatial.distance import cdist

EARTH_RADIUS = 6_371_008.8


def cloud(count, dimension=2, seed=1):
    return np.random.default_rng(seed).random((count, dimension))


def great_circles(a, b):
    """The metres from each longitude and latitude of `a` to each of `b`, by haversines."""
    lon_a, lat_a = np.radians(a).T[:, :, None]
    lon_b, lat_b = np.radians(b).T
    across = np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_a - lon_b) / 2) ** 2
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.sin((lat_a - lat_b) / 2) ** 2 + across))


def straight(graph):
    """The distance between every two nodes."""
    return (great_circles if graph.geo else cdist)(graph.points, graph.points)


def adjacency(graph):
    """Whether an edge joins two nodes, in either direction."""
    is_joined = np.zeros((graph.node_count,) * 2, dtype=bool)
    is_joined[tuple(graph.edges.T)] = True
    return is_joined | is_joined.T


def all_paths(graph, costs=None):
    """The shortest path between every two nodes. An edge is as long as its ends are apart, or as
    its entry in `costs`, whatever the graph says."""
    costs = straight(graph) if costs is None else costs
    ends = tuple(graph.edges.T)
    weights = np.full(costs.shape, np.inf)
    weights[ends] = costs[ends]
    return shortest_path(csgraph_from_dense(weights, null_value=np.inf), directed=graph.directed)


def worst_ratio(graph, distances=None):
    distances = straight(graph) if distances is None else distances
    is_measured = distances > 0
    return (all_paths(graph, distances)[is_measured] / distances[is_measured]).max()


def ways_around(polygons, places, within=None):
    """The shortest way between every two `places`, in the whole visibility graph."""
    solid = shapely.union_all(polygons)
    corners = shapely.get_coordinates([solid, within])
    nodes = np.concatenate([places, corners])
    lines = shapely.linestrings(np.stack(np.broadcast_arrays(nodes[:, None], nodes), axis=2))
    is_blocked = shapely.intersects(solid.buffer(-1e-9), lines)
    if within is not None:
        is_blocked |= ~shapely.covers(within.buffer(1e-9), lines)
    weights = np.where(is_blocked, np.inf, cdist(nodes, nodes))
    paths = shortest_path(csgraph_from_dense(weights, null_value=np.inf))
    return paths[: len(places), : len(places)]
