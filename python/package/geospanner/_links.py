"""The new links that shorten trips most."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from . import _core, _features
from ._build import layout_for
from ._checks import (
    Floats,
    Rows,
    flat_rows,
    frozen,
    is_a,
    listed,
    numbers_of,
    real,
    seed_of,
    warn,
    whole,
)
from ._frames import Frame
from ._graph import Graph, as_graph
from ._progress import Progress, reporting

_CORNERS = ["from_x", "from_y", "to_x", "to_y"]


@dataclass(frozen=True, eq=False)
class Improvement:
    """The result of :func:`improve`. Arrays have a row for each link, in the order of choosing."""

    #: The links alone, on the nodes of the network. Its picture shows them on the network.
    graph: Graph = field(repr=False)
    #: What each takes off the mean trip, given those before it.
    savings: Floats
    #: Three standard errors of each saving, or 0 if no sample was taken.
    errors: Floats
    #: The share of the trips that each gives a path.
    joined: Floats
    #: The row of each among the candidates, if there were any.
    candidates: Rows | None
    #: The mean trip without the links.
    mean: float
    #: What they take off that together, and three standard errors of it.
    saving: float
    error: float
    #: The share of the trips that have no path without the links, and what such a trip counts as.
    no_path: float
    no_path_length: float
    #: The nodes that make no trips, since they lie on stray pieces.
    stray_nodes: int
    #: Whether the links were chosen by a sample, and the seed of that.
    is_sampled: bool
    seed: int
    #: Why there are fewer links than were asked for, or none for a budget.
    shortfall: str | None

    @property
    def edges(self) -> Rows:
        """The rows of the two ends of each link. An end inside a street goes by the nearer node."""
        return self.graph.edges

    @property
    def lengths(self) -> Floats:
        """The length of each link."""
        return self.graph.lengths

    def to_geopandas(self) -> Any:
        """A GeoDataFrame of the links: the labels of their ends, lengths, savings and lines."""
        frame = self.graph.to_geopandas().drop(columns="directed", errors="ignore")
        if "saving" not in frame:
            frame.insert(3, "saving", self.savings)
        return frame

    def write(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Writes the links as :meth:`Graph.write` does. A picture shows them on the network."""
        self.graph.write(path, format)

    def _repr_svg_(self) -> str | None:
        return self.graph._repr_svg_()

    def __len__(self) -> int:
        return len(self.savings)


def improve(
    graph: Any,
    links: int | None = None,
    *,
    budget: float | None = None,
    max_length: float | None = None,
    candidates: Any = None,
    trips: Any = None,
    avoid: Any = None,
    within: Any = None,
    clearance: float = 0,
    speed: float | None = None,
    seed: int = 0,
    progress: Progress = False,
) -> Improvement:
    """The new links that shorten trips most, each the best given those before it.

    A link runs both ways, unless its candidate is one-way. A trip with no path counts as twice the
    longest path plus the network's width, so parts are joined first.

    Parameters
    ----------
    links, budget
        One of the two: how many links to choose, or their greatest total length.
    max_length
        Of any one link.
    candidates
        The links to choose from: a file, a data frame, shapely lines, or rows ``(source, target)``
        of labels, perhaps with a length. A line's ends go to the nearest places on the streets. By
        default they are the straight lines between any two nodes.
    trips
        The trips that count, in the same forms with a weight in place of the length, or as rows
        ``(from_x, from_y, to_x, to_y)``, perhaps with a weight. By default they are all pairs of
        nodes, without those on pieces of under 2% of the largest.
    avoid, within, clearance
        Barriers for the new links, as in :func:`spanner`. Streets may cross them.
    speed
        For a graph of travel times: a link weighs its length over this.
    seed
        Of the samples, which large networks need.

    Examples
    --------
    >>> bend = gs.Graph([[0, 0], [0, 3], [3, 3], [3, 0]], [[0, 1], [1, 2], [2, 3]])
    >>> plan = gs.improve(bend, links=1)
    >>> plan.edges, plan.lengths, plan.savings.round(9)
    (array([[0, 3]]), array([3.]), array([1.]))
    """
    graph = as_graph(graph)
    if (links is None) == (budget is None):
        raise TypeError("give either links or budget")
    layout = None
    if avoid is not None or within is not None:
        frame = graph._positions("the graph").frame
        layout = layout_for(frame, graph.geo, avoid, within, clearance)[1].core
    elif clearance != 0:
        raise ValueError("clearance cannot be given without avoid or within")
    request: _core._Request = {
        "links": 0 if links is None else whole("links", links),
        "budget": None if budget is None else real("budget", budget),
        "max_length": math.inf if max_length is None else real("max_length", max_length),
        "speed": None if speed is None else real("speed", speed),
        "seed": seed_of(seed),
        "trips": _spans(graph, "trips", trips, "weight"),
        "candidates": _spans(graph, "candidates", candidates, "length"),
    }
    with reporting(progress) as report:
        found: dict[str, Any] = dict(
            _core.improve(graph._inner, graph._texts(), request, layout, report)
        )
    warn(*found.pop("warnings"))
    found["graph"] = Graph._of(found["graph"], replace(graph._nodes, layout=None))
    if found["candidates"] is not None:
        found["candidates"] = np.array(found["candidates"], dtype=np.int64)
    found |= {name: frozen(it) for name, it in found.items() if isinstance(it, np.ndarray)}
    return Improvement(**found, seed=request["seed"])


def _spans(graph: Graph, name: str, given: Any, third: str) -> tuple[_core._Source, bool] | None:
    """Trips or candidates as a source, and whether it names nodes by their ids."""
    if given is None:
        return None
    by_ids = not graph._nodes.labels.are_rows
    if isinstance(given, (str, os.PathLike)):
        return given, by_ids
    if is_a(given, "pandas", "DataFrame") or is_a(given, "geopandas", "GeoSeries"):
        return _features.of_frame(name, given), by_ids
    rows = [given] if is_a(given, "shapely", "Geometry") else listed(name, given)
    if rows and is_a(rows[0], "shapely", "Geometry"):
        return {**_features.table(name, Frame()), "wkb": _features.wkb(rows)}, False
    widths = {len(listed(f"each row of {name}", row)) for row in rows}
    if len(widths) > 1 or not widths <= {2, 3, 4, 5}:
        raise ValueError(
            f"each row of {name} must be two nodes or two positions, and in all or none a {third}"
        )
    columns = list(zip(*rows, strict=True)) or [(), ()]
    names = [*_CORNERS, third] if len(columns) > 3 else [third]
    values = columns if len(columns) > 3 else columns[2:]
    numbers = [numbers_of(name, list(it)).astype(float) for it in values]
    table = _features.table(name, Frame(), zip(names, numbers, strict=False))
    if len(columns) <= 3:
        ends = [graph._nodes.labels.rows(map(_label, it), name) for it in columns[:2]]
        table["ends"] = flat_rows(np.column_stack(ends))
    return table, False


def _label(value: Any) -> Any:
    """An array with weights has turned whole numbers into floats."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
