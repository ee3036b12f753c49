"""Landscape analysis: plots of where the searches went.

The distance between two solutions is the share of their components that differ.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from planner.arrays import Values
from planner.geo.coordinates import scaled
from planner.lab.figure import GAP, MAX_RUNS_READ, Figure
from planner.lab.recording import BY_COMPONENTS, TrajectoryPoint
from planner.lab.results import FinishedRun, Results
from planner.reports.chart import Axis, Note, Series

DISTANCE = "Distance (% of components)"
LATE_VISITS = 3
LATE_STRIDE = 12
"""Fitness-distance takes a run's best and samples before it, so far apart that they differ."""
MAPPED_RUNS = 2
"""Of each method. More trajectories would hide one another."""
MAX_ANCHORS = 8
ANCHORS_OVER_TIME = 4
TRAIL_LENGTH = 6
TRAIL_FADING = 0.6
NEAR = 0.5
"""Per cent. Solutions that are nearer count as the same."""
STAGNANT_SHARE = 0.8
CYCLING_SHARE = 0.2
"""Of the late samples: those that stood still, and those that came back to an earlier one."""


def trajectory(results: Results, done: FinishedRun, measure: str) -> list[TrajectoryPoint]:
    """It ends with the best solution."""
    trajectories = results.store.details(done.job.key).trajectories
    return trajectories.get(measure, trajectories[BY_COMPONENTS])


def by_each_measure(
    plot: Callable[[Results, int, int, str], Iterator[Figure]],
) -> Callable[[Results, int, int], Iterator[Figure]]:
    """By components, and then by any other distance measure that the problem has."""

    def figures(results: Results, problem: int, method: int) -> Iterator[Figure]:
        yield from plot(results, problem, method, BY_COMPONENTS)
        runs = _without_failures(results.runs_on(problem))
        measures = results.store.details(runs[0].job.key).trajectories if runs else {}
        for measure in (each for each in measures if each != BY_COMPONENTS):
            for figure in plot(results, problem, method, measure):
                suffix = f" (by {measure})"
                yield replace(figure, title=figure.title + suffix, name=figure.name + suffix)

    return figures


def _without_failures(runs: Sequence[FinishedRun]) -> list[FinishedRun]:
    return [done for done in runs if not done.run.error]


def distances(ones: Sequence[TrajectoryPoint], others: Sequence[TrajectoryPoint]) -> Values:
    """In per cent of the larger solution's components, with a row for each of `ones`."""
    from scipy.sparse import csr_array

    marks = [visit.marks for visit in (*ones, *others)]
    sizes = np.array(list(map(len, marks)))
    # The added 0 gives the matrix a column even where no solution has a mark.
    _, columns = np.unique(np.concatenate([*marks, [0]]), return_inverse=True)
    incidence = csr_array(
        (np.ones(sizes.sum()), columns[:-1], np.append(0, sizes.cumsum())),
        (len(marks), columns.max() + 1),
    )
    shared = (incidence[: len(ones)] @ incidence[len(ones) :].T).toarray()
    larger = np.maximum(sizes[: len(ones), None], sizes[len(ones) :])
    return np.asarray(100 * (larger - shared) / larger.clip(1))


@by_each_measure
def fitness_distance(results: Results, problem: int, method: int, measure: str) -> Iterator[Figure]:
    """After Jones and Forrest (1995), with the best solution found in place of the optimum."""
    feasible = [done for done in results.runs_on(problem) if done.run.feasible]
    if not feasible:
        return
    best = trajectory(results, min(feasible, key=results.gap), measure)[-1]
    series = []
    for ink, name in enumerate(results.methods):
        visits = []
        keys = []
        for done in [done for done in feasible if done.method == ink][:MAX_RUNS_READ]:
            for visit in trajectory(results, done, measure)[::-LATE_STRIDE][:LATE_VISITS]:
                if not visit.violation:
                    visits.append(visit)
                    keys.append(done.job.key)
        if visits:
            x = distances(visits, [best]).ravel()
            y = results.gaps(problem, [visit.cost for visit in visits])
            series.append(Series(x, y, ink, name, False, markers=True, strength=0.8, keys=keys))
    yield Figure(
        f"Fitness-distance correlation on {results.problems[problem]}: {_correlation(series)}",
        Axis("Distance from the best solution found (% of components)"),
        Axis(GAP),
        series,
        lead="Each run's best and two late solutions. "
        "An r near 1 means that better ones lie nearer the best.",
        name="Fitness-distance",
    )


def _correlation(series: Sequence[Series]) -> str:
    x = np.concatenate([each.x for each in series] or [[]])
    y = np.concatenate([each.y for each in series] or [[]])
    if len(x) > 2 and np.ptp(x) and np.ptp(y):
        return f"r = {np.corrcoef(x, y)[0, 1]:.2f}"
    return "no spread to correlate"


@by_each_measure
def search_trajectories(
    results: Results, problem: int, method: int, measure: str
) -> Iterator[Figure]:
    """Every second sample of a few runs, laid out in the plane by multidimensional scaling."""
    runs = _without_failures([run for cell in results.cells[problem] for run in cell[:MAPPED_RUNS]])
    whole = (trajectory(results, done, measure) for done in runs)
    thinned = [[*samples[::2], best] for *samples, best in whole]
    visits = [visit for each in thinned for visit in each]
    if len(visits) < 3:
        return
    ends = np.cumsum(list(map(len, thinned)))
    places = np.split(scaled(distances(visits, visits)), ends[:-1])
    series = []
    in_legend = set[int]()
    for done, points in zip(runs, places, strict=True):
        x, y = points.T
        name = "" if done.method in in_legend else results.methods[done.method]
        in_legend.add(done.method)
        series += [
            Series(x, y, done.method, name, width=1.3),
            Series(x[-1:], y[-1:], done.method, line=False, markers=True, keys=[done.job.key]),
        ]
    starts = np.unique([points[0].round(6) for points in places], axis=0)
    yield Figure(
        f"Search trajectories on {results.problems[problem]}",
        Axis("First axis (% of components)"),
        Axis("Second axis"),
        series,
        notes=[Note(x, y, "○") for x, y in starts],
        lead="Two runs of each method, from a ring to a mark at the best. "
        "Multidimensional scaling keeps the distances as well as two axes allow.",
        name="Search trajectories",
    )


@by_each_measure
def radar(results: Results, problem: int, method: int, measure: str) -> Iterator[Figure]:
    """Halim and Lau's (2007) distance radar, for a method's first run."""
    runs = _without_failures(results.cells[problem][method])
    samples = trajectory(results, runs[0], measure)[:-1] if runs else []
    if len(samples) < 2:
        return
    apart = distances(samples, samples)
    anchors = _anchors(samples, apart)
    shown = apart.clip(NEAR / 4)  # A logarithmic axis has no 0.
    distance_axis = Axis(DISTANCE, log=True, limits=(NEAR / 5, 100))
    where = f"{results.methods[method]} on {results.problems[problem]}"
    finding = diagnosis(apart)
    moments = np.array([visit.progress for visit in samples]) * results.experiment.budget
    yield Figure(
        f"Distance to the anchors over time: {where}",
        Axis(results.experiment.budget_label),
        distance_axis,
        [
            Series(moments, shown[:, anchor], number, f"anchor {number + 1}")
            for number, anchor in enumerate(anchors[:ANCHORS_OVER_TIME])
        ],
        lead=f"The anchors are the run's best distinct solutions. {finding}",
        name="Distance to the anchors over time",
    )
    last = len(samples) - 1
    trail = {k: TRAIL_FADING ** (last - k) for k in range(len(samples))[-TRAIL_LENGTH:]}
    for by, order in (("fitness", anchors), ("recency", sorted(anchors, reverse=True))):
        yield Figure(
            f"Radar by {by}: {where}",
            Axis(f"Anchors, by {by}", names=[str(anchors.index(each) + 1) for each in order]),
            distance_axis,
            [
                Series(range(len(order)), shown[k, order], 0, markers=True, strength=strength)
                for k, strength in trail.items()
            ],
            lead=f"The run's last solution, and more faintly those before. {finding}",
            name=f"Radar by {by}",
        )


def _anchors(samples: Sequence[TrajectoryPoint], apart: Values) -> list[int]:
    """The places of the best samples that are not near a better anchor, the best first."""
    anchors: list[int] = []
    for k in sorted(range(len(samples)), key=lambda k: samples[k].score):
        if len(anchors) < MAX_ANCHORS and (apart[k, anchors] > NEAR).all():
            anchors.append(k)
    return anchors


def diagnosis(apart: Values) -> str:
    """From the distances between a run's samples."""
    late = range(max(1, len(apart) // 2), len(apart))
    stills = sum(apart[k, k - 1] <= NEAR for k in late)
    returns = sum(apart[k, k - 1] > NEAR and (apart[k, : k - 1] <= NEAR).any() for k in late)
    if stills >= STAGNANT_SHARE * len(late):
        return "Stagnation: in its second half the search hardly moved."
    if returns >= CYCLING_SHARE * len(late):
        return "Cycling: in its second half the search kept coming back to where it had been."
    return "The search kept moving to new solutions."
