"""A bounded set of good solutions, and the rules by which a child gets into it."""

from collections.abc import Callable, Iterable, Iterator
from typing import Generic, TypeVar

from planner.search.core.score import Score

Member = TypeVar("Member")
"""Whatever a method keeps of a solution. The pool knows it only by its score and distances."""


class ElitePool(Generic[Member]):
    """It never holds more than its capacity. Each `replace_` method says whether it got better."""

    def __init__(
        self,
        capacity: int,
        score: Callable[[Member], Score],
        distance: Callable[[Member, Member], float],
        members: Iterable[Member] = (),
    ) -> None:
        self.capacity = capacity
        self.members = list(members)
        self._score = score
        self._distance = distance

    def __len__(self) -> int:
        return len(self.members)

    def __iter__(self) -> Iterator[Member]:
        return iter(self.members)

    def __getitem__(self, index: int) -> Member:
        return self.members[index]

    @property
    def is_full(self) -> bool:
        return len(self.members) >= self.capacity

    @property
    def best(self) -> Member:
        return min(self.members, key=self._score)

    def admit(self, child: Member) -> bool:
        """Add the child while there is room, and after that `replace_worst`."""
        if self.is_full:
            return self.replace_worst(child)
        self.members.append(child)
        return True

    def replace_worst(self, child: Member) -> bool:
        """Unless the child is no better, or is there already (Whitley, 1989)."""
        score = self._score(child)
        worst = max(range(len(self.members)), key=lambda index: self._score(self.members[index]))
        if not score.beats(self._score(self.members[worst])):
            return False
        twins = (member for member in self.members if self._score(member) == score)
        if any(not self._distance(twin, child) for twin in twins):
            return False
        self.members[worst] = child
        return True

    def replace_nearest(self, child: Member) -> bool:
        """Of the members that are no better, the one most like it (Resende and Werneck, 2004).

        The members are left with the best first.
        """
        score = self._score(child)
        no_better = [k for k, each in enumerate(self.members) if not self._score(each).beats(score)]
        if not no_better:
            return False
        nearest = min(no_better, key=lambda index: self._distance(self.members[index], child))
        replaced = self.members.pop(nearest)
        self._insert(child)
        return score.beats(self._score(replaced))

    def replace_crowded(self, child: Member, min_distance: float) -> bool:
        """Add the child, and drop the worst member that is too near a better one, or the worst.

        The members are left with the best first.
        """
        self._insert(child)
        if len(self.members) <= self.capacity:
            return True
        last = len(self.members) - 1
        crowded = (
            index
            for index in range(last, 0, -1)
            if any(
                self._distance(self.members[index], better) < min_distance
                for better in self.members[:index]
            )
        )
        return self.members.pop(next(crowded, last)) is not child

    def _insert(self, child: Member) -> None:
        self.members.append(child)
        self.members.sort(key=self._score)
