"""What other packages' graphs are turned into, before a `Graph` is made of it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ._checks import Floats, Objects, Rows


@dataclass
class Network:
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
