"""A run's trace: the gains of all its threads as one list."""

from collections.abc import Iterable

import numpy as np

from planner.search.core.gains import Gain

MAX_POINTS = 1000
"""A longer trace is thinned, to keep an experiment's journal quick to read."""


def merged(gains: Iterable[Gain], timed: bool) -> list[Gain]:
    """Those that beat all earlier ones, by the budget's unit. Neither unit ever goes back."""
    trace: list[Gain] = []
    for gain in sorted(gains, key=lambda gain: _moment(gain, timed)):
        if not trace:
            trace.append(gain)
        elif gain.score.beats((last := trace[-1]).score):
            seconds = max(gain.seconds, last.seconds)
            trace.append(Gain(seconds, max(gain.evaluations, last.evaluations), gain.score))
    return trace


def thinned(trace: list[Gain], timed: bool) -> list[Gain]:
    """The first gain, the first feasible one, and the best so far at each of many moments.

    Half of the moments are evenly spaced, for the primal integral, and half evenly in their
    logarithm, for the plots.
    """
    if len(trace) <= MAX_POINTS:
        return trace
    moments = np.array([_moment(gain, timed) for gain in trace])
    many = MAX_POINTS // 2 - 1
    shares = np.append(np.linspace(0, 1, many), np.geomspace(1e-4, 1, many))
    standing = np.searchsorted(moments, shares * moments[-1], "right") - 1
    first_feasible = next((k for k, gain in enumerate(trace) if gain.score.legal), 0)
    return [trace[k] for k in sorted({0, first_feasible, *standing.clip(0).tolist()})]


def _moment(gain: Gain, timed: bool) -> float:
    return gain.seconds if timed else gain.evaluations
