"""Checks of plain arguments, and the way to packages that may not be installed."""

from __future__ import annotations

import importlib
import numbers
import operator
import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Rows = NDArray[np.int64]
Objects = NDArray[Any]
AnyArray = TypeVar("AnyArray", bound=NDArray[Any])

#: The most edges, pairs or arcs that a construction stores, unless the caller says otherwise.
SIZE_LIMIT = 100_000_000


class InputWarning(UserWarning):
    """Something in the input was guessed, skipped or not understood."""


def warn(*messages: str) -> None:
    """Warns in the name of the first caller outside this package."""
    level = 1
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=level)


def need(module: str) -> Any:
    """Imports an optional package."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"this call needs {package}: pip install {package}") from error


def is_a(value: object, module: str, name: str) -> bool:
    """Whether `value` is of a class of an optional package, which this does not import."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def whole(name: str, value: Any, most: int = sys.maxsize) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if not 0 <= number <= most:
        raise ValueError(f"{name} must be from 0 to {most}, but it is {number}")
    return number


def seed_of(value: Any) -> int:
    return whole("seed", value, 2**64 - 1)


def real(name: str, value: Any) -> float:
    if isinstance(value, (str, bytes)) or not hasattr(value, "__float__") or np.iscomplexobj(value):
        raise TypeError(f"{name} must be a number, not {value!r}")
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large for a float") from None


def choice(name: str, value: Any, *allowed: str) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")
    return value


def listed(name: str, values: Any) -> list[Any]:
    """The items of any collection but a string, which is far more often one item."""
    if isinstance(values, (str, bytes)) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list or an array, not {values!r}")
    return values.tolist() if isinstance(values, np.ndarray) and values.ndim else list(values)


def objects(values: Iterable[Any]) -> Objects:
    """An array of one dimension, even if the items are tuples."""
    return np.fromiter(values, dtype=object)


def array_of(name: str, values: Any) -> Objects:
    """An array of any type, without a copy if it is one."""
    if np.ma.is_masked(values):
        row = np.argwhere(np.atleast_1d(values.mask))[0][0]
        raise ValueError(f"row {row} of {name} is masked")
    if not hasattr(values, "__array__"):
        if isinstance(values, Mapping):
            raise TypeError(f"{name} must be a list or an array, not a mapping")
        values = listed(name, values)
    try:
        return np.asarray(values)
    except ValueError:
        sizes = [len(row) if hasattr(row, "__len__") else 1 for row in values]
        row = next((row for row, size in enumerate(sizes) if size != sizes[0]), None)
        if row is None:
            raise ValueError(f"the rows of {name} must hold numbers, not more rows") from None
        raise ValueError(
            f"row {row} of {name} has {sizes[row]} values, but row 0 has {sizes[0]}"
        ) from None


def numbers_of(name: str, values: Any) -> Objects:
    """An array of real numbers of any type."""
    array = array_of(name, values)
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind in "SU" and isinstance(values, (list, tuple)):
        # One string among numbers turns them all into strings, and hides which it was.
        array = np.array(values, dtype=object)
    if array.dtype.kind != "O" or array.ndim == 0:
        raise TypeError(f"{name} must hold real numbers, but its type is {array.dtype}")
    floats = np.empty(array.shape)
    for place, value in np.ndenumerate(array):
        floats[place] = real(f"each value in row {place[0]} of {name}", value)
    return floats


def column(name: str, values: Any, count: int) -> Floats:
    """One number for each of `count` things, or one for all."""
    if isinstance(values, numbers.Number):
        return np.full(count, real(name, values))
    array = numbers_of(name, values)
    if array.shape != (count,):
        raise ValueError(f"{name} must have the shape ({count},), not {array.shape}")
    return flat_floats(array)


def flat_floats(array: Objects) -> Floats:
    """As the compiled module takes them."""
    return np.require(array, np.float64, ["C", "A"]).reshape(-1)


def flat_rows(array: Objects) -> Rows:
    return np.require(array, np.int64, ["C", "A"]).reshape(-1)


def first(is_bad: NDArray[np.bool_]) -> int | None:
    """The first row in which anything is true."""
    return int(np.argwhere(is_bad)[0][0]) if is_bad.any() else None


def frozen(array: AnyArray) -> AnyArray:
    array.flags.writeable = False
    return array
