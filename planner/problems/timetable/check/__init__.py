"""The independent check of a timetable. Every figure that is reported comes from here."""

from planner.problems.timetable.check.checker import Checker
from planner.problems.timetable.check.verdict import check

__all__ = ["Checker", "check"]
