"""The spanning tree's own methods.

`auto` follows Andrade, Lucena and Maculan (2006). A node whose limit the cheapest tree breaks gets
a price, which gives a bound. Kruskal's method at those prices gives trees within the limits, and
edge exchanges improve them.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import cast

import numpy as np

from planner.problems.common.highs import Values
from planner.problems.graph.drawing import Step
from planner.problems.graph.network import Network
from planner.problems.graph.search.spanning import span
from planner.problems.graph.tree import steps
from planner.problems.graph.tree.search.problem import TreeProblem
from planner.problems.graph.tree.search.state import NONE, Tree
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search
from planner.search.parts.metropolis import Annealer, metropolis

ROUNDS = 600
PATIENCE = 15
MAX_MOVES = 50_000
"""In one go, so that Stop is soon heard."""


def run_method(search: Search, parameters: NoParameters) -> None:
    problem = cast(TreeProblem, search.problem)
    if problem.bound == math.inf:
        return
    prices = _ascend(search, problem)
    moves = min(MAX_MOVES, 100 * problem.size)
    for turn in search.rounds(moves):
        if (stage := turn % 20) == 0 and turn % 40:
            search.begin(search.leader[1])
        elif stage == 0:
            noise = search.draws.normal(0, problem.typical_delta / 10, problem.size)
            _build(search, problem, prices + noise)
        annealer = Annealer(
            temperature=problem.typical_delta * 0.3 * 0.8**stage, adapt_every=5 * problem.size
        )
        metropolis(search.state, search.rng, search.incumbent, annealer, moves)


def _build(search: Search, problem: TreeProblem, prices: Values) -> None:
    priced = problem.favoured + prices[problem.choices.pairs].sum(axis=1)
    cast(Tree, search.state).ranking[:] = np.argsort(priced, kind="stable")
    search.begin(problem.encode(()))


def _ascend(search: Search, problem: TreeProblem) -> Values:
    """Subgradient steps toward the best tree's cost. Returns the best prices."""
    tree, choices, limits = problem.spanner(), problem.choices, problem.limits
    prices = best_prices = np.zeros(problem.size)
    best, factor, idle, moves = -math.inf, 2.0, 0, min(MAX_MOVES, 10 * problem.size)
    for turn in search.rounds(moves):
        span(tree, prices)
        slope = tree.degree - limits
        value = float(choices.lengths[tree.via[tree.via != NONE]].sum() + prices @ slope)
        if value > best + 1e-9:
            best, best_prices, idle = value, prices, 0
        elif (idle := idle + 1) >= PATIENCE:
            factor, idle = factor / 2, 0
        if choices.complete and _has_required(tree.via, choices.required):
            search.prove(math.ceil(best - 1e-6) if problem.whole else best)
        _build(search, problem, prices)
        metropolis(search.state, search.rng, search.incumbent, Annealer(temperature=0), moves)
        slope = np.where(prices > 0, slope, slope.clip(0))
        if turn >= ROUNDS or factor < 1e-4 or search.progress > 0.6 or not slope.any():
            break
        gap = (
            search.best.objective - value
            if search.best.legal
            else problem.size * problem.typical_delta / 5
        )
        prices = (
            prices + factor * max(gap, 1e-3 * problem.typical_delta) / (slope @ slope) * slope
        ).clip(0)
    return best_prices


def _has_required(pairs: np.ndarray, required: int) -> bool:
    return int(((pairs != NONE) & (pairs < required)).sum()) == required


def _first(grow: Callable[[Network], Iterator[Step]], problem: TreeProblem) -> np.ndarray:
    taken = [step[:2] for step in grow(problem.network) if step.taken]
    return problem.solution(np.array(taken, np.intp).reshape(-1, 2))


def _follow(
    grow: Callable[[Network], Iterator[Step]], search: Search, parameters: NoParameters
) -> None:
    search.begin(_first(grow, cast(TreeProblem, search.problem)))


AUTO = Method(
    "auto",
    "The cheapest tree. With degree limits, edge exchanges guided by a Lagrangian bound.",
    NoParameters,
    run_method,
)
CLASSIC_METHODS = {
    name: Method(name, about, NoParameters, partial(_follow, grow), partial(_first, grow))
    for name, about, grow in (
        ("prim", "Grows one tree by its cheapest way out.", steps.prim),
        ("kruskal", "Takes the cheapest edge anywhere that closes no ring.", steps.kruskal),
    )
}
