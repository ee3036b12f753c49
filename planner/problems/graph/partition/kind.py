"""The balanced partition's entry in the registry."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from planner.files.validation import BadCell
from planner.problems.common.findings import Verdict
from planner.problems.graph import remarks
from planner.problems.graph.drawing import LATEST, Marking, Stroke, weight_captions
from planner.problems.graph.model import Answer, Graph
from planner.problems.graph.network import Network
from planner.problems.graph.partition import check
from planner.problems.graph.question import Question
from planner.problems.kind import Sample
from planner.reports.report import Listing

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem


class PartitionKind(Question):
    """Minimum bisection. A plan gives each node one of two parts."""

    name = "partition"
    title = "Balanced partition"
    about = "Two equal halves of a graph, with the smallest cut between them."
    violation_label = "Imbalance"
    uses = ("size", "weight")
    repeats = "Each counts in the cut."
    samples = (Sample("mesh.plan", "Mesh", "Half of a mesh for each of two processors"),)

    def objective_label(self, data: Graph) -> str:
        return "Cut"

    def cross_check(self, data: Graph) -> Iterable[BadCell]:
        why = "A cut needs weights of 0 or more."
        return [*super().cross_check(data), *remarks.negative_weights(data, why)]

    def judge(self, network: Network, plan: Sequence[Answer]) -> Verdict:
        return check.check(network, plan)

    def answer(self, network: Network, plan: Sequence[Answer]) -> Listing:
        rows = [(row.node, self.as_cell(row.part)) for row in plan if row.node]
        return Listing("Plan", ["Node", "Part"], rows)

    def marking(self, network: Network, plan: Sequence[Answer]) -> Marking:
        parts, _ = check.parts_of(network, plan)
        return Marking(
            "The thick edges are cut." * bool(plan),
            [Stroke(network.ends[check.cut_of(network, parts)], LATEST, 3)],
            parts,
            captions=weight_captions(network),
        )

    def own_methods(self) -> "Mapping[str, Method]":
        from planner.problems.graph.partition.search.auto import AUTO, CLASSIC_METHODS

        return {method.name: method for method in (AUTO, *CLASSIC_METHODS)}

    def searched(self, network: Network) -> "Problem[Answer]":
        from planner.problems.graph.partition.search.problem import PartitionProblem

        return PartitionProblem(network)
