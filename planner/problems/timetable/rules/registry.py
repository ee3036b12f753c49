"""The families of rules."""

from functools import partial

from planner.problems.timetable.entities.rows import PEOPLE
from planner.problems.timetable.rules.family import LESSONS, Family, Scope

_person = partial(Family, scope=Scope.PERSON, targets=PEOPLE)
_lesson = partial(Family, scope=Scope.LESSON, targets=LESSONS)
_row = partial(Family, scope=Scope.ROW, targets=LESSONS)
_across = partial(Family, scope=Scope.ACROSS, targets=LESSONS)
_all = partial(Family, scope=Scope.ALL, targets=LESSONS)


def _changes(place: str) -> list[Family]:
    return [
        _person(
            f"max-{place}-changes-day",
            f"Changes of {place} in a day",
            f"{{changes|change}} {place} at most {{limit:time}} a day",
            "each change too many",
            limit=1,
        ),
        _person(
            f"max-{place}-changes-week",
            f"Changes of {place} in a week",
            f"{{changes|change}} {place} at most {{limit:time}} a week",
            "each change too many",
            limit=2,
            weekly=True,
        ),
        _person(
            f"{place}-change-gap",
            f"Time to change {place}",
            f"{{has|have}} at least {{limit:period}} to change {place}",
            "each change with less",
            limit=1,
        ),
    ]


_ON_PEOPLE = (
    _person(
        "max-gaps-week",
        "Gaps in a week",
        "{has|have} at most {limit:gap} a week",
        "each gap too many",
        limit=2,
        weekly=True,
        filling=True,
    ),
    _person(
        "max-gaps-day",
        "Gaps in a day",
        "{has|have} at most {limit:gap} a day",
        "each gap too many",
        limit=1,
        filling=True,
    ),
    _person(
        "max-hours-day",
        "Most periods in a day",
        "{has|have} at most {limit:period}{tags} a day",
        "each day over the limit",
        limit=6,
        by_tag=True,
    ),
    _person(
        "min-hours-day",
        "Fewest periods in a day",
        "{has|have} at least {limit:period} on a day with lessons",
        "each period too few",
        limit=2,
        option="and no free day",
        filling=True,
    ),
    _person(
        "even-days",
        "Even days",
        "{has|have} days with lessons that differ by at most {limit:period}",
        "each period of difference beyond that",
        limit=2,
        weekly=True,
        filling=True,
    ),
    _person(
        "max-in-a-row",
        "Periods in a row",
        "{has|have} at most {limit:period}{tags} in a row",
        "each run over the limit",
        limit=4,
        option="counting each period beyond",
        by_tag=True,
    ),
    _person(
        "no-lone-period",
        "No lone period",
        "{has|have} no period of lessons that stands alone",
        "each such period",
        filling=True,
    ),
    _person(
        "max-span",
        "Length of the day",
        "{has|have} at most {limit:period} from the first lesson to the last",
        "each period too many",
        limit=6,
        option="or one more on one day a week",
        weekly=True,
    ),
    _person(
        "min-rest",
        "Rest between days",
        "{has|have} at least {limit:free period} between one day's lessons and the next's",
        "each period too few",
        limit=2,
        option="also from the last day to the first",
    ),
    _person(
        "max-days",
        "Days in a week",
        "{has|have} lessons on at most {limit:day} a week",
        "each period on the lightest extra days",
        limit=4,
        weekly=True,
    ),
    _person(
        "min-days-week",
        "Fewest days in a week",
        "{has|have} lessons on at least {limit:day} a week",
        "each day too few",
        limit=3,
        weekly=True,
        filling=True,
    ),
    _person(
        "max-days-at",
        "Days with lessons at certain times",
        "{has|have} lessons at {times} on at most {limit:day} a week",
        "each such period on the lightest extra days",
        limit=2,
        weekly=True,
    ),
    _person(
        "early-start",
        "Early start",
        "{starts|start} the day in the first period, "
        "or in the second on at most {limit:day} a week",
        "each period of lateness beyond that",
        limit=0,
        weekly=True,
        filling=True,
    ),
    _person(
        "tag-gap",
        "Time between tags",
        "{has|have} at least {limit:period} between a lesson{tags} and a later one{later_tags}",
        "each pair with less",
        limit=1,
        by_tag=True,
    ),
    *_changes("building"),
    *_changes("room"),
    _person(
        "unavailable",
        "Not available",
        "{is|are} kept free at {times}",
        "each period used",
        targets=(*PEOPLE, "rooms"),
    ),
    _lesson(
        "home-room",
        "Home room",
        "{has|have} lessons in {rooms}, unless they need another room",
        "each lesson elsewhere",
        targets=PEOPLE,
    ),
)
_ON_LESSONS = (
    _lesson("in-rooms", "Rooms", "{is|are} held in {rooms}{real_rooms}", "each lesson elsewhere"),
    _lesson("seats", "Enough seats", "{has|have} a seat for every pupil", "each pupil without one"),
    _lesson(
        "room-use",
        "Use of the room",
        "{fills|fill} at least {limit}% of the seats",
        "each lesson in too large a room",
        limit=50,
    ),
    _lesson(
        "starts-at",
        "Starting times",
        "{starts|start} at {times}",
        "each lesson that starts at another time",
    ),
    _lesson("within", "Allowed times", "{lies|lie} within {times}", "each period outside"),
    _lesson(
        "ends-day",
        "Last of the day",
        "{ends|end} the pupils' day",
        "each lesson that another follows",
    ),
    _row(
        "min-days",
        "Spread over the week",
        "are at least {limit:day} apart",
        "each day too close, for each pair",
        limit=1,
        option="and back to back if on one day",
    ),
    _row(
        "max-days-apart",
        "Close in the week",
        "are at most {limit:day} apart",
        "each day too far, for each pair",
        limit=2,
    ),
    _row(
        "spread",
        "Number of days",
        "fall on at least {limit:day}",
        "each day too few",
        limit=2,
        filling=True,
        counting=True,
    ),
    _row(
        "min-gap",
        "Time between lessons",
        "have at least {limit:period} between them",
        "each period too few, for each pair on one day",
        limit=1,
    ),
    _across("same-start", "Same time", "start at the same time", "each pair apart"),
    _across("same-day", "Same day", "are on the same day", "each pair apart"),
    _row("same-period", "Same period", "start in the same period of the day", "each pair apart"),
    _all("not-overlap", "Never at once", "never overlap", "each period of overlap, for each pair"),
    _row(
        "consecutive",
        "One after another",
        "follow each other directly, in that order",
        "each lesson that does not follow",
        filling=True,
    ),
    _row(
        "grouped",
        "Side by side",
        "follow each other directly, in any order",
        "each set that is split",
        filling=True,
    ),
    _row(
        "ordered",
        "In order",
        "come in that order",
        "each lesson that comes too early",
        option="if they are on one day",
        filling=True,
    ),
    _row("max-rooms", "Number of rooms", "use at most {limit:room}", "each room too many", limit=1),
    _row("same-room", "Same room", "stay in one room when they are back to back", "each change"),
    _all(
        "max-periods",
        "Most of some times",
        "take up at most {limit:period} of {times}",
        "each period too many",
        limit=1,
        counting=True,
    ),
    _all(
        "min-periods",
        "Fewest of some times",
        "take up at least {limit:period} of {times}",
        "each period too few",
        limit=1,
        filling=True,
        counting=True,
    ),
    _all(
        "max-at-once",
        "Most at once",
        "are at most {limit} at once at {times}",
        "each lesson too many, in each period",
        limit=2,
        counting=True,
    ),
    _all(
        "min-at-once",
        "Fewest at once",
        "are at least {limit} at once at {times}",
        "each lesson too few, in each period",
        limit=1,
        option="unless there are none",
        filling=True,
        counting=True,
    ),
)
_BREAK = Family(
    "break", "Break", "has a break at {times}", "each period used", Scope.SCHOOL, ("school",)
)

FAMILIES = {family.key: family for family in (*_ON_PEOPLE, *_ON_LESSONS, _BREAK)}
