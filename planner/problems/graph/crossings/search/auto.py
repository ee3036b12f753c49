"""The crossings' own methods.

`auto` starts from the barycentre order (Sugiyama, Tagawa and Toda, 1981) and anneals by sifting
(Matuszewski, Schönfeld and Molitor, 1999): a node weighs every place, and takes one by its merit.
"""

import math
from typing import cast

import numpy as np

from planner.problems.graph.crossings.search.problem import CrossingsProblem
from planner.problems.graph.crossings.search.state import Layers
from planner.search.compiled import Ints, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search

SWEEPS = 30
COLDEST = 0.15
HOT = 2
"""In grains."""
BEYOND_HOPE = 12
"""A place that is worse than the best by so many temperatures is not drawn."""


@kernel
def sift(layers: Layers, rng: Rng, best: Incumbent, temperature: float, moves: int) -> None:
    for _ in range(moves):
        node = layers.order[layers.first_free + rng.below(layers.last_free - layers.first_free + 1)]
        low, high = layers.limits(node)
        layers.survey(node)
        least, total = 0, 0.0
        for place in range(low, high + 1):
            least = min(least, layers.changes[place])
        for place in range(low, high + 1):
            worse = layers.changes[place] - least
            if worse <= BEYOND_HOPE * temperature:
                merit = math.exp(-worse / temperature) if worse else 1.0
                total += merit
                if rng.unit() * total <= merit:
                    layers.goal = place
        layers.node, layers.change = node, layers.changes[layers.goal]
        layers.commit()
        layers.evaluations += 1
        best.update(layers)


def by_barycentres(problem: CrossingsProblem, order: Ints | None = None) -> Ints:
    """Each free layer in turn is sorted by the mean place of each node's neighbours."""
    order, size = problem.encode(()) if order is None else order.copy(), problem.network.size
    arcs = np.vstack([problem.pairs, problem.pairs[:, ::-1]])
    degrees = np.bincount(arcs[:, 0], minlength=size).clip(1)
    layers = {"bottom": slice(problem.split, size), "top": slice(problem.split)}
    for _ in range(SWEEPS if problem.fixed == "none" else 1):
        for layer in (layer for name, layer in layers.items() if name != problem.fixed):
            means = np.bincount(arcs[:, 0], np.argsort(order)[arcs[:, 1]], size) / degrees
            order[layer] = order[layer][np.argsort(means[order[layer]], kind="stable")]
    return order


def run_method(search: Search, parameters: NoParameters) -> None:
    problem, layers = cast(CrossingsProblem, search.problem), cast(Layers, search.state)
    draws, length, hottest = search.draws, 5 * problem.size, COLDEST
    while problem.size and not search.over:
        began = search.iterations
        for moves in search.chunks():
            if (cooled := (search.iterations - began - moves) / length) >= 1:
                break
            sift(
                layers, search.rng, search.incumbent, hottest * (COLDEST / hottest) ** cooled, moves
            )
        length = min(length + length // 2, 100 * problem.size)
        hottest = COLDEST * (HOT * problem.typical_delta / COLDEST) ** draws.uniform(0.3, 1)
        if problem.fixed == "none" and search.progress < 0.7 and draws.random() < 0.5:
            shuffled = np.lexsort((draws.random(len(problem.bottom)), problem.bottom))
            search.begin(by_barycentres(problem, shuffled.astype(np.int32)))
        else:
            search.begin(search.leader[1])


def _barycentre(search: Search, parameters: NoParameters) -> None:
    search.begin(by_barycentres(cast(CrossingsProblem, search.problem), search.incumbent.solution))


AUTO = Method(
    "auto",
    "Sifts each node through its layer, as it cools.",
    NoParameters,
    run_method,
    by_barycentres,
)
CLASSIC_METHODS = {
    "barycentre": Method(
        "barycentre", "Puts each node at the mean of its neighbours.", NoParameters, _barycentre
    )
}
