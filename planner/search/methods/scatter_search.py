"""Scatter search (Glover, 1998).

A small reference set holds the best solutions and the most diverse ones. Every pair that is new is
combined by a vote that favours the better, and improved. When nothing more gets in, the diverse
half is made anew.

Glover's template also combines subsets of more than two, and generates its diverse solutions
systematically. Here they are built at random, and the farthest of them are chosen.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.local_search import Member, patience_column
from planner.search.parts.population import Operators, population_column, score_of

VOTES = np.array([2.0, 1.0])
"""Of the better and the worse of a pair. They go by rank, so that the scale of costs has no say."""


@dataclass(frozen=True)
class Parameters:
    """The work of a round grows with the square of the reference set."""

    reference: int = population_column(6, "Reference set")
    patience: int | None = patience_column()


def scatter(search: Search, parameters: Parameters) -> None:
    """Combine and improve the new pairs of the reference set, and rebuild it if none gets in."""
    operators = Operators(search, parameters.patience)
    size = parameters.reference
    trials = operators.initial_population(2 * size, improving=True)
    reference = operators.pool(size, reference_set(operators, trials, size))
    combined: list[Member] = []
    for _ in search.rounds():
        operators.show_diversity(reference.members)
        pairs = list(_new_pairs(reference.members, combined))
        combined = reference.members.copy()
        for pair in pairs:
            if search.over:
                break
            operators.crossover(pair, VOTES)
            reference.replace_worst(operators.improve_current())
        for migrant in operators.migrants():
            reference.replace_worst(migrant)
        if all(_is_among(member, combined) for member in reference):
            reference.members = _rebuilt(operators, reference.members, size)


def reference_set(operators: Operators, trials: list[Member], size: int) -> list[Member]:
    """The better half by score. Then, one by one, whichever is farthest from all that are in."""
    ranked = sorted(trials, key=score_of)
    chosen = ranked[: _better_half(size)]
    rest = ranked[_better_half(size) :]
    while rest and len(chosen) < size:
        distances = [min(operators.distance(trial, each) for each in chosen) for trial in rest]
        chosen.append(rest.pop(int(np.argmax(distances))))
    return chosen


def _rebuilt(operators: Operators, members: list[Member], size: int) -> list[Member]:
    """The better half competes with new trials. The first of those would be the last child."""
    kept = sorted(members, key=score_of)[: _better_half(size)]
    _, *trials = operators.initial_population(size + 1, improving=True)
    return reference_set(operators, kept + trials, size)


def _new_pairs(members: Sequence[Member], combined: Sequence[Member]) -> Iterator[Sequence[Member]]:
    """Those with a member that was not there in the last round. Each has its better one first."""
    for pair in itertools.combinations(sorted(members, key=score_of), 2):
        if not all(_is_among(member, combined) for member in pair):
            yield pair


def _is_among(member: Member, members: Sequence[Member]) -> bool:
    """By identity, as `in` would compare the solutions' arrays."""
    return any(member is each for each in members)


def _better_half(size: int) -> int:
    return (size + 1) // 2


SCATTER = Method(
    "scatter",
    "Scatter search: combines every pair from a small set of good and of unlike solutions.",
    Parameters,
    scatter,
    needs_components=True,
)
