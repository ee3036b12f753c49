"""What the kinds of schedule share: all that follows from a `Case`."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from planner.files.project import Data, PlanRow, Project
from planner.files.words import count
from planner.problems.common.findings import Finding, Level, Verdict
from planner.problems.kind import Kind
from planner.problems.schedule import check, lanes
from planner.problems.schedule.case import Case, Starts
from planner.problems.schedule.conventions import ScheduleConventions
from planner.problems.schedule.critical import critical_path
from planner.reports.report import Listing, Report, Section
from planner.reports.sketch import Sketch

LANES_A_PAGE = 28


class ScheduleKind(Kind[Data, PlanRow]):
    conventions = ScheduleConventions(early_settings=("unit", "hours-a-day", "weekends"))
    violation_label = "Time over"
    picture_part = "chart"
    views: tuple[str, str]
    """What the rows of its chart are: resources, or else jobs or tasks."""
    report_parts = {"chart": "Gantt charts", "lists": "Work lists"}  # noqa: RUF012

    @abstractmethod
    def case(self, data: Data) -> Case: ...

    @abstractmethod
    def task_of(self, data: Data, row: PlanRow) -> int | None: ...

    @abstractmethod
    def plan(self, data: Data, starts: Starts) -> tuple[PlanRow, ...]: ...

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
        true = set(self.plan(data, starts))
        if odd := [row for row in plan if row.end is not None and row not in true]:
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
        findings = (*self.remarks(data, plan), *verdict.findings)
        return Verdict(findings, verdict.figures, base=verdict.base, wording=verdict.wording)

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
                *(getattr(row, c.key) for c in table.columns),
                *self._dates(case, starts, task),
                "yes" * (task in critical),
            ]
            for row, task in zip(self.plan(data, starts), starts, strict=True)
        ]
        return Listing(
            table.title, [*(c.title for c in table.columns), "Begins", "Finishes", "Critical"], rows
        )

    def _dates(self, case: Case, starts: Starts, task: int) -> tuple[str, str]:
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

    def _charts(self, case: Case, starts: Starts, lead: str) -> list[Listing]:
        views = [(self.views[1], lanes.by_group(case, starts))]
        views[:0] = [(self.views[0], lanes.by_resource(case, starts))] * case.one_by_one
        charts = [
            lanes.gantt_chart(case, starts, rows[first : first + LANES_A_PAGE], title)
            for title, rows in views
            for first in range(0, len(rows), LANES_A_PAGE)
        ]
        lead += " · The critical path is underlined."
        pages = [Listing(chart.title, (), (), lead, chart=chart) for chart in charts]
        if case.resources and not case.one_by_one:
            chart = lanes.profile_chart(case, starts, list(range(len(case.resources))))
            pages.append(Listing(chart.title, (), (), chart=chart))
        return pages

    def _lists(self, case: Case, starts: Starts, lead: str) -> list[Listing]:
        return [
            Listing(
                resource.name,
                ["Start", "End", "Task", *["Amount"] * (not case.one_by_one)],
                [
                    [
                        *case.dates(starts, k),
                        case.tasks[k].title,
                        *[case.users[index][k]] * (not case.one_by_one),
                    ]
                    for k in queue
                ],
            )
            for index, resource in enumerate(case.resources)
            if (queue := case.queue(starts, index))
        ]
