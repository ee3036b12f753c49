"""The search state of a timetable, as the engine's methods see it."""

import math

from planner.problems.timetable.search.board import NOWHERE, Board
from planner.problems.timetable.search.ledger import Ledger
from planner.problems.timetable.search.move import ALL_RESOURCES, NO_RESOURCE, Move
from planner.search.compiled import Ints, inline
from planner.search.compiled.containers import Table
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

MUST_FOCUS = 0.7
"""The share of moves that start from a lesson in a broken must."""
WISH_FOCUS = 0.3
"""The share of the others that start from a lesson in an unmet wish."""
RETURN_SHARE = 0.3
"""In a repair, of the moves of a lesson that is not where it was."""
PARTNER_SHARE, ROOM_PARTNER_SHARE = 0.6, 0.25
"""Of the moves of a unit that has partners, those that take them along."""
ROOM_SHARE = 0.1
RELOCATE_SHARE = 0.2
SWAP_SHARE = 0.45
"""The rest are Kempe chains."""


class TimetableState(State):
    """A solution lists every lesson's start, and then every lesson's choice of room."""

    board: Board
    move: Move
    ledger: Ledger
    hardest_first: Ints
    """The units in the order in which `construct` places them."""
    wanted: Ints
    """The start that a lesson was read with. `construct` finds it a room if it had no choice."""
    unavoidable: float
    """The violation that every solution has, from lessons with no legal start or room."""
    unavoidable_cost: float
    whole: bool = False

    def propose(self, rng: Rng, limit: float) -> float:
        board, move, layout = self.board, self.move, self.board.layout
        move.begin()
        if len(layout.movable) == 0:
            return math.inf
        lesson = self._pick(rng)
        unit, forced_choice = layout.unit_of[lesson], NOWHERE
        fixed = layout.starts.size(unit) == 1
        if layout.rooms.size(lesson) > 1 and (fixed or rng.unit() < ROOM_SHARE):
            forced_choice = layout.rooms.first[lesson] + rng.below(layout.rooms.size(lesson))
            if forced_choice == board.choice[lesson]:
                return math.inf
            move.add(unit, board.start[lesson])
            if layout.partners.size(unit) and rng.unit() < ROOM_PARTNER_SHARE:
                move.bring_partners(True)
            self.move_type = 0
        else:
            target = self._target(lesson, rng)
            if target == board.start[lesson]:
                return math.inf
            move.add(unit, target)
            if layout.partners.size(unit) and rng.unit() < PARTNER_SHARE:
                move.bring_partners(False)
            along = self._along(lesson, rng)
            self.move_type = 1 if along == NO_RESOURCE else 3 if along == ALL_RESOURCES else 2
            if along != NO_RESOURCE and not move.chain(along):
                return math.inf
            if self.ledger.is_hopeless(move, limit):
                return math.inf
        board.energy = 0.0
        move.make(forced_choice, self.ledger.wish_scale, rng)
        return board.energy + self.ledger.change(move, limit - board.energy)

    @inline
    def _pick(self, rng: Rng) -> int:
        ledger, layout = self.ledger, self.board.layout
        if ledger.broken.size and rng.unit() < MUST_FOCUS:
            return ledger.culprit(ledger.broken.pick(rng), rng)
        if ledger.unmet.size and rng.unit() < WISH_FOCUS:
            return ledger.meter.terms.lessons.pick(ledger.unmet.pick(rng), rng)
        return layout.members.pick(layout.movable[rng.below(len(layout.movable))], rng)

    @inline
    def _target(self, lesson: int, rng: Rng) -> int:
        layout = self.board.layout
        unit, old = layout.unit_of[lesson], layout.old_start[lesson]
        away = old != NOWHERE and old != self.board.start[lesson] and layout.allowed[unit, old]
        return int(old) if away and rng.unit() < RETURN_SHARE else layout.starts.pick(unit, rng)

    @inline
    def _along(self, lesson: int, rng: Rng) -> int:
        """The resources whose lessons give way: none (a plain move), one (a swap) or all."""
        draw, people = rng.unit(), self.board.layout.people
        if draw < RELOCATE_SHARE:
            return NO_RESOURCE
        if draw > RELOCATE_SHARE + SWAP_SHARE:
            return ALL_RESOURCES
        room = self.board.room(lesson)
        k = rng.below(people.size(lesson) + (room != NOWHERE))
        return int(people.items[people.first[lesson] + k] if k < people.size(lesson) else room)

    @inline
    def commit(self) -> None:
        self.ledger.settle(self.move)
        if self.ledger.broken.size == 0:
            self.ledger.was_legal = True
            if self.ledger.careless:
                self.ledger.careless = False
                self.ledger.recount()
        self._score()

    @inline
    def drop(self) -> None:
        if self.move.made:
            self.move.take_back()

    @inline
    def _score(self) -> None:
        self.violation = self.unavoidable + self.board.clashes + self.ledger.musts
        self.objective = self.unavoidable_cost + self.ledger.wishes

    def entering(self) -> int:
        lesson = self.board.layout.members.head(self.move.units[0])
        return self._attribute(self.board.start[lesson], self.board.choice[lesson])

    def leaving(self) -> int:
        lesson = self.board.layout.members.head(self.move.units[0])
        return self._attribute(self.move.old_start[lesson], self.move.old_choice[lesson])

    @inline
    def _attribute(self, start: int, choice: int) -> int:
        """A choice belongs to one lesson, so this tells the lesson, the time and the room."""
        return choice * len(self.board.layout.day_of) + start

    def weigh(self, table: Table) -> float:
        move, layout, total = self.move, self.board.layout, 0.0
        for link in range(move.size):
            first, lesson = (
                move.units[link] * len(layout.day_of),
                layout.members.head(move.units[link]),
            )
            total += table.of(first + move.target[link]) - table.of(first + move.old_start[lesson])
        return total

    @inline
    def adapt(self) -> None:
        self.ledger.adapt()

    def write(self, solution: Ints) -> None:
        lessons = len(self.board.start)
        for lesson in range(lessons):
            solution[lesson] = self.board.start[lesson]
        for lesson in range(lessons):
            solution[lessons + lesson] = self.board.choice[lesson]

    def read(self, solution: Ints) -> None:
        board, lessons = self.board, len(self.board.start)
        self.whole = True
        for lesson in range(lessons):
            if board.start[lesson] != NOWHERE:
                board.book(lesson, -1)
            board.start[lesson], board.choice[lesson] = solution[lesson], solution[lessons + lesson]
            self.wanted[lesson] = board.start[lesson]
            if board.choice[lesson] == NOWHERE:
                board.start[lesson], board.choice[lesson] = (
                    NOWHERE,
                    board.layout.rooms.first[lesson],
                )
            if board.start[lesson] != NOWHERE:
                board.book(lesson, 1)
            else:
                self.whole = False
        if self.whole:
            self.ledger.recount()
            self._score()

    def construct(self, rng: Rng) -> None:
        if self.whole:
            return
        board, members = self.board, self.board.layout.members
        for rank in range(2 * len(self.hardest_first)):
            late, unit = (
                rank >= len(self.hardest_first),
                self.hardest_first[rank % len(self.hardest_first)],
            )
            start = self.wanted[members.head(unit)]
            if self.move.start_of(unit) == NOWHERE and (late or start != NOWHERE):
                start = self._emptiest_start(unit, rng) if late else start
                for m in members.span(unit):
                    board.start[members.items[m]] = start
                    board.choose_room(members.items[m], self.ledger.wish_scale, rng)
                    board.book(members.items[m], 1)
        self.whole = True
        self.ledger.recount()
        self._score()

    def _emptiest_start(self, unit: int, rng: Rng) -> int:
        board, layout = self.board, self.board.layout
        best, least = NOWHERE, math.inf
        for s in layout.starts.span(unit):
            start = layout.starts.items[s]
            cost = 0.1 * rng.unit() + self.ledger.wish_scale * layout.start_cost[unit, start]
            for m in layout.members.span(unit):
                lesson = layout.members.items[m]
                for slot in range(start, start + layout.length[lesson]):
                    for k in layout.people.span(lesson):
                        cost += board.count[layout.people.items[k], slot]
            if cost < least:
                best, least = start, cost
        return best
