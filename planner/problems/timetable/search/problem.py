"""A school as the engine searches it: its arrays, and plans as solutions and back."""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from planner.problems.timetable.demands import Demands
from planner.problems.timetable.model import Placement, Plan
from planner.problems.timetable.search.board import NOWHERE, Board, Layout
from planner.problems.timetable.search.domains import Domains
from planner.problems.timetable.search.ledger import Ledger
from planner.problems.timetable.search.move import LONGEST_CHAIN, MOST_EVICTIONS, Move
from planner.problems.timetable.search.state import TimetableState
from planner.problems.timetable.search.term_list import Term, list_terms
from planner.problems.timetable.search.terms import ENDS_DAY, FEWEST_HOURS_DAILY, Meter, Terms
from planner.problems.timetable.search.twins import merge_twins
from planner.problems.timetable.week import Lesson, Spot
from planner.search.compiled import Ints
from planner.search.containers import empty_bag, lists_of
from planner.search.genome import Genome


class TimetableProblem:
    move_names: tuple[str, ...] = ("room", "relocation", "swap", "Kempe chain")
    grain = 0.5

    def __init__(self, demands: Demands) -> None:
        self.week = week = demands.week
        self.domains = domains = Domains(demands)
        self.size = len(domains.units)
        listed = list(list_terms(domains))
        # A term on no lessons never changes, and has no lesson to blame.
        constant = [term for term in listed if not term.lessons]
        self._people, self.terms = merge_twins(domains, [term for term in listed if term.lessons])
        self._constant = _constant_charges(constant, week.days)
        self.bound: float | None = self._constant[1] + sum(term.floor for term in self.terms)

        self.prices = sorted({d.rule.weight / 100 for d in demands.all if d.rule.weight}) or [1.0]
        """What the wishes charge, from the least to the most."""

        self._person_row = {person: row for row, person in enumerate(self._people)}
        self._room_row = {room: len(self._people) + k for k, room in enumerate(week.rooms)}
        self._first_tally = len(self._people) + len(week.rooms)
        tallied = dict.fromkeys(t.lessons for t in self.terms if t.needs_tally)
        self._tally_row = {lessons: self._first_tally + k for k, lessons in enumerate(tallied)}
        self._rows = self._first_tally + len(tallied)
        self._room_names = [room for choices in domains.rooms for room in choices]
        self.layout = self._layout()
        self._terms = self._term_arrays()

    @cached_property
    def genome(self) -> Genome:
        from planner.problems.timetable.search.genome import Starts

        return Starts(self)

    def new_state(self) -> TimetableState:
        lessons, terms = len(self.week.lessons), len(self.terms)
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
            units=np.zeros(LONGEST_CHAIN + MOST_EVICTIONS, np.int32),
            target=np.zeros(LONGEST_CHAIN + MOST_EVICTIONS, np.int32),
            joined=np.zeros(self.size, np.int64),
            old_start=np.zeros(lessons, np.int32),
            old_choice=np.zeros(lessons, np.int32),
        )
        ledger = Ledger(
            meter=Meter(terms=self._terms, board=board, scratch=np.zeros(cells[1] + 1, np.int32)),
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
        start = np.full(len(self.week.lessons), NOWHERE, np.int32)
        choice = self.layout.rooms.first[:-1].copy()
        for lesson, spot in reversed(timetable.items()):
            unit, rooms = domains.unit_of[lesson.index], list(domains.rooms[lesson.index])
            if domains.allowed[unit, spot.slot]:
                start[_indices(domains.units[unit])] = spot.slot
            if spot.room in rooms:
                choice[lesson.index] += rooms.index(spot.room)
        return np.concatenate([start, choice])

    def decode(self, solution: Ints) -> Plan:
        starts, choices = solution.reshape(2, -1).tolist()
        spots = (Spot(s, self._room_names[c]) for s, c in zip(starts, choices, strict=True))
        return self.week.plan(dict(zip(self.week.lessons, spots, strict=True)))

    def _layout(self) -> Layout:
        week, domains = self.week, self.domains
        people = [
            [self._person_row[p] for p in lesson.people if p in self._people]
            for lesson in week.lessons
        ]
        rooms = [[self._room_row.get(room, NOWHERE) for room in each] for each in domains.rooms]
        tallies: list[list[int]] = [[] for _ in week.lessons]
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
        return Layout(
            days=week.days,
            periods=week.periods,
            first_room=len(self._people),
            first_tally=self._first_tally,
            day_of=np.arange(domains.slots, dtype=np.int32) // week.periods,
            length=np.array([domains.length(lesson) for lesson in week.lessons]),
            unit_of=domains.unit_of,
            members=lists_of([_indices(unit) for unit in domains.units]),
            extent=np.array([max(map(domains.length, unit)) for unit in domains.units]),
            movable=np.flatnonzero(free).astype(np.int32),
            people=lists_of(people),
            copies=np.array(list(self._people.values())),
            tallies=lists_of(tallies),
            users=lists_of(users),
            starts=lists_of([np.flatnonzero(row).tolist() for row in domains.allowed]),
            allowed=domains.allowed.astype(np.uint8),
            start_cost=domains.start_cost,
            rooms=lists_of(rooms),
            choice_cost=np.array([cost for each in domains.rooms for cost in each.values()]),
            closed=closed,
            slot_cost=slot_cost,
        )

    def _term_arrays(self) -> Terms:
        week, terms = self.week, self.terms
        resources = [self._resource(term) for term in terms]
        of_resource: list[list[int]] = [[] for _ in range(self._rows)]
        of_unit: list[list[int]] = [[] for _ in range(self.size)]
        # Musts come first, as one of them is the likeliest to rule a move out.
        for index, term in sorted(enumerate(terms), key=lambda pair: not pair[1].must):
            if term.person:
                of_resource[resources[index]].append(index)
                continue
            for unit in set(self.domains.unit_of[_indices(term.lessons)].tolist()):
                of_unit[unit].append(index)
            if term.kind == ENDS_DAY:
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
        if term.person is None:
            return NOWHERE
        return self._tally_row[term.lessons] if term.needs_tally else self._person_row[term.person]


def _indices(lessons: Sequence[Lesson]) -> list[int]:
    return [lesson.index for lesson in lessons]


def _constant_charges(terms: list[Term], days: int) -> tuple[float, float]:
    """The violation and the cost from people who have no lessons but may have no free day."""
    short = [term for term in terms if term.kind == FEWEST_HOURS_DAILY]
    violation = sum(term.limit * days for term in short if term.must)
    return violation, sum(term.limit * days * term.price for term in short if not term.must)
