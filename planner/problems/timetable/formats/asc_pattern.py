"""On which weeks and days an aSc lesson falls, and the rules that hold it there.

aSc gives a lesson a list of options for its weeks, and one for its days. In "10,01" a card goes
in the first week or the second. In "11" it goes in both, at one and the same time.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from planner.problems.timetable.model import Course, Day, Rule

ROUNDING = 0.051
"""How far `periodsperweek` may be from the true mean, as aSc writes it with one decimal."""


def marked(marks: str) -> list[int]:
    """The places marked in any option of a list such as "100,001"."""
    options = (option.strip() for option in marks.split(","))
    return sorted({k for option in options for k, mark in enumerate(option) if mark == "1"})


@dataclass(frozen=True)
class Repeats:
    """How a card repeats over the weeks of the cycle, or over the days of a week."""

    choices: list[list[int]]
    """For each time that the card occurs, the weeks or days among which the search chooses."""
    exact: bool = True
    """False if these choices allow more than aSc's options do."""

    @classmethod
    def of(cls, marks: str, size: int) -> "Repeats":
        options = {tuple(k for k in marked(option) if k < size) for option in marks.split(",")}
        options.discard(())
        allowed = sorted({k for option in options for k in option}) or list(range(size))
        if len(options) == 1:
            return cls([[k] for k in allowed])
        return cls([allowed], exact=all(len(option) == 1 for option in options))

    def loosened(self) -> "Repeats":
        """Once, in any of the same weeks or days."""
        return Repeats([[k for choice in self.choices for k in choice]], exact=False)


@dataclass(frozen=True)
class Pattern:
    """One aSc lesson: a row of Lessons for each repeat over the weeks, all with the same split."""

    weeks: Repeats
    days: Repeats
    lengths: tuple[int, ...]
    """Of its cards."""
    whole: bool
    """False if its periods a week had to be rounded."""

    @classmethod
    def of(
        cls, weeks: Repeats, days: Repeats, length: int, mean: float | None, cycle: int
    ) -> "Pattern":
        """`mean` is the periods a week over all `cycle` weeks. None stands for one card."""
        if mean is None:
            return cls(weeks, days, (length,), whole=True)
        rows = len(weeks.choices)
        periods = max(1, round(mean * cycle / rows))
        whole = abs(periods * rows / cycle - mean) < ROUNDING
        if periods % len(days.choices):
            days = days.loosened()
        cards, rest = divmod(periods // len(days.choices), length)
        return cls(weeks, days, (length,) * cards + (rest,) * bool(rest), whole)

    @property
    def split(self) -> tuple[int, ...]:
        """Card by card, with a lesson for each of its days."""
        return tuple(length for length in self.lengths for _ in self.days.choices)

    @property
    def days_of_lessons(self) -> list[list[int]]:
        """For each lesson of `split`, the days that it may be on."""
        return self.days.choices * len(self.lengths)

    def rules(
        self, rows: Sequence[Course], cycle: Sequence[Sequence[Day]], periods: Sequence[str]
    ) -> Iterator[Rule]:
        """`rows` are the pattern's rows of Lessons, and `cycle` has the days of each week."""
        yield from self._confining(rows, cycle, periods)
        yield from self._tying(rows, len(cycle[0]))

    def _confining(
        self, rows: Sequence[Course], cycle: Sequence[Sequence[Day]], periods: Sequence[str]
    ) -> Iterator[Rule]:
        for row, weeks in zip(rows, self.weeks.choices, strict=True):
            week_is_settled = len(weeks) in (1, len(cycle))  # The row's own Week says it.
            for first, days in enumerate(self.days.choices):
                if week_is_settled and len(days) == len(cycle[0]):
                    continue
                names = (cycle[week][day].name for week in weeks for day in days)
                yield Rule(
                    "within",
                    "lessons",
                    lessons=row.numbers[first :: len(self.days.choices)],
                    times=frozenset((name, period) for name in names for period in periods),
                )

    def _tying(self, rows: Sequence[Course], days_a_week: int) -> Iterator[Rule]:
        """All repeats of a card have one period, and are whole weeks apart."""
        note = "In aSc, these are one card that repeats."
        repeats = len(self.days.choices)
        for first in range(0, len(self.split), repeats):
            card = tuple(n for row in rows for n in row.numbers[first : first + repeats])
            if len(card) > 1:
                yield Rule("same-period", "lessons", lessons=card, note=note)
        if all(len(days) == 1 for days in self.days.choices):
            return  # Each lesson has its day already.
        weeks = [choice[0] for choice in self.weeks.choices]
        for (week, row), (later_week, later_row) in pairwise(zip(weeks, rows, strict=True)):
            apart = (later_week - week) * days_a_week
            for pair in zip(row.numbers, later_row.numbers, strict=True):
                yield Rule("min-days", "lessons", limit=apart, lessons=pair, note=note)
                yield Rule("max-days-apart", "lessons", limit=apart, lessons=pair, note=note)
