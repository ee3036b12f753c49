"""Designs that are about as good as a given one."""

import numpy as np

from planner.files import effort
from planner.problems.graph.design.case import LinkMask
from planner.problems.graph.design.search.problem import DesignProblem
from planner.problems.graph.network import Network
from planner.search.compiled.rng import seeded
from planner.search.core.incumbent import Incumbent, restore
from planner.search.parts.metropolis import Annealer, metropolis

SAMPLES = 60
MIN_MOVES = 5
MOVES_PER_LINK = 3
"""Between two samples. With fewer, one would be much like the last."""
MAX_WORK = 2_000_000
"""Links times origins times moves, between two samples."""
COOLING = 0.7
WARMING = 1.05
"""After a sample that costs too much, and after one that does not. So about one in eight does."""


def designs_near(network: Network, built: LinkMask, share: float) -> list[LinkMask]:
    """The design itself, then each other that was sampled while aiming within a share of its cost.

    Some cost more than that, by the state's greedy flows. Their best flows may yet be within it.
    """
    problem = DesignProblem(network)
    state = problem.new_state()
    rng = seeded(0)
    start = Incumbent(solution=built.astype(np.int32))
    best = Incumbent(solution=start.solution.copy())
    restore(state, start, best, rng)
    max_cost = (1 + share) * state.objective
    work_per_move = problem.size * len(np.unique(problem.case.origins))
    moves = max(MIN_MOVES, min(MOVES_PER_LINK * problem.size, MAX_WORK // work_per_move))
    annealer = Annealer(temperature=problem.typical_delta / 2)
    found = {built.tobytes(): built}
    for sample in range(SAMPLES):
        effort.report("Sampling good designs", sample / SAMPLES)
        metropolis(state, rng, best, annealer, moves)
        design = state.built.bits > 0
        found.setdefault(design.tobytes(), design)
        if state.objective > max_cost:
            annealer.temperature *= COOLING
            restore(state, start, best, rng)
        else:
            annealer.temperature *= WARMING
    return list(found.values())
