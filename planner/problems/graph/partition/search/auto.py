"""The partition's own methods. `auto` breeds multilevel bisections (Sanders and Schulz, 2012)."""

from typing import NamedTuple, cast

from planner.problems.graph.partition.search.multilevel import bisect
from planner.problems.graph.partition.search.problem import PartitionProblem
from planner.problems.graph.partition.search.refining import kernighan_lin, pass_for
from planner.problems.graph.partition.search.state import Halves
from planner.search.compiled import Ints
from planner.search.compiled.rng import seeded
from planner.search.core.method import Method, NoParameters
from planner.search.core.score import Score
from planner.search.core.search import TENTHS, Search

POPULATION = 20
SWAPS_IN_VAIN = 2000
OVERHEAD = 200
"""A bisection counts as a move for each node, and so many more."""


class Member(NamedTuple):
    score: Score
    side: Ints


def _child(search: Search, *parents: Member) -> Member:
    problem = cast(PartitionProblem, search.problem)
    halves = bisect(
        problem, search.rng, [parent.side for parent in parents], lambda: search.over
    ).halves
    search.begin(halves.side)
    return Member(search.current, cast(Halves, search.state).side.copy())


def breed(search: Search, parameters: NoParameters) -> None:
    members, draws, idle = list[Member](), search.draws, 0
    for _ in search.rounds(search.problem.size + OVERHEAD):
        if search.is_due(*TENTHS[5:]):
            _admit(members, Member(*search.leader))
        if len(members) < POPULATION and (len(members) < 2 or search.progress < 0.2 or idle):
            members.append(_child(search))
            continue
        one, other = (members[k] for k in sorted(draws.choice(len(members), 2, replace=False)))
        draw = draws.random()
        parents = (one,) if draw < 0.2 else (one, _child(search)) if draw < 0.4 else (one, other)
        idle = (
            0 if _admit(members, _child(search, *parents[:: draws.choice((1, -1))])) else idle + 1
        )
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


def multilevel(search: Search, parameters: NoParameters) -> None:
    for _ in search.rounds(search.problem.size + OVERHEAD):
        _child(search)


def swap(search: Search, parameters: NoParameters) -> None:
    halves = cast(Halves, search.state)
    run = pass_for(halves, search.problem.typical_delta, 0)
    for _ in search.rounds(search.problem.size + OVERHEAD):
        if not kernighan_lin(run, search.rng, SWAPS_IN_VAIN):
            return
        search.begin(halves.side.copy())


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
