"""A move: a chain of units that trade places. It is built, made, and perhaps taken back."""

from planner.problems.timetable.search.board import NOWHERE, Board
from planner.search.compiled import Ints, Longs, Struct, inline
from planner.search.rng import Rng

ALL_RESOURCES = -2
NO_RESOURCE = -3
LONGEST_CHAIN = 24
MOST_EVICTIONS = 3


class Move(Struct):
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
        self.units[self.size], self.target[self.size] = unit, target
        self.size += 1

    @inline
    def start_of(self, unit: int) -> int:
        return int(self.board.start[self.board.layout.members.head(unit)])

    def chain(self, along: int) -> bool:
        """Add the units in the way of those in the move, each going the opposite way.

        Along one resource that is a swap, and along all of them a Kempe chain. Returns False
        if a unit cannot go there, or the chain grows too long.
        """
        board, layout = self.board, self.board.layout
        everyone, link = along == ALL_RESOURCES, 0
        while link < self.size:
            unit, target = self.units[link], self.target[link]
            shift = self.start_of(unit) - target
            if abs(shift) < layout.extent[unit]:
                # It overlaps its old place, so what it displaces must jump over all of it.
                shift = layout.extent[unit] if shift > 0 else -layout.extent[unit]
            for m in layout.members.span(unit):
                lesson = layout.members.items[m]
                room = board.room(lesson)
                for slot in range(target, target + layout.length[lesson]):
                    for k in layout.people.span(lesson):
                        person = layout.people.items[k]
                        followed = everyone or along == person
                        if followed and not self._displace(person, slot, shift):
                            return False
                    tied = everyone and layout.rooms.size(lesson) == 1
                    followed = room != NOWHERE and (tied or along == room)
                    if followed and not self._displace(room, slot, shift):
                        return False
            link += 1
        return True

    @inline
    def _displace(self, resource: int, slot: int, shift: int) -> bool:
        board, layout = self.board, self.board.layout
        if board.count[resource, slot] != 1:
            return True
        lesson = board.holder[resource, slot]
        unit = layout.unit_of[lesson]
        if self.joined[unit] == self.number:
            return True
        target = board.start[lesson] + shift
        if self.size >= LONGEST_CHAIN or not 0 <= target < len(layout.day_of):
            return False
        self.add(unit, target)
        return bool(layout.allowed[unit, target])

    def make(self, forced_choice: int, wish_scale: float, rng: Rng) -> None:
        """Move the units and find their rooms. `forced_choice` is for a lesson of the first."""
        board, layout = self.board, self.board.layout
        for link in range(self.size):
            self._lift(link)
        most = self.size + MOST_EVICTIONS
        while self.made < self.size:
            for m in layout.members.span(self.units[self.made]):
                lesson = layout.members.items[m]
                if layout.rooms.first[lesson] <= forced_choice < layout.rooms.first[lesson + 1]:
                    board.choice[lesson] = forced_choice
                elif layout.rooms.size(lesson) > 1:
                    board.choose_room(lesson, wish_scale, rng)
                if self.size < most and board.room(lesson) != NOWHERE:
                    self._evict(lesson)
                board.book(lesson, 1)
            self.made += 1

    @inline
    def _lift(self, link: int) -> None:
        board, members = self.board, self.board.layout.members
        for m in members.span(self.units[link]):
            lesson = members.items[m]
            board.book(lesson, -1)
            self.old_start[lesson], self.old_choice[lesson] = (
                board.start[lesson],
                board.choice[lesson],
            )
            board.start[lesson] = self.target[link]

    def _evict(self, lesson: int) -> None:
        """Have a lesson that is in this one's room look for another room, if it has others."""
        board, layout, room = self.board, self.board.layout, self.board.room(lesson)
        for slot in range(board.start[lesson], board.start[lesson] + layout.length[lesson]):
            if board.count[room, slot] == 1:
                other = board.holder[room, slot]
                unit = layout.unit_of[other]
                if self.joined[unit] != self.number and layout.rooms.size(other) > 1:
                    self.add(unit, board.start[other])
                    self._lift(self.size - 1)
                    return

    def take_back(self) -> None:
        board, members = self.board, self.board.layout.members
        for link in range(self.made):
            for m in members.span(self.units[link]):
                lesson = members.items[m]
                board.book(lesson, -1)
                board.start[lesson] = self.old_start[lesson]
                board.choice[lesson] = self.old_choice[lesson]
                board.book(lesson, 1)
        self.made = 0
