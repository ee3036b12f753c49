"""Colouring's entry in the registry."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from planner.problems.common.findings import Finding, Verdict
from planner.problems.graph.colouring import check
from planner.problems.graph.drawing import WRONG, Marking, Stroke
from planner.problems.graph.model import Answer, Graph
from planner.problems.graph.network import Network
from planner.problems.graph.question import Question
from planner.problems.kind import Sample
from planner.reports.report import Listing

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem

_USES = {
    "colours": ("objective", "allowed", "colours"),
    "span": ("objective", "separation"),
    "interference": ("objective", "separation", "channels"),
}


class ColouringKind(Question):
    """Vertex colouring and frequency assignment. A plan gives each node a colour or a channel."""

    name = "colouring"
    title = "Colouring"
    about = "Colours or radio channels for a graph's nodes, such that neighbours differ."
    violation_label = "Clashes"
    repeats = "It counts once, with the widest separation."
    samples = (
        Sample("exams.plan", "Exams", "The fewest sittings in which nobody has two exams"),
        Sample("radio-masts.plan", "Radio masts", "The narrowest band that keeps masts apart"),
        Sample("repair-crew.plan", "Repair crew", "The fewest workers, each with some skills"),
    )

    def used(self, data: Graph) -> Sequence[str]:
        return _USES[data.settings.objective]

    def objective_label(self, data: Graph) -> str:
        return data.settings.objective.capitalize()

    def judge(self, network: Network, plan: Sequence[Answer]) -> Verdict:
        return check.check(network, plan)

    def obstacles(self, network: Network) -> Iterable[Finding]:
        return check.obstacles(network)

    def answer(self, network: Network, plan: Sequence[Answer]) -> Listing:
        width = 3 if check.is_restricted(network) or any(row.copy > 1 for row in plan) else 2
        rows = [(row.node, self.as_cell(row.colour), row.copy)[:width] for row in plan if row.node]
        return Listing("Plan", ["Node", "Colour", "Copy"][:width], rows)

    def marking(self, network: Network, plan: Sequence[Answer]) -> Marking:
        colouring = check.Colouring(network, plan)
        restricted = check.is_restricted(network)
        clashes = network.ends[colouring.edges[colouring.shortfalls > 0]]
        tags = [f"{row.colour} {row.copy}" if restricted else row.colour for row in colouring.rows]
        captions = {}
        if network.settings.objective != "colours":
            separations = zip(colouring.edges, colouring.separations, strict=True)
            captions = {edge: f"{separation:g}" for edge, separation in separations}
        return Marking(
            "Dashed edges clash." * bool(len(clashes)),
            [Stroke(clashes, WRONG, dashed=True)],
            colouring.colours,
            dict(zip(colouring.nodes.tolist(), tags, strict=True)),
            captions,
        )

    def own_methods(self) -> "Mapping[str, Method]":
        from planner.problems.graph.colouring.search.auto import AUTO, CLASSIC_METHODS

        return {method.name: method for method in (AUTO, *CLASSIC_METHODS)}

    def searched(self, network: Network) -> "Problem[Answer]":
        from planner.problems.graph.colouring.search.problem import ColouringProblem

        return ColouringProblem(network)
