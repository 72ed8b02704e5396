"""Data frames as features, which the library reads as it reads a file."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np

from . import _core
from ._checks import first, flat_floats, flat_rows, is_a, need
from ._frames import Frame
from ._positions import Positions


def table(name: str, frame: Frame, columns: Iterable[tuple[Any, Any]] = ()) -> _core._Table:
    """Features without a geometry. Each column is a name, and an array or a list."""
    return {
        "name": name,
        "crs": frame.name,
        "geo": frame.geo,
        "directed": None,
        "wkb": [],
        "ids": None,
        "ends": None,
        "columns": [_column(str(label), values) for label, values in columns],
        "nodes": [],
    }


def _column(name: str, values: Any) -> _core._Column:
    kind = values.dtype.kind if isinstance(getattr(values, "dtype", None), np.dtype) else "O"
    if kind in "if":
        return name, (flat_rows if kind == "i" else flat_floats)(np.asarray(values)), False
    items = values.tolist() if hasattr(values, "tolist") else list(values)
    types = set(map(type, items))
    if types == {float}:
        return name, flat_floats(np.array(items)), False
    is_text = any(issubclass(it, str) for it in types)
    if types <= {str, type(None)}:
        return name, items, is_text
    return name, list(map(str if types == {int} else _spelled, items)), is_text


def _spelled(value: Any) -> str | None:
    if type(value) is str:
        return value
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    is_nan = isinstance(value, (float, np.floating)) and value != value
    pandas = sys.modules.get("pandas")
    is_missing = pandas is not None and (value is pandas.NA or value is pandas.NaT)
    return None if value is None or is_nan or is_missing else str(value)


def wkb(shapes: Any) -> list[bytes | None]:
    return list(need("shapely").to_wkb(np.asarray(shapes, dtype=object)))


def has_own_index(frame: Any) -> bool:
    """Whether the index of a data frame says more than the numbers of its rows."""
    index = frame.index
    return index.name is not None or not index.equals(need("pandas").RangeIndex(len(index)))


def of_frame(name: str, frame: Any) -> _core._Table:
    """The named levels of the index are columns, as they are in the frame's file."""
    if is_a(frame, "geopandas", "GeoSeries"):
        frame = frame.to_frame("geometry")
    if not is_a(frame, "pandas", "DataFrame"):
        raise TypeError(f"{name} must be a GeoDataFrame, not {type(frame).__name__}")
    levels = [(it, frame.index.get_level_values(it)) for it in frame.index.names if it is not None]
    columns = [(label, it) for label, it in frame.items() if it.dtype.name != "geometry"]
    has_shapes = is_a(frame, "geopandas", "GeoDataFrame") and len(columns) < frame.shape[1]
    features = table(name, Frame(frame.crs if has_shapes else None), levels + columns)
    features["wkb"] = wkb(frame.geometry) if has_shapes else []
    return features


def of_shapes(name: str, given: Any, shapes: Any) -> _core._Table:
    """The `shapes` of a list or a frame, with only those columns that may name them."""
    if (row := first(~need("shapely").is_valid_input(shapes))) is not None:
        raise TypeError(f"row {row} of {name} must be a shapely geometry, not {shapes[row]!r}")
    columns = given.items() if is_a(given, "pandas", "DataFrame") else []
    named = (it for it in columns if str(it[0]).lower().endswith(("name", "id")))
    has_ids = hasattr(given, "iloc") and has_own_index(given)
    ids = [str(label) for label in given.index] if has_ids else None
    return {**table(name, Frame(), named), "wkb": wkb(shapes), "ids": ids}


def of_positions(places: Positions) -> _core._Table:
    axes = ((f"x{axis}", flat_floats(it)) for axis, it in enumerate(places.values.T, 1))
    return table(places.name, places.frame, axes)


def source(name: str, given: Any) -> _core._Source | None:
    """A file or a GeoDataFrame as the library takes it, and `None` for anything else."""
    if isinstance(given, (str, os.PathLike)):
        return given
    return of_frame(name, given) if is_a(given, "geopandas", "GeoDataFrame") else None
