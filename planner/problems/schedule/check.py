"""The independent check of a schedule, and the proofs by counting that none is legal."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from planner.files.words import count, figure, listing
from planner.problems.common.findings import Finding, Level, Link, Verdict
from planner.problems.schedule.calendar import Calendar
from planner.problems.schedule.case import CompletionCost, ScheduleCase, Starts


def check(case: ScheduleCase, starts: Starts) -> Verdict:
    """A broken must counts by the time, or the amount × time, by which it is broken."""
    findings = [*_unscheduled(case, starts), *_broken_times(case, starts)]
    overloads = _machine_conflicts if case.is_disjunctive else _capacity_overruns
    for resource in range(len(case.resources)):
        findings += overloads(case, starts, resource)
    figures = tuple(_figures(case, starts)) if starts else ()
    if not case.by_cost:
        wording = f"{{:,.0f}} {case.calendar.unit}"
        return Verdict(tuple(findings), figures, base=case.makespan(starts), wording=wording)
    flow_cost = sum(cost.flow * (end - cost.since) for _, cost, end in completions(case, starts))
    return Verdict((*findings, *_missed_due_dates(case, starts)), figures, base=flow_cost)


class Completion(NamedTuple):
    """The end of a scheduled task that has a cost."""

    task: int
    cost: CompletionCost
    end: int

    @property
    def is_tardy(self) -> bool:
        return self.cost.late > 0 and self.end > self.cost.due


def completions(case: ScheduleCase, starts: Starts) -> list[Completion]:
    return [
        Completion(index, task.cost, case.end(starts, index))
        for index, task in enumerate(case.tasks)
        if task.cost and index in starts
    ]


def _figures(case: ScheduleCase, starts: Starts) -> Iterator[tuple[str, str]]:
    makespan = case.makespan(starts)
    if case.by_cost:  # Otherwise it is the objective, which is shown anyway.
        yield "Takes", f"{makespan:,} {case.calendar.unit}"
    if case.calendar.start:
        yield "Ends", case.calendar.time_text(makespan, ending=True)
    ends = completions(case, starts)
    if any(each.cost.late for each in ends):
        yield "Late", f"{sum(each.is_tardy for each in ends):,} of {len(ends):,}"


def links_to(case: ScheduleCase, *tasks: int) -> tuple[Link, ...]:
    """To the tasks' rows in the plan, and to the first one's row in the data."""
    return (*(Link("plan", row=task) for task in tasks), case.tasks[tasks[0]].link)


def _broken(case: ScheduleCase, text: str, amount: int, *tasks: int) -> Finding:
    return Finding(Level.BROKEN, text, amount, links_to(case, *tasks))


def _unscheduled(case: ScheduleCase, starts: Starts) -> Iterator[Finding]:
    if missing := [index for index in range(len(case.tasks)) if index not in starts]:
        titles = listing((case.tasks[index].title for index in missing), most=4)
        text = f"{count(len(missing), 'task is', 'tasks are')} not scheduled: {titles}."
        yield _broken(case, text, len(missing), missing[0])


def _broken_times(case: ScheduleCase, starts: Starts) -> Iterator[Finding]:
    """Precedences, releases, pins and deadlines."""
    time_text = case.calendar.time_text
    for index, start in starts.items():
        task = case.tasks[index]
        end = case.end(starts, index)
        begins = f"{task.title} starts at {time_text(start)}"
        for predecessor in (each for each in task.predecessors if each in starts):
            if (overlap := case.end(starts, predecessor) - start) > 0:
                text = f"{begins}, before {case.tasks[predecessor].title} has ended."
                yield _broken(case, text, overlap, index, predecessor)
        if start < task.release:
            text = f"{begins}, before {time_text(task.release)}."
            yield _broken(case, text, task.release - start, index)
        if task.pin is not None and task.pin != start:
            text = f"{begins}, but is pinned at {time_text(task.pin)}."
            yield _broken(case, text, abs(start - task.pin), index)
        if task.deadline is not None and end > task.deadline:
            text = (
                f"{task.title} ends at {time_text(end, ending=True)}, "
                f"after its deadline of {time_text(task.deadline, ending=True)}."
            )
            yield _broken(case, text, end - task.deadline, index)


def _machine_conflicts(case: ScheduleCase, starts: Starts, machine: int) -> Iterator[Finding]:
    name = case.resources[machine].name
    sequence = case.sequence(starts, machine)
    for first in sequence[:1]:
        if (shortfall := case.set_up(None, first) - starts[first]) > 0:
            text = f"{name} is not yet set up for {case.tasks[first].title}."
            yield _broken(case, text, shortfall, first)
    for previous, task in pairwise(sequence):
        gap = starts[task] - case.end(starts, previous)
        if (shortfall := case.set_up(previous, task) - gap) > 0:
            both = f"{case.tasks[previous].title} and {case.tasks[task].title}"
            text = (
                f"{name} has {both} at once."
                if gap < 0
                else f"{name} has too little time to set up between {both}."
            )
            yield _broken(case, text, shortfall, task, previous)


def _capacity_overruns(case: ScheduleCase, starts: Starts, resource: int) -> Iterator[Finding]:
    name, capacity, _ = case.resources[resource]
    for usage, following in pairwise(case.profile(starts, resource)):
        if usage.amount > capacity:
            running = [
                task
                for task in case.sequence(starts, resource)
                if starts[task] <= usage.time < case.end(starts, task)
            ]
            titles = listing(case.tasks[task].title for task in running)
            text = (
                f"From {case.calendar.time_text(usage.time)}, {titles} need "
                f"{usage.amount:,} of {name}, which has {capacity:,}."
            )
            overrun = (usage.amount - capacity) * (following.time - usage.time)
            yield _broken(case, text, overrun, *running)


def _missed_due_dates(case: ScheduleCase, starts: Starts) -> Iterator[Finding]:
    for task in starts:
        cost = case.tasks[task].cost
        end = case.end(starts, task)
        if cost and (amount := cost.off_due(end)):
            time = f"{figure(abs(end - cost.due))} {case.calendar.unit}"
            text = f"{case.tasks[task].group} is {time} {'late' if end > cost.due else 'early'}."
            yield Finding(Level.WISH, text, amount, links_to(case, task))


def diagnose(case: ScheduleCase) -> Iterator[Finding]:
    """All that the data alone shows."""
    for index, task in enumerate(case.tasks):
        for reason in _impossibilities(case, index):
            yield Finding(Level.IMPOSSIBLE, f"{task.title} {reason}.", links=(task.link,))
    yield from _unused_cells(case)


def _impossibilities(case: ScheduleCase, index: int) -> Iterator[str]:
    task = case.tasks[index]
    time_text = case.calendar.time_text
    for need in task.needs:
        resource = case.resources[need.resource]
        if need.amount > resource.capacity and task.duration:
            yield f"needs {need.amount:,} of {resource.name}, which has {resource.capacity:,}"
    head = case.heads[index]
    if task.pin is not None and head > task.pin:
        yield f"is pinned at {time_text(task.pin)}, but cannot start before {time_text(head)}"
    earliest_end = head + task.duration
    if task.deadline is not None and earliest_end > task.deadline:
        deadline = time_text(task.deadline, ending=True)
        yield f"must end by {deadline}, but cannot before {time_text(earliest_end, ending=True)}"


def _unused_cells(case: ScheduleCase) -> Iterator[Finding]:
    milestones = [task for task in case.tasks if task.needs and not task.duration]
    if milestones and not case.is_disjunctive:
        titles = listing(task.title for task in milestones)
        text = (
            f"The Needs of {titles} are not booked, as a task with a Duration of 0 holds nothing."
        )
        yield Finding(Level.WARNING, text, links=(milestones[0].link,))
    calendar = case.calendar
    usual = Calendar()
    changed = {
        "Day starts": calendar.day_starts != usual.day_starts,
        "Hours a day": calendar.hours_a_day != usual.hours_a_day,
        "Weekends": calendar.weekends != usual.weekends,
    }
    if any(changed.values()) and not calendar.start:
        titles = listing(title for title in changed if changed[title])
        text = f"Settings has no Start, so the schedule has no dates and does not use {titles}."
        yield Finding(Level.NOTE, text, links=(Link("settings", row=0, column="start"),))
