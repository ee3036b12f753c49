"""Plots of how well and how soon each method did.

Each takes the results, and the problem and the method that are chosen, whether it uses them or not.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from planner.arrays import Values
from planner.lab.figure import GAP, MAX_RUNS_READ, Figure
from planner.lab.recording import MOVE_TYPE_PREFIX
from planner.lab.results import FinishedRun, Results
from planner.reports.chart import Axis, Note, Patch, Series

MOMENTS = 120
"""Points along a convergence curve."""
TARGET_QUANTILES = (0.5, 0.9, 0.1)
"""Of the final gaps: a target that half of all runs reach, an easy one and a hard one."""
OVERHANG = 0.02
"""In ranks, of a bar of the critical-difference diagram, so that one between equals shows."""
METRIC_PROGRESS = np.linspace(0.02, 1, 50)
"""The shares of the budget at which the runs' metrics are compared."""
_PER_CENT = (-2, 102)
_BOX_COLOUR = "#B9C6D8"
_BOX_HALF_HEIGHT = 0.3
_BEST_SHADE = np.array([247, 251, 255])
_WORST_SHADE = np.array([240, 150, 100])
_BAND_LEAD = "The median run, in a band from the lower to the upper quartile."


class Quartiles(NamedTuple):
    """Over some runs, at each of some moments."""

    lower: Values
    median: Values
    upper: Values

    def series(self, moments: Values, ink: int, name: str = "", steps: bool = False) -> Series:
        return Series(moments, self.median, ink, name, steps=steps, band=(self.lower, self.upper))


def _quartiles(curves: Sequence[Values]) -> Quartiles:
    """Without interpolation, since the gap of a run with no feasible solution is infinite."""
    return Quartiles(*np.quantile(curves, (0.25, 0.5, 0.75), axis=0, method="inverted_cdf"))


def _gaps_at(results: Results, done: FinishedRun, moments: Values) -> Values:
    times, costs = results.feasible_trace(done)
    gaps = np.append(np.inf, results.gaps(done.problem, costs))
    return np.asarray(gaps[np.searchsorted(np.minimum(times, moments[-1]), moments, "right")])


def convergence(results: Results, problem: int, method: int) -> Iterator[Figure]:
    budget = results.experiment.budget
    moments = np.geomspace(budget / 300, budget, MOMENTS)
    series = []
    in_view = [0.0]  # Early gaps are huge, so the later ones alone set the axis.
    for ink, cell in enumerate(results.cells[problem]):
        if any(done.run.feasible for done in cell):
            gaps = _quartiles([_gaps_at(results, done, moments) for done in cell])
            series.append(gaps.series(moments, ink, results.methods[ink], steps=True))
            later = gaps.median[MOMENTS // 2], 1.3 * gaps.median[-1], gaps.lower[-1]
            in_view += [gap for gap in later if gap < np.inf]
    yield Figure(
        f"Convergence on {results.problems[problem]}",
        Axis(results.experiment.budget_label, log=True),
        Axis(GAP, limits=(min(in_view), 1.1 * max(in_view) or 1)),
        series,
        lead=f"{_BAND_LEAD} A line begins when half the runs are feasible, "
        "and early gaps are cut off at the top.",
    )


def box_plots(results: Results, problem: int, method: int) -> Iterator[Figure]:
    series = []
    patches = []
    names = []
    for row, cell in enumerate(results.cells[problem]):
        feasible = [done for done in cell if done.run.feasible]
        infeasible = len(cell) - len(feasible)
        names.append(results.methods[row] + (f" ({infeasible} infeasible)" if infeasible else ""))
        if not feasible:
            continue
        gaps = np.array(list(map(results.gap, feasible)))
        least, lower, median, upper, most = np.quantile(gaps, (0, 0.25, 0.5, 0.75, 1))
        bottom = row - _BOX_HALF_HEIGHT
        top = row + _BOX_HALF_HEIGHT
        patches.append(Patch(lower, bottom, upper, top, _BOX_COLOUR))
        # Steps of the golden ratio spread the marks evenly, and the same way each time.
        jitter = (np.arange(len(gaps)) * 0.618 % 1 - 0.5) * 0.4
        keys = [done.job.key for done in feasible]
        series += [
            Series((least, most), (row, row), width=1),
            Series((median, median), (bottom, top), width=2.5),
            Series(gaps, row + jitter, row, line=False, markers=True, strength=0.85, keys=keys),
        ]
    yield Figure(
        f"Results on {results.problems[problem]}",
        Axis(GAP),
        Axis(names=names),
        series,
        patches,
        lead="Each mark is a run. A box spans the quartiles, with a bar at the median.",
    )


def _ecdf(values: Sequence[float], ink: int, name: str, first: float, last: float) -> Series:
    """The empirical distribution function in per cent, from `first` to `last`."""
    reached = np.sort([value for value in values if value <= last]).clip(first)
    shares = 100 * np.arange(len(reached) + 1) / len(values)
    return Series([first, *reached, last], [*shares, shares[-1]], ink, name, steps=True)


def _time_to(results: Results, done: FinishedRun, target: float) -> float:
    """Infinite if the run never had so small a gap."""
    times, costs = results.feasible_trace(done)
    on_target = results.gaps(done.problem, costs) <= target
    return float(np.minimum(times, results.experiment.budget)[on_target].min(initial=np.inf))


def time_to_target(results: Results, problem: int, method: int) -> Iterator[Figure]:
    """Run-time distributions, for each of three targets."""
    budget = results.experiment.budget
    final_gaps = [results.gap(done) for done in results.runs_on(problem) if done.run.feasible]
    if not final_gaps:
        return
    targets = np.quantile(final_gaps, TARGET_QUANTILES, method="inverted_cdf").tolist()
    for target in dict.fromkeys(targets):
        series = []
        for ink, cell in enumerate(results.cells[problem]):
            if times := [_time_to(results, done, target) for done in cell]:
                series.append(_ecdf(times, ink, results.methods[ink], budget / 1000, budget))
        name = f"Time to a gap of {target:.3g}%"
        yield Figure(
            f"{name} on {results.problems[problem]}",
            Axis(results.experiment.budget_label, log=True),
            Axis("Runs that have reached it (%)", limits=_PER_CENT),
            series,
            lead="Higher and further left is better. The targets are what half, "
            "most and few of all runs reach.",
            name=name,
        )


def performance_profiles(results: Results, problem: int, method: int) -> Iterator[Figure]:
    """After Dolan and Moré (2002), with costs in place of times."""
    relative_costs = results.by_block([1 + results.gap(done) / 100 for done in results.done]).values
    if not len(relative_costs):
        return
    costs = np.maximum(relative_costs, 1e-9)
    ratios = costs / np.nan_to_num(costs.min(axis=1, keepdims=True), posinf=1)
    last = max(1.001, 1 + 1.05 * (ratios[np.isfinite(ratios)].max(initial=1) - 1))
    yield Figure(
        "Performance profiles",
        Axis("Cost as a multiple of the best method's on the same problem and seed", log=last > 10),
        Axis("Runs within that (%)", limits=_PER_CENT),
        [_ecdf(ratios[:, k].tolist(), k, name, 1, last) for k, name in enumerate(results.methods)],
        lead="The height on the left is how often a method wins. Higher is better everywhere.",
    )


def heat_map(results: Results, problem: int, method: int) -> Iterator[Figure]:
    patches = []
    for row, cells in enumerate(results.cells):
        medians = {
            column: float(np.median(list(map(results.gap, cell))))
            for column, cell in enumerate(cells)
            if cell
        }
        finite = [gap for gap in medians.values() if gap < np.inf] or [0]
        for column, gap in medians.items():
            badness = min(1, (gap - min(finite)) / (np.ptp(finite) or 1))
            shade = _BEST_SHADE + badness * (_WORST_SHADE - _BEST_SHADE)
            fill = "#" + bytes(shade.astype(int).tolist()).hex()
            text = f"{gap:.3g}%" if gap < np.inf else "infeasible"
            patches.append(Patch(column - 0.49, row - 0.48, column + 0.49, row + 0.48, fill, text))
    yield Figure(
        "Problems by methods",
        Axis(names=results.methods),
        Axis(names=results.problems),
        patches=patches,
        lead="The median gap. In each row, the lightest is the best.",
    )


def _bar(ranks: Values, places: list[int], height: float) -> Series:
    """It joins the methods at those places. One that passes over others marks its own."""
    left = ranks[places[0]] - OVERHANG
    right = ranks[places[-1]] + OVERHANG
    if ((left <= ranks) & (ranks <= right)).sum() > len(places):
        return Series(ranks[places], [height] * len(places), markers=True)
    return Series((left, right), (height, height), width=5)


def critical_difference(results: Results, problem: int, method: int) -> Iterator[Figure]:
    """Demšar's (2006) diagram, with bars from the tests of pairs (Benavoli and others, 2016).

    By Nemenyi's single distance, whether two methods differ would depend on the others that ran.
    """
    if not results.testable:
        return
    test = results.friedman
    order = test.best_first
    methods = len(order)
    ranks = test.mean_ranks[order]
    series = [
        _bar(ranks, list(map(order.index, group)), 0.5 + 0.4 * number)
        for number, group in enumerate(results.alike_groups)
    ]
    marked = ", or marked on one thin line," if any(bar.markers for bar in series) else ""
    above_bars = 1 + 0.4 * len(series)
    notes = []
    for place, (rank, k) in enumerate(zip(ranks, order, strict=True)):
        on_left = place < methods / 2
        height = above_bars + min(place, methods - 1 - place)
        edge = rank - 0.05 * methods if on_left else rank + 0.05 * methods
        series.append(Series((rank, rank, edge), (0, height, height), k))
        text = f" {results.methods[k]} ({rank:.2f}) "
        notes.append(Note(edge, height, text, "end" if on_left else "start"))
    yield Figure(
        "Critical-difference diagram",
        Axis(
            "Mean rank (1 is best)",
            limits=(1 - 0.45 * methods, 1.45 * methods),
            ticks=range(1, methods + 1),
        ),
        Axis(limits=(0, above_bars + (methods + 1) // 2), ticks=()),
        series,
        notes=notes,
        lead=f"Methods joined by a thick bar{marked} cannot be told apart by {results.test_name} "
        f"with Holm's correction, as in the verdict. Friedman's p = {test.p:.2g}.",
    )


def _metric_quartiles(results: Results, cell: Sequence[FinishedRun]) -> dict[str, Quartiles]:
    curves: dict[str, list[Values]] = {}
    for done in cell[:MAX_RUNS_READ]:
        for name, readings in results.store.details(done.job.key).metrics.items():
            progress, values = np.transpose(readings)
            curves.setdefault(name, []).append(np.interp(METRIC_PROGRESS, progress, values))
    return {name: _quartiles(each) for name, each in curves.items()}


def search_metrics(results: Results, problem: int, method: int) -> Iterator[Figure]:
    """A chart for each of the method's metrics, and one for all the move types."""
    moments = METRIC_PROGRESS * results.experiment.budget
    across = Axis(results.experiment.budget_label)
    where = f"{results.methods[method]} on {results.problems[problem]}"

    def figure(name: str, label: str, series: list[Series]) -> Figure:
        return Figure(f"{name}: {where}", across, Axis(label), series, lead=_BAND_LEAD, name=name)

    move_types: list[Series] = []
    for metric, quartiles in _metric_quartiles(results, results.cells[problem][method]).items():
        if metric.startswith(MOVE_TYPE_PREFIX):
            move_type = metric.removeprefix(MOVE_TYPE_PREFIX)
            move_types.append(quartiles.series(moments, len(move_types), move_type))
        else:
            name = metric.capitalize()
            yield figure(name, name, [quartiles.series(moments, method)])
    if move_types:
        yield figure("Improvement by move type", "Cost and violation taken off so far", move_types)
