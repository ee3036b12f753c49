"""What the methods that work on whole solutions share.

Each solution that is built or crossed counts against the budget as one move for each decision.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from planner.files.cells import Choice, Integer
from planner.files.errors import InputError
from planner.files.tables import column
from planner.files.words import listing
from planner.search.compiled import Floats, Ints, Longs
from planner.search.core.encoding import Crossover, Encoding, LocalSearch
from planner.search.core.problem import Problem
from planner.search.core.score import Score
from planner.search.core.search import TENTHS, Search, lone_search
from planner.search.parts.elite_pool import ElitePool
from planner.search.parts.local_search import Member, descend, kick

RELINKING_STEPS = 8
"""A path between two solutions has so many. More find a better point, but each is scored."""
TOURNAMENT_SIZE = 2
"""The mildest selection. A larger tournament converges sooner, on a worse solution."""
DIVERSITY_SAMPLE = 4
"""About so many members are compared for the metric, as a distance can cost more than a child."""
CROSSOVERS = ("uniform", "one-point", "two-point", "order", "partially-mapped", "cycle", "greedy")
"""All that `Encoding.named_crossovers` can have."""
MIN_WEIGHT = 1e-300
"""Added to the weights that solutions are built by, since those must be above 0."""


def population_column(default: int, title: str = "Population") -> Any:
    return column(
        title, Integer(2, 100_000), "How many solutions there are at a time.", default=default
    )


def crossover_column() -> Any:
    """It offers the crossovers of all spaces. `Operators` refuses one that the problem lacks."""
    help = (
        "Blank: by components, which suits any problem. For network design, colouring, partition "
        "and schedules: uniform, one-point or two-point. For crossings: order, partially-mapped "
        "or cycle. For spanning trees: greedy."
    )
    return column("Crossover", Choice(CROSSOVERS), help, default="")


def score_of(member: Member) -> Score:
    return member.score


class Operators:
    """An encoding's operators, applied to one thread's search.

    Whatever makes a member also leaves it as the search's current solution, which is what
    `mutate_current` and `improve_current` work on. All of it is counted against the budget.
    """

    def __init__(self, search: Search, patience: int | None = None, crossover: str = "") -> None:
        """With a `patience`, descents are by random moves even if the kind has its own."""
        if search.problem.encoding is None:
            raise InputError("This method needs a problem whose solutions have components.")
        self.search = search
        self.draws = search.draws
        self.encoding: Encoding = search.problem.encoding
        self._patience = patience
        self._named_crossover = self._crossover_named(crossover) if crossover else None

    def _crossover_named(self, name: str) -> Crossover:
        offered = self.encoding.named_crossovers()
        if name not in offered:
            others = f"Use {listing(offered, 'or')}, or leave" if offered else "Leave"
            raise InputError(f"This problem has no crossover “{name}”. {others} it blank.")
        return offered[name]

    @cached_property
    def _local_search(self) -> LocalSearch | None:
        return None if self._patience else self.encoding.local_search(self.search.state)

    def current(self) -> Member:
        solution = self.search.solution()
        return Member(self.encoding.standing(self.search.current, solution), solution)

    def scored(self, solution: Ints) -> Member:
        """Complete it, and make it the search's current solution."""
        self.search.spend(max(1, self.search.problem.size))
        self.search.begin(solution)
        return self.current()

    def mutate_current(self, kicks: int) -> Member:
        """The current solution after so many random moves."""
        kick(self.search, kicks)
        return self.current()

    def improve_current(self) -> Member:
        """The local optimum below the current solution."""
        if self._local_search is None:
            score, solution = descend(self.search, self._patience)
            return Member(self.encoding.standing(score, solution), solution)
        self._local_search.restart(self.draws)
        for moves in self.search.chunks():
            if unused := self._local_search.advance(self.search.incumbent, moves):
                self.search.spend(-unused)
                break
        self.search.publish()
        return self.current()

    def built(self, weights: Floats) -> Member:
        """From the encoding's candidates, drawn by these weights."""
        return self.scored(self.encoding.built(weights, self.draws, self.search.rng))

    def random(self) -> Member:
        """Biased by the square of the appeal, as an ant is before there is any trail."""
        return self.built(self.encoding.appeal**2)

    def relative_appeal(self) -> Floats:
        """With 1 for the most appealing candidate, so that no power of it overflows."""
        return np.asarray(self.encoding.appeal / self.encoding.appeal.max(initial=MIN_WEIGHT))

    def batch(self, count: int, make: Callable[[], Member]) -> list[Member]:
        """So many members, or fewer if the run ends, but at least one."""
        members = [make()]
        while len(members) < count and not self.search.over:
            members.append(make())
        return members

    def initial_population(self, count: int, improving: bool) -> list[Member]:
        """The search's own solution, and random ones while the run lasts."""
        members = [self.improve_current() if improving else self.current()]
        while len(members) < count and not self.search.over:
            member = self.random()
            members.append(self.improve_current() if improving else member)
        return members

    def pool(self, capacity: int, members: Iterable[Member] = ()) -> ElitePool[Member]:
        """One that tells its members apart by the encoding's distance."""
        return ElitePool(capacity, score_of, self.distance, members)

    def migrants(self) -> list[Member]:
        """From the other threads, now and then."""
        solution = self.search.migrant() if self.search.is_due(*TENTHS) else None
        return [] if solution is None else [self.scored(solution)]

    def tournament(self, members: Sequence[Member]) -> Member:
        """The best of a few that are drawn at random, with replacement."""
        drawn = (int(self.draws.integers(len(members))) for _ in range(TOURNAMENT_SIZE))
        return min((members[index] for index in drawn), key=score_of)

    def crossover(self, parents: Sequence[Member], votes: Floats | None = None) -> Member:
        """A child by the encoding's own crossover, or by a named one, which takes two parents."""
        solutions = [parent.solution for parent in parents]
        if self._named_crossover is None:
            return self.scored(self.encoding.crossover(solutions, self.draws, votes))
        one, other = solutions
        return self.scored(self._named_crossover(one, other, self.draws))

    def path_relinking(self, start: Member, guide: Member) -> Member:
        """The best solution on a way from one to the other (Glover, 1997), but for the ends.

        The guide's components come in by random batches, and not by the best move at each step.
        """
        encoding = self.encoding
        own, wanted = (
            encoding.components(encoding.aligned(end.solution, start.solution))
            for end in (start, guide)
        )
        shared = np.intersect1d(own, wanted)
        lacking = self.draws.permutation(np.setdiff1d(wanted, own))
        path = []
        for taken in np.unique(len(lacking) * np.arange(1, RELINKING_STEPS) // RELINKING_STEPS):
            if taken and not self.search.over:
                ranked = np.concatenate([shared, lacking[:taken], own, lacking[taken:]])
                path.append(self.scored(encoding.assembled(ranked)))
        best = min(path, key=score_of, default=start)
        self.search.begin(best.solution)
        return best

    def distance(self, one: Member, other: Member) -> float:
        return self.encoding.distance(one.solution, other.solution)

    def show_diversity(self, members: Sequence[Member]) -> None:
        """Set the metric to the mean distance between a few of them."""
        sample = members[:: max(1, len(members) // DIVERSITY_SAMPLE)]
        distances = [self.distance(*pair) for pair in pairwise(sample)]
        self.search.metrics["diversity"] = float(np.mean(distances or [0]))

    def among_candidates(self, member: Member) -> Longs:
        """The indices of its components in the encoding's candidates, for those that are there."""
        components = self.encoding.components(member.solution)
        candidates = self.encoding.candidates
        indices = np.searchsorted(candidates, components)
        is_candidate = np.append(candidates, -1)[indices] == components
        return np.asarray(indices[is_candidate])


def rehearse(problem: Problem[Any]) -> None:
    """Reach the encoding's kernels, so that they are compiled before a run."""
    search = lone_search(problem)
    operators = Operators(search)
    encoding = operators.encoding
    one = operators.random()
    other = operators.improve_current()
    child = operators.crossover([one, other])
    encoding.costs(search.state, encoding.components(child.solution))
    encoding.distance(one.solution, other.solution)
    for crossover in encoding.named_crossovers().values():
        crossover(one.solution, other.solution, search.draws)
