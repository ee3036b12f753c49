"""A move: a chain of units that trade places. It is built, made, and perhaps taken back."""

import numpy as np

from planner.problems.timetable.rules.base.measuring import NOWHERE, Tie
from planner.problems.timetable.search.board import Board
from planner.problems.timetable.search.instance import MAX_CHAIN
from planner.search.compiled import Ints, Longs, Struct, inline
from planner.search.compiled.rng import Rng

ALL_RESOURCES = -2
"""In place of a resource to chain along. It and the next differ from NOWHERE, and from any row."""
NO_RESOURCE = -3
MAX_EVICTIONS = 3
"""The most lessons that a move sends to other rooms. More find a way oftener, but cost time."""
TIE_BREAKING_SCALE = 1e-3
"""A scale of soft constraints at which they only choose among rooms that are equally free."""


class Move(Struct):
    """The one move that a state is trying. Each unit is in it at most once."""

    board: Board
    units: Ints
    target: Ints
    """The new start of each of `units`."""
    joined: Longs
    """By unit: the number of the last move that it was in."""
    old_start: Ints
    """By lesson, for those in the move."""
    old_choice: Ints
    number: int = 0
    size: int = 0
    made: int = 0
    """How many of `units` have been moved on the board."""

    @inline
    def begin(self) -> None:
        self.number += 1
        self.size = self.made = 0

    @inline
    def add(self, unit: int, target: int) -> None:
        self.joined[unit] = self.number
        self.units[self.size] = unit
        self.target[self.size] = target
        self.size += 1

    @inline
    def start_of(self, unit: int) -> int:
        return int(self.board.start[self.board.instance.members.head(unit)])

    def add_partners(self, of_room: bool) -> None:
        """Add the units that are tied to those in the move, so that the ties hold."""
        instance = self.board.instance
        link = 0
        while link < self.size:
            unit = self.units[link]
            target = self.target[link]
            for k in instance.partners.span(unit):
                other = instance.partners.items[k]
                tie = instance.ties[k]
                start = goal = self.start_of(other)
                if tie == Tie.OFFSET:
                    goal = start + target - self.start_of(unit)
                elif tie == Tie.DAY:
                    goal = instance.day_of[target] * instance.periods + start % instance.periods
                elif tie == Tie.PERIOD:
                    goal = instance.day_of[start] * instance.periods + target % instance.periods
                wanted = tie == Tie.ROOM if of_room else goal != start
                free = self.joined[other] != self.number and self.size < MAX_CHAIN
                in_week = 0 <= goal < len(instance.day_of)
                if wanted and free and in_week and instance.allowed[other, goal]:
                    self.add(other, goal)
            link += 1

    @inline
    def new_clashes(self) -> float:
        """The energy of the clashes with people's lessons that stay where they are."""
        board = self.board
        instance = self.board.instance
        energy = 0.0
        for link in range(self.size):
            for member in instance.members.span(self.units[link]):
                lesson = instance.members.items[member]
                for slot in range(self.target[link], self.target[link] + instance.length[lesson]):
                    for k in instance.people.span(lesson):
                        person = instance.people.items[k]
                        held = board.count[person, slot]
                        if held == 1:
                            holder = instance.unit_of[board.holder[person, slot]]
                            held = self.joined[holder] != self.number
                        energy += board.weight[person, slot] if held else 0.0
        return energy

    def chain(self, along: int) -> bool:
        """Add the units in the way of those in the move, each going the opposite way.

        Along one resource that is a swap, and along all of them a Kempe chain. Returns False
        if a unit cannot go there, or the chain grows too long.
        """
        board = self.board
        instance = self.board.instance
        everyone = along == ALL_RESOURCES
        link = 0
        while link < self.size:
            unit = self.units[link]
            target = self.target[link]
            shift = self.start_of(unit) - target
            if abs(shift) < instance.extent[unit]:
                # It overlaps its old place, so what it displaces must jump over all of it.
                shift = instance.extent[unit] if shift > 0 else -instance.extent[unit]
            for member in instance.members.span(unit):
                lesson = instance.members.items[member]
                room = board.room(lesson)
                for slot in range(target, target + instance.length[lesson]):
                    for k in instance.people.span(lesson):
                        person = instance.people.items[k]
                        followed = everyone or along == person
                        if followed and not self._displace(person, slot, shift):
                            return False
                    tied = everyone and instance.rooms.size(lesson) == 1
                    followed = room != NOWHERE and (tied or along == room)
                    if followed and not self._displace(room, slot, shift):
                        return False
            link += 1
        return True

    @inline
    def _displace(self, resource: int, slot: int, shift: int) -> bool:
        """Add the unit that is alone in a cell. Returns False if it cannot go there."""
        board = self.board
        instance = self.board.instance
        if board.count[resource, slot] != 1 or not instance.copies[resource]:
            return True
        lesson = board.holder[resource, slot]
        unit = instance.unit_of[lesson]
        if self.joined[unit] == self.number:
            return True
        target = board.start[lesson] + shift
        if self.size >= MAX_CHAIN or not 0 <= target < len(instance.day_of):
            return False
        self.add(unit, target)
        return bool(instance.allowed[unit, target])

    def make(self, forced_choice: int, soft_scale: float, rng: Rng) -> None:
        """Move the units and find their rooms. `forced_choice` is for all, by its room."""
        board = self.board
        instance = self.board.instance
        for link in range(self.size):
            self._lift(link)
        own = self.size
        max_size = own + MAX_EVICTIONS
        while self.made < self.size:
            for member in instance.members.span(self.units[self.made]):
                lesson = instance.members.items[member]
                back = board.start[lesson] == instance.old_start[lesson]
                if back and instance.old_choice[lesson] != NOWHERE:
                    board.choice[lesson] = instance.old_choice[lesson]
                forced = (
                    forced_choice != NOWHERE
                    and self.made < own
                    and self._force(lesson, forced_choice)
                )
                if not forced and instance.rooms.size(lesson) > 1:
                    board.choose_room(lesson, soft_scale, rng)
                if self.size < max_size and board.room(lesson) != NOWHERE:
                    self._evict(lesson)
                board.book(lesson, 1)
            self.made += 1

    def _force(self, lesson: int, choice: int) -> bool:
        """In the first unit, only the lesson whose choice it is takes that room."""
        board = self.board
        rooms = self.board.instance.rooms
        for own in rooms.span(lesson):
            same = own == choice if self.made == 0 else rooms.items[own] == rooms.items[choice]
            if same and board.may_take(lesson, own):
                board.choice[lesson] = own
                return True
        return False

    def put(self, unit: int, target: int, choices: Ints, rng: Rng) -> None:
        """Move one unit and no other. A lesson whose choice is NOWHERE gets its cheapest room."""
        board = self.board
        members = self.board.instance.members
        self.begin()
        self.add(unit, target)
        self._lift(0)
        for member in members.span(unit):
            lesson = members.items[member]
            if choices[lesson] == NOWHERE:
                board.choose_room(lesson, TIE_BREAKING_SCALE, rng)
            else:
                board.choice[lesson] = choices[lesson]
            board.book(lesson, 1)
        self.made = 1

    @inline
    def _lift(self, link: int) -> None:
        """Take a unit off the board, and give it its new start."""
        board = self.board
        members = self.board.instance.members
        for member in members.span(self.units[link]):
            lesson = members.items[member]
            board.book(lesson, -1)
            self.old_start[lesson] = board.start[lesson]
            self.old_choice[lesson] = board.choice[lesson]
            board.start[lesson] = self.target[link]

    def _evict(self, lesson: int) -> None:
        """Have a lesson that is in this one's room look for another room, if it has others."""
        board = self.board
        instance = self.board.instance
        room = self.board.room(lesson)
        for slot in range(board.start[lesson], board.start[lesson] + instance.length[lesson]):
            if board.count[room, slot] == 1 and instance.copies[room]:
                other = board.holder[room, slot]
                unit = instance.unit_of[other]
                if self.joined[unit] != self.number and instance.rooms.size(other) > 1:
                    self.add(unit, board.start[other])
                    self._lift(self.size - 1)
                    return

    def undo(self) -> None:
        board = self.board
        members = self.board.instance.members
        for link in range(self.made):
            for member in members.span(self.units[link]):
                lesson = members.items[member]
                board.book(lesson, -1)
                board.start[lesson] = self.old_start[lesson]
                board.choice[lesson] = self.old_choice[lesson]
                board.book(lesson, 1)
        self.made = 0


def empty_move(board: Board) -> Move:
    return Move(
        board=board,
        units=np.zeros(MAX_CHAIN + MAX_EVICTIONS, np.int32),
        target=np.zeros(MAX_CHAIN + MAX_EVICTIONS, np.int32),
        joined=np.zeros(len(board.instance.extent), np.int64),
        old_start=np.zeros(len(board.start), np.int32),
        old_choice=np.zeros(len(board.start), np.int32),
    )
