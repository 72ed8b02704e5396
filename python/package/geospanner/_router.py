"""Exact shortest paths in a graph."""

from __future__ import annotations

import os
import sys
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal

import numpy as np

from . import _core
from ._checks import SIZE_LIMIT, Floats, Rows, choice, flat_rows, need, real, whole
from ._graph import Graph, as_graph
from ._lines import line
from ._positions import position
from ._progress import Progress, reporting

#: ``(u, v)`` or ``(u, v, key)`` by labels, a row of `Graph.edges`, or the id that a file gave.
Edge = tuple[Hashable, ...] | int | str


@dataclass(frozen=True, eq=False)
class Route:
    """A shortest path in a graph."""

    length: float
    #: The labels along it.
    nodes: list[Hashable]
    #: The rows of its edges in the graph. Of parallel edges it takes the shortest.
    edges: Rows
    _rows: Rows = field(repr=False)
    _graph: Graph = field(repr=False)
    #: Where a trip between positions starts and ends.
    _places: list[list[float]] | None = field(repr=False)

    @property
    def points(self) -> Floats:
        """The coordinates of its nodes, between those of a trip's two ends."""
        return self._between_places(self._graph.points[self._rows])

    @property
    def geometry(self) -> Any:
        """A shapely line, which follows the edges' own shapes if they have any."""
        graph = self._graph
        if "geometry" not in graph._columns or len(self._rows) < 2:
            return line(self.points, graph.geo)
        ends = map(frozenset, graph.edges[self.edges].tolist())
        shapes = dict(zip(ends, graph._columns["geometry"][self.edges], strict=True))
        stops = [graph.points[self._rows[:1], :2]]
        for step in pairwise(self._rows.tolist()):
            start, end = graph.points[list(step), :2]
            stops += [_bends(shapes.get(frozenset(step)), start), end[None]]
        return line(self._between_places(np.concatenate(stops)), graph.geo)

    def _between_places(self, stops: Floats) -> Floats:
        if self._places is None:
            return stops
        return np.concatenate([self._places[:1], stops, self._places[1:]])


def _bends(shape: Any, start: Floats) -> Floats:
    """The inner vertices of a line, from the end that is nearer to `start`."""
    vertices: Floats = need("shapely").get_coordinates(shape)
    if len(vertices) and np.hypot(*(vertices[-1] - start)) < np.hypot(*(vertices[0] - start)):
        vertices = vertices[::-1]
    return vertices[1:-1]


class Router:
    """Exact distances and paths in a graph, in microseconds each, after preparing once.

    It names nodes by their labels, which are their rows where the input had none. Threads may
    share it. It pickles with its closed edges, and ``copy.copy`` gives one to change apart.

    Parameters
    ----------
    graph
        A :class:`Graph` or a NetworkX graph, directed or not.
    size_limit
        The most shortcuts to store. A graph without small separators may need ``n² / 2``.
    progress
        As for :func:`spanner`.

    Examples
    --------
    >>> g = gs.Graph([[0, 0], [3, 0], [3, 4]], [[0, 1], [1, 2], [0, 2]], labels=["a", "b", "c"])
    >>> router = gs.Router(g)
    >>> router.table(["a", "b"], ["c"])
    array([[5.],
           [4.]])
    >>> router.close(("a", "c"))
    >>> router.path("a", "c").nodes
    ['a', 'b', 'c']
    """

    _inner: _core.Router
    #: The graph as it was given. The compiled router has the lengths that were set since.
    _given: Graph

    def __init__(
        self, graph: Any, *, size_limit: int = SIZE_LIMIT, progress: Progress = False
    ) -> None:
        self._given = as_graph(graph)
        limit = whole("size_limit", size_limit)
        with reporting(progress) as report:
            self._inner = _core.Router.build(self._given._inner, limit, report)

    @staticmethod
    def _of(core: _core.Router, graph: Graph) -> Router:
        router = Router.__new__(Router)
        router._inner = core
        router._given = graph
        return router

    @property
    def graph(self) -> Graph:
        """The graph, with the lengths that were set. Closed edges are still in it."""
        return Graph._of(self._inner.graph(), self._given._nodes, self._given._columns)

    def distance(self, source: Hashable, target: Hashable) -> float:
        """The length of a shortest path, or ``inf`` if there is none."""
        labels = self._given._nodes.labels
        return self._inner.distance(labels.row(source, "source"), labels.row(target, "target"))

    def path(self, source: Hashable, target: Hashable) -> Route | None:
        """A shortest path, or `None` if there is none."""
        labels = self._given._nodes.labels
        found = self._inner.path(labels.row(source, "source"), labels.row(target, "target"))
        return self._route(found)

    def trip(
        self, start: Any, end: Any, *, nearest: Literal["edge", "node"] = "edge"
    ) -> Route | None:
        """The shortest path between two positions, each moved to the `nearest` edge or node.

        A part of an edge costs its share of the length. Each call takes O(m log m) time to find
        the edges.

        >>> router = gs.Router(gs.Graph([[0, 0], [4, 0], [4, 4]], [[0, 1], [1, 2]]))
        >>> router.trip((1, -1), (5, 2)).points.tolist()
        [[1.0, 0.0], [4.0, 0.0], [4.0, 2.0]]
        """
        to_nodes = choice("nearest", nearest, "edge", "node") == "node"
        found = self._inner.trip(position("start", start), position("end", end), to_nodes)
        if found is not None and to_nodes:
            found["places"] = None
        return self._route(found)

    def _route(self, found: _core._Route | None) -> Route | None:
        if found is None:
            return None
        rows = found["nodes"]
        nodes = self._given._nodes.labels.of(rows)
        return Route(found["length"], nodes, found["edges"], rows, self._given, found["places"])

    def table(self, sources: Any, targets: Any = None, *, progress: Progress = False) -> Floats:
        """The distance from each source to each target, with ``inf`` where there is no way.

        Without `targets`, they are the sources. It uses all threads.
        """
        rows = self._given._nodes.labels.rows(sources, "sources")
        columns = rows if targets is None else self._given._nodes.labels.rows(targets, "targets")
        with reporting(progress) as report:
            return self._inner.table(rows, columns, report).reshape(len(rows), len(columns))

    def distances(self, sources: Any, targets: Any, *, progress: Progress = False) -> Floats:
        """The distance from source ``i`` to target ``i``, with ``inf`` where there is no way."""
        starts = self._given._nodes.labels.rows(sources, "sources")
        ends = self._given._nodes.labels.rows(targets, "targets")
        if len(starts) != len(ends):
            raise ValueError(f"there are {len(starts)} sources, but {len(ends)} targets")
        with reporting(progress) as report:
            return self._inner.distances(starts, ends, report)

    def reachable(self, source: Hashable, limit: float | None = None) -> dict[Hashable, float]:
        """The distance to each node that has a way from `source` of at most `limit`, nearest first.

        >>> gs.Router(gs.spanner([[0, 0], [1, 0], [5, 0]], 1.1)).reachable(0, 2)
        {0: 0.0, 1: 1.0}
        """
        labels = self._given._nodes.labels
        limit = None if limit is None else real("limit", limit)
        found = self._inner.reachable(labels.row(source, "source"), limit)
        order = np.lexsort((found["nodes"], found["lengths"]))
        nodes = labels.of(found["nodes"][order])
        return dict(zip(nodes, found["lengths"][order].tolist(), strict=True))

    def close(self, *edges: Edge) -> None:
        """Closes edges until they are opened again. If one is unknown, nothing changes.

        ``(u, v)`` means all edges from `u` to `v`, so in a directed graph a two-way road also
        needs ``(v, u)``. ``(u, v, key)`` is one edge of a multigraph, a number is a row of the
        graph's edges, and a string is the id that a file gave them.
        """
        self._inner.update(self._edge_rows(edges), None)

    def open(self, *edges: Edge) -> None:
        """Opens edges that were closed."""
        self._inner.reopen(self._edge_rows(edges))

    def set_length(self, edge: Edge, length: float) -> None:
        """Gives an edge a new length, and opens it. :meth:`reweighted` is quicker for all."""
        rows = self._edge_rows((edge,))
        self._inner.update(rows, np.full(len(rows), real("length", length)))

    def reweighted(self, lengths: Any, *, progress: Progress = False) -> Router:
        """A second router with a new length for each edge, and all open, in a fraction of the time.

        >>> router = gs.Router(gs.spanner([[0, 0], [3, 4]], 1.5))
        >>> router.reweighted(router.graph.lengths / 2).distance(0, 1)
        2.5
        """
        graph = self._given.with_lengths(lengths)
        with reporting(progress) as report:
            return Router._of(self._inner.reweighted(graph._inner, report), graph)

    @cached_property
    def _by_ends(self) -> tuple[Rows, Rows]:
        """The rows of the edges by the ascending codes of their ends, and those codes."""
        codes = self._given._codes()
        order = np.argsort(codes, kind="stable")
        return order, codes[order]

    def _edge_rows(self, edges: tuple[Any, ...]) -> Rows:
        return flat_rows(np.concatenate([np.empty(0, np.int64), *map(self._rows_of, edges)]))

    def _rows_of(self, edge: Any) -> Any:
        graph = self._given
        if isinstance(edge, (int, np.integer)):
            rows = [edge] if 0 <= edge < graph.edge_count else []
        elif isinstance(edge, str):
            rows = list(np.flatnonzero(graph._columns.get("id", np.empty(0, object)) == edge))
        elif isinstance(edge, tuple) and len(edge) in (2, 3):
            ends = [graph._nodes.labels.row(end, f"an end of {edge!r}") for end in edge[:2]]
            code = graph._codes(np.array([ends]))[0]
            order, codes = self._by_ends
            rows = list(order[slice(*np.searchsorted(codes, [code, code + 1]))])
            if len(edge) == 3:
                keys = graph._columns.get("key")
                rows = [row for row in rows if keys is not None and keys[row] == edge[2]]
        else:
            raise TypeError(
                f"an edge is a tuple (u, v) or (u, v, key), a row or an id, not {edge!r}; "
                "pass a list of them as *edges"
            )
        if not rows:
            raise ValueError(f"there is no edge {edge!r}")
        return rows

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes what was prepared, in about four bytes a node, without the graph."""
        _core.write_bytes(path, self._inner.save())

    @staticmethod
    def load(path: str | os.PathLike[str], graph: Any, *, size_limit: int = SIZE_LIMIT) -> Router:
        """Reads a saved router for its :attr:`graph`. A damaged one, or another's, is refused."""
        return _restore(as_graph(graph), Path(path).read_bytes(), whole("size_limit", size_limit))

    def __copy__(self) -> Router:
        return Router._of(self._inner.copy(), self._given)

    def __reduce__(self) -> tuple[Any, ...]:
        # The lengths and the saved bytes must be of one moment, whatever other threads do.
        snapshot = self.__copy__()
        return _restore, (snapshot.graph, snapshot._inner.save(), sys.maxsize)

    def __repr__(self) -> str:
        return f"<Router of {self._given!r}>"


def _restore(graph: Graph, saved: bytes, size_limit: int) -> Router:
    return Router._of(_core.Router.load(graph._inner, saved, size_limit), graph)
