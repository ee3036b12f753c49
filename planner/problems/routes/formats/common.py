"""What the benchmark formats share."""

from typing import Any

from planner.problems.routes.model import MAX_VEHICLES, Vehicle


def fleet(size: int, depot: str, **traits: Any) -> tuple[Vehicle, ...]:
    """Alike, and numbered from 1."""
    return tuple(Vehicle(str(k + 1), depot, **traits) for k in range(min(size, MAX_VEHICLES)))
