"""What the methods that work on whole solutions share. Each such solution counts as one move for
each decision."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from planner.files.cells import Whole
from planner.files.tables import column
from planner.search.compiled import Floats, Ints, Longs
from planner.search.core.encoding import Encoding
from planner.search.core.problem import Problem
from planner.search.core.search import TENTHS, Search, lone_search
from planner.search.parts.local_search import Member, descend, kick

RELINKING_STEPS = 8


def population_column(default: int, title: str = "Population") -> Any:
    return column(
        title, Whole(2, 100_000), "How many solutions there are at a time.", default=default
    )


def score_of(member: Member) -> Any:
    return member.score


class Operators:
    def __init__(self, search: Search, patience: int | None = None) -> None:
        self.search, self.draws, self._patience = search, search.draws, patience
        assert search.problem.encoding
        self.encoding: Encoding = search.problem.encoding
        self._own_search: Any = ...

    def current(self) -> Member:
        solution = self.search.solution()
        return Member(self.encoding.standing(self.search.current, solution), solution)

    def scored(self, solution: Ints) -> Member:
        """Complete it, and make it the search's current solution."""
        self.search.spend(max(1, self.search.problem.size))
        self.search.begin(solution)
        return self.current()

    def mutated(self, kicks: int) -> Member:
        kick(self.search, kicks)
        return self.current()

    def improved(self) -> Member:
        """The local optimum below the current solution."""
        if self._own_search is ...:
            self._own_search = self.encoding.local_search(self.search.state)
        if self._own_search and not self._patience:
            self._own_search.restart(self.draws)
            for moves in self.search.chunks():
                if unused := self._own_search.advance(self.search.incumbent, moves):
                    self.search.spend(-unused)
                    break
            self.search.publish()
            return self.current()
        score, solution = descend(self.search, self._patience)
        return Member(self.encoding.standing(score, solution), solution)

    def random(self) -> Member:
        return self.scored(
            self.encoding.built(self.encoding.appeal**2, self.draws, self.search.rng)
        )

    def initial_population(self, count: int, improving: bool) -> list[Member]:
        """The walk's own solution, and random ones while the run lasts."""
        members = [self.improved() if improving else self.current()]
        while len(members) < count and not self.search.over:
            member = self.random()
            members.append(self.improved() if improving else member)
        return members

    def migrants(self) -> list[Member]:
        """From the other threads, now and then."""
        solution = self.search.migrant() if self.search.is_due(*TENTHS) else None
        return [] if solution is None else [self.scored(solution)]

    def parts(self, members: Sequence[Member]) -> list[Longs]:
        """Each one's components, with its labels made like the first's."""
        encoding, model = self.encoding, members[0].solution
        return [encoding.components(encoding.aligned(each.solution, model)) for each in members]

    def crossover(self, parents: Sequence[Member], votes: Floats | None = None) -> Member:
        """What all parents have, then the rest, drawn by how many have it or by their votes.

        Of two parents that is uniform crossover, and of many, gene pool recombination.
        """
        parts = self.parts(parents)
        pool, owner = np.unique(np.concatenate(parts), return_inverse=True)
        votes = np.ones(len(parts)) if votes is None else votes
        support = np.bincount(owner, np.repeat(votes, list(map(len, parts))))
        keys = self.draws.exponential(size=len(pool)) / support * (np.bincount(owner) < len(parts))
        return self.scored(self.encoding.assembled(pool[np.argsort(keys)]))

    def path_relinking(self, start: Member, guide: Member) -> Member:
        """The best solution on a way from one to the other (Glover, 1997), but for the ends."""
        own, wanted = self.parts([start, guide])
        shared, lacking = (
            np.intersect1d(own, wanted),
            self.draws.permutation(np.setdiff1d(wanted, own)),
        )
        way = []
        for taken in np.unique(len(lacking) * np.arange(1, RELINKING_STEPS) // RELINKING_STEPS):
            if taken and not self.search.over:
                ranked = np.concatenate([shared, lacking[:taken], own, lacking[taken:]])
                way.append(self.scored(self.encoding.assembled(ranked)))
        best = min(way, key=score_of, default=start)
        self.search.begin(best.solution)
        return best

    def distance(self, one: Member, other: Member) -> float:
        """The share of components that differ."""
        ours, theirs = (self.encoding.signature(each.solution) for each in (one, other))
        shared = len(np.intersect1d(ours, theirs, assume_unique=True))
        return 1 - shared / max(len(ours), len(theirs)) if len(ours) + len(theirs) else 0.0

    def show_diversity(self, members: Sequence[Member]) -> None:
        some = members[:: max(1, len(members) // 4)]
        far = [self.distance(*pair) for pair in pairwise(some)]
        self.search.metrics["diversity"] = float(np.mean(far or [0]))

    def admit(self, members: list[Member], child: Member) -> bool:
        """In place of the worst, unless it is no better or is there already. Says whether."""
        worst = max(range(len(members)), key=lambda k: members[k].score)
        twins = (each for each in members if each.score == child.score)
        if not child.score.beats(members[worst].score) or any(
            not self.distance(each, child) for each in twins
        ):
            return False
        members[worst] = child
        return True

    def winner(self, members: Sequence[Member]) -> Member:
        """Of a tournament of two."""
        return min(
            (members[int(self.draws.integers(len(members)))] for _ in range(2)), key=score_of
        )

    def among_candidates(self, member: Member) -> Longs:
        """Where its components stand in the encoding's candidates."""
        parts, candidates = self.encoding.components(member.solution), self.encoding.candidates
        places = np.searchsorted(candidates, parts)
        return np.asarray(places[np.append(candidates, -1)[places] == parts])


def rehearse(problem: Problem[Any]) -> None:
    """Reach the encoding's kernels."""
    operators = Operators(search := lone_search(problem))
    child = operators.crossover([operators.random(), operators.improved()])
    operators.encoding.costs(search.state, operators.encoding.components(child.solution))
