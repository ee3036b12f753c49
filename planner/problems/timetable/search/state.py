"""The search state of a timetable, as the engine's methods see it."""

import enum
import math

from planner.problems.timetable.rules.base.measuring import NOWHERE
from planner.problems.timetable.search.board import Board
from planner.problems.timetable.search.move import ALL_RESOURCES, NO_RESOURCE, Move
from planner.problems.timetable.search.penalties import Penalties
from planner.search.compiled import Ints, inline
from planner.search.compiled.containers import Table
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

HARD_FOCUS = 0.7
"""The share of moves that start from a hard violation. The others make room for those."""
SOFT_FOCUS = 0.3
"""The share of the others that start from a soft violation."""
RETURN_SHARE = 0.3
"""In a repair: of the moves of a lesson that is not where it was, those that take it back."""
PARTNER_SHARE = 0.6
"""Of the moves of a unit that has partners, those that take them along."""
ROOM_PARTNER_SHARE = 0.25
"""The same for changes of room."""
ROOM_SHARE = 0.1
"""Of the moves of a lesson with a choice of rooms, those that change only the room."""
RELOCATE_SHARE = 0.2
"""Of the changes of time. A relocation is quick, but in a full week it nearly always clashes."""
SWAP_SHARE = 0.45
"""The rest are Kempe chains, which add no clash of people but take longest."""
CONSTRUCTION_NOISE = 0.1
"""It breaks ties among starts, and is too little to outweigh a clash."""


class MoveType(enum.IntEnum):
    """The neighbourhoods, as indices into MOVE_NAMES."""

    ROOM = 0
    RELOCATION = enum.auto()
    SWAP = enum.auto()
    KEMPE_CHAIN = enum.auto()


MOVE_NAMES = {
    MoveType.ROOM: "room",
    MoveType.RELOCATION: "relocation",
    MoveType.SWAP: "swap",
    MoveType.KEMPE_CHAIN: "Kempe chain",
}


class TimetableState(State):
    """A solution lists every lesson's start, and then every lesson's choice of room."""

    board: Board
    move: Move
    penalties: Penalties
    construction_order: Ints
    """The units in the order in which `construct` places them."""
    wanted: Ints
    """The start that a lesson was read with. `construct` finds it a room if it had no choice."""
    unavoidable: float
    """The violation that every solution has, from lessons with no legal start or room."""
    unavoidable_cost: float
    complete: bool = False
    """Whether every lesson is placed."""

    def propose(self, rng: Rng, limit: float) -> float:
        board = self.board
        move = self.move
        instance = self.board.instance
        move.begin()
        if len(instance.movable) == 0:
            return math.inf
        lesson = self._pick(rng)
        unit = instance.unit_of[lesson]
        forced_choice = NOWHERE
        fixed = instance.starts.size(unit) == 1
        if instance.rooms.size(lesson) > 1 and (fixed or rng.unit() < ROOM_SHARE):
            forced_choice = instance.rooms.first[lesson] + rng.below(instance.rooms.size(lesson))
            if forced_choice == board.choice[lesson]:
                return math.inf
            move.add(unit, board.start[lesson])
            if instance.partners.size(unit) and rng.unit() < ROOM_PARTNER_SHARE:
                move.add_partners(True)
            self.move_type = MoveType.ROOM
        else:
            target = self._target(lesson, rng)
            if target == board.start[lesson]:
                return math.inf
            move.add(unit, target)
            if instance.partners.size(unit) and rng.unit() < PARTNER_SHARE:
                move.add_partners(False)
            along = self._along(lesson, rng)
            if along == NO_RESOURCE:
                self.move_type = MoveType.RELOCATION
            else:
                self.move_type = MoveType.KEMPE_CHAIN if along == ALL_RESOURCES else MoveType.SWAP
                if not move.chain(along):
                    return math.inf
            if self.penalties.is_hopeless(move, limit):
                return math.inf
        board.energy = 0.0
        move.make(forced_choice, self.penalties.soft_scale, rng)
        return board.energy + self.penalties.change(move, limit - board.energy)

    @inline
    def _pick(self, rng: Rng) -> int:
        """The lesson that a move starts from: by preference one that has a part in a violation."""
        penalties = self.penalties
        instance = self.board.instance
        if penalties.violated.size and rng.unit() < HARD_FOCUS:
            return penalties.culprit(penalties.violated.pick(rng), rng)
        if penalties.violated_soft.size and rng.unit() < SOFT_FOCUS:
            return penalties.meter.terms.lessons.pick(penalties.violated_soft.pick(rng), rng)
        return instance.members.pick(instance.movable[rng.below(len(instance.movable))], rng)

    @inline
    def _target(self, lesson: int, rng: Rng) -> int:
        instance = self.board.instance
        unit = instance.unit_of[lesson]
        old = instance.old_start[lesson]
        away = old != NOWHERE and old != self.board.start[lesson] and instance.allowed[unit, old]
        return int(old) if away and rng.unit() < RETURN_SHARE else instance.starts.pick(unit, rng)

    @inline
    def _along(self, lesson: int, rng: Rng) -> int:
        """The resources whose lessons give way: none (a plain move), one (a swap) or all."""
        draw = rng.unit()
        people = self.board.instance.people
        if draw < RELOCATE_SHARE:
            return NO_RESOURCE
        if draw > RELOCATE_SHARE + SWAP_SHARE:
            return ALL_RESOURCES
        room = self.board.room(lesson)
        k = rng.below(people.size(lesson) + (room != NOWHERE))
        return int(people.items[people.first[lesson] + k] if k < people.size(lesson) else room)

    @inline
    def commit(self) -> None:
        self.penalties.commit(self.move)
        if self.penalties.violated.size == 0:
            self.penalties.was_feasible = True
            if self.penalties.hard_only:
                self.penalties.hard_only = False
                self.penalties.measure_all()
        self._score()

    @inline
    def drop(self) -> None:
        if self.move.made:
            self.move.undo()

    @inline
    def _score(self) -> None:
        self.violation = self.unavoidable + self.board.clashes + self.penalties.hard_cost
        self.objective = self.unavoidable_cost + self.penalties.soft_cost

    def entering(self) -> int:
        lesson = self.board.instance.members.head(self.move.units[0])
        return self._attribute(self.board.start[lesson], self.board.choice[lesson])

    def leaving(self) -> int:
        lesson = self.board.instance.members.head(self.move.units[0])
        return self._attribute(self.move.old_start[lesson], self.move.old_choice[lesson])

    @inline
    def _attribute(self, start: int, choice: int) -> int:
        """A choice belongs to one lesson, so this tells the lesson, the time and the room."""
        return choice * len(self.board.instance.day_of) + start

    def weigh(self, table: Table) -> float:
        move = self.move
        instance = self.board.instance
        total = 0.0
        for link in range(move.size):
            first = move.units[link] * len(instance.day_of)
            lesson = instance.members.head(move.units[link])
            total += table.of(first + move.target[link]) - table.of(first + move.old_start[lesson])
        return total

    @inline
    def adapt(self) -> None:
        self.penalties.adapt()

    def write(self, solution: Ints) -> None:
        lessons = len(self.board.start)
        for lesson in range(lessons):
            solution[lesson] = self.board.start[lesson]
        for lesson in range(lessons):
            solution[lessons + lesson] = self.board.choice[lesson]

    def read(self, solution: Ints) -> None:
        board = self.board
        lessons = len(self.board.start)
        self.complete = True
        for lesson in range(lessons):
            if board.start[lesson] != NOWHERE:
                board.book(lesson, -1)
            board.start[lesson] = solution[lesson]
            board.choice[lesson] = solution[lessons + lesson]
            self.wanted[lesson] = board.start[lesson]
            if board.choice[lesson] == NOWHERE:
                board.start[lesson] = NOWHERE
                board.choice[lesson] = board.instance.rooms.first[lesson]
            if board.start[lesson] != NOWHERE:
                board.book(lesson, 1)
            else:
                self.complete = False
        if self.complete:
            self.penalties.measure_all()
            self._score()

    def construct(self, rng: Rng) -> None:
        if self.complete:
            return
        board = self.board
        members = self.board.instance.members
        units = len(self.construction_order)
        # The first pass places the units that have a start, and the second chooses for the rest.
        for rank in range(2 * units):
            second_pass = rank >= units
            unit = self.construction_order[rank % units]
            start = self.wanted[members.head(unit)]
            if self.move.start_of(unit) == NOWHERE and (second_pass or start != NOWHERE):
                start = self._emptiest_start(unit, rng) if second_pass else start
                for member in members.span(unit):
                    board.start[members.items[member]] = start
                    board.choose_room(members.items[member], self.penalties.soft_scale, rng)
                    board.book(members.items[member], 1)
        self.complete = True
        self.penalties.measure_all()
        self._score()

    def _emptiest_start(self, unit: int, rng: Rng) -> int:
        board = self.board
        instance = self.board.instance
        best = NOWHERE
        least = math.inf
        for option in instance.starts.span(unit):
            start = instance.starts.items[option]
            cost = (
                CONSTRUCTION_NOISE * rng.unit()
                + self.penalties.soft_scale * instance.start_cost[unit, start]
            )
            for member in instance.members.span(unit):
                lesson = instance.members.items[member]
                for slot in range(start, start + instance.length[lesson]):
                    for k in instance.people.span(lesson):
                        cost += board.count[instance.people.items[k], slot]
            if cost < least:
                best = start
                least = cost
        return best
