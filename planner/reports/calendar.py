"""Events as an iCalendar file (RFC 5545)."""

import contextlib
import datetime
import re
import uuid
import zoneinfo
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from planner.files.disk import home, read_bytes, write_bytes
from planner.files.errors import InputError

_FIRST_SEQUENCE_AT = datetime.datetime(2025, 1, 1, tzinfo=datetime.UTC)
_MAX_SEQUENCE = 2**31 - 1
"""RFC 5545's greatest integer. Counting seconds, it lasts until 2093."""
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
"""What a calendar's text may not hold (RFC 5545, 3.3.11), or UTF-8 cannot."""


@dataclass(frozen=True)
class Event:
    """Something that happens once, or else every so many weeks."""

    key: tuple[object, ...]
    """What the event is, never when: a calendar then moves it, and does not add a second."""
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
    """Importing a later export into a calendar updates the events of an earlier one."""
    import icalendar

    class Text(icalendar.vText):
        """The library's own escaping takes a backslash before N for a line break."""

        def to_ical(self) -> bytes:
            return re.sub(r"[\\;,]", r"\\\g<0>", self).replace("\n", r"\n").encode()

    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//Planner//Planner//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", Text(_one_line(title)))
    now = datetime.datetime.now(datetime.UTC)
    sequence = _next_sequence(now, path)
    for event in events:
        entry = icalendar.Event()
        entry.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, ascii(list(map(str, event.key))))))
        entry.add("sequence", sequence)
        entry.add("dtstamp", now)
        entry.add("summary", Text(_one_line(event.title)))
        entry.add("dtstart", event.starts)
        entry.add("dtend", event.ends)
        if place := _one_line(event.place):
            entry.add("location", Text(place))
        if detail := _lines(event.detail):
            entry.add("description", Text(detail))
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


def _next_sequence(now: datetime.datetime, path: Path) -> int:
    """A revision number above that of any earlier export (RFC 5545, 3.8.7.4).

    Nothing tells which export a calendar has seen, as it may have gone to another file or come
    from another computer. So the number counts seconds, and rises for unchanged events too. The
    last one given here, and the file that is replaced, cover a clock that has not moved on.
    """
    record = home() / "calendar-sequence.txt"
    sequence = max(0, int((now - _FIRST_SEQUENCE_AT).total_seconds()))
    for earlier in (record, path):
        with contextlib.suppress(InputError):
            found = re.findall(rb"^SEQUENCE:(\d{1,10})\s", read_bytes(earlier), re.MULTILINE)
            sequence = max([sequence, *(int(n) + 1 for n in found if int(n) < _MAX_SEQUENCE)])
    with contextlib.suppress(InputError, OSError):  # The clock alone will do.
        record.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(record, f"SEQUENCE:{sequence}\n".encode())
    return sequence


def _lines(text: str) -> str:
    """Line breaks of every kind become line feeds, and other control characters spaces."""
    return _CONTROLS.sub(" ", "\n".join(text.splitlines())).strip()


def _one_line(text: str) -> str:
    return re.sub(r"\s*\n\s*", " ", _lines(text))
