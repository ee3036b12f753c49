"""A school as the engine searches it: its arrays, and plans as solutions and back."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from planner.problems.timetable.entities.lessons import Lesson, Spot, Timetable, indices
from planner.problems.timetable.model import Placement, Plan
from planner.problems.timetable.rules.base.measuring import NOWHERE
from planner.problems.timetable.school.demands import Demands
from planner.problems.timetable.search import term_list
from planner.problems.timetable.search.board import empty_board
from planner.problems.timetable.search.domains import Domains
from planner.problems.timetable.search.encoding import StartEncoding
from planner.problems.timetable.search.equivalence import merge_equivalent
from planner.problems.timetable.search.instance import build_instance
from planner.problems.timetable.search.meter import MEASURE_NUMBERS
from planner.problems.timetable.search.move import empty_move
from planner.problems.timetable.search.penalties import new_penalties
from planner.problems.timetable.search.resources import Resources
from planner.problems.timetable.search.state import MOVE_NAMES, TimetableState
from planner.problems.timetable.search.term_arrays import build_term_arrays
from planner.search.compiled import Ints
from planner.search.core.encoding import Encoding
from planner.search.core.problem import Problem


class TimetableProblem(Problem[Placement]):
    """Its states score every solution as the check scores the decoded plan."""

    move_names = tuple(MOVE_NAMES.values())
    typical_delta = 0.5

    def __init__(self, demands: Demands, before: Timetable | None = None) -> None:
        """With `before`, each lesson that is not where it was costs 1."""
        before = before or {}
        self.week = week = demands.week
        self.domains = domains = Domains(demands)
        self.size = len(domains.units)
        self.soft_weights = sorted({demand.rate for demand in demands.all if demand.rate}) or [1.0]
        """What the soft constraints charge for one unit, from the least to the most."""

        listed = [
            *term_list.rule_terms(domains),
            *term_list.placement_terms(domains),
            *term_list.perturbation_terms(domains, before),
        ]
        # A term on no lessons never changes, and has no lesson to blame.
        self._constant_violation: float = domains.unavoidable
        self._constant_cost = 0.0
        for term in (term for term in listed if not term.lessons):
            cost = term_list.constant_cost(term, week.days, week.periods)
            if term.hard:
                self._constant_violation += cost
            else:
                self._constant_cost += cost
        copies, self.terms = merge_equivalent(domains, [term for term in listed if term.lessons])
        self.bound = self._constant_cost + sum(term.lower_bound for term in self.terms)

        self._resources = resources = Resources(copies, week.rooms, self.terms)
        self.instance = build_instance(domains, resources, self.terms, before)
        self._term_arrays = build_term_arrays(domains, resources, self.terms, MEASURE_NUMBERS)
        self._construction_order = _most_constrained_first(domains)
        self._room_of_choice = [each.room for choices in domains.rooms for each in choices]

    @cached_property
    def encoding(self) -> Encoding:
        return StartEncoding(self.instance)

    def new_state(self) -> TimetableState:
        board = empty_board(self.instance, self._resources.size)
        return TimetableState(
            board=board,
            move=empty_move(board),
            penalties=new_penalties(board, self._term_arrays),
            construction_order=self._construction_order,
            wanted=np.zeros(len(board.start), np.int32),
            unavoidable=self._constant_violation,
            unavoidable_cost=self._constant_cost,
        )

    def encode(self, plan: Sequence[Placement]) -> Ints:
        """A unit follows the first of its lessons that the plan puts at a start it can have."""
        domains = self.domains
        start = np.full(len(domains.lessons), NOWHERE, np.int32)
        choice = self.instance.rooms.first[:-1].copy()
        for lesson, spot in reversed(self.week.timetable(plan).items()):
            unit = domains.unit_of[lesson.index]
            if domains.allowed[unit, spot.slot]:
                start[indices(domains.units[unit])] = spot.slot
            for index, position in domains.room_positions(lesson, spot):
                choice[index] += position
        return np.concatenate([start, choice])

    def decode(self, solution: Ints) -> Plan:
        return self.week.plan(self.spots(solution, self.week.lessons))

    def spots(self, solution: Ints, lessons: Iterable[Lesson]) -> Timetable:
        """Where a solution has some of the lessons."""
        starts, choices = solution.reshape(2, -1).tolist()

        def spot(lesson: Lesson) -> Spot:
            holders = lesson, *self.domains.deputies.get(lesson, ())
            room, *real = (self._room_of_choice[choices[each.index]] for each in holders)
            return Spot(starts[lesson.index], room, tuple(filter(None, real)))

        return {lesson: spot(lesson) for lesson in lessons}


def _most_constrained_first(domains: Domains) -> Ints:
    """The units with one start, and then the others by their starts for each period they occupy."""
    starts = domains.allowed.sum(axis=1)
    occupied = [
        sum(lesson.length * (1 + len(lesson.people)) for lesson in unit) for unit in domains.units
    ]
    return np.lexsort((starts / occupied, starts > 1)).astype(np.int32)
