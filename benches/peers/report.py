"""From runs to rows: each of our sides over the fastest peer that its user could call."""

import math
from dataclasses import dataclass

from jobs import JOBS
from measure import COMMAND, FILES, OURS, Run

HEADING = """\
| Job | Input | Rust | Command | Python | Aim | Memory, MB | Answer |
|---|---|---|---|---|---|---|---|"""

# Polyanya works in single precision.
TOLERANCE = 1e-6


@dataclass(frozen=True)
class Row:
    # Whether it has an aim, and its worst ratio over that.
    badness: tuple[bool, float]
    text: str
    agrees: bool


def shown(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 0.9995 else (1e3, "ms")
    return f"{scale * seconds:.3g} {unit}"


class Race:
    """The runs on one input, by the clock or by processor time."""

    def __init__(self, name: str, runs: list[Run], by_processor: bool) -> None:
        self.name = name
        self.runs = runs
        self.by_processor = by_processor

    def seconds(self, run: Run) -> float:
        return run.processor if self.by_processor else run.clock

    def of(self, job: str | None) -> list[Run]:
        return [run for run in self.runs if run.job == job and run.language != FILES]

    def from_files(self, peer: Run) -> float:
        """A peer's time with reading the command's files, and with its own preparation."""
        reading = [run for run in self.runs if run.job == peer.job and run.language == FILES]
        first = self.of(JOBS[peer.job].after)
        first = [run for run in first if (run.side, run.language) == (peer.side, peer.language)]
        return sum(map(self.seconds, [peer, *reading, *first]))

    def rival(self, own: Run) -> tuple[str, float, Run] | None:
        """The name, time and run of the best peer, or else of a yardstick."""
        others = [run for run in self.of(own.job) if run.side not in OURS]
        peers = [run for run in others if not run.side.endswith("*")] or others
        if peers and own.language == COMMAND:
            best = min(peers, key=self.from_files)
            return best.side, self.from_files(best), best
        if peers:
            best = min(
                [it for it in peers if it.language == own.language] or peers, key=self.seconds
            )
            return best.side, self.seconds(best), best
        like = self.of(JOBS[own.job].like)
        for run in like:
            if run.side == own.side:
                return f"{run.job}*", self.seconds(run), run
        return next(
            ((f"{it.side}*", self.seconds(it), it) for it in like if it.side not in OURS), None
        )

    def row(self, key: str) -> Row | None:
        job = JOBS[key]
        ours = {run.side: run for run in self.of(key) if run.side in OURS}
        if not ours:
            return None
        cells = dict.fromkeys(OURS, "")
        ratios = [0.0]
        memory = []
        for side, own in ours.items():
            cells[side] = shown(self.seconds(own))
            megabytes = f"{own.memory / 1e6:.0f}"
            if rival := self.rival(own):
                name, seconds, run = rival
                ratio = self.seconds(own) / seconds
                if job.is_for_memory:
                    ratio = own.memory / run.memory
                ratios.append(ratio)
                cells[side] += f", **{float(f'{ratio:.2g}'):g}** {name}"
                megabytes += "" if side == COMMAND else f"/{run.memory / 1e6:.0f}"
            memory.append(megabytes)

        answered = [run for run in self.of(key) if not math.isnan(run.answer)]
        own_answers = [run.answer for run in answered if run.side in OURS]
        others = [run.answer for run in answered if run.side not in OURS]
        bound = own_answers + others if job.is_exact else own_answers
        agrees = all(math.isclose(it, bound[0], rel_tol=TOLERANCE) for it in bound)
        if not agrees:
            answer = "DIFFERS: " + ", ".join(f"{run.side} {run.answer}" for run in answered)
        elif own_answers and others:
            answer = "equal" if job.is_exact else f"{own_answers[0] / min(others):.2f}"
        else:
            answer = ""
        columns = [
            job.title,
            self.name,
            *cells.values(),
            f"{job.aim or ''}",
            ", ".join(memory),
            answer,
        ]
        badness = job.aim is not None, max(ratios) / (job.aim or 1)
        return Row(badness, f"| {' | '.join(columns)} |", agrees)
