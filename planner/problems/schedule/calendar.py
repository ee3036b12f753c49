"""A schedule's whole units of working time, as real dates."""

import datetime
from dataclasses import dataclass
from typing import Any

import numpy as np

from planner.files.cells import Clock, Date, Flag, Integer, Text
from planner.files.tables import choice_column, column

MAX_TIME = 10**9
_MINUTES = {"minutes": 1, "hours": 60}


def booked_time_column(title: str, **traits: Any) -> Any:
    """A plan's start or end. Many long tasks in a row can take it far beyond `MAX_TIME`."""
    return column(title, Integer(0, 10**15, measure="time"), **traits)


def time_column(title: str, help: str = "", **traits: Any) -> Any:
    """A column of durations or times, which the import converts to the calendar's unit."""
    return column(title, Integer(0, MAX_TIME, measure="time"), help, **traits)


@dataclass(frozen=True)
class Calendar:
    """The settings that all schedules have."""

    title: str = column("Title", Text(), "Printed on every page.", aliases=("Name",))
    unit: str = choice_column("Unit", ("hours", "days", "minutes"), "Of all durations and times.")
    start: datetime.date | None = column("Start", Date(), "The date of time 0. Blank: no dates.")
    day_starts: int = column("Day starts", Clock(), default=8 * 60)
    hours_a_day: int = column("Hours a day", Integer(1, 24, "hours"), "Of work.", default=8)
    weekends: bool = column("Weekends", Flag(), "Whether Saturdays and Sundays are worked.")

    @property
    def day_length(self) -> int:
        """In units."""
        return 1 if self.unit == "days" else 60 * self.hours_a_day // _MINUTES[self.unit]

    def moment(self, time: int, ending: bool = False) -> datetime.datetime | None:
        """Work that ends with a day ends on that day, and not on the next morning."""
        if self.start is None:
            return None
        last_unit = int(ending and time > 0)
        days, units = divmod(time - last_unit, self.day_length)
        week = "1111111" if self.weekends else "1111100"
        date = np.busday_offset(self.start, days, "forward", week).item()
        if not isinstance(date, datetime.date) or date.year > 9000:
            return None
        minutes = (units + last_unit) * _MINUTES.get(self.unit, 0)
        midnight = datetime.datetime.combine(date, datetime.time())
        return midnight + datetime.timedelta(minutes=self.day_starts + minutes)

    def time_text(self, time: int, ending: bool = False) -> str:
        """As a date if there is a start, and otherwise as a number of units."""
        moment = self.moment(time, ending)
        if moment is None:
            return f"{time:,}"
        return f"{moment:%Y-%m-%d}" if self.unit == "days" else f"{moment:%Y-%m-%d %H:%M}"
