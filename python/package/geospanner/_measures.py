"""Stretch, lightness and detours."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._build import layout_for
from ._checks import Floats, real, seed_of, whole
from ._graph import Graph, as_graph
from ._progress import Progress, reporting

#: The guarantee of every construction allows this share for rounding.
_ROUNDING = 1e-9

#: The nodes shown at each end of a long path.
_SHOWN = 8


@dataclass(frozen=True)
class WorstPair:
    """Two nodes by their labels, with the way between them."""

    source: Hashable
    target: Hashable
    #: What the path is measured against.
    distance: float
    #: The length of the shortest path, which is infinite if there is none.
    length: float
    #: The labels along that path.
    path: list[Hashable]


@dataclass(frozen=True)
class Stretch:
    """The result of :func:`stretch`."""

    #: The greatest ratio of a shortest path to the distance between its ends.
    value: float
    #: A pair with that ratio, unless there is no pair to measure.
    worst: WorstPair | None
    #: The ends of an edge that enters an obstacle, if one does. The value is then infinite.
    blocked: tuple[Hashable, ...] | None = None

    def holds(self, t: float) -> bool:
        """Whether the stretch is at most ``t * (1 + 1e-9)``, as constructions guarantee."""
        return self.value <= real("the stretch t", t) * (1 + _ROUNDING)


@dataclass(frozen=True)
class Band:
    """The detours of the pairs whose distance is from `start` to below `stop`."""

    start: float
    stop: float
    #: The pairs that were measured.
    pairs: int
    #: The share of them that have no path. The other figures are of the rest, if there are any.
    no_path: float
    mean: float | None
    median: float | None
    p90: float | None
    p99: float | None


@dataclass(frozen=True)
class Detours:
    """The result of :func:`detours`. ``pandas.DataFrame(detours.bands)`` makes a table."""

    #: Exactly the worst of the pairs that have a path.
    worst: WorstPair | None
    #: All pairs that count.
    overall: Band
    #: Three standard errors of ``overall.mean``, or 0 if no sample was taken.
    mean_error: float
    #: The pairs by their distance, which doubles from band to band.
    bands: list[Band]
    #: Bad pairs at different places, worst first. An edge between them is missing.
    gaps: list[WorstPair]
    #: The nodes from which all pairs were measured.
    sources: int


def _labelled(graph: Graph, pair: _core._Pair) -> WorstPair:
    label = graph._nodes.labels.of
    ends = label(pair["source"]), label(pair["target"])
    return WorstPair(*ends, pair["distance"], pair["length"], label(pair["path"]))


def stretch(
    graph: Any,
    *,
    over: Any = None,
    avoid: Any = None,
    within: Any = None,
    clearance: float = 0,
    progress: Progress = False,
) -> Stretch:
    """The exact stretch: the greatest ratio of a shortest path to the straight distance.

    It is infinite if a pair has no path. With `over`, a graph with the same labels, paths are
    measured against those of that graph, as for the result of :func:`prune`. Without it,
    weights well below the distances of their ends, such as travel times, raise `ValueError`.

    With polygons to `avoid` or to stay `within`, as for :func:`spanner`, paths are measured against
    the shortest free paths. Pairs that have none do not count, nor do the corners that `spanner`
    added. An edge that enters an obstacle makes the stretch infinite.

    >>> corner = gs.Graph([[0, 0], [3, 0], [3, 4]], [[0, 1], [1, 2]])
    >>> found = gs.stretch(corner)
    >>> found.value, found.worst.length, found.worst.distance
    (1.4, 7.0, 5.0)
    """
    graph = as_graph(graph)
    whole_graph = layout = None
    if avoid is not None or within is not None:
        if over is not None:
            raise ValueError("over cannot be given with obstacles")
        frame = graph._positions("the graph").frame
        layout = layout_for(frame, graph.geo, avoid, within, clearance)[1].core
    elif clearance != 0:
        raise ValueError("clearance cannot be given without avoid or within")
    if over is not None:
        over = as_graph(over)
        graph = _on_nodes_of(over, graph)
        whole_graph = over._inner
    with reporting(progress) as report:
        found = _core.stretch(graph._inner, whole_graph, layout, report)
    ends = found["blocked"]
    blocked = None if ends is None else tuple(graph._nodes.labels.of(ends))
    return Stretch(found["value"], found["worst"] and _labelled(graph, found["worst"]), blocked)


def _on_nodes_of(other: Graph, graph: Graph) -> Graph:
    """The library matches nodes by their rows, and the caller by their labels."""
    if np.array_equal(graph.labels, other.labels):
        return graph
    rows = other._nodes.labels.rows(graph.labels, "the labels of the graph")
    core = other._core_with(rows[graph.edges], graph.lengths, graph.directed)
    return Graph._of(core, other._nodes)


def assert_stretch(
    graph: Any,
    t: float,
    *,
    over: Any = None,
    avoid: Any = None,
    within: Any = None,
    clearance: float = 0,
    progress: Progress = False,
) -> None:
    """Raises `AssertionError`, with the worst pair, unless the :func:`stretch` is within `t`.

    >>> gs.assert_stretch(gs.Graph([[0, 0], [3, 0], [3, 4]], [[0, 1], [1, 2]]), 1.2)
    Traceback (most recent call last):
    AssertionError: the stretch is 1.4, above the allowed 1.2
      worst pair:    node 0 to node 2
      distance:      5.0
      shortest path: 7.0, by 0 -> 1 -> 2
      to mend it:    give this pair an edge, or a path no longer than 6.0
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    t = real("the stretch t", t)
    if not 0 < t < math.inf:
        raise ValueError(f"the stretch t must be finite and above 0, but it is {t}")
    found = stretch(
        graph, over=over, avoid=avoid, within=within, clearance=clearance, progress=progress
    )
    if not found.holds(t):
        raise AssertionError(_complaint(found, t))


def _complaint(found: Stretch, t: float) -> str:
    if found.blocked is not None:
        return "the edge from node {!r} to node {!r} enters an obstacle".format(*found.blocked)
    headline = f"the stretch is {found.value}, above the allowed {t}"
    if (pair := found.worst) is None:
        return headline
    steps = [repr(node) for node in pair.path]
    if len(steps) > 2 * _SHOWN + 1:
        steps[_SHOWN:-_SHOWN] = [f"({len(steps) - 2 * _SHOWN} more)"]
    path = f"{pair.length}, by {' -> '.join(steps)}" if steps else "none: the graph is disconnected"
    return (
        f"{headline}\n"
        f"  worst pair:    node {pair.source!r} to node {pair.target!r}\n"
        f"  distance:      {pair.distance}\n"
        f"  shortest path: {path}\n"
        f"  to mend it:    give this pair an edge, or a path no longer than {t * pair.distance}"
    )


def lightness(graph: Any, *, progress: Progress = False) -> float:
    """The total length of the edges, over that of a minimum spanning tree of the points.

    >>> gs.lightness(gs.Graph([[0, 0], [4, 0], [4, 1]], [[0, 1], [1, 2], [1, 2]]))
    1.2
    """
    with reporting(progress) as report:
        return _core.lightness(as_graph(graph)._inner, report)


def detours(
    graph: Any,
    *,
    min_distance: float = 0.0,
    precision: float = 0.01,
    gaps: int = 5,
    seed: int = 0,
    progress: Progress = False,
) -> Detours:
    """How far trips stray from the straight line, and where links are missing.

    Unlike the stretch, it leaves out pairs that are nearer than `min_distance` or have no path,
    so it suits real streets. Nodes are sampled until the error of the mean is below `precision`
    of it. It lists at most `gaps` bad pairs. Weights that cannot be lengths raise `ValueError`.

    >>> horseshoe = gs.Graph([[0, 0], [0, 5], [1, 5], [1, 0]], [[0, 1], [1, 2], [2, 3]])
    >>> gap = gs.detours(horseshoe).gaps[0]
    >>> gap.distance, gap.length
    (1.0, 11.0)
    """
    graph = as_graph(graph)
    bounds = real("min_distance", min_distance), real("precision", precision)
    with reporting(progress) as report:
        found = _core.detours(graph._inner, *bounds, whole("gaps", gaps), seed_of(seed), report)
    return Detours(
        worst=found["worst"] and _labelled(graph, found["worst"]),
        overall=Band(**found["overall"]),
        mean_error=found["mean_error"],
        bands=[Band(**band) for band in found["bands"]],
        gaps=[_labelled(graph, gap) for gap in found["gaps"]],
        sources=found["sources"],
    )


def node_detours(
    graph: Any,
    radius: float | None = None,
    *,
    min_distance: float = 0.0,
    progress: Progress = False,
) -> Floats:
    """Each node's mean detour to the nodes within `radius`, or NaN if it reaches none.

    By default the radius is twice `min_distance`, or else a twentieth of the graph's extent.

    >>> gs.node_detours(gs.Graph([[0, 0], [3, 0], [3, 4]], [[0, 1], [1, 2]]), 10)
    array([1.2, 1. , 1.2])
    """
    radius = None if radius is None else real("radius", radius)
    least = real("min_distance", min_distance)
    with reporting(progress) as report:
        return _core.node_detours(as_graph(graph)._inner, radius, least, report)
