"""What the table Not honoured keeps Planner from claiming."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from planner.problems.timetable.model import Ignored, School

MORNINGS_AFTERNOONS = "Mornings_Afternoons"
BLOCK_PLANNING = "Block_Planning"
TERMS = "Terms"
_WORDS_OF_MODE = {
    MORNINGS_AFTERNOONS: re.compile("Morning|Afternoon|RealDay|HalfDay|N1N2N3|Exception_Teachers"),
    BLOCK_PLANNING: re.compile("MaxTotalActivitiesFromSet"),
    TERMS: re.compile("InATerm|Terms"),
}
"""Words that occur only in the tags of one mode."""
MODE_HOLDER = "Modes"
"""The root of the XML in a mode's row of Not honoured."""
ASC_HOLDER = "aSc"
"""The root of the XML in a row that came from an aSc file."""


@dataclass(frozen=True)
class OtherMode:
    """That a school is of another mode, and the row of Not honoured that tells so."""

    title: str
    row: int
    inferred: str = ""
    """The mode's name, if the row is not the mode itself but a rule that only that mode has."""


def is_mode(row: Ignored) -> bool:
    return row.xml.startswith(f"<{MODE_HOLDER}>")


def other_mode(school: School) -> OtherMode | None:
    """None if the school is to be judged as Official.

    Early projects have no row for a mode that only the version gave, but their rules may tell it.
    """
    rows = list(enumerate(school.ignored))
    if modes := [(index, row) for index, row in rows if is_mode(row)]:
        return next((OtherMode(row.name, index) for index, row in modes if row.active), None)
    for index, row in rows:
        if name := mode_told_by([row.name]):
            return OtherMode(mode_title(name), index, inferred=name)
    return None


def mode_title(name: str) -> str:
    return f"the mode {name}"


def mode_told_by(tags: Iterable[str]) -> str:
    """The FET mode that only has such tags. Blank if there is none."""
    text = " ".join(tags)
    return next((name for name, words in _WORDS_OF_MODE.items() if words.search(text)), "")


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
