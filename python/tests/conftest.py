import os
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import shapely


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def data():
    """The folder of real data."""
    if "GEOSPANNER_DATA" not in os.environ:
        pytest.skip("GEOSPANNER_DATA is not set")
    return Path(os.environ["GEOSPANNER_DATA"])


@pytest.fixture
def streets():
    """A town as OSMnx gives it, with large ids, one-way and parallel streets, a loop and a bend."""
    rng = np.random.default_rng(5)
    town = nx.MultiDiGraph(crs="epsg:4326")
    ids = rng.permutation(36).reshape(6, 6) + 9_000_000_000
    for (row, column), node in np.ndenumerate(ids):
        town.add_node(int(node), x=11 + column / 1000, y=48 + row / 1000)
    for a, b in nx.grid_2d_graph(6, 6).edges:
        for u, v in [(a, b), (b, a)][: 1 if rng.random() < 0.2 else 2]:
            for _ in range(2 if rng.random() < 0.2 else 1):
                costs = {"length": rng.uniform(112, 200), "travel_time": rng.uniform(5, 30)}
                town.add_edge(int(ids[u]), int(ids[v]), **costs)
    corner = int(ids[0, 0])
    town.add_edge(corner, corner, length=50.0, travel_time=9.0)
    town.add_node(7, x=10.999, y=48.0)
    bend = shapely.LineString([(10.999, 48), (10.9995, 48.001), (11, 48)])
    town.add_edge(7, corner, length=240.0, travel_time=20.0, geometry=bend)
    return town


@pytest.fixture
def islands():
    """Polygons in a square of side 10: concave, with a lake, overlapping, and in two parts."""
    lake = shapely.box(6.5, 6.5, 7.5, 7.5)
    return [
        shapely.Polygon([(1, 1), (4, 1), (4, 4), (3, 4), (3, 2), (1, 2)]),
        shapely.box(6, 6, 8, 8).difference(lake),
        shapely.box(7.7, 4, 9, 6.2),
        shapely.MultiPolygon([shapely.box(1, 6, 2, 9), shapely.box(3, 6, 4, 7)]),
    ]


@pytest.fixture
def boats(islands):
    """Free positions among the islands, of which the last is on the lake."""
    places = np.random.default_rng(2).random((30, 2)) * 10
    is_free = shapely.distance(shapely.union_all(islands), shapely.points(places)) > 0.3
    return np.concatenate([places[is_free], [[7, 7]]])
