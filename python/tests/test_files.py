"""Files, against other packages' readers and writers."""

from pathlib import Path

import geopandas
import networkx as nx
import numpy as np
import osmnx
import pytest
import shapely
from oracles import cloud, straight

import geospanner as gs


@pytest.mark.parametrize("name", ["g.graphml", "g.geojson"])
@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:25832"])
def test_a_graph_reads_back(name, crs):
    labels = [f"n{row}" for row in range(20)]
    g = gs.spanner(gs.Graph(cloud(20), crs=crs, labels=labels), 1.5)
    g.write(Path(name))
    back = gs.read_graph(name)
    assert back.geo == g.geo and back.to_geopandas().crs == crs
    assert back.edge_labels() == g.edge_labels()
    assert np.array_equal(back.points, g.points) and np.array_equal(back.lengths, g.lengths)


def test_others_read_what_is_written(islands, boats):
    g = gs.spanner(boats, 1.5, avoid=geopandas.GeoSeries(islands, crs=32632))
    g.write("network", "graphml")
    assert nx.read_graphml("network").number_of_edges() == g.edge_count
    g.write("network.geojson")
    features = geopandas.read_file("network.geojson")
    assert features.crs == 32632
    assert features.length.sum() == pytest.approx(straight(g)[tuple(g.edges.T)].sum())


@pytest.mark.filterwarnings("ignore::geospanner.InputWarning")
def test_the_graphml_of_osmnx(streets):
    osmnx.save_graphml(streets, "town.graphml")
    router = gs.Router(gs.read_graph("town.graphml"))
    assert np.allclose(router.table(streets), nx.floyd_warshall_numpy(streets, weight="length"))


def test_tables_with_ids_and_options():
    Path("towns.csv").write_text("code;e;n\n007;0;0\n8;1,5;0\n9;1,5;2\n")
    Path("roads.csv").write_text("id,source,target\nA1,007,8\nA2,8,9\nB7,007,9\n")
    g = gs.read_graph("towns.csv", "roads.csv", columns=["e", 3], id_column="code", ends="ids")
    router = gs.Router(g)
    assert router.distance("007", "9") == 2.5
    router.close("B7")
    assert router.distance("007", "9") == 3.5
    assert gs.prune(g, 2).to_geopandas()["id"].tolist() == ["A1", "A2"]


def test_polygons(islands):
    geopandas.GeoSeries(islands, crs=4326).to_file("land.geojson")
    land = gs.read_polygons("land.geojson")
    assert shapely.equals(land.to_shapely(), shapely.get_parts(islands)).all()
    assert gs.spanner([(0, 0), (5, 5)], 1.1, avoid="land.geojson").geo


def test_errors_of_files():
    Path("bad.csv").write_text("x,y\n0,0\n1,nan\n")
    with pytest.raises(ValueError, match=r"bad\.csv, line 3, column 2"):
        gs.read_points("bad.csv")
    with pytest.raises(FileNotFoundError, match=r"absent\.csv"):
        gs.read_points("absent.csv")
    with pytest.raises(FileNotFoundError, match="absent"):
        gs.Graph([[0, 0]]).write("absent/g.csv")
    with pytest.raises(ValueError, match="extension"):
        gs.Graph([[0, 0]]).write("g.xyz")


def test_real_roads(data):
    path = data / "roads" / "andorra.gr"
    with pytest.warns(gs.InputWarning, match="length_scale="):
        g = gs.read_graph(path, geo=True)
    arcs = [line.split()[1:] for line in path.read_text().splitlines() if line.startswith("a ")]
    roads = nx.MultiDiGraph()
    roads.add_weighted_edges_from(np.array(arcs, dtype=int).tolist())
    nodes = sorted(roads)[::1000]
    found = (nx.single_source_dijkstra_path_length(roads, node) for node in nodes)
    expected = [[lengths.get(node, np.inf) for node in nodes] for lengths in found]
    assert np.allclose(gs.Router(g).table(nodes), expected)
