"""The rows of a Gantt chart, by resource, by job or by task, for the window and for paper."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from planner.problems.schedule.case import Case, Starts
from planner.problems.schedule.critical import critical_path
from planner.reports.chart import Axis, Chart, Patch, Series
from planner.reports.report import tint
from planner.reports.sketch import INKS, Line, Sketch, joined

Lanes = list[tuple[str, list[int]]]
CRITICAL = "#F2A65A"


def by_resource(case: Case, starts: Starts) -> Lanes:
    """A resource that several tasks use at once gets as many rows as it needs."""
    lanes: Lanes = []
    for index, resource in enumerate(case.resources):
        rows: list[list[int]] = [[]]
        for task in case.queue(starts, index):
            free = (
                r
                for r in rows
                if not r or case.one_by_one or case.end(starts, r[-1]) <= starts[task]
            )
            if (row := next(free, None)) is None:
                rows.append(row := [])
            row.append(task)
        lanes += [(resource.name * (row is rows[0]), row) for row in rows]
    return lanes


def by_group(case: Case, starts: Starts) -> Lanes:
    groups = defaultdict[str, list[int]](list)
    for index, task in enumerate(case.tasks):
        groups[task.group] += [index] * (index in starts)
    return [(name, sorted(tasks, key=starts.__getitem__)) for name, tasks in groups.items()]


def fills(case: Case, critical: set[int]) -> list[str]:
    """By task: its job's colour, or in a project whether it is critical."""
    if not case.one_by_one:
        return [CRITICAL if task in critical else tint(0) for task in range(len(case.tasks))]
    places = {name: k for k, name in enumerate(dict.fromkeys(task.group for task in case.tasks))}
    return [tint(places[task.group]) for task in case.tasks]


def set_ups(case: Case, tasks: list[int]) -> Iterator[tuple[int, int]]:
    """Each of a machine's tasks that needs one, with its length."""
    before: list[int | None] = [None]
    for last, task in pairwise(before + tasks):
        if task is not None and (length := case.set_up(last, task)):
            yield task, length


def gantt_chart(case: Case, starts: Starts, lanes: Lanes, title: str) -> Chart:
    """A line runs under the critical path."""
    critical = set(critical_path(case, starts))
    end = max(1, case.makespan(starts))
    colours = fills(case, critical)
    patches = []
    under = []
    for row, (name, tasks) in enumerate(lanes):
        for task in tasks:
            label = case.tasks[task].group * (case.tasks[task].group != name)
            fits = 7 * len(label) < 800 * case.tasks[task].duration / end
            left = starts[task]
            right = case.end(starts, task) - end / 900
            patches.append(
                Patch(left, row - 0.36, max(left, right), row + 0.36, colours[task], label * fits)
            )
            under += [Series((left, right), (row + 0.4,) * 2, width=2)] * (task in critical)
    across = Axis(case.calendar.unit.capitalize(), limits=(0, end))
    return Chart(title, across, Axis(names=[name for name, _ in lanes]), under, patches)


def profile_chart(case: Case, starts: Starts, resources: list[int]) -> Chart:
    """A row for each resource, which is full at its capacity."""
    patches = []
    names = []
    for row, index in enumerate(resources):
        name, capacity, _ = case.resources[index]
        names.append(f"{name} ({capacity:,})")
        for (begins, use), (ends, _) in pairwise(case.profile(starts, index)):
            top = row + 0.42 - 0.84 * min(1, use / max(1, capacity))
            fill = CRITICAL if use > capacity else tint(0)
            patches += [Patch(begins, top, ends, row + 0.42, fill)] * (use > 0)
    across = Axis(case.calendar.unit.capitalize(), limits=(0, max(1, case.makespan(starts))))
    return Chart("Use of resources", across, Axis(names=names), patches=patches)


def sketch_of(case: Case, starts: Starts) -> Sketch:
    lanes = (by_resource if case.one_by_one else by_group)(case, starts)
    pitch = 0.6 * max(1, case.makespan(starts)) / max(6, len(lanes))
    critical = set(critical_path(case, starts))
    bars = defaultdict(list)
    for row, (_, tasks) in enumerate(lanes):
        for task in tasks:
            ends = starts[task], starts[task] + 0.9 * case.tasks[task].duration
            bars[INKS[task in critical]].append(np.column_stack([ends, [-row * pitch] * 2]))
    lines = [Line(joined(each), ink, 5 if len(lanes) < 25 else 2) for ink, each in bars.items()]
    return Sketch(ground=lines, metres_a_unit=0, least_span=1)
