"""What a person can choose about a run."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field

from planner.files.errors import InputError
from planner.files.words import listing

DEFAULT_SECONDS = 10.0
MAX_THREADS = 256
SHARINGS = ("best", "pool", "none")


def all_cores() -> int:
    """Those that this process may use, where the system tells."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Options:
    """A run's method, budget and threads. Values out of range are refused when it is made.

    With `iterations`, each thread tries that many moves and `seconds` does not apply.
    """

    method: str = "auto"
    params: Mapping[str, str] = field(default_factory=dict)
    """The method's parameters, as typed."""
    seconds: float = DEFAULT_SECONDS
    iterations: int | None = None
    threads: int = field(default_factory=all_cores)
    seed: int = 0
    sharing: str = SHARINGS[0]
    """What the threads take from one another: the best solution, one of a pool, or nothing."""

    def __post_init__(self) -> None:
        if not 0 < self.seconds < math.inf:
            raise InputError(f"The time must be a number of seconds above 0, not {self.seconds}.")
        if self.iterations is not None and self.iterations < 0:
            raise InputError(f"The iterations must be 0 or more, not {self.iterations}.")
        if not 1 <= self.threads <= MAX_THREADS:
            raise InputError(f"The threads must be 1 to {MAX_THREADS}, not {self.threads}.")
        if self.sharing not in SHARINGS:
            raise InputError(f"The sharing is {listing(SHARINGS, 'or')}, and not “{self.sharing}”.")
