"""The finished runs of an experiment, with their gaps, ranks and tests."""

import itertools
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.arrays import Values
from planner.files.words import count, listing
from planner.lab import statistics
from planner.lab.experiment import Experiment, RunJob
from planner.lab.running import Run
from planner.lab.store import Store
from planner.search.core.score import TOLERANCE

COST_DIGITS = 7
"""After the point. Costs that agree in these are equal, as they are to the search."""
UNEQUAL_FACTOR = 3
UNEQUAL_SECONDS = 0.02
"""Times are very unequal at that factor, unless they are within this of each other, as by noise."""


class FinishedRun(NamedTuple):
    """A job with its run, and the places of its problem and method in the experiment."""

    job: RunJob
    run: Run
    problem: int
    method: int


class Pair(NamedTuple):
    """The test of two methods. The one of the better mean rank comes first."""

    one: int
    other: int
    p: float
    corrected: float
    """The p-value after Holm's correction."""
    a12: float
    exact: bool
    first_leads: bool
    """Seldom false: the ranks count wins, and the test also weighs them."""

    @property
    def differs(self) -> bool:
        """The verdict and the diagram both go by this."""
        return self.corrected < statistics.ALPHA


class Reference(NamedTuple):
    """What the runs on one problem are measured against."""

    cost: float
    """The best known, or else the best found."""
    scale: float
    """What gaps are shares of."""
    ceiling: float
    """A cost less this is the objective, or its negative if more is better."""


class Blocks(NamedTuple):
    """A row for each problem and seed that all methods have run, and a column for each method."""

    values: Values
    problems: np.ndarray
    """Each row's."""


class Imbalance(NamedTuple):
    """Two methods whose runs on a problem took very unequal time, at one evaluation budget."""

    problem: str
    slow: str
    slow_seconds: float
    quick: str
    quick_seconds: float
    factor: float

    def __str__(self) -> str:
        return (
            f"Equal evaluations took unequal time: on {self.problem}, a run of {self.slow} took "
            f"{self.factor:,.0f} times as long as one of {self.quick} "
            f"({_seconds(self.slow_seconds)} against {_seconds(self.quick_seconds)}). "
            "Compare them at equal seconds too."
        )


def _seconds(seconds: float) -> str:
    return f"{seconds:.2g} s" if seconds < 10 else f"{seconds:,.0f} s"


def median_seconds(runs: Iterable[FinishedRun]) -> float | None:
    """Of those that did not fail."""
    times = [done.run.seconds for done in runs if done.run.seconds is not None]
    return float(np.median(times)) if times else None


class Results:
    """A frozen view, which can be worked on while the experiment goes on."""

    def __init__(self, experiment: Experiment, store: Store) -> None:
        self.experiment = experiment
        self.store = store
        self.problems = [entry.name for entry in experiment.entries]
        self.methods = list(map(str, experiment.configurations))
        self.done: list[FinishedRun] = []
        self.cells: list[list[list[FinishedRun]]] = [
            [[] for _ in self.methods] for _ in self.problems
        ]
        """The same runs, by problem and then by method."""
        self._runs = store.runs.copy()
        places = itertools.product(range(len(self.problems)), range(len(self.methods)))
        # The jobs go through the places once for each seed.
        for job, (problem, method) in zip(experiment.jobs, itertools.cycle(places)):
            if run := self._runs.get(job.key):
                done = FinishedRun(job, run, problem, method)
                self.done.append(done)
                self.cells[problem][method].append(done)
        self._references = list(map(self._reference, range(len(self.problems))))

    @property
    def stale(self) -> bool:
        """Whether runs have ended since it was made."""
        return self._runs != self.store.runs

    def runs_on(self, problem: int) -> list[FinishedRun]:
        """Method by method."""
        return [done for cell in self.cells[problem] for done in cell]

    def _reference(self, problem: int) -> Reference:
        feasible = [done.run for done in self.runs_on(problem) if done.run.feasible]
        best = min(feasible, key=lambda run: run.cost or 0, default=Run(""))
        cost = best.cost or 0
        objective = (best.objective or 0) * best.scale
        if (known := self.experiment.entries[problem].best_known) is not None:
            known *= best.scale
            # Where fewest vehicles come first, a cost is above its objective by what they count.
            cost = (
                known + round(cost - objective, 3) if best.ceiling is None else best.ceiling - known
            )
            objective = known
        scale = abs(objective) if abs(objective) > TOLERANCE else 1
        return Reference(cost, scale, best.ceiling or 0)

    def gaps(self, problem: int, costs: object) -> Values:
        """In per cent of the best value's size. Where that is 0, each unit of cost is 100%."""
        reference = self._references[problem]
        excess = (np.asarray(costs, float) - reference.cost).round(COST_DIGITS) + 0.0
        return np.asarray(100 * excess / reference.scale)

    def gap(self, done: FinishedRun) -> float:
        """Infinite with no feasible solution."""
        return float(self.gaps(done.problem, done.run.cost)) if done.run.feasible else np.inf

    def feasible_trace(self, done: FinishedRun) -> tuple[Values, Values]:
        """When the run found each feasible solution, in the budget's unit, and their costs."""
        trace = done.run.trace_columns().feasible()
        times = trace.seconds if self.experiment.iterations is None else trace.evaluations
        return times, trace.costs

    def primal_integral(self, done: FinishedRun) -> float:
        reference = self._references[done.problem]
        times, costs = self.feasible_trace(done)
        return statistics.primal_integral(
            times,
            costs - reference.ceiling,
            reference.cost - reference.ceiling,
            self.experiment.budget,
        )

    def by_block(self, values: Sequence[float]) -> Blocks:
        """Arrange a value for each run of `done`. Blocks that lack a run are left out."""
        rows: dict[tuple[int, int], list[float]] = {}
        for done, value in zip(self.done, values, strict=True):
            rows.setdefault((done.problem, done.job.options.seed), []).append(value)
        complete = {key: row for key, row in rows.items() if len(row) == len(self.methods)}
        table = np.array(list(complete.values())).reshape(len(complete), len(self.methods))
        return Blocks(table, np.array([problem for problem, _ in complete], int))

    @cached_property
    def blocks(self) -> Blocks:
        """The gaps, as the tests take them.

        Infeasible runs come after all others, by their violation, and those that failed come last.
        """
        gaps = list(map(self.gap, self.done))
        beyond = 1 + 2 * max((abs(gap) for gap in gaps if gap < np.inf), default=0)

        def stand_in(run: Run) -> float:
            """From two to three times `beyond`. It is finite, so that it can be subtracted."""
            violation = np.inf if run.violation is None else run.violation
            return beyond * (3 - 1 / (1 + violation))

        runs = zip(self.done, gaps, strict=True)
        return self.by_block([gap if gap < np.inf else stand_in(done.run) for done, gap in runs])

    @property
    def testable(self) -> bool:
        return len(self.methods) > 1 and len(self.blocks.values) > 0

    @property
    def paired(self) -> bool:
        """Runs on one problem are independent. Over several, they are paired by their blocks."""
        return len(self.problems) > 1

    @cached_property
    def friedman(self) -> statistics.Friedman:
        return statistics.friedman(self.blocks.values)

    @cached_property
    def pairs(self) -> list[Pair]:
        """Every two methods, in the order of their mean ranks."""
        if not self.testable:
            return []
        values, problems = self.blocks
        order = self.friedman.best_first
        pairs = list(itertools.combinations(order, 2))
        test = statistics.signed_rank_test if self.paired else statistics.rank_sum_test
        tests = [test(values[:, one], values[:, other]) for one, other in pairs]
        holm = statistics.holm([each.p for each in tests]).tolist()
        groups = [values[problems == problem] for problem in np.unique(problems)]

        def a12(one: int, other: int) -> float:
            return float(np.mean([statistics.a12(g[:, one], g[:, other]) for g in groups]))

        return [
            Pair(*pair, each.p, corrected, a12(*pair), each.exact, each.first_leads)
            for pair, each, corrected in zip(pairs, tests, holm, strict=True)
        ]

    @property
    def test_name(self) -> str:
        """Of the test that each pair gets."""
        return "Wilcoxon's signed-rank test" if self.paired else "the Mann-Whitney test"

    @cached_property
    def alike_groups(self) -> list[list[int]]:
        """No two methods of a group differ, and any two that do not differ share a group.

        Each is in the order of the mean ranks. It is grown from two methods, first by those between
        them and then by those after, so that it has no holes where the tests allow.
        """
        order = self.friedman.best_first
        alike = {frozenset((pair.one, pair.other)) for pair in self.pairs if not pair.differs}
        groups: list[set[int]] = []
        for first, second in itertools.combinations(order, 2):
            group = {first, second}
            if group in alike and not any(group <= earlier for earlier in groups):
                start = order.index(first)
                for method in order[start:] + order[:start][::-1]:
                    if all({method, member} in alike for member in group):
                        group.add(method)
                groups.append(group)
        return [sorted(group, key=order.index) for group in groups]

    @cached_property
    def imbalance(self) -> Imbalance | None:
        """The greatest, if the budget is in evaluations and there is one."""
        found = filter(None, map(self._imbalance_on, range(len(self.problems))))
        return max(found, key=lambda each: each.factor, default=None)

    def _imbalance_on(self, problem: int) -> Imbalance | None:
        """A run that ended before its budget, as at a proved optimum, does not count as quick."""
        if (budget := self.experiment.iterations) is None:
            return None
        of_all_runs = dict[str, float]()
        of_whole_runs = dict[str, float]()
        for method, cell in zip(self.methods, self.cells[problem], strict=True):
            if seconds := median_seconds(cell):
                of_all_runs[method] = seconds
            if seconds := median_seconds(d for d in cell if (d.run.evaluations or 0) >= budget):
                of_whole_runs[method] = seconds
        if not of_whole_runs:
            return None
        quick = min(of_whole_runs, key=lambda method: of_whole_runs[method])
        slow = max(of_all_runs, key=lambda method: of_all_runs[method])
        least = of_whole_runs[quick]
        most = of_all_runs[slow]
        if slow == quick or most < max(UNEQUAL_FACTOR * least, least + UNEQUAL_SECONDS):
            return None
        return Imbalance(self.problems[problem], slow, most, quick, least, round(most / least, 1))

    @cached_property
    def verdict(self) -> str:
        return f"{self._standing()} {self.imbalance or ''}".strip()

    def _standing(self) -> str:
        """What the tests say of the method that ranks first."""
        if not self.testable:
            return "There is nothing to compare until two methods have each run on a problem."
        if not any(done.run.feasible for done in self.done):
            return "No run found a feasible solution, so the methods are ranked only by violation."
        blocks = len(self.blocks.values)
        where = "on these problems" if self.paired else "on this problem"
        if statistics.min_p(blocks, self.paired) * len(self.pairs) >= statistics.ALPHA:
            return (
                f"{count(blocks, 'run')} of each method {'is' if blocks == 1 else 'are'} "
                "too few to tell which is better."
            )
        if not np.ptp(self.blocks.values, axis=1).any():
            return f"All the methods did equally well {where}."
        first = self.pairs[0].one
        own = {self.methods[pair.other]: pair for pair in self.pairs if pair.one == first}
        beaten = [name for name, pair in own.items() if pair.differs and pair.first_leads]
        better = [name for name, pair in own.items() if pair.differs and not pair.first_leads]
        alike = [name for name, pair in own.items() if not pair.differs]
        claim = f"is better than {listing(beaten)}" if beaten else "ranks first"
        doubts = []
        if better:
            doubts.append(f"the size of its losses makes it worse than {listing(better)}")
        if alike:
            doubts.append(f"the runs are too few to tell it from {listing(alike, 'or')}")
        but = f", but {', and '.join(doubts)}" if doubts else ""
        return f"{self.methods[first]} {claim} {where}{but}."
