"""Expressions as trees and as sums of terms, and their values."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, NamedTuple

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
"""Of one operand. The search's opcodes are in the order of these two tables."""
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
    operator, *children = node
    operands = [value_of(child, values) for child in children]
    with np.errstate(all="ignore"):
        if operator in FOLDS:
            return reduce(FOLDS[operator], operands)
        return FUNCTIONS[operator](*operands)


def names_in(node: Node) -> Iterator[str]:
    if isinstance(node, str):
        yield node
    elif isinstance(node, tuple):
        for each in node[1:]:
            yield from names_in(each)


class NonlinearTerm(NamedTuple):
    """An expression that is no sum and no constant multiple of one, times a factor."""

    factor: float
    node: Node


@dataclass
class Sum:
    """An expression with its linear terms gathered by variable. Products are not multiplied out."""

    linear: dict[str, float] = field(default_factory=dict)
    constant: float = 0.0
    nonlinear: list[NonlinearTerm] = field(default_factory=list)

    def add(self, node: Node, factor: float = 1.0) -> "Sum":
        """In place. Returns itself."""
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
                self.nonlinear.append(NonlinearTerm(factor, node))
        return self

    @property
    def nonlinear_names(self) -> list[str]:
        return [name for term in self.nonlinear for name in names_in(term.node)]

    @property
    def names(self) -> list[str]:
        return [*self.linear, *self.nonlinear_names]

    @property
    def factors(self) -> list[float]:
        return [*self.linear.values(), *(term.factor for term in self.nonlinear)]

    @property
    def largest(self) -> float:
        """Of its constant and factors. Infinite if one is no number."""
        sizes = np.abs([self.constant, *self.factors])
        return math.inf if np.isnan(sizes).any() else float(sizes.max())

    def at(self, values: Mapping[str, Any]) -> Any:
        with np.errstate(all="ignore"):
            total = self.constant + sum(k * values[name] for name, k in self.linear.items())
            return total + sum(factor * value_of(node, values) for factor, node in self.nonlinear)


@dataclass(frozen=True)
class Relation:
    """The constraint `lower <= body <= upper`. A limit may be infinite."""

    lower: float
    body: Sum
    upper: float
