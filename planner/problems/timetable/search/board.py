"""Where every lesson is, and who and what is busy when."""

import math

import numpy as np

from planner.problems.timetable.rules.base.measuring import NOWHERE
from planner.problems.timetable.search.instance import Instance
from planner.search.compiled import Floats2, Ints, Ints2, Longs2, Struct, inline
from planner.search.compiled.rng import Rng


class Board(Struct):
    """A timetable under search. Its counts always agree with the lessons that are booked."""

    instance: Instance
    start: Ints
    choice: Ints
    """By lesson: its room, as an index into `instance.rooms.items`."""
    count: Ints2
    """By resource and slot, which make a *cell*: how many lessons are there."""
    holder: Ints2
    """The exclusive-or of a cell's lessons: the lesson itself where there is just one."""
    busy: Longs2
    """A bit for each period in use, by resource and day."""
    weight: Floats2
    """What a clash in a cell adds to the energy."""
    clashes: int = 0
    energy: float = 0.0
    """How much the weighted clashes have changed since this was set to zero."""

    @inline
    def room(self, lesson: int) -> int:
        return int(self.instance.rooms.items[self.choice[lesson]])

    @inline
    def excess(self, resource: int, slot: int) -> int:
        """The hard constraints that a cell violates, by sharing and by being closed."""
        count = self.count[resource, slot]
        shared = max(0, count - 1) if self.instance.copies[resource] else 0
        return int(shared + count * self.instance.closed[resource, slot])

    @inline
    def clash_energy(self, lesson: int) -> float:
        """What taking a lesson off the board would shed."""
        instance = self.instance
        room = self.room(lesson)
        energy = 0.0
        for slot in range(self.start[lesson], self.start[lesson] + instance.length[lesson]):
            for k in instance.people.span(lesson):
                if self.count[instance.people.items[k], slot] > 1:
                    energy += self.weight[instance.people.items[k], slot]
            if room != NOWHERE:
                energy += self.excess(room, slot) * self.weight[room, slot]
        return energy

    def book(self, lesson: int, sign: int) -> None:
        """Put a lesson on the board at its start and room (+1), or take it off (-1)."""
        instance = self.instance
        start = self.start[lesson]
        room = self.room(lesson)
        day = instance.day_of[start]
        clashes = 0
        energy = 0.0
        for slot in range(start, start + instance.length[lesson]):
            bit = 1 << (slot - day * instance.periods)
            for k in instance.people.span(lesson):
                person = instance.people.items[k]
                shared = self._mark(person, slot, day, bit, lesson, sign)
                clashes += shared * instance.copies[person]
                energy += shared * self.weight[person, slot]
            if room != NOWHERE:
                shared = self._mark(room, slot, day, bit, lesson, sign) * instance.copies[room]
                shared += instance.closed[room, slot]
                clashes += shared
                energy += shared * self.weight[room, slot]
            for k in instance.tallies.span(lesson):
                self._mark(instance.tallies.items[k], slot, day, bit, lesson, sign)
        self.clashes += sign * clashes
        self.energy += sign * energy

    @inline
    def _mark(self, resource: int, slot: int, day: int, bit: int, lesson: int, sign: int) -> int:
        """Returns 1 if other lessons are in the cell, else 0."""
        before = self.count[resource, slot]
        self.count[resource, slot] = before + sign
        self.holder[resource, slot] ^= lesson
        shared = 1 if 2 * before + sign > 1 else 0
        self.busy[resource, day] ^= bit & (shared - 1)
        return shared

    @inline
    def may_take(self, lesson: int, choice: int) -> bool:
        """A deputy can take only a real room of the virtual one that its principal has."""
        principal = self.instance.principal[lesson]
        return bool(
            principal == NOWHERE or self.instance.goes_with[choice] == self.choice[principal]
        )

    @inline
    def room_energy(self, lesson: int, choice: int, soft_scale: float) -> float:
        """What a choice of room would add for a lesson that is off the board."""
        if not self.may_take(lesson, choice):
            return math.inf
        instance = self.instance
        room = instance.rooms.items[choice]
        energy = soft_scale * instance.choice_cost[choice]
        if room != NOWHERE:
            for slot in range(self.start[lesson], self.start[lesson] + instance.length[lesson]):
                taken = (
                    min(instance.copies[room], self.count[room, slot]) + instance.closed[room, slot]
                )
                energy += (
                    taken * self.weight[room, slot] + soft_scale * instance.slot_cost[room, slot]
                )
        return float(energy)

    def choose_room(self, lesson: int, soft_scale: float, rng: Rng) -> None:
        """Give a lesson that is off the board its cheapest room, by preference the one it has."""
        rooms = self.instance.rooms
        first = rooms.first[lesson]
        size = rooms.size(lesson)
        least = self.room_energy(lesson, self.choice[lesson], soft_scale)
        offset = rng.below(size)
        for step in range(offset, offset + size):
            if least == 0:
                break
            choice = first + (step if step < size else step - size)
            energy = self.room_energy(lesson, choice, soft_scale)
            if energy < least:
                least = energy
                self.choice[lesson] = choice

    def user_of(self, resource: int, slot: int, rng: Rng) -> int:
        """One of the lessons in a cell that is in use."""
        if self.count[resource, slot] == 1:
            return int(self.holder[resource, slot])
        instance = self.instance
        wanted = rng.below(self.count[resource, slot])
        for k in instance.users.span(resource):
            lesson = instance.users.items[k]
            there = resource < instance.first_room or self.room(lesson) == resource
            if there and 0 <= slot - self.start[lesson] < instance.length[lesson]:
                if wanted == 0:
                    return int(lesson)
                wanted -= 1
        return instance.users.head(resource)


def empty_board(instance: Instance, resources: int) -> Board:
    """No lesson is placed, and each has its cheapest room."""
    cells = resources, len(instance.day_of)
    return Board(
        instance=instance,
        start=np.full(len(instance.length), NOWHERE, np.int32),
        choice=instance.rooms.first[:-1].copy(),
        count=np.zeros(cells, np.int32),
        holder=np.zeros(cells, np.int32),
        busy=np.zeros((resources, instance.days), np.int64),
        weight=np.ones(cells),
    )
