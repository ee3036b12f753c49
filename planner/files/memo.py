"""Remembering what was worked out from frozen data."""

import functools
from collections.abc import Callable
from typing import TypeVar

Argument = TypeVar("Argument")
Result = TypeVar("Result")

KEPT = 4


def last_results(function: Callable[[Argument], Result]) -> Callable[[Argument], Result]:
    """Cache the last few results by the argument's identity, as hashing a whole model is slow."""
    kept: list[tuple[Argument, Result]] = []

    @functools.wraps(function)
    def remembering(argument: Argument) -> Result:
        for seen, result in kept.copy():
            if seen is argument:
                return result
        result = function(argument)
        kept[:] = [(argument, result), *kept[: KEPT - 1]]
        return result

    return remembering
