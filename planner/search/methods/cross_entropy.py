"""The cross-entropy method (Rubinstein, 1999).

Solutions are sampled from a probability for each component. The probabilities then move toward how
often the best few samples have each. When the samples have become one, it starts over.
"""

from dataclasses import dataclass

import numpy as np

from planner.files.cells import Number
from planner.files.tables import column
from planner.search.compiled import Floats
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.local_search import Member
from planner.search.parts.population import Operators, population_column, score_of


@dataclass(frozen=True)
class Parameters:
    samples: int = population_column(50, "Samples")
    elite: float = column("Elite", Number(0.001, 1), "The share that is learnt from.", default=0.1)
    smoothing: float = column(
        "Smoothing", Number(0.001, 1), "How far the probabilities move each round.", default=0.4
    )


def learnt(
    operators: Operators, chances: Floats, samples: list[Member], parameters: Parameters
) -> Floats:
    elite = sorted(samples, key=score_of)[: max(1, round(parameters.elite * len(samples)))]
    used = np.concatenate([operators.among_candidates(member) for member in elite])
    shares = np.bincount(used, minlength=len(chances)) / len(elite)
    return np.asarray(chances + parameters.smoothing * (shares - chances))


def run_method(search: Search, parameters: Parameters) -> None:
    operators = Operators(search)
    encoding = operators.encoding
    appeal = (encoding.appeal / encoding.appeal.max(initial=1e-300)) ** 3
    chances = first = appeal * len(encoding.components(search.solution())) / (appeal.sum() or 1)
    for _ in search.rounds():
        samples = list[Member]()
        while len(samples) < parameters.samples and not (samples and search.over):
            samples.append(
                operators.scored(encoding.built(chances + 1e-300, search.draws, search.rng))
            )
        operators.show_diversity(samples)
        chances = learnt(operators, chances, samples + operators.migrants(), parameters)
        if len({sample.score for sample in samples}) == 1:
            chances = first


CROSS_ENTROPY = Method(
    "cross-entropy",
    "Samples solutions from probabilities, which it moves toward the best samples.",
    Parameters,
    run_method,
    needs_components=True,
)
