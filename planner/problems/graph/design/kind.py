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
from planner.problems.graph.design.flows import routed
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
"""How many widths of line the picture has for links that carry something."""


class DesignKind(Question):
    """Fixed-charge network design. A plan lists the built links, and their flows are worked out."""

    name = "network-design"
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
        case = case_of(network)
        built, _, flows = routed(network, plan)
        figures = np.column_stack(
            [flows.carried, case.capacity, case.fixed_cost, flows.carried * case.unit_cost]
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
        case = case_of(network)
        built, _, flows = routed(network, plan)
        full = flows.full_links(case)
        widths = np.ceil(WIDTHS * flows.carried / (flows.carried.max(initial=0) or 1))
        strokes = [
            Stroke(
                network.ends[links & (widths == width)], ink, 1 + width, dashed, network.directed
            )
            for width in range(WIDTHS + 1)
            for links, ink, dashed in ((built & ~full, CHOSEN, False), (built & full, WRONG, True))
        ]
        key = "The more a link carries, the wider it is."
        if full[built].any():
            key += " Dashed links are full."
        captions = {int(link): figure(flows.carried[link]) for link in np.flatnonzero(built)}
        return Marking(key, strokes, captions=captions)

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
