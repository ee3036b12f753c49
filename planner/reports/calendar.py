"""Events as an iCalendar file (RFC 5545)."""

import datetime
import uuid
import zoneinfo
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from planner.files.disk import write_bytes


@dataclass(frozen=True)
class Event:
    """`key` stays the same from one export to the next, so that a calendar updates the event."""

    key: str
    title: str
    starts: datetime.datetime
    ends: datetime.datetime
    place: str = ""
    detail: str = ""
    weekly_until: datetime.date | None = None
    every: int = 1
    """The weeks from one time to the next."""


def time_zone(name: str) -> tuple[zoneinfo.ZoneInfo, list[str]]:
    """The named zone, or else this computer's with a note that says so."""
    if name:
        return zoneinfo.ZoneInfo(name), []
    import tzlocal

    try:
        zone = zoneinfo.ZoneInfo(tzlocal.get_localzone_name() or "UTC")
    except (KeyError, ValueError):
        zone = zoneinfo.ZoneInfo("UTC")
    return zone, [f"The calendar is in this computer's time zone, {zone.key}."]


def write_calendar(title: str, events: Sequence[Event], path: Path) -> None:
    import icalendar

    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//Planner//Planner//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", title)
    now = datetime.datetime.now(datetime.UTC)
    for event in events:
        entry = icalendar.Event()
        entry.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, event.key)))
        entry.add("dtstamp", now)
        entry.add("summary", event.title)
        entry.add("dtstart", event.starts)
        entry.add("dtend", event.ends)
        for name, text in (("location", event.place), ("description", event.detail)):
            if text:
                entry.add(name, text)
        if event.weekly_until:
            last = datetime.datetime.combine(
                event.weekly_until, datetime.time(23, 59, 59), event.starts.tzinfo
            )
            rule = {"freq": "weekly", "until": last.astimezone(datetime.UTC)}
            entry.add("rrule", rule | ({"interval": event.every} if event.every > 1 else {}))
        calendar.add_component(entry)
    if events:
        year = datetime.timedelta(days=366)
        calendar.add_missing_timezones(
            first_date=min(event.starts.date() for event in events) - year,
            last_date=max(event.weekly_until or event.ends.date() for event in events) + year,
        )
    write_bytes(path, calendar.to_ical())
