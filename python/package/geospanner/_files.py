"""Reading points and graphs."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Any, Literal

from . import _core
from ._checks import listed, objects, real, warn
from ._frames import DEGREES
from ._graph import Graph
from ._labels import Labels
from ._network import Nodes

FilePath = str | os.PathLike[str]

#: A whole number as it is printed. ``007`` stays a text.
_PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def read_points(
    path: FilePath,
    *,
    geo: bool | None = None,
    columns: Sequence[str | int] | None = None,
    id_column: str | int | None = None,
    decimal: Literal[".", ","] | None = None,
    shortest_paths: bool = False,
) -> Graph:
    """The points of a file, as a graph without edges, which serves wherever points are wanted.

    It reads tables, GeoJSON, TSPLIB, DIMACS, GraphML, GPX, LAS, LAZ, PLY and OBJ, and tells them
    by their content. The file's ids become the labels. Each guess gives an :class:`InputWarning`.

    Parameters
    ----------
    path
        The file.
    geo
        Overrules what the file says about the plane or the globe.
    columns, id_column
        The columns of the coordinates and the ids, by name or by number from 1. On the globe the
        latitude is named first.
    decimal
        The decimal mark of a table.
    shortest_paths
        Whether to replace each distance of a matrix by the shortest path in it.

    Examples
    --------
    >>> _ = Path("towns.csv").write_text("name,x,y\\nAsh,0,0\\nElm,3,4\\n")
    >>> towns = gs.read_points("towns.csv")
    >>> towns.names, gs.spanner(towns, 1.5).lengths
    (('Ash', 'Elm'), array([5.]))
    """
    options = _options(geo, columns, id_column, decimal, shortest_paths)
    return _graph(_core.read_graph(path, None, True, options))


def read_graph(
    path: FilePath,
    edges: FilePath | None = None,
    *,
    geo: bool | None = None,
    columns: Sequence[str | int] | None = None,
    id_column: str | int | None = None,
    decimal: Literal[".", ","] | None = None,
    shortest_paths: bool = False,
    edge_columns: Sequence[str | int] | None = None,
    ends: Literal["numbers", "ids"] | None = None,
    directed: bool = False,
    ignore_lengths: bool = False,
    length_scale: float = 1.0,
) -> Graph:
    """The graph in GraphML, GeoJSON or DIMACS, or one file's points with another's `edges`.

    Parameters
    ----------
    path, geo, columns, id_column, decimal, shortest_paths
        As for :func:`read_points`.
    edges
        A table, GeoJSON, DIMACS, METIS or an edge list of NetworkX.
    edge_columns
        The columns of the source, the target and perhaps the length.
    ends
        Whether the edges name their ends by row or by id, where both would fit.
    directed
        Whether each row is an arc. Reverse costs and one-way attributes are then obeyed.
    ignore_lengths, length_scale
        Whether to leave out the file's lengths, and what to multiply them by.

    Examples
    --------
    >>> gs.spanner([[0, 0], [3, 4]], 1.5).write("network.graphml")
    >>> gs.read_graph("network.graphml")
    <Graph: 2 nodes in 2 dimensions, 1 edges>
    """
    options = _options(geo, columns, id_column, decimal, shortest_paths)
    options["edge_columns"] = _columns("edge_columns", edge_columns)
    options["ends"] = None if ends is None else str(ends)
    options["directed"] = bool(directed)
    options["ignore_lengths"] = bool(ignore_lengths)
    options["length_scale"] = real("length_scale", length_scale)
    return _graph(_core.read_graph(path, edges, False, options))


def _columns(name: str, columns: Any) -> list[str] | None:
    return None if columns is None else [str(column) for column in listed(name, columns)]


def _options(
    geo: bool | None, columns: Any, id_column: Any, decimal: str | None, shortest_paths: bool
) -> _core._ReadOptions:
    return {
        "geo": geo,
        "columns": _columns("columns", columns),
        "id_column": None if id_column is None else str(id_column),
        "decimal": None if decimal is None else str(decimal),
        "shortest_paths": bool(shortest_paths),
        "edge_columns": None,
        "ends": None,
        "directed": False,
        "ignore_lengths": False,
        "length_scale": 1.0,
    }


def _graph(file: _core._GraphFile) -> Graph:
    warn(*file["warnings"])
    core = file["graph"]
    texts = file["texts"]
    ids: list[Any] | None = texts["ids"]
    if ids is not None and all(map(_PLAIN_NUMBER.fullmatch, ids)):
        ids = [int(text) for text in ids]
    crs = texts["crs"] or (DEGREES if core.geo else None)
    names = None if texts["names"] is None else tuple(texts["names"])
    columns = {} if texts["edge_ids"] is None else {"id": objects(texts["edge_ids"])}
    return Graph._of(core, Nodes(Labels(core.node_count, ids), crs, names), columns)
