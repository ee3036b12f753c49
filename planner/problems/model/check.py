"""The independent check of a model and of its values."""

import math
from collections.abc import Iterator, Mapping, Sequence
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

ABSOLUTE_TOLERANCE = 1e-6
RELATIVE_TOLERANCE = 1e-9
"""A limit can be passed by the first, plus the second times the limit."""
TINY = 1e-4
"""A constraint or objective with smaller numbers is judged in a unit that suits them."""
MAX_INTEGER_TOLERANCE = 0.25
"""Integers add up exactly, so a large limit is no reason to let one more pass."""
MAX_SCALED_COST = 1e6
"""Above this, the rounding errors of a sum would outgrow the tolerance of scores."""
UNDEFINED_VIOLATION = 1e6
"""The violation of an expression that has no value."""
MAX_INTEGER = 10**9
"""The search keeps integers within this of 0."""


@dataclass
class ParsedModel:
    """A model's formulas, and the cells that hold no good one."""

    objective: Sum
    integers: frozenset[str]
    relations: list[Relation] = field(default_factory=list)
    bad: list[BadCell] = field(default_factory=list)

    @property
    def is_linear(self) -> bool:
        return not (self.objective.nonlinear or any(each.body.nonlinear for each in self.relations))

    @cached_property
    def objective_scale(self) -> float:
        """A power of ten that lifts tiny costs, as scores that are within 1e-7 count as equal."""
        costs = [max(abs(factor), 1e-100) for factor in self.objective.factors if factor]
        if not costs or min(costs) >= TINY:
            return 1.0
        scale = min(1 / min(costs), MAX_SCALED_COST / max(costs))
        return 10.0 ** max(0, round(math.log10(scale)))

    def tolerance(self, relation: Relation, limit: float) -> float:
        """By how much one of a constraint's limits may be passed."""
        body = relation.body
        if math.isinf(limit):
            return 0.0
        usual = ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * abs(limit)
        if body.nonlinear:
            return usual
        if abs(limit) < TINY and all(abs(factor) < TINY for factor in body.linear.values()):
            largest = max(body.largest, abs(limit))
            return usual * largest if body.linear and 0 < largest < TINY else usual
        if usual > MAX_INTEGER_TOLERANCE and self.integers.issuperset(body.linear):
            return usual if any(k % 1 for k in body.linear.values()) else MAX_INTEGER_TOLERANCE
        return usual

    def violation(self, relation: Relation, value: float) -> float:
        """Of a constraint whose left side has this value."""
        if not math.isfinite(value):
            return UNDEFINED_VIOLATION
        if (over := value - relation.upper) > 0 and over > self.tolerance(relation, relation.upper):
            return float(over)
        under = relation.lower - value
        if under > 0 and under > self.tolerance(relation, relation.lower):
            return float(under)
        return 0.0


@last_results
def parsed(data: Model) -> ParsedModel:
    found = ParsedModel(Sum(), frozenset(each.name for each in data.variables if each.is_integer))
    known = dict.fromkeys(variable.name for variable in data.variables)

    def check_names(body: Sum, table: str, row: int, column: str) -> None:
        if (name := next((name for name in body.names if name not in known), None)) is not None:
            hinted = known if len(found.bad) < MAX_HINTS else {}
            found.bad.append(BadCell(table, row, column, undeclared(name, hinted)))

    try:
        found.objective = parse_sum(data.settings.objective)
        check_names(found.objective, "settings", 0, "objective")
    except AlgebraError as error:
        found.bad.append(BadCell("settings", 0, "objective", str(error)))
    for variable in data.variables:
        if variable.cost:
            found.objective.add(variable.name, variable.cost)
    for index, constraint in enumerate(data.constraints):
        try:
            found.relations.append(parse_relation(constraint.formula))
            check_names(found.relations[-1].body, "constraints", index, "formula")
        except AlgebraError as error:
            why = misplaced(constraint.formula) or f"At character {error.start + 1}: {error}"
            if constraint.formula:  # A blank one is reported as a required cell.
                found.bad.append(BadCell("constraints", index, "formula", why))
    return found


def cross_check(data: Model) -> Iterator[BadCell]:
    """Formulas that cannot be used, and variables whose cells contradict one another."""
    yield from parsed(data).bad
    for index, variable in enumerate(data.variables):
        lower, upper = variable.bounds
        if variable.fixed is not None and (why := _off_limits(variable, variable.fixed)):
            yield BadCell("variables", index, "fixed", why)
        elif variable.is_integer and max(lower, -upper, abs(variable.fixed or 0)) > MAX_INTEGER:
            yield BadCell(
                "variables", index, "type", f"Integers go up to {MAX_INTEGER:,}. Use real."
            )


def _off_limits(variable: Variable, value: float) -> str:
    lower, upper = variable.bounds
    if variable.is_integer and abs(value - round(value)) > ABSOLUTE_TOLERANCE:
        return f"{variable.name} is {value:.10g}, which is not an integer."
    if _bound_violation(lower, value, upper):
        return f"{variable.name} is {value:.10g}, outside {lower:g} to {upper:g}."
    return ""


def _bound_violation(lower: float, value: float, upper: float) -> float:
    if not math.isfinite(value):
        return UNDEFINED_VIOLATION
    over, limit = (value - upper, upper) if value > upper else (lower - value, lower)
    return float(over) if over > ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * abs(limit) else 0.0


def _has_empty_domain(variable: Variable) -> bool:
    lower, upper = variable.bounds
    is_narrow_integer = variable.is_integer and upper - lower < 1
    if is_narrow_integer and math.ceil(lower - ABSOLUTE_TOLERANCE) > upper + ABSOLUTE_TOLERANCE:
        return True
    return lower > upper and _bound_violation(-math.inf, lower, upper) > 0


def diagnose(data: Model) -> Iterator[Finding]:
    """Variables and constraints that are infeasible by themselves."""
    model = parsed(data)
    for index, variable in enumerate(data.variables):
        if _has_empty_domain(variable):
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
    """Of every variable, in order. One that the plan does not name is at 0."""
    values = dict.fromkeys((variable.name for variable in data.variables), 0.0)
    return values | {row.variable: float(row.value or 0) for row in plan if row.variable in values}


def _snapped(variable: Variable, value: float) -> float:
    """The value that a nearly legal one stands for.

    Otherwise a binary at 1e-7 would pass for 0, and yet allow 100 through a big M of 1e9.
    """
    lower, upper = variable.domain
    value = min(max(value, lower), upper)
    return float(round(value)) if variable.is_integer else value


def _domain_fault(variable: Variable, value: float) -> str:
    if variable.fixed is not None and _bound_violation(variable.fixed, value, variable.fixed):
        return f"{variable.name} is {value:.10g}, and is fixed at {variable.fixed:.10g}."
    return _off_limits(variable, value)


def _held_back(data: Model, values: Mapping[str, float]) -> Iterator[Finding]:
    integers = (variable.name for variable in data.variables if variable.is_integer)
    if names := [name for name in integers if abs(values[name]) == MAX_INTEGER]:
        text = (
            f"The search keeps integers within {MAX_INTEGER:,}, which holds back {listing(names)}."
        )
        yield Finding(Level.WARNING, text)


def _violated_constraints(data: Model, values: Mapping[str, float]) -> Iterator[Finding]:
    model = parsed(data)
    for index, relation in enumerate(model.relations):
        value = float(relation.body.at(values))
        if violation := model.violation(relation, value):
            why = f"is broken by {violation:.6g}" if math.isfinite(value) else "has no value here"
            text = f"{title_of(data.constraints[index], index)} {why}."
            yield Finding(Level.BROKEN, text, violation, (Link("constraints", row=index),))


def check(data: Model, plan: Sequence[Value]) -> Verdict:
    """The score is the total violation, and then the objective as one to minimise."""
    model = parsed(data)
    values = values_of(data, plan)
    sign = data.settings.sign
    ceiling = 0 if sign < 0 else None
    if data.variables and not plan:
        no_values = Finding(Level.BROKEN, "The variables have no values yet.")
        return Verdict((no_values,), ceiling=ceiling)
    findings = []
    if unknown := [row.variable for row in plan if row.variable not in values]:
        text = f"The solution has values for {listing(unknown)}, which the model does not have."
        findings.append(Finding(Level.BROKEN, text))
    for variable in data.variables:
        if why := _domain_fault(variable, values[variable.name]):
            findings.append(Finding(Level.BROKEN, why, links=(Link("variables", variable.name),)))
        else:
            values[variable.name] = _snapped(variable, values[variable.name])
    violated = list(_violated_constraints(data, values))
    findings += [*_held_back(data, values), *violated]
    objective = float(model.objective.at(values)) + 0.0  # With no negative zero.
    if not math.isfinite(objective):
        text = "The objective has no value here."
        findings.append(Finding(Level.BROKEN, text, UNDEFINED_VIOLATION))
        objective = 0
    constraints = len(model.relations)
    figures = (
        ("Objective", f"{objective:,.10g}"),
        ("Variables", f"{len(values):,}"),
        ("Not 0", f"{sum(map(bool, values.values())):,}"),
        ("Constraints met", f"{constraints - len(violated):,} of {constraints:,}"),
    )
    return Verdict(
        tuple(findings),
        figures,
        base=sign * objective * model.objective_scale,
        wording=f"objective {figure(objective)}",
        ceiling=ceiling,
        scale=model.objective_scale,
    )
