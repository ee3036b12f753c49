"""The finished runs of an experiment, with their gaps, ranks and tests."""

import itertools
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.files.words import count, listing
from planner.lab import statistics
from planner.lab.experiment import Experiment, Job
from planner.lab.running import Run
from planner.lab.store import Store
from planner.problems.highs import Values


class Done(NamedTuple):
    job: Job
    run: Run
    problem: int
    method: int


class Pair(NamedTuple):
    """The one of the better mean rank comes first."""

    one: int
    other: int
    p: float
    corrected: float
    a12: float


class Results:
    """A frozen view, which can be worked on while the experiment goes on."""

    def __init__(self, experiment: Experiment, store: Store) -> None:
        self.experiment, self.store, runs = experiment, store, store.runs.copy()
        self._runs = runs
        self.problems = [entry.name for entry in experiment.entries]
        self.methods = list(map(str, experiment.configurations))
        width, height = len(self.methods), len(self.problems)
        self.done = [
            Done(job, runs[job.key], k // width % height, k % width)
            for k, job in enumerate(experiment.jobs)
            if job.key in runs
        ]
        self.cells: list[list[list[Done]]] = [[[] for _ in self.methods] for _ in self.problems]
        for each in self.done:
            self.cells[each.problem][each.method].append(each)
        self._references = list(map(self._reference, range(height)))

    @property
    def stale(self) -> bool:
        return self._runs != self.store.runs

    def _reference(self, problem: int) -> tuple[float, float]:
        """The best known cost, or else the best found, and what gaps are shares of."""
        legal = [d.run for cell in self.cells[problem] for d in cell if d.run.feasible]
        known, ceiling = (
            self.experiment.entries[problem].best_known,
            legal[0].ceiling if legal else None,
        )
        best = min(legal, key=lambda run: run.cost or 0, default=Run(""))
        cost, found = best.cost or 0, best.objective or 0
        if known is None:
            return cost, abs(found) or 1
        # Where fewest vehicles come first, a cost is above its objective by what they count.
        aim = known + round(cost - found, 3) if ceiling is None else ceiling - known
        return aim, abs(known) or 1

    def gaps(self, problem: int, costs: object) -> Values:
        """In per cent. Where the best is 0, each unit of cost is 100%."""
        best, scale = self._references[problem]
        return np.asarray((100 * (np.asarray(costs, float) - best) / scale).round(9))

    def gap(self, done: Done) -> float:
        """Infinite with no legal plan."""
        return float(self.gaps(done.problem, done.run.cost)) if done.run.feasible else np.inf

    def course(self, done: Done) -> tuple[Values, Values]:
        """When the run had each of its legal plans, in the budget's unit, and their costs."""
        trace = np.array(done.run.trace).reshape(-1, 4)
        trace = trace[trace[:, 2] == 0]
        return trace[:, int(self.experiment.iterations is not None)], trace[:, 3]

    def primal_integral(self, done: Done) -> float:
        best = self._references[done.problem][0]
        return statistics.primal_integral(*self.course(done), best, self.experiment.budget)

    @cached_property
    def blocks(self) -> tuple[Values, np.ndarray]:
        """A row for each problem and seed that all methods have run, and each row's problem.

        It holds the gaps. Runs with no legal plan come after all others, by what they break, and
        those that failed come last.
        """
        gaps = list(map(self.gap, self.done))
        beyond, rows = (
            1 + 2 * max((abs(g) for g in gaps if g < np.inf), default=0),
            dict[tuple[int, int], list[float]](),
        )
        for done, gap in zip(self.done, gaps, strict=True):
            broken = np.inf if done.run.violation is None else done.run.violation
            value = gap if gap < np.inf else beyond * (3 - 1 / (1 + broken))
            rows.setdefault((done.problem, done.job.options.seed), []).append(value)
        whole = {key: row for key, row in rows.items() if len(row) == len(self.methods)}
        values = np.array(list(whole.values())).reshape(len(whole), len(self.methods))
        return values, np.array([problem for problem, _ in whole], int)

    @property
    def testable(self) -> bool:
        return len(self.methods) > 1 and len(self.blocks[0]) > 0

    @property
    def paired(self) -> bool:
        return len(self.problems) > 1

    @cached_property
    def friedman(self) -> statistics.Friedman:
        return statistics.friedman(self.blocks[0])

    @cached_property
    def pairs(self) -> list[Pair]:
        if not self.testable:
            return []
        values, problems = self.blocks
        order = np.argsort(self.friedman.mean_ranks, kind="stable").tolist()
        pairs = list(itertools.combinations(order, 2))
        raw = [statistics.two_sided_p(values[:, a], values[:, b], self.paired) for a, b in pairs]
        groups = [values[problems == problem] for problem in np.unique(problems)]
        effects = [np.mean([statistics.a12(g[:, a], g[:, b]) for g in groups]) for a, b in pairs]
        figures = zip(pairs, raw, statistics.holm(raw).tolist(), effects, strict=True)
        return [Pair(*pair, p, corrected, float(effect)) for pair, p, corrected, effect in figures]

    @cached_property
    def verdict(self) -> str:
        if not self.testable:
            return "There is nothing to compare until two methods have each run on a problem."
        if not any(done.run.feasible for done in self.done):
            return "No run found a legal plan, so the methods are ranked only by what they break."
        blocks, best = len(self.blocks[0]), self.pairs[0].one
        name, own = self.methods[best], [pair for pair in self.pairs if pair.one == best]
        where = "on these problems" if self.paired else "on this problem"
        if statistics.least_p(blocks, self.paired) * len(self.pairs) >= statistics.ALPHA:
            return (
                f"{count(blocks, 'run')} of each method {'is' if blocks == 1 else 'are'} "
                "too few to tell which is better."
            )
        if not np.ptp(self.blocks[0], axis=1).any():
            return f"All the methods did equally well {where}."
        clear = [pair.corrected < statistics.ALPHA and pair.a12 > 0.5 for pair in own]
        beaten, rest = (
            [self.methods[p.other] for p, c in zip(own, clear, strict=True) if c == wanted]
            for wanted in (True, False)
        )
        if not beaten:
            return (
                f"{name} ranks first {where}, but the runs are too "
                f"few to tell it from {listing(rest, 'or')}."
            )
        unclear = f", but the runs are too few to tell it from {listing(rest, 'or')}" * bool(rest)
        return f"{name} is better than {listing(beaten)} {where}{unclear}."
