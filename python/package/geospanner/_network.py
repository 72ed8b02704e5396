"""A compiled graph with what it does not know, and the way to one from the library's reader."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _core
from ._checks import Objects, listed, real, warn
from ._frames import DEGREES
from ._labels import Labels
from ._polygons import Layout

#: A whole number as it is printed. ``007`` stays a text.
_PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")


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
    """What a source is turned into, before a `Graph` is made of it."""

    core: _core.Graph
    nodes: Nodes
    #: NetworkX's ``key`` of each edge, if there are any.
    columns: dict[str, Objects] = field(default_factory=dict)


def read(
    source: _core._Source,
    edges: _core._Path | None = None,
    *,
    points_only: bool = False,
    crs: Any = None,
    **given: Any,
) -> Network:
    """Ids become the labels. The caller's own `crs` is kept, unless positions were converted."""
    file = _core.read_graph(source, edges, points_only, _options(**given))
    warn(*file["warnings"])
    core, texts = file["graph"], file["texts"]
    ids: list[Any] | None = texts["ids"]
    if ids is not None and all(map(_PLAIN_NUMBER.fullmatch, ids)):
        ids = [int(text) for text in ids]
    if crs is None or texts["crs"] is None:
        crs = texts["crs"] or (DEGREES if core.geo else None)
    names = None if texts["names"] is None else tuple(texts["names"])
    return Network(core, Nodes(Labels(core.node_count, ids), crs, names))


def _options(geo: bool | None = None, length_scale: float = 1.0, **given: Any) -> dict[str, Any]:
    if geo is not None and geo not in (True, False):
        raise TypeError(f"geo must be True, False or None, not {geo!r}")
    options: dict[str, Any] = {"geo": None if geo is None else bool(geo)}
    options["length_scale"] = real("length_scale", length_scale)
    for name in ["shortest_paths", "directed", "undirected", "ignore_lengths"]:
        options[name] = bool(given.get(name, False))
    for name in ["id_column", "decimal", "ends", "one_way", "profile", "weight", "layer"]:
        options[name] = None if given.get(name) is None else str(given[name])
    for name in ["columns", "edge_columns"]:
        columns: Sequence[Any] = [] if given.get(name) is None else listed(name, given[name])
        options[name] = [str(column) for column in columns]
    return options
