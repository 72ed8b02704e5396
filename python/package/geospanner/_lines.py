"""Paths as shapely lines."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import _core
from ._checks import Floats, Objects, Rows, flat_floats, need
from ._polygons import offsets, owners


def check_drawable(dimension: int) -> None:
    if dimension not in (2, 3):
        raise ValueError(f"shapely needs two or three coordinates, but there are {dimension}")


def lines(stops: Floats, starts: Rows, geo: bool) -> Objects:
    """A line for each run of at least two `stops`.

    On the globe it follows its great circles, and one that crosses the date line is a
    ``MultiLineString``.
    """
    shapely = need("shapely")
    check_drawable(stops.shape[1])
    if len(stops) == 0:
        return np.empty(0, dtype=object)
    if not geo:
        return np.asarray(shapely.linestrings(stops, indices=owners(starts)))
    drawn = _core.map_lines(flat_floats(stops), starts)
    parts = shapely.linestrings(drawn["places"].reshape(-1, 2), indices=owners(drawn["rings"]))
    shapes = drawn["shapes"]
    result: Objects = parts[shapes[:-1]]
    for path in np.flatnonzero(np.diff(shapes) > 1):
        result[path] = shapely.multilinestrings(parts[shapes[path] : shapes[path + 1]])
    return result


def line(stops: Floats, geo: bool) -> Any:
    """The line of one path. That of a single stop has it twice."""
    stops = np.repeat(stops, 2, axis=0) if len(stops) == 1 else stops
    return lines(stops, offsets([len(stops)]), geo)[0]
