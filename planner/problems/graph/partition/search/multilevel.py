"""Multilevel bisection (Hendrickson and Leland, 1995).

The graph is coarsened until few nodes are left. Those are halved, and the halves are refined at
each level on the way back. Given parents, only nodes that are together in all of them are merged,
so the child can take either parent's cut in any place (Sanders and Schulz, 2012).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from planner.files.cells import Integer, Number
from planner.files.tables import column
from planner.problems.graph.partition.search.coarsening import contracted, match
from planner.problems.graph.partition.search.problem import PartitionProblem
from planner.problems.graph.partition.search.refinement import new_refiner, tabu_pass
from planner.problems.graph.partition.search.state import WeightedGraph, new_bisection
from planner.search.compiled import Ints
from planner.search.compiled.rng import Rng

PARTS_OF_WEIGHT = (8, 60)
"""A coarse node weighs up to one in so many parts of all. Heavier ones are harder to balance."""
MAX_KEPT = 0.95
"""Coarsening ends when a level would keep more than this share of the nodes."""
MAX_PASS = 20_000
"""In steps, on a graph with fewer nodes. Stop is heard only between passes."""
PATIENCE_A_NODE = 4
"""It limits the patience on a small graph."""
MIN_TENURE = 3
NODES_A_TENURE = 8
"""The range of tenures grows by a step for so many nodes, so that most nodes stay unlocked."""


@dataclass(frozen=True)
class MultilevelParameters:
    """How far the graph is coarsened, and how freely each level is refined."""

    coarsest: int = column(
        "Coarsest", Integer(2, 1_000_000), "Coarsening ends at so many nodes.", default=40
    )
    coarse_imbalance: float = column(
        "Coarse imbalance",
        Number(0, 1),
        "Its square is the largest share of all weight by which a coarse level may be uneven.",
        default=0.15,
    )
    pass_imbalance: float = column(
        "Pass imbalance",
        Number(0, 1),
        "Its square is the largest further share in the middle of a pass.",
        default=0.1,
    )
    patience: int = column(
        "Patience",
        Integer(1, 1_000_000),
        "A pass ends after so many moves without a better cut.",
        default=300,
    )
    tenure_range: int = column(
        "Tenure range",
        Integer(0, 1_000_000),
        "The most by which the tabu tenures of the levels differ.",
        default=100,
    )


class MultilevelBisector:
    """Makes bisections of one problem. Each draws limits of its own, so that they differ."""

    def __init__(
        self,
        problem: PartitionProblem,
        parameters: MultilevelParameters,
        rng: Rng,
        is_stopped: Callable[[], bool],
    ) -> None:
        self._problem = problem
        self._parameters = parameters
        self._rng = rng
        self._is_stopped = is_stopped
        self._total_weight = problem.graph.node_weight.sum()

    def bisect(self, parents: Sequence[Ints] = ()) -> Ints:
        """Each node's side. It starts from the first parent's, or else at random."""
        draws = np.random.default_rng(abs(self._rng.bits))
        block = np.zeros(self._problem.size, np.int32)
        for number, parent in enumerate(parents):
            block += parent << number
        graphs, matchings, block = self._coarsen(block, draws)
        side = block & 1 if parents else draws.integers(2, size=len(block)).astype(np.int32)
        spare = draws.uniform(0, self._parameters.coarse_imbalance) ** 2 * self._total_weight
        for graph, coarse in zip(reversed(graphs), reversed(matchings), strict=True):
            side = self._refined(graph, side, graph.node_weight.max() + spare, draws)[coarse]
        return self._refined(self._problem.graph, side, self._problem.max_imbalance, draws)

    def _coarsen(
        self, block: Ints, draws: np.random.Generator
    ) -> tuple[list[WeightedGraph], list[Ints], Ints]:
        """The ever coarser graphs, the matching that led to each, and the coarsest's blocks."""
        graph = self._problem.graph
        graphs = []
        matchings = []
        max_weight = self._total_weight / draws.uniform(*PARTS_OF_WEIGHT)
        while len(block) > self._parameters.coarsest:
            order = draws.permutation(len(block)).astype(np.int32)
            coarse = match(graph, block, order, max_weight, self._rng)
            nothing_merged = coarse.max() == len(block) - 1
            if nothing_merged or coarse.max() > MAX_KEPT * len(block):
                break
            graph = contracted(graph, coarse)
            graphs.append(graph)
            matchings.append(coarse)
            coarse_block = np.zeros(len(graph.node_weight), np.int32)
            coarse_block[coarse] = block
            block = coarse_block
        return graphs, matchings, block

    def _refined(
        self, graph: WeightedGraph, side: Ints, max_imbalance: float, draws: np.random.Generator
    ) -> Ints:
        """By Fiduccia-Mattheyses passes, and then tabu passes, each for as long as they gain."""
        parameters = self._parameters
        nodes = len(side)
        bisection = new_bisection(graph, max_imbalance)
        bisection.side[:] = side
        refiner = new_refiner(bisection, self._problem.typical_delta, MAX_PASS)
        spare = draws.uniform(0, parameters.pass_imbalance) ** 2 * self._total_weight
        patience = min(parameters.patience, PATIENCE_A_NODE * nodes)
        max_tenure = MIN_TENURE + 1 + min(parameters.tenure_range, nodes // NODES_A_TENURE)
        for tenure in (nodes, int(draws.integers(MIN_TENURE, max_tenure + 1))):
            while tabu_pass(refiner, self._rng, max_imbalance + spare, patience, tenure):
                if self._is_stopped():
                    break
        return bisection.side
