"""Which heuristic suits a model."""

from dataclasses import dataclass
from typing import Protocol

from planner.problems.model.search.heuristics.covering import CoveringParameters, PrimalDual
from planner.problems.model.search.heuristics.diving import DiveAndAnneal, DivingParameters
from planner.problems.model.search.heuristics.knapsack.heuristic import (
    KnapsackHeuristic,
    KnapsackParameters,
)
from planner.problems.model.search.heuristics.partitioning import (
    IslandModel,
    PartitioningParameters,
)
from planner.problems.model.search.heuristics.row_weighting import (
    RowWeighting,
    RowWeightingParameters,
)
from planner.problems.model.search.problem import ModelSearch
from planner.problems.model.search.structure import Structure


class Heuristic(Protocol):
    """It runs a chunk at a time, and hands what it finds to the search that it was made for."""

    def advance(self, moves: int) -> None: ...


@dataclass(frozen=True)
class HeuristicParameters(
    DivingParameters,
    RowWeightingParameters,
    PartitioningParameters,
    CoveringParameters,
    KnapsackParameters,
):
    """Those of every heuristic. A model uses only the ones for its structure."""


def heuristic_for(search: ModelSearch, parameters: HeuristicParameters) -> Heuristic:
    problem = search.problem
    if binary := problem.binary:
        match binary.structure:
            case Structure.KNAPSACK:
                return KnapsackHeuristic(search, binary, parameters)
            case Structure.COVERING:
                return PrimalDual(search, binary, parameters)
            case Structure.PARTITIONING:
                return IslandModel(search, binary, parameters)
    if problem.size and problem.formulation.is_integer_linear:
        return RowWeighting(search, parameters)
    return DiveAndAnneal(search, parameters)
