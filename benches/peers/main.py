"""Times each job in Rust, the command and Python beside its peers, and prints the worst first."""

import argparse
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import maps
import osm
import points
import roads
from inputs import INPUTS
from jobs import FAMILIES, JOBS
from measure import Bench
from report import HEADING, Race, Row

IN_PYTHON: dict[str, Callable[[Bench], None]] = {
    "points": points.run,
    "roads": roads.run,
    "maps": maps.run,
    "extracts": osm.run,
}


def main() -> None:
    names = [it.name for it in INPUTS]
    parser = argparse.ArgumentParser(
        prog="benches/peers/run",
        description=__doc__,
        epilog=f"Families: {[*FAMILIES]}. Jobs: {[*JOBS]}. Inputs: {names}.",
    )
    parser.add_argument("words", nargs="*", help="a family, an input, or a word of some jobs")
    parser.add_argument("--cpu", action="store_true", help="processor time, of all threads")
    options = parser.parse_args()
    named = [word for word in options.words if word in names]
    words = {word for word in options.words if word not in names}
    words_of = {
        job: {family, job, *job.split()} for family, jobs in FAMILIES.items() for job in jobs
    }
    if unknown := words.difference(*words_of.values()):
        parser.error(f"nothing is named {', '.join(unknown)}")

    warnings.simplefilter("ignore")
    rows: list[Row] = []
    start = time.perf_counter()
    for case in INPUTS:
        if not (case.name in named if named else case.is_usual):
            continue
        jobs = [job for job in case.jobs() if not words or words & words_of[job]]
        if not jobs:
            continue
        print(f"[{time.perf_counter() - start:.0f} s] {case.name}", file=sys.stderr, flush=True)
        needed = [it for job in jobs for it in (job, JOBS[job].like, JOBS[job].after) if it]
        with tempfile.TemporaryDirectory() as folder:
            bench = Bench(Path(folder), needed)
            case.write(bench.folder)
            bench.rust(case.family)
            if not case.is_rust_only:
                IN_PYTHON[case.family](bench)
        race = Race(case.name, bench.runs, options.cpu)
        rows.extend(filter(None, map(race.row, jobs)))
    print(f"[{time.perf_counter() - start:.0f} s] done", file=sys.stderr)
    rows.sort(key=lambda row: row.badness, reverse=True)
    print(HEADING, *(row.text for row in rows), sep="\n")
    if not all(row.agrees for row in rows):
        sys.exit("some answers differ")


if __name__ == "__main__":
    main()
