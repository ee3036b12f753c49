"""The partition's own methods. `auto` breeds multilevel bisections (Sanders and Schulz, 2012)."""

from typing import NamedTuple, cast

from planner.problems.graph.partition.search.multilevel import bisect
from planner.problems.graph.partition.search.problem import PartitionProblem
from planner.problems.graph.partition.search.refining import kernighan_lin, pass_for
from planner.problems.graph.partition.search.state import Halves
from planner.search.compiled import Ints
from planner.search.protocols import Method, NoParameters
from planner.search.rng import seeded
from planner.search.score import Score
from planner.search.walk import TENTHS, Walk

POPULATION = 20
SWAPS_IN_VAIN = 2000
OVERHEAD = 200
"""A bisection counts as a move for each node, and so many more."""


class Member(NamedTuple):
    score: Score
    side: Ints


def _child(walk: Walk, *parents: Member) -> Member:
    problem = cast(PartitionProblem, walk.problem)
    halves = bisect(
        problem, walk.rng, [parent.side for parent in parents], lambda: walk.over
    ).halves
    walk.begin(halves.side)
    return Member(walk.current, cast(Halves, walk.state).side.copy())


def breed(walk: Walk, parameters: NoParameters) -> None:
    members, draws, idle = list[Member](), walk.draws, 0
    for _ in walk.rounds(walk.problem.size + OVERHEAD):
        if walk.is_due(*TENTHS[5:]):
            _admit(members, Member(*walk.leader))
        if len(members) < POPULATION and (len(members) < 2 or walk.spent < 0.2 or idle):
            members.append(_child(walk))
            continue
        one, other = (members[k] for k in sorted(draws.choice(len(members), 2, replace=False)))
        draw = draws.random()
        parents = (one,) if draw < 0.2 else (one, _child(walk)) if draw < 0.4 else (one, other)
        idle = 0 if _admit(members, _child(walk, *parents[:: draws.choice((1, -1))])) else idle + 1
        if idle > 3 * POPULATION:
            del members[:]


def _admit(members: list[Member], child: Member) -> bool:
    """It takes the place of the likest that is no better. Says whether that one was worse."""

    def distance(index: int) -> int:
        differing = int((members[index].side != child.side).sum())
        return min(differing, len(child.side) - differing)

    worse = [k for k, member in enumerate(members) if not member.score.beats(child.score)]
    if not worse:
        return False
    old = members.pop(min(worse, key=distance))
    members.append(child)
    members.sort(key=lambda member: member.score)
    return child.score.beats(old.score)


def multilevel(walk: Walk, parameters: NoParameters) -> None:
    for _ in walk.rounds(walk.problem.size + OVERHEAD):
        _child(walk)


def swap(walk: Walk, parameters: NoParameters) -> None:
    halves = cast(Halves, walk.state)
    run = pass_for(halves, walk.problem.grain, 0)
    for _ in walk.rounds(walk.problem.size + OVERHEAD):
        if not kernighan_lin(run, walk.rng, SWAPS_IN_VAIN):
            return
        walk.begin(halves.side.copy())


def rehearse(problem: PartitionProblem) -> None:
    bisect(problem, seeded(0), (), bool)


AUTO = Method(
    "auto",
    "Breeds multilevel bisections, refined by tabu search.",
    NoParameters,
    breed,
    rehearse=rehearse,
)
CLASSIC_METHODS = {
    method.name: method
    for method in (
        Method(
            "kernighan-lin",
            "Swaps whole sequences of pairs for as long as that pays.",
            NoParameters,
            swap,
        ),
        Method(
            "multilevel",
            "Halves a coarse copy of the graph and refines it, again and again.",
            NoParameters,
            multilevel,
            rehearse=rehearse,
        ),
    )
}
