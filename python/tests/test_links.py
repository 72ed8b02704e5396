"""New links, against NetworkX's shortest paths."""

import geopandas
import networkx as nx
import numpy as np
import pandas
import pytest
import shapely

import geospanner as gs

POINTS = [(0, 0), (400, 0), (1000, 0), (0, 100), (400, 100), (1000, 100)]
EDGES = [(0, 1), (1, 2), (0, 3), (3, 4), (4, 5)]


@pytest.fixture
def banks():
    """Two banks with a bridge at their left end. Each label is the row of another node."""
    return gs.Graph(POINTS, EDGES, labels=[5, 4, 3, 2, 1, 0], crs="EPSG:32632")


def test_savings_are_those_of_networkx(streets):
    town = streets.subgraph(max(nx.strongly_connected_components(streets), key=len)).copy()
    plan = gs.improve(town, links=4, max_length=300)
    frame = plan.to_geopandas()
    assert list(frame.columns[:4]) == ["source", "target", "length", "saving"]
    assert len(plan) == 4 and frame.crs == "epsg:4326" and (plan.lengths <= 300).all()
    assert np.array_equal(frame["saving"], plan.savings) and plan.edges.shape == (4, 2)

    means = [nx.average_shortest_path_length(town, "length")]
    for source, target, length in zip(frame.source, frame.target, plan.lengths, strict=True):
        town.add_edges_from([(source, target), (target, source)], length=length)
        means.append(nx.average_shortest_path_length(town, "length"))
    assert np.allclose(plan.savings, -np.diff(means)) and plan.mean == pytest.approx(means[0])


LINES = shapely.linestrings([[(990, -3), (1000, 104)], [(0, 0), (400, 0)]])


@pytest.mark.parametrize(
    "trips",
    [
        [(3, 0, 3), (5, 4, 1)],
        np.array([(3, 0, 1.5), (5, 4, 0.5)]),
        [(3, 0), (3, 0), (3, 0), (5, 4)],
        np.array([(990, -3, 1000, 104, 3), (0, 0, 400, 0, 1)]),
        pandas.DataFrame({"origin": [3, 5], "destination": [0, 4], "trips": [3, 1]}),
        geopandas.GeoDataFrame({"count": [3, 1]}, geometry=LINES, crs=32632),
        LINES[[0, 0, 0, 1]],
    ],
)
def test_trips_in_every_form(banks, trips):
    plan = gs.improve(banks, links=2, trips=trips)
    assert plan.edges.tolist() == [[2, 5]] and plan.savings == pytest.approx([1500])
    assert "no further" in plan.shortfall


def test_candidates_and_barriers(banks):
    lines = shapely.linestrings([[(x, 0), (x, 100)] for x in (100, 800, 900)])
    proposals = geopandas.GeoDataFrame(
        {"name": ["a", "b", "c"], "length": [100, 130, 100]}, geometry=lines, crs=32632
    )
    lake = shapely.box(850, 40, 950, 60)
    with pytest.warns(gs.InputWarning, match="barrier"):
        plan = gs.improve(banks, budget=200, trips=[(3, 0)], candidates=proposals, avoid=lake)
    assert plan.candidates.tolist() == [1] and plan.savings == pytest.approx([2100 - 530])
    link = plan.to_geopandas().iloc[0]
    assert link["name"] == "b" and link.geometry.equals(lines[1])
    assert 'class="obstacles"' in plan._repr_svg_() and 'class="rank"' in plan._repr_svg_()

    by_labels = gs.improve(banks, 1, trips=[(3, 0)], candidates=[(4, 1, 150), (5, 2, 1)])
    assert by_labels.edges.tolist() == [[1, 4]] and by_labels.savings == pytest.approx([750])
    with pytest.raises(ValueError, match="32633"):
        gs.improve(banks, 1, candidates=proposals.to_crs(32633))


def test_times_need_a_speed(streets):
    timed = gs.Graph.from_networkx(streets, weight="travel_time")
    with pytest.raises(ValueError, match="speed="):
        gs.improve(timed, links=1)
    frame = gs.improve(timed, links=1, speed=10).to_geopandas()
    assert np.allclose(frame["weight"], frame["length"] / 10)


def test_nothing_to_choose(banks):
    for options in [{"budget": 0}, {"links": 1, "trips": []}, {"links": 1, "candidates": []}]:
        plan = gs.improve(banks, **options)
        assert plan.shortfall and plan.edges.shape == (0, 2) and plan.to_geopandas().saving.empty
    with pytest.raises(TypeError, match="links or budget"):
        gs.improve(banks)
