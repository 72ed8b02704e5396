"""Exact shortest paths in a graph."""

from __future__ import annotations

import os
import sys
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np

from . import _core
from ._checks import (
    SIZE_LIMIT,
    Floats,
    Rows,
    choice,
    flat_floats,
    flat_rows,
    is_a,
    real,
    warn,
    whole,
)
from ._frames import Frame
from ._graph import Graph, as_graph
from ._lines import line
from ._places import Place, Places
from ._positions import position
from ._positions import positions as as_positions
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
    #: Every vertex along its streets.
    _line: Floats = field(repr=False)
    #: Whether it starts inside an edge, and whether it ends inside one.
    _is_cut: list[bool] = field(repr=False)

    @property
    def points(self) -> Floats:
        """The coordinates of its nodes, between those of a trip's two ends."""
        nodes = self._graph.points[self._rows]
        if not any(self._is_cut):
            return nodes
        stops = self._line.reshape(-1, nodes.shape[1])
        starts, ends = self._is_cut
        return np.concatenate([stops[:1]] * starts + [nodes] + [stops[-1:]] * ends)

    @property
    def geometry(self) -> Any:
        """A shapely line along its streets, cut where a trip starts and ends."""
        return line(self._line.reshape(-1, self._graph.points.shape[1]), self._graph.geo)


class Router:
    """Exact distances and paths in a graph, in microseconds each, after preparing once.

    It names nodes by their labels, which are their rows where the input had none. Wherever it
    takes nodes, it also takes positions, or the places that :meth:`locate` gives them. Where labels
    are tuples, two numbers are a label. Threads may share it. It pickles with its closed edges, and
    ``copy.copy`` gives one to change apart.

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

    def locate(
        self,
        positions: Any,
        *,
        nearest: Literal["edge", "node"] = "edge",
        snap_limit: float | None = None,
    ) -> Places:
        """The place of each position on the `nearest` street or node.

        A position stays on a street that it lies on. Otherwise it passes over a stray piece for
        the main network near by. One that is farther than `snap_limit`, which by default follows
        from the size of the network, is refused with a warning: its rows of a table are ``inf``,
        and a single trip from it raises. The first call builds an index, which the router keeps.

        >>> router = gs.Router(gs.Graph([[0, 0], [4, 0], [4, 4]], [[0, 1], [1, 2]]))
        >>> stops = router.locate([(1, -1), (6, 2)])
        >>> stops.distances, router.table(stops, [0])
        (array([1., 2.]), array([[1.],
               [6.]]))
        """
        given = as_positions("positions", positions)
        own = Frame(self._given.crs, self._given.geo)
        on_map = own.accept("positions", given.on_map(), given.frame)
        places = self._inner.locate(flat_floats(on_map), _snapping(nearest, snap_limit))
        if len(refused := places.refused()):
            first = places.refusal(int(refused[0]))
            warn(f"refused {len(refused)} of {len(places)} (see snap_limit=): {first}")
        return Places(places)

    @cached_property
    def _has_tuples(self) -> bool:
        labels = self._given._nodes.labels.values
        return labels.dtype == object and any(isinstance(it, tuple) for it in labels)

    def _is_position(self, stop: Any) -> bool:
        if isinstance(stop, (tuple, list, np.ndarray)):
            return np.shape(stop) == (2,) and not self._has_tuples
        return is_a(stop, "shapely", "Geometry")

    def _stop(self, name: str, stop: Any) -> _core._Stop:
        if isinstance(stop, Place):
            return stop._inner
        if not isinstance(stop, (int, str)) and self._is_position(stop):
            return position(name, stop)
        return self._given._nodes.labels.row(stop, name)

    def _stops(self, name: str, stops: Any) -> _core._Stops:
        if isinstance(stops, Places):
            return stops._inner
        if is_a(stops, "pandas", "DataFrame") or is_a(stops, "geopandas", "GeoSeries"):
            return self.locate(stops)._inner
        if isinstance(stops, (list, tuple)) and any(isinstance(it, Place) for it in stops):
            mixed = (self._stop(f"row {row} of {name}", it) for row, it in enumerate(stops))
            return [self.locate([it])._inner if isinstance(it, list) else it for it in mixed]
        is_listed = isinstance(stops, (list, tuple, np.ndarray)) and np.iterable(stops)
        if is_listed and len(stops) and self._is_position(stops[0]):
            return self.locate(stops)._inner
        return self._given._nodes.labels.rows(stops, name)

    def distance(self, source: Any, target: Any) -> float:
        """The length of a shortest path, or ``inf`` if there is none."""
        return self._inner.distance(self._stop("source", source), self._stop("target", target))

    def path(self, source: Any, target: Any) -> Route | None:
        """A shortest path, or `None` if there is none."""
        ends = self._stop("source", source), self._stop("target", target)
        return self._route(self._inner.path(*ends, (False, None)))

    def _route(self, found: _core._Route | None) -> Route | None:
        if found is None:
            return None
        rows = found["nodes"]
        nodes = self._given._nodes.labels.of(rows)
        course = found["line"], found["is_cut"]
        return Route(found["length"], nodes, found["edges"], rows, self._given, *course)

    def trip(
        self,
        start: Any,
        end: Any,
        *,
        nearest: Literal["edge", "node"] = "edge",
        snap_limit: float | None = None,
    ) -> Route | None:
        """The shortest path between two positions, each placed as by :meth:`locate`.

        A part of an edge costs its share of the length. A position that is refused raises.

        >>> router = gs.Router(gs.Graph([[0, 0], [4, 0], [4, 4]], [[0, 1], [1, 2]]))
        >>> router.trip((1, -1), (5, 2)).points.tolist()
        [[1.0, 0.0], [4.0, 0.0], [4.0, 2.0]]
        """
        source = start._inner if isinstance(start, Place) else position("start", start)
        target = end._inner if isinstance(end, Place) else position("end", end)
        return self._route(self._inner.path(source, target, _snapping(nearest, snap_limit)))

    def table(self, sources: Any, targets: Any = None, *, progress: Progress = False) -> Floats:
        """The distance from each source to each target, with ``inf`` where there is no way.

        Without `targets`, they are the sources. It uses all threads.
        """
        rows = self._stops("sources", sources)
        columns = rows if targets is None else self._stops("targets", targets)
        with reporting(progress) as report:
            return self._inner.table(rows, columns, report).reshape(len(rows), len(columns))

    def distances(self, sources: Any, targets: Any, *, progress: Progress = False) -> Floats:
        """The distance from source ``i`` to target ``i``, with ``inf`` where there is no way."""
        starts, ends = self._stops("sources", sources), self._stops("targets", targets)
        if len(starts) != len(ends):
            raise ValueError(f"there are {len(starts)} sources, but {len(ends)} targets")
        with reporting(progress) as report:
            return self._inner.distances(starts, ends, report)

    def closest(self, sources: Any, targets: Any = None) -> tuple[Rows, Floats]:
        """For each target, the row in `sources` of the closest one, and the length from it.

        Without `targets`, they are all nodes in the graph's order. A target that no source reaches
        has the row -1 and the length ``inf``. Of equally close sources it is the first. It takes
        one search, however many sources there are.

        >>> router = gs.Router(gs.Graph([[0, 0], [4, 0], [4, 4], [9, 9]], [[0, 1], [1, 2]]))
        >>> router.closest([(1, -1), (5, 2)])
        (array([ 0,  1,  1, -1]), array([ 1.,  2.,  2., inf]))
        """
        ends = None if targets is None else self._stops("targets", targets)
        return self._inner.closest(self._stops("sources", sources), ends)

    def reachable(self, source: Any, limit: float | None = None) -> dict[Hashable, float]:
        """The distance to each node that has a way from `source` of at most `limit`, nearest first.

        >>> gs.Router(gs.spanner([[0, 0], [1, 0], [5, 0]], 1.1)).reachable(0, 2)
        {0: 0.0, 1: 1.0}
        """
        labels = self._given._nodes.labels
        limit = None if limit is None else real("limit", limit)
        found = self._inner.reachable(self._stop("source", source), limit)
        order = np.lexsort((found["nodes"], found["lengths"]))
        nodes = labels.of(found["nodes"][order])
        return dict(zip(nodes, found["lengths"][order].tolist(), strict=True))

    def close(self, *edges: Edge) -> None:
        """Closes edges until they are opened again. If one is unknown, nothing changes.

        ``(u, v)`` means all edges from `u` to `v`, so in a directed graph a two-way road also
        needs ``(v, u)``. ``(u, v, key)`` is one edge of a multigraph, a number is a row of the
        graph's edges, and a string is the id that a file gave them. It also closes an edge that
        OSMnx merged from that way and others.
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
            rows = list(self._inner.edges_with_id(edge))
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


def _snapping(nearest: str, limit: Any) -> _core._Snapping:
    to_nodes = choice("nearest", nearest, "edge", "node") == "node"
    return to_nodes, None if limit is None else real("snap_limit", limit)


def _restore(graph: Graph, saved: bytes, size_limit: int) -> Router:
    return Router._of(_core.Router.load(graph._inner, saved, size_limit), graph)
