"""Why the drivers' hours or breaks keep every truck from a load, even with nothing else to do."""

from copy import copy

from planner.problems.haulage.reasons import able_shifts, no_time_fits
from planner.problems.haulage.schedule import DRIVING, Day
from planner.problems.haulage.timing import Bookings, timed
from planner.problems.haulage.work import HOUR, Load, Work
from planner.problems.routing.hours import SLACK


def no_hours_fit(work: Work, load: Load) -> str:
    """As `no_time_fits`, but it names the limit on driving, or the break, that is the cause."""
    reason = no_time_fits(work, load)
    if not reason:
        return ""
    nobody = Bookings(work)
    days = [
        Day(work, timed(work, shift, [*shift.begun, load], nobody).route)
        for shift in able_shifts(work, load)
    ]
    closest = min(days, key=lambda day: day.time(*DRIVING) - day.shift.max_driving)
    driving = closest.time(*DRIVING)
    if driving > closest.shift.max_driving + SLACK:
        begun = ", with what has begun" if closest.shift.begun else ""
        return (
            f"it needs {driving / HOUR:.3g} h of driving{begun}, "
            f"and the most is {closest.shift.max_driving / HOUR:g}"
        )
    tireless = copy(work)
    tireless.breaks = None
    if work.breaks and not no_time_fits(tireless, load):
        return (
            "the driver's break makes it too late. Planner puts a break as late as it may, "
            "so a plan with an earlier break may still exist"
        )
    return reason
