"""The navigator, against the whole visibility graph."""

import copy
import pickle
from pathlib import Path

import geopandas
import numpy as np
import pytest
import shapely
from oracles import great_circles, ways_around

import geospanner as gs

SLACK = 1 + 1e-9
WALL = [(4, -9), (6, -9), (6, 3), (4, 3)]
ENDS = (0, 0), (10, 0)


def assert_within(found, exact, t):
    assert (exact <= found * SLACK).all() and (found <= t * exact * SLACK).all()


@pytest.mark.parametrize("t", [1, 1.05])
@pytest.mark.parametrize("within", [None, shapely.box(0, 0, 10, 10)])
def test_tables_distances_and_paths(islands, boats, t, within):
    navigator = gs.Navigator(islands, t, within)
    exact = ways_around(islands, boats, within)
    assert_within(navigator.table(boats), exact, t)
    assert_within(navigator.table(boats[:3], shapely.points(boats[5:])), exact[:3, 5:], t)
    which, least = navigator.closest(boats[:3], boats)
    assert_within(least, exact[:3].min(axis=0), t)
    assert_within(least[:-1], exact[which, range(len(boats))][:-1], t)
    assert which[-1] == -1

    lengths = navigator.distances(boats, boats[::-1])
    assert_within(lengths, exact[:, ::-1].diagonal(), t)
    solid = shapely.union_all(islands).buffer(-1e-9)
    for trip, length in zip(navigator.paths(boats, boats[::-1])[1:-1], lengths[1:-1], strict=True):
        assert trip.length == length == pytest.approx(trip.geometry.length)
        assert not trip.geometry.intersects(solid)
    assert navigator.path(boats[0], boats[-1]) is None
    assert navigator.distance(boats[0], boats[-1]) == np.inf


@pytest.mark.parametrize(
    "polygons",
    [
        WALL,
        [WALL],
        np.array([WALL], np.float32),
        shapely.Polygon(WALL),
        shapely.force_3d(shapely.Polygon(WALL)),
        [shapely.Polygon(), shapely.MultiPolygon([shapely.Polygon(WALL)])],
        geopandas.GeoDataFrame(geometry=[shapely.Polygon(WALL)], crs=32632),
    ],
)
def test_polygons_in_any_form(polygons):
    assert gs.Navigator(polygons, 1).path(shapely.Point(0, 0), np.array([10, 0])).length == 12


def test_a_room_alone():
    room = shapely.Polygon([(0, 0), (4, 0), (4, 4), (3, 4), (3, 1), (0, 1)])
    assert gs.Navigator(None, 1, within=room).distance((0, 1), (3, 4)) == 6


def test_clearance(islands, boats):
    trips = gs.Navigator(islands, 1.05, clearance=0.25).paths(boats[:-1], boats[-2::-1])
    gaps = shapely.distance(shapely.union_all(islands), [trip.geometry for trip in trips])
    assert 0.25 <= gaps.min() * SLACK <= 0.26


def test_the_globe():
    land = geopandas.GeoSeries([shapely.Polygon(WALL)], crs=4326)
    trip = gs.Navigator(land, 1.01).path(*ENDS)
    assert trip.length == pytest.approx(great_circles(trip.points, trip.points).diagonal(1).sum())
    assert trip.length == pytest.approx(12 * 111_195, rel=0.01)
    with pytest.raises(ValueError, match="disagree"):
        gs.Navigator(land, 1.01).table(geopandas.GeoSeries.from_xy([0], [0], crs=32632))


@pytest.mark.parametrize(
    ("passages", "length"),
    [
        ({"door": [(4, 0), (6, 0)]}, 10),
        ([gs.Passage("door", shapely.LineString([(4, 0), (6, 0)]), 3)], 11),
        (
            geopandas.GeoDataFrame(
                {"name": ["door", "door"], "length": [1, None]},
                geometry=shapely.linestrings([[(4, 0), (6, 0)], [(4, -5), (6, -5)]]),
            ),
            9,
        ),
    ],
)
def test_passages(passages, length):
    navigator = gs.Navigator([WALL], 1, passages=passages)
    trip = navigator.path(*ENDS)
    assert (trip.length, trip.passages) == (length, ["door"])
    navigator.close("door")
    assert (navigator.distance(*ENDS), navigator.closed) == (12, ["door"])


def test_zones(islands, boats):
    ice = shapely.box(4.5, -1, 4.6, 9)
    boats = boats[~shapely.contains_xy(ice, boats)]
    zones = geopandas.GeoDataFrame({"name": ["ice"]}, geometry=[ice])
    navigator = gs.Navigator(islands, 1.05, zones=zones)
    summer = copy.copy(navigator)
    navigator.close("ice")
    with pytest.raises(ValueError, match="fog"):
        navigator.open("ice", "fog")
    assert_within(navigator.table(boats), ways_around([*islands, ice], boats), 1.05)
    assert_within(summer.table(boats), ways_around(islands, boats), 1.05)
    navigator.open("ice")
    assert np.array_equal(navigator.table(boats), summer.table(boats))


def test_passages_and_zones_from_files():
    Path("doors.csv").write_text('name,length,wkt\ndoor,1,"LINESTRING (4 0, 6 0)"\n')
    Path("rooms.csv").write_text('name,wkt\nhall,"POLYGON ((7 -1, 8 -1, 8 1, 7 1, 7 -1))"\n')
    navigator = gs.Navigator([WALL], 1, passages="doors.csv", zones=Path("rooms.csv"))
    assert (navigator.names, navigator.distance(*ENDS)) == (["door", "hall"], 9)
    navigator.close("hall")
    assert navigator.distance(*ENDS) == pytest.approx(6 + 2**0.5 + 5**0.5)


def test_snapping(islands):
    navigator = gs.Navigator(islands, 1.05)
    port = [(6.4, 7)]
    assert np.isnan(navigator.snapped(port)).all()
    navigator.set_snap(True)
    assert np.allclose(navigator.snapped(port), [(6.5, 7)])
    navigator.set_snap("main-body")
    assert np.allclose(navigator.snapped(port), [(6, 7)])


def test_a_position_in_an_obstacle_spoils_only_its_row():
    navigator = gs.Navigator([WALL], 1)
    with pytest.warns(gs.InputWarning, match="row 1 of sources, at 5, 0, is inside an obstacle"):
        assert navigator.table([(0, 0), (5, 0)], [(10, 0)]).tolist() == [[12], [np.inf]]
    with pytest.raises(ValueError, match="row 1 of targets"):
        navigator.distances(ENDS, [(0, 0), (5, 0)], errors="raise")
    assert navigator.paths([(5, 0)], [(0, 0)], errors="ignore") == [None]
    with pytest.raises(ValueError, match="the target, at 5, 0, is inside"):
        navigator.path((0, 0), (5, 0))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gs.Navigator(None, 1, within=shapely.LinearRing(WALL)), "not lines"),
        (lambda: gs.Navigator([WALL], 0.9), "at least 1"),
        (lambda: gs.Navigator([WALL], 1, clearance=-1), "clearance"),
        (lambda: gs.Navigator([WALL], 1, passages={"door": [(0, 0), (5, 0)]}), "door"),
        (lambda: gs.Navigator([WALL, [(0, 0), (2, 2), (2, 0), (0, 2)]], 1), "polygon 1 "),
        (lambda: gs.Navigator([WALL], 1).close("door"), "door"),
        (lambda: gs.Navigator([WALL], 1).table(ENDS, [(0, 0), (np.nan, 0)]), "targets.*point 1"),
        (lambda: gs.Navigator([WALL], 1).distances(ENDS, [(0, 0)]), "expected 2 targets"),
    ],
)
def test_bad_values(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_saving():
    navigator = gs.Navigator([WALL], 1.05, passages={"door": [(4, 0), (6, 0)]}, geo=True)
    navigator.close("door")
    navigator.save("saved")
    back = gs.Navigator.load("saved")
    assert (back.t, back.crs, back.closed) == (1.05, "EPSG:4326", ["door"])
    assert back.distance(*ENDS) == navigator.distance(*ENDS)
    Path("saved").write_bytes(Path("saved").read_bytes()[:-9] + b"\1" * 9)
    with pytest.raises(ValueError, match="damaged"):
        gs.Navigator.load("saved")


def test_lines_collections_and_missing_geometries_among_obstacles():
    flag = shapely.make_valid(shapely.Polygon([(4, -9), (6, -9), (4, -8), (4, 3), (4, -8)]))
    assert flag.geom_type == "GeometryCollection"
    with pytest.warns(gs.InputWarning, match="row 0: skipped"):
        navigator = gs.Navigator(geopandas.GeoSeries([None, flag]), 1)
    assert navigator.distance((0, 0), (8, 0)) == pytest.approx(10)
    fence = shapely.MultiLineString([[(4, -9), (4, 0)], [(4, 0), (4, 3)]])
    assert gs.Navigator(fence, 1).distance((0, 0), (8, 0)) == pytest.approx(10)


@pytest.mark.parametrize("nothing", [None, shapely.GeometryCollection()])
def test_no_geometry_at_all(nothing):
    with pytest.warns(gs.InputWarning):
        assert gs.Navigator([nothing], 1).distance(*ENDS) == 10


def test_one_way_passages():
    back = shapely.LineString([(6, 0), (4, 0)])
    frame = geopandas.GeoDataFrame({"name": ["chute"], "oneway": [-1]}, geometry=[back])
    for passages in [frame, [gs.Passage("chute", back.reverse(), one_way=True)]]:
        navigator = pickle.loads(pickle.dumps(gs.Navigator([WALL], 1, passages=passages)))
        assert navigator.table(ENDS).tolist() == [[0, 10], [12, 0]]


def test_snapping_has_a_limit_and_tells_each_move():
    navigator = pickle.loads(pickle.dumps(gs.Navigator([WALL], 1, snap=True, snap_limit=0.5)))
    assert navigator.path((4.25, 0), (0, 0)).snap_distances == (0.25, 0)
    with pytest.raises(ValueError, match=r"the source, at 5, 0, is 1.000 from .*snap_limit="):
        navigator.path((5, 0), (0, 0))


def test_errors_use_the_names_of_a_frame():
    bow = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])
    plots = geopandas.GeoDataFrame({"name": ["yard", "shed"]}, geometry=[bow.envelope, bow])
    with pytest.raises(ValueError, match=r'polygons, row 1 \("shed"\): .*make_valid'):
        gs.Navigator(plots, 1)
    with pytest.raises(ValueError, match=r'within, row 0 \("B7"\)'):
        gs.Navigator(None, 1, within=geopandas.GeoSeries([bow], index=["B7"]))
    desks = geopandas.GeoDataFrame({"name": ["Ada"]}, geometry=[shapely.Point(5, 0)])
    with pytest.raises(ValueError, match=r'row 0 of sources \("Ada"\), at 5, 0'):
        gs.Navigator([WALL], 1).table(desks, errors="raise")
