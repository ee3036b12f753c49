"""Drawing up the terms of a school from its demands."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from planner.problems.timetable.entities.lessons import Lesson, Person, Timetable
from planner.problems.timetable.rules.registry import FAMILIES
from planner.problems.timetable.school.demands import Demand
from planner.problems.timetable.search import terms
from planner.problems.timetable.search.domains import Domains

_CHANGES = {
    "max-{}-changes-day": terms.CHANGES_IN_DAY,
    "max-{}-changes-week": terms.CHANGES_IN_WEEK,
    "{}-change-gap": terms.TIME_TO_CHANGE,
}
_KINDS = {
    "max-gaps-week": terms.GAPS_IN_WEEK,
    "max-gaps-day": terms.GAPS_IN_DAY,
    "max-hours-day": terms.MAX_HOURS,
    "min-hours-day": terms.MIN_HOURS,
    "even-days": terms.EVEN_DAYS,
    "max-in-a-row": terms.IN_A_ROW,
    "no-lone-period": terms.LONE,
    "max-span": terms.SPAN,
    "min-rest": terms.REST,
    "max-days": terms.MAX_DAYS,
    "min-days-week": terms.MIN_DAYS,
    "max-days-at": terms.MAX_DAYS,
    "early-start": terms.EARLY_START,
    "tag-gap": terms.TAG_GAP,
    "min-days": terms.DAYS_APART,
    "max-days-apart": terms.DAYS_CLOSE,
    "spread": terms.SPREAD,
    "min-gap": terms.TIME_BETWEEN,
    "same-start": terms.SAME_START,
    "same-day": terms.SAME_DAY,
    "same-period": terms.SAME_PERIOD,
    "not-overlap": terms.NO_OVERLAP,
    "consecutive": terms.CONSECUTIVE,
    "grouped": terms.GROUPED,
    "ordered": terms.ORDERED,
    "ends-day": terms.ENDS_DAY,
    "max-rooms": terms.MAX_ROOMS,
    "same-room": terms.SAME_ROOM,
    "max-periods": terms.MAX_PERIODS,
    "min-periods": terms.MIN_PERIODS,
    "max-at-once": terms.MAX_AT_ONCE,
    "min-at-once": terms.MIN_AT_ONCE,
    **{key.format(of): kind for key, kind in _CHANGES.items() for of in ("building", "room")},
}
_TALLIED = (terms.MAX_PERIODS, terms.MIN_PERIODS, terms.MAX_AT_ONCE, terms.MIN_AT_ONCE)
_IN_OPEN_SLOTS = (terms.GAPS_IN_WEEK, terms.GAPS_IN_DAY, terms.EARLY_START)
MAX_ON_A_DAY = 2


@dataclass(frozen=True)
class Term:
    kind: int
    must: bool
    price: float
    lessons: tuple[Lesson, ...]
    limit: int = 0
    option: int = 0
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
        if self.person:
            return len(self.lessons) < len(self.person.lessons)
        return self.kind in _TALLIED


def list_terms(domains: Domains) -> Iterator[Term]:
    demands = domains.demands
    every_slot = frozenset(range(domains.slots))
    open_slots = {person: every_slot - closed for person, closed in demands.closed.items()}
    for demand in demands.all:
        rule, kind = demand.rule, _KINDS.get(demand.rule.family)
        if kind is None or (kind == terms.SAME_START and rule.must):
            continue
        if kind == terms.DAYS_APART and not rule.must:
            yield from _day_shape(demand, demands.week.days)
        price = 1 if rule.must else demand.price
        counted = demand.slots if FAMILIES[rule.family].has_times else every_slot
        if demand.person and kind in _IN_OPEN_SLOTS:
            counted = open_slots[demand.person]
        term = Term(
            kind,
            rule.must,
            price,
            demand.lessons,
            rule.limit or 0,
            rule.option,
            demand.person if kind <= terms.REST else None,
            counted & demand.week if demand.week else counted,
        )
        if kind == terms.TAG_GAP:
            firsts, laters = (_tagged(demand, tags) for tags in (rule.tags, rule.later_tags))
            term = replace(term, lessons=firsts + laters, option=len(firsts))
        elif kind >= terms.CHANGES_IN_DAY:
            term = replace(term, option="room" in rule.family)
        if price and (kind < terms.CHANGES_IN_DAY or _can_change(term, domains)):
            yield term if rule.must else replace(term, floor=price * _least(term, domains))
    yield from _places(domains)


def _tagged(demand: Demand, tags: tuple[str, ...]) -> tuple[Lesson, ...]:
    return tuple(lesson for lesson in demand.lessons if set(tags) & set(lesson.course.tags))


def _can_change(term: Term, domains: Domains) -> bool:
    """Whether the lessons can be in more than one room, or building."""
    rooms = {each.room for x in term.lessons for each in domains.rooms[x.index] if each.room}
    return len(rooms if term.option else {domains.week.rooms[r].building for r in rooms} - {""}) > 1


def _day_shape(demand: Demand, days: int) -> Iterator[Term]:
    capped = MAX_ON_A_DAY < len(demand.lessons) <= MAX_ON_A_DAY * days
    if capped or demand.rule.option:
        most = MAX_ON_A_DAY if capped else 0
        yield Term(terms.DAY_SHAPE, True, 1, demand.lessons, most, demand.rule.option)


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
        if costs.any() or any(each.cost or each.room in charged for r in rooms for each in r):
            floor = costs.min() + sum(min(each.cost for each in choices) for choices in rooms)
            yield Term(terms.PLACE, False, 1, tuple(unit), floor=float(floor))


def stays(domains: Domains, before: Timetable) -> Iterator[Term]:
    """Terms that count the lessons that are not where they were."""
    for index, unit in enumerate(domains.units):
        if placed := tuple(lesson for lesson in unit if lesson in before):
            forced = sum(
                not domains.allowed[index, before[x].slot]
                or all(each.room != before[x].room for each in domains.rooms[x.index])
                for x in placed
            )
            yield Term(terms.STAYS, False, 1, placed, floor=forced)
