"""Drawing up the terms of a school from its demands."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from planner.problems.timetable.demands import Demand
from planner.problems.timetable.search import terms
from planner.problems.timetable.search.domains import Domains
from planner.problems.timetable.week import Lesson, Person

_KINDS = {
    "max-gaps-week": terms.GAPS_IN_WEEK,
    "max-gaps-day": terms.GAPS_IN_DAY,
    "max-hours-day": terms.MOST_HOURS,
    "min-hours-day": terms.FEWEST_HOURS,
    "max-in-a-row": terms.IN_A_ROW,
    "max-days": terms.MOST_DAYS,
    "max-days-at": terms.MOST_DAYS,
    "early-start": terms.EARLY_START,
    "max-building-changes-day": terms.BUILDING_CHANGES,
    "min-days": terms.DAYS_APART,
    "same-start": terms.SAME_START,
    "same-day": terms.SAME_DAY,
    "not-overlap": terms.NO_OVERLAP,
    "consecutive": terms.CONSECUTIVE,
    "grouped": terms.GROUPED,
    "ends-day": terms.ENDS_DAY,
}
MOST_ON_A_DAY = 2


@dataclass(frozen=True)
class Term:
    kind: int
    must: bool
    price: float
    lessons: tuple[Lesson, ...]
    limit: int = 0
    person: Person | None = None
    """Set for the terms on a week. The term counts only `lessons` of that person."""
    counted: frozenset[int] = frozenset()
    """The slots that count, for gaps, lateness and days."""
    floor: float = 0.0
    """The least that a wish costs in any legal timetable."""
    copies: int = 1
    """How many people's musts it stands for."""

    @property
    def needs_tally(self) -> bool:
        return self.person is not None and len(self.lessons) < len(self.person.lessons)


def list_terms(domains: Domains) -> Iterator[Term]:
    demands = domains.demands
    every_slot = frozenset(range(domains.slots))
    open_slots = {person: every_slot - closed for person, closed in demands.closed.items()}
    buildings = {room.building for room in demands.week.rooms.values()} - {""}
    for demand in demands.all:
        rule, kind = demand.rule, _KINDS.get(demand.rule.family)
        if kind is None or (kind == terms.SAME_START and rule.must):
            continue
        if kind == terms.BUILDING_CHANGES and len(buildings) < 2:
            continue
        if kind == terms.FEWEST_HOURS and rule.option:
            kind = terms.FEWEST_HOURS_DAILY
        term = Term(
            kind, rule.must, 1 if rule.must else demand.price, demand.lessons, rule.limit or 0
        )
        if demand.person and kind <= terms.EARLY_START:
            counted = {"max-days": every_slot, "max-days-at": demand.slots}
            slots = counted.get(rule.family, open_slots[demand.person])
            term = replace(term, person=demand.person, counted=slots)
        if kind == terms.DAYS_APART and not rule.must:
            yield from _day_shape(demand, demands.week.days)
        if term.price:
            yield term if rule.must else replace(term, floor=term.price * _least(term, domains))
    yield from _places(domains)


def _day_shape(demand: Demand, days: int) -> Iterator[Term]:
    capped = MOST_ON_A_DAY < len(demand.lessons) <= MOST_ON_A_DAY * days
    if capped or demand.rule.option:
        kind = terms.DAY_SHAPE_JOINED if demand.rule.option else terms.DAY_SHAPE
        yield Term(kind, True, 1, demand.lessons, MOST_ON_A_DAY if capped else 0)


def _least(term: Term, domains: Domains) -> int:
    """How far a wish is broken at best, wherever its lessons go."""
    if term.kind != terms.DAYS_APART:
        return 0
    units = [domains.unit_of[lesson.index] for lesson in term.lessons]
    usable = domains.allowed[units].any(axis=0).reshape(domains.week.days, -1).any(axis=1)
    each, fuller = divmod(len(units), int(usable.sum()))
    # Pairs that share a day when the lessons are dealt out evenly.
    return term.limit * (int(usable.sum()) * each * (each - 1) // 2 + fuller * each)


def _places(domains: Domains) -> Iterator[Term]:
    charged = {room for room, cost in domains.slot_cost.items() if cost.any()}
    for index, unit in enumerate(domains.units):
        costs = domains.start_cost[index, domains.allowed[index]]
        rooms = [domains.rooms[lesson.index] for lesson in unit]
        if costs.any() or any(any(r.values()) or not charged.isdisjoint(r) for r in rooms):
            floor = costs.min() + sum(min(choices.values()) for choices in rooms)
            yield Term(terms.PLACE, False, 1, tuple(unit), floor=float(floor))
