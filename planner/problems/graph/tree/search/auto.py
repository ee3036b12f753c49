"""The spanning tree's `auto`: the Lagrangian heuristic of Andrade, Lucena and Maculan (2006).

Each degree limit is relaxed with a multiplier, which gives a bound. Kruskal's method on the
Lagrangian costs gives trees within the limits, and edge exchanges improve them. Unlike the paper,
it goes on to anneal once the multipliers have converged.
"""

import math
from dataclasses import dataclass

import numpy as np

from planner.files.cells import Integer, Number
from planner.files.tables import column
from planner.problems.graph.search.spanning import span
from planner.problems.graph.tree.search.problem import TreeProblem, TreeSearch, edges_in
from planner.search.compiled import Floats
from planner.search.core.method import Method
from planner.search.parts.cooling import GeometricCooling, temperature_column
from planner.search.parts.metropolis import Annealer, metropolis
from planner.search.parts.subgradient import StepRule

MAX_SUBGRADIENT_STEPS = 600
MIN_STEP_FACTOR = 1e-4
"""Below this, or after so many steps, the bound has all but stopped rising."""
MIN_BOUND_GAIN = 1e-9
ROUNDING_SLACK = 1e-6
"""Taken off a bound before it is rounded up, as it is a sum of floats."""
MIN_GAP = 1e-3
"""In typical deltas. The steps must not vanish as the bound nears the best tree."""

# Moves for each node.
DESCENT_MOVES = 10
MOVES_PER_TEMPERATURE = 100
ADAPTATION_MOVES = 5
MAX_MOVES = 50_000
"""In one go, so that Stop is soon heard."""


@dataclass(frozen=True)
class Parameters:
    """They matter only with degree limits. Without those, the first tree is optimal."""

    bound_share: float = column(
        "Share for the bound",
        Number(0, 1),
        "The most of the budget that the subgradient steps take.",
        default=0.6,
    )
    bound_patience: int = column(
        "Patience of the bound",
        Integer(1, 10**6),
        "Subgradient steps with no gain, before their length is halved.",
        default=15,
    )
    first_temperature: float = temperature_column("First temperature", 0.3, "Of each cooling.")
    cooling: float = column(
        "Cooling", Number(0.001, 1), "The factor from one temperature to the next.", default=0.8
    )
    temperatures: int = column("Temperatures", Integer(1, 10**6), "In one cooling.", default=20)
    noise: float = column(
        "Noise",
        Number(0, 1e6),
        "On the multipliers, when a tree is built anew. In typical deltas of the problem.",
        default=0.1,
    )


def relax_and_anneal(search: TreeSearch, parameters: Parameters) -> None:
    """Raise the bound. Then cool again and again, from a new tree and from the best in turn."""
    problem = search.problem
    if problem.bound == math.inf:
        return
    multipliers = _raise_bound(search, parameters)
    first_temperature = problem.typical_delta * parameters.first_temperature
    cooling = GeometricCooling(first_temperature, parameters.cooling)
    moves = min(MAX_MOVES, MOVES_PER_TEMPERATURE * problem.size)
    for number in search.rounds(moves):
        coolings, step = divmod(number, parameters.temperatures)
        if step == 0 and coolings % 2:
            _, best = search.leader
            search.begin(best)
        elif step == 0:
            noise = search.draws.normal(0, parameters.noise * problem.typical_delta, problem.size)
            _construct(search, multipliers + noise)
        annealer = Annealer(
            temperature=cooling.temperature(step), adapt_every=ADAPTATION_MOVES * problem.size
        )
        metropolis(search.state, search.rng, search.incumbent, annealer, moves)


def _construct(search: TreeSearch, multipliers: Floats) -> None:
    """Make the current tree anew, by Kruskal's method on the Lagrangian costs."""
    problem = search.problem
    costs = problem.biased_lengths + multipliers[problem.edges.ends].sum(axis=1)
    search.state.ranking[:] = np.argsort(costs, kind="stable")
    search.begin(problem.encode(()))


def _raise_bound(search: TreeSearch, parameters: Parameters) -> Floats:
    """Subgradient steps, each with a tree of its own. Returns the multipliers of the best bound."""
    problem = search.problem
    relaxed = problem.spanner()
    rule = StepRule(patience=parameters.bound_patience)
    multipliers = np.zeros(problem.size)
    best_multipliers = multipliers
    moves = min(MAX_MOVES, DESCENT_MOVES * problem.size)
    for step in search.rounds(moves):
        span(relaxed, multipliers)
        edges = edges_in(relaxed)
        subgradient = relaxed.degree - problem.degree_limits
        bound = float(problem.edges.lengths[edges].sum() + multipliers @ subgradient)
        if rule.record(bound, MIN_BOUND_GAIN):
            best_multipliers = multipliers
        has_required = (edges < problem.edges.required).sum() == problem.edges.required
        if problem.edges.is_complete and has_required:
            search.prove(_tightened(problem, rule.best))

        _construct(search, multipliers)
        metropolis(search.state, search.rng, search.incumbent, Annealer(temperature=0), moves)

        # A multiplier that is 0 can only rise.
        direction = np.where(multipliers > 0, subgradient, subgradient.clip(0)).astype(float)
        has_converged = rule.factor < MIN_STEP_FACTOR or not direction.any()
        is_late = step >= MAX_SUBGRADIENT_STEPS or search.progress > parameters.bound_share
        if has_converged or is_late:
            break
        multipliers = (multipliers + rule.polyak_step(_gap(search, bound), direction)).clip(0)
    return best_multipliers


def _tightened(problem: TreeProblem, bound: float) -> float:
    return math.ceil(bound - ROUNDING_SLACK) if problem.has_integer_lengths else bound


def _gap(search: TreeSearch, bound: float) -> float:
    """To the best feasible tree. Until there is one, it is taken as a tenth of a tree's length."""
    problem = search.problem
    if not search.best.legal:
        return problem.size * problem.typical_delta / 5
    return max(search.best.objective - bound, MIN_GAP * problem.typical_delta)


AUTO = Method(
    "auto",
    "The cheapest tree. With degree limits, edge exchanges guided by a Lagrangian bound.",
    Parameters,
    relax_and_anneal,
)
