"""What each term costs, as the board stands."""

import numpy as np
from numba import types

from planner.problems.timetable.rules.base.measuring import FAR, NOWHERE, Summed, TermMeasure
from planner.problems.timetable.rules.registry import FAMILIES
from planner.problems.timetable.search.board import Board
from planner.problems.timetable.search.dispatch import compile_helpers, dispatch_of
from planner.problems.timetable.search.term_arrays import TermArrays
from planner.search.compiled import Ints, Struct, inline, kernel
from planner.search.compiled.entries import address_of, call_for_float


class BoardMeter(Struct):
    """The `Meter` that compiled measures read. It shows them one term at a time.

    It has working space, so each thread needs its own.
    """

    terms: TermArrays
    board: Board
    scratch: Ints
    days: int
    periods: int
    entry: int
    """The address of `_cost`. So the measures are compiled once, and not into each kernel."""
    term: int = 0
    """The one that is being measured. The fields below are that term's."""
    resource: int = 0
    first: int = 0
    """Where its lessons begin in `terms.lessons`."""
    size: int = 0
    limit: int = 0
    option: int = 0
    hard: bool = False

    @inline
    def cost(self, term: int) -> float:
        """What a term adds to the violation if it is hard, or else to the objective."""
        return call_for_float(self.entry, (self, term))

    @inline
    def measure(self, term: int) -> float:
        terms = self.terms
        self.term = term
        self.resource = terms.resource[term]
        self.first = terms.lessons.first[term]
        self.size = terms.lessons.first[term + 1] - self.first
        self.limit = terms.limit[term]
        self.option = terms.option[term]
        self.hard = terms.hard[term]
        return float(_amount(terms.measure[term], self, self.days, self.size) * terms.weight[term])

    @inline
    def busy(self, day: int) -> int:
        return int(self.board.busy[self.resource, day])

    @inline
    def counted(self, day: int) -> int:
        return int(self.terms.counted[self.term, day])

    @inline
    def held(self, slot: int) -> int:
        return int(self.board.count[self.resource, slot])

    @inline
    def is_break(self, slot: int) -> bool:
        return bool(self.terms.is_break[slot])

    @inline
    def index(self, lesson: int) -> int:
        """From a lesson's number within the term to its index on the board."""
        return int(self.terms.lessons.items[self.first + lesson])

    @inline
    def start(self, lesson: int) -> int:
        return int(self.board.start[self.index(lesson)])

    @inline
    def end(self, lesson: int) -> int:
        index = self.index(lesson)
        return int(self.board.start[index] + self.board.instance.length[index])

    @inline
    def day(self, lesson: int) -> int:
        return int(self.board.instance.day_of[self.start(lesson)])

    @inline
    def between(self, one: int, other: int) -> int:
        if self.day(one) != self.day(other):
            return FAR
        return max(self.start(one), self.start(other)) - min(self.end(one), self.end(other))

    @inline
    def room(self, lesson: int) -> int:
        return self.board.room(self.index(lesson))

    @inline
    def building(self, lesson: int) -> int:
        room = self.room(lesson)
        return NOWHERE if room == NOWHERE else int(self.terms.building[room])

    def pupils_busy(self, lesson: int) -> int:
        people = self.board.instance.people
        busy = 0
        for k in people.span(self.index(lesson)):
            if self.terms.is_pupils[people.items[k]]:
                busy |= self.board.busy[people.items[k], self.day(lesson)]
        return busy


@kernel
def _cost(meter: BoardMeter, term: int) -> float:
    return meter.measure(term)


def new_meter(board: Board, terms: TermArrays) -> BoardMeter:
    instance = board.instance
    return BoardMeter(
        terms=terms,
        board=board,
        scratch=np.zeros(len(instance.day_of) + 1, np.int32),
        days=instance.days,
        periods=instance.periods,
        entry=address_of(_cost, BoardMeter._numba_type_, types.int64),
    )


def _placement_cost(meter: BoardMeter) -> float:
    board = meter.board
    instance = board.instance
    head = meter.index(0)
    start = board.start[head]
    cost = instance.start_cost[instance.unit_of[head], start]
    for k in range(meter.size):
        lesson = meter.index(k)
        room = board.room(lesson)
        cost += instance.choice_cost[board.choice[lesson]]
        if room != NOWHERE:
            for slot in range(start, start + instance.length[lesson]):
                cost += instance.slot_cost[room, slot]
    return float(cost)


def _moved_lessons(meter: BoardMeter) -> int:
    board = meter.board
    moved = 0
    for k in range(meter.size):
        lesson = meter.index(k)
        same_start = board.start[lesson] == board.instance.old_start[lesson]
        moved += not (same_start and board.choice[lesson] == board.instance.old_choice[lesson])
    return moved


PLACEMENT = TermMeasure(_placement_cost, Summed.ONCE, of_week=False)
"""What the soft constraints on single lessons charge for a unit's start and rooms."""
PERTURBATION = TermMeasure(_moved_lessons, Summed.ONCE, of_week=False)
"""How many of a unit's lessons are not where they were before a repair."""

_OF_FAMILIES = (measure for family in FAMILIES.values() for measure in family.measures)
_MEASURES = list(dict.fromkeys([PLACEMENT, PERTURBATION, *_OF_FAMILIES]))
MEASURE_NUMBERS = {measure: number for number, measure in enumerate(_MEASURES)}

compile_helpers()
_amount = dispatch_of(_MEASURES)
