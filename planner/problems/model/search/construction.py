"""Pedroso's (2001) constructions, which draw the integers around the relaxation's values."""

import math

import numpy as np

from planner.problems.model.check import MAX_INTEGER
from planner.problems.model.search import slsqp
from planner.problems.model.search.formulation import Formulation
from planner.problems.model.search.point import Rows
from planner.problems.model.search.relaxation import Relaxation
from planner.search.compiled import Flags, Floats, Struct, inline, kernel
from planner.search.compiled.rng import Rng, seeded

NEAR_ZERO, RANDOM, STATIC, DYNAMIC = range(4)
"""The constructions. Only the last two solve the relaxation."""
UNBOUNDED_REACH = 100
"""A variable with no bound is drawn within this of its first value."""
MAX_CENTRED_RANGE = 1e6
"""The middle of a wider range says nothing of where its variable belongs."""
MAX_RESOLVES = 400
"""Of the relaxation in one dive. The remaining variables are drawn around its last solution."""


@kernel
def draw_integer(rng: Rng, bi_triangular: bool, low: float, centre: float, high: float) -> float:
    """From low to high, with a mean of about the centre.

    Probabilistic rounding gives one of the centre's two neighbours. The bi-triangular density
    falls in a straight line from the centre to 0 at each end.
    """
    if bi_triangular:
        left = low - 0.5
        right = high + 0.5
        centre = min(max(centre, low), high)
        end = left if rng.unit() < (right - centre) / (right - left) else right
        value = math.floor(end + (centre - end) * math.sqrt(rng.unit()) + 0.5)
    else:
        value = math.floor(centre + rng.unit())
    return min(max(value, low), high) + 0.0


class Sampler(Struct):
    """Where each variable is drawn: around a centre, in a finite range within its bounds."""

    centre: Floats
    """The relaxation's solution, if the construction has one."""
    low: Floats
    high: Floats
    bi_triangular: bool

    @inline
    def near_centre(self, integer: int, rng: Rng) -> float:
        centre = self.centre[integer]
        return draw_integer(rng, self.bi_triangular, self.low[integer], centre, self.high[integer])

    @inline
    def any_integer(self, integer: int, rng: Rng) -> float:
        values = self.high[integer] - self.low[integer] + 1
        return float(self.low[integer] + math.floor(rng.unit() * values))

    @inline
    def any_real(self, real: int, rng: Rng) -> float:
        return float(self.low[real] + rng.unit() * (self.high[real] - self.low[real]))


def first_guess(formulation: Formulation) -> Floats:
    """Near 0, but in a nonlinear model away from it, as terms are often flat or undefined there."""
    lower = formulation.rows.lower
    upper = formulation.rows.upper
    if formulation.is_linear:
        return np.zeros(len(lower)).clip(lower, upper)
    is_narrow = upper - lower < MAX_CENTRED_RANGE
    return np.where(is_narrow, (lower + upper) / 2, np.clip(1, lower, upper))


def sampler_around(centre: Floats, rows: Rows, bi_triangular: bool) -> Sampler:
    is_unbounded = rows.upper - rows.lower >= MAX_INTEGER
    near_low = np.maximum(rows.lower, centre.round() - UNBOUNDED_REACH)
    near_high = np.minimum(rows.upper, centre.round() + UNBOUNDED_REACH)
    return Sampler(
        centre=centre,
        low=np.where(is_unbounded, near_low, rows.lower),
        high=np.where(is_unbounded, near_high, rows.upper),
        bi_triangular=bi_triangular,
    )


def dive(relaxation: Relaxation, sampler: Sampler, x: Floats, is_open: Flags, seed: int) -> None:
    """The dynamic construction: draw one open integer at a time into `x`, and solve again.

    Fractional ones go first. A value that leaves no solution gives way to its neighbour.
    """
    arrays = relaxation.formulation.arrays
    rows = relaxation.formulation.rows
    rng = seeded(seed)
    max_work = relaxation.nonlinear_work + slsqp.MAX_WORK
    lower = arrays.lower.copy()
    upper = arrays.upper.copy()
    fixed = rows.integers[is_open[rows.integers] == 0]
    lower[fixed] = upper[fixed] = x[fixed]
    relaxed = relaxation.solve(lower, upper, sampler.centre)
    if relaxed is None:
        relaxed = sampler.centre
    remaining = np.random.default_rng(seed).permutation(rows.integers[is_open[rows.integers] > 0])
    is_open[remaining] = False
    resolves = 0
    while len(remaining) and not relaxation.is_over():
        is_fractional = abs(relaxed[remaining] - relaxed[remaining].round()) > 1e-6
        place = int(is_fractional.argmax())
        variable = remaining[place]
        remaining = np.delete(remaining, place)
        centre = round(relaxed[variable], 6)
        for value in _candidates(sampler, rows, variable, centre, rng):
            x[variable] = lower[variable] = upper[variable] = value
            if value == centre:
                break
            resolves += 1
            if resolves > MAX_RESOLVES or relaxation.nonlinear_work > max_work:
                break
            if (solution := relaxation.solve(lower, upper, relaxed)) is not None:
                relaxed = solution
                break
        else:
            resolves = MAX_RESOLVES  # It is infeasible, and more fixings cannot mend that.
    x[remaining] = relaxed[remaining].round().clip(rows.lower[remaining], rows.upper[remaining])


def _candidates(sampler: Sampler, rows: Rows, variable: int, centre: float, rng: Rng) -> Floats:
    """A value that is drawn around the centre, and the next one in the centre's direction."""
    low = min(sampler.low[variable], np.floor(centre))
    high = max(sampler.high[variable], np.ceil(centre))
    first = draw_integer(rng, sampler.bi_triangular, low, centre, high)
    second = first + 1 if first < centre else first - 1
    return np.asarray(np.clip([first, second], rows.lower[variable], rows.upper[variable]))
