"""A model's linear part as arrays, to be minimised. Constants are moved into the limits."""

import copy
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from planner.files.memo import last_results
from planner.problems.common.linear_program import LinearProgram
from planner.problems.model.check import ABSOLUTE_TOLERANCE, parsed
from planner.problems.model.model import Model


class ModelArrays:
    """Minimise `costs @ x + offset`, for `row_lower <= matrix @ x <= row_upper`.

    An integer's bounds are rounded inward, and a fixed variable's are equal.
    """

    def __init__(self, data: Model) -> None:
        from scipy.sparse import csr_array

        self.model = model = parsed(data)
        self.index = {variable.name: k for k, variable in enumerate(data.variables)}
        self.sign = data.settings.sign
        self.is_integer = np.array([variable.is_integer for variable in data.variables], bool)
        bounds = [variable.domain for variable in data.variables]
        lower, upper = np.array(bounds, float).reshape(-1, 2).T
        self.lower = np.where(self.is_integer, np.ceil(lower - ABSOLUTE_TOLERANCE) + 0.0, lower)
        self.upper = np.where(self.is_integer, np.floor(upper + ABSOLUTE_TOLERANCE), upper)
        self.costs = np.zeros(len(self.index))
        terms = model.objective.linear
        self.costs[[self.index[name] for name in terms]] = [self.sign * k for k in terms.values()]
        self.offset = self.sign * model.objective.constant
        rows = [relation.body.linear for relation in model.relations]
        self.matrix = csr_array(
            (
                np.fromiter(chain.from_iterable(row.values() for row in rows), float),
                np.fromiter(map(self.index.__getitem__, chain.from_iterable(rows)), np.int32),
                np.cumsum([0, *map(len, rows)]),
            ),
            shape=(len(rows), len(self.index)),
        )
        self.matrix.eliminate_zeros()
        constants = np.array([relation.body.constant for relation in model.relations])
        limits = np.array([(r.lower, r.upper) for r in model.relations], float).reshape(-1, 2).T
        self.row_lower, self.row_upper = limits - constants
        self.lower_tolerance = np.array([model.tolerance(r, r.lower) for r in model.relations])
        self.upper_tolerance = np.array([model.tolerance(r, r.upper) for r in model.relations])

    def as_scored(self) -> "ModelArrays":
        """With the objective in the unit of scores."""
        scaled = copy.copy(self)
        scaled.costs = self.costs * self.model.objective_scale
        scaled.offset = self.offset * self.model.objective_scale
        return scaled

    @property
    def program(self) -> LinearProgram:
        limits = self.row_lower, self.row_upper
        return LinearProgram(
            self.costs, self.lower, self.upper, self.matrix, *limits, self.is_integer
        )

    @property
    def is_free_real(self) -> NDArray[np.bool_]:
        return np.asarray(~self.is_integer & (self.lower < self.upper))

    @property
    def has_reals(self) -> NDArray[np.bool_]:
        """By constraint: whether a real that is not fixed has a linear term in it."""
        return np.asarray(abs(self.matrix) @ self.is_free_real > 0)


@last_results
def arrays_of(data: Model) -> ModelArrays:
    return ModelArrays(data)
