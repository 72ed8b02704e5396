"""Plane or globe. The library decides what a coordinate system means, as it does for files."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from . import _core
from ._checks import warn

DEGREES = "EPSG:4326"


@dataclass(frozen=True)
class Frame:
    """What one input says about its coordinates. Either part is `None` if it says nothing."""

    crs: Any = None
    geo: bool | None = None

    @property
    def name(self) -> str | None:
        """The system as a file should spell it."""
        if self.crs is None:
            return None
        return str(self.crs.to_string() if hasattr(self.crs, "to_string") else self.crs)

    def is_globe(self) -> bool | None:
        if self.geo is not None or self.crs is None:
            return self.geo
        return _core.crs_is_globe(self._declaration())

    def contradicts(self, other: Frame) -> bool:
        if self.crs is None or other.crs is None:
            return {self.is_globe(), other.is_globe()} == {True, False}
        return _core.crs_contradicts(self._declaration(), other._declaration())

    def _declaration(self) -> str:
        """Well-known text states its unit, where a code must be in the library's table."""
        return str(self.crs.to_wkt() if hasattr(self.crs, "to_wkt") else self.crs)

    def __str__(self) -> str:
        return self.name or ("degrees" if self.geo else "flat coordinates")


def check_agreement(inputs: dict[str, Frame]) -> None:
    """Fails if the same numbers are other places in two of the inputs."""
    for name, frame in inputs.items():
        for other_name, other in inputs.items():
            if frame is not other and frame.contradicts(other):
                raise ValueError(
                    f"the coordinate systems disagree: {frame} for {name}, but {other} for "
                    f"{other_name}; reproject one of them"
                )


def common_frame(geo: bool | None, inputs: dict[str, Frame]) -> Frame:
    """The frame of a job on some inputs. The caller's `geo` overrules what they say."""
    if geo is not None and geo not in (True, False):
        raise TypeError(f"geo must be True, False or None, not {geo!r}")
    check_agreement(inputs)
    declared = Frame(next((it.crs for it in inputs.values() if it.crs is not None), None))
    if geo and declared.is_globe() is False:
        raise ValueError(f"geo=True needs degrees, but the coordinates are in {declared}")
    votes = [geo, *(it.geo for it in inputs.values()), declared.is_globe()]
    is_globe = next((vote for vote in votes if vote is not None), None)
    if is_globe is None and declared.crs is not None:
        warn(
            f"taken as flat x and y, since the crs {declared.name!r} is not understood as one in "
            "degrees or in a unit of length (see geo=)"
        )
    return Frame(DEGREES if is_globe and declared.crs is None else declared.crs, bool(is_globe))
