"""Rules about when a single lesson may be held."""

from collections.abc import Iterator

from planner.problems.timetable.entities.rows import PEOPLE
from planner.problems.timetable.rules.base.family import Confines, LessonFamily, RuleFamily, Scope
from planner.problems.timetable.rules.base.fet import ONE_TIME, FetTag, Whom, lesson_tag
from planner.problems.timetable.rules.base.judging import Breach, RuleCase
from planner.problems.timetable.rules.base.measuring import Meter, whole_set


def _time_off_tag(lead: str, target: str, who: str, wishable: bool = False) -> FetTag:
    name = f"Constraint{lead}NotAvailableTimes"
    return FetTag(name, target, Whom.NAMED, who, times="Not_Available_Time", wishable=wishable)


def _preferred_tags(stem: str, times: str) -> list[FetTag]:
    forms = {"Activity": Whom.ONE, "Activities": Whom.FILTER, "Subactivities": Whom.PART_FILTER}
    return [
        lesson_tag(f"{lead}Preferred{stem}", whom, times=times, wishable=True)
        for lead, whom in forms.items()
    ]


class _KeptFree(RuleFamily):
    """No lesson is held at the rule's times."""

    cost = "each period used"
    confines = Confines.OUTSIDE

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for lesson in case.placed:
            if used := len(case.times.intersection(case.slots(lesson))):
                yield Breach(used, case.at(lesson), (lesson,))


class Unavailable(_KeptFree):
    """The times of a must are no gaps. The Unavailable columns stand for such musts."""

    key = "unavailable"
    title = "Not available"
    wording = "{is|are} kept free at {times}"
    scope = Scope.PERSON
    targets = (*PEOPLE, "rooms")
    fet = (
        _time_off_tag("Teacher", "teachers", "Teacher"),
        _time_off_tag("StudentsSet", "classes", "Students"),
        _time_off_tag("Room", "rooms", "Room", wishable=True),
    )


class Break(_KeptFree):
    """The times of a must are nobody's gaps, and do not part lessons that follow each other."""

    key = "break"
    title = "Break"
    wording = "{has|have} a break at {times}"
    scope = Scope.SCHOOL
    targets = ("school",)
    fet = (FetTag("ConstraintBreakTimes", "school", Whom.ALL, times="Break_Time"),)


class StartsAt(LessonFamily):
    """Only a lesson's first period counts. A pin stands for such a must, with one time."""

    key = "starts-at"
    title = "Starting times"
    wording = "{starts|start} at {times}"
    cost = "each lesson that starts at another time"
    confines = Confines.START
    fet = (
        lesson_tag("ActivityPreferredStartingTime", Whom.ONE, times=ONE_TIME, wishable=True),
        *_preferred_tags("StartingTimes", "Preferred_Starting_Time"),
    )

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for lesson in case.placed:
            if case.start(lesson) not in case.times:
                yield Breach(1, case.at(lesson), (lesson,))


class Within(LessonFamily):
    """Every period of a lesson counts. The Week column of Lessons stands for such a must."""

    key = "within"
    title = "Allowed times"
    wording = "{lies|lie} within {times}"
    cost = "each period outside"
    confines = Confines.INSIDE
    fet = _preferred_tags("TimeSlots", "Preferred_Time_Slot")

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for lesson in case.placed:
            if outside := len(set(case.slots(lesson)) - case.times):
                yield Breach(outside, case.at(lesson), (lesson,))


class EndsDay(LessonFamily):
    """None of the lesson's pupils has a later one that day. Its teachers may."""

    key = "ends-day"
    title = "Last of the day"
    wording = "{ends|end} the pupils' day"
    cost = "each lesson that another follows"
    watches_pupils = True
    fet = (
        lesson_tag("ActivityEndsStudentsDay", Whom.ONE),
        lesson_tag("ActivitiesEndStudentsDay", Whom.FILTER),
    )

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for lesson in case.placed:
            later = (
                other
                for person in lesson.people
                if person.table == "classes"
                for other in person.lessons
                if other in case.timetable
                and case.day(other) == case.day(lesson)
                and case.end(other) > case.end(lesson)
            )
            if other := next(later, None):
                yield Breach(1, f"{other.title} comes after {lesson.title}", (lesson, other))

    @whole_set
    def measure(meter: Meter) -> int:
        next_period = meter.end(0) - meter.day(0) * meter.periods
        return meter.pupils_busy(0) >> next_period != 0
