"""A plain branch and bound for models whose numbers are too far apart to take HiGHS's word.

Each node's bound is verified from its duals. A variable that is fixed leaves the matrix, and its
big M with it, so the linear programs get easier on the way down. It suits only small models.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from planner.arrays import Values
from planner.problems.common.highs import Solver, SolverResult
from planner.problems.common.linear_program import LinearProgram


@dataclass(frozen=True)
class _Node:
    """A box of the variables, and a bound on the solutions in it."""

    lower: Values
    upper: Values
    bound: float


def verified_bound(
    program: LinearProgram,
    max_nodes: int,
    is_beaten: Callable[[float], bool],
    offer: Callable[[Values], None],
    is_over: Callable[[], bool],
) -> float:
    """A bound on the solutions that are not ruled out, which is inf if all are.

    `is_beaten` says whether a bound rules its node out, and `offer` gets likely solutions.
    """
    open_nodes = [_Node(program.lower, program.upper, -math.inf)]
    unsettled = math.inf
    largest_factors = np.zeros(len(program.costs))
    entries = program.matrix.tocoo()
    np.maximum.at(largest_factors, entries.col, abs(entries.data))
    for _ in range(max_nodes):
        if not open_nodes or is_over():
            break
        node = open_nodes.pop()
        outcome = _relaxation(program, node, is_over)
        bound = max(node.bound, outcome.bound)
        x = np.zeros(len(node.lower)) if outcome.values is None else outcome.values
        x = x.clip(node.lower, node.upper)
        free = program.integer & (node.lower < node.upper)
        fractions = abs(x - x.round()) * free
        if bound < math.inf and not is_beaten(bound) and fractions.max() < 1e-6:
            offer(x)
        if bound == math.inf or is_beaten(bound):
            continue
        if not free.any():
            unsettled = min(unsettled, bound)
            continue
        # A fraction matters by what it lets through. With none, the largest factor is the trouble.
        weights = fractions if fractions.any() else free
        variable = int(np.argmax(weights * (1 + largest_factors)))
        open_nodes += _branches(replace(node, bound=bound), variable, x[variable])
    return min([unsettled, *(node.bound for node in open_nodes)])


def _relaxation(program: LinearProgram, node: _Node, is_over: Callable[[], bool]) -> SolverResult:
    within = replace(program.relaxed(), lower=node.lower, upper=node.upper).without_fixed_terms()
    outcome = Solver(within).solve(lambda _: is_over())
    if outcome.bound == -math.inf:
        return Solver(within, strict=True, equilibrate=False).solve(lambda _: is_over())
    return outcome


def _branches(node: _Node, variable: int, value: float) -> list[_Node]:
    """The one that is nearer to the value comes last, and so is searched first."""
    split = min(math.floor(value), node.upper[variable] - 1)
    down = replace(node, upper=node.upper.copy())
    down.upper[variable] = split
    up = replace(node, lower=node.lower.copy())
    up.lower[variable] = split + 1
    return [down, up] if value - split > 0.5 else [up, down]
