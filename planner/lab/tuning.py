"""Tuning by F-Race (Birattari, Stützle, Paquete and Varrentrapp, 2002).

Candidates are drawn from the ranges. All that are left run on one problem and seed after another,
and a candidate is dropped once Friedman's test finds it worse than the best.
"""

import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from planner.files.cells import Choice, Flag, Number, Whole
from planner.files.errors import Fault, InputError
from planner.files.tables import Column, columns_of
from planner.files.words import count
from planner.lab import statistics
from planner.lab.executors import Executor
from planner.lab.experiment import Experiment
from planner.lab.running import Run
from planner.operations.configurations import Configuration
from planner.problems.common.highs import Values
from planner.problems.registry import kind_named
from planner.reports.chart import Axis, Chart, Note, Series
from planner.reports.report import Listing

FIRST_TEST = 5
TEST_BLOCKS = 12
UNSEEN = 1_000_000
"""How far the test's seeds are from the race's."""


def columns_for(experiment: Experiment, configuration: Configuration) -> tuple[Column, ...]:
    kind = kind_named(experiment.entries[0].project.kind)
    return columns_of(kind.method(configuration.method).parameters)


def suggested(column: Column) -> str:
    if isinstance(column.cell, Flag | Choice):
        return " | ".join(column.cell.options if isinstance(column.cell, Choice) else ("yes", "no"))
    if isinstance(column.cell, Number) and column.default:
        low, high = (
            max(column.cell.least, column.default / 4),
            min(column.cell.most, column.default * 4),
        )
        return f"{np.ceil(low) if isinstance(column.cell, Whole) else low:g} .. {high:g}"
    return ""


def _values(column: Column, text: str, shares: Values) -> list[str]:
    """A range that spans tenfold or more is drawn from evenly in its logarithm."""
    if ".." not in text:
        options = [column.cell.show(column.parse(each, {}), {}) for each in text.split("|")]
        return [options[int(share * len(options))] for share in shares]
    ends = [column.parse(each, {}) for each in text.split("..")]
    if not isinstance(column.cell, Number) or len(ends) != 2 or None in ends or ends[0] > ends[1]:
        raise ValueError(f"“{text}” is no range. Write it like 1 .. 10, or list values like a | b.")
    low, high = ends
    drawn = low * (high / low) ** shares if 0 < 10 * low <= high else low + (high - low) * shares
    digits = "{:.0f}" if isinstance(column.cell, Whole) else "{:.3g}"
    return [
        digits.format(value) if low <= float(digits.format(value)) <= high else str(value)
        for value in drawn
    ]


def candidates(
    experiment: Experiment, base: Configuration, ranges: Mapping[str, str], many: int
) -> list[Configuration]:
    """The configuration as it is, and a Latin hypercube of others."""
    draws, drawn, faults = np.random.default_rng(abs(experiment.seed)), {}, []
    for column in columns_for(experiment, base):
        if text := ranges.get(column.key, "").strip():
            try:
                drawn[column.option] = _values(
                    column, text, (draws.permutation(many) + draws.random(many)) / many
                )
            except ValueError as error:
                faults.append(Fault(column.title, str(error)))
    if faults or not drawn:
        raise InputError(faults or "Give a range for at least one parameter.")
    others = (
        base.with_params(dict(zip(drawn, values, strict=True)))
        for values in zip(*drawn.values(), strict=True)
    )
    return list(dict.fromkeys([base, *others]))


@dataclass(frozen=True)
class Standing:
    candidates: Sequence[Configuration]
    dropped_after: Mapping[int, int] = field(default_factory=dict)
    mean_ranks: Sequence[Values] = ()
    """After each block, among those still in the race. NaN for the others."""
    winner: Configuration | None = None
    verdict: str = ""

    def chart(self) -> Chart:
        ranks, blocks = (
            np.array(self.mean_ranks).reshape(-1, len(self.candidates)),
            range(1, len(self.mean_ranks) + 1),
        )
        ends = [
            (self.dropped_after.get(k, len(blocks)), k)
            for k in range(len(self.candidates))
            if blocks
        ]
        return Chart(
            "The race",
            Axis(
                "Blocks, each one problem and seed",
                limits=(0.8, max(FIRST_TEST, len(blocks)) * 1.08),
            ),
            Axis("Mean rank among those left"),
            [
                Series(blocks, ranks[:, k], k, strength=0.45 if k in self.dropped_after else 1)
                for _, k in ends
            ],
            notes=[
                Note(end, ranks[end - 1, k], f" {'× ' * (k in self.dropped_after)}{k + 1}", "start")
                for end, k in ends
            ],
            lead="Lower is better. A cross marks a candidate that was dropped.",
        )

    def listing(self) -> Listing:
        def state(k: int) -> str:
            if k in self.dropped_after:
                return f"Dropped after {count(self.dropped_after[k], 'block')}"
            return "Winner" if self.candidates[k] == self.winner else "In the race"

        order = sorted(
            range(len(self.candidates)),
            key=lambda k: (self.candidates[k] != self.winner, -self.dropped_after.get(k, 1 << 30)),
        )
        return Listing(
            "Candidates",
            ["", "Standing", "Candidate"],
            [(k + 1, state(k), str(self.candidates[k])) for k in order],
        )


def _block_ranks(runs: Sequence[Run]) -> list[int]:
    scores = [
        (np.inf, 0.0) if run.error else (run.violation or 0.0, run.cost or 0.0) for run in runs
    ]
    return [sorted(scores).index(score) for score in scores]


def race(
    experiment: Experiment,
    entrants: Sequence[Configuration],
    most_blocks: int,
    executor: Executor,
    stop: threading.Event,
) -> Iterator[Standing]:
    """After each block, and last with the winner's test against the first entrant."""
    replace(experiment, configurations=tuple(entrants)).check()

    def block(number: int, seed: int, these: Sequence[Configuration]) -> list[int]:
        entry = experiment.entries[number % len(experiment.entries)]
        jobs = [experiment.job(entry, each, seed + number) for each in these]
        runs = {run.key: run for run, _ in executor.outcomes(jobs, stop)}
        if runs and all(run.error for run in runs.values()):
            raise InputError(f"Every run on {entry.name} failed. {next(iter(runs.values())).error}")
        return [] if stop.is_set() else _block_ranks([runs[job.key] for job in jobs])

    standing, alive = Standing(entrants), np.arange(len(entrants))
    values, best = np.zeros((0, len(entrants))), 0
    for number in range(most_blocks):
        if len(alive) < 2 or not (
            row := block(number, experiment.seed, [entrants[k] for k in alive.tolist()])
        ):
            break
        values = np.vstack([values, row])
        test, ranks = statistics.friedman(values), np.full(len(entrants), np.nan)
        ranks[alive], best = test.mean_ranks, alive[test.mean_ranks.argmin()]
        worse = test.worse_than_the_best() & (number + 1 >= FIRST_TEST)
        dropped = {**standing.dropped_after, **dict.fromkeys(alive[worse].tolist(), number + 1)}
        alive, values = alive[~worse], values[:, ~worse]
        yield (standing := Standing(entrants, dropped, [*standing.mean_ranks, ranks]))
    if stop.is_set():
        return
    standing = replace(standing, winner=entrants[best])
    if best == 0:
        yield replace(standing, verdict=f"No candidate ranked above {entrants[0]} as it is.")
        return
    yield replace(standing, verdict="Testing the winner on unseen seeds…")
    rows = [
        block(k, experiment.seed + UNSEEN, [entrants[best], entrants[0]])
        for k in range(TEST_BLOCKS)
    ]
    if not stop.is_set():
        yield replace(standing, verdict=_tested(entrants[best], entrants[0], np.array(rows)))


def _tested(winner: Configuration, base: Configuration, ranks: np.ndarray) -> str:
    from scipy.stats import binomtest

    wins, losses = int((ranks[:, 0] < ranks[:, 1]).sum()), int((ranks[:, 0] > ranks[:, 1]).sum())
    p = binomtest(wins, wins + losses).pvalue if wins + losses else 1
    told = (
        "which is too close to tell"
        if p >= statistics.ALPHA
        else f"so it is {'better' if wins > losses else 'worse'}"
    )
    return (
        f"On {len(ranks)} unseen seeds, {winner} beat {base} {count(wins, 'time')} "
        f"and lost {losses}, {told} (sign test, p = {p:.2g})."
    )
