"""Plots of how well and how soon each method did."""

from collections.abc import Iterator, Sequence

import numpy as np

from planner.lab.results import Done, Results
from planner.lab.running import GAINS
from planner.problems.common.highs import Values
from planner.reports.chart import Axis, Chart, Note, Patch, Series

GAP = "Gap to the best (%)"
MOMENTS = 120
MAX_READ = 15
"""Runs of one method whose details are read for a plot."""
OVERHANG = 0.02
"""In ranks, of a bar of the critical-difference diagram, so that one between equals shows."""


def _quartiles(values: Values) -> Values:
    """Of the values that are there, since those with no legal plan are infinite."""
    return np.asarray(np.quantile(values, (0.25, 0.5, 0.75), axis=0, method="inverted_cdf"))


def _gaps_at(results: Results, done: Done, moments: Values) -> Values:
    times, costs = results.course(done)
    gaps = np.append(np.inf, results.gaps(done.problem, costs))
    return np.asarray(gaps[np.searchsorted(np.minimum(times, moments[-1]), moments, "right")])


def convergence(results: Results, problem: int, method: int) -> Iterator[Chart]:
    budget, series, settled = results.experiment.budget, [], [0.0]
    moments = np.geomspace(budget / 300, budget, MOMENTS)
    for ink, cell in enumerate(results.cells[problem]):
        if any(done.run.feasible for done in cell):
            low, median, high = _quartiles(np.array([_gaps_at(results, d, moments) for d in cell]))
            series.append(
                Series(moments, median, ink, results.methods[ink], steps=True, band=(low, high))
            )
            settled += [
                gap for gap in (median[MOMENTS // 2], 1.3 * median[-1], low[-1]) if gap < np.inf
            ]
    yield Chart(
        f"Convergence on {results.problems[problem]}",
        Axis(results.experiment.budget_label, log=True),
        Axis(GAP, limits=(min(settled), 1.1 * max(settled) or 1)),
        series,
        lead="The median run, in a band from the lower to the upper quartile. "
        "A line begins when half the runs have a legal plan, "
        "and early gaps are cut off at the top.",
    )


def boxes(results: Results, problem: int, method: int) -> Iterator[Chart]:
    series, patches, names = list[Series](), [], []
    for row, cell in enumerate(results.cells[problem]):
        legal = [done for done in cell if done.run.feasible]
        names.append(
            results.methods[row]
            + f" ({len(cell) - len(legal)} not legal)" * (len(legal) < len(cell))
        )
        if not legal:
            continue
        gaps = np.array(list(map(results.gap, legal)))
        least, low, median, high, most = np.quantile(gaps, (0, 0.25, 0.5, 0.75, 1))
        patches.append(Patch(low, row - 0.3, high, row + 0.3, "#B9C6D8"))
        spread = row + (np.arange(len(gaps)) * 0.618 % 1 - 0.5) * 0.4
        series += [
            Series((least, most), (row, row), width=1),
            Series((median, median), (row - 0.3, row + 0.3), width=2.5),
            Series(
                gaps,
                spread,
                row,
                line=False,
                markers=True,
                strength=0.85,
                keys=[d.job.key for d in legal],
            ),
        ]
    lead = "Each mark is a run. A box spans the quartiles, with a bar at the median."
    yield Chart(
        f"Results on {results.problems[problem]}",
        Axis(GAP),
        Axis(names=names),
        series,
        patches,
        lead=lead,
    )


def _shares(values: Sequence[float], ink: int, name: str, first: float, last: float) -> Series:
    """The share of the values that are at most each x."""
    reached = np.sort([value for value in values if value <= last]).clip(first)
    shares = 100 * np.arange(len(reached) + 1) / len(values)
    return Series([first, *reached, last], [*shares, shares[-1]], ink, name, steps=True)


def time_to_target(results: Results, problem: int, method: int) -> Iterator[Chart]:
    budget, cells = results.experiment.budget, results.cells[problem]
    finals = [results.gap(done) for cell in cells for done in cell if done.run.feasible]
    quantiles = (
        np.quantile(finals, (0.5, 0.9, 0.1), method="inverted_cdf").tolist() if finals else []
    )
    for target in dict.fromkeys(quantiles):

        def time_of(done: Done, target: float = target) -> float:
            times, costs = results.course(done)
            return float(
                np.minimum(times, budget)[results.gaps(problem, costs) <= target].min(
                    initial=np.inf
                )
            )

        yield Chart(
            f"Time to a gap of {target:.3g}% on {results.problems[problem]}",
            Axis(results.experiment.budget_label, log=True),
            Axis("Runs that have reached it (%)", limits=(-2, 102)),
            [
                _shares(list(map(time_of, c)), k, results.methods[k], budget / 1000, budget)
                for k, c in enumerate(cells)
                if c
            ],
            lead="Higher and further left is better. The targets are what half, "
            "most and few of all runs reach.",
        )


def profiles(results: Results, problem: int, method: int) -> Iterator[Chart]:
    """After Dolan and Moré (2002)."""
    blocks: dict[tuple[int, int], list[float]] = {}
    for done in results.done:
        blocks.setdefault((done.problem, done.job.options.seed), []).append(
            1 + results.gap(done) / 100
        )
    if not (rows := [row for row in blocks.values() if len(row) == len(results.methods)]):
        return
    values = np.maximum(rows, 1e-9)
    ratios = values / np.nan_to_num(values.min(axis=1, keepdims=True), posinf=1)
    last = max(1.001, 1 + 1.05 * (ratios[np.isfinite(ratios)].max(initial=1) - 1))
    yield Chart(
        "Performance profiles",
        Axis("Cost as a multiple of the best method's on the same problem and seed", log=last > 10),
        Axis("Runs within that (%)", limits=(-2, 102)),
        [
            _shares(ratios[:, k].tolist(), k, name, 1, last)
            for k, name in enumerate(results.methods)
        ],
        lead="The height on the left is how often a method wins. Higher is better everywhere.",
    )


def heat_map(results: Results, problem: int, method: int) -> Iterator[Chart]:
    patches = []
    for row, cells in enumerate(results.cells):
        medians = {k: float(np.median(list(map(results.gap, c)))) for k, c in enumerate(cells) if c}
        finite = [gap for gap in medians.values() if gap < np.inf] or [0]
        for column, gap in medians.items():
            worse = min(1, (gap - min(finite)) / (np.ptp(finite) or 1))
            shade = np.array([247, 251, 255]) + worse * np.array([-7, -101, -155])
            fill, text = (
                "#" + bytes(shade.astype(int).tolist()).hex(),
                f"{gap:.3g}%" if gap < np.inf else "not legal",
            )
            patches.append(Patch(column - 0.49, row - 0.48, column + 0.49, row + 0.48, fill, text))
    lead = "The median gap. In each row, the lightest is the best."
    yield Chart(
        "Problems by methods",
        Axis(names=results.methods),
        Axis(names=results.problems),
        patches=patches,
        lead=lead,
    )


def _bar(ranks: Values, places: list[int], height: float) -> Series:
    """It joins the methods at those places. One that passes over others marks its own."""
    left = ranks[places[0]] - OVERHANG
    right = ranks[places[-1]] + OVERHANG
    if ((left <= ranks) & (ranks <= right)).sum() > len(places):
        return Series(ranks[places], [height] * len(places), markers=True)
    return Series((left, right), (height, height), width=5)


def critical_difference(results: Results, problem: int, method: int) -> Iterator[Chart]:
    """Demšar's (2006) diagram, with bars from the tests of pairs (Benavoli and others, 2016).

    By Nemenyi's single distance, whether two methods differ would depend on the others that ran.
    """
    if not results.testable:
        return
    test = results.friedman
    many = len(results.methods)
    order = np.argsort(test.mean_ranks, kind="stable").tolist()
    ranks = test.mean_ranks[order]
    series = [
        _bar(ranks, list(map(order.index, group)), 0.5 + 0.4 * number)
        for number, group in enumerate(results.alike_groups)
    ]
    marked = ", or marked on one thin line," if any(bar.markers for bar in series) else ""
    top = 1 + 0.4 * len(series)
    notes = []
    for place, (rank, k) in enumerate(zip(ranks, order, strict=True)):
        left, height = place < many / 2, top + min(place, many - 1 - place)
        edge = rank - 0.05 * many if left else rank + 0.05 * many
        series.append(Series((rank, rank, edge), (0, height, height), k))
        notes.append(
            Note(edge, height, f" {results.methods[k]} ({rank:.2f}) ", "end" if left else "start")
        )
    yield Chart(
        "Critical-difference diagram",
        Axis(
            "Mean rank (1 is best)",
            limits=(1 - 0.45 * many, 1.45 * many),
            ticks=range(1, many + 1),
        ),
        Axis(limits=(0, top + (many + 1) // 2), ticks=()),
        series,
        notes=notes,
        lead=f"Methods joined by a thick bar{marked} cannot be told apart by {results.test_name} "
        f"with Holm's correction, as in the verdict. Friedman's p = {test.p:.2g}.",
    )


def _gauges(results: Results, cell: Sequence[Done]) -> dict[str, tuple[Values, Values]]:
    """Each figure's quartiles over the runs."""
    shares, courses = np.linspace(0.02, 1, 50), dict[str, list[Values]]()
    for done in cell[:MAX_READ]:
        for name, points in results.store.details(done.job.key).gauges.items():
            times, values = np.transpose(points)
            courses.setdefault(name, []).append(np.interp(shares, times, values))
    moments = shares * results.experiment.budget
    return {name: (moments, _quartiles(np.array(each))) for name, each in courses.items()}


def inner_figures(results: Results, problem: int, method: int) -> Iterator[Chart]:
    gauges, across = (
        _gauges(results, results.cells[problem][method]),
        Axis(results.experiment.budget_label),
    )
    where = f"{results.methods[method]} on {results.problems[problem]}"
    lead = "The median run, in a band from the lower to the upper quartile."
    for name, (moments, (low, median, high)) in gauges.items():
        if not name.startswith(GAINS):
            series = Series(moments, median, method, band=(low, high))
            yield Chart(
                f"{name.capitalize()}: {where}",
                across,
                Axis(name.capitalize()),
                [series],
                lead=lead,
            )
    gains = [
        (name.removeprefix(GAINS), *each) for name, each in gauges.items() if name.startswith(GAINS)
    ]
    if series_by_type := [
        Series(x, y[1], k, name, band=(y[0], y[2])) for k, (name, x, y) in enumerate(gains)
    ]:
        yield Chart(
            f"Gain by move type: {where}",
            across,
            Axis("Cost and violation taken off so far"),
            series_by_type,
            lead=lead,
        )
