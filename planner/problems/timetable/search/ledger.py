"""The running account of what is broken, and the weights that press on it."""

import math

from planner.problems.timetable.search.board import NOWHERE
from planner.problems.timetable.search.meter import Meter
from planner.problems.timetable.search.move import Move
from planner.search.compiled import Floats, Ints, Longs, Longs2, Struct, inline
from planner.search.compiled.containers import Bag, Lists
from planner.search.compiled.rng import Rng

RISE = 0.3
"""What the weight of a broken must gains at each adaptation."""
FADE_EVERY = 10
FEW = 12
"""Weighting helps to clear the last few wishes. Over many it is only noise, and is thinned out."""


class Ledger(Struct):
    """Weights rise on what stays broken, as in the breakout method of Morris (1993)."""

    meter: Meter
    charge: Floats
    weight: Floats
    broken: Bag
    """Broken musts: the terms, and after them the board's cells."""
    unmet: Bag
    """Terms that are wishes and cost more than they have to."""
    floor: Floats
    """The least that each term can cost."""
    settled_busy: Longs2
    """The board's busy periods when the terms were last measured."""
    touched: Ints
    new_charge: Floats
    seen: Longs
    """By term: the number of the last move that touched it."""
    touched_count: int = 0
    musts: float = 0.0
    wishes: float = 0.0
    wish_scale: float = 1.0
    """The energy of one unit of the objective. That of a broken must starts at 1."""
    wish_rise: float = 0.0
    """What the weight of an unmet wish gains when all musts hold and few wishes are unmet."""
    fade: float = 0.994
    """The share of a raised weight that is left after FADE_EVERY adaptations."""
    rounds: int = 0
    was_legal: bool = False
    """Set whenever no must is broken."""
    careless: bool = False
    """While it is set, wishes are not measured. The first legal timetable clears it."""

    @inline
    def _factor(self, term: int) -> float:
        return float(self.weight[term] * (1.0 if self.meter.terms.must[term] else self.wish_scale))

    def is_hopeless(self, move: Move, limit: float) -> bool:
        """Whether a move that is not yet made adds more in clashes than it could shed in all."""
        energy = move.new_clashes()
        if energy <= limit:
            return False
        board, terms = self.meter.board, self.meter.terms
        layout = board.layout
        for link in range(move.size):
            energy -= self._at_stake(terms.of_unit, move.units[link])
            for m in layout.members.span(move.units[link]):
                lesson = layout.members.items[m]
                energy -= board.clash_energy(lesson)
                for k in layout.people.span(lesson):
                    energy -= self._at_stake(terms.of_resource, layout.people.items[k])
                for k in layout.tallies.span(lesson):
                    energy -= self._at_stake(terms.of_resource, layout.tallies.items[k])
                if energy <= limit:
                    return False
        return True

    @inline
    def _at_stake(self, lists: Lists, owner: int) -> float:
        energy = 0.0
        for k in lists.span(owner):
            term = lists.items[k]
            if self.careless and not self.meter.terms.must[term]:
                break
            if self.charge[term] > 0:
                energy += (self.charge[term] - self.floor[term]) * self._factor(term)
        return energy

    def change(self, move: Move, limit: float) -> float:
        """The change in the terms' energy by a move that is made, or infinity if above `limit`."""
        board, terms = self.meter.board, self.meter.terms
        layout = board.layout
        self.touched_count = 0
        change = 0.0  # At first, as if every touched term were met.
        for link in range(move.size):
            change -= self._touch(terms.of_unit, move.units[link], move.number)
            for m in layout.members.span(move.units[link]):
                lesson = layout.members.items[m]
                left, entered = (
                    layout.day_of[move.old_start[lesson]],
                    layout.day_of[move.target[link]],
                )
                change -= self._touch_weeks(layout.people, lesson, left, entered, move.number)
                change -= self._touch_weeks(layout.tallies, lesson, left, entered, move.number)
        for k in range(self.touched_count):
            if change > limit:
                return math.inf
            term = self.touched[k]
            self.new_charge[k] = self.meter.charge(term)
            change += (self.new_charge[k] - self.floor[term]) * self._factor(term)
        return change

    @inline
    def _touch_weeks(
        self, resources: Lists, lesson: int, left: int, entered: int, move: int
    ) -> float:
        busy, settled = self.meter.board.busy, self.settled_busy
        gain = 0.0
        for k in resources.span(lesson):
            who = resources.items[k]
            if busy[who, left] != settled[who, left] or busy[who, entered] != settled[who, entered]:
                gain += self._touch(self.meter.terms.of_resource, who, move)
        return gain

    @inline
    def _touch(self, lists: Lists, owner: int, move: int) -> float:
        """List an owner's terms for measuring. Returns the most energy that they could shed."""
        gain = 0.0
        for k in lists.span(owner):
            term = lists.items[k]
            if self.careless and not self.meter.terms.must[term]:
                break
            if self.seen[term] != move:
                self.seen[term] = move
                self.touched[self.touched_count] = term
                self.touched_count += 1
                if self.charge[term] > 0:
                    gain += (self.charge[term] - self.floor[term]) * self._factor(term)
        return gain

    def settle(self, move: Move) -> None:
        """Enter a move whose change has been measured in full."""
        layout = self.meter.board.layout
        for k in range(self.touched_count):
            if self.new_charge[k] != self.charge[self.touched[k]]:
                self._enter(self.touched[k], self.new_charge[k])
        for link in range(move.size):
            for m in layout.members.span(move.units[link]):
                lesson = layout.members.items[m]
                self._review(lesson, move.old_start[lesson], move.old_choice[lesson])
                self._review(lesson, move.target[link], self.meter.board.choice[lesson])

    def _enter(self, term: int, charge: float) -> None:
        if self.meter.terms.must[term]:
            self.musts += (charge - self.charge[term]) * self.meter.terms.copies[term]
            self.broken.put(term, charge > 0)
        else:
            self.wishes += charge - self.charge[term]
            self.unmet.put(term, charge > self.floor[term] + 1e-9)
        self.charge[term] = charge

    def _review(self, lesson: int, start: int, choice: int) -> None:
        """Bring up to date the cells that a lesson has left or entered."""
        board = self.meter.board
        layout = board.layout
        day, room = layout.day_of[start], layout.rooms.items[choice]
        for k in layout.tallies.span(lesson):
            tally = layout.tallies.items[k]
            self.settled_busy[tally, day] = board.busy[tally, day]
        for slot in range(start, start + layout.length[lesson]):
            for k in layout.people.span(lesson):
                person = layout.people.items[k]
                self.settled_busy[person, day] = board.busy[person, day]
                self.broken.put(self._cell(person, slot), board.count[person, slot] > 1)
            if room != NOWHERE:
                self.broken.put(self._cell(room, slot), board.excess(room, slot) > 0)

    @inline
    def _cell(self, resource: int, slot: int) -> int:
        return len(self.charge) + resource * len(self.meter.board.layout.day_of) + slot

    def recount(self) -> None:
        """Measure everything afresh."""
        board = self.meter.board
        for resource in range(len(board.busy)):
            for day in range(board.layout.days):
                self.settled_busy[resource, day] = board.busy[resource, day]
        for resource in range(board.layout.first_tally):
            for slot in range(len(board.layout.day_of)):
                self.broken.put(self._cell(resource, slot), board.excess(resource, slot) > 0)
        self.musts = self.wishes = 0.0
        for term in range(len(self.charge)):
            self.charge[term] = 0.0
            self._enter(term, self.meter.charge(term))

    @inline
    def culprit(self, fault: int, rng: Rng) -> int:
        """A lesson that has a part in an item of `broken` or `unmet`."""
        board = self.meter.board
        if fault < len(self.charge):
            return self.meter.terms.lessons.pick(fault, rng)
        resource, slot = divmod(fault - len(self.charge), len(board.layout.day_of))
        return board.user_of(resource, slot, rng)

    def adapt(self) -> None:
        board = self.meter.board
        slots = len(board.layout.day_of)
        for k in range(self.broken.size):
            fault = self.broken.items[k]
            if fault < len(self.charge):
                self.weight[fault] += RISE
            else:
                resource, slot = divmod(fault - len(self.charge), slots)
                board.weight[resource, slot] += RISE
        if self.broken.size == 0:
            for k in range(self.unmet.size):
                self.weight[self.unmet.items[k]] += (
                    self.wish_rise * min(1.0, FEW / self.unmet.size) ** 2
                )
        self.rounds += 1
        if self.rounds % FADE_EVERY == 0:
            for term in range(len(self.weight)):
                self.weight[term] = 1 + (self.weight[term] - 1) * self.fade
            for resource in range(board.layout.first_tally):
                for slot in range(slots):
                    board.weight[resource, slot] = (
                        1 + (board.weight[resource, slot] - 1) * self.fade
                    )
