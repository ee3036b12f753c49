"""Turning a rule into FET's constraints."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement

from planner.problems.common.findings import Link
from planner.problems.timetable.formats.fet.tags import FILTERS, ORDINALS
from planner.problems.timetable.model import Rule
from planner.problems.timetable.rules.base.family import Pairs
from planner.problems.timetable.rules.base.fet import INTERVAL, ONE_TIME, FetTag, Whom
from planner.problems.timetable.rules.registry import FAMILIES
from planner.problems.timetable.school.demands import Demands

_NAME_COLUMNS = ("teachers", "classes", "subjects", "tags")
_COLUMNS = (*_NAME_COLUMNS, "length", "part")
_TIME_CHILDREN = {
    "Preferred_Starting_Time": ("Preferred_Starting_Day", "Preferred_Starting_Hour"),
    "Selected_Time_Slot": ("Selected_Day", "Selected_Hour"),
    "Preferred_Time_Slot": ("Preferred_Day", "Preferred_Hour"),
}


def add(parent: Element, **children: object) -> Element:
    """Add a child for each keyword, or one for each item of a tuple."""
    for tag, value in children.items():
        for item in value if isinstance(value, tuple) else (value,):
            SubElement(parent, tag).text = (
                str(item).lower() if isinstance(item, bool) else str(item)
            )
    return parent


def _tags_for(rule: Rule) -> list[FetTag]:
    return [tag for tag in FAMILIES[rule.family].fet if tag.target == rule.target]


class RuleWriter:
    """What it writes asks just what the rule does. If FET cannot say that, it writes nothing."""

    def __init__(self, demands: Demands) -> None:
        self.demands = demands
        self.week = demands.week
        self._parts_hold = all(
            lesson.course.group
            or int(lesson.number) == int(lesson.course.numbers[0]) + lesson.part - 1
            for lesson in self.week.lessons
        )
        """Whether FET, which counts a group's parts by their ids, would count as we do."""

    def merged(self, rules: Iterable[Rule]) -> tuple[list[Rule], list[Rule]]:
        """FET reads one list of breaks, and one of unavailable times for each teacher or class.

        Returns the rules with such lists joined, and those switched off that have no place then.
        """
        lists: dict[tuple[object, ...], Rule] = {}
        others = []
        crowded_out = []
        for rule in sorted(rules, key=lambda rule: not rule.active):
            if (
                rule.family not in ("break", "unavailable")
                or rule.target == "rooms"
                or not rule.must
            ):
                others.append(rule)
                continue
            for piece in [rule] if rule.family == "break" else self._pieces(rule):
                first = lists.setdefault(key := (piece.teachers, piece.classes), piece)
                if first.active == piece.active:
                    lists[key] = replace(first, times=first.times | piece.times)
                else:
                    crowded_out.append(piece)
        return [*lists.values(), *others], crowded_out

    def constraints(self, rule: Rule, permanent: bool = True) -> list[Element] | None:
        """None if FET cannot express the rule."""
        if self._is_beyond_fet(rule):
            return None
        if tag := self._tag(rule):
            return [self._element(tag, rule, permanent)]
        elements = []
        for piece in self._pieces(rule):
            if not (tag := self._tag(piece)):
                return None
            elements.append(self._element(tag, piece, permanent))
        return elements

    def _is_beyond_fet(self, rule: Rule) -> bool:
        tags = _tags_for(rule)
        if rule.weight is not None and (rule.weight > 100 or not any(tag.wishable for tag in tags)):
            return True
        if FAMILIES[rule.family].weekly and len(self.week.cycle) > 1:
            return True
        return rule.option and any(tag.option and not tag.option.honoured for tag in tags)

    def _pieces(self, rule: Rule) -> Iterator[Rule]:
        """The rule for one teacher, class, room, lesson or set of lessons at a time."""
        plain = replace(rule, except_teachers=(), except_classes=(), except_subjects=())
        if rule.target != "lessons":
            yield from (replace(plain, **{rule.target: (name,)}) for name in self._names(rule))  # type: ignore[arg-type]
            return
        plain = replace(
            plain, teachers=(), classes=(), subjects=(), tags=(), length=None, part=None
        )
        for demand in self.demands.apply(rule, Link("rules")):
            numbers = tuple(lesson.number for lesson in demand.lessons)
            sets = pairwise(numbers) if demand.family.pairs is Pairs.NEIGHBOURS else [numbers]
            yield from (replace(plain, lessons=lessons) for lessons in sets)

    def _names(self, rule: Rule) -> Iterable[str]:
        named = rule.named or self.demands.known[rule.target]
        spared = rule.excepted
        if rule.target == "classes" and rule.family != "home-room" and (spared or not rule.classes):
            subgroups = self.week.hierarchy.subgroups()
            return [
                s.name for s in subgroups if s.classes & set(named) and not s.classes & set(spared)
            ]
        return [name for name in named if name not in spared]

    def _tag(self, rule: Rule) -> FetTag | None:
        if rule.except_teachers or rule.except_classes or rule.except_subjects:
            return None
        if not FAMILIES[rule.family].means_the_same_in_fet(rule, self.week.days):
            return None
        return next((tag for tag in _tags_for(rule) if self._holds(tag, rule)), None)

    def _holds(self, tag: FetTag, rule: Rule) -> bool:
        if (tag.one_room and len(rule.rooms) != 1) or (
            tag.times == ONE_TIME and len(rule.times) != 1
        ):
            return False
        if not (tag.option or rule.option == tag.with_option):
            return False
        if len(rule.later_tags) > 1 or (rule.real_rooms and tag.whom is not Whom.ONE):
            return False
        if tag.times == INTERVAL and not self._interval(rule):
            return False
        if rule.target != "lessons":
            named = len(rule.named)
            return named == (tag.whom is Whom.NAMED) and len(rule.tags) == bool(tag.tag)
        used = {column for column in _COLUMNS if getattr(rule, column)}
        if rule.lessons:
            wanted = {Whom.ONE: 1, Whom.PAIR: 2, Whom.TRIPLE: 3, Whom.LISTED: len(rule.lessons)}
            return not used and wanted.get(tag.whom) == len(rule.lessons)
        if tag.whom not in FILTERS or any(len(getattr(rule, c)) > 1 for c in _NAME_COLUMNS):
            return False
        if rule.length and not tag.times:
            return False
        if tag.whom is Whom.PART_FILTER:
            return "part" in used and self._parts_hold
        return "part" not in used if tag.whom is Whom.FILTER else used == set(FILTERS[tag.whom])

    def _interval(self, rule: Rule) -> tuple[str, str] | None:
        """The first hour and the one after the last, if the times are the same run on every day."""
        periods = [*self.demands.known["periods"], ""]
        inside = sorted({periods.index(period) for _, period in rule.times})
        if inside and len(rule.times) == self.week.days * (inside[-1] - inside[0] + 1):
            return periods[inside[0]], periods[inside[-1] + 1]
        return None

    def _element(self, tag: FetTag, rule: Rule, permanent: bool) -> Element:
        weight = 100 if rule.weight is None else min(rule.weight, 99.999)
        element = add(Element(tag.name), Weight_Percentage=f"{weight:.10g}")
        if tag.option and tag.option.written:
            add(element, **{tag.option.child: rule.option != tag.option.inverted})
        self._add_whom(element, tag, rule)
        if tag.limit:
            add(element, **{tag.limit: rule.limit})
        if tag.times:
            self._add_times(element, tag, rule)
        if tag.one_room:
            add(element, Room=rule.rooms)
            if rule.real_rooms:
                add(element, Number_of_Real_Rooms=len(rule.real_rooms), Real_Room=rule.real_rooms)
        elif FAMILIES[rule.family].has_rooms:
            add(element, Number_of_Preferred_Rooms=len(rule.rooms), Preferred_Room=rule.rooms)
        if tag.whom is Whom.ONE and (tag.one_room or tag.times == ONE_TIME):
            add(element, Permanently_Locked=permanent)
        return add(element, Active=rule.active, Comments=rule.note)

    def _add_whom(self, element: Element, tag: FetTag, rule: Rule) -> None:
        if tag.whom is Whom.PART_FILTER:
            add(element, Component_Number=rule.part)
        if tag.whom in FILTERS:
            add(
                element, **{child: getattr(rule, c) or "" for c, child in FILTERS[tag.whom].items()}
            )
        if tag.whom in (Whom.FILTER, Whom.PART_FILTER) and FAMILIES[rule.family].has_times:
            add(element, Duration=rule.length or "")
        if tag.whom is Whom.NAMED:
            add(element, **{tag.who: rule.named})
        if tag.tag:
            add(element, **{tag.tag: rule.tags})
        if tag.later_tag:
            add(element, **{tag.later_tag: rule.later_tags})
        if tag.whom is Whom.LISTED:
            add(element, Number_of_Activities=len(rule.lessons))
        if tag.whom in (Whom.ONE, Whom.LISTED):
            add(element, Activity_Id=rule.lessons)
        elif tag.whom in (Whom.PAIR, Whom.TRIPLE):
            add(element, **dict(zip(ORDINALS, rule.lessons, strict=False)))

    def _add_times(self, element: Element, tag: FetTag, rule: Rule) -> None:
        times = sorted(rule.times, key=self.week.slot_of.__getitem__)
        if tag.times == ONE_TIME:
            ((day, period),) = times
            add(element, Preferred_Day=day, Preferred_Hour=period)
        elif tag.times == INTERVAL:
            first, end = self._interval(rule) or ("", "")
            add(element, Interval_Start_Hour=first, Interval_End_Hour=end)
        else:
            add(element, **{f"Number_of_{tag.times}s": len(times)})
            for time in times:
                children = _TIME_CHILDREN.get(tag.times, ("Day", "Hour"))
                add(SubElement(element, tag.times), **dict(zip(children, time, strict=True)))
