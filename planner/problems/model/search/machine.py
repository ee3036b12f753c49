"""The terms that are not linear, as a program for a compiled stack machine."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from planner.problems.model.expressions import Node, Sum
from planner.search.compiled import Floats, Ints, Struct, inline

_OPERATORS = (
    "+ * / ^ min max abs sqrt exp log log10 floor ceil sin cos tan asin acos atan sinh cosh tanh"
)
_CODES = {name: code for code, name in enumerate(["number", "variable", *_OPERATORS.split()])}
NUMBER, VARIABLE, ADD, TIMES, OVER, POWER, MIN, MAX, ABS, SQRT, EXP, LOG = range(12)
LOG10, FLOOR, CEIL, SIN, COS, TAN, ASIN, ACOS, ATAN, SINH, COSH, TANH = range(12, 24)


class Machine(Struct):
    first: Ints
    """Where each sum's code begins."""
    code: Ints
    operand: Floats
    stack: Floats

    def value(self, which: int, x: Floats) -> float:
        stack = self.stack
        top = 0
        stack[0] = 0.0
        for at in range(self.first[which], self.first[which + 1]):
            code = self.code[at]
            if code <= VARIABLE:
                top += 1
                stack[top] = x[int(self.operand[at])] if code == VARIABLE else self.operand[at]
            elif code <= MAX:
                top -= 1
                stack[top] = self._of_two(code, stack[top], stack[top + 1])
            else:
                stack[top] = self._of_one(code, stack[top])
        return float(stack[0])

    @inline
    def _of_two(self, code: int, one: float, other: float) -> float:
        if code == ADD:
            return one + other
        if code == TIMES:
            return one * other
        if code == OVER:
            return one / other
        if code == POWER:
            return one * one if other == 2 else float(np.power(one, other))
        return float(np.minimum(one, other) if code == MIN else np.maximum(one, other))

    def _of_one(self, code: int, v: float) -> float:
        if code <= LOG:
            root = abs(v) if code == ABS else np.sqrt(v)
            return float(root if code <= SQRT else np.exp(v) if code == EXP else np.log(v))
        if code <= CEIL:
            return float(
                np.log10(v) if code == LOG10 else np.floor(v) if code == FLOOR else np.ceil(v)
            )
        if code <= TAN:
            return float(np.sin(v) if code == SIN else np.cos(v) if code == COS else np.tan(v))
        if code <= ATAN:
            return float(
                np.arcsin(v) if code == ASIN else np.arccos(v) if code == ACOS else np.arctan(v)
            )
        return float(np.sinh(v) if code == SINH else np.cosh(v) if code == COSH else np.tanh(v))


def _steps(node: Node, index: Mapping[str, int]) -> Iterator[tuple[int, float]]:
    if not isinstance(node, tuple):
        yield (VARIABLE, index[node]) if isinstance(node, str) else (NUMBER, node)
        return
    code = _CODES[node[0]]
    for place, operand in enumerate(node[1:]):
        yield from _steps(operand, index)
        yield from [(code, 0)] * (place > 0 or code > MAX)


class Program:
    """What the threads' machines share."""

    def __init__(self, sums: Sequence[Sum], index: Mapping[str, int]) -> None:
        each = [
            [
                step
                for factor, node in body.curved
                for step in (*_steps(("*", float(factor), node), index), (ADD, 0))
            ]
            for body in sums
        ]
        self._first = np.cumsum([0, *map(len, each)], dtype=np.int32)
        self._steps = np.reshape([step for steps in each for step in steps], (-1, 2)).T
        self.length = int(self._first[-1])

    def machine(self) -> Machine:
        code, operand = self._steps
        return Machine(first=self._first, code=code, operand=operand, stack=np.zeros(len(code) + 1))
