"""Plots of where the searches went. The distance between two solutions is the share of their
components that differ."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from planner.geo.coordinates import scaled
from planner.lab.plots import GAP, MAX_READ
from planner.lab.results import Done, Results
from planner.problems.common.highs import Values
from planner.reports.chart import Axis, Chart, Note, Series

DISTANCE = "Distance (% of components)"
MAPPED_RUNS = 2
ANCHORS, TRAIL = 8, 6
NEAR = 0.5
"""Per cent. Solutions that are nearer count as the same."""


class Visit(NamedTuple):
    share: float
    violation: float
    cost: float
    marks: list[int]


def path_of(results: Results, done: Done, measure: str = "") -> list[Visit]:
    """It ends with the best solution."""
    details = results.store.details(done.job.key)
    return [Visit(*visit) for visit in details.other_paths.get(measure, details.path)]


def by_each_measure(
    plot: Callable[[Results, int, int, str], Iterator[Chart]],
) -> Callable[[Results, int, int], Iterator[Chart]]:
    """By components, and then in any other way that the problem's kind has."""

    def charts(results: Results, problem: int, method: int) -> Iterator[Chart]:
        yield from plot(results, problem, method, "")
        runs = [done for cell in results.cells[problem] for done in cell if not done.run.error]
        for measure in results.store.details(runs[0].job.key).other_paths if runs else ():
            for chart in plot(results, problem, method, measure):
                yield replace(chart, title=f"{chart.title} (by {measure})")

    return charts


def distances(ones: Sequence[Visit], others: Sequence[Visit]) -> Values:
    from scipy.sparse import csr_array

    marks = [visit.marks for visit in (*ones, *others)]
    sizes = np.array(list(map(len, marks)))
    columns = np.unique(np.concatenate([*marks, [0]]), return_inverse=True)[1]
    has = csr_array(
        (np.ones(sizes.sum()), columns[:-1], np.append(0, sizes.cumsum())),
        (len(marks), columns.max() + 1),
    )
    shared = (has[: len(ones)] @ has[len(ones) :].T).toarray()
    most = np.maximum(sizes[: len(ones), None], sizes[len(ones) :])
    return np.asarray(100 * (most - shared) / most.clip(1))


@by_each_measure
def fitness_distance(results: Results, problem: int, method: int, measure: str) -> Iterator[Chart]:
    """After Jones and Forrest (1995), with the best solution found in place of the optimum."""
    legal = [[done for done in cell if done.run.feasible] for cell in results.cells[problem]]
    if not any(legal):
        return
    best, series = path_of(results, min(chain(*legal), key=results.gap), measure)[-1:], []
    for ink, cell in enumerate(legal):
        visits = [
            (v, d.job.key)
            for d in cell[:MAX_READ]
            for v in path_of(results, d, measure)[::-12][:3]
            if not v.violation
        ]
        if visits:
            far, gaps = (
                distances([v for v, _ in visits], best)[:, 0],
                results.gaps(problem, [v.cost for v, _ in visits]),
            )
            series.append(
                Series(
                    far,
                    gaps,
                    ink,
                    results.methods[ink],
                    False,
                    markers=True,
                    strength=0.8,
                    keys=[k for _, k in visits],
                )
            )
    far, gaps = (np.concatenate([getattr(each, axis) for each in series] or [[]]) for axis in "xy")
    varied = len(far) > 2 and np.ptp(far) and np.ptp(gaps)
    correlation = f"r = {np.corrcoef(far, gaps)[0, 1]:.2f}" if varied else "no spread to correlate"
    yield Chart(
        f"Fitness and distance on {results.problems[problem]}: {correlation}",
        Axis("Distance from the best solution found (% of components)"),
        Axis(GAP),
        series,
        lead="Each run's best and two late solutions. "
        "An r near 1 means that better ones lie nearer the best.",
    )


@by_each_measure
def search_paths(results: Results, problem: int, method: int, measure: str) -> Iterator[Chart]:
    runs = [
        done for cell in results.cells[problem] for done in cell[:MAPPED_RUNS] if not done.run.error
    ]
    paths = [path[:-1:2] + path[-1:] for path in (path_of(results, done, measure) for done in runs)]
    if len(visits := [visit for path in paths for visit in path]) < 3:
        return
    places = np.split(scaled(distances(visits, visits)), np.cumsum(list(map(len, paths)))[:-1])
    series, named = list[Series](), set[int]()
    for done, (x, y) in zip(runs, (each.T for each in places), strict=True):
        series += [
            Series(
                x,
                y,
                done.method,
                "" if done.method in named else results.methods[done.method],
                width=1.3,
            ),
            Series(x[-1:], y[-1:], done.method, line=False, markers=True, keys=[done.job.key]),
        ]
        named.add(done.method)
    starts = [Note(x, y, "○") for x, y in np.unique([each[0].round(6) for each in places], axis=0)]
    yield Chart(
        f"Search paths on {results.problems[problem]}",
        Axis("First axis (% of components)"),
        Axis("Second axis"),
        series,
        notes=starts,
        lead="Two runs of each method, from a ring to a mark at the best. "
        "Distances are kept as well as two axes allow.",
    )


@by_each_measure
def radar(results: Results, problem: int, method: int, measure: str) -> Iterator[Chart]:
    """Halim and Lau's (2007) distance radar, for a method's first run."""
    runs = [done for done in results.cells[problem][method] if not done.run.error]
    if not runs or len(path := path_of(results, runs[0], measure)[:-1]) < 2:
        return
    far, anchors = distances(path, path), list[int]()
    for k in sorted(range(len(path)), key=lambda k: path[k][1:3]):
        if len(anchors) < ANCHORS and (far[k, anchors] > NEAR).all():
            anchors.append(k)
    up, where = (
        Axis(DISTANCE, log=True, limits=(NEAR / 5, 100)),
        f"{results.methods[method]} on {results.problems[problem]}",
    )
    shown, lead = far.clip(NEAR / 4), diagnosis(far)
    moments = np.array([visit.share for visit in path]) * results.experiment.budget
    yield Chart(
        f"Distance to the anchors over time: {where}",
        Axis(results.experiment.budget_label),
        up,
        [Series(moments, shown[:, k], n, f"anchor {n + 1}") for n, k in enumerate(anchors[:4])],
        lead=f"The anchors are the run's best unlike solutions. {lead}",
    )
    for by, order in (("fitness", anchors), ("recency", sorted(anchors, reverse=True))):
        trail = range(max(0, len(path) - TRAIL), len(path))
        yield Chart(
            f"Radar by {by}: {where}",
            Axis(f"Anchors, by {by}", names=[str(anchors.index(k) + 1) for k in order]),
            up,
            [
                Series(
                    range(len(order)),
                    shown[k, order],
                    0,
                    markers=True,
                    strength=0.6 ** (trail[-1] - k),
                )
                for k in trail
            ],
            lead=f"The run's last solution, and more faintly those before. {lead}",
        )


def diagnosis(far: Values) -> str:
    """From the distances between a run's samples."""
    late = range(max(1, len(far) // 2), len(far))
    still = sum(far[k, k - 1] <= NEAR for k in late)
    returns = sum(far[k, k - 1] > NEAR and (far[k, : k - 1] <= NEAR).any() for k in late)
    if still >= 0.8 * len(late):
        return "Stagnation: in its second half the search hardly moved."
    if returns >= 0.2 * len(late):
        return "Cycling: in its second half the search kept coming back to where it had been."
    return "The search kept moving to new solutions."
