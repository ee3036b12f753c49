"""The shortest tour's entry in the registry."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from planner.files.validation import BadCell
from planner.problems.common.findings import Finding, Verdict
from planner.problems.graph import remarks
from planner.problems.graph.drawing import WRONG, Marking, Stroke, weight_captions
from planner.problems.graph.formats import CAUTIOUS_READERS, WRITERS, tsplib
from planner.problems.graph.model import Answer, Graph
from planner.problems.graph.network import Network
from planner.problems.graph.question import Question
from planner.problems.graph.tour import check
from planner.problems.kind import PlanReader, Sample, Writer
from planner.reports.report import Listing

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem


class TourKind(Question):
    """The travelling salesman problem. A plan lists the nodes in the order of their visits."""

    name = "tour"
    title = "Shortest tour"
    about = "The shortest round trip that visits every node of a graph once."
    violation_label = "Rules broken"
    uses = ("directed", "unjoined", "cluster", "weight", "required")
    # As the family's first kind, it is the one that is offered a file whose kind is not named.
    readers = CAUTIOUS_READERS
    plan_readers = (PlanReader(".tour", tsplib.read_tour),)
    writers = (Writer(".tour", "TSPLIB tour", tsplib.write_tour, has_parts=False), *WRITERS)
    samples = (
        Sample("circuit-board.plan", "Circuit board", "The shortest way to drill 600 holes"),
        Sample("round-of-towns.plan", "Round of towns", "A tour of towns, one region at a time"),
    )

    def objective_label(self, data: Graph) -> str:
        return "Length"

    def cross_check(self, data: Graph) -> Iterable[BadCell]:
        return [*super().cross_check(data), *remarks.unmeasurable(data)]

    def judge(self, network: Network, plan: Sequence[Answer]) -> Verdict:
        return check.check(network, plan)

    def obstacles(self, network: Network) -> Iterable[Finding]:
        return check.obstacles(network)

    def answer(self, network: Network, plan: Sequence[Answer]) -> Listing:
        legs, lengths = check.legs_of(network, plan)
        stops = zip(legs[:, 0], lengths.tolist(), strict=True)
        rows: list[list[str | float]] = [
            [network.names[stop], position, self.length_cell(length)]
            for position, (stop, length) in enumerate(stops, 1)
        ]
        return Listing("Plan", ["Node", "Position", "Length to next"], rows)

    def marking(self, network: Network, plan: Sequence[Answer]) -> Marking:
        legs, lengths = check.legs_of(network, plan)
        barred = np.isinf(lengths)
        clusters = check.clusters_of(network)
        return Marking(
            "Each cluster has its colour and shape. " * bool((clusters >= 0).any())
            + "A dashed leg has no edge." * bool(barred.any()),
            [
                Stroke(legs[~barred], width=2, arrows=network.directed),
                Stroke(legs[barred], WRONG, width=2, dashed=True),
            ],
            clusters,
            captions=weight_captions(network),
        )

    def own_methods(self) -> "Mapping[str, Method]":
        from planner.problems.graph.tour.search.auto import AUTO
        from planner.problems.graph.tour.search.classic import CLASSIC_METHODS

        return {method.name: method for method in (AUTO, *CLASSIC_METHODS)}

    def searched(self, network: Network) -> "Problem[Answer]":
        from planner.problems.graph.tour.search.problem import TourProblem

        return TourProblem(network)

    def tiny(self) -> Graph:
        return replace(super().tiny(), edges=())
