"""The project's entry in the registry."""

from collections.abc import Iterator, Mapping
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING

from planner.files.memo import last_results
from planner.files.project import Project
from planner.files.validation import BadCell
from planner.problems.common.findings import Link
from planner.problems.kind import Family, Reader, Sample
from planner.problems.schedule.case import Activity, Need, RenewableResource, ScheduleCase, Starts
from planner.problems.schedule.conventions import EARLY_SETTINGS
from planner.problems.schedule.kind import ScheduleKind
from planner.problems.schedule.project import formats
from planner.problems.schedule.project.conventions import ProjectConventions
from planner.problems.schedule.project.model import (
    SCHEMA,
    Booking,
    Resource,
    Task,
    Works,
    WorksProject,
)

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem


@last_results
def _index_of(works: Works) -> dict[str, int]:
    return {task.name: index for index, task in enumerate(works.tasks)}


@last_results
def _case_of(works: Works) -> ScheduleCase:
    index = _index_of(works)
    pins = {pin.task: pin.start for pin in works.pins}
    resource_index = {resource.name: k for k, resource in enumerate(works.resources)}
    tasks = [
        Activity(
            title=task.name,
            group=task.name,
            link=Link("tasks", task.name, row),
            duration=task.duration or 0,
            predecessors=tuple(index[name] for name in dict.fromkeys(task.after)),
            needs=tuple(
                Need(resource_index[name], amount) for name, amount in task.needs if amount
            ),
            release=task.release,
            deadline=task.deadline,
            pin=pins.get(task.name),
        )
        for row, task in enumerate(works.tasks)
    ]
    resources = [
        RenewableResource(resource.name, resource.capacity, Link("resources", resource.name))
        for resource in works.resources
    ]
    return ScheduleCase(works.settings, tasks, resources)


class ProjectKind(ScheduleKind[Works, Booking]):
    """Resource-constrained project scheduling (RCPSP), for the least makespan."""

    name = "project"
    family = Family(
        name,
        "Project schedule",
        "Finish a project's tasks soonest, with the people and equipment there are.",
        "chart-gantt",
        "schedules",
    )
    schema = SCHEMA
    conventions = ProjectConventions(early_settings=EARLY_SETTINGS)
    views = ("By resource", "By task")
    readers = (
        Reader(".sm", "PSPLIB project", partial(formats.read, formats.psplib)),
        Reader(".rcp", "Patterson project", partial(formats.read, formats.patterson)),
    )
    samples = (
        Sample("three-houses.plan", "Three houses", "48 tasks that share five trades and a crane"),
    )

    def new(self) -> WorksProject:
        return Project(self.name, Works())

    def cross_check(self, data: Works) -> Iterator[BadCell]:
        try:
            TopologicalSorter({task.name: task.after for task in data.tasks}).prepare()
        except CycleError as error:
            cycle = error.args[1]
            message = (
                f"These tasks each wait for the one before: {' → '.join(cycle)}. Break the ring."
            )
            yield BadCell("tasks", _index_of(data)[cycle[0]], "after", message)

    def case(self, data: Works) -> ScheduleCase:
        return _case_of(data)

    def task_of(self, data: Works, row: Booking) -> int | None:
        return _index_of(data).get(row.task)

    def plan(self, data: Works, starts: Starts) -> tuple[Booking, ...]:
        tasks = ((data.tasks[task], start) for task, start in starts.items())
        return tuple(Booking(task.name, at, at + (task.duration or 0)) for task, at in tasks)

    def own_methods(self) -> "Mapping[str, Method]":
        from planner.problems.schedule.project.search.auto import METHODS

        return METHODS

    def problem(self, data: Works) -> "Problem[Booking]":
        from planner.problems.schedule.project.search.problem import ProjectProblem

        return ProjectProblem(self.case(data), partial(self.starts, data), partial(self.plan, data))

    def tiny(self) -> Works:
        tasks = (
            Task(str(k), 1 + k * 5 % 7, (str(k - 3),) * (k > 2), (("Crew", 1 + k % 3),))
            for k in range(9)
        )
        return Works(tasks=tuple(tasks), resources=(Resource("Crew", 4),))
