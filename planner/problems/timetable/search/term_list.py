"""Drawing up the terms of a school from its demands."""

from collections.abc import Iterator

from planner.problems.timetable.entities.lessons import Timetable
from planner.problems.timetable.rules.base.measuring import Summed, Term
from planner.problems.timetable.search.domains import Domains
from planner.problems.timetable.search.meter import PERTURBATION, PLACEMENT


def rule_terms(domains: Domains) -> Iterator[Term]:
    """Those of the families that have a measure. Soft ones that cost nothing are left out."""
    demands = domains.demands
    every_slot = frozenset(range(domains.slots))
    open_slots = {person: every_slot - closed for person, closed in demands.closed.items()}
    for demand in demands.all:
        rule = demand.rule
        family = demand.family
        if family.measure is None:
            continue
        person = demand.person
        counted = open_slots[person] if person and family.counts_open_slots else every_slot
        if family.has_times:
            counted &= demand.slots
        usual = Term(
            family.measure,
            hard=rule.must,
            weight=1 if rule.must else demand.price,
            lessons=demand.lessons,
            limit=rule.limit or 0,
            option=rule.option,
            person=person if family.measure.of_week else None,
            counted=counted & demand.week if demand.week else counted,
            tie=family.tie,
            tallied=family.tallied,
            watches_pupils=family.watches_pupils,
        )
        yield from (term for term in family.terms(usual, rule, domains) if term.weight)


def placement_terms(domains: Domains) -> Iterator[Term]:
    """One for each unit that some start or room would cost something."""
    charged = {room for room, cost in domains.slot_cost.items() if cost.any()}
    for index, unit in enumerate(domains.units):
        costs = domains.start_cost[index, domains.allowed[index]]
        rooms = [domains.rooms[lesson.index] for lesson in unit]
        if costs.any() or any(each.cost or each.room in charged for r in rooms for each in r):
            least = costs.min() + sum(min(each.cost for each in choices) for choices in rooms)
            yield Term(PLACEMENT, hard=False, weight=1, lessons=unit, lower_bound=float(least))


def perturbation_terms(domains: Domains, before: Timetable) -> Iterator[Term]:
    """Terms that count the lessons that are not where they were."""
    for index, unit in enumerate(domains.units):
        if placed := tuple(lesson for lesson in unit if lesson in before):
            forced = sum(
                not domains.allowed[index, before[lesson].slot]
                or all(each.room != before[lesson].room for each in domains.rooms[lesson.index])
                for lesson in placed
            )
            yield Term(PERTURBATION, hard=False, weight=1, lessons=placed, lower_bound=forced)


def constant_cost(term: Term, days: int, periods: int) -> float:
    """What a term on no lessons costs: a person may have none, and should have some."""
    measure = term.measure
    if not measure.of_week:
        return 0
    meter = _EmptyWeek(term, days, periods)
    if measure.summed is Summed.OVER_DAYS:
        return term.weight * sum(measure.function(meter, day) for day in range(days))
    return term.weight * measure.function(meter)


class _EmptyWeek:
    """A `WeekMeter` on which a measure runs as plain Python."""

    def __init__(self, term: Term, days: int, periods: int) -> None:
        self.days = days
        self.periods = periods
        self.limit = term.limit
        self.option = term.option
        self.hard = term.hard
        self.scratch = [0] * (days * periods + 1)
        self._counted = term.counted

    def busy(self, day: int) -> int:
        return 0

    def counted(self, day: int) -> int:
        first = day * self.periods
        return sum(1 << k for k in range(self.periods) if first + k in self._counted)
