"""What the table Not honoured keeps Planner from claiming."""

from planner.problems.timetable.fet.modes import other_mode
from planner.problems.timetable.model import Ignored, School

ASC_HOLDER = "aSc"
"""The root of the XML in a row that came from an aSc file."""


def is_from_asc(row: Ignored) -> bool:
    return row.xml.startswith(f"<{ASC_HOLDER}>")


def has_unchecked_musts(school: School) -> bool:
    """If so, a timetable that breaks none of the honoured musts is still not known to be legal."""
    return any(row.must and row.active for row in school.ignored) or bool(other_mode(school))


def voids_proofs(school: School) -> str:
    """What may allow a timetable that the honoured musts forbid, by name. Blank if nothing does.

    One more rule can only forbid more. But a FET mode changes what other rules mean, and aSc's
    terms and seminars let lessons coincide.
    """
    if other := other_mode(school):
        return other.title
    return next((row.name for row in school.ignored if row.active and is_from_asc(row)), "")
