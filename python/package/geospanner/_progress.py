"""Progress bars, and the number of threads."""

from __future__ import annotations

import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from . import _core
from ._checks import whole

Reporter = Callable[[str, int, int], object]

#: `True` for a bar on standard error, or a function of the stage, the work done and the work known.
Progress = bool | Reporter | None

_BAR_WIDTH = 30
_MOST_THREADS = 1024


def set_threads(count: int) -> None:
    """Sets the number of threads that later calls share. Results do not depend on it.

    With 0, which is the default, it is ``RAYON_NUM_THREADS`` or else the number of cores.

    >>> gs.set_threads(1)
    >>> gs.set_threads(0)
    """
    _core.set_threads(whole("the number of threads", count, _MOST_THREADS))


class _Bar:
    """One line that is written over, which terminals and notebooks both show."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._width = 0

    def __call__(self, stage: str, done: int, total: int) -> None:
        share = min(done / total, 1.0) if total else 1.0
        bar = "#" * round(share * _BAR_WIDTH)
        self._show(f"{stage:<14}[{bar:<{_BAR_WIDTH}}] {share:4.0%}")

    def finish(self, outcome: str) -> None:
        self._show(outcome)
        print(file=sys.stderr)

    def _show(self, text: str) -> None:
        line = f"{text}  {time.monotonic() - self._start:.1f} s"
        self._width = max(self._width, len(line))
        print(f"\r{line:<{self._width}}", end="", file=sys.stderr, flush=True)


def _in_words(report: Reporter) -> Reporter:
    """The library names a stage ``SpanningTree``, and the caller hears ``spanning tree``."""
    return lambda stage, *work: report(re.sub(r"\B(?=[A-Z])", " ", stage).lower(), *work)


@contextmanager
def reporting(progress: Progress) -> Iterator[Reporter | None]:
    """What the compiled module reports to during one call."""
    if progress is None or progress is False:
        yield None
    elif progress is True:
        bar = _Bar()
        outcome = "stopped"
        try:
            yield _in_words(bar)
            outcome = "done"
        finally:
            bar.finish(outcome)
    elif callable(progress):
        yield _in_words(progress)
    else:
        raise TypeError(f"progress must be True, False or a function, not {progress!r}")
