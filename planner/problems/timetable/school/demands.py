"""A school's rules applied to its lessons and people: what the check and the search both read.

Availability, breaks, rooms typed in a table and pins count as rules too, so that nothing
downstream needs to know where a demand came from.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from planner.files.memo import last_results
from planner.problems.common.findings import Link
from planner.problems.timetable.entities.lessons import Lesson, Person
from planner.problems.timetable.model import SCHEMA, Rule, School
from planner.problems.timetable.rules.base.family import RuleFamily, Scope
from planner.problems.timetable.rules.registry import FAMILIES, SIZE_FAMILIES
from planner.problems.timetable.school.implied import all_rules
from planner.problems.timetable.school.week import Week


@dataclass(frozen=True, eq=False)
class Demand:
    """One rule as it applies to one person, room, lesson or set of lessons."""

    rule: Rule
    origin: Link
    slots: frozenset[int]
    """The rule's times."""
    lessons: tuple[Lesson, ...] = ()
    person: Person | None = None
    room: str = ""
    week: frozenset[int] | None = None
    """In a cycle of several weeks, the slots of the one that it is about."""
    scale: float = 1
    """A factor on the price, for searches in which wishes matter less."""

    @property
    def family(self) -> RuleFamily:
        return FAMILIES[self.rule.family]

    @property
    def rate(self) -> float:
        """The price for one person."""
        return (self.rule.weight or 0) / 100 * self.scale

    @property
    def price(self) -> float:
        """What one unit of a broken wish adds to the objective."""
        return self.rate * (self.person.copies if self.person else 1)


@dataclass
class RoomDemands:
    """A lesson's rules about rooms, which are judged together."""

    preferred: list[Demand] = field(default_factory=list)
    home: list[Demand] = field(default_factory=list)
    fitting: list[Demand] = field(default_factory=list)
    """Those about the room's size. One about seats takes the place of the usual must."""

    @property
    def named(self) -> list[str]:
        """Every room that the rules mention, the preferred ones first."""
        return list(
            dict.fromkeys(r for demand in self.preferred + self.home for r in demand.rule.rooms)
        )


class Demands:
    """Every demand of a school, filed once by the lessons, people and rooms that it is on."""

    def __init__(self, week: Week, given: Iterable[Demand] | None = None) -> None:
        """Unless some are given, they are all those of the week's school."""
        self.week = week
        self.known = SCHEMA.known(week.school)
        self._by_subject: dict[str, list[Lesson]] = defaultdict(list)
        self._by_tag: dict[str, list[Lesson]] = defaultdict(list)
        for lesson in week.lessons:
            self._by_subject[lesson.course.subject].append(lesson)
            for tag in lesson.course.tags:
                self._by_tag[tag].append(lesson)
        applied = (each for pair in all_rules(week.school) for each in self.apply(*pair))
        self.all = list(applied if given is None else given)

        self.breaks: set[int] = set()
        self.closed: dict[Person, set[int]] = {person: set() for person in week.people}
        """Each person's breaks and unavailable slots, which do not count as gaps."""
        self.on_room: dict[str, list[Demand]] = {name: [] for name in week.rooms}
        self.for_rooms = {lesson: RoomDemands() for lesson in week.lessons}
        self.on_lesson: dict[Lesson, list[Demand]] = {lesson: [] for lesson in week.lessons}
        """The demands that list a lesson, but for those about rooms."""
        self.watching: dict[Person, list[Demand]] = {person: [] for person in week.people}
        """The demands on one of a person's lessons that any other of them can break."""
        self.together: dict[Lesson, tuple[Lesson, ...]] = {
            lesson: (lesson,) for lesson in week.lessons
        }
        """Each lesson with all those that must start at the same time."""
        for demand in self.all:
            self._file(demand)
        for closed in self.closed.values():
            closed |= self.breaks

    def _file(self, demand: Demand) -> None:
        family = demand.rule.family
        must = demand.rule.must
        if family == "break" and must:
            self.breaks |= demand.slots
        elif family == "unavailable" and must and demand.person:
            self.closed[demand.person] |= demand.slots
        elif family == "same-start" and must:
            tied = tuple(
                dict.fromkeys(lesson for one in demand.lessons for lesson in self.together[one])
            )
            self.together.update(dict.fromkeys(tied, tied))
        elif demand.family.watches_pupils:
            for person in dict.fromkeys(p for lesson in demand.lessons for p in lesson.people):
                self.watching[person].append(demand)
        if demand.room:
            self.on_room[demand.room].append(demand)
        elif family == "in-rooms":
            self.for_rooms[demand.lessons[0]].preferred.append(demand)
        elif family == "home-room":
            self.for_rooms[demand.lessons[0]].home.append(demand)
        elif family in SIZE_FAMILIES:
            self.for_rooms[demand.lessons[0]].fitting.append(demand)
        else:
            for lesson in demand.lessons:
                self.on_lesson[lesson].append(demand)

    def room_closed(self, room: str) -> frozenset[int]:
        """The slots at which musts keep a room free. Breaks are not among them."""
        return frozenset().union(*(each.slots for each in self.on_room[room] if each.rule.must))

    def apply(self, rule: Rule, origin: Link) -> Iterator[Demand]:
        """A demand for each person, room, lesson or set of lessons that the rule is about."""
        family = FAMILIES[rule.family]
        slots = self.week.slots(rule.times)
        if rule.target == "rooms":
            for room in rule.rooms or self.week.rooms:
                yield Demand(rule, origin, slots, room=room)
        elif family.scope is Scope.PERSON:
            cycle = self.week.cycle
            tags = rule.tags + rule.later_tags
            for person in self._people(rule):
                counted = tuple(
                    lesson for lesson in person.lessons if _meets(lesson.course.tags, tags)
                )
                for week in cycle.values() if family.weekly and len(cycle) > 1 else [None]:
                    yield Demand(rule, origin, slots, counted, person, week=week)
        elif family.scope in (Scope.LESSON, Scope.SCHOOL):
            lessons = self._own_lessons(rule) if family.key == "home-room" else self._chosen(rule)
            if family.scope is Scope.SCHOOL:
                yield Demand(rule, origin, slots, tuple(lessons))
            else:
                yield from (Demand(rule, origin, slots, (lesson,)) for lesson in lessons)
        else:
            for group in _groups(rule, self._chosen(rule)):
                yield Demand(rule, origin, slots, group)

    def _people(self, rule: Rule) -> list[Person]:
        week = self.week
        table = rule.target
        if rule.named:
            people = week.people_in(table, rule.named)
        else:
            people = [person for person in week.people if person.table == table]
        spared = set(week.people_in(table, rule.excepted))
        return [person for person in people if person not in spared]

    def _own_lessons(self, rule: Rule) -> list[Lesson]:
        """A home room is for the lessons with only that teacher, or only that very class."""
        names = set(rule.named or self.known[rule.target]).difference(rule.excepted)
        lessons = dict.fromkeys(
            lesson for person in self._people(rule) for lesson in person.lessons
        )
        holders = (
            (lesson, lesson.classes if rule.target == "classes" else lesson.course.teachers)
            for lesson in lessons
        )
        return [lesson for lesson, held in holders if len(held) == 1 and held[0] in names]

    def _chosen(self, rule: Rule) -> list[Lesson]:
        week = self.week
        lessons = self._by_tag[rule.tags[0]] if len(rule.tags) == 1 else week.lessons
        if rule.lessons:
            lessons = [week.numbered[number] for number in rule.lessons if number in week.numbered]
        elif rule.teachers or rule.classes:
            table = "teachers" if rule.teachers else "classes"
            people = week.people_in(table, rule.teachers or rule.classes)
            taken = {lesson for person in people for lesson in person.lessons}
            lessons = sorted(taken, key=lambda lesson: lesson.index)
        elif rule.subjects:
            lessons = [lesson for subject in rule.subjects for lesson in self._by_subject[subject]]
        pupils = set(week.people_in("classes", rule.classes))
        spared = set(week.people_in("classes", rule.except_classes))
        return [
            lesson
            for lesson in lessons
            if _meets(lesson.course.teachers, rule.teachers)
            and _meets(lesson.course.tags, rule.tags)
            and _meets([lesson.course.subject], rule.subjects)
            and not (pupils and pupils.isdisjoint(lesson.people))
            and rule.length in (None, lesson.length)
            and rule.part in (None, lesson.part)
            and lesson.course.subject not in rule.except_subjects
            and not any(name in rule.except_teachers for name in lesson.course.teachers)
            and not (spared and not spared.isdisjoint(lesson.people))
        ]


@last_results
def demands_of(school: School) -> Demands:
    return Demands(Week(school))


def _meets(names: Iterable[str], wanted: tuple[str, ...]) -> bool:
    return not wanted or not set(wanted).isdisjoint(names)


def _groups(rule: Rule, lessons: list[Lesson]) -> list[tuple[Lesson, ...]]:
    """The sets into which the family's scope divides the chosen lessons."""
    family = FAMILIES[rule.family]
    if family.all_or_nothing and len(lessons) < len(rule.lessons):
        return []
    scope = Scope.ALL if rule.lessons else family.scope
    groups = defaultdict(list)
    for lesson in lessons:
        keys = {Scope.ROW: lesson.row, Scope.ACROSS: (lesson.part, lesson.course.week)}
        groups[keys.get(scope)].append(lesson)
    return [tuple(group) for group in groups.values() if len(group) > 1 or family.counting]
