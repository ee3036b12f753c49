"""The terms of a school as arrays, and which of them each move must measure again."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from planner.problems.timetable.entities.lessons import indices
from planner.problems.timetable.rules.base.measuring import NOWHERE, Term, TermMeasure
from planner.problems.timetable.search.domains import Domains
from planner.problems.timetable.search.resources import Resources
from planner.search.compiled import Flags, Floats, Ints, Longs2, Struct
from planner.search.compiled.containers import Lists, lists_of


class TermArrays(Struct):
    """The fields of every `Term`, by term, and the facts of the school that measures read."""

    measure: Ints
    """The number by which the dispatch knows it."""
    hard: Flags
    weight: Floats
    copies: Ints
    limit: Ints
    option: Ints
    lower_bound: Floats
    resource: Ints
    lessons: Lists
    counted: Longs2
    """By term and day: a bit for each period that counts."""
    of_resource: Lists
    """The terms that a change in a resource's busy periods can change, the hard ones first."""
    of_unit: Lists
    """The terms that a move of a unit can change, the hard ones first."""
    is_break: Flags
    """By slot."""
    building: Ints
    """By resource. NOWHERE for a room in no building."""
    is_pupils: Flags
    """By person."""


def build_term_arrays(
    domains: Domains,
    resources: Resources,
    terms: Sequence[Term],
    number_of: Mapping[TermMeasure, int],
) -> TermArrays:
    week = domains.week

    @cache
    def bits_by_day(slots: frozenset[int]) -> list[int]:
        by_day = [0] * week.days
        for day, period in (divmod(slot, week.periods) for slot in slots):
            by_day[day] |= 1 << period
        return by_day

    buildings = list(dict.fromkeys(room.building for room in week.rooms.values()))
    building = np.full(resources.size, NOWHERE, np.int32)
    for name, room in week.rooms.items():
        if room.building:
            building[resources.of_room[name]] = buildings.index(room.building)
    of_resource, of_unit = _watchers(domains, resources, terms)
    return TermArrays(
        measure=np.array([number_of[term.measure] for term in terms]),
        hard=np.array([term.hard for term in terms]),
        weight=np.array([term.weight for term in terms]),
        copies=np.array([term.copies for term in terms]),
        limit=np.array([term.limit for term in terms]),
        option=np.array([term.option for term in terms]),
        lower_bound=np.array([term.lower_bound for term in terms]),
        resource=np.array([resources.of_term(term) for term in terms]),
        lessons=lists_of([indices(term.lessons) for term in terms]),
        counted=np.array([bits_by_day(term.counted) for term in terms]).reshape(-1, week.days),
        of_resource=of_resource,
        of_unit=of_unit,
        is_break=np.array([slot in domains.demands.breaks for slot in range(domains.slots)]),
        building=building,
        is_pupils=np.array([person.table == "classes" for person in resources.copies]),
    )


def _watchers(domains: Domains, resources: Resources, terms: Sequence[Term]) -> tuple[Lists, Lists]:
    of_resource: list[list[int]] = [[] for _ in range(resources.size)]
    of_unit: list[list[int]] = [[] for _ in domains.units]
    # A hard term is the likeliest to rule a move out, and so to spare measuring the rest.
    for index in sorted(range(len(terms)), key=lambda index: not terms[index].hard):
        term = terms[index]
        if term.measure.of_week:
            of_resource[resources.of_term(term)].append(index)
            continue
        for unit in set(domains.units_of(term.lessons)):
            of_unit[unit].append(index)
        if term.watches_pupils:
            for person in dict.fromkeys(p for lesson in term.lessons for p in lesson.people):
                of_resource[resources.of_person[person]].append(index)
    return lists_of(of_resource), lists_of(of_unit)
