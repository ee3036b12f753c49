"""The fewest crossings' entry in the registry."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from planner.problems.common.findings import Finding, Verdict
from planner.problems.graph.crossings import check
from planner.problems.graph.drawing import Marking, Stroke
from planner.problems.graph.formats import WRITERS, dimacs
from planner.problems.graph.generators import Recipe, generate
from planner.problems.graph.layers import layers_of
from planner.problems.graph.model import Answer, Graph
from planner.problems.graph.network import Network
from planner.problems.graph.question import Question
from planner.problems.kind import PlanReader, Sample, Writer
from planner.reports.report import Listing

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem

WIDTH = 100
HEIGHT = 45
"""Of the picture: a layer's length, and the distance between the two."""


class CrossingsKind(Question):
    """Crossing minimisation in a two-layer drawing. A plan lists the nodes from left to right."""

    name = "crossings"
    title = "Fewest crossings"
    about = "The order of a graph's two layers in which the fewest edges cross."
    violation_label = "Rules broken"
    uses = ("fixed", "layer")
    repeats = "Each counts in the crossings."
    plan_readers = (PlanReader(".sol", dimacs.read_order),)
    writers = (Writer(".sol", "PACE solution", dimacs.write_order, has_parts=False), *WRITERS)
    samples = (Sample("supply-chart.plan", "Supply chart", "Suppliers and plants, drawn tidily"),)

    def objective_label(self, data: Graph) -> str:
        return "Crossings"

    def judge(self, network: Network, plan: Sequence[Answer]) -> Verdict:
        return check.check(network, plan)

    def obstacles(self, network: Network) -> Iterable[Finding]:
        return check.obstacles(network)

    def answer(self, network: Network, plan: Sequence[Answer]) -> Listing:
        positions = check.positions_of(network, plan)
        bottom = layers_of(network)
        rows = [
            (network.names[node], int(positions[node]) + 1, "bottom" if bottom[node] else "top")
            for node in np.lexsort((positions, bottom))
        ]
        return Listing("Plan", ["Node", "Position", "Layer"], rows)

    def marking(self, network: Network, plan: Sequence[Answer]) -> Marking:
        bottom = layers_of(network)
        fixed = network.settings.fixed
        sizes = np.where(bottom, bottom.sum(), (~bottom).sum())
        across = (check.positions_of(network, plan) + 0.5) / sizes
        return Marking(
            "" if fixed == "none" else f"The {fixed} layer is fixed.",
            [Stroke(check.spanning(network), width=1.2)] if plan else [],
            bottom.astype(np.intp),
            places=np.column_stack([WIDTH * across, HEIGHT * ~bottom]),
        )

    def own_methods(self) -> "Mapping[str, Method]":
        from planner.problems.graph.crossings.search.auto import AUTO, BARYCENTRE

        return {AUTO.name: AUTO, BARYCENTRE.name: BARYCENTRE}

    def searched(self, network: Network) -> "Problem[Answer]":
        from planner.problems.graph.crossings.search.problem import CrossingsProblem

        return CrossingsProblem(network)

    def tiny(self) -> Graph:
        return generate(Recipe("bipartite", nodes=14, degree=4))
