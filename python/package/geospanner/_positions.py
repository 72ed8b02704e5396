"""Positions from arrays, lists, shapely and GeoPandas."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._checks import Floats, Objects, array_of, first, flat_floats, is_a, need, numbers_of
from ._frames import Frame

#: The numbers that are converted at a time. More take fewer calls, and more memory beside the copy.
_BLOCK = 1 << 16


@dataclass(frozen=True)
class Positions:
    #: One row for each, of any type of number and in any memory order.
    values: Objects
    name: str
    frame: Frame
    labels: Any = None
    #: A third coordinate is the height of a shapely point, which a map may leave out.
    has_heights: bool = False

    def on_map(self) -> Objects:
        values = self.values[:, :2] if self.has_heights else self.values
        if values.shape[1] != 2:
            raise ValueError(
                f"{self.name} must have two coordinates each, x and y or longitude and latitude, "
                f"but there are {values.shape[1]}"
            )
        return values

    def to_core(self, frame: Frame, on_map: bool = False) -> _core.Graph:
        """The points in the `frame` of a job."""
        values = self.on_map() if frame.geo or on_map else self.values
        if frame.geo:
            values = frame.place(values, self.frame)
            return _core.Graph.globe(blocks(values), len(values))
        return _core.Graph.flat(blocks(values), *values.shape)


def blocks(values: Objects) -> Iterator[Floats]:
    step = max(1, _BLOCK // max(1, values.shape[1]))
    return (flat_floats(values[start : start + step]) for start in range(0, len(values), step))


def geometries_of(data: Any) -> Any:
    """The column of a GeoDataFrame that holds its shapes. All else stays as it is."""
    return data.geometry if is_a(data, "geopandas", "GeoDataFrame") else data


def positions(name: str, data: Any, by_name: bool = True) -> Positions:
    """The columns of a data frame are found `by_name` as in a file, or else all are coordinates."""
    if hasattr(data, "_positions"):
        own: Positions = data._positions(name)
        return own
    data = geometries_of(data)
    frame = Frame(data.crs if hasattr(type(data), "crs") else None)
    has_index = is_a(data, "pandas", "Series") or is_a(data, "pandas", "DataFrame")
    labels = data.index if has_index else None
    if by_name and is_a(data, "pandas", "DataFrame"):
        axes, are_angles = _core.coordinate_columns([str(it) for it in data.columns], False)
        if len(axes) > 1:
            data, frame = data.iloc[:, axes], Frame(None, are_angles or None)
    if is_a(data, "shapely", "Geometry"):
        data = need("shapely").get_parts(data)
    elif isinstance(data, Iterator):
        data = list(data)
    array = array_of(name, data)
    if array.shape == (0,):
        return Positions(np.empty((0, 2)), name, frame, labels)
    if array.dtype == object and array.ndim == 1:
        if "shapely" in sys.modules and need("shapely").is_geometry(array).any():
            return Positions(_coordinates(name, array), name, frame, labels, has_heights=True)
        array = array_of(name, array.tolist())
    values = numbers_of(name, data if array.dtype.kind in "SU" else array)
    if values.ndim != 2:
        raise ValueError(f"{name} must have the shape (n, d), a row for each, not {values.shape}")
    return Positions(values, name, frame, labels)


def position(name: str, place: Any) -> list[float]:
    """One place on a map: two numbers, or a shapely point."""
    # A query takes microseconds, so the usual kinds are spared the general way.
    if type(place) is np.ndarray and place.shape == (2,):
        place = place.tolist()
    if type(place) in (tuple, list) and len(place) == 2:
        x, y = place
        if isinstance(x, float) and isinstance(y, float):
            return [x, y]
    if is_a(place, "shapely", "Point") and (found := need("shapely").get_coordinates(place)).size:
        return list(found[0].tolist())
    if not is_a(place, "shapely", "Geometry") and np.shape(place) != (2,):
        raise ValueError(f"{name} must be two coordinates or a shapely point, not {place!r}")
    return [float(it) for it in positions(name, [place]).on_map()[0]]


def _coordinates(name: str, points: Objects) -> Objects:
    shapely = need("shapely")
    row = first(~shapely.is_geometry(points))
    if row is None:
        row = first(shapely.get_type_id(points) != shapely.GeometryType.POINT)
    if row is not None:
        found = getattr(points[row], "geom_type", None) or repr(points[row])
        raise TypeError(f"row {row} of {name} must be a Point, not {found}")
    if (row := first(shapely.is_empty(points))) is not None:
        raise ValueError(f"row {row} of {name} is an empty point")
    has_z = bool(shapely.has_z(points).all())
    return np.asarray(shapely.get_coordinates(points, include_z=has_z))
