"""The partition's own methods. `auto` evolves multilevel bisections (Sanders and Schulz, 2012)."""

from collections.abc import Iterator
from dataclasses import dataclass

from planner.files.cells import Integer, Number
from planner.files.tables import column
from planner.problems.graph.partition.search.multilevel import (
    MultilevelBisector,
    MultilevelParameters,
)
from planner.problems.graph.partition.search.problem import PartitionProblem, PartitionSearch
from planner.problems.graph.partition.search.refinement import kernighan_lin_pass, new_refiner
from planner.search.compiled.rng import seeded
from planner.search.core.method import Method, NoParameters
from planner.search.parts.elite_pool import ElitePool
from planner.search.parts.local_search import Member
from planner.search.parts.metropolis import SHARING_POINTS
from planner.search.parts.population import population_column

KERNIGHAN_LIN_PATIENCE = 2000
"""In steps. A pass over all of a large graph would gain nothing in its later part."""
OVERHEAD = 200
"""A bisection counts as a move for each node, and so many more."""


@dataclass(frozen=True)
class Parameters(MultilevelParameters):
    """The population, and where a child's parents come from."""

    population: int = population_column(20)
    filling: float = column(
        "Filling",
        Number(0, 1),
        "The share of the budget after which a population that is not full yet begins to breed.",
        default=0.2,
    )
    mutation: float = column(
        "Mutation",
        Number(0, 1),
        "The share of children that have one parent, which is coarsened and refined again.",
        default=0.2,
    )
    immigration: float = column(
        "Immigration",
        Number(0, 1),
        "The share of children whose second parent is a new bisection.",
        default=0.2,
    )
    restart: int = column(
        "Restart",
        Integer(1, 1000),
        "The children in a row without a gain, for each member, after which all are replaced.",
        default=3,
    )


def evolve(search: PartitionSearch, parameters: Parameters) -> None:
    """A steady-state loop, in which a child replaces the likest member that is no better."""
    bisector = _bisector(search, parameters)
    draws = search.draws

    def child_of(*parents: Member) -> Member:
        search.begin(bisector.bisect([parent.solution for parent in parents]))
        return Member(search.current, search.solution())

    pool = ElitePool[Member](parameters.population, lambda member: member.score, _distance)
    children_in_vain = 0
    for _ in _bisections(search):
        if search.is_due(*SHARING_POINTS):
            pool.replace_nearest(Member(*search.leader))
        can_breed = len(pool) >= 2 and search.progress >= parameters.filling
        if not pool.is_full and (children_in_vain or not can_breed):
            pool.members.append(child_of())
            continue
        parents = [pool[k] for k in sorted(draws.choice(len(pool), 2, replace=False))]
        draw = draws.random()
        if draw < parameters.mutation:
            parents.pop()
        elif draw < parameters.mutation + parameters.immigration:
            parents[1] = child_of()
        if draws.choice((False, True)):  # The child starts from the first.
            parents.reverse()
        gained = pool.replace_nearest(child_of(*parents))
        children_in_vain = 0 if gained else children_in_vain + 1
        if children_in_vain > parameters.restart * parameters.population:
            pool.members.clear()


def repeat_multilevel(search: PartitionSearch, parameters: MultilevelParameters) -> None:
    bisector = _bisector(search, parameters)
    for _ in _bisections(search):
        search.begin(bisector.bisect())


def kernighan_lin(search: PartitionSearch, parameters: NoParameters) -> None:
    """Passes until one gains nothing."""
    refiner = new_refiner(search.state, search.problem.typical_delta)
    for _ in _bisections(search):
        if not kernighan_lin_pass(refiner, search.rng, KERNIGHAN_LIN_PATIENCE):
            return
        search.begin(search.solution())


def _bisector(search: PartitionSearch, parameters: MultilevelParameters) -> MultilevelBisector:
    return MultilevelBisector(search.problem, parameters, search.rng, lambda: search.over)


def _bisections(search: PartitionSearch) -> Iterator[int]:
    return search.rounds(search.problem.size + OVERHEAD)


def _distance(one: Member, other: Member) -> int:
    """The nodes that must change sides to make the one into the other, or into its mirror image."""
    differing = int((one.solution != other.solution).sum())
    return min(differing, len(one.solution) - differing)


def rehearse(problem: PartitionProblem) -> None:
    """A tiny graph's first bisection may be at the bound already."""
    MultilevelBisector(problem, MultilevelParameters(), seeded(0), lambda: False).bisect()


AUTO = Method(
    "auto",
    "Evolves multilevel bisections, refined by tabu search.",
    Parameters,
    evolve,
    rehearse=rehearse,
)
CLASSIC_METHODS = (
    Method(
        "kernighan-lin",
        "Swaps whole sequences of pairs for as long as that pays.",
        NoParameters,
        kernighan_lin,
    ),
    Method(
        "multilevel",
        "Halves a coarse copy of the graph and refines it, again and again.",
        MultilevelParameters,
        repeat_multilevel,
        rehearse=rehearse,
    ),
)
