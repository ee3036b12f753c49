"""What differs between two timetables, as each teacher and class must be told."""

from planner.problems.timetable.model import Plan
from planner.problems.timetable.pages.views import Views
from planner.reports.report import Listing

_HEADS = {"teachers": ("Changes by teacher", "Teacher"), "classes": ("Changes by class", "Class")}


def changes_by_person(views: Views, before: Plan, after: Plan) -> list[Listing]:
    week = views.week
    old = week.timetable(before)
    new = week.timetable(after)
    return [
        Listing(
            title,
            [head, "Lesson", "Was", "Is"],
            [
                [name, lesson.title, week.where(old.get(lesson)), week.where(new.get(lesson))]
                for name in views.names(view)
                for lesson in views.lessons(view, name, new)
                if old.get(lesson) != new.get(lesson)
            ],
        )
        for view, (title, head) in _HEADS.items()
    ]
