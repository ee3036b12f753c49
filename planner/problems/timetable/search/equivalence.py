"""Finding people whose weeks are always the same, so that the board needs only one of them.

Option groups that start together cut a year into hundreds of subgroups that differ in their
lessons but never in their busy periods.
"""

from collections import Counter, defaultdict
from dataclasses import replace

from planner.problems.timetable.entities.lessons import Person
from planner.problems.timetable.rules.base.measuring import Term
from planner.problems.timetable.search.domains import Domains


def merge_equivalent(domains: Domains, terms: list[Term]) -> tuple[dict[Person, int], list[Term]]:
    """The people to keep, with how many each stands for, and the terms with theirs merged."""
    own: dict[Person, list[Term]] = defaultdict(list)
    for term in terms:
        if term.person:
            own[term.person].append(term)
    equivalent: dict[object, list[Person]] = defaultdict(list)
    for person in domains.week.people:
        units = Counter((domains.unit_of[lesson.index], lesson.length) for lesson in person.lessons)
        constraints = tuple(
            (term.measure, term.hard, term.limit, term.option, term.counted) for term in own[person]
        )
        unique = domains.demands.watching[person] or any(term.needs_tally for term in own[person])
        equivalent[person if unique else (frozenset(units.items()), constraints)].append(person)
    merged = [term for term in terms if not term.person]
    for people in equivalent.values():
        for alike in zip(*(own[person] for person in people), strict=True):
            weight = 1 if alike[0].hard else sum(term.weight for term in alike)
            merged.append(replace(alike[0], weight=weight, copies=len(alike)))
    return {people[0]: len(people) for people in equivalent.values()}, merged
