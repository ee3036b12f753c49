"""Designs that are about as good as a given one."""

import numpy as np

from planner.files import effort
from planner.problems.graph.design.case import Built
from planner.problems.graph.design.search.problem import DesignProblem
from planner.problems.graph.network import Network
from planner.search.compiled.rng import seeded
from planner.search.core.incumbent import Incumbent, restore
from planner.search.parts.metropolis import Annealer, metropolis

SAMPLES = 60
WORK = 2_000_000
"""Links times origins times moves, between two samples."""


def designs_near(network: Network, built: Built, share: float) -> list[Built]:
    """The design itself, then each other that annealing met within the share of its cost."""
    problem, rng = DesignProblem(network), seeded(0)
    state, start = problem.new_state(), Incumbent(solution=built.astype(np.int32))
    best, annealer = (
        Incumbent(solution=start.solution.copy()),
        Annealer(temperature=problem.typical_delta / 2),
    )
    restore(state, start, best, rng)
    most, found = (1 + share) * state.objective, {built.tobytes(): built}
    work = problem.size * len(np.unique(problem.case.trips[:, 0]))
    for sample in range(SAMPLES):
        effort.report("Sampling good designs", sample / SAMPLES)
        metropolis(state, rng, best, annealer, max(5, min(3 * problem.size, WORK // work)))
        design = state.built[state.now] > 0
        found.setdefault(design.tobytes(), design)
        annealer.temperature *= 0.7 if state.objective > most else 1.05
        if state.objective > most:
            restore(state, start, best, rng)
    return list(found.values())
