"""Separators, partitions and orders. They name nodes by their rows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from . import _core
from ._checks import Rows, real, seed_of, whole
from ._graph import as_graph
from ._progress import Progress, reporting


@dataclass(frozen=True, eq=False)
class Separator:
    """The rows of the nodes in three sets, with no edge between `inside` and `outside`."""

    inside: Rows
    outside: Rows
    separator: Rows


@dataclass(frozen=True, eq=False)
class Partition:
    """The rows of the nodes in parts and a separator, with no edge from one part to another."""

    parts: list[Rows]
    separator: Rows


def _options(balance: float, centres: int, seed: int) -> _core._CutOptions:
    return {
        "balance": real("balance", balance),
        "centres": whole("centres", centres),
        "seed": seed_of(seed),
    }


def separator(
    graph: Any,
    *,
    balance: float = 0.6,
    centres: int = 16,
    seed: int = 0,
    progress: Progress = False,
) -> Separator:
    """Few nodes whose removal leaves two sides, neither with over `balance` of all nodes.

    It tries rings around so many `centres`.

    >>> line = gs.spanner([[0, 0], [1, 0], [2, 0], [3, 0], [4, 0]], 1.1)
    >>> gs.separator(line, balance=0.5).separator
    array([2])
    """
    with reporting(progress) as report:
        cut = _core.separate(as_graph(graph)._inner, _options(balance, centres, seed), report)
    inside, outside = cut["parts"]
    return Separator(inside, outside, cut["separator"])


def partition(
    graph: Any,
    parts: int,
    *,
    balance: float = 0.6,
    centres: int = 16,
    seed: int = 0,
    progress: Progress = False,
) -> Partition:
    """Cuts a graph into `parts`, none with more than ``2 * balance`` times an even share.

    >>> g = gs.spanner(np.random.default_rng(1).random((300, 2)), 1.5)
    >>> [len(part) <= 120 for part in gs.partition(g, 3).parts]
    [True, True, True]
    """
    options = _options(balance, centres, seed)
    with reporting(progress) as report:
        return Partition(
            **_core.partition(as_graph(graph)._inner, whole("parts", parts), options, report)
        )


def dissection_order(
    graph: Any,
    *,
    balance: float = 0.6,
    centres: int = 16,
    seed: int = 0,
    progress: Progress = False,
) -> Rows:
    """The rows in nested-dissection order, in which a Cholesky factor stays sparse.

    >>> g = gs.spanner(np.random.default_rng(1).random((300, 2)), 1.5)
    >>> order = gs.dissection_order(g)
    >>> g.to_scipy()[order][:, order].shape
    (300, 300)
    """
    options = _options(balance, centres, seed)
    with reporting(progress) as report:
        return _core.dissection_order(as_graph(graph)._inner, options, report)
