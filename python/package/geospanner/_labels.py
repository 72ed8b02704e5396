"""From the caller's names of nodes to their rows, and back."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np

from ._checks import Objects, Rows, first, flat_rows, frozen, is_a, listed, need, objects

#: In place of a row, for a label that several nodes have.
_SHARED = -1


def _is_whole(label: object) -> bool:
    return isinstance(label, (int, np.integer)) and not isinstance(label, bool)


def _array(labels: Any, name: str) -> Objects:
    """Whole numbers as `int64`, which are looked up without a loop, and all else as objects."""
    if getattr(getattr(labels, "dtype", None), "kind", "") == "i" and labels.ndim == 1:
        array = np.asarray(labels)
        if array.dtype.kind == "i":
            return flat_rows(array)
    items = listed(name, labels)
    if all(_is_whole(item) and abs(int(item)) < 2**63 for item in items):
        return np.array(items, dtype=np.int64)
    return objects(items)


class Labels:
    """The label of each node. Without any, it is the node's row."""

    def __init__(self, count: int, labels: Any = None) -> None:
        self.count = count
        self._index = labels if is_a(labels, "pandas", "Index") else None
        self._given = None if labels is None else frozen(_array(labels, "labels").copy())
        if self._given is None:
            return
        if len(self._given) != count:
            raise ValueError(f"expected {count} labels, but found {len(self._given)}")
        if self._given.dtype != object and np.array_equal(self._given, np.arange(count)):
            self._given = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Labels, (self.count, self._given if self._index is None else self._index)

    @property
    def are_rows(self) -> bool:
        return self._given is None

    @cached_property
    def values(self) -> Objects:
        return frozen(np.arange(self.count, dtype=np.int64)) if self._given is None else self._given

    def index(self) -> Any:
        """The caller's own index, with its names and levels, if there was one."""
        if self._index is None:
            return need("pandas").Index(self.values, tupleize_cols=False)
        return self._index

    def of(self, rows: Any) -> Any:
        """The label of a row, or a list of those of an array, as plain Python objects."""
        labels = rows if self._given is None else self._given[rows]
        return labels.tolist() if isinstance(labels, (np.ndarray, np.generic)) else labels

    def row(self, label: Any, name: str) -> int:
        if self._given is None:
            if _is_whole(label) and 0 <= label < self.count:
                return int(label)
            raise ValueError(
                f"{name} is {_shown(label)}, but the nodes are the whole numbers below {self.count}"
            )
        try:
            row = self._rows.get(label)
        except TypeError:
            raise TypeError(f"{name} is {label!r}, which cannot be a label") from None
        if row is None:
            raise ValueError(f"{name} is {_shown(label)}, but no node has that label")
        if row == _SHARED:
            raise ValueError(f"{name} is {_shown(label)}, but several nodes have that label")
        return row

    def rows(self, labels: Any, name: str) -> Rows:
        wanted = _array(labels, name)
        if wanted.dtype != object:
            if self._given is None and first((wanted < 0) | (wanted >= self.count)) is None:
                return wanted
            if self._given is not None and (rows := self._search(wanted)) is not None:
                return rows
        # This is also the way to the first bad label.
        found = (self.row(label, f"row {row} of {name}") for row, label in enumerate(wanted))
        return np.fromiter(found, np.int64, len(wanted))

    def check_distinct(self) -> None:
        if self._given is not None and len(self._rows) < self.count:
            row = next(row for row, it in enumerate(self._given) if self._rows[it] == _SHARED)
            raise ValueError(f"the label {self.of(row)!r} of row {row} is that of a later row too")

    def _search(self, wanted: Rows) -> Rows | None:
        if self._sorted is None:
            return None
        order, ascending = self._sorted
        places = np.searchsorted(ascending, wanted).clip(max=self.count - 1)
        return order[places] if np.array_equal(ascending[places], wanted) else None

    @cached_property
    def _sorted(self) -> tuple[Rows, Rows] | None:
        """The rows by ascending label and those labels, if they are distinct whole numbers."""
        if self.values.dtype == object:
            return None
        ascending, order = np.unique(self.values, return_index=True)
        return (flat_rows(order), ascending) if len(order) == self.count else None

    @cached_property
    def _rows(self) -> dict[Hashable, int]:
        rows: dict[Hashable, int] = {}
        for row, label in enumerate(self.values.tolist()):
            rows[label] = _SHARED if label in rows else row
        return rows


def _shown(label: object) -> str:
    return repr(label.item() if isinstance(label, np.generic) else label)
