"""The general methods. Each is written once, and serves every kind that has what it needs."""

from planner.search.methods import (
    annealing,
    ants,
    cross_entropy,
    descent,
    genetic,
    grasp,
    guided,
    hybrid,
    iterated,
    late_acceptance,
    memetic,
    neighbourhoods,
    probabilistic,
    reactive,
    ruin,
    scatter,
    tabu,
    thresholding,
    thresholds,
)
from planner.search.plugins import plugins
from planner.search.protocols import Method

BUILT_IN = (
    descent.DESCENT,
    descent.MULTI_START,
    grasp.GRASP,
    iterated.ITERATED,
    neighbourhoods.VNS,
    guided.GUIDED,
    ruin.RUIN_RECREATE,
    annealing.ANNEALING,
    thresholds.THRESHOLD,
    thresholds.NOISING,
    late_acceptance.LATE_ACCEPTANCE,
    hybrid.ANNEALING_TABU,
    tabu.TABU,
    reactive.REACTIVE_TABU,
    probabilistic.PROBABILISTIC_TABU,
    thresholding.TABU_THRESHOLDING,
    genetic.GENETIC,
    memetic.MEMETIC,
    scatter.SCATTER,
    ants.ANTS,
    cross_entropy.CROSS_ENTROPY,
)


def general_methods(components: bool) -> dict[str, Method]:
    """With the plug-ins. `components` says whether the kind's problems have a genome."""
    methods = (*BUILT_IN, *plugins(frozenset(method.name for method in BUILT_IN)))
    return {method.name: method for method in methods if components or not method.needs_components}
