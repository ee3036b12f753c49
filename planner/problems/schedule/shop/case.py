"""A job shop's steps as tasks."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from planner.files.edits import with_data
from planner.files.memo import last_results
from planner.files.validation import BadCell
from planner.files.words import fold
from planner.problems.common.findings import Link
from planner.problems.schedule.case import (
    Activity,
    CompletionCost,
    Need,
    RenewableResource,
    ScheduleCase,
)
from planner.problems.schedule.shop.model import Job, Shop, ShopProject


def numbered(project: ShopProject) -> ShopProject:
    """A step with no number comes after its job's others."""
    steps = list(project.data.steps)
    last = Counter[str]()
    for step in steps:
        last[step.job] = max(last[step.job], step.step or 0)
    blank = [index for index, step in enumerate(steps) if step.job and step.step is None]
    for index in blank:
        last[steps[index].job] += 1
        steps[index] = replace(steps[index], step=last[steps[index].job])
    return with_data(project, steps=tuple(steps)) if blank else project


def job_products(shop: Shop) -> dict[str, str]:
    """By the job's name. A job that names no product is its own."""
    return {job.name: job.product or job.name for job in shop.jobs}


def step_products(shop: Shop) -> list[str]:
    products = job_products(shop)
    return [products[step.job] for step in shop.steps]


def set_up_keys(machine: str, old: str, new: str) -> list[tuple[str, str, str]]:
    """The Machine, From and To of the rows that fit a change, the one that counts first."""
    changes = [(old, new)]
    if old != new:
        changes += [("", new), (old, ""), ("", "")]
    return [(named, *change) for named in (machine, "") for change in changes]


def cross_check(shop: Shop) -> Iterator[BadCell]:
    """Steps or set-ups that stand twice, and products that are spelt in two ways."""
    seen = set()
    for index, step in enumerate(shop.steps):
        if step.step is None or (step.job, step.step) in seen:
            yield BadCell("steps", index, "step", f"Each step of {step.job} needs its own number.")
        seen.add((step.job, step.step))
    products = set(job_products(shop).values())
    spellings = {fold(product): product for product in sorted(products)}
    changes = set()
    for index, row in enumerate(shop.set_ups):
        for key, name in (("from_", row.from_), ("to", row.to)):
            if name and name not in products and fold(name) in spellings:
                message = f"Jobs spells “{name}” as “{spellings[fold(name)]}”. Write both alike."
                yield BadCell("set_ups", index, key, message)
        if (change := (row.machine, row.from_, row.to)) in changes:
            yield BadCell("set_ups", index, "time", "An earlier row has the same change.")
        changes.add(change)


@last_results
def index_of(shop: Shop) -> dict[tuple[str, int | None], int]:
    """By job and step number: the row in Steps, which is also the task's index."""
    return {(step.job, step.step): index for index, step in enumerate(shop.steps)}


def _completion_cost(job: Job) -> CompletionCost:
    has_due = job.due is not None
    return CompletionCost(
        due=job.due or 0,
        late=job.late_cost if has_due else 0.0,
        early=job.early_cost if has_due else 0.0,
        flow=job.flow_cost,
        since=job.release,
    )


def _activities(shop: Shop) -> list[Activity]:
    jobs = {job.name: job for job in shop.jobs}
    machines = {machine.name: index for index, machine in enumerate(shop.machines)}
    pins = {(pin.job, pin.step): pin.start for pin in shop.pins}
    routes = defaultdict(list)
    for index in sorted(range(len(shop.steps)), key=lambda index: shop.steps[index].step or 0):
        routes[shop.steps[index].job].append(index)
    activities = {}
    for name, route in routes.items():
        job = jobs[name]
        for place, index in enumerate(route):
            step = shop.steps[index]
            is_last = index == route[-1]
            activities[index] = Activity(
                title=f"{name}, step {step.step}" if len(route) > 1 else name,
                group=name,
                link=Link("steps", row=index),
                duration=step.duration or 0,
                predecessors=(route[place - 1],) if place else (),
                needs=(Need(machines[step.machine], 1),),
                release=job.release,
                deadline=job.deadline if is_last else None,
                pin=pins.get((name, step.step)),
                cost=_completion_cost(job) if is_last else None,
            )
    return [activities[index] for index in range(len(activities))]


@last_results
def case_of(shop: Shop) -> ScheduleCase:
    times = {(row.machine, row.from_, row.to): row.time or 0 for row in shop.set_ups}
    products = step_products(shop)

    def set_up(previous: int | None, task: int) -> int:
        if not times:
            return 0
        old = "" if previous is None else products[previous]
        keys = set_up_keys(shop.steps[task].machine, old, products[task])
        return next((times[key] for key in keys if key in times), 0)

    names = [machine.name for machine in shop.machines]
    return ScheduleCase(
        calendar=shop.settings,
        tasks=_activities(shop),
        resources=[RenewableResource(name, 1, Link("machines", name)) for name in names],
        by_cost=shop.settings.objective == "cost",
        set_up=set_up,
        is_disjunctive=True,
    )
