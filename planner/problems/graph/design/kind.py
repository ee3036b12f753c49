"""Network design's entry in the registry."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from planner.files.validation import BadCell
from planner.files.words import figure
from planner.problems.common.findings import Finding, Verdict
from planner.problems.graph import remarks
from planner.problems.graph.design import check, marginals
from planner.problems.graph.design.case import case_of
from planner.problems.graph.drawing import CHOSEN, WRONG, Marking, Stroke
from planner.problems.graph.generators import Recipe, generate
from planner.problems.graph.model import Answer, Demand, Graph, GraphProject
from planner.problems.graph.network import Network, network_of
from planner.problems.graph.question import Question
from planner.problems.kind import Sample
from planner.reports.report import Listing

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem

WIDTHS = 5


class DesignKind(Question):
    name = "network-design"
    has_encoding = False
    title = "Network design"
    about = "Which of a graph's links to build, at fixed plus flow costs, to carry given demands."
    violation_label = "Demand not carried"
    uses = ("directed", "capacities", "weight", "required", "fixed_cost", "capacity", "demands")
    repeats = "Each is a link of its own, and the plan's Copy tells which."
    report_parts = {**Question.report_parts, "marginal-costs": marginals.TITLE}  # noqa: RUF012
    samples = (Sample("fibre.plan", "Fibre network", "Which links to lay between 24 towns"),)

    def objective_label(self, data: Graph) -> str:
        return "Cost"

    def cross_check(self, data: Graph) -> Iterable[BadCell]:
        why = "Here it is the cost of carrying one unit."
        return [*super().cross_check(data), *remarks.negative_weights(data, why)]

    def judge(self, network: Network, plan: Sequence[Answer]) -> Verdict:
        return check.check(network, plan)

    def obstacles(self, network: Network) -> Iterable[Finding]:
        return check.obstacles(network)

    def answer(self, network: Network, plan: Sequence[Answer]) -> Listing:
        heads = ["From", "To", "Copy", "Flow", "Capacity", "Fixed cost", "Flow cost"]
        if not plan:
            return Listing("Plan", heads, [])
        case, (built, _, flows) = case_of(network), check.routed(network, plan)
        figures = np.column_stack(
            [flows.carried, case.capacity, case.fixed, flows.carried * case.unit]
        )
        rows: list[list[str | float]] = [
            [link.one, link.other, link.copy, *(round(x, 6) if x < np.inf else "" for x in row)]
            for link, row in zip(case.plan(built), figures[built].tolist(), strict=True)
        ]
        return Listing("Plan", heads, rows)

    def page(self, project: GraphProject, part: str, verdict: Verdict) -> Listing:
        if part == "marginal-costs":
            return marginals.marginal_costs(network_of(project.data), project.plan)
        return super().page(project, part, verdict)

    def marking(self, network: Network, plan: Sequence[Answer]) -> Marking:
        if not plan:
            return Marking()
        case, (built, _, flows) = case_of(network), check.routed(network, plan)
        full = flows.carried >= case.capacity - 1e-6
        widths = np.ceil(WIDTHS * flows.carried / (flows.carried.max(initial=0) or 1))
        return Marking(
            "The more a link carries, the wider it is."
            + " Dashed links are full." * bool(full[built].any()),
            [
                Stroke(
                    network.ends[built & (widths == k) & (full == dashed)],
                    ink,
                    1 + k,
                    dashed,
                    network.directed,
                )
                for k in range(WIDTHS + 1)
                for ink, dashed in ((CHOSEN, False), (WRONG, True))
            ],
            captions={int(edge): figure(flows.carried[edge]) for edge in np.flatnonzero(built)},
        )

    def own_methods(self) -> "Mapping[str, Method]":
        from planner.problems.graph.design.search.auto import AUTO

        return {AUTO.name: AUTO}

    def searched(self, network: Network) -> "Problem[Answer]":
        from planner.problems.graph.design.search.problem import DesignProblem

        return DesignProblem(network)

    def tiny(self) -> Graph:
        data = generate(Recipe(nodes=10, degree=4))
        demands = tuple(Demand(edge.one, edge.other, 1) for edge in data.edges[:6])
        return replace(
            data, edges=tuple(replace(e, fixed_cost=500) for e in data.edges), demands=demands
        )
