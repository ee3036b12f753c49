"""A move: a chain of units that trade places. It is built, made, and perhaps taken back."""

from planner.problems.timetable.search.board import NOWHERE, Board
from planner.search.compiled import Ints, Longs, Struct, inline
from planner.search.compiled.rng import Rng

ALL_RESOURCES = -2
NO_RESOURCE = -3
BY_START, BY_DAY, BY_PERIOD, BY_ROOM = range(4)
LONGEST_CHAIN = 24
MAX_EVICTIONS = 3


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

    def bring_partners(self, of_room: bool) -> None:
        """Add the units that are tied to those in the move, so that the ties hold."""
        layout, link = self.board.layout, 0
        while link < self.size:
            unit, target = self.units[link], self.target[link]
            for k in layout.partners.span(unit):
                other, tie = layout.partners.items[k], layout.ties[k]
                start = goal = self.start_of(other)
                if tie == BY_START:
                    goal = start + target - self.start_of(unit)
                elif tie == BY_DAY:
                    goal = layout.day_of[target] * layout.periods + start % layout.periods
                elif tie == BY_PERIOD:
                    goal = layout.day_of[start] * layout.periods + target % layout.periods
                wanted = tie == BY_ROOM if of_room else goal != start
                free = self.joined[other] != self.number and self.size < LONGEST_CHAIN
                if (
                    wanted
                    and free
                    and 0 <= goal < len(layout.day_of)
                    and layout.allowed[other, goal]
                ):
                    self.add(other, goal)
            link += 1

    @inline
    def new_clashes(self) -> float:
        """The energy of the clashes with people's lessons that stay where they are."""
        board, layout, energy = self.board, self.board.layout, 0.0
        for link in range(self.size):
            for m in layout.members.span(self.units[link]):
                lesson = layout.members.items[m]
                for slot in range(self.target[link], self.target[link] + layout.length[lesson]):
                    for k in layout.people.span(lesson):
                        person = layout.people.items[k]
                        held = board.count[person, slot]
                        if held == 1:
                            held = (
                                self.joined[layout.unit_of[board.holder[person, slot]]]
                                != self.number
                            )
                        energy += board.weight[person, slot] if held else 0.0
        return energy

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
        if board.count[resource, slot] != 1 or not layout.copies[resource]:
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
        """Move the units and find their rooms. `forced_choice` is for all, by its room."""
        board, layout = self.board, self.board.layout
        for link in range(self.size):
            self._lift(link)
        own, most = self.size, self.size + MAX_EVICTIONS
        while self.made < self.size:
            for m in layout.members.span(self.units[self.made]):
                lesson = layout.members.items[m]
                back = board.start[lesson] == layout.old_start[lesson]
                if back and layout.old_choice[lesson] != NOWHERE:
                    board.choice[lesson] = layout.old_choice[lesson]
                forced = (
                    forced_choice != NOWHERE
                    and self.made < own
                    and self._force(lesson, forced_choice)
                )
                if not forced and layout.rooms.size(lesson) > 1:
                    board.choose_room(lesson, wish_scale, rng)
                if self.size < most and board.room(lesson) != NOWHERE:
                    self._evict(lesson)
                board.book(lesson, 1)
            self.made += 1

    def _force(self, lesson: int, choice: int) -> bool:
        """In the first unit, only the lesson whose choice it is takes that room."""
        board, rooms = self.board, self.board.layout.rooms
        for own in rooms.span(lesson):
            same = own == choice if self.made == 0 else rooms.items[own] == rooms.items[choice]
            if same and board.may_take(lesson, own):
                board.choice[lesson] = own
                return True
        return False

    def put(self, unit: int, target: int, choices: Ints, rng: Rng) -> None:
        """Move one unit and no other. A lesson whose choice is NOWHERE gets its cheapest room."""
        board, members = self.board, self.board.layout.members
        self.begin()
        self.add(unit, target)
        self._lift(0)
        for m in members.span(unit):
            lesson = members.items[m]
            if choices[lesson] == NOWHERE:
                board.choose_room(lesson, 1e-3, rng)
            else:
                board.choice[lesson] = choices[lesson]
            board.book(lesson, 1)
        self.made = 1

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
            if board.count[room, slot] == 1 and layout.copies[room]:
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
