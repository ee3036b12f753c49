"""Changes made by hand to a plan: what would come of a drag, and pinning what is placed."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from planner.files.edits import with_data
from planner.files.project import Project
from planner.problems.common.findings import Finding, Fit
from planner.search.core.score import TOLERANCE

Changes = TypeVar("Changes", covariant=True)
Plan = TypeVar("Plan")
Key = TypeVar("Key")
PlanRow = TypeVar("PlanRow")
Data = TypeVar("Data")


@dataclass(frozen=True)
class MoveOutcome(Generic[Changes]):
    """What a move by hand would do. It is shown during the drag, and nothing has changed yet."""

    fit: Fit
    reasons: tuple[str, ...]
    changes: Changes
    """What the kind needs to carry it out: the new plan, or the new places of what moves. It is
    None or empty for a move that cannot be made at all."""
    cost: float = 0
    """The change in the objective."""

    @property
    def can_be_overruled(self) -> bool:
        """Whether it is forbidden only because it breaks a must, which a person may choose to."""
        return self.fit is Fit.FORBIDDEN and bool(self.changes)

    def is_refused(self, overrule: bool) -> bool:
        return self.fit is Fit.FORBIDDEN and not (overrule and self.can_be_overruled)


def judge_move(
    changes: Plan,
    cost: float,
    broken_before: Iterable[Finding],
    broken_after: Iterable[Finding],
    *,
    was_placed: bool = True,
    drawback: str = "",
) -> MoveOutcome[Plan]:
    """A move is forbidden by the musts that it newly breaks, and worse if it costs more.

    Placing what had no place is never worse for its cost. A move with a `drawback` always is.
    """
    known = {finding.text for finding in broken_before}
    if new := tuple(finding.text for finding in broken_after if finding.text not in known):
        return MoveOutcome(Fit.FORBIDDEN, new, changes, cost)
    if drawback:
        return MoveOutcome(Fit.WORSE, (drawback,), changes, cost)
    return MoveOutcome(
        Fit.WORSE if was_placed and cost > TOLERANCE else Fit.LEGAL, (), changes, cost
    )


def repinned(
    project: Project[Data, PlanRow],
    chosen: Collection[Key],
    on: bool,
    *,
    pins: Iterable[tuple[Key, PlanRow]],
    placed: Iterable[tuple[Key, PlanRow]],
) -> Project[Data, PlanRow]:
    """Pin the chosen things where they are placed, or take their pins away. Other pins stay.

    Each row comes with the key of its thing. `pins` has the rows of the table `pins`, and `placed`
    the row that would pin each thing that has a place.
    """
    kept = (row for key, row in pins if key not in chosen)
    added = (row for key, row in placed if on and key in chosen)
    return with_data(project, pins=(*kept, *added))
