"""Polygons from rings, shapely, GeoPandas and files."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from . import _core, _features
from ._checks import Objects, Rows, flat_floats, flat_rows, is_a, listed, need, objects, warn
from ._frames import DEGREES, Frame
from ._positions import geometries_of, positions


@dataclass(frozen=True, eq=False, repr=False)
class Polygons:
    """The polygons of a file, from :func:`read_polygons`. They need no shapely."""

    _ragged: _core._Ragged
    _frame: Frame
    #: What errors call each, if that is not its number.
    _origins: Sequence[str] = ()

    @property
    def crs(self) -> Any:
        """The coordinate system, or `None`."""
        return self._frame.crs

    def __len__(self) -> int:
        return len(self._ragged["shapes"]) - 1

    def __repr__(self) -> str:
        return f"<Polygons: {len(self)}, with {len(self._ragged['places']) // 2} vertices>"

    def _placed(self, frame: Frame) -> Polygons:
        """The same in the `frame` of a job."""
        ragged = frame.place_shapes(self._ragged, self._frame)
        return Polygons(ragged, Frame(frame.crs, frame.geo), self._origins)

    def to_shapely(self) -> Objects:
        """An array of shapely polygons. A line is one without area."""
        shapely = need("shapely")
        rings = shapely.linearrings(
            self._ragged["places"].reshape(-1, 2), indices=owners(self._ragged["rings"])
        )
        return np.asarray(shapely.polygons(rings, indices=owners(self._ragged["shapes"])))


def read_polygons(
    path: str | os.PathLike[str], *, geo: bool | None = None, layer: str | None = None
) -> Polygons:
    """Reads the polygons of GeoJSON, a shapefile, a GeoPackage, or well-known text.

    `geo` overrules what the file says about the plane or the globe. `layer` is a GeoPackage's.

    >>> _ = Path("wall.wkt").write_text("POLYGON ((4 -3, 6 -3, 6 4, 4 4, 4 -3))")
    >>> len(gs.read_polygons("wall.wkt"))
    1
    """
    file = _core.read_polygons(path, geo, layer)
    warn(*file["warnings"])
    says_nothing = geo is None and not file["geo"] and file["crs"] is None
    crs = file["crs"] or (DEGREES if file["geo"] else None)
    frame = Frame(crs, None if says_nothing else file["geo"])
    return Polygons(file["polygons"], frame, file["origins"])


def offsets(sizes: Any) -> Rows:
    """Where each of some consecutive runs starts, and where the last ends."""
    return flat_rows(np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)]))


def owners(starts: Rows) -> Rows:
    """The run of each item, from the `offsets` of the runs."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def polygons(name: str, data: Any) -> Polygons:
    if isinstance(data, Polygons):
        return data
    if isinstance(data, (str, os.PathLike)):
        return read_polygons(data)
    if isinstance(data, Mapping):
        raise TypeError(f"{name} must be polygons, not a mapping; shapely.geometry.shape reads one")
    given, data = data, geometries_of(data)
    frame = Frame(data.crs if hasattr(type(data), "crs") else None)
    items = [data] if is_a(data, "shapely", "Geometry") else listed(name, data)
    shapely = need("shapely") if "shapely" in sys.modules and items else None
    if shapely and (shapely.is_geometry(objects(items)).any() or all(it is None for it in items)):
        file = _core.read_polygons(_features.of_shapes(name, given, objects(items)), False, None)
        warn(*file["warnings"])
        return Polygons(file["polygons"], frame, file["origins"])
    if items and _is_position(items[0]):
        items = [items]
    rings = [positions(f"ring {row} of {name}", it).on_map() for row, it in enumerate(items)]
    ragged: _core._Ragged = {
        "places": flat_floats(np.concatenate([np.empty((0, 2)), *rings])),
        "rings": offsets([len(ring) for ring in rings]),
        "shapes": offsets([1] * len(rings)),
    }
    return Polygons(ragged, frame)


def _is_position(item: Any) -> bool:
    return hasattr(item, "__len__") and len(item) > 0 and np.isscalar(next(iter(item)))


@dataclass(frozen=True)
class Layout:
    """The polygons to avoid and to stay within, in a form that pickles."""

    avoid: Polygons
    within: Polygons | None
    geo: bool
    clearance: float

    def __reduce__(self) -> tuple[Any, ...]:
        return Layout, (self.avoid, self.within, self.geo, self.clearance)

    @cached_property
    def core(self) -> _core.Layout:
        return _core.Layout.build(self.avoid, self.within, self.geo, self.clearance)
