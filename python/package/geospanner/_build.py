"""Building, completing and pruning."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from . import _core
from ._checks import SIZE_LIMIT, Objects, Rows, column, is_a, listed, objects, real, seed_of, whole
from ._frames import Frame, common_frame
from ._graph import Graph, as_graph, as_points, ends_of
from ._labels import Labels
from ._network import Nodes
from ._polygons import Layout, polygons
from ._positions import positions
from ._progress import Progress, reporting


def _options(t: Any, method: str, lighten: bool, seed: Any, size_limit: Any) -> _core._BuildOptions:
    return {
        "t": real("the stretch t", t),
        "method": str(method).replace("_", "-"),
        "lighten": bool(lighten),
        "seed": seed_of(seed),
        "size_limit": whole("size_limit", size_limit),
    }


def _refuse(reason: str, **given: bool) -> None:
    for name, is_given in given.items():
        if is_given:
            raise ValueError(f"{name} cannot be given {reason}")


def spanner(
    points: Any,
    t: float,
    *,
    method: Literal["ring", "greedy", "hub", "two-hop", "yao", "theta"] = "ring",
    lighten: bool = False,
    keep: Any = None,
    geo: bool | None = None,
    avoid: Any = None,
    within: Any = None,
    clearance: float = 0,
    snap: bool = False,
    snap_limit: float | None = None,
    colours: Any = None,
    weights: Any = None,
    precomputed: bool = False,
    seed: int = 0,
    size_limit: int = SIZE_LIMIT,
    progress: Progress = False,
) -> Graph:
    """A sparse graph in which every shortest path is at most `t` times the straight distance.

    Parameters
    ----------
    points
        An ``(n, d)`` array or list, shapely points, a GeoDataFrame, or the nodes of a graph.
    t
        The stretch, above 1.
    method
        ``"ring"`` has about as few edges as ``"greedy"``, and is far quicker. ``"hub"`` has small
        separators, in ``"two-hop"`` every trip takes two edges, and ``"yao"`` and ``"theta"`` are
        the graphs of cones.
    lighten
        Whether to spend far more time on a search that shortens the total length, by 6 to 9% in
        the plane. It needs ``"ring"`` or ``"greedy"``.
    keep
        Edges that stay, and come first: the rows of their ends in the shape ``(m, 2)``, or a graph
        or a GeoDataFrame of lines that end at the points. None may enter an obstacle.
    geo
        Whether the points are longitudes and latitudes, with lengths in metres. By default the
        coordinate system decides, and without one they are flat.
    avoid, within
        Polygons that no edge may enter, or leave. Paths between the points are then within `t` of
        the shortest way around. The corners at which they turn follow the points among the nodes.
    clearance
        The distance that edges keep from those polygons.
    snap
        Whether a point in an obstacle is moved to the nearest shore. By default it is an error.
    snap_limit
        The farthest that it is moved. The default is that of a :class:`Navigator`.
    colours
        One for each point. Edges, and the guarantee, are then between different colours alone.
        It needs `t` above 3.
    weights
        One for each point, which is added to each edge at it. It needs `t` above 2.
    precomputed
        Whether `points` is a matrix of the distances between them.
    seed
        It moves a few edges, and never the guarantee.
    size_limit
        The most edges to store.
    progress
        `True` shows a bar. A function is called now and then with the stage, the work done and
        the work known, and stops the call if it raises.

    Examples
    --------
    >>> gs.spanner([[0, 0], [1, 0], [1, 1], [0, 1]], 1.5).edges.tolist()
    [[0, 1], [0, 3], [1, 2], [2, 3]]
    >>> paris, rome = (2.35, 48.86), (12.48, 41.89)
    >>> (gs.spanner([paris, rome], 1.1, geo=True).lengths / 1000).round()
    array([1106.])
    >>> wall = [(4, -3), (6, -3), (6, 4), (4, 4)]
    >>> gs.Router(gs.spanner([[0, 0], [10, 0]], 1.01, avoid=[wall])).distance(0, 1)
    12.0
    """
    options = _options(t, method, lighten, seed, size_limit)
    _refuse("without snap", snap_limit=snap_limit is not None and not snap)
    is_around = avoid is not None or within is not None
    if is_around or keep is not None:
        _refuse(
            "with obstacles" if is_around else "with keep",
            method=is_around and method != "ring",
            colours=colours is not None,
            weights=weights is not None,
            precomputed=precomputed,
        )
    if is_around:
        places = positions("points", points)
        frame, layout = layout_for(places.frame, geo, avoid, within, clearance)
        core = places.to_core(frame, on_map=True)
        names = points.names if isinstance(points, Graph) else None
        nodes = Nodes(Labels(core.node_count, places.labels), frame.crs, names, layout)
        given = Graph._of(core, nodes)
        kept = given if keep is None else _keeping(given, keep)
        limit = None if snap_limit is None else real("snap_limit", snap_limit)
        with reporting(progress) as report:
            core = _core.complete_around(
                kept._inner, options, layout.core, bool(snap), limit, report
            )
        return _grown(kept, core, _with_corners(nodes, core.node_count - given.node_count))
    _refuse("without avoid or within", snap=snap, clearance=clearance != 0)
    if keep is not None:
        given = as_points(points, geo, False, progress)
        return _completed(_keeping(given, keep), options, progress)
    if colours is not None or weights is not None:
        _refuse("with colours or weights", method=method != "ring")
        _refuse("with colours", weights=colours is not None and weights is not None)
    given = as_points(points, geo, precomputed, progress)
    colours = None if colours is None else _numbered(colours)
    weights = None if weights is None else column("weights", weights, given.node_count)
    with reporting(progress) as report:
        core = _core.spanner(given._inner, options, colours, weights, report)
    return Graph._of(core, replace(given._nodes, layout=None))


def _numbered(colours: Any) -> Rows:
    numbers: dict[Hashable, int] = {}
    found = (numbers.setdefault(colour, len(numbers)) for colour in listed("colours", colours))
    return np.fromiter(found, np.int64)


def layout_for(
    points: Frame, geo: bool | None, avoid: Any, within: Any, clearance: float
) -> tuple[Frame, Layout]:
    """The frame that some points share with their obstacles, and the obstacles in it."""
    avoid = polygons("avoid", [] if avoid is None else avoid)
    frames = {"points": points, "avoid": avoid._frame}
    if within is not None:
        within = polygons("within", within)
        frames["within"] = within._frame
    frame = common_frame(geo, frames)
    within = None if within is None else within._placed(frame)
    layout = Layout(avoid._placed(frame), within, bool(frame.geo), real("clearance", clearance))
    return frame, layout


def _keeping(points: Graph, keep: Any) -> Graph:
    """The `points` with the edges to `keep`."""
    if is_a(keep, "geopandas", "GeoDataFrame") or is_a(keep, "geopandas", "GeoSeries"):
        keep = Graph.from_geopandas(keep, points.nodes_to_geopandas(), geo=points.geo)
    if not isinstance(keep, Graph) and not is_a(keep, "networkx", "Graph"):
        core = points._core_with(ends_of(keep, points.node_count), None, False)
        return Graph._of(core, points._nodes)
    keep = as_points(keep, points.geo, False, False) if not isinstance(keep, Graph) else keep
    nodes = replace(points._nodes, layout=keep._nodes.layout)
    return Graph._of(points._inner.with_edges_of(keep._inner), nodes, keep._columns)


def _with_corners(nodes: Nodes, count: int) -> Nodes:
    own = nodes.labels.values.tolist()
    labels = None if nodes.labels.are_rows else [*own, *(f"corner {it}" for it in range(count))]
    names = None if nodes.names is None else nodes.names + ("",) * count
    return replace(nodes, labels=Labels(len(own) + count, labels), names=names)


def cone_graph(
    points: Any,
    cones: int,
    *,
    method: Literal["yao", "theta"] = "yao",
    half: Literal["even", "odd"] | None = None,
    geo: bool | None = None,
    size_limit: int = SIZE_LIMIT,
    progress: Progress = False,
) -> Graph:
    """A Yao or Theta graph with a given number of cones, which may guarantee no stretch.

    There are at least 3 in the plane, and ``6m²`` in space or on the globe. `half` uses every
    other cone of the plane. The other arguments are those of :func:`spanner`.

    >>> points = np.random.default_rng(1).random((100, 2))
    >>> gs.assert_stretch(gs.cone_graph(points, 6, method="theta", half="even"), 2)
    """
    given = as_points(points, geo, False, progress)
    limit = whole("size_limit", size_limit)
    with reporting(progress) as report:
        core = _core.cone_spanner(given._inner, method, whole("cones", cones), half, limit, report)
    return Graph._of(core, replace(given._nodes, layout=None))


def complete(
    graph: Any, t: float, *, seed: int = 0, size_limit: int = SIZE_LIMIT, progress: Progress = False
) -> Graph:
    """The edges of `graph`, and after them few straight ones that bring its stretch within `t`.

    >>> horseshoe = gs.Graph([[0, 0], [0, 5], [1, 5], [1, 0]], [[0, 1], [1, 2], [2, 3]])
    >>> gs.complete(horseshoe, 1.5).edges[3:].tolist()
    [[0, 3]]
    """
    return _completed(as_graph(graph), _options(t, "ring", False, seed, size_limit), progress)


def _completed(graph: Graph, options: _core._BuildOptions, progress: Progress) -> Graph:
    if graph._nodes.layout is not None:
        raise ValueError(
            "a graph around obstacles cannot be completed without them: "
            "use spanner(points, t, keep=graph, avoid=...)"
        )
    with reporting(progress) as report:
        return _grown(graph, _core.complete(graph._inner, options, report), graph._nodes)


def _grown(graph: Graph, core: _core.Graph, nodes: Nodes) -> Graph:
    """A `core` whose first edges are those of `graph`."""
    blanks = objects([None] * (core.edge_count - graph.edge_count))
    columns = {name: np.concatenate([it, blanks]) for name, it in graph._columns.items()}
    completed = Graph._of(core, nodes, columns)
    if "key" in columns:
        _give_keys(completed._codes(), columns["key"], graph.edge_count)
    return completed


def _give_keys(codes: Rows, keys: Objects, start: int) -> None:
    """Each edge from `start` on gets the least number that no parallel edge has as its key."""
    parallel = np.flatnonzero(np.isin(codes[:start], codes[start:]))
    taken = set(zip(codes[parallel].tolist(), keys[parallel], strict=True))
    for row, code in enumerate(codes[start:].tolist(), start):
        keys[row] = next(key for key in range(len(taken) + 1) if (code, key) not in taken)
        taken.add((code, keys[row]))


def prune(graph: Any, t: float, *, progress: Progress = False) -> Graph:
    """Only the edges that keep every shortest path within `t` times its present length.

    They stay in their order, with their keys, ids and shapes. At ``t = 1`` no distance changes.

    >>> triangle = gs.Graph([[0, 0], [3, 0], [3, 4]], [[0, 1], [1, 2], [0, 2]])
    >>> gs.prune(triangle, 1.5).edges.tolist()
    [[0, 1], [1, 2]]
    """
    given = as_graph(graph)
    with reporting(progress) as report:
        return given._with_only(_core.prune(given._inner, real("the stretch t", t), report))
