"""FET's rule tags, each as a family, a target and the child tags that hold its values."""

import enum
from dataclasses import dataclass


class Whom(enum.Enum):
    """How a tag says what it applies to."""

    ALL = enum.auto()
    NAMED = enum.auto()
    """One teacher, class or room."""
    ONE = enum.auto()
    """One activity."""
    LISTED = enum.auto()
    PAIR = enum.auto()
    TRIPLE = enum.auto()
    FILTER = enum.auto()
    """Activities by teacher, students, subject, tag and duration."""
    PART_FILTER = enum.auto()
    SUBJECT = enum.auto()
    TAG = enum.auto()
    SUBJECT_TAG = enum.auto()


@dataclass(frozen=True)
class FetTag:
    name: str
    family: str
    target: str
    whom: Whom
    who: str = ""
    """The child that names the teacher, class or room."""
    limit: str = ""
    tag: str = ""
    """The child that names the activity tag of a rule about people."""
    times: str = ""
    """The child that holds each time, or else ONE_TIME or INTERVAL."""
    one_room: bool = False


ONE_TIME = "one time"
INTERVAL = "interval"
ORDINALS = ("First_Activity_Id", "Second_Activity_Id", "Third_Activity_Id")
BASIC = ("ConstraintBasicCompulsoryTime", "ConstraintBasicCompulsorySpace")
MUST_ONLY = {
    "break",
    "early-start",
    "ends-day",
    "max-building-changes-day",
    "max-days",
    "max-days-at",
    "max-gaps-day",
    "max-gaps-week",
    "min-hours-day",
}
"""Families that FET takes only at a weight of 100%."""
NEWER_NAMES = {
    "Preferred_Day": "Day",
    "Preferred_Hour": "Hour",
    "Preferred_Starting_Day": "Day",
    "Preferred_Starting_Hour": "Hour",
    "Teacher_Name": "Teacher",
    "Students_Name": "Students",
    "Subject_Name": "Subject",
    "Activity_Tag_Name": "Activity_Tag",
    "Number_Of_Students": "Number_of_Students",
}
"""Version 7's names for child tags. The reader turns the older names into these."""


def _people(stem: str, family: str, limit: str, teachers: bool = True, **more: str) -> list[FetTag]:
    """The tags for all students, one set of them, all teachers and one teacher."""
    who, tag = more.pop("who", "Teacher_Name"), more.pop("tag", "")
    forms = [
        ("Students", "classes", Whom.ALL, "", tag),
        ("StudentsSet", "classes", Whom.NAMED, "Students", tag),
        ("Teachers", "teachers", Whom.ALL, "", tag and f"{tag}_Name"),
        ("Teacher", "teachers", Whom.NAMED, who, tag and f"{tag}_Name"),
    ]
    return [
        FetTag(
            f"Constraint{lead}{stem}", family, target, whom, who, limit, tag, more.get("times", "")
        )
        for lead, target, whom, who, tag in forms[: 4 if teachers else 2]
    ]


def _lessons(name: str, family: str, whom: Whom, limit: str = "", times: str = "") -> FetTag:
    return FetTag(f"Constraint{name}", family, "lessons", whom, limit=limit, times=times)


def _rooms(name: str, family: str, target: str, whom: Whom, who: str = "") -> list[FetTag]:
    return [
        FetTag(f"Constraint{name}", family, target, whom, who, one_room=True),
        FetTag(f"Constraint{name}s", family, target, whom, who),
    ]


def _unavailable(lead: str, target: str, who: str) -> FetTag:
    name = f"Constraint{lead}NotAvailableTimes"
    return FetTag(name, "unavailable", target, Whom.NAMED, who, times="Not_Available_Time")


_STARTS, _SLOTS = "Preferred_Starting_Time", "Preferred_Time_Slot"
_HOURS, _RUN = "Maximum_Hours_Daily", "Maximum_Hours_Continuously"

TAGS = {
    tag.name: tag
    for tag in [
        FetTag("ConstraintBreakTimes", "break", "school", Whom.ALL, times="Break_Time"),
        _unavailable("Teacher", "teachers", "Teacher"),
        _unavailable("StudentsSet", "classes", "Students"),
        _unavailable("Room", "rooms", "Room"),
        *_people("MaxGapsPerWeek", "max-gaps-week", "Max_Gaps"),
        *_people("MaxGapsPerDay", "max-gaps-day", "Max_Gaps"),
        *_people("MaxHoursDaily", "max-hours-day", _HOURS),
        *_people("ActivityTagMaxHoursDaily", "max-hours-day", _HOURS, tag="Activity_Tag"),
        *_people("MinHoursDaily", "min-hours-day", "Minimum_Hours_Daily"),
        *_people("MaxHoursContinuously", "max-in-a-row", _RUN),
        *_people("ActivityTagMaxHoursContinuously", "max-in-a-row", _RUN, tag="Activity_Tag"),
        *_people("MaxDaysPerWeek", "max-days", "Max_Days_Per_Week"),
        *_people("IntervalMaxDaysPerWeek", "max-days-at", "Max_Days_Per_Week", times=INTERVAL),
        *_people(
            "EarlyMaxBeginningsAtSecondHour",
            "early-start",
            "Max_Beginnings_At_Second_Hour",
            teachers=False,
        ),
        *_people(
            "MaxBuildingChangesPerDay",
            "max-building-changes-day",
            "Max_Building_Changes_Per_Day",
            who="Teacher",
        ),
        _lessons("ActivityPreferredStartingTime", "starts-at", Whom.ONE, times=ONE_TIME),
        _lessons("ActivityPreferredStartingTimes", "starts-at", Whom.ONE, times=_STARTS),
        _lessons("ActivitiesPreferredStartingTimes", "starts-at", Whom.FILTER, times=_STARTS),
        _lessons(
            "SubactivitiesPreferredStartingTimes", "starts-at", Whom.PART_FILTER, times=_STARTS
        ),
        _lessons("ActivityPreferredTimeSlots", "within", Whom.ONE, times=_SLOTS),
        _lessons("ActivitiesPreferredTimeSlots", "within", Whom.FILTER, times=_SLOTS),
        _lessons("SubactivitiesPreferredTimeSlots", "within", Whom.PART_FILTER, times=_SLOTS),
        _lessons("ActivityEndsStudentsDay", "ends-day", Whom.ONE),
        _lessons("ActivitiesEndStudentsDay", "ends-day", Whom.FILTER),
        _lessons("MinDaysBetweenActivities", "min-days", Whom.LISTED, limit="MinDays"),
        _lessons("ActivitiesSameStartingTime", "same-start", Whom.LISTED),
        _lessons("ActivitiesSameStartingDay", "same-day", Whom.LISTED),
        _lessons("ActivitiesNotOverlapping", "not-overlap", Whom.LISTED),
        _lessons("TwoActivitiesConsecutive", "consecutive", Whom.PAIR),
        _lessons("TwoActivitiesGrouped", "grouped", Whom.PAIR),
        _lessons("ThreeActivitiesGrouped", "grouped", Whom.TRIPLE),
        *_rooms("ActivityPreferredRoom", "in-rooms", "lessons", Whom.ONE),
        *_rooms("SubjectPreferredRoom", "in-rooms", "lessons", Whom.SUBJECT),
        *_rooms("ActivityTagPreferredRoom", "in-rooms", "lessons", Whom.TAG),
        *_rooms("SubjectActivityTagPreferredRoom", "in-rooms", "lessons", Whom.SUBJECT_TAG),
        *_rooms("TeacherHomeRoom", "home-room", "teachers", Whom.NAMED, "Teacher"),
        *_rooms("StudentsSetHomeRoom", "home-room", "classes", Whom.NAMED, "Students"),
    ]
}

FILTERS = {
    Whom.FILTER: {
        "teachers": "Teacher_Name",
        "classes": "Students_Name",
        "subjects": "Subject_Name",
        "tags": "Activity_Tag_Name",
    },
    Whom.SUBJECT: {"subjects": "Subject"},
    Whom.TAG: {"tags": "Activity_Tag"},
    Whom.SUBJECT_TAG: {"subjects": "Subject", "tags": "Activity_Tag"},
}
"""For each way of filtering activities, the child tag that holds each of a rule's columns."""
FILTERS[Whom.PART_FILTER] = FILTERS[Whom.FILTER]
