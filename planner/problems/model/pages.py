"""A model's values and constraints as lists and pages."""

import math
from collections.abc import Collection

from planner.files.words import count
from planner.problems.model.check import ABSOLUTE_TOLERANCE, check, parsed, values_of
from planner.problems.model.matrix_chart import matrix_chart
from planner.problems.model.model import SCHEMA, ModelProject, title_of
from planner.problems.model.region import Region
from planner.reports.report import Listing, Report, Section

PARTS = {"chart": "Picture", "values": "Values", "slacks": "Slacks"}
MAX_PRINTED = 500
"""Of more variables than this, pages list only those that are not 0."""
Row = list[str | float]


def _limit(value: float) -> str | float:
    return value if math.isfinite(value) else ""


def listing(project: ModelProject) -> Listing:
    """A row for each variable. It reads back as a solution."""
    values = values_of(project.data, project.plan)
    rows: list[Row] = [
        [v.name, values[v.name], *map(_limit, v.bounds), "" if v.fixed is None else "yes"]
        for v in (project.data.variables if project.plan else ())
    ]
    return Listing(SCHEMA.plan.title, ["Variable", "Value", "Lower", "Upper", "Fixed"], rows)


def slacks(project: ModelProject) -> Listing:
    """A row for each constraint."""
    data = project.data
    rows: list[Row] = []
    values = values_of(data, project.plan)
    model = parsed(data)
    for index, relation in enumerate(model.relations if project.plan else ()):
        value = float(relation.body.at(values))
        violation = model.violation(relation, value)
        slack = min(value - relation.lower, relation.upper - value)
        rows.append(
            [
                title_of(data.constraints[index], index),
                "broken" if violation else "tight" if slack <= ABSOLUTE_TOLERANCE else "",
                _limit(round(value, 9)),
                "" if violation else _limit(round(max(0, slack), 9)),
                float(f"{violation:.9g}") or "",
            ]
        )
    return Listing("Slacks", ["Constraint", "State", "Value", "Slack", "Violation"], rows)


def report(project: ModelProject, parts: Collection[str]) -> Report:
    data = project.data
    verdict = check(project.data, project.plan)
    listed = listing(project)
    values = values_of(data, project.plan)
    lead = " · ".join(map(": ".join, verdict.figures))
    pages = {}
    if "chart" in parts:
        charts = [Region(data, values).chart()] if len(data.variables) == 2 else []
        charts.append(matrix_chart(data, values))
        pages["chart"] = [Listing(c.title, (), (), c.lead, chart=c) for c in charts]
    if "values" in parts:
        title = "Values"
        rows = listed.rows
        if len(rows) > MAX_PRINTED:
            title = "Values other than 0"
            rows = [row for row, value in zip(rows, values.values(), strict=True) if value]
        pages["values"] = [Listing(title, listed.heads, rows, lead)]
    if "slacks" in parts and data.constraints:
        pages["slacks"] = [slacks(project)]
    broken = len(verdict.violations)
    return Report(
        data.settings.title or "Model",
        [Section(PARTS[key], each) for key, each in pages.items()],
        f"Not a feasible solution: {count(broken, 'problem')}." if broken else "",
    )
