"""Pair decompositions."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._checks import SIZE_LIMIT, Rows, frozen, real, seed_of, whole
from ._graph import as_points
from ._progress import Progress, reporting

Side = NDArray[np.uint32]


class Pairs:
    """The result of :func:`pairs`: a sequence of a small and a large side, each an array of rows.

    The sides share their memory until they are first asked for. They then take four bytes for
    each unit of :attr:`weight`.
    """

    def __init__(self, core: _core.Pairs) -> None:
        self._inner = core

    def __len__(self) -> int:
        return self._inner.count

    def __getitem__(self, pair: int) -> tuple[Side, Side]:
        pair = range(len(self))[operator.index(pair)]
        start, middle, end = self.offsets[2 * pair : 2 * pair + 3]
        return self.members[start:middle], self.members[middle:end]

    def __iter__(self) -> Iterator[tuple[Side, Side]]:
        return (self[pair] for pair in range(len(self)))

    def __repr__(self) -> str:
        return f"<Pairs: {len(self)}>"

    @cached_property
    def _sides(self) -> _core._Sides:
        return self._inner.sides()

    @property
    def members(self) -> Side:
        """All sides, one after another."""
        return frozen(self._sides["members"])

    @property
    def offsets(self) -> Rows:
        """Where the sides of pair ``i`` start in :attr:`members`: at ``2i`` and ``2i + 1``."""
        return frozen(self._sides["offsets"])

    @property
    def hubs(self) -> Rows:
        """For each pair, a point of the small side that stands for it."""
        return self._inner.hubs()

    @property
    def pairs_per_point(self) -> Rows:
        """For each point, the number of pairs that hold it."""
        return self._inner.pairs_per_point()

    @property
    def weight(self) -> int:
        """The sum of the sizes of all sides."""
        return int(self.pairs_per_point.sum())


def pairs(
    points: Any,
    separation: float,
    *,
    method: Literal["optimal", "ring", "simple", "wspd", "quadtree"] = "optimal",
    reduce: bool = False,
    geo: bool | None = None,
    precomputed: bool = False,
    seed: int = 0,
    size_limit: int = SIZE_LIMIT,
    progress: Progress = False,
) -> Pairs:
    """Covers every two points by a pair of sets, with one point on each side.

    The sides are at least `separation` times the diameter of the small side apart. With
    ``"wspd"`` and ``"quadtree"`` that holds for both diameters. Two points are covered exactly
    once, unless `reduce` merges pairs to leave O(n) of them. The other arguments are those of
    :func:`spanner`.

    >>> found = gs.pairs([[0, 0], [1, 0], [100, 0], [101, 0]], 2, method="wspd")
    >>> sorted(len(small) * len(large) for small, large in found)
    [1, 1, 4]
    """
    options: _core._PairOptions = {
        "separation": real("separation", separation),
        "method": str(method),
        "reduce": bool(reduce),
        "seed": seed_of(seed),
        "size_limit": whole("size_limit", size_limit),
    }
    given = as_points(points, geo, precomputed, progress)
    with reporting(progress) as report:
        return Pairs(_core.Pairs.build(given._inner, options, report))
