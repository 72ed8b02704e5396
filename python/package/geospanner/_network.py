"""The records that a `Graph` and the converters pass to each other."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ._checks import Floats, Objects, Rows
from ._labels import Labels
from ._polygons import Layout


@dataclass(frozen=True)
class Nodes:
    """What the compiled graph does not know about its nodes."""

    labels: Labels
    crs: Any = None
    names: tuple[str, ...] | None = None
    #: The obstacles that the edges go around.
    layout: Layout | None = None


@dataclass
class Network:
    """What other packages' graphs are turned into, before a `Graph` is made of it."""

    #: Anything that is accepted as points.
    points: Any
    #: The rows of the ends of each edge.
    edges: Rows
    directed: bool
    lengths: Floats | None = None
    labels: Any = None
    crs: Any = None
    #: What the source says about its surface, beside the `crs`.
    geo: bool | None = None
    #: A ``key``, an ``id`` or a ``geometry`` for each edge.
    columns: dict[str, Objects] = field(default_factory=dict)
    #: Which edges have no length, and so take the distance between their ends.
    unmeasured: Objects | None = None
