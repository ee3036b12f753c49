"""The running cost of every term, and the weights that press on what is violated."""

import math

import numpy as np

from planner.problems.timetable.rules.base.measuring import NOWHERE
from planner.problems.timetable.search.board import Board
from planner.problems.timetable.search.meter import BoardMeter, new_meter
from planner.problems.timetable.search.move import Move
from planner.problems.timetable.search.term_arrays import TermArrays
from planner.search.compiled import Floats, Ints, Longs, Longs2, Struct, inline
from planner.search.compiled.containers import Bag, Lists, empty_bag
from planner.search.compiled.rng import Rng

HARD_INCREMENT = 0.3
"""A larger one leaves a local optimum sooner, but distorts the landscape more."""
DECAY_EVERY = 10
"""Adaptations between two decays, each of which must visit every weight."""
FEW_SOFT_VIOLATIONS = 12
"""Weighting helps to clear the last few. Over more it is only noise, and is thinned out."""
ROUNDING = 1e-9


class Penalties(Struct):
    """Weights rise on what stays violated, as in the breakout method of Morris (1993).

    Unlike his they also decay, toward 1. A *constraint* here is a term, or after all the terms one
    of the board's cells. Between moves, costs and violations are those of the board, but for the
    soft terms while `hard_only` is set.
    """

    meter: BoardMeter
    cost: Floats
    """By term, as is `weight`."""
    weight: Floats
    violated: Bag
    """The hard constraints that do not hold."""
    violated_soft: Bag
    """The soft terms that cost more than their lower bounds."""
    lower_bound: Floats
    measured_busy: Longs2
    """The board's busy periods when the terms were last measured."""
    touched: Ints
    """The terms that the current move can change. `new_cost` has what they cost after it."""
    new_cost: Floats
    seen: Longs
    """By term: the number of the last move that touched it."""
    touched_count: int = 0
    hard_cost: float = 0.0
    soft_cost: float = 0.0
    soft_scale: float = 1.0
    """The energy of one unit of the objective. That of a hard violation starts at 1."""
    hard_increment: float = HARD_INCREMENT
    """What the weight of a violated hard constraint gains at each adaptation."""
    soft_increment: float = 0.0
    """The same for a soft one, in a feasible timetable that violates only a few."""
    decay: float = 0.994
    """The share of a weight's rise that is left after DECAY_EVERY adaptations."""
    adaptations: int = 0
    was_feasible: bool = False
    """Set whenever no hard constraint is violated."""
    hard_only: bool = False
    """While it is set, soft terms are not measured. The first feasible timetable clears it."""

    @inline
    def _energy_a_unit(self, term: int) -> float:
        return float(self.weight[term] * (1.0 if self.meter.terms.hard[term] else self.soft_scale))

    def is_hopeless(self, move: Move, limit: float) -> bool:
        """Whether a move that is not yet made adds more in clashes than it could shed in all."""
        energy = move.new_clashes()
        if energy <= limit:
            return False
        board = self.meter.board
        terms = self.meter.terms
        instance = board.instance
        for link in range(move.size):
            energy -= self._at_stake(terms.of_unit, move.units[link])
            for member in instance.members.span(move.units[link]):
                lesson = instance.members.items[member]
                energy -= board.clash_energy(lesson)
                for k in instance.people.span(lesson):
                    energy -= self._at_stake(terms.of_resource, instance.people.items[k])
                for k in instance.tallies.span(lesson):
                    energy -= self._at_stake(terms.of_resource, instance.tallies.items[k])
                if energy <= limit:
                    return False
        return True

    @inline
    def _at_stake(self, lists: Lists, owner: int) -> float:
        """The most energy that an owner's terms could shed."""
        energy = 0.0
        for k in lists.span(owner):
            term = lists.items[k]
            if self.hard_only and not self.meter.terms.hard[term]:
                break
            if self.cost[term] > 0:
                energy += (self.cost[term] - self.lower_bound[term]) * self._energy_a_unit(term)
        return energy

    def change(self, move: Move, limit: float) -> float:
        """The change in the terms' energy by a move that is made, or infinity if above `limit`."""
        board = self.meter.board
        terms = self.meter.terms
        instance = board.instance
        self.touched_count = 0
        change = 0.0  # At first, as if every touched term were met.
        for link in range(move.size):
            change -= self._touch(terms.of_unit, move.units[link], move.number)
            for member in instance.members.span(move.units[link]):
                lesson = instance.members.items[member]
                left = instance.day_of[move.old_start[lesson]]
                entered = instance.day_of[move.target[link]]
                change -= self._touch_weeks(instance.people, lesson, left, entered, move.number)
                change -= self._touch_weeks(instance.tallies, lesson, left, entered, move.number)
        for k in range(self.touched_count):
            if change > limit:
                return math.inf
            term = self.touched[k]
            self.new_cost[k] = self.meter.cost(term)
            change += (self.new_cost[k] - self.lower_bound[term]) * self._energy_a_unit(term)
        return change

    @inline
    def _touch_weeks(
        self, resources: Lists, lesson: int, left: int, entered: int, move: int
    ) -> float:
        busy = self.meter.board.busy
        measured = self.measured_busy
        gain = 0.0
        for k in resources.span(lesson):
            resource = resources.items[k]
            if (
                busy[resource, left] != measured[resource, left]
                or busy[resource, entered] != measured[resource, entered]
            ):
                gain += self._touch(self.meter.terms.of_resource, resource, move)
        return gain

    @inline
    def _touch(self, lists: Lists, owner: int, move: int) -> float:
        """List an owner's terms for measuring. Returns the most energy that they could shed."""
        gain = 0.0
        for k in lists.span(owner):
            term = lists.items[k]
            if self.hard_only and not self.meter.terms.hard[term]:
                break
            if self.seen[term] != move:
                self.seen[term] = move
                self.touched[self.touched_count] = term
                self.touched_count += 1
                if self.cost[term] > 0:
                    gain += (self.cost[term] - self.lower_bound[term]) * self._energy_a_unit(term)
        return gain

    def commit(self, move: Move) -> None:
        """Enter a move whose change has been measured in full."""
        instance = self.meter.board.instance
        for k in range(self.touched_count):
            if self.new_cost[k] != self.cost[self.touched[k]]:
                self._set_cost(self.touched[k], self.new_cost[k])
        for link in range(move.size):
            for member in instance.members.span(move.units[link]):
                lesson = instance.members.items[member]
                self._update_cells(lesson, move.old_start[lesson], move.old_choice[lesson])
                self._update_cells(lesson, move.target[link], self.meter.board.choice[lesson])

    def _set_cost(self, term: int, cost: float) -> None:
        if self.meter.terms.hard[term]:
            self.hard_cost += (cost - self.cost[term]) * self.meter.terms.copies[term]
            self.violated.put(term, cost > 0)
        else:
            self.soft_cost += cost - self.cost[term]
            self.violated_soft.put(term, cost > self.lower_bound[term] + ROUNDING)
        self.cost[term] = cost

    def _update_cells(self, lesson: int, start: int, choice: int) -> None:
        """Bring up to date the cells that a lesson has left or entered."""
        board = self.meter.board
        instance = board.instance
        day = instance.day_of[start]
        room = instance.rooms.items[choice]
        for k in instance.tallies.span(lesson):
            tally = instance.tallies.items[k]
            self.measured_busy[tally, day] = board.busy[tally, day]
        for slot in range(start, start + instance.length[lesson]):
            for k in instance.people.span(lesson):
                person = instance.people.items[k]
                self.measured_busy[person, day] = board.busy[person, day]
                self.violated.put(self._cell(person, slot), board.count[person, slot] > 1)
            if room != NOWHERE:
                self.violated.put(self._cell(room, slot), board.excess(room, slot) > 0)

    @inline
    def _cell(self, resource: int, slot: int) -> int:
        return len(self.cost) + resource * len(self.meter.board.instance.day_of) + slot

    def measure_all(self) -> None:
        """Bring every cost and cell up to date, as after reading a solution."""
        board = self.meter.board
        for resource in range(len(board.busy)):
            for day in range(board.instance.days):
                self.measured_busy[resource, day] = board.busy[resource, day]
        for resource in range(board.instance.first_tally):
            for slot in range(len(board.instance.day_of)):
                self.violated.put(self._cell(resource, slot), board.excess(resource, slot) > 0)
        self.hard_cost = self.soft_cost = 0.0
        for term in range(len(self.cost)):
            self.cost[term] = 0.0
            self._set_cost(term, self.meter.cost(term))

    @inline
    def culprit(self, constraint: int, rng: Rng) -> int:
        """A lesson that has a part in an item of `violated` or `violated_soft`."""
        board = self.meter.board
        if constraint < len(self.cost):
            return self.meter.terms.lessons.pick(constraint, rng)
        resource, slot = divmod(constraint - len(self.cost), len(board.instance.day_of))
        return board.user_of(resource, slot, rng)

    def adapt(self) -> None:
        """Raise the weights of what is violated, and now and then let all of them decay."""
        board = self.meter.board
        slots = len(board.instance.day_of)
        for k in range(self.violated.size):
            constraint = self.violated.items[k]
            if constraint < len(self.cost):
                self.weight[constraint] += self.hard_increment
            else:
                resource, slot = divmod(constraint - len(self.cost), slots)
                board.weight[resource, slot] += self.hard_increment
        if self.violated.size == 0:
            soft = self.violated_soft
            for k in range(soft.size):
                thinning = min(1.0, FEW_SOFT_VIOLATIONS / soft.size) ** 2
                self.weight[soft.items[k]] += self.soft_increment * thinning
        self.adaptations += 1
        if self.adaptations % DECAY_EVERY == 0:
            for term in range(len(self.weight)):
                self.weight[term] = 1 + (self.weight[term] - 1) * self.decay
            for resource in range(board.instance.first_tally):
                for slot in range(slots):
                    rise = board.weight[resource, slot] - 1
                    board.weight[resource, slot] = 1 + rise * self.decay


def new_penalties(board: Board, terms: TermArrays) -> Penalties:
    """For an empty board, with every weight at 1."""
    size = len(terms.hard)
    return Penalties(
        meter=new_meter(board, terms),
        cost=np.zeros(size),
        weight=np.ones(size),
        violated=empty_bag(size + board.count.size),
        violated_soft=empty_bag(size),
        lower_bound=terms.lower_bound,
        measured_busy=np.zeros_like(board.busy),
        touched=np.zeros(size, np.int32),
        new_cost=np.zeros(size),
        seen=np.zeros(size, np.int64),
    )
