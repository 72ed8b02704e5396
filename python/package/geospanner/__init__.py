"""Sparse graphs on points, with a guarantee on every route.

>>> import numpy as np
>>> import geospanner as gs
>>> points = np.random.default_rng(1).random((500, 2))
>>> g = gs.spanner(points, 1.1)
>>> gs.assert_stretch(g, 1.1)
>>> gs.Router(g).table([0, 1], [2, 3, 4]).shape
(2, 3)

Arrays name nodes by their rows, and all else by their labels. On the globe a position is a
longitude and a latitude, and lengths are in metres.
"""

from . import _core
from ._build import complete, cone_graph, prune, spanner
from ._checks import InputWarning
from ._cuts import Partition, Separator, dissection_order, partition, separator
from ._files import read_graph, read_points
from ._graph import Graph
from ._links import Improvement, improve
from ._measures import (
    Band,
    Detours,
    Stretch,
    WorstPair,
    assert_stretch,
    detours,
    lightness,
    node_detours,
    stretch,
)
from ._navigator import Navigator, Passage, Trip
from ._pairs import Pairs, pairs
from ._places import Place, Places
from ._polygons import Polygons, read_polygons
from ._progress import set_threads
from ._router import Route, Router

__version__: str = _core.VERSION

__all__ = [
    "Band",
    "Detours",
    "Graph",
    "Improvement",
    "InputWarning",
    "Navigator",
    "Pairs",
    "Partition",
    "Passage",
    "Place",
    "Places",
    "Polygons",
    "Route",
    "Router",
    "Separator",
    "Stretch",
    "Trip",
    "WorstPair",
    "assert_stretch",
    "complete",
    "cone_graph",
    "detours",
    "dissection_order",
    "improve",
    "lightness",
    "node_detours",
    "pairs",
    "partition",
    "prune",
    "read_graph",
    "read_points",
    "read_polygons",
    "separator",
    "set_threads",
    "spanner",
    "stretch",
]
