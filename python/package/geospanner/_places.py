"""Where positions lie on a network."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np

from . import _core
from ._checks import Floats, Objects, flat_rows


@dataclass(frozen=True, repr=False)
class Place:
    """Where a position lies on a network. It is taken wherever a node is.

    It pickles, and serves every router of a graph with the same points and edges.
    """

    #: Its two coordinates, which are NaN if the position was refused.
    point: tuple[float, float]
    #: How far it is from the position. For one that was too far, it is the distance to the network.
    distance: float
    #: Why the position was refused, or `None`.
    refusal: str | None
    _inner: _core.Places = field(compare=False)

    def __repr__(self) -> str:
        if self.refusal:
            return f"<Place refused: {self.refusal}>"
        return f"<Place at {self.point}, moved by {self.distance}>"


class Places(Sequence[Place]):
    """The result of :meth:`Router.locate`: a :class:`Place` for each position.

    A slice, an array of rows or a mask chooses some of them, as in NumPy.
    """

    def __init__(self, inner: _core.Places) -> None:
        self._inner = inner

    @property
    def points(self) -> Floats:
        """The two coordinates of each place, which are NaN if its position was refused."""
        return self._inner.points().reshape(-1, 2)

    @property
    def distances(self) -> Floats:
        """How far each position moved, or would have had to."""
        return self._inner.distances()

    def __len__(self) -> int:
        return len(self._inner)

    @overload
    def __getitem__(self, index: int) -> Place: ...
    @overload
    def __getitem__(self, index: slice | list[int] | Objects) -> Places: ...
    def __getitem__(self, index: Any) -> Place | Places:
        if isinstance(index, slice):
            return Places(self._inner.take(flat_rows(np.arange(*index.indices(len(self))))))
        if np.ndim(index) > 0:
            return Places(self._inner.take(flat_rows(np.arange(len(self))[index])))
        row = operator.index(index)
        if not -len(self) <= row < len(self):
            raise IndexError(f"there is no place {row} among {len(self)}")
        own = self._inner.take(flat_rows(np.array([row % len(self)])))
        x, y = own.points().tolist()
        return Place((x, y), own.distances().item(), own.refusal(0), own)

    def __repr__(self) -> str:
        return f"<Places: {len(self)}, {len(self._inner.refused())} of them refused>"
