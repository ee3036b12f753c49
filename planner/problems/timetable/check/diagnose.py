"""Plain impossibilities: proofs by counting, from the data alone, that no timetable is legal."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import reduce
from itertools import combinations
from operator import or_

from planner.files.memo import last_results
from planner.files.words import count, listing
from planner.problems.common.findings import Finding, Level, Link
from planner.problems.timetable.check.checker import Checker
from planner.problems.timetable.check.remarks import remarks
from planner.problems.timetable.entities.lessons import Lesson, Person
from planner.problems.timetable.model import School
from planner.problems.timetable.school.demands import Demand, Demands, demands_of
from planner.problems.timetable.school.loads import Workload, loads
from planner.problems.timetable.school.reach import reach_of, time_musts
from planner.problems.timetable.school.sentences import sentence
from planner.problems.timetable.school.unhonoured import voids_proofs


@last_results
def diagnose(school: School) -> list[Finding]:
    proofs = list(dict.fromkeys(_Counting(demands_of(school)).findings()))
    if cause := voids_proofs(school):
        doubt = f"That may be no obstacle, as the count leaves out {cause}."
        proofs = [replace(p, level=Level.WARNING, text=f"{p.text} {doubt}") for p in proofs]
    return [*proofs, *remarks(school)]


def _impossible(text: str, *links: Link) -> Finding:
    return Finding(Level.IMPOSSIBLE, text, links=links)


def _row(lesson: Lesson) -> Link:
    return Link("lessons", row=lesson.row)


def _titles(lessons: Iterable[Lesson]) -> str:
    return listing((lesson.title for lesson in lessons), most=4)


class _Counting:
    """A set of slots is held as the bits of a number."""

    def __init__(self, demands: Demands) -> None:
        self.demands = demands
        self.week = demands.week
        self.days = [
            ((1 << self.week.periods) - 1) << d * self.week.periods for d in range(self.week.days)
        ]
        self.reach = {lesson: reach_of(demands, lesson) for lesson in self.week.lessons}
        """The slots that each lesson could cover."""

    def findings(self) -> Iterator[Finding]:
        for lesson in (lesson for lesson, reach in self.reach.items() if not reach):
            yield self._no_time(lesson)
        load_of = loads(self.demands)
        for person, load in load_of.items():
            yield from self._overload(person, load)
        for demand in (demand for demand in self.demands.all if demand.rule.must):
            if demand.rule.family == "min-days":
                yield from self._too_few_days(demand)
            elif demand.rule.family == "same-start":
                yield from self._tied(demand)
            elif demand.rule.family == "min-hours-day" and demand.person:
                yield from self._underload(demand, demand.person, load_of[demand.person])
        yield from self._rooms()

    def _said(self, demands: Iterable[Demand]) -> str:
        rules = dict.fromkeys(demand.rule for demand in demands)
        return listing((f"“{sentence(rule, self.demands.known)}”" for rule in rules), most=4)

    def _no_time(self, lesson: Lesson) -> Finding:
        in_a_row = " in a row" if lesson.length > 1 else ""
        needs = f"{lesson.title} needs {count(lesson.length, 'period')}{in_a_row}"
        if lesson.length > self.week.periods:
            return _impossible(f"{needs}, but a day has {self.week.periods}.", _row(lesson))
        musts = time_musts(self.demands, lesson)
        text = f"{needs}, but 0 times are left by {self._said(musts)}."
        return _impossible(text, _row(lesson), *(demand.origin for demand in musts))

    def _overload(self, person: Person, load: Workload) -> Iterator[Finding]:
        who = Link(person.table, person.name if person.name in person.names else min(person.names))
        if load.assigned > load.available:
            under = f" under {self._said(load.limited_by)}" if load.limited_by else ""
            yield _impossible(
                f"{person.name} has {count(load.assigned, 'period')} of lessons, "
                f"but only {count(load.available, 'free period')}{under}.",
                who,
            )
            return
        needed: Counter[int] = Counter()
        for lesson in person.lessons:
            needed[self.reach[lesson]] += lesson.length
        del needed[0]
        for reach in sorted(needed, key=int.bit_count):
            periods = sum(more for other, more in needed.items() if not other & ~reach)
            if periods > reach.bit_count():
                within = [
                    lesson
                    for lesson in person.lessons
                    if self.reach[lesson] and not self.reach[lesson] & ~reach
                ]
                yield _impossible(
                    f"{person.name} has {count(periods, 'period')} of lessons that are confined to "
                    f"the same {count(reach.bit_count(), 'period')}: {_titles(within)}.",
                    _row(within[0]),
                    who,
                )
                return

    def _underload(self, demand: Demand, person: Person, load: Workload) -> Iterator[Finding]:
        days = self.week.days if demand.rule.option else min(1, load.assigned)
        if load.assigned < (needed := days * (demand.rule.limit or 0)):
            yield _impossible(
                f"{person.name} has only {count(load.assigned, 'period')} of lessons, "
                f"but {self._said([demand])} needs {needed}.",
                demand.origin,
            )

    def _too_few_days(self, demand: Demand) -> Iterator[Finding]:
        reach = reduce(or_, (self.reach[lesson] for lesson in demand.lessons))
        room_for = 0
        next_day = 0
        for day, slots in enumerate(self.days):
            if day >= next_day and reach & slots:
                room_for = room_for + 1
                next_day = day + (demand.rule.limit or 1)
        if reach and len(demand.lessons) > room_for:
            yield _impossible(
                f"{len(demand.lessons)} lessons ({_titles(demand.lessons)}) must be at least "
                f"{count(demand.rule.limit or 1, 'day')} apart, "
                f"but their days leave room for {room_for}.",
                demand.origin,
            )

    def _tied(self, demand: Demand) -> Iterator[Finding]:
        for one, other in combinations(demand.lessons, 2):
            if shared := next((person for person in one.people if person in other.people), None):
                yield _impossible(
                    f"{one.title} and {other.title} must start at the same time, "
                    f"but {shared.name} has both.",
                    demand.origin,
                )
                return

    def _rooms(self) -> Iterator[Finding]:
        checker = Checker(self.demands, {})
        needed: dict[frozenset[str], int] = defaultdict(int)
        for lesson, rules in self.demands.for_rooms.items():
            if not any(demand.rule.must for demand in rules.preferred + rules.home):
                continue
            refusals = {
                room: [
                    finding.text
                    for finding in checker.room_findings(lesson, room)
                    if finding.level is Level.BROKEN
                ]
                for room in rules.named
            }
            if fitting := frozenset(room for room, texts in refusals.items() if not texts):
                needed[fitting] += lesson.length
            else:
                reasons = " ".join(texts[0] for texts in list(refusals.values())[:2])
                text = (
                    f"0 of the {count(len(refusals), 'room')} for {lesson.title} will do. {reasons}"
                )
                yield _impossible(text, _row(lesson))
        for rooms in (each for each in needed if not any(self.week.rooms[r].virtual for r in each)):
            periods = sum(more for others, more in needed.items() if others <= rooms)
            free = sum(map(self._open_periods, rooms))
            if periods > free:
                yield _impossible(
                    f"{count(periods, 'period')} of lessons must be in "
                    f"{listing(sorted(rooms), 'or')}, but there are only "
                    f"{count(free, 'free period')} there.",
                    Link("rooms", min(rooms)),
                )

    def _open_periods(self, room: str) -> int:
        return len(self.week.times) - len(self.demands.breaks | self.demands.room_closed(room))
