"""Bad input gives `ValueError` or `TypeError`, with the cause and the row."""

import inspect

import geopandas
import networkx as nx
import numpy as np
import pytest
import shapely
from scipy import sparse

import geospanner as gs

THREE = [[0, 0], [3, 0], [3, 4]]
G = gs.Graph(THREE, [[0, 1], [1, 2]])
NAMED = gs.Graph(THREE, [[0, 1], [1, 2]], labels=["a", "b", "b"])
POINT = shapely.Point(0, 0)
BOX = shapely.box(1, 1, 2, 2)
TWO_BOXES = shapely.MultiPolygon([shapely.box(5, 5, 6, 6), shapely.box(7, 7, 8, 8)])
BOW = shapely.Polygon([(10, 10), (12, 12), (12, 10), (10, 12)])


def series(shape, crs):
    return geopandas.GeoSeries([shape], crs=crs)


def road(**attributes):
    graph = nx.Graph([("a", "b", attributes)])
    nx.set_node_attributes(graph, {"a": (0, 0), "b": (1, 0)}, "pos")
    return graph


@pytest.mark.parametrize(
    ("points", "kind", "message"),
    [
        ([[0, 0], [1, np.nan]], ValueError, "coordinate 1 of point 1 is NaN"),
        ([[0, 0], [1e200, 0]], ValueError, "point 1"),
        ([[0, 0], [10**400, 0]], ValueError, "row 1 of points is too large"),
        ([[0, 0], [1, 2], [3]], ValueError, "row 2 of points has 1 values"),
        ([[0, 0], [1, "2"]], TypeError, "row 1 of points"),
        ([[0, 0], [1, None]], TypeError, "row 1 of points"),
        (np.ma.masked_equal(THREE, 4), ValueError, "row 2 of points is masked"),
        (np.ones((2, 2), complex), TypeError, "real numbers"),
        ([1, 2, 3], ValueError, r"shape \(n, d\)"),
        (np.ones((2, 2, 2)), ValueError, r"shape \(n, d\)"),
        (np.ones((2, 0)), ValueError, "at least 1"),
        (np.ones((2, 257)), ValueError, "limit of 256"),
        ("points.csv", TypeError, "list or an array"),
        (None, TypeError, "list or an array"),
        ([POINT, BOX], TypeError, "row 1 of points must be a Point, not Polygon"),
        ([POINT, None], TypeError, "row 1 of points must be a Point, not None"),
        ([POINT, shapely.Point()], ValueError, "row 1 of points is an empty point"),
        (series(shapely.Point(10, 100), 4326), ValueError, "point 0 has latitude 100.*swapped"),
    ],
)
def test_bad_points(points, kind, message):
    with pytest.raises(kind, match=message):
        gs.spanner(points, 1.5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gs.spanner(THREE, 1), "above 1"),
        (lambda: gs.spanner(THREE, 2, method="best"), "one of 'ring'"),
        (lambda: gs.spanner(THREE, 2, seed=-1), "seed must be from 0"),
        (lambda: gs.spanner(THREE, 1.01, size_limit=1), "size limit"),
        (lambda: gs.spanner(np.eye(3), 2, geo=True), "two coordinates"),
        (lambda: gs.spanner(series(POINT, 32632), 2, geo=True), "needs degrees"),
        (lambda: gs.spanner(THREE, 4, colours=[1, 2]), "expected 3"),
        (lambda: gs.spanner(THREE, 4, weights=[1, -2, 0]), "point 1 has weight -2"),
        (lambda: gs.spanner(THREE, 2, precomputed=True), "square"),
        (lambda: gs.spanner([[0, 1], [2, 0]], 2, precomputed=True), "not symmetric"),
        (lambda: gs.spanner(THREE, 2, avoid=BOX, method="hub"), "method cannot be given"),
        (lambda: gs.spanner([[0, 0], [1.5, 1.5]], 2, avoid=BOX), "point 1.*inside an obstacle"),
        (lambda: gs.spanner(THREE, 2, avoid=[TWO_BOXES, BOW]), "avoid, row 1: .*make_valid"),
        (lambda: gs.spanner(series(POINT, 4326), 2, avoid=series(BOX, 32632)), "disagree"),
        (lambda: gs.spanner(series(POINT, 32632), 2, avoid=series(BOX, 32633)), "disagree"),
        (lambda: gs.Graph(THREE, [[0, 1], [1, 3]]), "row 1 of edges"),
        (lambda: gs.Graph(THREE, [[0, 1], [-1, 2]]), "row 1 of edges"),
        (lambda: gs.Graph(THREE, [[0, 1.5]]), "row 0 of edges"),
        (lambda: gs.Graph(THREE, [[0, 1], [1, 2]], [1, np.nan]), "row 1, from 1 to 2"),
        (lambda: gs.Graph(THREE, [[0, 1]], [1, 2]), r"shape \(1,\)"),
        (lambda: gs.Graph(THREE, labels=["a", "b"]), "expected 3 labels"),
        (lambda: gs.Graph.from_networkx(nx.path_graph(2)), "node 0 has no position"),
        (lambda: gs.Graph.from_networkx(road(), "time"), 'no attribute "time"'),
        (lambda: gs.Graph.from_networkx(road(length="far")), "'a', 'b'.* a finite length"),
        (lambda: gs.Graph.from_networkx(road(length=-1)), "'a', 'b'.* not negative"),
        (lambda: gs.Graph.from_scipy(sparse.eye(2), THREE), "2 rows for 3 points"),
        (lambda: gs.Router(G).table([0, 3], [0]), "row 1 of sources is 3"),
        (lambda: gs.Router(G).table([0], [1, -1]), "row 1 of targets is -1"),
        (lambda: gs.Router(G).distances([0], [1, 2]), "1 sources, but 2 targets"),
        (lambda: gs.Router(NAMED).table(["a", "z"]), "row 1 of sources is 'z', but no node"),
        (lambda: gs.Router(NAMED).distance("a", "b"), "several nodes"),
        (lambda: gs.Router(G).set_length((0, 1), -1), "not negative"),
        (lambda: NAMED.to_networkx(), "'b' of row 1"),
        (lambda: gs.assert_stretch(G, np.nan), "finite"),
        (lambda: gs.partition(G, 9), "number of parts"),
    ],
)
def test_bad_values(call, message):
    with pytest.raises(ValueError, match=message):
        call()


ODD = [None, -1, 0, 2**62, 2**70, np.nan, np.inf, "x", [], [None], [[]], {}, object(), 1j]

#: Each function with good values for the arguments that it needs.
CALLS = [
    (gs.Graph, {"points": THREE, "edges": [[0, 1]]}),
    (gs.Graph.from_networkx, {"graph": road()}),
    (gs.Graph.from_scipy, {"matrix": G.to_scipy(), "points": THREE}),
    (gs.Graph.from_geopandas, {"edges": G.to_geopandas()}),
    (gs.spanner, {"points": THREE, "t": 4}),
    (gs.spanner, {"points": THREE, "t": 4, "avoid": BOX}),
    (gs.cone_graph, {"points": THREE, "cones": 8}),
    (gs.pairs, {"points": THREE, "separation": 2}),
    *((it, {"graph": G, "t": 2}) for it in [gs.complete, gs.prune]),
    *((it, {"graph": G}) for it in [gs.stretch, gs.lightness, gs.detours, gs.node_detours]),
    *((it, {"graph": G}) for it in [gs.separator, gs.dissection_order, gs.Router]),
    (gs.partition, {"graph": G, "parts": 2}),
    (G.to_svg, {}),
    (gs.Navigator, {"polygons": BOX, "t": 1.1}),
    (gs.Navigator(BOX, 1.1).path, {"source": (0, 0), "target": (3, 3)}),
    (gs.Navigator(BOX, 1.1).table, {"sources": THREE}),
    (gs.Navigator(BOX, 1.1).distances, {"sources": THREE, "targets": THREE}),
    (gs.Router(G).table, {"sources": [0]}),
    (gs.Router(G).path, {"source": 0, "target": 1}),
    (gs.Router(G).trip, {"start": (0, 0), "end": (1, 1)}),
    (gs.Router(G).reachable, {"source": 0}),
    (gs.Router(G).set_length, {"edge": 0, "length": 1}),
    (gs.Router(G).reweighted, {"lengths": [1, 1]}),
]


@pytest.mark.filterwarnings("ignore::geospanner.InputWarning")
@pytest.mark.parametrize(("function", "good"), CALLS)
def test_no_odd_argument_raises_anything_else(function, good):
    function(**good)
    for name in inspect.signature(function).parameters:
        for value in ODD:
            try:
                function(**{**good, name: value})
            except (ValueError, TypeError, FileNotFoundError):
                pass
            except BaseException as error:
                pytest.fail(f"{name}={value!r} raised {error!r}")
