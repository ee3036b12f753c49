"""Which classes share pupils."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import chain, product

from planner.problems.timetable.model import Class

MAX_SUBGROUPS = 50_000


@dataclass(frozen=True)
class Subgroup:
    """Pupils who always stay together: one group from each division of their class."""

    name: str
    classes: frozenset[str]
    """Every class whose lessons they attend."""


class Hierarchy:
    """Raises `graphlib.CycleError` if a class is part of itself."""

    def __init__(self, classes: Sequence[Class]) -> None:
        self.rows = {row.name: row for row in classes}
        parents = {
            name: [parent for parent in row.part_of if parent in self.rows]
            for name, row in self.rows.items()
        }
        self._top_down = list(TopologicalSorter(parents).static_order())
        self.roots = [name for name in self.rows if not parents[name]]
        self.children: dict[str, list[str]] = {name: [] for name in self.rows}
        for name in self.rows:
            for parent in parents[name]:
                self.children[parent].append(name)
        self.within: dict[str, frozenset[str]] = {}
        """Each class with all that it is a part of."""
        for name in self._top_down:
            self.within[name] = frozenset([name]).union(*(self.within[p] for p in parents[name]))

    def divisions(self, name: str) -> list[list[str]]:
        divisions = defaultdict(list)
        for child in self.children[name]:
            divisions[self.rows[child].division].append(child)
        return list(divisions.values())

    def subgroup_count(self) -> int:
        counts: dict[str, int] = {}
        for name in reversed(self._top_down):
            sizes = (sum(counts[child] for child in groups) for groups in self.divisions(name))
            counts[name] = math.prod(sizes)
        return sum(counts[root] for root in self.roots)

    def subgroups(self) -> list[Subgroup]:
        leaves: dict[str, list[tuple[str, ...]]] = {}
        for name in reversed(self._top_down):
            choices = [
                dict.fromkeys(chain.from_iterable(leaves[child] for child in groups))
                for groups in self.divisions(name)
            ]
            leaves[name] = [tuple(chain(*picks)) or (name,) for picks in product(*choices)]
        return [
            Subgroup(" / ".join(names), frozenset().union(*(self.within[name] for name in names)))
            for names in dict.fromkeys(chain.from_iterable(leaves[root] for root in self.roots))
        ]
