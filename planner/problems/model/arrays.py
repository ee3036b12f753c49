"""A model's linear part as arrays, to be minimised. Constants are moved into the limits."""

import copy
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from planner.files.memo import last_results
from planner.problems.common.linear_program import LinearProgram
from planner.problems.model.check import SLACK, parsed
from planner.problems.model.model import Model


class Arrays:
    def __init__(self, data: Model) -> None:
        from scipy.sparse import csr_array

        self.model = model = parsed(data)
        self.index = {variable.name: k for k, variable in enumerate(data.variables)}
        self.sign = -1 if data.settings.sense == "maximize" else 1
        self.whole = np.array([variable.whole for variable in data.variables], bool)
        bounds = [v.bounds if v.fixed is None else (v.fixed, v.fixed) for v in data.variables]
        lower, upper = np.array(bounds, float).reshape(-1, 2).T
        self.lower = np.where(self.whole, np.ceil(lower - SLACK) + 0.0, lower)
        self.upper = np.where(self.whole, np.floor(upper + SLACK), upper)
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
        self.constants = np.array([relation.body.constant for relation in model.relations])
        limits = np.array([(r.lower, r.upper) for r in model.relations], float).reshape(-1, 2).T
        self.least, self.most = limits - self.constants
        self.slack_below = np.array([model.tolerance(r, r.lower) for r in model.relations])
        self.slack_above = np.array([model.tolerance(r, r.upper) for r in model.relations])

    def as_scored(self) -> "Arrays":
        """With the objective in the unit of scores."""
        scaled = copy.copy(self)
        scaled.costs = self.costs * self.model.objective_scale
        scaled.offset = self.offset * self.model.objective_scale
        return scaled

    @property
    def program(self) -> LinearProgram:
        limits = self.least, self.most
        return LinearProgram(self.costs, self.lower, self.upper, self.matrix, *limits, self.whole)

    @property
    def has_reals(self) -> NDArray[np.bool_]:
        """By constraint: whether a real that is not fixed has a linear term in it."""
        return np.asarray(abs(self.matrix) @ (~self.whole & (self.lower < self.upper)) > 0)


@last_results
def arrays_of(data: Model) -> Arrays:
    return Arrays(data)
