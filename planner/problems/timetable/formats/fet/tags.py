"""FET's rule tags, each as a family, a target and the child tags that hold its values."""

import enum
from dataclasses import dataclass
from typing import Any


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
    option: str = ""
    """The child that holds the rule's option."""
    with_option: bool = False
    """The tag itself stands for the option."""


ONE_TIME = "one time"
INTERVAL = "interval"
ORDINALS = ("First_Activity_Id", "Second_Activity_Id", "Third_Activity_Id")
LATER_TAG = "Second_Activity_Tag"
BASIC = ("ConstraintBasicCompulsoryTime", "ConstraintBasicCompulsorySpace")
WISHABLE = {
    *("max-hours-day", "max-in-a-row", "unavailable", "home-room", "in-rooms", "starts-at"),
    *("within", "min-days", "max-days-apart", "min-gap", "same-start", "same-day", "same-period"),
    *("not-overlap", "consecutive", "grouped", "ordered"),
}
"""The families that FET takes at a weight below 100%."""
NEWER_NAMES = {
    "Preferred_Day": "Day",
    "Preferred_Hour": "Hour",
    "Preferred_Starting_Day": "Day",
    "Preferred_Starting_Hour": "Hour",
    "Selected_Day": "Day",
    "Selected_Hour": "Hour",
    "Teacher_Name": "Teacher",
    "Students_Name": "Students",
    "Subject_Name": "Subject",
    "Activity_Tag_Name": "Activity_Tag",
    "Number_Of_Students": "Number_of_Students",
}
"""Version 7's names for child tags. The reader turns the older names into these."""


def _people(
    stem: str, family: str, limit: str, only: str = "", who: str = "Teacher_Name", **more: Any
) -> list[FetTag]:
    """The tags for all students, one set of them, all teachers and one teacher."""
    tag = more.pop("tag", "")
    theirs = "Activity_Tag_Name" if tag == "Activity_Tag" else tag
    forms = [
        ("Students", "classes", Whom.ALL, "", tag),
        ("StudentsSet", "classes", Whom.NAMED, "Students", tag),
        ("Teachers", "teachers", Whom.ALL, "", theirs),
        ("Teacher", "teachers", Whom.NAMED, who, theirs),
    ]
    return [
        FetTag(f"Constraint{lead}{stem}", family, target, whom, who, limit, tag, **more)
        for lead, target, whom, who, tag in forms
        if only in ("", target)
    ]


def _changes(place: str) -> list[FetTag]:
    word = place.capitalize()
    forms = [
        (f"Max_{word}_Changes_Per_Day", f"max-{place}-changes-day"),
        (f"Max_{word}_Changes_Per_Week", f"max-{place}-changes-week"),
        (f"Min_Gaps_Between_{word}_Changes", f"{place}-change-gap"),
    ]
    return [
        tag
        for limit, family in forms
        for tag in _people(limit.replace("_", ""), family, limit, who="Teacher")
    ]


def _lessons(name: str, family: str, whom: Whom, **more: Any) -> FetTag:
    return FetTag(f"Constraint{name}", family, "lessons", whom, **more)


def _selected(name: str, family: str, limit: str, option: str = "") -> FetTag:
    more = {"limit": limit, "times": "Selected_Time_Slot", "option": option}
    return _lessons(f"Activities{name}", family, Whom.LISTED, **more)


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
            only="classes",
        ),
        *_people("MinDaysPerWeek", "min-days-week", "Minimum_Days_Per_Week", only="teachers"),
        *_people(
            "MaxSpanPerDay", "max-span", "Max_Span", option="Allow_One_Day_Exception_of_Plus_One"
        ),
        *_people("MinRestingHours", "min-rest", "Minimum_Resting_Hours", option="Circular"),
        *_people(
            "MinGapsBetweenOrderedPairOfActivityTags",
            "tag-gap",
            "MinGaps",
            who="Teacher",
            tag="First_Activity_Tag",
        ),
        *_changes("building"),
        *_changes("room"),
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
        _lessons(
            "MinDaysBetweenActivities",
            "min-days",
            Whom.LISTED,
            limit="MinDays",
            option="Consecutive_If_Same_Day",
        ),
        _lessons("MaxDaysBetweenActivities", "max-days-apart", Whom.LISTED, limit="MaxDays"),
        _lessons("MinGapsBetweenActivities", "min-gap", Whom.LISTED, limit="MinGaps"),
        _lessons("ActivitiesSameStartingHour", "same-period", Whom.LISTED),
        _lessons("TwoActivitiesOrdered", "ordered", Whom.PAIR),
        _lessons("TwoActivitiesOrderedIfSameDay", "ordered", Whom.PAIR, with_option=True),
        _lessons("ActivitiesSameRoomIfConsecutive", "same-room", Whom.LISTED),
        _lessons(
            "ActivitiesOccupyMaxDifferentRooms",
            "max-rooms",
            Whom.LISTED,
            limit="Max_Number_of_Different_Rooms",
        ),
        _selected(
            "OccupyMaxTimeSlotsFromSelection", "max-periods", "Max_Number_of_Occupied_Time_Slots"
        ),
        _selected(
            "OccupyMinTimeSlotsFromSelection", "min-periods", "Min_Number_of_Occupied_Time_Slots"
        ),
        _selected(
            "MaxSimultaneousInSelectedTimeSlots",
            "max-at-once",
            "Max_Number_of_Simultaneous_Activities",
        ),
        _selected(
            "MinSimultaneousInSelectedTimeSlots",
            "min-at-once",
            "Min_Number_of_Simultaneous_Activities",
            "Allow_Empty_Slots",
        ),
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
