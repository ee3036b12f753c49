"""The fixed arrays of a school, which all threads share."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from planner.problems.timetable.entities.lessons import Timetable, indices
from planner.problems.timetable.rules.base.measuring import NOWHERE, Term, Tie
from planner.problems.timetable.search.domains import Domains
from planner.problems.timetable.search.resources import Resources
from planner.search.compiled import Flags2, Floats, Floats2, Ints, Ints2, Struct
from planner.search.compiled.containers import Lists, lists_of

MAX_CHAIN = 24
"""The most units in one move. Longer chains are slow to try and are seldom taken."""


class Instance(Struct):
    """All that no move changes. Resources are the people, then the rooms, then the tallies."""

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
    """For each of those, its `Tie`."""
    principal: Ints
    """By lesson: the one whose deputy it is, or NOWHERE."""
    goes_with: Ints
    """By a deputy's choice: the choice that its principal must have."""
    old_start: Ints
    """By lesson: where it was before a repair, or NOWHERE."""
    old_choice: Ints
    closed: Ints2
    """How many hard constraints close a room at a slot, by resource."""
    slot_cost: Floats2
    """What soft constraints charge for using a room at a slot, by resource."""


def build_instance(
    domains: Domains, resources: Resources, terms: Sequence[Term], before: Timetable
) -> Instance:
    """`before` is the timetable that a repair should stay near, or else empty."""
    week = domains.week
    people = [
        [resources.of_person[person] for person in lesson.people if person in resources.of_person]
        for lesson in domains.lessons
    ]
    rooms = [[resources.of_room.get(c.room, NOWHERE) for c in each] for each in domains.rooms]
    choices = lists_of(rooms)
    every_choice = [choice for each in domains.rooms for choice in each]

    closed = np.zeros((resources.size, domains.slots), np.int32)
    slot_cost = np.zeros((resources.size, domains.slots))
    for room, row in resources.of_room.items():
        closed[row] = domains.closed[room]
        slot_cost[row] = domains.slot_cost[room]

    principal, old_start, old_choice = np.full((3, len(rooms)), NOWHERE, np.int32)
    for lesson, deputies in domains.deputies.items():
        principal[indices(deputies)] = lesson.index
    first_of_principal = np.repeat(choices.first[principal], np.diff(choices.first))
    for lesson, spot in before.items():
        old_start[lesson.index] = spot.slot
        for index, position in domains.room_positions(lesson, spot):
            old_choice[index] = choices.first[index] + position

    movable = [
        starts > 1 or any(len(rooms[lesson.index]) > 1 for lesson in unit)
        for unit, starts in zip(domains.units, domains.allowed.sum(axis=1), strict=True)
    ]
    partners = _partners(domains, terms)
    real = [not room.virtual for room in week.rooms.values()]
    return Instance(
        days=week.days,
        periods=week.periods,
        first_room=resources.first_room,
        first_tally=resources.first_tally,
        day_of=np.arange(domains.slots, dtype=np.int32) // week.periods,
        length=np.array([domains.length(lesson) for lesson in domains.lessons]),
        unit_of=domains.unit_of,
        members=lists_of([indices(unit) for unit in domains.units]),
        extent=np.array([max(map(domains.length, unit)) for unit in domains.units]),
        movable=np.flatnonzero(movable).astype(np.int32),
        people=lists_of(people),
        copies=np.array([*resources.copies.values(), *real], np.int32),
        tallies=_tallies(resources, len(domains.lessons)),
        users=_users(resources, people, rooms),
        starts=lists_of([np.flatnonzero(row).tolist() for row in domains.allowed]),
        allowed=domains.allowed.astype(np.uint8),
        start_cost=domains.start_cost,
        rooms=choices,
        choice_cost=np.array([choice.cost for choice in every_choice]),
        partners=lists_of([[unit for unit, _ in each] for each in partners]),
        ties=np.array([tie for each in partners for _, tie in each], np.int32),
        principal=principal,
        goes_with=first_of_principal + np.array([choice.goes_with for choice in every_choice], int),
        old_start=old_start,
        old_choice=old_choice,
        closed=closed,
        slot_cost=slot_cost,
    )


def _tallies(resources: Resources, lessons: int) -> Lists:
    tallies: list[list[int]] = [[] for _ in range(lessons)]
    for tallied, row in resources.of_tally.items():
        for lesson in tallied:
            tallies[lesson.index].append(row)
    return lists_of(tallies)


def _users(resources: Resources, people: list[list[int]], rooms: list[list[int]]) -> Lists:
    users: list[list[int]] = [[] for _ in range(resources.size)]
    for lesson, (own_people, own_rooms) in enumerate(zip(people, rooms, strict=True)):
        for row in own_people + own_rooms:
            if row != NOWHERE:
                users[row].append(lesson)
    return lists_of(users)


def _partners(domains: Domains, terms: Sequence[Term]) -> list[dict[tuple[int, Tie], None]]:
    """By unit: the other units that it is tied to and how, each once and in the terms' order."""
    partners: list[dict[tuple[int, Tie], None]] = [{} for _ in domains.units]
    for term in terms:
        if term.tie and len(term.lessons) <= MAX_CHAIN:
            for one, other in permutations(domains.units_of(term.lessons), 2):
                partners[one][other, term.tie] = None
    return partners
