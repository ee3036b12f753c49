"""Rules about the rooms that lessons are held in.

A room that a lesson prefers or needs takes the place of its home room. The check weighs the two
families against each other in `Checker.room_findings`, and the search in `search/rooms.py`.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from planner.files.words import count
from planner.problems.timetable.entities.lessons import Lesson
from planner.problems.timetable.entities.rows import PEOPLE, RuleFields
from planner.problems.timetable.rules.base.family import RoomFamily, RoomSizeFamily, SetFamily
from planner.problems.timetable.rules.base.fet import FetTag, Whom, lesson_tag
from planner.problems.timetable.rules.base.judging import Breach, RuleCase
from planner.problems.timetable.rules.base.measuring import (
    NOWHERE,
    Meter,
    SearchSpace,
    Term,
    Tie,
    each_pair,
    whole_set,
)


def _room_tags(name: str, target: str, whom: Whom, who: str = "") -> list[FetTag]:
    """For one room, and for a choice of rooms."""
    return [
        FetTag(f"Constraint{name}", target, whom, who, one_room=True, wishable=True),
        FetTag(f"Constraint{name}s", target, whom, who, wishable=True),
    ]


def _with_seats(case: RuleCase) -> Iterator[tuple[Lesson, int]]:
    """The lessons that are in a room with a capacity, each with that capacity."""
    for lesson in filter(case.room, case.placed):
        if (seats := case.grid.rooms[case.room(lesson)].capacity) is not None:
            yield lesson, seats


def _size_breach(case: RuleCase, lesson: Lesson, seats: int, amount: int) -> Breach:
    pupils = count(lesson.size, "pupil")
    detail = f"{lesson.title} has {pupils} and {case.room(lesson)} seats {seats}"
    return Breach(amount, detail, (lesson,))


class _InOneOf(RoomFamily):
    """A lesson is held in one of the rule's rooms."""

    cost = "each lesson elsewhere"

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for lesson in case.placed:
            if (room := case.room(lesson)) not in case.rule.rooms:
                where = f"is in {room}" if room else "has no room"
                yield Breach(1, f"{lesson.title} {where}", (lesson,))


class HomeRoom(_InOneOf):
    """Applies to the lessons with only that teacher, or only that very class."""

    key = "home-room"
    title = "Home room"
    wording = "{has|have} lessons in {rooms}, unless they need another room"
    targets = PEOPLE
    fet = (
        *_room_tags("TeacherHomeRoom", "teachers", Whom.NAMED, "Teacher"),
        *_room_tags("StudentsSetHomeRoom", "classes", Whom.NAMED, "Students"),
    )


class InRooms(_InOneOf):
    """The columns Rooms and Needs of Lessons stand for such musts, and so does a pin's room."""

    key = "in-rooms"
    title = "Rooms"
    wording = "{is|are} held in {rooms}{real_rooms}"
    fet = (
        *_room_tags("ActivityPreferredRoom", "lessons", Whom.ONE),
        *_room_tags("SubjectPreferredRoom", "lessons", Whom.SUBJECT),
        *_room_tags("ActivityTagPreferredRoom", "lessons", Whom.TAG),
        *_room_tags("SubjectActivityTagPreferredRoom", "lessons", Whom.SUBJECT_TAG),
    )

    def faults(self, rule: RuleFields) -> Iterator[tuple[str, str]]:
        if rule.real_rooms and not (rule.must and len(rule.rooms) == 1):
            yield "real_rooms", "Real rooms can be set only in a must for one virtual room."


class Seats(RoomSizeFamily):
    """Takes the place of the usual must that a room is large enough, so that it can be a wish."""

    key = "seats"
    title = "Enough seats"
    wording = "{has|have} a seat for every pupil"
    cost = "each pupil without one"

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for lesson, seats in _with_seats(case):
            if lesson.size > seats:
                yield _size_breach(case, lesson, seats, lesson.size - seats)

    def measure_room(self, limit: int, pupils: int, seats: int) -> int:
        return max(0, pupils - seats)


class RoomUse(RoomSizeFamily):
    """Keeps small groups out of large rooms. Its limit is in per cent."""

    key = "room-use"
    title = "Use of the room"
    wording = "{fills|fill} at least {limit}% of the seats"
    cost = "each lesson in too large a room"
    limit = 50
    limit_is_maximum = False

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for lesson, seats in _with_seats(case):
            if 100 * lesson.size < case.limit * seats:
                yield _size_breach(case, lesson, seats, 1)

    def measure_room(self, limit: int, pupils: int, seats: int) -> int:
        return 100 * pupils < limit * seats


class MaxRooms(SetFamily):
    """Lessons with no room do not count. With a limit of 1 it is ITC 2007's room stability."""

    key = "max-rooms"
    title = "Number of rooms"
    wording = "use at most {limit:room}"
    cost = "each room too many"
    limit = 1
    fet = (lesson_tag("ActivitiesOccupyMaxDifferentRooms", limit="Max_Number_of_Different_Rooms"),)

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        rooms = len(set(map(case.room, case.placed)) - {""})
        return case.set_breaches(rooms - case.limit, count(rooms, "room"))

    @whole_set
    def measure(meter: Meter) -> int:
        rooms = 0
        for lesson in range(meter.size):
            room = meter.room(lesson)
            first_in_it = 0
            while meter.room(first_in_it) != room:
                first_in_it += 1
            rooms += first_in_it == lesson and room != NOWHERE
        return max(0, rooms - meter.limit)

    def terms(self, term: Term, rule: RuleFields, space: SearchSpace) -> Iterator[Term]:
        yield replace(term, tie=Tie.ROOM) if term.limit <= 1 else term


class SameRoom(SetFamily):
    """A break between two lessons lets them change rooms. A lesson with no room is no change."""

    key = "same-room"
    title = "Same room"
    wording = "stay in one room when they are back to back"
    cost = "each change"
    fet = (lesson_tag("ActivitiesSameRoomIfConsecutive"),)

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for first, second in permutations(filter(case.room, case.placed), 2):
            joined = case.end(first) == case.start(second) and case.day(first) == case.day(second)
            if joined and case.room(first) != case.room(second):
                detail = (
                    f"{first.title} is in {case.room(first)} and the next in {case.room(second)}"
                )
                yield Breach(1, detail, (first, second))

    @each_pair
    def measure(meter: Meter, one: int, other: int) -> int:
        if meter.between(one, other) != 0:
            return 0
        room = meter.room(one)
        other_room = meter.room(other)
        return room != other_room and min(room, other_room) != NOWHERE
