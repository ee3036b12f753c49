"""The times and rooms in which lessons can be placed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from planner.problems.timetable.entities.cells import Time
from planner.problems.timetable.entities.lessons import Lesson, Spot
from planner.problems.timetable.entities.rows import Day, Period, Room


class TimeGrid:
    """A slot is one period of one day. Slots count from 0 through the week, day after day."""

    def __init__(
        self, days: Sequence[Day], periods: Sequence[Period], rooms: Sequence[Room]
    ) -> None:
        self.days = len(days)
        self.periods = len(periods)
        self.day_names = [day.name for day in days]
        self.times: list[Time] = [(day.name, period.name) for day in days for period in periods]
        self.slot_of = {time: slot for slot, time in enumerate(self.times)}
        self.cycle: dict[str, frozenset[int]] = defaultdict(frozenset)
        """The slots of each week of the cycle. Most schools have one, with no name."""
        for k, day in enumerate(days):
            self.cycle[day.week] |= set(range(k * self.periods, (k + 1) * self.periods))
        self.rooms = {room.name: room for room in rooms}

    def slots(self, times: Iterable[Time]) -> frozenset[int]:
        return frozenset(self.slot_of[time] for time in times)

    def covered(self, lesson: Lesson, slot: int) -> range:
        """The slots that a lesson takes from `slot`, cut off at the end of the day."""
        return range(slot, min(slot + lesson.length, (slot // self.periods + 1) * self.periods))

    def fits_day(self, lesson: Lesson, slot: int) -> bool:
        return slot % self.periods + lesson.length <= self.periods

    def when(self, slot: int) -> str:
        return " ".join(self.times[slot])

    def where(self, spot: Spot | None) -> str:
        return ", ".join([self.when(spot.slot), *spot.rooms]) if spot else "not placed"
