"""Shapefiles and GeoPackages that GDAL writes, and ours as GDAL reads them."""

import geopandas as gpd
import numpy as np
import pytest
from shapely import LineString, Point, box

import geospanner as gs

LINES = [LineString([(0, 0), (0, 40), (30, 40)]), LineString([(30, 40), (60, 80)])]
OWN_GRID = "+proj=tmerc +lon_0=11.25 +ellps=GRS80 +units=m"


def roads(crs):
    columns = {"name": ["Żabia", 'the "long" way'], "oneway": [True, False], "lanes": [1, 2]}
    return gpd.GeoDataFrame(columns, geometry=LINES, crs=crs)


@pytest.mark.parametrize("extension", ["shp", "gpkg"])
@pytest.mark.parametrize("crs", ["EPSG:32632", "ESRI:102003", OWN_GRID])
def test_roads_come_back_from_a_geopackage(tmp_path, extension, crs):
    given = roads(crs)
    given.to_file(tmp_path / f"roads.{extension}")
    gs.read_graph(tmp_path / f"roads.{extension}").write(tmp_path / "out.gpkg")

    edges = gpd.read_file(tmp_path / "out.gpkg", layer="edges")
    assert edges["length"].tolist() == edges.length.tolist() == [70, 50, 50]
    assert edges.geometry.tolist() == [*LINES, LINES[1].reverse()]
    for column in "name", "oneway", "lanes":
        assert edges[column].tolist() == given[column][[0, 1, 1]].tolist()
    nodes = gpd.read_file(tmp_path / "out.gpkg", layer="nodes")
    assert nodes.geometry[edges.source].tolist() == [Point(it.coords[0]) for it in edges.geometry]
    assert np.allclose(edges.to_crs(4326).total_bounds, given.to_crs(4326).total_bounds)


@pytest.mark.parametrize("extension", ["shp", "gpkg"])
def test_a_courtyard_stays_free(tmp_path, extension):
    path = tmp_path / f"houses.{extension}"
    gpd.GeoSeries([box(0, 0, 9, 9) - box(1, 1, 8, 8)], crs=32632).to_file(path)
    table = gs.Navigator(path, 1).table([(2, 2), (5, 6), (20, 20)])
    assert table[0].tolist() == [0, 5, np.inf]
