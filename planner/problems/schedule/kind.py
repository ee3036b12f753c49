"""What the kinds of schedule share: all that follows from a `ScheduleCase`."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

from planner.files.project import Data, PlanRow, Project
from planner.files.words import count
from planner.problems.common.findings import Finding, Level, Verdict
from planner.problems.kind import Kind
from planner.problems.schedule import check, lanes
from planner.problems.schedule.case import ScheduleCase, Starts
from planner.problems.schedule.conventions import EARLY_SETTINGS, ScheduleConventions
from planner.problems.schedule.critical import critical_path
from planner.reports.report import Listing, Report, Section
from planner.reports.sketch import Sketch

LANES_PER_PAGE = 28


class ScheduleKind(Kind[Data, PlanRow]):
    """A subclass turns its tables into a case, and its plan's rows into start times and back.

    Its data has `pins`, which are plan rows, and each plan row has a `start` and an `end`.
    """

    conventions = ScheduleConventions(early_settings=EARLY_SETTINGS)
    violation_label = "Time over"
    picture_part = "chart"
    views: tuple[str, str]
    """The titles of its chart with a row for each resource, and for each job or task."""
    report_parts = {"chart": "Gantt charts", "lists": "Work lists"}  # noqa: RUF012

    @abstractmethod
    def case(self, data: Data) -> ScheduleCase:
        """The data must have no bad cells."""

    @abstractmethod
    def task_of(self, data: Data, row: PlanRow) -> int | None:
        """Its index in the case, or None if the data no longer has it."""

    @abstractmethod
    def plan(self, data: Data, starts: Starts) -> tuple[PlanRow, ...]:
        """A row for each start, in the same order."""

    def starts(self, data: Data, plan: Sequence[Any]) -> Starts:
        """Of the plan's rows that are still tasks."""
        tasks = ((self.task_of(data, row), row.start) for row in plan)
        return {task: start for task, start in tasks if task is not None}

    def remarks(self, data: Data, plan: Sequence[Any]) -> Iterator[Finding]:
        """Where the plan's rows disagree with the data, which has the last word."""
        starts = self.starts(data, plan)
        case = self.case(data)
        tasks = [task for row in plan if (task := self.task_of(data, row)) is not None]
        for task in (task for task, times in Counter(tasks).items() if times > 1):
            text = f"{case.tasks[task].title} is scheduled more than once."
            yield Finding(Level.BROKEN, text, links=check.links_to(case, task))
        expected = set(self.plan(data, starts))
        if odd := [row for row in plan if row.end is not None and row not in expected]:
            text = (
                f"In {count(len(odd), 'row')} of the schedule, "
                "only Start is used: the rest is not as in the data."
            )
            yield Finding(Level.WARNING, text)

    def objective_label(self, data: Data) -> str:
        case = self.case(data)
        return "Cost" if case.by_cost else f"Length ({case.calendar.unit})"

    def pinned(self, data: Any) -> tuple[PlanRow, ...]:
        return tuple(data.pins)

    def has_plan(self, project: Project[Any, PlanRow]) -> bool:
        return not set(project.plan) <= set(project.data.pins)

    def diagnose(self, data: Data) -> Sequence[Finding]:
        return list(check.diagnose(self.case(data)))

    def check(self, data: Data, plan: Sequence[PlanRow]) -> Verdict:
        verdict = check.check(self.case(data), self.starts(data, plan))
        return replace(verdict, findings=(*self.remarks(data, plan), *verdict.findings))

    def sketch(self, project: Project[Data, PlanRow]) -> Sketch:
        return lanes.sketch_of(self.case(project.data), self.starts(project.data, project.plan))

    def listing(self, project: Project[Data, PlanRow]) -> Listing:
        data = project.data
        table = self.schema.plan
        case = self.case(data)
        starts = dict(sorted(self.starts(data, project.plan).items()))
        critical = set(critical_path(case, starts))
        rows = [
            [
                *(getattr(row, column.key) for column in table.columns),
                *self._dates(case, starts, task),
                "yes" * (task in critical),
            ]
            for row, task in zip(self.plan(data, starts), starts, strict=True)
        ]
        heads = [*(column.title for column in table.columns), "Begins", "Finishes", "Critical"]
        return Listing(table.title, heads, rows)

    def _dates(self, case: ScheduleCase, starts: Starts, task: int) -> tuple[str, str]:
        if not case.calendar.start:
            return "", ""
        return case.dates(starts, task)

    def report(self, project: Project[Data, PlanRow], parts: Collection[str]) -> Report:
        case = self.case(project.data)
        starts = self.starts(project.data, project.plan)
        verdict = self.check(project.data, project.plan)
        lead = " · ".join(
            [verdict.wording.format(verdict.score.objective), *map(": ".join, verdict.figures)]
        )
        pages = {"chart": self._charts, "lists": self._lists}
        sections = [
            Section(title, pages[key](case, starts, lead))
            for key, title in self.report_parts.items()
            if key in parts
        ]
        broken = len(verdict.violations)
        return Report(
            case.calendar.title or self.title,
            [section for section in sections if section.pages],
            f"Not a legal schedule: {count(broken, 'problem')}." if broken else "",
        )

    def _charts(self, case: ScheduleCase, starts: Starts, lead: str) -> list[Listing]:
        resource_view, group_view = self.views
        views = [(group_view, lanes.by_group(case, starts))]
        if case.is_disjunctive:
            views.insert(0, (resource_view, lanes.by_resource(case, starts)))
        charts = [
            lanes.gantt_chart(case, starts, rows[first : first + LANES_PER_PAGE], title)
            for title, rows in views
            for first in range(0, len(rows), LANES_PER_PAGE)
        ]
        lead += " · The critical path is underlined."
        pages = [Listing(chart.title, (), (), lead, chart=chart) for chart in charts]
        if case.resources and not case.is_disjunctive:
            chart = lanes.profile_chart(case, starts, list(range(len(case.resources))))
            pages.append(Listing(chart.title, (), (), chart=chart))
        return pages

    def _lists(self, case: ScheduleCase, starts: Starts, lead: str) -> list[Listing]:
        heads = ["Start", "End", "Task"] + ([] if case.is_disjunctive else ["Amount"])
        pages = []
        for index, resource in enumerate(case.resources):
            rows = [
                (*case.dates(starts, task), case.tasks[task].title, case.users[index][task])
                for task in case.sequence(starts, index)
            ]
            if rows:
                pages.append(Listing(resource.name, heads, [row[: len(heads)] for row in rows]))
        return pages
