"""Polygons from rings, shapely, GeoPandas and files."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from . import _core
from ._checks import Objects, Rows, flat_floats, flat_rows, is_a, listed, need, objects, warn
from ._frames import DEGREES, Frame
from ._positions import check_kinds, geometries_of, positions


@dataclass(frozen=True, eq=False, repr=False)
class Polygons:
    """The polygons of a file, from :func:`read_polygons`. They need no shapely."""

    _ragged: _core._Ragged
    #: For each, its row in the caller's list, where a multipolygon is one row.
    _rows: Rows
    _frame: Frame

    @property
    def crs(self) -> Any:
        """The coordinate system, or `None`."""
        return self._frame.crs

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<Polygons: {len(self)}, with {len(self._ragged['places']) // 2} vertices>"

    def _placed(self, frame: Frame) -> Polygons:
        """The same in the `frame` of a job."""
        ragged = frame.place_shapes(self._ragged, self._frame)
        return Polygons(ragged, self._rows, Frame(frame.crs, frame.geo))

    def to_shapely(self) -> Objects:
        """An array of shapely polygons."""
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
    rows = np.arange(len(file["polygons"]["shapes"]) - 1, dtype=np.int64)
    return Polygons(file["polygons"], rows, Frame(crs, None if says_nothing else file["geo"]))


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
    data = geometries_of(data)
    frame = Frame(data.crs if hasattr(type(data), "crs") else None)
    items = [data] if is_a(data, "shapely", "Geometry") else listed(name, data)
    if "shapely" in sys.modules and need("shapely").is_geometry(objects(items)).any():
        return _of_shapely(name, objects(items), frame)
    if items and _is_position(items[0]):
        items = [items]
    rings = [positions(f"ring {row} of {name}", it).on_map() for row, it in enumerate(items)]
    ragged: _core._Ragged = {
        "places": flat_floats(np.concatenate([np.empty((0, 2)), *rings])),
        "rings": offsets([len(ring) for ring in rings]),
        "shapes": offsets([1] * len(rings)),
    }
    return Polygons(ragged, np.arange(len(rings), dtype=np.int64), frame)


def _is_position(item: Any) -> bool:
    return hasattr(item, "__len__") and len(item) > 0 and np.isscalar(next(iter(item)))


def _of_shapely(name: str, shapes: Objects, frame: Frame) -> Polygons:
    shapely = need("shapely")
    check_kinds(name, shapes, "Polygon", "MultiPolygon")
    parts, rows = shapely.get_parts(shapes, return_index=True)
    is_kept = ~shapely.is_empty(parts)
    rings, polygon_of = shapely.get_rings(parts[is_kept], return_index=True)
    ragged: _core._Ragged = {
        "places": flat_floats(shapely.get_coordinates(rings)),
        "rings": offsets(shapely.get_num_coordinates(rings)),
        "shapes": offsets(np.bincount(polygon_of)),
    }
    return Polygons(ragged, flat_rows(rows[is_kept]), frame)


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
        within = None if self.within is None else self.within._ragged
        return _core.Layout.build(
            self.avoid._ragged, self.avoid._rows, within, self.geo, self.clearance
        )
