"""The tour's own method: chained Lin-Kernighan, with candidates from the Held-Karp ascent.

When kicks have long gained nothing, the tour is crossed with the best of all threads, which keeps
what one found in this region and another in that. It is then perturbed hard, or built anew.
"""

import importlib
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from planner.files.cells import Integer, Number
from planner.files.tables import column
from planner.problems.graph.tour.search.candidates import CandidateSet
from planner.problems.graph.tour.search.classic import descend_until_idle
from planner.problems.graph.tour.search.costs import costs_at
from planner.problems.graph.tour.search.held_karp import HeldKarpAscent, can_bound
from planner.problems.graph.tour.search.kicks import Kicker, kick_and_improve, new_kicker, perturb
from planner.problems.graph.tour.search.lin_kernighan import MAX_DEPTH, descend, new_lin_kernighan
from planner.problems.graph.tour.search.partition_crossover import partition_crossover
from planner.problems.graph.tour.search.problem import TourProblem, TourSearch
from planner.search.core.method import Method
from planner.search.core.search import TENTHS, Search, lone_search

MAX_ENUMERATED = 8
"""So many nodes have at most 5,040 tours."""
MIN_PERTURBATION = 2
"""In kicks."""
CANDIDATES = "candidates"
"""The key under which the first thread leaves its candidate set for the others."""


@dataclass(frozen=True)
class Parameters:
    """How deep and wide Lin-Kernighan looks, and how the search gets out of a local optimum."""

    candidates: int = column(
        "Candidates",
        Integer(2, 20),
        "The alpha-nearest neighbours of each node. A directed tour has twice as many.",
        default=6,
    )
    depth: int = column(
        "Depth", Integer(1, 50), "The most 3-opt exchanges in one chain.", default=MAX_DEPTH
    )
    kick_walk: int = column(
        "Kick's walk",
        Integer(2, 1000),
        "The most steps of the random walks that place a double bridge. Fewer keep it local.",
        default=50,
    )
    patience: float = column(
        "Patience",
        Number(0.01, 1000),
        "The kicks without a gain, for each node, after which the search has stalled.",
        default=1.0,
    )
    perturbation: float = column(
        "Perturbation",
        Number(0, 1),
        "The most double bridges, for each node, that are made at once after a stall.",
        default=0.1,
    )
    restart: int = column(
        "Restart",
        Integer(1, 1000),
        "After so many stalls without a better tour, a new one is built.",
        default=3,
    )
    ascent: float = column(
        "Ascent",
        Number(0, 0.4),
        "The most of a time limit for Held-Karp subgradient steps, and again for their bound.",
        default=0.12,
    )


def chained_lin_kernighan(search: TourSearch, parameters: Parameters) -> None:
    """Descend, let the first thread work out better candidates, and kick until the end."""
    problem = search.problem
    if problem.size <= MAX_ENUMERATED:
        _enumerate(search)
        return
    candidates = problem.instance.nearest
    kicker = _new_kicker(search, candidates, parameters)
    descend_until_idle(search, kicker.descent)
    if search.index == 0 and not search.over and can_bound(problem.instance):
        _share_candidates(search, parameters)
    stalls = 0
    best_at_last_stall = search.best
    for moves in search.chunks():
        if search.common.get(CANDIDATES, candidates) is not candidates:
            candidates = search.common[CANDIDATES]
            kicker = _new_kicker(search, candidates, parameters)
        if kicker.descent.active:
            moves = descend(kicker.descent, search.incumbent, moves)
        kick_and_improve(kicker, search.rng, search.incumbent, moves)
        if kicker.kicks_in_vain < parameters.patience * problem.size:
            if search.is_due(*TENTHS) and not stalls:
                _cross_with_leader(search)
            continue
        _cross_with_leader(search)
        stalls = stalls + 1 if search.best == best_at_last_stall else 1
        best_at_last_stall = search.best
        if stalls % parameters.restart:
            more = int(parameters.perturbation * search.draws.random() * problem.size)
            perturb(kicker, search.rng, MIN_PERTURBATION + more)
        else:
            search.begin(problem.encode(()))
            kicker = _new_kicker(search, candidates, parameters)


def _new_kicker(search: TourSearch, candidates: CandidateSet, parameters: Parameters) -> Kicker:
    descent = new_lin_kernighan(search.problem.instance, search.state, candidates, parameters.depth)
    return new_kicker(descent, parameters.kick_walk)


def _share_candidates(search: TourSearch, parameters: Parameters) -> None:
    """The ascent ignores clusters, so with those it gives only the bound."""
    ascent = HeldKarpAscent(search, search.problem.unclustered)
    alpha_nearest = ascent.run(parameters.ascent, parameters.candidates)
    if not search.problem.has_clusters:
        search.common[CANDIDATES] = alpha_nearest


def _cross_with_leader(search: TourSearch) -> None:
    _, leader = search.leader
    search.begin(partition_crossover(search.problem.instance, search.solution(), leader))


def _enumerate(search: TourSearch) -> None:
    instance = search.problem.instance
    orders = np.array([(0, *rest) for rest in itertools.permutations(range(1, instance.size))])
    edges = np.stack([orders, np.roll(orders, -1, axis=1)], axis=2).reshape(-1, 2)
    totals = costs_at(instance.costs, edges).reshape(orders.shape).sum(axis=1)
    search.begin(orders[totals.argmin()].astype(np.int32))
    search.prove(search.best.objective if search.best.legal else np.inf)


def rehearse(problem: TourProblem) -> None:
    """A short run may end at the bound, or before its first stall."""
    importlib.import_module("scipy.optimize")
    parameters = Parameters()
    search: Search[Any, Any] = lone_search(problem)
    search.begin(problem.greedy_start())
    _share_candidates(search, parameters)
    kicker = _new_kicker(search, problem.instance.nearest, parameters)
    kick_and_improve(kicker, search.rng, search.incumbent, 1)
    perturb(kicker, search.rng, 1)
    partition_crossover(problem.instance, search.solution(), search.start)


AUTO = Method(
    "auto",
    "Chained Lin-Kernighan with double-bridge kicks, and the Held-Karp bound.",
    Parameters,
    chained_lin_kernighan,
    first=TourProblem.greedy_start,
    rehearse=rehearse,
)
