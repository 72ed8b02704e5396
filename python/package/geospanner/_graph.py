"""The graph that every construction gives, and every measure takes."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any, Literal

import numpy as np

from . import _core, _features, _geopandas, _networkx, _scipy
from ._checks import (
    Floats,
    Objects,
    Rows,
    column,
    first,
    flat_floats,
    flat_rows,
    frozen,
    is_a,
    listed,
    need,
    numbers_of,
    whole,
)
from ._frames import Frame, common_frame
from ._labels import Labels
from ._network import Network, Nodes
from ._polygons import offsets
from ._positions import Positions, blocks, positions
from ._progress import Progress, reporting

#: A notebook keeps each picture in its file, so a graph of more nodes and edges shows as text.
_MOST_DRAWN = 200_000


class Graph:
    """Points, and edges with their lengths. It never changes: each job gives a new graph.

    Parameters
    ----------
    points
        An ``(n, d)`` array or list, shapely points, or a GeoDataFrame with its ``crs`` and index.
    edges
        The rows of the two ends of each edge, in the shape ``(m, 2)``.
    lengths
        One for each edge. By default it is the distance between its ends.
    directed
        Whether an edge leads only from its first end to its second.
    geo
        Whether the points are longitudes and latitudes, with distances in metres along great
        circles. By default the coordinate system decides, and without one they are flat.
    crs
        The coordinate system of points that have none of their own.
    labels
        What the nodes are called. By default that is the index of the points, or their rows.
    precomputed
        Whether `points` is a matrix of the distances between them. Checking it takes O(n³) time.
    progress
        For that check, as in :func:`spanner`.

    Examples
    --------
    >>> g = gs.Graph([[0, 0], [3, 0], [3, 4]], [[0, 1], [0, 2]], labels=["a", "b", "c"])
    >>> g
    <Graph: 3 nodes in 2 dimensions, 2 edges>
    >>> g.lengths
    array([3., 5.])
    >>> g.labels[g.edges].tolist()
    [['a', 'b'], ['a', 'c']]
    """

    _inner: _core.Graph
    _nodes: Nodes
    _columns: dict[str, Objects]

    def __init__(
        self,
        points: Any,
        edges: Any = None,
        lengths: Any = None,
        *,
        directed: bool = False,
        geo: bool | None = None,
        crs: Any = None,
        labels: Any = None,
        precomputed: bool = False,
        progress: Progress = False,
    ) -> None:
        places = positions("points", points, by_name=not precomputed)
        frame = common_frame(geo, {"points": places.frame, "crs": Frame(crs)})
        self._inner = _matrix(places, frame, progress) if precomputed else places.to_core(frame)
        labels = places.labels if labels is None else labels
        self._nodes = Nodes(Labels(self.node_count, labels), frame.crs)
        self._columns = {}
        if edges is not None or lengths is not None or directed:
            ends = ends_of([] if edges is None else edges, self.node_count)
            self._inner = self._core_with(ends, lengths, bool(directed))

    @staticmethod
    def _of(core: _core.Graph, nodes: Nodes, columns: dict[str, Objects] | None = None) -> Graph:
        graph = Graph.__new__(Graph)
        graph._inner = core
        graph._nodes = nodes
        graph._columns = columns or {}
        return graph

    @staticmethod
    def _of_network(network: Network) -> Graph:
        return Graph._of(network.core, network.nodes, network.columns)

    def _core_with(self, ends: Rows, lengths: Any, directed: bool) -> _core.Graph:
        lengths = None if lengths is None else self._checked(ends, lengths)
        return self._inner.with_edges(flat_rows(ends), lengths, directed)

    def _checked(self, ends: Rows, given: Any) -> Floats:
        lengths = column("lengths", given, len(ends))
        if (row := first(~np.isfinite(lengths) | (lengths < 0))) is not None:
            source, target = self._nodes.labels.of(ends[row])
            raise ValueError(
                f"the edge in row {row}, from {source!r} to {target!r}, has the length "
                f"{lengths[row]}; lengths must be finite and not negative"
            )
        return lengths

    @staticmethod
    def from_networkx(
        graph: Any,
        weight: str | None = None,
        *,
        pos: str | Mapping[Any, Any] | None = None,
        geo: bool | None = None,
    ) -> Graph:
        """Copies a graph of NetworkX or OSMnx, with its labels, direction, keys and ``crs``.

        `weight` is the attribute that every edge costs, such as ``"travel_time"``. By default it
        is ``length`` or else ``weight``, and an edge without it is as long as its ``geometry``.
        `pos` is an attribute of the nodes, or a mapping from them. By default it is ``x`` and
        ``y``, ``lon`` and ``lat``, or ``pos``. Edges keep their lines and attributes.

        >>> import networkx as nx
        >>> g = gs.Graph.from_networkx(nx.path_graph("ab"), pos={"a": (0, 0), "b": (3, 4)})
        >>> g.edge_labels(), g.lengths
        ([('a', 'b')], array([5.]))
        """
        return Graph._of_network(_networkx.read(graph, pos, weight=weight, geo=geo))

    @staticmethod
    def from_scipy(
        matrix: Any,
        points: Any,
        *,
        directed: bool | None = None,
        geo: bool | None = None,
        precomputed: bool = False,
    ) -> Graph:
        """Takes each stored entry of a sparse matrix as an edge between `points`, zeros too.

        By default the graph is directed unless the matrix is symmetric. With ``directed=False``
        the shorter of the two directions counts, as in ``csgraph``.

        >>> from scipy.sparse import csr_array
        >>> gs.Graph.from_scipy(csr_array([[0, 7], [7, 0]]), [[0, 0], [3, 4]])
        <Graph: 2 nodes in 2 dimensions, 1 edges>
        """
        ends, lengths, directed = _scipy.read(matrix, directed)
        graph = Graph(points, geo=geo, precomputed=precomputed)
        if matrix.shape[0] != graph.node_count:
            raise ValueError(f"the matrix has {matrix.shape[0]} rows for {graph.node_count} points")
        return Graph._of(graph._core_with(ends, lengths, directed), graph._nodes)

    @staticmethod
    def from_geopandas(
        edges: Any,
        nodes: Any = None,
        *,
        weight: str | None = None,
        directed: bool = False,
        geo: bool | None = None,
        undirected: bool = False,
        one_way: Literal["truth", "codes"] | None = None,
        ends: Literal["numbers", "ids"] | None = None,
        id_column: str | None = None,
    ) -> Graph:
        """The network of a GeoDataFrame of lines, which is read as its file would be.

        With `nodes`, the columns or index levels ``source`` and ``target``, or ``u`` and ``v``,
        hold their labels or ids. Without, lines are joined where they meet. An edge costs its value
        in the column `weight`, or else its length. The options are those of :func:`read_graph`.

        >>> import geopandas
        >>> roads = ["LINESTRING (0 0, 3 0, 3 4)", "LINESTRING (3 4, 3 9)"]
        >>> gs.Graph.from_geopandas(geopandas.GeoSeries.from_wkt(roads)).lengths
        array([7., 5.])
        """
        network = _geopandas.read(
            edges,
            nodes,
            weight=weight,
            directed=directed,
            geo=geo,
            undirected=undirected,
            one_way=one_way,
            ends=ends,
            id_column=id_column,
        )
        return Graph._of_network(network)

    @property
    def node_count(self) -> int:
        """The number of nodes."""
        return self._inner.node_count

    @property
    def edge_count(self) -> int:
        """The number of edges."""
        return self._inner.edge_count

    @property
    def directed(self) -> bool:
        """Whether an edge leads only from its first end to its second."""
        return self._inner.directed

    @property
    def geo(self) -> bool:
        """Whether the points are longitudes and latitudes, and distances are in metres."""
        return self._inner.geo

    @property
    def crs(self) -> Any:
        """The coordinate system as it was given, or `None`."""
        return self._nodes.crs

    @property
    def labels(self) -> Objects:
        """What each node is called, in the shape ``(n,)``."""
        return self._nodes.labels.values

    @property
    def names(self) -> tuple[str, ...] | None:
        """The name of each node, if a file gave them."""
        return self._nodes.names

    @property
    def points(self) -> Floats:
        """The coordinates, in the shape ``(n, d)``. Like the other arrays, it is read-only."""
        if self._inner.dimension == 0:
            raise ValueError("the points have no coordinates, but only distances")
        return self._values

    @property
    def edges(self) -> Rows:
        """The rows of the two ends of each edge, in the shape ``(m, 2)``."""
        return self._edges

    @property
    def lengths(self) -> Floats:
        """The length of each edge, in the shape ``(m,)``."""
        return self._lengths

    @property
    def degrees(self) -> Rows:
        """The number of ends of edges at each node, in the shape ``(n,)``."""
        return flat_rows(np.bincount(self.edges.ravel(), minlength=self.node_count))

    @cached_property
    def _values(self) -> Floats:
        width = self._inner.dimension or self.node_count
        return frozen(self._inner.values()).reshape(self.node_count, width)

    @cached_property
    def _edges(self) -> Rows:
        return frozen(self._inner.ends()).reshape(-1, 2)

    @cached_property
    def _lengths(self) -> Floats:
        return frozen(self._inner.lengths())

    def _positions(self, name: str) -> Positions:
        labels = None if self._nodes.labels.are_rows else self.labels
        return Positions(self.points, name, Frame(self.crs, self.geo), labels)

    def _codes(self, ends: Rows | None = None) -> Rows:
        """One number for each edge, which parallel edges share."""
        ends = self.edges if ends is None else ends
        ends = ends if self.directed else np.sort(ends, axis=1)
        return ends[:, 0] * self.node_count + ends[:, 1]

    def edge_labels(self) -> list[tuple[Hashable, ...]]:
        """Each edge as NetworkX names it: ``(u, v)``, or ``(u, v, key)`` if it had keys.

        ``G.edge_subgraph(gs.prune(G, 1.2).edge_labels())`` is a pruned `G` with all attributes.
        """
        ends = [self._nodes.labels.of(self.edges[:, end]) for end in (0, 1)]
        keys = [self._columns["key"]] if "key" in self._columns else []
        return list(zip(*ends, *keys, strict=True))

    def with_lengths(self, lengths: Any) -> Graph:
        """The same edges at other lengths, such as travel times.

        >>> gs.spanner([[0, 0], [3, 4]], 1.5).with_lengths([60]).lengths
        array([60.])
        """
        core = self._inner.with_lengths(self._checked(self.edges, lengths))
        return Graph._of(core, self._nodes, self._columns)

    def _with_only(self, rows: Rows) -> Graph:
        core = self._inner.with_only(flat_rows(rows))
        return Graph._of(core, self._nodes, {name: it[rows] for name, it in self._columns.items()})

    def to_scipy(self) -> Any:
        """A ``csr_array`` that ``scipy.sparse.csgraph`` takes as it is.

        It is symmetric unless the graph is directed. Of parallel edges it holds the shortest. An
        edge of no length is a stored zero, which ``eliminate_zeros`` and ``toarray`` would lose.

        >>> from scipy.sparse.csgraph import dijkstra
        >>> dijkstra(gs.spanner([[0, 0], [0, 0], [3, 4]], 1.5).to_scipy(), indices=0)
        array([0., 0., 5.])
        """
        return _scipy.write(self._inner)

    def to_networkx(self) -> Any:
        """A NetworkX graph on the labels, which is a multigraph if it has keys or parallel edges.

        Nodes have ``pos``, ``x`` and ``y``. Edges have their length as ``weight`` and ``length``.

        >>> gs.spanner([[0, 0], [3, 4]], 1.5).to_networkx().edges[0, 1]
        {'weight': 5.0, 'length': 5.0}
        """
        is_multi = "key" in self._columns or len(np.unique(self._codes())) < self.edge_count
        points = self.points if self._inner.dimension > 0 else None
        graph = _networkx.write_nodes(self._nodes, points, self.geo, self.directed, is_multi)
        _networkx.add_edges(graph, self.edge_labels(), self.lengths, self._inner)
        return graph

    def to_geopandas(self) -> Any:
        """A GeoDataFrame of the edges, with the labels of their ends, lengths and attributes.

        On the globe a line follows its great circle, and is cut at the date line.

        >>> gs.spanner([[0, 0], [3, 4]], 1.5).to_geopandas()
           source  target  length               geometry
        0       0       1     5.0  LINESTRING (0 0, 3 4)
        """
        network = Network(self._inner, self._nodes, self._columns)
        return _geopandas.write_edges(network, self.edges, self.lengths)

    def nodes_to_geopandas(self) -> Any:
        """A GeoDataFrame of the nodes and their degrees, whose index is the labels."""
        return _geopandas.write_nodes(self._nodes, self.points, self.degrees)

    def to_svg(self, routes: Iterable[Any] = (), *, size: int = 800) -> str:
        """A picture, with any obstacles, whose longer side is `size` pixels.

        Each of the `routes` is a :class:`Route` or a list of labels.

        >>> "<svg" in gs.spanner([[0, 0], [3, 4]], 1.5).to_svg([[0, 1]])
        True
        """
        paths = (getattr(route, "nodes", route) for route in listed("routes", routes))
        rows = [self._nodes.labels.rows(path, "a route") for path in paths]
        return _core.draw(self._inner, self._core_layout(), rows, whole("size", size, 100_000))

    def _repr_svg_(self) -> str | None:
        is_drawn = self._inner.dimension > 0 and self.node_count + self.edge_count <= _MOST_DRAWN
        return self.to_svg(size=600) if is_drawn else None

    def _core_layout(self) -> _core.Layout | None:
        return None if self._nodes.layout is None else self._nodes.layout.core

    def write(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Writes a file, whole or not at all, with the labels and the coordinate system.

        By default the extension names the format: ``.csv``, ``.geojson``, ``.gpkg``, ``.graphml``,
        ``.dot``, ``.gr`` and ``.co`` for DIMACS, ``.graph`` for METIS, or ``.svg``.

        >>> gs.spanner([[0, 0], [3, 4]], 1.5).write("edges.csv")
        >>> Path("edges.csv").read_text().split()
        ['source,target,length', '0,1,5.0']
        """
        _core.write_graph(self._inner, self._texts(), self._core_layout(), path, format)

    def _texts(self) -> _core._Texts:
        return {
            "ids": None if self._nodes.labels.are_rows else [str(it) for it in self.labels],
            "names": None if self.names is None else list(self.names),
            "crs": Frame(self.crs).name,
        }

    def __reduce__(self) -> tuple[Any, ...]:
        shape = (self.node_count, self._inner.dimension)
        edges = (self._inner.ends(), self._inner.lengths(), self.directed)
        streets = (self._inner.edge_ids(), self._inner.attributes(), *self._inner.lines())
        is_plain = streets[0] is None and not streets[1] and streets[3][-1] == 2 * self.edge_count
        points = (self._inner.values(), shape, self.geo)
        rest = (self._nodes, self._columns, None if is_plain else streets, self._inner.point_count)
        return _restore, (*points, edges, *rest)

    def __repr__(self) -> str:
        where = f"in {self._inner.dimension} dimensions" if self._inner.dimension else "of a metric"
        where = "on the globe" if self.geo else where
        kind = "directed edges" if self.directed else "edges"
        return f"<Graph: {self.node_count} nodes {where}, {self.edge_count} {kind}>"


def _restore(
    values: Floats,
    shape: tuple[int, int],
    geo: bool,
    edges: tuple[Rows, Floats, bool],
    nodes: Nodes,
    columns: dict[str, Objects],
    streets: Any = None,
    first_corner: int | None = None,
) -> Graph:
    count, dimension = shape
    points = Graph(values.reshape(count, dimension or count), geo=geo, precomputed=dimension == 0)
    ends, lengths, directed = edges
    core = points._core_with(ends.reshape(-1, 2), lengths, directed)
    if first_corner is not None and first_corner < count:
        core = core.with_corners(first_corner)
    # Earlier releases kept ids and lines among the columns.
    kept = {name: it for name, it in columns.items() if name == "key"}
    if streets is None and len(kept) < len(columns):
        streets = _former_streets(core, columns)
    if streets is not None:
        ids, attributes, coordinates, starts = streets
        core = core.with_streets(
            ids, _features.table("edges", Frame(), attributes), coordinates, starts
        )
    return Graph._of(core, nodes, kept)


def _former_streets(core: _core.Graph, columns: dict[str, Objects]) -> Any:
    ids = [it or "" for it in columns["id"]] if "id" in columns else None
    if "geometry" not in columns:
        return ids, [], *core.lines()
    shapely = need("shapely")
    vertices = shapely.get_coordinates(columns["geometry"], include_z=core.dimension == 3)
    return ids, [], flat_floats(vertices), offsets(shapely.get_num_coordinates(columns["geometry"]))


def _matrix(rows: Positions, frame: Frame, progress: Progress) -> _core.Graph:
    count, width = rows.values.shape
    if count not in (0, width):
        raise ValueError(f"a matrix of distances must be square, not {rows.values.shape}")
    if frame.geo:
        raise ValueError("a matrix of distances cannot be on the globe")
    with reporting(progress) as report:
        return _core.Graph.matrix(blocks(rows.values), count, report)


def ends_of(edges: Any, count: int) -> Rows:
    ends = numbers_of("edges", edges)
    if ends.shape != (0,) and (ends.ndim != 2 or ends.shape[1] != 2):
        raise ValueError(f"edges must have the shape (m, 2), not {ends.shape}")
    ends = ends.reshape(-1, 2)
    is_row = (ends >= 0) & (ends < count)
    if ends.dtype.kind == "f":
        is_row &= ends == np.floor(ends)
    if (row := first(~is_row)) is not None:
        raise ValueError(
            f"row {row} of edges is {ends[row].tolist()}, but the points are the rows below {count}"
        )
    return flat_rows(ends).reshape(-1, 2)


def as_graph(graph: Any) -> Graph:
    """A graph of ours, or a copy of one of NetworkX."""
    if isinstance(graph, Graph):
        return graph
    if is_a(graph, "networkx", "Graph"):
        return Graph.from_networkx(graph)
    raise TypeError(
        f"expected a geospanner.Graph or a NetworkX graph, not {type(graph).__name__}; "
        "Graph(points, edges), Graph.from_scipy and Graph.from_geopandas make one"
    )


def as_points(points: Any, geo: bool | None, precomputed: bool, progress: Progress) -> Graph:
    """The nodes of a graph, or a graph of some points and no edges."""
    if is_a(points, "networkx", "Graph"):
        return Graph.from_networkx(points, geo=geo)
    if isinstance(points, Graph) and geo in (None, points.geo):
        return points
    return Graph(points, geo=geo, precomputed=precomputed, progress=progress)
