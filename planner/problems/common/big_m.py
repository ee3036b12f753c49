"""Big Ms in an integer program: how far they reach, and cutting them down to what is needed."""

from dataclasses import replace
from typing import Any

import numpy as np

from planner.arrays import Values
from planner.problems.common.linear_program import LinearProgram, smaller_sizes

PROPAGATION_PASSES = 4
MARGIN = 1e-9
"""The share of a sum's terms by which implied limits are kept wide, to cover rounding."""
NOISE = 1e-12
"""A term that can never be a larger share of its row is a leftover of rounding."""


def leverage(program: LinearProgram) -> float:
    """The most that one unit of an integer outweighs a small step of another variable in its row.

    With x >= 5 and x <= 1e9 b it is 2e8, so a solver must tell a b of 5e-9 from 0. No scaling
    changes that. A real's small step is the least that matches a limit or an integer's factor.
    """
    entries = program.matrix.tocoo()
    rows = entries.row
    columns = entries.col
    factors = abs(entries.data)
    integer = program.integer[columns]
    amounts = smaller_sizes(program.row_lower, program.row_upper)
    np.minimum.at(amounts, rows[integer], factors[integer])
    steps = smaller_sizes(program.lower, program.upper)
    np.minimum.at(steps, columns, amounts[rows] / factors)
    steps[program.integer] = 1
    finest = np.full(len(amounts), np.inf)
    np.minimum.at(finest, rows, factors * steps[columns])
    return float((factors / finest[rows])[integer].max(initial=1))


def narrowed(program: LinearProgram) -> LinearProgram:
    """With each big M cut to what its row needs (Savelsbergh, 1994), and without noise."""
    entries = program.matrix.tocoo().astype(float)
    rows = entries.row
    columns = entries.col
    factors = entries.data
    height = len(program.row_lower)
    smallest = np.full(height, np.inf)
    largest = np.zeros(height)
    np.minimum.at(smallest, rows, abs(factors))
    np.maximum.at(largest, rows, abs(factors))
    with np.errstate(invalid="ignore", over="ignore"):
        lower, upper = _implied_bounds(program, entries)
        limits = {}
        for sign, own, other in (
            (1, program.row_upper, program.row_lower),
            (-1, program.row_lower, program.row_upper),
        ):
            # The row is read as "signed @ x <= limit". It binds only near the peak of its terms.
            signed = sign * factors
            peak = np.where(signed > 0, upper[columns], lower[columns])
            terms = signed * peak
            overshoot = np.bincount(rows, terms, height) - sign * own
            overshoot += MARGIN * np.bincount(rows, abs(terms), height)
            needed = np.maximum(2 * overshoot, smallest)[rows]
            one_sided = np.isfinite(own) & np.isinf(other)
            # Where the peak is not at 0 the limit moves too, which rounding must not disturb.
            exact = (peak == 0) | (abs(terms) < 2.0**53) & (signed % 1 == 0)
            cut = one_sided[rows] & program.integer[columns] & exact & (abs(signed) > 10 * needed)
            kept = np.where(cut, np.copysign(np.exp2(np.ceil(np.log2(needed))), signed), signed)
            shift = np.bincount(rows, np.where(cut, (signed - kept) * peak, 0), height)
            limits[sign] = own - sign * shift
            factors = sign * kept
    reach = np.maximum(abs(program.lower), abs(program.upper))[columns]
    noise = abs(factors) * reach <= NOISE * np.minimum(1, largest)[rows]
    entries.data = np.where(noise, 0, factors)
    matrix = entries.tocsc()
    matrix.eliminate_zeros()
    return replace(program, matrix=matrix, row_lower=limits[-1], row_upper=limits[1])


def _implied_bounds(program: LinearProgram, entries: Any) -> tuple[Values, Values]:
    """The reals' bounds, as far as single rows tighten them."""
    rows = entries.row
    columns = entries.col
    height = len(program.row_lower)
    lower = program.lower.copy()
    upper = program.upper.copy()
    for _ in range(PROPAGATION_PASSES):
        for sign, limit in ((1, program.row_upper), (-1, -program.row_lower)):
            signed = sign * entries.data
            floor = np.where(signed > 0, lower[columns], upper[columns])
            terms = signed * floor
            room = limit - np.bincount(rows, terms, height)
            room += MARGIN * (abs(limit) + np.bincount(rows, abs(terms), height))
            implied = floor + room[rows].clip(0) / signed
            usable = np.isfinite(implied) & ~program.integer[columns]
            np.minimum.at(upper, columns[usable & (signed > 0)], implied[usable & (signed > 0)])
            np.maximum.at(lower, columns[usable & (signed < 0)], implied[usable & (signed < 0)])
    return lower, upper
