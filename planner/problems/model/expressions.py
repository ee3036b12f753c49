"""Expressions as trees and as sums of terms, and their values."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np

Node = float | str | tuple[Any, ...]
"""A number, a variable's name, or an operator followed by its operands."""

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "floor": np.floor,
    "ceil": np.ceil,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
}
"""Of one operand."""
FOLDS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "min": np.minimum,
    "max": np.maximum,
}
"""Of two or more, taken from the left."""


def value_of(node: Node, values: Mapping[str, Any]) -> Any:
    """The values can be numbers or arrays. Where it is undefined, the result is not finite."""
    if not isinstance(node, tuple):
        return values[node] if isinstance(node, str) else node
    operands = [value_of(each, values) for each in node[1:]]
    with np.errstate(all="ignore"):
        return (
            reduce(FOLDS[node[0]], operands) if node[0] in FOLDS else FUNCTIONS[node[0]](*operands)
        )


def names_in(node: Node) -> Iterator[str]:
    if isinstance(node, str):
        yield node
    elif isinstance(node, tuple):
        for each in node[1:]:
            yield from names_in(each)


@dataclass
class Sum:
    """`curved` has the terms that are not linear, each with its factor."""

    linear: dict[str, float] = field(default_factory=dict)
    constant: float = 0.0
    curved: list[tuple[float, Node]] = field(default_factory=list)

    def add(self, node: Node, factor: float = 1.0) -> "Sum":
        match node:
            case float():
                self.constant += factor * node
            case str():
                self.linear[node] = self.linear.get(node, 0.0) + factor
            case ("+", *terms):
                for term in terms:
                    self.add(term, factor)
            case ("*", float(number), other) | ("*", other, float(number)):
                self.add(other, factor * number)
            case ("/", other, float(number)) if number:
                self.add(other, factor / number)
            case _:
                self.curved.append((factor, node))
        return self

    @property
    def names(self) -> list[str]:
        return [*self.linear, *(name for _, node in self.curved for name in names_in(node))]

    @property
    def largest(self) -> float:
        """Of its constant and factors. Infinite if one is no number."""
        sizes = np.abs([self.constant, *self.linear.values(), *(f for f, _ in self.curved)])
        return math.inf if np.isnan(sizes).any() else float(sizes.max())

    def at(self, values: Mapping[str, Any]) -> Any:
        with np.errstate(all="ignore"):
            total = self.constant + sum(k * values[name] for name, k in self.linear.items())
            return total + sum(factor * value_of(node, values) for factor, node in self.curved)


@dataclass(frozen=True)
class Relation:
    lower: float
    body: Sum
    upper: float
