"""The job shop's entry in the registry."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from planner.files.project import Project
from planner.files.validation import BadCell
from planner.problems.common.findings import Finding
from planner.problems.kind import Family, Reader, Sample
from planner.problems.schedule.case import ScheduleCase, Starts
from planner.problems.schedule.kind import ScheduleKind
from planner.problems.schedule.shop import case, cautions, formats
from planner.problems.schedule.shop.model import (
    SCHEMA,
    Booking,
    Job,
    Machine,
    Shop,
    ShopProject,
    Step,
)

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem


class ShopKind(ScheduleKind[Shop, Booking]):
    """The job shop, for the least makespan or the least cost of tardiness, earliness and flow."""

    name = "job-shop"
    family = Family(
        name,
        "Job shop schedule",
        "Put each job's steps on its machines, to end soon or on time.",
        "factory",
        "schedules",
    )
    schema = SCHEMA
    views = ("By machine", "By job")
    readers = (
        Reader(".jss", "Job shop", formats.read),
        Reader(".txt", "Job shop", formats.read, formats.is_job_shop),
        Reader("", "Job shop", formats.read, formats.is_job_shop),
    )
    samples = (
        Sample("workshop.plan", "Workshop", "14 orders on seven machines"),
        Sample("paint-line.plan", "Paint line", "One machine, with colour changes and due dates"),
    )

    def new(self) -> ShopProject:
        return Project(self.name, Shop())

    def tidy(self, project: ShopProject) -> ShopProject:
        return case.numbered(project)

    def cross_check(self, data: Shop) -> Iterable[BadCell]:
        return case.cross_check(data)

    def diagnose(self, data: Shop) -> Sequence[Finding]:
        return [*super().diagnose(data), *cautions.cautions(data)]

    def remarks(self, data: Shop, plan: Sequence[Booking]) -> Iterator[Finding]:
        yield from super().remarks(data, plan)
        yield from cautions.unheeded_due_dates(self.case(data), self.starts(data, plan))

    def case(self, data: Shop) -> ScheduleCase:
        return case.case_of(data)

    def task_of(self, data: Shop, row: Booking) -> int | None:
        return case.index_of(data).get((row.job, row.step))

    def plan(self, data: Shop, starts: Starts) -> tuple[Booking, ...]:
        steps = ((data.steps[task], start) for task, start in starts.items())
        return tuple(
            Booking(s.job, s.step, s.machine, at, at + (s.duration or 0)) for s, at in steps
        )

    def plan_label(self, project: ShopProject, row: Booking) -> str:
        return f"{row.job}, step {row.step}"

    def own_methods(self) -> "Mapping[str, Method]":
        from planner.problems.schedule.shop.search.auto import METHODS

        return METHODS

    def problem(self, data: Shop) -> "Problem[Booking]":
        from planner.problems.schedule.shop.search.problem import ShopProblem

        products = case.step_products(data) if data.set_ups else []
        return ShopProblem(
            self.case(data), partial(self.starts, data), partial(self.plan, data), products
        )

    def tiny(self) -> Shop:
        steps = (
            Step(job, "XYZ"[(j + k * (j + 1)) % 3], 1 + (3 * j + 5 * k) % 7, k + 1)
            for j, job in enumerate("abcd")
            for k in range(3)
        )
        return Shop(
            steps=tuple(steps), jobs=tuple(map(Job, "abcd")), machines=tuple(map(Machine, "XYZ"))
        )
