"""The list of general methods. A new one is added here."""

from planner.search.core.method import Method
from planner.search.core.plugins import plugins
from planner.search.methods import (
    annealing_tabu,
    ant_colony,
    cross_entropy,
    descent,
    genetic,
    grasp,
    guided_local_search,
    iterated_local_search,
    late_acceptance,
    memetic,
    multi_start,
    noising,
    probabilistic_tabu,
    reactive_tabu,
    ruin_and_recreate,
    scatter_search,
    simulated_annealing,
    tabu_search,
    tabu_thresholding,
    threshold_accepting,
    variable_neighbourhood,
)

BUILT_IN = (
    descent.DESCENT,
    multi_start.MULTI_START,
    grasp.GRASP,
    iterated_local_search.ITERATED,
    variable_neighbourhood.VNS,
    guided_local_search.GUIDED,
    ruin_and_recreate.RUIN_RECREATE,
    simulated_annealing.ANNEALING,
    threshold_accepting.THRESHOLD,
    noising.NOISING,
    late_acceptance.LATE_ACCEPTANCE,
    annealing_tabu.ANNEALING_TABU,
    tabu_search.TABU,
    reactive_tabu.REACTIVE_TABU,
    probabilistic_tabu.PROBABILISTIC_TABU,
    tabu_thresholding.TABU_THRESHOLDING,
    genetic.GENETIC,
    memetic.MEMETIC,
    scatter_search.SCATTER,
    ant_colony.ANTS,
    cross_entropy.CROSS_ENTROPY,
)
"""In the order in which they are offered."""


def general_methods() -> dict[str, Method]:
    """By name, with the plug-ins after those that are built in."""
    methods = (*BUILT_IN, *plugins(frozenset(method.name for method in BUILT_IN)))
    return {method.name: method for method in methods}
