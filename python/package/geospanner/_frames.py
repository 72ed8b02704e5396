"""Plane or globe. The library decides what a coordinate system means, as it does for files."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from . import _core
from ._checks import Objects, flat_floats, warn

DEGREES = "EPSG:4326"


@dataclass(frozen=True)
class Frame:
    """What one input says about its coordinates. Either part is `None` if it says nothing."""

    crs: Any = None
    geo: bool | None = None
    #: In the frame of a job, the system of those inputs that name none.
    source: str | None = None

    @cached_property
    def name(self) -> str | None:
        """The system as text: its code, or well-known text if the library does not know that."""
        if not hasattr(self.crs, "to_wkt"):
            return None if self.crs is None else str(self.crs)
        short = str(self.crs.to_string())
        return short if _core.crs_is_known(short) else str(self.crs.to_wkt())

    def place(self, values: Objects, given: Frame) -> Objects:
        """The positions of an input, in the shape ``(n, 2)``, in this frame of a job."""
        crs = given.name or (None if given.geo else self.source)
        if crs is None or not _core.needs_conversion(crs, bool(self.geo)):
            return values
        degrees: Objects = _core.to_degrees(crs, flat_floats(values)).reshape(-1, 2)
        return degrees

    def place_shapes(self, shapes: _core._Ragged, given: Frame) -> _core._Ragged:
        return {**shapes, "places": flat_floats(self.place(shapes["places"].reshape(-1, 2), given))}

    def accept(self, name: str, values: Objects, given: Frame) -> Objects:
        """Like `place`, for positions that come later. Those of another system are refused."""
        inputs = [("the map", self.name, self.geo), (name, given.name, given.geo)]
        _core.common_surface(None, inputs)
        return self.place(values, given)


def common_frame(geo: bool | None, inputs: dict[str, Frame]) -> Frame:
    """The frame of a job on some inputs. The caller's `geo` overrules what they say."""
    if geo is not None and geo not in (True, False):
        raise TypeError(f"geo must be True, False or None, not {geo!r}")
    said = [(name, frame.name, frame.geo) for name, frame in inputs.items()]
    is_globe, warnings = _core.common_surface(None if geo is None else bool(geo), said)
    warn(*warnings)
    first = next((it for it in inputs.values() if it.crs is not None), Frame())
    is_kept = first.name is not None and not _core.needs_conversion(first.name, is_globe)
    return Frame(first.crs if is_kept else DEGREES if is_globe else None, is_globe, first.name)
