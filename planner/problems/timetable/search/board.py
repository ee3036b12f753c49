"""Where every lesson is, and who and what is busy when."""

import math

from planner.search.compiled import Flags2, Floats, Floats2, Ints, Ints2, Longs2, Struct, inline
from planner.search.compiled.containers import Lists
from planner.search.compiled.rng import Rng

NOWHERE = -1
"""The start of a lesson that is not placed, and the room of one that has none."""


class Layout(Struct):
    """All that is fixed. Resources are the people, then the rooms, then the tallies."""

    days: int
    periods: int
    first_room: int
    first_tally: int
    day_of: Ints
    length: Ints
    unit_of: Ints
    members: Lists
    """Each unit's lessons."""
    extent: Ints
    """The length of each unit's longest lesson."""
    movable: Ints
    """The units that have a choice of start or room."""
    people: Lists
    """Each lesson's people."""
    copies: Ints
    """By resource: how many people it stands for. 1 for a room, and 0 for a virtual one."""
    tallies: Lists
    users: Lists
    """The lessons that use each resource, or could."""
    starts: Lists
    """The slots at which each unit can start."""
    allowed: Flags2
    start_cost: Floats2
    rooms: Lists
    """The rooms that each lesson can have. A *choice* is an index into its items."""
    choice_cost: Floats
    partners: Lists
    """By unit: those that a rule ties to its day, its period, its start or its room."""
    ties: Ints
    """For each of those, how."""
    principal: Ints
    """By lesson: the one whose deputy it is, or NOWHERE."""
    goes_with: Ints
    """By a deputy's choice: the choice that its principal must have."""
    old_start: Ints
    """By lesson: where it was before a repair, or NOWHERE."""
    old_choice: Ints
    closed: Ints2
    """How many musts close a room at a slot, by resource."""
    slot_cost: Floats2
    """What the wishes charge for using a room at a slot, by resource."""


class Board(Struct):
    layout: Layout
    start: Ints
    choice: Ints
    count: Ints2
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
        return int(self.layout.rooms.items[self.choice[lesson]])

    @inline
    def excess(self, resource: int, slot: int) -> int:
        count = self.count[resource, slot]
        shared = max(0, count - 1) if self.layout.copies[resource] else 0
        return int(shared + count * self.layout.closed[resource, slot])

    @inline
    def clash_energy(self, lesson: int) -> float:
        """What taking a lesson off the board would shed."""
        layout, room, energy = self.layout, self.room(lesson), 0.0
        for slot in range(self.start[lesson], self.start[lesson] + layout.length[lesson]):
            for k in layout.people.span(lesson):
                if self.count[layout.people.items[k], slot] > 1:
                    energy += self.weight[layout.people.items[k], slot]
            if room != NOWHERE:
                energy += self.excess(room, slot) * self.weight[room, slot]
        return energy

    def book(self, lesson: int, sign: int) -> None:
        """Put a lesson on the board at its start and room (+1), or take it off (-1)."""
        layout = self.layout
        start, room = self.start[lesson], self.room(lesson)
        day = layout.day_of[start]
        clashes, energy = 0, 0.0
        for slot in range(start, start + layout.length[lesson]):
            bit = 1 << (slot - day * layout.periods)
            for k in layout.people.span(lesson):
                person = layout.people.items[k]
                shared = self._mark(person, slot, day, bit, lesson, sign)
                clashes += shared * layout.copies[person]
                energy += shared * self.weight[person, slot]
            if room != NOWHERE:
                shared = self._mark(room, slot, day, bit, lesson, sign) * layout.copies[room]
                shared += layout.closed[room, slot]
                clashes += shared
                energy += shared * self.weight[room, slot]
            for k in layout.tallies.span(lesson):
                self._mark(layout.tallies.items[k], slot, day, bit, lesson, sign)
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
        principal = self.layout.principal[lesson]
        return bool(principal == NOWHERE or self.layout.goes_with[choice] == self.choice[principal])

    @inline
    def room_energy(self, lesson: int, choice: int, wish_scale: float) -> float:
        """What a choice of room would add for a lesson that is off the board."""
        if not self.may_take(lesson, choice):
            return math.inf
        layout = self.layout
        room, energy = layout.rooms.items[choice], wish_scale * layout.choice_cost[choice]
        if room != NOWHERE:
            for slot in range(self.start[lesson], self.start[lesson] + layout.length[lesson]):
                taken = min(layout.copies[room], self.count[room, slot]) + layout.closed[room, slot]
                energy += (
                    taken * self.weight[room, slot] + wish_scale * layout.slot_cost[room, slot]
                )
        return float(energy)

    def choose_room(self, lesson: int, wish_scale: float, rng: Rng) -> None:
        """Give a lesson that is off the board its cheapest room, by preference the one it has."""
        rooms = self.layout.rooms
        first, size = rooms.first[lesson], rooms.size(lesson)
        least = self.room_energy(lesson, self.choice[lesson], wish_scale)
        offset = rng.below(size)
        for step in range(offset, offset + size):
            if least == 0:
                break
            choice = first + (step if step < size else step - size)
            energy = self.room_energy(lesson, choice, wish_scale)
            if energy < least:
                least, self.choice[lesson] = energy, choice

    def user_of(self, resource: int, slot: int, rng: Rng) -> int:
        """One of the lessons in a cell that is in use."""
        if self.count[resource, slot] == 1:
            return int(self.holder[resource, slot])
        layout = self.layout
        wanted = rng.below(self.count[resource, slot])
        for k in layout.users.span(resource):
            lesson = layout.users.items[k]
            there = resource < layout.first_room or self.room(lesson) == resource
            if there and 0 <= slot - self.start[lesson] < layout.length[lesson]:
                if wanted == 0:
                    return int(lesson)
                wanted -= 1
        return layout.users.head(resource)
