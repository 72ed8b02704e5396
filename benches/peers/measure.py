"""The time and memory of some work: in this process, by the command, or by the Rust program."""

import ctypes
import gc
import json
import math
import re
import resource
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

RUST, COMMAND, PYTHON = OURS = "Rust", "Command", "Python"

# Marks the time that a peer needs to read the files of a command.
FILES = "files"

# Work is repeated for so many seconds or runs, and its best time counts.
PATIENCE = 0.25
RUNS = 7


@dataclass(frozen=True)
class Run:
    """One side's go at a job. A side that ends in a star is a yardstick: it does other work."""

    job: str
    side: str
    language: str
    clock: float
    processor: float
    memory: float
    answer: float


def nothing(_: object) -> float:
    """The answer of work that has none to compare."""
    return math.nan


def digest(lengths: Any) -> float:
    """One number for a list of lengths, in which their places count too."""
    flat = np.asarray(lengths, dtype=float).ravel()
    return float((flat * (np.arange(len(flat)) % 7 + 1))[np.isfinite(flat)].sum())


def peak_bytes() -> int:
    """The most resident memory since the peak was reset."""
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def children_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


@dataclass
class Bench:
    """The runs of the wanted jobs on the input in one folder."""

    folder: Path
    jobs: list[str]
    runs: list[Run] = field(default_factory=list)

    def rows(self, name: str) -> Any:
        return pd.read_csv(self.folder / name, float_precision="round_trip").to_numpy()

    def time(
        self,
        job: str,
        side: str,
        given: Callable[[], Any],
        work: Callable[[Any], Any],
        answer: Callable[[Any], float] = nothing,
        share: float = 1,
    ) -> None:
        """Times `work` on what `given` makes anew for each run.

        It may do only a `share` of the job. The memory is that of the first run.
        """
        if job not in self.jobs:
            return
        laps: list[tuple[float, float]] = []

        def run(argument: Any) -> Any:
            starts = time.perf_counter(), time.process_time()
            result = work(argument)
            laps.append((time.perf_counter() - starts[0], time.process_time() - starts[1]))
            return result

        argument = given()
        gc.collect()
        gc.freeze()  # So that no side pays for the collector's passes over another's objects.
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")
        before, start = peak_bytes(), time.perf_counter()
        result = run(argument)
        memory = peak_bytes() - before
        while len(laps) < RUNS and time.perf_counter() < start + PATIENCE:
            run(given())
        clock, processor = np.min(laps, axis=0) / share
        self.runs.append(Run(job, side, PYTHON, clock, processor, memory, answer(result)))

    def prepare(self, job: str, side: str, make: Callable[[], Any]) -> Callable[[], Any]:
        """Times `make`, and gives a way to its result that does not make it again."""
        made: list[Any] = []

        def keep(result: Any) -> float:
            made.append(result)
            return math.nan

        self.time(job, side, lambda: None, lambda _: make(), keep)
        return cache(lambda: made[0] if made else make())

    def command(self, job: str, line: str, key: str | None = None) -> None:
        """Times a whole process. Its answer is a `key` of the summary, or else a column."""
        if job not in self.jobs:
            return
        # A process that Python starts inherits Python's peak, so GNU time stands between.
        words = ["time", "-f%M", "-opeak", "geospanner", *line.split(), "--json", "-o", "out.csv"]
        laps: list[tuple[float, float]] = []
        start = time.perf_counter()
        while len(laps) < RUNS and time.perf_counter() < start + PATIENCE:
            starts = time.perf_counter(), children_seconds()
            done = subprocess.run(words, cwd=self.folder, capture_output=True, text=True)
            laps.append((time.perf_counter() - starts[0], children_seconds() - starts[1]))
            if done.returncode:
                raise SystemExit(f"geospanner {line}: {done.stderr}")
        summary = json.loads(done.stdout) | {None: math.nan}
        answer = (
            summary[key] if key in summary else digest(pd.read_csv(self.folder / "out.csv")[key])
        )
        clock, processor = np.min(laps, axis=0)
        memory = 1024 * int((self.folder / "peak").read_text())
        self.runs.append(Run(job, COMMAND, COMMAND, clock, processor, memory, answer))
        names = [word for word in line.split() if word.endswith(".csv")]
        self.time(
            job, "pandas*", lambda: names, lambda it: [pd.read_csv(self.folder / n) for n in it]
        )
        self.runs.append(replace(self.runs.pop(), language=FILES))

    def rust(self, family: str) -> None:
        words = ["geospanner-peers", family, str(self.folder), *self.jobs]
        for line in subprocess.check_output(words, text=True).splitlines():
            job, side, *numbers = line.split("\t")
            self.runs.append(Run(job, side, RUST, *map(float, numbers)))
