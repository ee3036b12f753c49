"""The shortest path's entry in the registry."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from planner.files.validation import BadCell
from planner.problems.common.findings import Finding, Verdict
from planner.problems.graph import remarks
from planner.problems.graph.drawing import (
    LATEST,
    SHAPES,
    WRONG,
    Marking,
    Step,
    Stroke,
    weight_captions,
)
from planner.problems.graph.model import Answer, Graph
from planner.problems.graph.network import Network
from planner.problems.graph.path import check, steps
from planner.problems.graph.question import Question
from planner.problems.kind import Sample
from planner.reports.report import Listing

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem


class PathKind(Question):
    """The shortest path between two nodes. A plan lists its edges, from the start to the goal."""

    name = "path"
    has_moves = False
    title = "Shortest path"
    about = "The shortest way along a graph's edges from one node to another."
    violation_label = "Gaps"
    uses = ("directed", "from_", "to", "weight")
    samples = (Sample("across-town.plan", "Across town", "The shortest way over a river"),)
    walkthroughs = (("Dijkstra", steps.dijkstra), ("Guided (A*)", steps.a_star))

    def objective_label(self, data: Graph) -> str:
        return "Length"

    def cross_check(self, data: Graph) -> Iterable[BadCell]:
        why = "The shortest path needs weights of 0 or more."
        return [*super().cross_check(data), *remarks.negative_weights(data, why)]

    def judge(self, network: Network, plan: Sequence[Answer]) -> Verdict:
        return check.check(network, plan)

    def obstacles(self, network: Network) -> Iterable[Finding]:
        return check.obstacles(network)

    def answer(self, network: Network, plan: Sequence[Answer]) -> Listing:
        return self.edge_listing(network, *check.legs_of(network, plan))

    def marking(self, network: Network, plan: Sequence[Answer]) -> Marking:
        if not network.size:
            return Marking()
        start, goal = check.ends_of(network)
        legs, lengths = check.legs_of(network, plan)
        barred = np.isinf(lengths)
        groups = np.full(network.size, -1)
        groups[start] = SHAPES.index("triangle")
        groups[goal] = SHAPES.index("square")
        return Marking(
            "The triangle is the start, and the square the goal.",
            [Stroke(legs[~barred], width=3.5), Stroke(legs[barred], WRONG, dashed=True)],
            groups,
            {start: "start", goal: "goal"},
            weight_captions(network),
            notable=(start, goal),
        )

    def walked(self, network: Network, done: Sequence[Step]) -> Marking:
        """With the path to the node that was last explored."""
        plain = self.marking(network, ())
        explored = super().walked(network, done)
        if not done or plain.groups is None or explored.groups is None:
            return plain
        path = steps.path_of(done, done[0].other, done[-1].other)
        strokes = explored.strokes[0]._replace(width=1.5), Stroke(path, LATEST, 4)
        return replace(plain, strokes=strokes, groups=np.maximum(plain.groups, explored.groups))

    def own_methods(self) -> "Mapping[str, Method]":
        from planner.problems.graph.path.search.methods import METHODS

        return METHODS

    def searched(self, network: Network) -> "Problem[Answer]":
        from planner.problems.graph.path.search.problem import PathProblem

        return PathProblem(network)
