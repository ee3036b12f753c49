"""The cross-entropy method (Rubinstein, 1999).

Solutions are sampled from a probability for each component. The probabilities then move toward how
often the best few samples have each. When the samples have become one, it starts over.

Rubinstein's method stops at that point, and begins from even probabilities. Here they begin from
the components' appeal. They serve as the weights by which a solution is built, so that every
sample is one whose components fit together.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from planner.files.cells import Number
from planner.files.tables import column
from planner.search.compiled import Floats
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.local_search import Member
from planner.search.parts.population import MIN_WEIGHT, Operators, population_column, score_of

APPEAL_POWER = 3
"""For the first probabilities. A higher one gives better first samples, which are more alike."""


@dataclass(frozen=True)
class Parameters:
    """In the literature these are N, rho and alpha."""

    samples: int = population_column(50, "Samples")
    elite: float = column("Elite", Number(0.001, 1), "The share that is learnt from.", default=0.1)
    smoothing: float = column(
        "Smoothing", Number(0.001, 1), "How far the probabilities move each round.", default=0.4
    )


def minimise_cross_entropy(search: Search, parameters: Parameters) -> None:
    """Sample, and fit the probabilities to the elite of the samples."""
    operators = Operators(search)
    initial = _initial_probabilities(operators)
    probabilities = initial
    for _ in search.rounds():
        draw_sample = partial(operators.built, probabilities + MIN_WEIGHT)
        samples = operators.batch(parameters.samples, draw_sample)
        operators.show_diversity(samples)
        probabilities = refitted(
            operators, probabilities, samples + operators.migrants(), parameters
        )
        has_converged = len({sample.score for sample in samples}) == 1
        if has_converged:
            probabilities = initial


def _initial_probabilities(operators: Operators) -> Floats:
    """They add up to a solution's number of components, as the elite's frequencies do."""
    weights = operators.relative_appeal() ** APPEAL_POWER
    components = operators.encoding.components(operators.search.solution())
    return np.asarray(weights * len(components) / (weights.sum() or 1))


def refitted(
    operators: Operators, probabilities: Floats, samples: list[Member], parameters: Parameters
) -> Floats:
    """The probabilities, moved toward the elite's frequencies, which are their best fit."""
    elite_size = max(1, round(parameters.elite * len(samples)))
    elite = sorted(samples, key=score_of)[:elite_size]
    used = np.concatenate([operators.among_candidates(member) for member in elite])
    frequencies = np.bincount(used, minlength=len(probabilities)) / len(elite)
    return np.asarray(probabilities + parameters.smoothing * (frequencies - probabilities))


CROSS_ENTROPY = Method(
    "cross-entropy",
    "Samples solutions from probabilities, which it moves toward the best samples.",
    Parameters,
    minimise_cross_entropy,
    needs_components=True,
)
