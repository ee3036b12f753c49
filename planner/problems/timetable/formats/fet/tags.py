"""The tags that FET's files hold rules in. Each family declares its own, beside its judge."""

from dataclasses import replace

from planner.problems.timetable.rules.base.fet import Whom
from planner.problems.timetable.rules.registry import FAMILIES

TAGS = {
    tag.name: replace(tag, family=key) for key, family in FAMILIES.items() for tag in family.fet
}
BASIC = ("ConstraintBasicCompulsoryTime", "ConstraintBasicCompulsorySpace")
ORDINALS = ("First_Activity_Id", "Second_Activity_Id", "Third_Activity_Id")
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
