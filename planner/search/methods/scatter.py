"""Scatter search (Glover, 1998).

A small reference set holds the best solutions and the most unlike ones. Every pair that is new is
combined by a vote that favours the better, and improved. When nothing more gets in, the unlike half
is made anew.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from planner.search.methods.breeding import Nursery, population_column, score_of
from planner.search.methods.climbing import Member, patience_column
from planner.search.protocols import Method
from planner.search.walk import Walk

VOTES = np.array([2.0, 1.0])


@dataclass(frozen=True)
class Parameters:
    reference: int = population_column(6, "Reference set")
    patience: int | None = patience_column()


def reference_set(nursery: Nursery, pool: list[Member], size: int) -> list[Member]:
    """The better half by score. Then, one by one, whichever is farthest from all that are in."""
    pool = sorted(pool, key=score_of)
    chosen, rest = pool[: (size + 1) // 2], pool[(size + 1) // 2 :]
    while rest and len(chosen) < size:
        far = [min(nursery.distance(each, member) for member in chosen) for each in rest]
        chosen.append(rest.pop(int(np.argmax(far))))
    return chosen


def search(walk: Walk, parameters: Parameters) -> None:
    nursery, size = Nursery(walk, parameters.patience), parameters.reference
    members = reference_set(nursery, nursery.founders(2 * size, True), size)
    fresh = members.copy()
    for _ in walk.rounds():
        nursery.show_diversity(members)
        before = members.copy()
        for pair in itertools.combinations(sorted(before, key=score_of), 2):
            if not walk.over and any(each is new for each in pair for new in fresh):
                nursery.blended(pair, VOTES)
                nursery.admit(members, nursery.improved())
        for visitor in nursery.visitors():
            nursery.admit(members, visitor)
        if all(map(lambda now, then: now is then, members, before)):
            kept = sorted(members, key=score_of)[: (size + 1) // 2]
            members = reference_set(nursery, kept + nursery.founders(size + 1, True)[1:], size)
        fresh = [each for each in members if not any(each is old for old in before)]


SCATTER = Method(
    "scatter",
    "Scatter search: combines every pair from a small set of good and of unlike solutions.",
    Parameters,
    search,
    needs_components=True,
)
