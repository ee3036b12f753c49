"""Tuning by F-Race (Birattari, Stützle, Paquete and Varrentrapp, 2002).

Candidates are drawn from the ranges. All that are left run on one problem and seed after another,
and a candidate is dropped once Friedman's test finds it worse than the best.
"""

import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from planner.arrays import Values
from planner.files.cells import Choice, Flag, Integer, Number
from planner.files.errors import Fault, InputError
from planner.files.tables import Column, columns_of
from planner.files.words import count
from planner.lab import statistics
from planner.lab.executors import Executor
from planner.lab.experiment import Experiment
from planner.lab.running import Run
from planner.operations.configurations import Configuration
from planner.problems.registry import kind_named
from planner.reports.chart import Axis, Chart, Note, Series
from planner.reports.report import Listing

FIRST_TEST = 5
"""No candidate is dropped before so many blocks. Fewer save runs, but drop good ones by chance."""
TEST_BLOCKS = 12
"""On which the winner is tested. The sign test then needs 10 wins."""
UNSEEN = 1_000_000
"""How far the test's seeds are from the race's."""
LABEL_HEIGHT = 0.07
"""As a share of the plot's."""
MAX_LABELLED = 4
"""More candidates in one label would not fit beside the plot."""
SUGGESTED_SPREAD = 4
"""A suggested range reaches so many times below and above the default."""


def columns_for(experiment: Experiment, configuration: Configuration) -> tuple[Column, ...]:
    """The method's parameters, which must be the same for all the problems."""
    kinds = {kind_named(entry.project.kind) for entry in experiment.entries}
    parameters = {kind.method(configuration.method).parameters for kind in kinds}
    if len(parameters) > 1:
        raise InputError(
            f"{configuration.method} is a different method for each kind of problem. "
            "Tune it on problems of one kind."
        )
    return columns_of(parameters.pop())


def suggested(column: Column) -> str:
    """A range for a parameter, as it would be typed. Blank if its default gives no hint."""
    cell = column.cell
    if isinstance(cell, Flag):
        return "yes | no"
    if isinstance(cell, Choice) and column.default:
        return " | ".join(cell.options)
    if isinstance(cell, Number) and column.default:
        low = max(cell.least, _two_digits(column.default / SUGGESTED_SPREAD))
        high = min(cell.most, _two_digits(column.default * SUGGESTED_SPREAD))
        return f"{np.ceil(low) if isinstance(cell, Integer) else low:g} .. {high:g}"
    return ""


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def _values(column: Column, text: str, quantiles: Values) -> list[str]:
    """The values at these quantiles. A range that spans tenfold or more is log-uniform."""
    if ".." not in text:
        options = [column.cell.show(column.parse(each, {}), {}) for each in text.split("|")]
        return [options[int(each * len(options))] for each in quantiles]
    ends = [column.parse(each, {}) for each in text.split("..")]
    if not isinstance(column.cell, Number) or len(ends) != 2 or None in ends or ends[0] > ends[1]:
        raise ValueError(f"“{text}” is no range. Write it like 1 .. 10, or list values like a | b.")
    low, high = ends
    drawn = (
        low * (high / low) ** quantiles if 0 < 10 * low <= high else low + (high - low) * quantiles
    )
    digits = "{:.0f}" if isinstance(column.cell, Integer) else "{:.3g}"
    return [
        digits.format(value) if low <= float(digits.format(value)) <= high else str(value)
        for value in drawn
    ]


def candidates(
    experiment: Experiment, base: Configuration, ranges: Mapping[str, str], size: int
) -> list[Configuration]:
    """The configuration as it is, and a Latin hypercube of others."""
    draws = np.random.default_rng(abs(experiment.seed))
    drawn = {}
    faults = []
    for column in columns_for(experiment, base):
        if text := ranges.get(column.key, "").strip():
            one_in_each_stratum = (draws.permutation(size) + draws.random(size)) / size
            try:
                drawn[column.option] = _values(column, text, one_in_each_stratum)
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
    """An F-Race after some blocks. Candidates are known by their places in `candidates`."""

    candidates: Sequence[Configuration]
    dropped_after: Mapping[int, int] = field(default_factory=dict)
    """For each candidate that was dropped, the number of blocks that it ran."""
    mean_ranks: Sequence[Values] = ()
    """After each block, among those still in the race. NaN for the others."""
    winner: Configuration | None = None
    verdict: str = ""

    def chart(self) -> Chart:
        ranks = np.array(self.mean_ranks).reshape(-1, len(self.candidates))
        blocks = range(1, len(ranks) + 1)
        series = []
        ends = []
        for k in range(len(self.candidates)) if blocks else ():
            dropped = k in self.dropped_after
            last = self.dropped_after.get(k, len(blocks))
            series.append(Series(blocks, ranks[:, k], k, strength=0.45 if dropped else 1))
            ends.append(_LineEnd(last, ranks[last - 1, k], dropped, k + 1))
        notes = list(_labels(ends, LABEL_HEIGHT * len(self.candidates)))
        return Chart(
            "F-Race",
            Axis(
                "Blocks, each one problem and seed",
                limits=(0.8, max(FIRST_TEST, len(blocks)) * 1.2),
            ),
            Axis("Mean rank among the survivors"),
            series,
            notes=notes,
            lead="Lower is better. A cross marks a candidate that was dropped.",
        )

    def listing(self) -> Listing:
        def state(k: int) -> str:
            if k in self.dropped_after:
                return f"Dropped after {count(self.dropped_after[k], 'block')}"
            if self.winner is None:
                return "In the race"
            return "Winner" if self.candidates[k] == self.winner else "Not dropped"

        order = sorted(
            range(len(self.candidates)),
            key=lambda k: (self.candidates[k] != self.winner, -self.dropped_after.get(k, np.inf)),
        )
        values = [dict(candidate.params) for candidate in self.candidates]
        names = list(dict.fromkeys(name for each in values for name in each))
        rows: list[tuple[str | int, ...]] = [
            (k + 1, state(k), *(values[k].get(name, "default") for name in names)) for k in order
        ]
        return Listing("Candidates", ["", "Standing", *names], rows)


class _LineEnd(NamedTuple):
    block: int
    rank: float
    dropped: bool
    number: int


def _labels(ends: Sequence[_LineEnd], min_distance: float) -> Iterator[Note]:
    """Lines that end so near one another share a label."""
    groups: list[list[_LineEnd]] = []
    for end in sorted(ends):
        first = groups[-1][0] if groups else None
        if first and first.block == end.block and end.rank - first.rank < min_distance:
            groups[-1].append(end)
        else:
            groups.append([end])
    for group in groups:
        text = ", ".join(f"×{end.number}" if end.dropped else f"{end.number}" for end in group)
        if len(group) > MAX_LABELLED:
            text = f"{len(group)} close"
        yield Note(group[0].block, group[0].rank, f" {text}", "start")


def _block_ranks(runs: Sequence[Run]) -> list[int]:
    """From 0. Equal runs share the lowest of their ranks, and failed ones come last."""
    scores = [
        (np.inf, 0.0) if run.error else (run.violation or 0.0, run.cost or 0.0) for run in runs
    ]
    return [sorted(scores).index(score) for score in scores]


def race(
    experiment: Experiment,
    entrants: Sequence[Configuration],
    max_blocks: int,
    executor: Executor,
    stop: threading.Event,
) -> Iterator[Standing]:
    """After each block, and last with the winner's test against the first entrant."""
    replace(experiment, configurations=tuple(entrants)).check()

    def block(number: int, seed: int, these: Sequence[Configuration]) -> list[int]:
        """Their ranks on one problem and seed. Nothing if it was stopped."""
        entry = experiment.entries[number % len(experiment.entries)]
        jobs = [experiment.job(entry, each, seed + number) for each in these]
        runs = {run.key: run for run, _ in executor.records(jobs, stop)}
        if runs and all(run.error for run in runs.values()):
            raise InputError(f"Every run on {entry.name} failed. {next(iter(runs.values())).error}")
        return [] if stop.is_set() else _block_ranks([runs[job.key] for job in jobs])

    standing = Standing(entrants)
    alive = np.arange(len(entrants))
    block_ranks = np.zeros((0, len(entrants)))
    best = 0
    for number in range(max_blocks):
        if len(alive) < 2:
            break
        row = block(number, experiment.seed, [entrants[k] for k in alive.tolist()])
        if not row:
            break
        block_ranks = np.vstack([block_ranks, row])
        test = statistics.friedman(block_ranks)
        mean_ranks = np.full(len(entrants), np.nan)
        mean_ranks[alive] = test.mean_ranks
        best = alive[test.mean_ranks.argmin()]
        worse = test.worse_than_the_best() & (number + 1 >= FIRST_TEST)
        dropped = {**standing.dropped_after, **dict.fromkeys(alive[worse].tolist(), number + 1)}
        alive = alive[~worse]
        block_ranks = block_ranks[:, ~worse]
        standing = Standing(entrants, dropped, [*standing.mean_ranks, mean_ranks])
        yield standing
    if stop.is_set():
        return

    base = entrants[0]
    winner = entrants[best]
    standing = replace(standing, winner=winner)
    if len(alive) == len(entrants) > 1 and not block_ranks.any():
        remedy = "Use a harder problem or a smaller budget."
        yield replace(standing, verdict=f"All candidates tied in every block. {remedy}")
        return
    if best == 0:
        yield replace(standing, verdict=f"No candidate ranked above {base} as it is.")
        return
    yield replace(standing, verdict="Testing the winner on unseen seeds…")
    rows = [block(k, experiment.seed + UNSEEN, [winner, base]) for k in range(TEST_BLOCKS)]
    if not stop.is_set():
        yield replace(standing, verdict=_sign_test_verdict(winner, base, rows))


def _sign_test_verdict(winner: Configuration, base: Configuration, ranks: list[list[int]]) -> str:
    from scipy.stats import binomtest

    wins = sum(of_winner < of_base for of_winner, of_base in ranks)
    losses = sum(of_winner > of_base for of_winner, of_base in ranks)
    p = binomtest(wins, wins + losses).pvalue if wins + losses else 1
    if p >= statistics.ALPHA:
        conclusion = "which is too close to tell"
    else:
        conclusion = f"so it is {'better' if wins > losses else 'worse'}"
    return (
        f"On {len(ranks)} unseen seeds, {winner} beat {base} {count(wins, 'time')} "
        f"and lost {losses}, {conclusion} (sign test, p = {p:.2g})."
    )
