"""Finding people whose weeks are always the same, so that the board needs only one of them.

Option groups that start together cut a year into hundreds of subgroups that differ in their
lessons but never in their busy periods.
"""

from collections import Counter, defaultdict
from dataclasses import replace

from planner.problems.timetable.entities.lessons import Person
from planner.problems.timetable.search.domains import Domains
from planner.problems.timetable.search.term_list import Term


def merge_twins(domains: Domains, terms: list[Term]) -> tuple[dict[Person, int], list[Term]]:
    """The people to keep, with how many each stands for, and the terms with twins' ones merged."""
    own: dict[Person, list[Term]] = defaultdict(list)
    for term in terms:
        if term.person:
            own[term.person].append(term)
    twins: dict[object, list[Person]] = defaultdict(list)
    for person in domains.week.people:
        units = Counter((domains.unit_of[x.index], x.length) for x in person.lessons)
        rules = tuple((t.kind, t.must, t.limit, t.option, t.counted) for t in own[person])
        unique = domains.demands.day_enders[person] or any(t.needs_tally for t in own[person])
        twins[person if unique else (frozenset(units.items()), rules)].append(person)
    merged = [term for term in terms if not term.person]
    for people in twins.values():
        for alike in zip(*(own[person] for person in people), strict=True):
            price = 1 if alike[0].must else sum(term.price for term in alike)
            merged.append(replace(alike[0], price=price, copies=len(alike)))
    return {people[0]: len(people) for people in twins.values()}, merged
