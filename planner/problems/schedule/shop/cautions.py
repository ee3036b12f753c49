"""Warnings about cells of a job shop that have no effect, or another than they seem to have."""

from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from functools import partial

from planner.files.edits import with_data
from planner.files.words import count, listing
from planner.problems.common.findings import Finding, Level, Link, Remedy
from planner.problems.schedule.case import ScheduleCase, Starts
from planner.problems.schedule.check import completions
from planner.problems.schedule.shop.case import job_products, set_up_keys
from planner.problems.schedule.shop.model import Job, SetUp, Shop, ShopProject

_OBJECTIVE = Link("settings", row=0, column="objective")


def _aim_at_cost(project: ShopProject) -> ShopProject:
    return with_data(project, settings=replace(project.data.settings, objective="cost"))


_AIM_AT_COST = Remedy("Set the Objective to cost", _aim_at_cost)


def cautions(shop: Shop) -> Iterator[Finding]:
    """All that the data alone shows."""
    yield from _jobs_without_steps(shop)
    yield from _unused_costs(shop)
    yield from _unmatched_products(shop)
    yield from _overruled_set_ups(shop)


def unheeded_due_dates(case: ScheduleCase, starts: Starts) -> Iterator[Finding]:
    """Jobs that end late in a schedule whose objective does not look at Due."""
    if case.by_cost:
        return
    late = [case.tasks[each.task].group for each in completions(case, starts) if each.is_tardy]
    if late:
        text = (
            f"{listing(late)} {'ends' if len(late) == 1 else 'end'} after Due, which counts only "
            "when the Objective in Settings is cost. A Deadline holds under either objective."
        )
        links = (_OBJECTIVE, Link("jobs", late[0], column="due"))
        yield Finding(Level.WARNING, text, links=links, remedies=(_AIM_AT_COST,))


def _about_jobs(jobs: list[Job], column: str, text: str) -> Finding:
    names = listing(job.name for job in jobs)
    link = Link("jobs", jobs[0].name, column=column)
    return Finding(Level.WARNING, text.format(names), links=(link,))


def _jobs_without_steps(shop: Shop) -> Iterator[Finding]:
    routed = {step.job for step in shop.steps}
    if routed and (idle := [job for job in shop.jobs if job.name not in routed]):
        yield _about_jobs(idle, "name", "Steps has no row for {}, so nothing is scheduled for it.")


def _unused_costs(shop: Shop) -> Iterator[Finding]:
    usual_late_cost = Job("").late_cost
    weighted = [j for j in shop.jobs if j.early_cost or j.late_cost not in (0, usual_late_cost)]
    flowing = any(job.flow_cost for job in shop.jobs)
    if shop.settings.objective != "cost":
        if weighted or flowing:
            text = "The costs in Jobs count only when the Objective in Settings is cost."
            yield Finding(Level.WARNING, text, links=(_OBJECTIVE,), remedies=(_AIM_AT_COST,))
        return
    if undated := [job for job in weighted if job.due is None]:
        text = "Late cost and Early cost are counted from Due, which is blank for {}."
        yield _about_jobs(undated, "due", text)
    dated = any(job.due is not None and (job.late_cost or job.early_cost) for job in shop.jobs)
    if shop.steps and not (dated or flowing):
        text = (
            "No job has a Flow cost, or a Due with a cost, so every schedule costs 0. "
            "Fill them in, or set the Objective in Settings to makespan."
        )
        yield Finding(Level.WARNING, text, links=(_OBJECTIVE,))


def _unmatched_products(shop: Shop) -> Iterator[Finding]:
    """A standing list of changeovers may name more than is made, but so does a misspelt one."""
    made = set(job_products(shop).values())
    cells: dict[str, Link] = {}
    for index, row in enumerate(shop.set_ups):
        cells.setdefault(row.from_, Link("set_ups", row=index, column="from_"))
        cells.setdefault(row.to, Link("set_ups", row=index, column="to"))
    unlisted = sorted(made - cells.keys())
    spare = []
    for name in (name for name in cells if name and name not in made):
        if similar := get_close_matches(name, unlisted, n=1):
            text = (
                f"No job has the product “{name}”, so its set-ups are not used. "
                f"Did you mean “{similar[0]}”?"
            )
            yield Finding(Level.WARNING, text, links=(cells[name],))
        else:
            spare.append(name)
    if spare:
        text = f"Set-ups for {listing(spare)} are passed over, as no job has such a product."
        yield Finding(Level.NOTE, text, links=(cells[spare[0]],))
    if cells and "" not in cells:
        changed = {row.machine for row in shop.set_ups}
        visiting = {step.job for step in shop.steps if changed & {step.machine, ""}}
        free = [job for job in shop.jobs if job.product in unlisted and job.name in visiting]
        if free:
            text = "Set-ups has no row for the product of {}, so changing to it takes no time."
            yield _about_jobs(free, "product", text)


def _overruled_set_ups(shop: Shop) -> Iterator[Finding]:
    """Rows for all machines that lose to a machine's own row, though that names fewer products."""
    rows = {(row.machine, row.from_, row.to): k for k, row in enumerate(shop.set_ups)}
    product_of = job_products(shop)
    general = [row for row in shop.set_ups if not row.machine and (row.from_ or row.to)]
    for machine in dict.fromkeys(row.machine for row in shop.set_ups if row.machine):
        made = {"", *(product_of[step.job] for step in shop.steps if step.machine == machine)}
        losers: dict[int, list[SetUp]] = {}
        for row in (row for row in general if {row.from_, row.to} <= made):
            keys = set_up_keys(machine, row.from_, row.to)
            winner = next(rows[key] for key in keys if key in rows)
            if (machine, row.from_, row.to) not in rows and shop.set_ups[winner].time != row.time:
                losers.setdefault(winner, []).append(row)
        for winner, lost in losers.items():
            first = lost[0]
            loser = rows["", first.from_, first.to]
            text = (
                f"On {machine}, the change from {first.from_ or 'any product'} to "
                f"{first.to or 'any product'} takes {shop.set_ups[winner].time}, not {first.time}: "
                f"row {winner + 1} of Set-ups names the machine, and so overrules row {loser + 1}"
                + (f" and {count(len(lost) - 1, 'other')}." if lost[1:] else ".")
            )
            copies = tuple(replace(row, machine=machine) for row in lost)
            remedy = Remedy(f"Use the products' times on {machine}", partial(_add_set_ups, copies))
            links = (Link("set_ups", row=winner), Link("set_ups", row=loser))
            yield Finding(Level.WARNING, text, links=links, remedies=(remedy,))


def _add_set_ups(rows: tuple[SetUp, ...], project: ShopProject) -> ShopProject:
    return with_data(project, set_ups=(*project.data.set_ups, *rows))
