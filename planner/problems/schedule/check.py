"""The independent check of a schedule, and the proofs by counting that none is legal."""

from collections.abc import Iterator
from itertools import pairwise

from planner.files.words import count, figure, listing
from planner.problems.common.findings import Finding, Level, Link, Verdict
from planner.problems.schedule.case import Case, Starts
from planner.problems.schedule.clock import Calendar


def check(case: Case, starts: Starts) -> Verdict:
    findings = [*_missing(case, starts), *_times(case, starts)]
    for resource in range(len(case.resources)):
        findings += (_turns if case.one_by_one else _loads)(case, starts, resource)
    end = case.makespan(starts)
    unit = case.calendar.unit
    figures = [("Takes", f"{end:,} {unit}")]
    if case.calendar.start:
        figures.append(("Ends", case.calendar.told(end, ending=True)))
    priced = [
        (t.price, case.end(starts, k)) for k, t in enumerate(case.tasks) if t.price and k in starts
    ]
    if any(price.late for price, _ in priced):
        figures.append(
            ("Late", f"{sum(p.late > 0 and at > p.due for p, at in priced):,} of {len(priced):,}")
        )
    if not case.by_cost:
        return Verdict(
            tuple(findings),
            tuple(figures[1:]) * bool(starts),
            base=end,
            wording=f"{{:,.0f}} {unit}",
        )
    flow = sum(price.flow * (at - price.since) for price, at in priced)
    return Verdict((*findings, *_wishes(case, starts)), tuple(figures) * bool(starts), base=flow)


def links_to(case: Case, *tasks: int) -> tuple[Link, ...]:
    return (*(Link("plan", row=task) for task in tasks), case.tasks[tasks[0]].link)


def _broken(case: Case, text: str, amount: int, *tasks: int) -> Finding:
    return Finding(Level.BROKEN, text, amount, links_to(case, *tasks))


def _missing(case: Case, starts: Starts) -> Iterator[Finding]:
    if missing := [index for index in range(len(case.tasks)) if index not in starts]:
        titles = listing((case.tasks[index].title for index in missing), most=4)
        text = f"{count(len(missing), 'task is', 'tasks are')} not scheduled: {titles}."
        yield _broken(case, text, len(missing), missing[0])


def _times(case: Case, starts: Starts) -> Iterator[Finding]:
    told = case.calendar.told
    for index, start in starts.items():
        task = case.tasks[index]
        end = case.end(starts, index)
        begins = f"{task.title} starts at {told(start)}"
        for before in (each for each in task.after if each in starts):
            if (early := case.end(starts, before) - start) > 0:
                text = f"{begins}, before {case.tasks[before].title} has ended."
                yield _broken(case, text, early, index, before)
        if start < task.release:
            yield _broken(
                case, f"{begins}, before {told(task.release)}.", task.release - start, index
            )
        if task.pin not in (None, start):
            text = f"{begins}, but is pinned at {told(task.pin or 0)}."
            yield _broken(case, text, abs(start - (task.pin or 0)), index)
        if task.deadline is not None and end > task.deadline:
            text = (
                f"{task.title} ends at {told(end, True)}, "
                f"after its deadline of {told(task.deadline, True)}."
            )
            yield _broken(case, text, end - task.deadline, index)


def _turns(case: Case, starts: Starts, machine: int) -> Iterator[Finding]:
    name = case.resources[machine].name
    queue = case.queue(starts, machine)
    if queue and (short := case.set_up(None, queue[0]) - starts[queue[0]]) > 0:
        yield _broken(
            case, f"{name} is not yet set up for {case.tasks[queue[0]].title}.", short, queue[0]
        )
    for before, task in pairwise(queue):
        between = starts[task] - case.end(starts, before)
        if (short := case.set_up(before, task) - between) > 0:
            both = f"{case.tasks[before].title} and {case.tasks[task].title}"
            text = (
                f"{name} has {both} at once."
                if between < 0
                else f"{name} has too little time to set up between {both}."
            )
            yield _broken(case, text, short, task, before)


def _loads(case: Case, starts: Starts, resource: int) -> Iterator[Finding]:
    name, capacity, _ = case.resources[resource]
    for (time, use), (until, _) in pairwise(case.profile(starts, resource)):
        if use > capacity:
            tasks = [
                k for k in case.queue(starts, resource) if starts[k] <= time < case.end(starts, k)
            ]
            titles = listing(case.tasks[task].title for task in tasks)
            text = (
                f"From {case.calendar.told(time)}, {titles} need "
                f"{use:,} of {name}, which has {capacity:,}."
            )
            yield _broken(case, text, (use - capacity) * (until - time), *tasks)


def _wishes(case: Case, starts: Starts) -> Iterator[Finding]:
    for index in starts:
        if price := case.tasks[index].price:
            off = case.end(starts, index) - price.due
            if cost := off * (price.late if off > 0 else -price.early):
                how = f"{figure(abs(off))} {case.calendar.unit} {'late' if off > 0 else 'early'}"
                yield Finding(
                    Level.WISH, f"{case.tasks[index].group} is {how}.", cost, links_to(case, index)
                )


def diagnose(case: Case) -> Iterator[Finding]:
    told = case.calendar.told
    for index, task in enumerate(case.tasks):
        faults = [
            f"needs {amount:,} of {case.resources[k].name}, "
            f"which has {case.resources[k].capacity:,}"
            for k, amount in task.needs
            if amount > case.resources[k].capacity and task.duration
        ]
        if task.pin is not None and case.heads[index] > task.pin:
            faults.append(
                f"is pinned at {told(task.pin)}, but cannot start before {told(case.heads[index])}"
            )
        if task.deadline is not None and (end := case.end(case.heads, index)) > task.deadline:
            faults.append(
                f"must end by {told(task.deadline, True)}, but cannot before {told(end, True)}"
            )
        yield from (
            Finding(Level.IMPOSSIBLE, f"{task.title} {f}.", links=(task.link,)) for f in faults
        )
    yield from _unused_cells(case)


def _unused_cells(case: Case) -> Iterator[Finding]:
    milestones = [task for task in case.tasks if task.needs and not task.duration]
    if milestones and not case.one_by_one:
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
