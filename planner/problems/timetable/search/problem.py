"""A school as the engine searches it: its arrays, and plans as solutions and back."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import permutations, zip_longest

import numpy as np

from planner.problems.timetable.entities.lessons import Lesson, Spot, Timetable
from planner.problems.timetable.model import Placement, Plan
from planner.problems.timetable.school.demands import Demands
from planner.problems.timetable.school.virtual import one_from_each
from planner.problems.timetable.search import terms as kinds
from planner.problems.timetable.search.board import NOWHERE, Board, Layout
from planner.problems.timetable.search.domains import Domains
from planner.problems.timetable.search.encoding import Starts
from planner.problems.timetable.search.ledger import Ledger
from planner.problems.timetable.search.meter import Meter
from planner.problems.timetable.search.move import (
    BY_DAY,
    BY_PERIOD,
    BY_ROOM,
    BY_START,
    LONGEST_CHAIN,
    MAX_EVICTIONS,
    Move,
)
from planner.problems.timetable.search.set_meter import SetMeter
from planner.problems.timetable.search.state import TimetableState
from planner.problems.timetable.search.term_list import Term, list_terms, stays
from planner.problems.timetable.search.terms import Terms
from planner.problems.timetable.search.twins import merge_twins
from planner.problems.timetable.search.week_meter import WeekMeter
from planner.search.compiled import Ints
from planner.search.compiled.containers import empty_bag, lists_of
from planner.search.core.encoding import Encoding
from planner.search.core.problem import Problem

_TIES = {
    **dict.fromkeys((kinds.CONSECUTIVE, kinds.GROUPED, kinds.SAME_START), BY_START),
    **dict.fromkeys((kinds.SAME_DAY, kinds.DAYS_CLOSE), BY_DAY),
    kinds.SAME_PERIOD: BY_PERIOD,
    kinds.MAX_ROOMS: BY_ROOM,
}


class TimetableProblem(Problem[Placement]):
    move_names: tuple[str, ...] = ("room", "relocation", "swap", "Kempe chain")
    typical_delta = 0.5

    def __init__(self, demands: Demands, before: Timetable | None = None) -> None:
        """With `before`, each lesson that is not where it was costs 1."""
        self._before = before or {}
        self.week = week = demands.week
        self.domains = domains = Domains(demands)
        self.size = len(domains.units)
        listed = [*list_terms(domains), *stays(domains, self._before)]
        # A term on no lessons never changes, and has no lesson to blame.
        constant = [term for term in listed if not term.lessons]
        self._people, self.terms = merge_twins(domains, [term for term in listed if term.lessons])
        self._constant = _constant_charges(constant, week.days)
        self.bound: float | None = self._constant[1] + sum(term.floor for term in self.terms)

        self.prices = sorted({d.rate for d in demands.all if d.rate}) or [1.0]
        """What the wishes charge, from the least to the most."""

        self._person_row = {person: row for row, person in enumerate(self._people)}
        self._room_row = {room: len(self._people) + k for k, room in enumerate(week.rooms)}
        self._first_tally = len(self._people) + len(week.rooms)
        tallied = dict.fromkeys(t.lessons for t in self.terms if t.needs_tally)
        self._tally_row = {lessons: self._first_tally + k for k, lessons in enumerate(tallied)}
        self._rows = self._first_tally + len(tallied)
        self._room_names = [each.room for choices in domains.rooms for each in choices]
        self.layout = self._layout()
        self._terms = self._term_arrays()

    @cached_property
    def encoding(self) -> Encoding:
        return Starts(self.layout)

    def new_state(self) -> TimetableState:
        lessons, terms = len(self.domains.lessons), len(self.terms)
        cells, weeks = (self._rows, self.domains.slots), (self._rows, self.week.days)
        board = Board(
            layout=self.layout,
            start=np.full(lessons, NOWHERE, np.int32),
            choice=self.layout.rooms.first[:-1].copy(),
            count=np.zeros(cells, np.int32),
            holder=np.zeros(cells, np.int32),
            busy=np.zeros(weeks, np.int64),
            weight=np.ones(cells),
        )
        move = Move(
            board=board,
            units=np.zeros(LONGEST_CHAIN + MAX_EVICTIONS, np.int32),
            target=np.zeros(LONGEST_CHAIN + MAX_EVICTIONS, np.int32),
            joined=np.zeros(self.size, np.int64),
            old_start=np.zeros(lessons, np.int32),
            old_choice=np.zeros(lessons, np.int32),
        )
        scratch = np.zeros(cells[1] + 1, np.int32)
        ledger = Ledger(
            meter=Meter(
                terms=self._terms,
                board=board,
                weeks=WeekMeter(terms=self._terms, board=board, scratch=scratch),
                sets=SetMeter(terms=self._terms, board=board, scratch=scratch),
            ),
            charge=np.zeros(terms),
            weight=np.ones(terms),
            broken=empty_bag(terms + board.count.size),
            unmet=empty_bag(terms),
            floor=np.array([term.floor for term in self.terms]),
            settled_busy=np.zeros(weeks, np.int64),
            touched=np.zeros(terms, np.int32),
            new_charge=np.zeros(terms),
            seen=np.zeros(terms, np.int64),
        )
        return TimetableState(
            board=board,
            move=move,
            ledger=ledger,
            hardest_first=self._hardest_first,
            wanted=np.zeros(lessons, np.int32),
            unavoidable=self.domains.unavoidable + self._constant[0],
            unavoidable_cost=self._constant[1],
        )

    def encode(self, plan: Sequence[Placement]) -> Ints:
        """A unit follows the first of its lessons that the plan puts at a start it can have."""
        domains, timetable = self.domains, self.week.timetable(plan)
        start = np.full(len(domains.lessons), NOWHERE, np.int32)
        choice = self.layout.rooms.first[:-1].copy()
        for lesson, spot in reversed(timetable.items()):
            unit = domains.unit_of[lesson.index]
            if domains.allowed[unit, spot.slot]:
                start[_indices(domains.units[unit])] = spot.slot
            for index, place in self._places(lesson, spot):
                choice[index] += place
        return np.concatenate([start, choice])

    def _places(self, lesson: Lesson, spot: Spot) -> Iterator[tuple[int, int]]:
        """The lesson and its deputies, each with the place of its room among its choices."""
        domains = self.domains
        rooms = [each.room for each in domains.rooms[lesson.index]]
        if spot.room not in rooms:
            return
        yield lesson.index, (place := rooms.index(spot.room))
        deputies = _indices(domains.deputies.get(lesson, ()))
        sets = [
            {each.room: k for k, each in enumerate(domains.rooms[index]) if each.goes_with == place}
            for index in deputies
        ]
        real = one_from_each([list(each) for each in sets if "" not in each], spot.real)
        for index, places, room in zip_longest(deputies, sets, real):
            yield index, places.get(room, min(places.values()))

    def decode(self, solution: Ints) -> Plan:
        return self.week.plan(self.spots(solution, self.week.lessons))

    def spots(self, solution: Ints, lessons: Iterable[Lesson]) -> Timetable:
        starts, choices = solution.reshape(2, -1).tolist()

        def spot(lesson: Lesson) -> Spot:
            holders = lesson, *self.domains.deputies.get(lesson, ())
            room, *real = (self._room_names[choices[each.index]] for each in holders)
            return Spot(starts[lesson.index], room, tuple(filter(None, real)))

        return {lesson: spot(lesson) for lesson in lessons}

    def _layout(self) -> Layout:
        week, domains = self.week, self.domains
        people = [
            [self._person_row[p] for p in lesson.people if p in self._people]
            for lesson in domains.lessons
        ]
        rooms = [[self._room_row.get(c.room, NOWHERE) for c in each] for each in domains.rooms]
        tallies: list[list[int]] = [[] for _ in domains.lessons]
        users: list[list[int]] = [[] for _ in range(self._rows)]
        for lessons, row in self._tally_row.items():
            for lesson in lessons:
                tallies[lesson.index].append(row)
        for index, rows in enumerate(map(list.__add__, people, rooms)):
            for row in rows:
                if row != NOWHERE:
                    users[row].append(index)
        closed = np.zeros((self._rows, domains.slots), np.int32)
        slot_cost = np.zeros((self._rows, domains.slots))
        for room, row in self._room_row.items():
            closed[row], slot_cost[row] = domains.closed[room], domains.slot_cost[room]
        starts = domains.allowed.sum(axis=1)
        free = [
            starts[k] > 1 or any(len(rooms[x.index]) > 1 for x in unit)
            for k, unit in enumerate(domains.units)
        ]
        bulk = [sum(x.length * (1 + len(x.people)) for x in unit) for unit in domains.units]
        self._hardest_first = np.lexsort((starts / bulk, starts > 1)).astype(np.int32)
        choices = lists_of(rooms)
        principal, old_start, old_choice = np.full((3, len(rooms)), NOWHERE, np.int32)
        for lesson, deputies in domains.deputies.items():
            principal[_indices(deputies)] = lesson.index
        for lesson, spot in self._before.items():
            old_start[lesson.index] = spot.slot
            for index, place in self._places(lesson, spot):
                old_choice[index] = choices.first[index] + place
        partners = self._partners()
        places = [choice.goes_with for each in domains.rooms for choice in each]
        return Layout(
            days=week.days,
            periods=week.periods,
            first_room=len(self._people),
            first_tally=self._first_tally,
            day_of=np.arange(domains.slots, dtype=np.int32) // week.periods,
            length=np.array([domains.length(lesson) for lesson in domains.lessons]),
            unit_of=domains.unit_of,
            members=lists_of([_indices(unit) for unit in domains.units]),
            extent=np.array([max(map(domains.length, unit)) for unit in domains.units]),
            movable=np.flatnonzero(free).astype(np.int32),
            people=lists_of(people),
            copies=np.array(
                [*self._people.values(), *(not r.virtual for r in week.rooms.values())], np.int32
            ),
            tallies=lists_of(tallies),
            users=lists_of(users),
            starts=lists_of([np.flatnonzero(row).tolist() for row in domains.allowed]),
            allowed=domains.allowed.astype(np.uint8),
            start_cost=domains.start_cost,
            rooms=choices,
            choice_cost=np.array([choice.cost for each in domains.rooms for choice in each]),
            partners=lists_of([[unit for unit, _ in each] for each in partners]),
            ties=np.array([tie for each in partners for _, tie in each], np.int32),
            principal=principal,
            goes_with=np.repeat(choices.first[principal], np.diff(choices.first)) + places,
            old_start=old_start,
            old_choice=old_choice,
            closed=closed,
            slot_cost=slot_cost,
        )

    def _partners(self) -> list[dict[tuple[int, int], None]]:
        partners: list[dict[tuple[int, int], None]] = [{} for _ in range(self.size)]
        for term in self.terms:
            tie = _TIES.get(term.kind)
            if (
                tie is not None
                and len(term.lessons) <= LONGEST_CHAIN
                and term.limit <= (tie == BY_ROOM)
            ):
                for one, other in permutations(
                    self.domains.unit_of[_indices(term.lessons)].tolist(), 2
                ):
                    partners[one][other, tie] = None
        return partners

    def _term_arrays(self) -> Terms:
        week, terms = self.week, self.terms
        resources = [self._resource(term) for term in terms]
        of_resource: list[list[int]] = [[] for _ in range(self._rows)]
        of_unit: list[list[int]] = [[] for _ in range(self.size)]
        # Musts come first, as one of them is the likeliest to rule a move out.
        for index, term in sorted(enumerate(terms), key=lambda pair: not pair[1].must):
            if term.kind <= kinds.REST:
                of_resource[resources[index]].append(index)
                continue
            for unit in set(self.domains.unit_of[_indices(term.lessons)].tolist()):
                of_unit[unit].append(index)
            if term.kind == kinds.ENDS_DAY:
                for person in term.lessons[0].people:
                    of_resource[self._person_row[person]].append(index)

        @cache
        def masks(slots: frozenset[int]) -> list[int]:
            by_day = [0] * week.days
            for day, period in (divmod(slot, week.periods) for slot in slots):
                by_day[day] |= 1 << period
            return by_day

        buildings = list(dict.fromkeys(room.building for room in week.rooms.values()))
        building = np.full(self._rows, NOWHERE, np.int32)
        for name, room in week.rooms.items():
            if room.building:
                building[self._room_row[name]] = buildings.index(room.building)
        breaks = self.domains.demands.breaks
        return Terms(
            kind=np.array([term.kind for term in terms]),
            must=np.array([term.must for term in terms]),
            price=np.array([term.price for term in terms]),
            copies=np.array([term.copies for term in terms]),
            limit=np.array([term.limit for term in terms]),
            option=np.array([term.option for term in terms]),
            resource=np.array(resources),
            lessons=lists_of([_indices(term.lessons) for term in terms]),
            mask=np.array([masks(term.counted) for term in terms]).reshape(-1, week.days),
            of_resource=lists_of(of_resource),
            of_unit=lists_of(of_unit),
            is_break=np.array([slot in breaks for slot in range(self.domains.slots)]),
            building=building,
            is_pupils=np.array([person.table == "classes" for person in self._people]),
        )

    def _resource(self, term: Term) -> int:
        if term.needs_tally:
            return self._tally_row[term.lessons]
        return self._person_row[term.person] if term.person else NOWHERE


def _indices(lessons: Sequence[Lesson]) -> list[int]:
    return [lesson.index for lesson in lessons]


def _constant_charges(terms: list[Term], days: int) -> tuple[float, float]:
    """The violation and the cost from people who have no lessons, and should have some."""
    charges = {True: 0.0, False: 0.0}
    for term in terms:
        times = days * term.option if term.kind == kinds.MIN_HOURS else term.kind == kinds.MIN_DAYS
        charges[term.must] += times * term.limit * term.price
    return charges[True], charges[False]
