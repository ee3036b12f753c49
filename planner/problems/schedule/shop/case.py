"""A job shop's steps as tasks."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from planner.files.edits import with_data
from planner.files.memo import last_results
from planner.files.validation import BadCell
from planner.files.words import fold
from planner.problems.common.findings import Link
from planner.problems.schedule.case import Case, Price, Resource, Task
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


def products_of(shop: Shop) -> set[str]:
    """A job that names no product is its own."""
    return {job.product or job.name for job in shop.jobs}


def set_up_keys(machine: str, old: str, new: str) -> list[tuple[str, str, str]]:
    """The Machine, From and To of the rows that fit a change, the one that counts first."""
    changes = [(old, new)]
    if old != new:
        changes += [("", new), (old, ""), ("", "")]
    return [(named, *change) for named in (machine, "") for change in changes]


def cross_check(shop: Shop) -> Iterator[BadCell]:
    seen = set()
    for index, step in enumerate(shop.steps):
        if step.step is None or (step.job, step.step) in seen:
            yield BadCell("steps", index, "step", f"Each step of {step.job} needs its own number.")
        seen.add((step.job, step.step))
    products = products_of(shop)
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
    return {(step.job, step.step): index for index, step in enumerate(shop.steps)}


def _price(job: Job) -> Price:
    dated = job.due is not None
    return Price(
        job.due or 0, job.late_cost * dated, job.early_cost * dated, job.flow_cost, job.release
    )


@last_results
def case_of(shop: Shop) -> Case:
    jobs = {job.name: job for job in shop.jobs}
    routes = defaultdict(list)
    machines = {machine.name: index for index, machine in enumerate(shop.machines)}
    pins = {(pin.job, pin.step): pin.start for pin in shop.pins}
    for index, step in sorted(enumerate(shop.steps), key=lambda pair: pair[1].step or 0):
        routes[step.job].append(index)
    tasks = {}
    for name, route in routes.items():
        for place, index in enumerate(route):
            step = shop.steps[index]
            job = jobs[name]
            last = index == route[-1]
            tasks[index] = Task(
                f"{name}, step {step.step}" if route[1:] else name,
                name,
                Link("steps", row=index),
                step.duration or 0,
                tuple(route[max(0, place - 1) : place]),
                ((machines[step.machine], 1),),
                job.release,
                job.deadline if last else None,
                pins.get((name, step.step)),
                _price(job) if last else None,
            )
    times = {(row.machine, row.from_, row.to): row.time or 0 for row in shop.set_ups}
    products = [jobs[step.job].product or step.job for step in shop.steps]

    def set_up(before: int | None, task: int) -> int:
        if not times:
            return 0
        old = "" if before is None else products[before]
        new = products[task]
        keys = set_up_keys(shop.steps[task].machine, old, new)
        return next((times[key] for key in keys if key in times), 0)

    return Case(
        shop.settings,
        [tasks[index] for index in range(len(tasks))],
        [Resource(name, 1, Link("machines", name)) for name in machines],
        shop.settings.objective == "cost",
        set_up,
        one_by_one=True,
    )
