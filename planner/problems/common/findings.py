"""What a check has to say about data or a plan, in the user's words."""

import enum
from collections.abc import Callable
from dataclasses import dataclass, field

from planner.files.project import AnyProject, LeftOut
from planner.search.core.score import Score


class Level(enum.IntEnum):
    """From the gravest down."""

    BAD_DATA = enum.auto()
    """A cell that must be corrected before anything can be solved."""
    IMPOSSIBLE = enum.auto()
    """A proof, from the data alone, that no legal plan exists."""
    BROKEN = enum.auto()
    """A must that the plan breaks, or that cannot be checked."""
    WISH = enum.auto()
    """A wish that the plan does not meet."""
    WARNING = enum.auto()
    """Something in the data that is probably not meant."""
    NOTE = enum.auto()


class Fit(enum.Enum):
    """How a change by hand would suit the plan."""

    LEGAL = "Legal"
    WORSE = "Worse"
    FORBIDDEN = "Forbidden"


@dataclass(frozen=True)
class Link:
    """Something that a finding is about: a row of a table, by its name or else its index."""

    table: str
    name: str = ""
    row: int | None = None
    column: str = ""


@dataclass(frozen=True)
class Remedy:
    """An edit that would settle a finding. It is made only when the user asks for it."""

    label: str
    """The words on its button, and in the undo history."""
    change: Callable[[AnyProject], AnyProject] = field(compare=False)


@dataclass(frozen=True)
class Finding:
    """One thing to tell about the data or the plan, with where to look and how to mend it."""

    level: Level
    text: str
    amount: float = 0
    """What it adds to the violation (a must) or to the objective (a wish)."""
    links: tuple[Link, ...] = ()
    """The most useful place to go comes first."""
    remedies: tuple[Remedy, ...] = ()
    cause: str = ""
    """For a bad cell, the text without the cell's place, to be shown at the cell."""


@dataclass(frozen=True)
class Verdict:
    """The independent check's account of a plan."""

    findings: tuple[Finding, ...]
    figures: tuple[tuple[str, str], ...] = ()
    """Headline figures, as label and text."""
    whole: bool = True
    """False if the objective leaves out some cost, so that no bound can prove it optimal."""
    base: float = 0
    """The part of the objective that is no wish, such as the distance driven."""
    wording: str = "cost {:,.6g}"
    ceiling: float | None = None
    """If the aim is to have the most of something: all there is. The score is what falls short."""

    tier: float | None = None
    """If fewest vehicles come first: what each adds to the score, and not to the objective."""
    scale: float = 1
    """The score is the objective times this, where costs are too small to be told apart."""
    left_out: tuple[LeftOut, ...] = ()
    """What the import did not read. Wherever the verdict is shown, it names these."""
    empty: bool = False
    """There is nothing to plan, so that being legal says nothing."""

    def in_own_sense(self, objective: float) -> float:
        if self.tier:
            return round(objective % self.tier, 6)
        scaled = float(objective if self.ceiling is None else round(self.ceiling - objective, 9))
        return scaled if self.scale == 1 else float(f"{scaled / self.scale:.15g}")

    @property
    def score(self) -> Score:
        violation = sum(f.amount or 1 for f in self.findings if f.level <= Level.BROKEN)
        objective = sum(f.amount for f in self.findings if f.level is Level.WISH)
        return Score(violation, round(self.base + objective, 9))

    @property
    def violations(self) -> list[str]:
        return [finding.text for finding in self.findings if finding.level <= Level.BROKEN]

    def texts(self, level: Level) -> list[str]:
        return [finding.text for finding in self.findings if finding.level is level]

    @property
    def has_bad_data(self) -> bool:
        return any(finding.level is Level.BAD_DATA for finding in self.findings)
