"""The rows of a Gantt chart, by resource, by job or by task, for the window and for paper."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.problems.schedule.case import ScheduleCase, Starts
from planner.problems.schedule.critical import critical_path
from planner.reports.chart import Axis, Chart, Patch, Series
from planner.reports.report import tint
from planner.reports.sketch import INKS, Line, Sketch, joined

CRITICAL = "#F2A65A"
_BAR_HALF_HEIGHT = 0.36
_PROFILE_HALF_HEIGHT = 0.42
"""Both in rows."""
_CHART_CHARACTERS = 800 / 7
"""About so many characters fit across a printed chart."""


class TaskLane(NamedTuple):
    """One row of a chart, with its tasks by rising start."""

    name: str
    tasks: list[int]


Lanes = list[TaskLane]


def by_resource(case: ScheduleCase, starts: Starts) -> Lanes:
    """A resource that several tasks use at once gets as many lanes as it needs."""

    def has_room(lane: TaskLane, task: int) -> bool:
        if case.is_disjunctive or not lane.tasks:
            return True
        return case.end(starts, lane.tasks[-1]) <= starts[task]

    lanes: Lanes = []
    for index, resource in enumerate(case.resources):
        own = [TaskLane(resource.name, [])]
        for task in case.sequence(starts, index):
            if lane := next((each for each in own if has_room(each, task)), None):
                lane.tasks.append(task)
            else:
                own.append(TaskLane("", [task]))
        lanes += own
    return lanes


def by_group(case: ScheduleCase, starts: Starts) -> Lanes:
    """A lane for each job, or in a project for each task."""
    groups = defaultdict[str, list[int]](list)
    for index, task in enumerate(case.tasks):
        groups[task.group] += [index] * (index in starts)
    return [TaskLane(name, sorted(tasks, key=starts.__getitem__)) for name, tasks in groups.items()]


def fills(case: ScheduleCase, critical: set[int]) -> list[str]:
    """By task: its job's colour, or in a project whether it is critical."""
    if not case.is_disjunctive:
        return [CRITICAL if task in critical else tint(0) for task in range(len(case.tasks))]
    places = {name: k for k, name in enumerate(dict.fromkeys(task.group for task in case.tasks))}
    return [tint(places[task.group]) for task in case.tasks]


def set_ups(case: ScheduleCase, tasks: list[int]) -> Iterator[tuple[int, int]]:
    """Each of a machine's tasks that needs one, with its length."""
    for previous, task in zip([None, *tasks], tasks, strict=False):
        if length := case.set_up(previous, task):
            yield task, length


def gantt_chart(case: ScheduleCase, starts: Starts, lanes: Lanes, title: str) -> Chart:
    """A line runs under the critical path."""
    critical = set(critical_path(case, starts))
    across = _time_axis(case, starts)
    span = max(1, case.makespan(starts))
    gap = span / 900
    colours = fills(case, critical)
    patches = []
    underlines = []
    for row, lane in enumerate(lanes):
        top = row - _BAR_HALF_HEIGHT
        bottom = row + _BAR_HALF_HEIGHT
        for index in lane.tasks:
            task = case.tasks[index]
            fits = len(task.group) < _CHART_CHARACTERS * task.duration / span
            label = task.group if fits and task.group != lane.name else ""
            left = starts[index]
            right = case.end(starts, index) - gap
            patches.append(Patch(left, top, max(left, right), bottom, colours[index], label))
            if index in critical:
                underlines.append(Series((left, right), (row + 0.4,) * 2, width=2))
    return Chart(title, across, Axis(names=[lane.name for lane in lanes]), underlines, patches)


def _time_axis(case: ScheduleCase, starts: Starts) -> Axis:
    return Axis(case.calendar.unit.capitalize(), limits=(0, max(1, case.makespan(starts))))


def profile_chart(case: ScheduleCase, starts: Starts, resources: list[int]) -> Chart:
    """A row for each resource, which is full at its capacity."""
    patches = []
    names = []
    for row, index in enumerate(resources):
        name, capacity, _ = case.resources[index]
        names.append(f"{name} ({capacity:,})")
        bottom = row + _PROFILE_HALF_HEIGHT
        for usage, following in pairwise(case.profile(starts, index)):
            if usage.amount > 0:
                top = bottom - 2 * _PROFILE_HALF_HEIGHT * min(1, usage.amount / max(1, capacity))
                fill = CRITICAL if usage.amount > capacity else tint(0)
                patches.append(Patch(usage.time, top, following.time, bottom, fill))
    return Chart("Use of resources", _time_axis(case, starts), Axis(names=names), patches=patches)


def sketch_of(case: ScheduleCase, starts: Starts) -> Sketch:
    """A Gantt chart with no text, for a thumbnail."""
    lanes = (by_resource if case.is_disjunctive else by_group)(case, starts)
    pitch = 0.6 * max(1, case.makespan(starts)) / max(6, len(lanes))
    critical = set(critical_path(case, starts))
    bars = defaultdict(list)
    for row, lane in enumerate(lanes):
        for task in lane.tasks:
            ends = starts[task], starts[task] + 0.9 * case.tasks[task].duration
            bars[INKS[task in critical]].append(np.column_stack([ends, [-row * pitch] * 2]))
    lines = [Line(joined(each), ink, 5 if len(lanes) < 25 else 2) for ink, each in bars.items()]
    return Sketch(ground=lines, metres_a_unit=0, least_span=1)
