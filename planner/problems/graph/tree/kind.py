"""The cheapest spanning tree's entry in the registry."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from planner.files.validation import BadCell
from planner.problems.common.findings import Finding, Verdict
from planner.problems.graph import remarks
from planner.problems.graph.drawing import WRONG, Marking, Stroke, weight_captions
from planner.problems.graph.model import Answer, Graph, Settings
from planner.problems.graph.network import Network
from planner.problems.graph.question import Question
from planner.problems.graph.tree import check, steps
from planner.problems.kind import Sample
from planner.reports.report import Listing

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem


class TreeKind(Question):
    """The minimum spanning tree, with any degree limits and required edges. A plan lists edges."""

    name = "spanning-tree"
    title = "Cheapest spanning tree"
    about = "The cheapest edges that join all nodes of a graph, with any limits on degree."
    violation_label = "Edges over the limits"
    uses = ("unjoined", "degree", "weight", "required")
    samples = (
        Sample("wind-farm.plan", "Wind farm", "The least cable, with three ends at a turbine"),
    )
    walkthroughs = (("Prim", steps.prim), ("Kruskal", steps.kruskal))

    def objective_label(self, data: Graph) -> str:
        return "Cost"

    def cross_check(self, data: Graph) -> Iterable[BadCell]:
        straight = data.settings.unjoined == "straight"
        return [*super().cross_check(data), *(remarks.unmeasurable(data) if straight else ())]

    def judge(self, network: Network, plan: Sequence[Answer]) -> Verdict:
        return check.check(network, plan)

    def obstacles(self, network: Network) -> Iterable[Finding]:
        return check.obstacles(network)

    def answer(self, network: Network, plan: Sequence[Answer]) -> Listing:
        return self.edge_listing(network, *check.links_of(network, plan))

    def marking(self, network: Network, plan: Sequence[Answer]) -> Marking:
        pairs, lengths = check.links_of(network, plan)
        room = check.limits_of(network) - network.degrees(pairs)
        barred = np.isinf(lengths)
        groups = np.select([room < 0, room == 0], [1, 2], -1)
        at_limit = "A triangle is at its limit. " if (room == 0).any() else ""
        over_limit = "A square is over it." if (room < 0).any() else ""
        return Marking(
            at_limit + over_limit,
            [Stroke(pairs[~barred]), Stroke(pairs[barred], WRONG, dashed=True)],
            groups,
            captions=weight_captions(network),
        )

    def own_methods(self) -> "Mapping[str, Method]":
        from planner.problems.graph.tree.search.auto import AUTO
        from planner.problems.graph.tree.search.classic import CLASSIC_METHODS

        return {AUTO.name: AUTO, **CLASSIC_METHODS}

    def searched(self, network: Network) -> "Problem[Answer]":
        from planner.problems.graph.tree.search.problem import TreeProblem

        return TreeProblem(network)

    def tiny(self) -> Graph:
        return replace(super().tiny(), settings=Settings(degree=2))
