"""What would come of moving something to another vehicle by hand."""

from dataclasses import dataclass
from typing import Any

from planner.problems.common.findings import Fit


@dataclass(frozen=True)
class Outcome:
    fit: Fit
    reasons: tuple[str, ...] = ()
    cost: float = 0
    plan: tuple[Any, ...] | None = None
    """After the move. None if there is nothing to carry out."""
