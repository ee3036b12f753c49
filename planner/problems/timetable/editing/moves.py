"""Moving a lesson by hand: what dropping it on a slot would do, and why."""

from collections.abc import Collection, Mapping
from itertools import product

from planner.problems.common.findings import Finding, Fit, Level, Verdict
from planner.problems.common.moving import MoveOutcome
from planner.problems.timetable.check import Checker
from planner.problems.timetable.entities.lessons import Lesson, Spot, Timetable
from planner.problems.timetable.rules.base.family import Scope
from planner.problems.timetable.rules.registry import FAMILIES
from planner.problems.timetable.school.demands import Demands
from planner.problems.timetable.school.virtual import one_from_each
from planner.search.core.score import TOLERANCE

Changes = Mapping[Lesson, Spot | None]
"""New places for lessons. None is the tray."""
LessonMove = MoveOutcome[Changes]


def changed(timetable: Timetable, changes: Changes) -> Timetable:
    return {lesson: spot for lesson, spot in {**timetable, **changes}.items() if spot}


class Mover:
    """`shown` are the lessons in view: only those can be dropped on, and so swapped."""

    def __init__(
        self, demands: Demands, timetable: Timetable, lesson: Lesson, shown: Collection[Lesson]
    ) -> None:
        self.demands = demands
        self.week = demands.week
        self.timetable = timetable
        self.lesson = lesson
        self.shown = [other for other in shown if other in timetable]
        self._pinned = {pin.lesson for pin in self.week.school.pins}
        self._before: dict[object, list[Finding]] = {}

    def outcome(self, slot: int) -> LessonMove:
        moving = self._tied_to([self.lesson])
        here = self.timetable.get(self.lesson)
        if here and here.slot == slot:
            return LessonMove(Fit.LEGAL, (), {})
        if not all(self.week.fits_day(lesson, slot) for lesson in moving):
            return LessonMove(
                Fit.FORBIDDEN, (f"{self.lesson.title} would run past the end of the day.",), {}
            )
        targets: dict[Lesson, int | None] = dict.fromkeys(moving, slot)
        for other in self._tied_to(self._in_the_way(moving, slot)):
            if other in self.timetable and other not in targets:
                targets[other] = here and self._way_back(
                    other, here.slot, slot, max(lesson.length for lesson in moving)
                )
        if pinned := next(
            (
                lesson
                for lesson in targets
                if lesson.number in self._pinned and lesson in self.timetable
            ),
            None,
        ):
            return LessonMove(Fit.FORBIDDEN, (f"{pinned.title} is pinned.",), {})
        return self.judge(self._with_rooms(targets))

    def judge(self, changes: Changes) -> LessonMove:
        spots = [*changes.values(), *map(self.timetable.get, changes)]
        rooms = frozenset(room for spot in spots if spot for room in spot.rooms)
        if (key := (frozenset(changes), rooms)) not in self._before:
            self._before[key] = list(Checker(self.demands, self.timetable).around(changes, rooms))
        timetable = changed(self.timetable, changes)
        before = self._before[key]
        after = list(Checker(self.demands, timetable).around(changes, rooms))
        unfinished = any(
            lesson not in timetable
            for moved in changes
            for p in moved.people
            for lesson in p.lessons
        )
        lasting_before, lasting_after = (
            tuple(f for f in side if not (unfinished and self._mendable(f)))
            for side in (before, after)
        )
        was = Verdict(lasting_before).score
        now = Verdict(lasting_after).score
        seen = {finding.text for finding in before}
        new = sorted(
            (finding for finding in lasting_after if finding.text not in seen),
            key=lambda f: f.level,
        )
        breaks = bool(new) and new[0].level is Level.BROKEN
        if breaks and now.violation >= was.violation:
            fit = Fit.FORBIDDEN
            new = [finding for finding in new if finding.level is Level.BROKEN]
        elif breaks or (
            now.violation == was.violation and now.objective > was.objective + TOLERANCE
        ):
            fit = Fit.WORSE
        else:
            fit = Fit.LEGAL
            new = []
        return LessonMove(
            fit, tuple(finding.text for finding in new), changes, now.objective - was.objective
        )

    def _mendable(self, finding: Finding) -> bool:
        """Whether lessons that still wait in the tray could put it right."""
        origin = finding.links[-1]
        if origin.table != "rules" or origin.row is None:
            return False
        family = FAMILIES[self.week.school.rules[origin.row].family]
        return family.filling and (family.scope is Scope.PERSON or family.counting)

    def _tied_to(self, lessons: list[Lesson]) -> list[Lesson]:
        """The lessons, with all that must start together with one of them."""
        return list(
            dict.fromkeys(other for lesson in lessons for other in self.demands.together[lesson])
        )

    def _in_the_way(self, moving: list[Lesson], slot: int) -> list[Lesson]:
        def collides(one: Lesson, other: Lesson) -> bool:
            start, room, _ = self.timetable[other]
            same_room = bool(room) and one in self.timetable and self.timetable[one].room == room
            overlap = start < slot + one.length and slot < start + other.length
            return overlap and (same_room or not set(one.people).isdisjoint(other.people))

        return [
            lesson
            for lesson in self.shown
            if lesson not in moving and any(collides(one, lesson) for one in moving)
        ]

    def _way_back(self, other: Lesson, origin: int, slot: int, length: int) -> int:
        """Where a displaced lesson goes: the same distance the other way, within that day."""
        shift = origin - slot
        if abs(shift) < length:
            shift = length if shift > 0 else -length
        first = origin - origin % self.week.periods
        last = first + max(0, self.week.periods - other.length)
        return min(max(self.timetable[other].slot + shift, first), last)

    def spot_in(self, room: str, slot: int) -> Spot:
        """The lesson's spot there, with free real rooms if the room is virtual."""
        return self._spot(self.lesson, slot, room, self._taken([self.lesson]))

    def _taken(self, moving: Collection[Lesson]) -> set[tuple[str, int]]:
        """The rooms that the lessons could want, with the slots at which they are not to be had."""
        wanted = {room for lesson in moving for room in self.demands.for_rooms[lesson].named}
        wanted |= {r for room in wanted for rooms in self.week.rooms[room].virtual for r in rooms}
        taken = {
            (room, slot)
            for lesson, spot in self.timetable.items()
            for room in spot.rooms
            if room in wanted and lesson not in moving and not self.week.rooms[room].virtual
            for slot in self.week.covered(lesson, spot.slot)
        }
        for room in wanted:
            taken |= {(room, slot) for slot in self.demands.room_closed(room)}
        return taken

    def _spot(self, lesson: Lesson, start: int, room: str, taken: set[tuple[str, int]]) -> Spot:
        if not (sets := self.week.rooms[room].virtual if room else ()):
            return Spot(start, room)
        own = self.timetable.get(lesson, Spot(0)).real
        slots = self.week.covered(lesson, start)
        rooms = list(dict.fromkeys([*own, *(name for names in sets for name in names)]))
        free = [name for name in rooms if not any((name, slot) in taken for slot in slots)]
        return Spot(start, room, one_from_each(sets, free) or one_from_each(sets, rooms))

    def _with_rooms(self, targets: Mapping[Lesson, int | None]) -> Changes:
        """Each lesson keeps its room if it can, and else takes the best one that is free."""
        checker = Checker(self.demands, self.timetable)
        taken = self._taken(targets)
        changes: dict[Lesson, Spot | None] = dict.fromkeys(targets)
        for lesson, start in targets.items():
            if start is None:
                continue
            slots = self.week.covered(lesson, start)
            own = [self.timetable[lesson].room] if lesson in self.timetable else []
            scores = {}
            for room in dict.fromkeys([*own, *self.demands.for_rooms[lesson].named, ""]):
                spot = self._spot(lesson, start, room, taken)
                score = Verdict(tuple(checker.room_findings(lesson, room))).score
                busy = not taken.isdisjoint(product(spot.rooms, slots))
                scores[spot] = score.violation, busy, score.objective
            changes[lesson] = best = min(scores, key=scores.__getitem__)
            taken.update(product(best.real or best.rooms, slots))
        return changes
