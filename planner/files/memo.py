"""Remembering what was worked out from frozen data."""

import functools
import operator
from collections.abc import Callable
from typing import TypeVar, TypeVarTuple

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")

KEPT = 4


def last_results(function: Callable[[*Arguments], Result]) -> Callable[[*Arguments], Result]:
    """Cache the last few results by the arguments' identity, as hashing a whole model is slow."""
    kept: list[tuple[tuple[object, ...], Result]] = []

    @functools.wraps(function)
    def remembering(*arguments: *Arguments) -> Result:
        for seen, result in kept.copy():
            if all(map(operator.is_, seen, arguments)):
                return result
        result = function(*arguments)
        kept[:] = [(arguments, result), *kept[: KEPT - 1]]
        return result

    return remembering
