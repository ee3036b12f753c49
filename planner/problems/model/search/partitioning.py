"""Set partitioning by a genetic algorithm on islands, with repair row by row (Levine, 1996).

No member covers a row twice, and an uncovered row costs as much as its dearest column.
"""

import math

import numpy as np

from planner.problems.model.search.structure import Binary, lists_in
from planner.search.compiled import Flags, Floats, Ints, Ints2, Struct, kernel
from planner.search.compiled.containers import Lists
from planner.search.compiled.rng import Rng
from planner.search.core.search import Search

ISLANDS = 4
MEMBERS = 30
MIGRATE_EVERY = 1000
STALL = 20_000
"""Children with no gain, after which all islands begin anew."""
REPAIRS = 3
MOVES_A_CHILD = 10


class Islands(Struct):
    rows_of: Lists
    columns_of: Lists
    """By rising reduced cost."""
    costs: Floats
    penalty: Floats
    owner: Ints
    """The child's column for each row, or -1."""
    members: Ints2
    fitness: Floats
    best: Flags
    best_bare: int = 1 << 40
    best_cost: float = math.inf
    least: float = math.inf
    born: int = 0
    idle: int = 0

    def fits(self, column: int) -> bool:
        for k in self.rows_of.span(column):  # noqa: SIM110
            if self.owner[self.rows_of.items[k]] >= 0:
                return False
        return True

    def _own(self, column: int, owner: int) -> None:
        for k in self.rows_of.span(column):
            self.owner[self.rows_of.items[k]] = owner

    def force(self, row: int, rng: Rng) -> None:
        """One of the row's columns, and likelier a good one, in the place of any that it meets."""
        rank = int((self.columns_of.size(row) + 1) ** rng.unit()) - 1
        column = self.columns_of.items[self.columns_of.first[row] + rank]
        for k in self.rows_of.span(column):
            if self.owner[self.rows_of.items[k]] >= 0:
                self._own(self.owner[self.rows_of.items[k]], -1)
        self._own(column, column)

    def fill(self, rng: Rng) -> int:
        """Give rows the best columns that fit. Returns a row that stays bare, or -1."""
        height = len(self.owner)
        bare = -1
        first = rng.below(len(self.owner))
        for turn in range(height):
            row = (first + turn) % height
            for k in self.columns_of.span(row):
                if self.owner[row] >= 0:
                    break
                if self.fits(self.columns_of.items[k]):
                    self._own(self.columns_of.items[k], self.columns_of.items[k])
            bare = row if self.owner[row] < 0 else bare
        return bare

    def cross(self, one: int, other: int, rng: Rng) -> None:
        height = len(self.owner)
        first = rng.below(len(self.owner))
        for turn in range(2 * height):
            row = (first + turn) % height
            column = self.members[one if rng.below(2) else other, row]
            if column >= 0 and self.owner[row] < 0 and self.fits(column):
                self._own(column, column)

    def judge(self) -> float:
        cost = 0.0
        penalty = 0.0
        bare = 0
        for row in range(len(self.owner)):
            if self.owner[row] < 0:
                penalty = penalty + self.penalty[row]
                bare = bare + 1
            elif self.rows_of.head(self.owner[row]) == row:
                cost += self.costs[self.owner[row]]
        if (bare, cost) < (self.best_bare, self.best_cost):
            self.best_bare = bare
            self.best_cost = cost
            for column in range(len(self.best)):
                self.best[column] = (
                    self.rows_of.size(column) and self.owner[self.rows_of.head(column)] == column
                )
        return cost + penalty

    def admit(self, island: int, fitness: float) -> None:
        """In the place of the worst, unless it is worse or there already."""
        worst = island * MEMBERS
        for member in range(island * MEMBERS, (island + 1) * MEMBERS):
            if self.fitness[member] == fitness:
                return
            worst = member if self.fitness[member] > self.fitness[worst] else worst
        if fitness < self.fitness[worst]:
            self.fitness[worst] = fitness
            for row in range(len(self.owner)):
                self.members[worst, row] = self.owner[row]

    def parent(self, island: int, rng: Rng) -> int:
        one = island * MEMBERS + rng.below(MEMBERS)
        other = island * MEMBERS + rng.below(MEMBERS)
        return one if self.fitness[one] < self.fitness[other] else other

    def migrate(self, island: int) -> None:
        best = island * MEMBERS
        for member in range(best, best + MEMBERS):
            best = member if self.fitness[member] < self.fitness[best] else best
        for row in range(len(self.owner)):
            self.owner[row] = self.members[best, row]
        self.admit((island + 1) % ISLANDS, self.fitness[best])


@kernel
def breed(islands: Islands, rng: Rng, children: int) -> None:
    height = len(islands.owner)
    for _ in range(children):
        islands.born = islands.born + 1
        islands.idle = islands.idle + 1
        if islands.idle > STALL:
            islands.born = 0
            islands.idle = 0
            islands.least = math.inf
            for member in range(ISLANDS * MEMBERS):
                islands.fitness[member] = math.inf
        island = islands.born % ISLANDS
        founding = islands.born <= 2 * ISLANDS * MEMBERS
        for row in range(height):
            islands.owner[row] = -1
        if not founding:
            islands.cross(islands.parent(island, rng), islands.parent(island, rng), rng)
        row = rng.below(height)
        for _ in range(REPAIRS):
            if row >= 0:
                islands.force(row, rng)
                row = islands.fill(rng)
                fitness = islands.judge()
                islands.admit(island, fitness)
                if fitness < islands.least:
                    islands.least = fitness
                    islands.idle = 0
        if islands.born % (ISLANDS * MIGRATE_EVERY) < ISLANDS and not founding:
            islands.migrate(island)


class Partitioning:
    def __init__(self, search: Search, binary: Binary) -> None:
        matrix = binary.matrix
        costs = binary.costs
        height = binary.matrix.shape[0]
        self._search = search
        self._binary = binary
        self._told = math.inf
        reduced = costs - matrix.T @ binary.prices(search)
        rows = np.repeat(np.arange(height), np.diff(matrix.indptr))
        ranked = matrix.indices[np.lexsort((reduced[matrix.indices], rows))]
        self._islands = Islands(
            rows_of=lists_in(matrix.tocsc()),
            columns_of=Lists(first=matrix.indptr, items=ranked),
            costs=costs,
            penalty=np.maximum.reduceat(costs[matrix.indices], matrix.indptr[:-1]),
            owner=np.zeros(height, np.int32),
            members=np.full((ISLANDS * MEMBERS, height), -1, np.int32),
            fitness=np.full(ISLANDS * MEMBERS, math.inf),
            best=np.zeros(len(costs), np.uint8),
        )

    def work(self, moves: int) -> None:
        breed(self._islands, self._search.rng, 1 + moves // MOVES_A_CHILD)
        if self._islands.best_cost != self._told:
            self._told = self._islands.best_cost
            self._binary.hand_in(self._search, self._islands.best)
