"""The independent check of a model and of its values."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from planner.files.memo import last_results
from planner.files.validation import MAX_HINTS, BadCell
from planner.files.words import figure, listing
from planner.problems.common.findings import Finding, Level, Link, Verdict
from planner.problems.model.algebra import AlgebraError, parse_relation, parse_sum
from planner.problems.model.expressions import Relation, Sum
from planner.problems.model.model import Model, Value, Variable, title_of
from planner.problems.model.text import misplaced, undeclared

SLACK = 1e-6
SHARE = 1e-9
"""A limit can be passed by the first, plus the second times the limit."""
TINY = 1e-4
"""A constraint or objective with smaller numbers is judged in a unit that suits them."""
MAX_WHOLE_SLACK = 0.25
"""Whole numbers add up exactly, so a large limit is no reason to let one more pass."""
MAX_SCALED_COST = 1e6
"""Above this, the rounding errors of a sum would outgrow the tolerance of scores."""
UNDEFINED = 1e6
"""The violation of an expression that has no value."""
WIDEST = 10**9
"""The search keeps whole numbers within this of 0."""


@dataclass
class Parsed:
    """A model's formulas, and the cells that hold no good one."""

    objective: Sum
    whole: frozenset[str]
    """The names of the integer variables."""
    relations: list[Relation] = field(default_factory=list)
    bad: list[BadCell] = field(default_factory=list)

    @property
    def is_linear(self) -> bool:
        return not (self.objective.curved or any(each.body.curved for each in self.relations))

    @cached_property
    def objective_scale(self) -> float:
        """A power of ten that lifts tiny costs, as scores that are within 1e-7 count as equal."""
        factors = [*self.objective.linear.values(), *(k for k, _ in self.objective.curved)]
        costs = [max(abs(factor), 1e-100) for factor in factors if factor]
        if not costs or min(costs) >= TINY:
            return 1.0
        scale = min(1 / min(costs), MAX_SCALED_COST / max(costs))
        return 10.0 ** max(0, round(math.log10(scale)))

    def tolerance(self, relation: Relation, limit: float) -> float:
        """By how much one of a constraint's limits may be passed."""
        body = relation.body
        if math.isinf(limit):
            return 0.0
        usual = SLACK + SHARE * abs(limit)
        if body.curved:
            return usual
        if abs(limit) < TINY and all(abs(factor) < TINY for factor in body.linear.values()):
            largest = max(body.largest, abs(limit))
            return usual * largest if body.linear and 0 < largest < TINY else usual
        if usual > MAX_WHOLE_SLACK and self.whole.issuperset(body.linear):
            return usual if any(k % 1 for k in body.linear.values()) else MAX_WHOLE_SLACK
        return usual

    def violation(self, relation: Relation, value: float) -> float:
        """Of a constraint whose left side has this value."""
        if not math.isfinite(value):
            return UNDEFINED
        if (over := value - relation.upper) > 0 and over > self.tolerance(relation, relation.upper):
            return float(over)
        under = relation.lower - value
        return (
            float(under) if under > 0 and under > self.tolerance(relation, relation.lower) else 0.0
        )


@last_results
def parsed(data: Model) -> Parsed:
    found = Parsed(Sum(), frozenset(each.name for each in data.variables if each.whole))
    known = dict.fromkeys(variable.name for variable in data.variables)

    def note(body: Sum, table: str, row: int, column: str) -> None:
        if (name := next((name for name in body.names if name not in known), None)) is not None:
            hinted = known if len(found.bad) < MAX_HINTS else {}
            found.bad.append(BadCell(table, row, column, undeclared(name, hinted)))

    try:
        found.objective = parse_sum(data.settings.objective)
        note(found.objective, "settings", 0, "objective")
    except AlgebraError as error:
        found.bad.append(BadCell("settings", 0, "objective", str(error)))
    for variable in data.variables:
        if variable.cost:
            found.objective.add(variable.name, variable.cost)
    for index, constraint in enumerate(data.constraints):
        try:
            found.relations.append(parse_relation(constraint.formula))
            note(found.relations[-1].body, "constraints", index, "formula")
        except AlgebraError as error:
            why = misplaced(constraint.formula) or f"At character {error.start + 1}: {error}"
            found.bad += [BadCell("constraints", index, "formula", why)] * bool(constraint.formula)
    return found


def cross_check(data: Model) -> Iterator[BadCell]:
    yield from parsed(data).bad
    for index, variable in enumerate(data.variables):
        lower, upper = variable.bounds
        if variable.fixed is not None and (why := _off_limits(variable, variable.fixed)):
            yield BadCell("variables", index, "fixed", why)
        elif variable.whole and max(lower, -upper, abs(variable.fixed or 0)) > WIDEST:
            yield BadCell(
                "variables", index, "type", f"Whole numbers go up to {WIDEST:,}. Use real."
            )


def _off_limits(variable: Variable, value: float) -> str:
    lower, upper = variable.bounds
    if variable.whole and abs(value - round(value)) > SLACK:
        return f"{variable.name} is {value:.10g}, which is not a whole number."
    if excess(lower, value, upper):
        return f"{variable.name} is {value:.10g}, outside {lower:g} to {upper:g}."
    return ""


def excess(lower: float, value: float, upper: float) -> float:
    if not math.isfinite(value):
        return UNDEFINED
    over, limit = (value - upper, upper) if value > upper else (lower - value, lower)
    return float(over) if over > SLACK + SHARE * abs(limit) else 0.0


def diagnose(data: Model) -> Iterator[Finding]:
    model = parsed(data)
    for index, variable in enumerate(data.variables):
        lower, upper = variable.bounds
        if variable.whole and upper - lower < 1 and math.ceil(lower - SLACK) > upper + SLACK:
            upper = -math.inf
        if lower > upper and (upper == -math.inf or excess(-math.inf, lower, upper)):
            text = f"No value lies within the bounds of {variable.name}."
            yield Finding(Level.IMPOSSIBLE, text, links=(Link("variables", row=index),))
    for index, relation in enumerate(model.relations):
        constant = not relation.body.names
        crossed = relation.lower > relation.upper and model.violation(
            relation, (relation.lower + relation.upper) / 2
        )
        if crossed or (constant and model.violation(relation, relation.body.at({}))):
            text = f"{title_of(data.constraints[index], index)} can never hold."
            yield Finding(Level.IMPOSSIBLE, text, links=(Link("constraints", row=index),))


def values_of(data: Model, plan: Sequence[Value]) -> dict[str, float]:
    values = dict.fromkeys((variable.name for variable in data.variables), 0.0)
    return values | {row.variable: float(row.value or 0) for row in plan if row.variable in values}


def _snapped(variable: Variable, value: float) -> float:
    """The value that a nearly legal one stands for.

    Otherwise a binary at 1e-7 would pass for 0, and yet allow 100 through a big M of 1e9.
    """
    lower, upper = variable.bounds if variable.fixed is None else (variable.fixed, variable.fixed)
    value = min(max(value, lower), upper)
    return float(round(value)) if variable.whole else value


def check(data: Model, plan: Sequence[Value]) -> Verdict:
    model = parsed(data)
    values = values_of(data, plan)
    sign = -1 if data.settings.sense == "maximize" else 1
    ceiling = 0 if sign < 0 else None
    if data.variables and not plan:
        return Verdict(
            (Finding(Level.BROKEN, "The variables have no values yet."),), ceiling=ceiling
        )
    findings = []
    if strangers := [row.variable for row in plan if row.variable not in values]:
        text = f"The solution has values for {listing(strangers)}, which the model does not have."
        findings.append(Finding(Level.BROKEN, text))
    for variable in data.variables:
        value = values[variable.name]
        why = _off_limits(variable, value)
        if variable.fixed is not None and excess(variable.fixed, value, variable.fixed):
            why = f"{variable.name} is {value:.10g}, and is fixed at {variable.fixed:.10g}."
        if why:
            findings.append(Finding(Level.BROKEN, why, links=(Link("variables", variable.name),)))
        else:
            values[variable.name] = _snapped(variable, value)
    if edge := [v.name for v in data.variables if v.whole and abs(values[v.name]) == WIDEST]:
        text = (
            f"The search keeps whole numbers within {WIDEST:,}, which holds back {listing(edge)}."
        )
        findings.append(Finding(Level.WARNING, text))
    broken = 0
    for index, relation in enumerate(model.relations):
        value = float(relation.body.at(values))
        if over := model.violation(relation, value):
            why = f"is broken by {over:.6g}" if math.isfinite(value) else "has no value here"
            text = f"{title_of(data.constraints[index], index)} {why}."
            broken = broken + 1
            findings.append(Finding(Level.BROKEN, text, over, (Link("constraints", row=index),)))
    objective = float(model.objective.at(values))
    if not math.isfinite(objective):
        findings.append(Finding(Level.BROKEN, "The objective has no value here.", UNDEFINED))
        objective = 0
    figures = (
        ("Objective", f"{objective + 0:,.10g}"),
        ("Variables", f"{len(values):,}"),
        ("Not 0", f"{sum(map(bool, values.values())):,}"),
        ("Constraints met", f"{len(model.relations) - broken:,} of {len(model.relations):,}"),
    )
    wording = f"objective {figure(objective + 0)}"
    scale = model.objective_scale
    return Verdict(
        tuple(findings),
        figures,
        base=sign * objective * scale,
        wording=wording,
        ceiling=ceiling,
        scale=scale,
    )
