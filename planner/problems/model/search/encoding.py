"""A model's solution as its integer variables, each at a value."""

import numpy as np

from planner.problems.model.search.construction import Sampler
from planner.problems.model.search.formulation import Formulation
from planner.problems.model.search.state import OPEN, VALUE_BITS
from planner.search.compiled import Floats, Ints, Longs
from planner.search.core.encoding import Encoding
from planner.search.core.state import State

OFFSETS = np.array([-13, -8, -5, -3, -2, -1, 0, 1, 2, 3, 5, 8, 13])
"""The candidate values, from the relaxation's."""
SPREAD = np.linspace(0, 1, 33)
"""With random construction there is no relaxation, and they lie evenly over the range."""


def _components(variables: Longs, values: Ints | Longs) -> Longs:
    return np.asarray((variables << VALUE_BITS) + values - OPEN)


def _variables_and_values(components: Longs) -> tuple[Longs, Longs]:
    variables, low_bits = np.divmod(components, 1 << VALUE_BITS)
    return variables, low_bits + OPEN


class IntegerEncoding(Encoding):
    """A component is a free integer at a value. The reals are left to the second stage."""

    def __init__(
        self,
        formulation: Formulation,
        sampler: Sampler,
        blank: Ints,
        is_random: bool,
        typical_delta: float,
    ) -> None:
        """`blank` is the solution in which every integer is open."""
        integers = formulation.rows.integers.astype(np.int64)
        self._integers = integers
        self._costs = formulation.arrays.costs
        self._sampler = sampler
        self._blank = blank
        self._min_blame = typical_delta / 10
        low = sampler.low[integers, None]
        high = sampler.high[integers, None]
        if is_random:
            values = (low + SPREAD * (high - low)).round()
            appeal = np.ones(values.shape)
        else:
            centre = sampler.centre[integers, None]
            values = (centre.round() + OFFSETS).clip(low, high)
            # Among many variables, few should stray from the relaxation at once.
            appeal = 1 / (abs(values - centre) + 1 / np.sqrt(len(integers) + 1))
        components = _components(integers[:, None], values.astype(np.int64))
        self.candidates, first = np.unique(components, return_index=True)
        self.appeal = appeal.ravel()[first]

    def components(self, solution: Ints) -> Longs:
        return _components(self._integers, solution[: len(self._integers)])

    def assembled(self, ranked: Longs) -> Ints:
        variables, values = _variables_and_values(ranked[::-1])
        solution = self._blank.copy()
        solution[np.searchsorted(self._integers, variables)] = values
        return solution

    def signature(self, solution: Ints) -> Longs:
        """Variables at 0 are left out, or sparse solutions would all look alike."""
        return np.compress(solution[: len(self._integers)] != 0, self.components(solution))

    def costs(self, state: State, components: Longs) -> Floats:
        """What each costs more than its variable's cheapest value."""
        variables, values = _variables_and_values(components)
        costs = self._costs[variables]
        cheapest = np.where(costs > 0, self._sampler.low[variables], self._sampler.high[variables])
        return np.asarray(abs(costs * (values - cheapest)) + self._min_blame)
