"""The least changes to one must under which a timetable that breaks it would be legal."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from planner.files.edits import with_data
from planner.problems.common.findings import Link
from planner.problems.timetable.check.cases import breaches_of
from planner.problems.timetable.entities.cells import Time, Times
from planner.problems.timetable.entities.lessons import Timetable
from planner.problems.timetable.model import Rule, SchoolProject
from planner.problems.timetable.rules.base.family import Confines
from planner.problems.timetable.rules.registry import FAMILIES
from planner.problems.timetable.school.demands import Demand, Demands
from planner.problems.timetable.school.sentences import sentence

MAX_STEPS = 60
"""How far a limit is eased at most."""
WISH_WEIGHT = 100


class Easing(NamedTuple):
    """A change to the rules, in words, and the project that has it."""

    text: str
    project: SchoolProject


def easings(project: SchoolProject, demands: Demands, must: list[Demand]) -> Iterator[Easing]:
    """From the least up. The project's plan is the timetable, and `must` has one origin."""
    rule = must[0].rule
    origin = must[0].origin
    school = project.data
    timetable = demands.week.timetable(project.plan)
    known = demands.known
    if origin.table == "pins":
        pins = tuple(pin for pin in school.pins if pin.lesson != origin.name)
        title = demands.week.numbered[origin.name].title
        yield Easing(f"Unpin {title}", with_data(project, pins=pins))
    elif origin.table == "rules":
        for rules in _eased(rule, demands, must, timetable):
            index = origin.row or 0
            changed = with_data(
                project, rules=(*school.rules[:index], *rules, *school.rules[index + 1 :])
            )
            text = sentence(rules[-1], known)
            if not rules[-1].active:
                yield Easing(f"Switch off “{text}”", changed)
            else:
                yield Easing(
                    f"Change to “{text}”" if rules[-1].must else f"Make “{text}” a wish", changed
                )
    elif origin.column == "unavailable":
        used = _times_against(must, demands, timetable)
        text = f"Make {origin.name} available at {Times().show(used, known)}"
        yield Easing(text, _with_cell(project, origin, rule.times - used))
    elif origin.column == "week":
        yield Easing(
            f"Let {must[0].lessons[0].title} be in any week", _with_cell(project, origin, "")
        )
    else:
        blank = _with_cell(project, origin, "" if origin.column == "home_room" else ())
        rules = (*school.rules, replace(rule, weight=WISH_WEIGHT))
        yield Easing(f"Make “{sentence(rule, known)}” a wish", with_data(blank, rules=rules))


def _with_cell(project: SchoolProject, link: Link, value: Any) -> SchoolProject:
    rows = (
        replace(row, **{link.column: value})
        if index == link.row or (link.name and row.name == link.name)
        else row
        for index, row in enumerate(getattr(project.data, link.table))
    )
    return with_data(project, **{link.table: tuple(rows)})


def _times_against(must: list[Demand], demands: Demands, timetable: Timetable) -> frozenset[Time]:
    """The times that lessons use, and that a rule about times does not allow."""
    week = demands.week
    confines = must[0].family.confines
    used = set[int]()
    for demand in must:
        in_room = (lesson for lesson, spot in timetable.items() if demand.room in spot.rooms)
        for lesson in in_room if demand.room else demand.lessons:
            slots = week.covered(lesson, timetable[lesson].slot)
            used.update(slots[:1] if confines is Confines.START else slots)
    allows = confines in (Confines.START, Confines.INSIDE)
    against = used - must[0].slots if allows else used & must[0].slots
    return frozenset(week.times[slot] for slot in against)


def _eased(
    rule: Rule, demands: Demands, must: list[Demand], timetable: Timetable
) -> Iterator[tuple[Rule, ...]]:
    """What could stand in a rule's place."""
    family = FAMILIES[rule.family]

    def holds(demand: Demand, eased: Rule) -> bool:
        return not any(breaches_of(replace(demand, rule=eased), demands, timetable))

    if rule.limit is not None:
        limits = (rule.limit + family.easier * step for step in range(1, MAX_STEPS))
        steps = (replace(rule, limit=limit) for limit in limits if limit >= (family.easier < 0))
        if eased := next((r for r in steps if all(holds(demand, r) for demand in must)), None):
            people = [demand.person for demand in must if demand.person and not holds(demand, rule)]
            names = tuple(dict.fromkeys(person.name for person in people))
            if 0 < len(people) < len(must) and all(p.name in p.names for p in people):
                spared = f"except_{rule.target}"
                others: dict[str, Any] = {spared: rule.excepted + names}
                own: dict[str, Any] = {rule.target: names, spared: ()}
                yield replace(rule, **others), replace(eased, **own)
            yield (eased,)
    elif family.has_times and (times := rule.times ^ _times_against(must, demands, timetable)):
        yield (replace(rule, times=times),)
    if rule.must:
        yield (replace(rule, weight=WISH_WEIGHT),)
    yield (replace(rule, active=False),)
