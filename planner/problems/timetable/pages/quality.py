"""Gaps, days and load for each teacher and class, and the use of each room."""

from planner.problems.timetable.check.cases import week_of
from planner.problems.timetable.entities.lessons import Person, Timetable
from planner.problems.timetable.pages.views import Views
from planner.reports.report import Listing

_WEEK_HEADS = ("Periods", "Days", "Gaps", "Most gaps in a day", "Lightest day", "Busiest day")
_ROOM_HEADS = ("Room", "Periods", "Periods open", "In use (%)", "Seats", "Seats filled (%)")


def quality(views: Views, timetable: Timetable) -> list[Listing]:
    """A class with groups has the highest figures of any of its pupils."""
    listings = []
    for view, head in (("teachers", "Teacher"), ("classes", "Class")):
        rows: list[list[str | float]] = []
        for name in views.names(view):
            weeks = (_figures(views, timetable, p) for p in views.week.people_in(view, [name]))
            rows.append([name, *map(max, zip(*weeks, strict=True))])
        listings.append(Listing(f"Quality by {head.lower()}", [head, *_WEEK_HEADS], rows))
    return [*listings, _rooms(views, timetable)]


def _figures(views: Views, timetable: Timetable, person: Person) -> tuple[int, ...]:
    case = week_of(person, views.demands, timetable)
    hours = [len(busy) for busy in case.busy_days() if busy]
    gaps = case.gaps_by_day()
    return (
        sum(hours),
        len(hours),
        sum(gaps),
        max(gaps),
        min(hours, default=0),
        max(hours, default=0),
    )


def _rooms(views: Views, timetable: Timetable) -> Listing:
    held = views.by_room(timetable)
    rows = list[list[str | float]]()
    for name, room in views.week.rooms.items():
        lessons = [lesson for lesson in held.get(name, ()) if lesson in timetable]
        used = sum(lesson.length for lesson in lessons)
        free = len(views.week.times) - len(views.closed("rooms", name))
        seats = used * (room.capacity or 0)
        filled = (
            round(100 * sum(lesson.length * lesson.size for lesson in lessons) / seats)
            if seats
            else ""
        )
        rows.append(
            [name, used, free, round(100 * used / max(1, free)), room.capacity or "", filled]
        )
    return Listing("Use of rooms", _ROOM_HEADS, rows)
