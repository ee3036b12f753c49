"""Designs that are about as good as a given one."""

import numpy as np

from planner.files import effort
from planner.problems.graph.design.case import Built
from planner.problems.graph.design.search.problem import DesignProblem
from planner.problems.graph.network import Network
from planner.search.methods.annealing import Heat, anneal
from planner.search.record import Record, restore
from planner.search.rng import seeded

SAMPLES = 60
WORK = 2_000_000
"""Links times origins times moves, between two samples."""


def designs_near(network: Network, built: Built, share: float) -> list[Built]:
    """The design itself, then each other that the walk met. The heat keeps it within the share."""
    problem, rng = DesignProblem(network), seeded(0)
    state, start = problem.new_state(), Record(solution=built.astype(np.int32))
    best, heat = Record(solution=start.solution.copy()), Heat(temperature=problem.grain / 2)
    restore(state, start, best, rng)
    most, found = (1 + share) * state.objective, {built.tobytes(): built}
    work = problem.size * len(np.unique(problem.case.trips[:, 0]))
    for sample in range(SAMPLES):
        effort.report("Sampling good designs", sample / SAMPLES)
        anneal(state, rng, best, heat, max(5, min(3 * problem.size, WORK // work)))
        design = state.built[state.now] > 0
        found.setdefault(design.tobytes(), design)
        heat.temperature *= 0.7 if state.objective > most else 1.05
        if state.objective > most:
            restore(state, start, best, rng)
    return list(found.values())
