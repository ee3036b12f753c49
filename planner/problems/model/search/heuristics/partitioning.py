"""Set partitioning by a genetic algorithm on islands, with repair row by row (Levine, 1996).

Unlike his, no member covers a row twice. An uncovered row costs as much as its dearest column.
"""

import math
from dataclasses import dataclass

import numpy as np

from planner.files import tables
from planner.files.cells import Integer
from planner.problems.model.search.formulation import lists_in
from planner.problems.model.search.structure import BinaryProgram
from planner.search.compiled import Flags, Floats, Ints, Struct, inline, kernel
from planner.search.compiled.containers import Lists
from planner.search.compiled.rng import Rng
from planner.search.core.score import Score
from planner.search.core.search import Search
from planner.search.parts.compiled_pool import CompiledPool, empty_pool

UNCOVERED = -1
MAX_REPAIRS = 3
"""Of one child. Each forces a column in, and so takes the child further from its parents."""
RANDOM_CHILDREN_PER_MEMBER = 2
"""Before any crossover. The better half of them make the initial population."""
MOVES_PER_CHILD = 10
"""What a child counts for in an iteration budget."""


@dataclass(frozen=True)
class PartitioningParameters:
    """More islands and rarer migration keep more variety, and converge later."""

    islands: int = tables.column(
        "Islands", Integer(1, 100), "Partitioning: populations that breed apart.", default=4
    )
    island_size: int = tables.column(
        "Island size", Integer(2, 1000), "Partitioning: the members of each.", default=30
    )
    migration_interval: int = tables.column(
        "Migration interval",
        Integer(1, 10**9),
        "Partitioning: an island's children, after which its best goes to the next.",
        default=1000,
    )
    island_patience: int = tables.column(
        "Island patience",
        Integer(1, 10**9),
        "Partitioning: children with no gain, after which all islands restart.",
        default=20_000,
    )


class SetPacking(Struct):
    """Columns that share no row, and the best such: by fewest uncovered rows, and then by cost."""

    rows_of: Lists
    columns_of: Lists
    """By rising reduced cost."""
    costs: Floats
    penalty: Floats
    owner: Ints
    """By row: its column, or `UNCOVERED`."""
    best: Flags
    best_uncovered: int = 1 << 40
    best_cost: float = math.inf

    def clear(self) -> None:
        for row in range(len(self.owner)):
            self.owner[row] = UNCOVERED

    def _set_owner(self, column: int, owner: int) -> None:
        for k in self.rows_of.span(column):
            self.owner[self.rows_of.items[k]] = owner

    def add_if_it_fits(self, column: int) -> None:
        for k in self.rows_of.span(column):
            if self.owner[self.rows_of.items[k]] != UNCOVERED:
                return
        self._set_owner(column, column)

    def force(self, row: int, rng: Rng) -> None:
        """One of the row's columns, of log-uniform rank, in the place of any that it meets."""
        rank = int((self.columns_of.size(row) + 1) ** rng.unit()) - 1
        column = self.columns_of.items[self.columns_of.first[row] + rank]
        for k in self.rows_of.span(column):
            owner = self.owner[self.rows_of.items[k]]
            if owner != UNCOVERED:
                self._set_owner(owner, UNCOVERED)
        self._set_owner(column, column)

    def fill(self, rng: Rng) -> int:
        """Give rows the best columns that fit. Returns a row that stays uncovered, or -1."""
        height = len(self.owner)
        uncovered_row = -1
        first = rng.below(height)
        for turn in range(height):
            row = (first + turn) % height
            for k in self.columns_of.span(row):
                if self.owner[row] != UNCOVERED:
                    break
                self.add_if_it_fits(self.columns_of.items[k])
            if self.owner[row] == UNCOVERED:
                uncovered_row = row
        return uncovered_row

    def evaluate(self) -> float:
        """Returns its cost with the penalties, and keeps it if it is the best."""
        cost = 0.0
        penalty = 0.0
        uncovered = 0
        for row in range(len(self.owner)):
            if self.owner[row] == UNCOVERED:
                penalty += self.penalty[row]
                uncovered += 1
            elif self.rows_of.head(self.owner[row]) == row:
                cost += self.costs[self.owner[row]]
        if (uncovered, cost) < (self.best_uncovered, self.best_cost):
            self.best_uncovered = uncovered
            self.best_cost = cost
            for column in range(len(self.best)):
                has_rows = self.rows_of.size(column) > 0
                self.best[column] = has_rows and self.owner[self.rows_of.head(column)] == column
        return cost + penalty


class Islands(Struct):
    """They stand in a ring, and breed a child each in turn. A member is a packing's `owner`."""

    child: SetPacking
    pool: CompiledPool
    migration_interval: int
    patience: int
    children: int = 0
    since_gain: int = 0
    best_fitness: float = math.inf
    """All three count from the last restart."""

    @inline
    def restart(self) -> None:
        self.children = 0
        self.since_gain = 0
        self.best_fitness = math.inf
        self.pool.clear()

    def cross(self, rng: Rng) -> None:
        """Uniform crossover by rows. A second pass gives uncovered rows another chance."""
        child = self.child
        height = len(child.owner)
        father = self.pool.select(rng)
        mother = self.pool.select(rng)
        first = rng.below(height)
        for turn in range(2 * height):
            row = (first + turn) % height
            column = self.pool.solutions[father if rng.below(2) else mother, row]
            if column != UNCOVERED and child.owner[row] == UNCOVERED:
                child.add_if_it_fits(column)

    def repair(self, rng: Rng) -> None:
        """A random row first, as a mutation. The pool is offered the child after each repair."""
        child = self.child
        row = rng.below(len(child.owner))
        for _ in range(MAX_REPAIRS):
            child.force(row, rng)
            row = child.fill(rng)
            fitness = child.evaluate()
            self.pool.replace_worst(child.owner, Score(0.0, fitness))
            if fitness < self.best_fitness:
                self.best_fitness = fitness
                self.since_gain = 0
            if row < 0:
                break

    def migrate(self) -> None:
        pool = self.pool
        migrant = pool.best()
        for row in range(len(self.child.owner)):
            self.child.owner[row] = pool.solutions[migrant, row]
        pool.island = (pool.island + 1) % len(pool.sizes)
        pool.replace_worst(self.child.owner, pool.score(migrant))


@kernel
def _breed(islands: Islands, rng: Rng, children: int) -> None:
    pool = islands.pool
    count = len(pool.sizes)
    for _ in range(children):
        islands.children += 1
        islands.since_gain += 1
        if islands.since_gain > islands.patience:
            islands.restart()
        pool.island = islands.children % count
        has_parents = islands.children > RANDOM_CHILDREN_PER_MEMBER * count * pool.capacity
        islands.child.clear()
        if has_parents:
            islands.cross(rng)
        islands.repair(rng)
        if has_parents and islands.children // count % islands.migration_interval == 0:
            islands.migrate()


class IslandModel:
    """The relaxation's reduced costs rank each row's columns, once at the start."""

    def __init__(
        self, search: Search, binary: BinaryProgram, parameters: PartitioningParameters
    ) -> None:
        matrix = binary.matrix
        costs = binary.costs
        height = matrix.shape[0]
        self._search = search
        self._binary = binary
        self._submitted_cost = math.inf
        reduced_costs = costs - matrix.T @ binary.duals(search)
        rows = np.repeat(np.arange(height), np.diff(matrix.indptr))
        ranked = matrix.indices[np.lexsort((reduced_costs[matrix.indices], rows))]
        packing = SetPacking(
            rows_of=lists_in(matrix.tocsc()),
            columns_of=Lists(first=matrix.indptr, items=ranked),
            costs=costs,
            penalty=np.maximum.reduceat(costs[matrix.indices], matrix.indptr[:-1]),
            owner=np.zeros(height, np.int32),
            best=np.zeros(len(costs), np.uint8),
        )
        self._islands = Islands(
            child=packing,
            pool=empty_pool(parameters.island_size, height, parameters.islands),
            migration_interval=parameters.migration_interval,
            patience=parameters.island_patience,
        )

    def advance(self, moves: int) -> None:
        _breed(self._islands, self._search.rng, 1 + moves // MOVES_PER_CHILD)
        packing = self._islands.child
        if packing.best_cost != self._submitted_cost:
            self._submitted_cost = packing.best_cost
            self._binary.submit(self._search, packing.best)
