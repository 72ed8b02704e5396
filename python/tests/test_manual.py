"""The jobs of the manual run as they are printed, on small files."""

import re
from pathlib import Path

import geopandas
import networkx as nx
import numpy as np
import osmnx
import pandas
import pytest
import shapely
from oracles import great_circles

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"
NAUTICAL_MILE = 1852


def run(heading):
    """Runs the first block of Python under a heading, and gives its variables."""
    section = MANUAL.read_text(encoding="utf-8").split(f"# {heading}\n")[1]
    variables = {}
    exec(re.search(r"```python\n(.*?)```", section, re.DOTALL)[1], variables)
    return variables


def test_the_first_example():
    assert run("Python")["table"].shape == (2, 3)


def test_distances_between_ports():
    # A strip of land that the canal crosses, with a port just ashore on either side.
    geopandas.GeoSeries([shapely.box(-15, 30, 60, 31.2)], crs=4326).to_file("land.geojson")
    places = np.array([(32.35, 31.1), (32.55, 30.1)])
    ports = geopandas.GeoDataFrame({"name": ["North", "South"]}, geometry=shapely.points(places))
    ports.set_crs(4326).to_file("ports.geojson")
    job = run("Distances between ports")

    stops = np.array([(32.35, 31.2), *job["suez"], (32.55, 30)])
    by_canal = great_circles(stops, stops).diagonal(1).sum()
    miles = pandas.read_csv("miles.csv", index_col=0)
    assert miles.loc["North", "South"] == round(by_canal / NAUTICAL_MILE)
    assert job["trip"].length > 10 * by_canal and job["trip"].passages == []
    assert len(geopandas.read_file("trip.geojson")) == 1


def test_travel_times_with_a_road_closed(streets):
    for u, v, data in streets.edges(data=True):
        is_bridge = streets.nodes[u]["y"] == streets.nodes[v]["y"] == 48.002
        data.update(highway="residential", maxspeed="30", name="Mill Road" if is_bridge else "Lane")
    osmnx.save_graphml(streets, "town.graphml")
    job = run("Travel times with a road closed")

    town = job["G"]
    rows = [list(town).index(stop) for stop in job["stops"]]
    assert np.allclose(
        job["before"], nx.floyd_warshall_numpy(town, weight="travel_time")[np.ix_(rows, rows)]
    )
    town.remove_edges_from(job["road"])
    assert np.allclose(
        job["after"], nx.floyd_warshall_numpy(town, weight="travel_time")[np.ix_(rows, rows)]
    )
    assert (job["after"] > job["before"]).any()


def test_the_closest_depot():
    job = run("The closest depot")
    table = job["router"].table(job["depots"], job["homes"])
    assert np.allclose(job["lengths"], table.min(axis=0))
    assert np.array_equal(job["which"], table.argmin(axis=0))


def test_the_best_new_links(streets):
    osmnx.save_graphml(streets, "town.graphml")
    Path("commutes.csv").write_text(
        "from_lon,from_lat,to_lon,to_lat,count\n11,48,11.002,48.002,4\n"
    )
    with pytest.warns(UserWarning, match="edges differ"):
        plan = run("The best new links")["plan"]
    ends = np.array([(11, 48), (11.002, 48.002)])
    assert plan.mean - plan.saving == pytest.approx(great_circles(ends, ends)[0, 1])
    assert len(geopandas.read_file("links.geojson")) == 1


def test_a_stretch_check_in_pytest():
    job = run("A stretch check in pytest")
    job["test_no_trip_is_a_long_detour"](0)
    job["my_network"] = lambda points: [(row, row + 1) for row in range(len(points) - 1)]
    with pytest.raises(AssertionError, match="worst pair"):
        job["test_no_trip_is_a_long_detour"](0)
