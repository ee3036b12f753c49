"""Rules about a person's changes of building or room.

A lesson with no room, or in a room with no building, is no change and does not end a stay.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from planner.files.words import count
from planner.problems.timetable.entities.rows import RuleFields
from planner.problems.timetable.rules.base.family import PersonFamily
from planner.problems.timetable.rules.base.fet import FetTag, people_tags
from planner.problems.timetable.rules.base.judging import Breach, RuleCase
from planner.problems.timetable.rules.base.measuring import (
    NOWHERE,
    Meter,
    SearchSpace,
    Term,
    compiled,
    whole_set,
)


def _tags(limit: str) -> list[FetTag]:
    return people_tags(limit.replace("_", ""), who="Teacher", limit=limit)


@compiled
def _mark_places(meter: Meter) -> None:
    """Fill the scratch with the place at each slot. The term's option says whether by room."""
    place_at = meter.scratch
    for slot in range(meter.days * meter.periods):
        place_at[slot] = NOWHERE
    for lesson in range(meter.size):
        place = meter.room(lesson) if meter.option else meter.building(lesson)
        if place != NOWHERE:
            for slot in range(meter.start(lesson), meter.end(lesson)):
                place_at[slot] = place


@compiled
def _measure_changes(meter: Meter, within: int, free_a_day: int) -> int:
    """The changes with fewer than `within` periods for them, beyond each day's free ones."""
    _mark_places(meter)
    place_at = meter.scratch
    amount = 0
    for day in range(meter.days):
        changes = 0
        last = NOWHERE
        for slot in range(day * meter.periods, (day + 1) * meter.periods):
            if place_at[slot] != NOWHERE:
                if last != NOWHERE and place_at[last] != place_at[slot]:
                    changes += slot - last <= within
                last = slot
        if meter.counted(day):
            amount += max(0, changes - free_a_day)
    return amount


class _Changes(PersonFamily):
    """Each of its subclasses is for buildings, and has one of its own for rooms."""

    of_room = False

    def _periods_for_changes(self, case: RuleCase) -> list[list[int]]:
        """For each day, the periods that there are for each change."""
        place_at = {
            slot: place
            for lesson in case.placed
            if (room := case.room(lesson))
            and (place := room if self.of_room else case.grid.rooms[room].building)
            for slot in case.slots(lesson)
        }
        visits = (pairwise(slot for slot in busy if slot in place_at) for busy in case.busy_days())
        return [[b - a - 1 for a, b in pairs if place_at[a] != place_at[b]] for pairs in visits]

    def terms(self, term: Term, rule: RuleFields, space: SearchSpace) -> Iterator[Term]:
        usable = space.usable_rooms if self.of_room else space.usable_buildings
        if len(usable(term.lessons)) > 1:
            yield replace(term, option=self.of_room)


class MaxBuildingChangesInDay(_Changes):
    """Going back to a building counts as a change too."""

    key = "max-building-changes-day"
    title = "Changes of building in a day"
    wording = "{changes|change} building at most {limit:time} a day"
    cost = "each change too many"
    limit = 1
    fet = _tags("Max_Building_Changes_Per_Day")

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for day, changes in enumerate(map(len, self._periods_for_changes(case))):
            if changes > case.limit:
                yield case.day_breach(
                    day, changes - case.limit, f"changes {count(changes, 'time')}"
                )

    @whole_set
    def measure(meter: Meter) -> int:
        return _measure_changes(meter, meter.periods, meter.limit)


class MaxBuildingChangesInWeek(_Changes):
    """Starting a day in another building than the last one ended in is no change."""

    key = "max-building-changes-week"
    title = "Changes of building in a week"
    wording = "{changes|change} building at most {limit:time} a week"
    cost = "each change too many"
    limit = 2
    weekly = True
    fet = _tags("Max_Building_Changes_Per_Week")

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        days = self._periods_for_changes(case)
        if (changes := sum(map(len, days))) > case.limit:
            detail = f"{case.who} changes {count(changes, 'time')}"
            lessons = case.on_days(day for day, some in enumerate(days) if some)
            yield Breach(changes - case.limit, detail, lessons)

    @whole_set
    def measure(meter: Meter) -> int:
        return max(0, _measure_changes(meter, meter.periods, 0) - meter.limit)


class BuildingChangeGap(_Changes):
    """Every period between the two lessons counts as time to change, breaks too."""

    key = "building-change-gap"
    title = "Time to change building"
    wording = "{has|have} at least {limit:period} to change building"
    cost = "each change with less"
    limit = 1
    limit_is_maximum = False
    fet = _tags("Min_Gaps_Between_Building_Changes")

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for day, changes in enumerate(self._periods_for_changes(case)):
            if hurried := sum(periods < case.limit for periods in changes):
                yield case.day_breach(day, hurried, f"has {min(changes)}")

    @whole_set
    def measure(meter: Meter) -> int:
        return _measure_changes(meter, meter.limit, 0)


class MaxRoomChangesInDay(MaxBuildingChangesInDay):
    """Counts each change of room, also within a building."""

    key = "max-room-changes-day"
    title = "Changes of room in a day"
    wording = "{changes|change} room at most {limit:time} a day"
    of_room = True
    fet = _tags("Max_Room_Changes_Per_Day")


class MaxRoomChangesInWeek(MaxBuildingChangesInWeek):
    """Sums the changes of room within each day."""

    key = "max-room-changes-week"
    title = "Changes of room in a week"
    wording = "{changes|change} room at most {limit:time} a week"
    of_room = True
    fet = _tags("Max_Room_Changes_Per_Week")


class RoomChangeGap(BuildingChangeGap):
    """Asks for the time at each change of room, also within a building."""

    key = "room-change-gap"
    title = "Time to change room"
    wording = "{has|have} at least {limit:period} to change room"
    of_room = True
    fet = _tags("Min_Gaps_Between_Room_Changes")
