"""The nonlinear terms, as postfix code for a compiled stack machine."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from planner.problems.model.expressions import FOLDS, FUNCTIONS, Node, Sum
from planner.search.compiled import Floats, Ints, Struct, inline

_OPCODES = {name: code for code, name in enumerate(["number", "variable", *FOLDS, *FUNCTIONS])}
NUMBER, VARIABLE, ADD, MULTIPLY, DIVIDE, POWER, MIN, MAX = range(8)
ABS, SQRT, EXP, LOG, LOG10, FLOOR, CEIL = range(8, 15)
SIN, COS, TAN, ASIN, ACOS, ATAN, SINH, COSH, TANH = range(15, 24)
"""In the order of `_OPCODES`: two that push, those of two operands, and those of one."""


class StackMachine(Struct):
    """Evaluates the nonlinear part of each of some sums. Only the stack is one thread's own."""

    first: Ints
    """Where each sum's code begins."""
    opcodes: Ints
    operands: Floats
    stack: Floats

    def value(self, which: int, x: Floats) -> float:
        stack = self.stack
        top = 0
        stack[0] = 0.0
        for at in range(self.first[which], self.first[which + 1]):
            opcode = self.opcodes[at]
            if opcode <= VARIABLE:
                top += 1
                stack[top] = x[int(self.operands[at])] if opcode == VARIABLE else self.operands[at]
            elif opcode <= MAX:
                top -= 1
                stack[top] = self._binary(opcode, stack[top], stack[top + 1])
            elif opcode <= CEIL:
                stack[top] = self._unary(opcode, stack[top])
            else:
                stack[top] = self._trigonometric(opcode, stack[top])
        return float(stack[0])

    @inline
    def _binary(self, opcode: int, left: float, right: float) -> float:
        if opcode == ADD:
            return left + right
        if opcode == MULTIPLY:
            return left * right
        if opcode == DIVIDE:
            return left / right
        if opcode == POWER:
            return left * left if right == 2 else float(np.power(left, right))
        return float(np.minimum(left, right) if opcode == MIN else np.maximum(left, right))

    def _unary(self, opcode: int, x: float) -> float:
        if opcode == ABS:
            return abs(x)
        if opcode == SQRT:
            return float(np.sqrt(x))
        if opcode == EXP:
            return float(np.exp(x))
        if opcode == LOG:
            return float(np.log(x))
        if opcode == LOG10:
            return float(np.log10(x))
        return float(np.floor(x) if opcode == FLOOR else np.ceil(x))

    def _trigonometric(self, opcode: int, x: float) -> float:
        if opcode == SIN:
            return float(np.sin(x))
        if opcode == COS:
            return float(np.cos(x))
        if opcode == TAN:
            return float(np.tan(x))
        if opcode == ASIN:
            return float(np.arcsin(x))
        if opcode == ACOS:
            return float(np.arccos(x))
        if opcode == ATAN:
            return float(np.arctan(x))
        if opcode == SINH:
            return float(np.sinh(x))
        return float(np.cosh(x) if opcode == COSH else np.tanh(x))


class _Instruction(NamedTuple):
    opcode: int
    operand: float = 0
    """A number, or a variable's index."""


def _postfix(node: Node, index: Mapping[str, int]) -> Iterator[_Instruction]:
    if isinstance(node, str):
        yield _Instruction(VARIABLE, index[node])
    elif isinstance(node, tuple):
        operator, *operands = node
        for place, operand in enumerate(operands):
            yield from _postfix(operand, index)
            if place > 0 or operator in FUNCTIONS:
                yield _Instruction(_OPCODES[operator])
    else:
        yield _Instruction(NUMBER, node)


def _code_of(body: Sum, index: Mapping[str, int]) -> Iterator[_Instruction]:
    """Each term is added to the 0 with which the stack begins."""
    for factor, node in body.nonlinear:
        yield from _postfix(("*", float(factor), node), index)
        yield _Instruction(ADD)


class PostfixCode:
    """The code of some sums, end to end. It is made once, and each point gets a machine for it."""

    def __init__(self, sums: Sequence[Sum], index: Mapping[str, int]) -> None:
        codes = [list(_code_of(body, index)) for body in sums]
        self._first = np.cumsum([0, *map(len, codes)], dtype=np.int32)
        self._opcodes = np.array([each.opcode for code in codes for each in code], np.int32)
        self._operands = np.array([each.operand for code in codes for each in code], float)
        self.length = len(self._opcodes)

    def new_machine(self) -> StackMachine:
        return StackMachine(
            first=self._first,
            opcodes=self._opcodes,
            operands=self._operands,
            stack=np.zeros(self.length + 1),
        )
