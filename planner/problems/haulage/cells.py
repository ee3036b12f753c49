"""The cell types that only log transport needs: opening hours, and times to the second."""

import re
from dataclasses import dataclass
from typing import Any

from planner.files.cells import Cell, Clock, Known, expect
from planner.files.words import time_of_day

LONG_DAY = Clock(most_hours=48)
"""A night shift ends at, say, 26:00."""

Hours = tuple[tuple[int, int], ...]


def clock(seconds: float) -> str:
    return time_of_day(seconds / 60)


@dataclass(frozen=True)
class Windows(Cell[Hours]):
    """Typed as "13:00-16:00; 18:00-20:00"."""

    blank = ()

    def parse(self, text: str, known: Known) -> Hours:
        windows = []
        for part in filter(str.strip, re.split("[;,|]", text)):
            ends = re.split(r"[-–]| to ", part)
            if len(ends) != 2:
                raise ValueError(
                    f"“{part.strip()}” is not a span of time. Write it like 13:00-16:00."
                )
            windows.append((LONG_DAY.parse(ends[0], known), LONG_DAY.parse(ends[1], known)))
        return tuple(windows)

    def show(self, value: Hours, known: Known) -> str:
        return "; ".join(f"{clock(60 * opens)}-{clock(60 * closes)}" for opens, closes in value)

    def dump(self, value: Hours) -> Any:
        return [list(window) for window in value]

    def load(self, saved: Any) -> Hours:
        return tuple(
            (expect(opens, int), expect(closes, int)) for opens, closes in expect(saved, list)
        )

    def fault(self, value: Hours) -> str | None:
        for opens, closes in value:
            if closes < opens:
                return f"{self.show(((opens, closes),), {})} ends before it begins."
            if fault := LONG_DAY.fault(opens) or LONG_DAY.fault(closes):
                return fault
        return None


@dataclass(frozen=True)
class Moment(Cell[int | None]):
    """Seconds after midnight."""

    def parse(self, text: str, known: Known) -> int:
        if match := re.fullmatch(r"\s*(\d{1,3}):([0-5]\d):([0-5]\d)\s*", text):
            return 3600 * int(match[1]) + 60 * int(match[2]) + int(match[3])
        return 60 * LONG_DAY.parse(text, known)

    def show(self, value: int | None, known: Known) -> str:
        return "" if value is None else f"{value // 3600:02}:{value // 60 % 60:02}:{value % 60:02}"

    def load(self, saved: Any) -> int | None:
        return None if saved is None else int(expect(saved, int))

    def fault(self, value: int | None) -> str | None:
        return None if value is None or 0 <= value <= 500 * 3600 else "The time is out of range."
