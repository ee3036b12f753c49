"""Acceptance by a threshold that falls linearly to 0, as in threshold accepting and noising."""

from planner.search.compiled import Struct, inline, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.parts.cooling import LinearSchedule
from planner.search.parts.metropolis import SHARING_POINTS
from planner.search.parts.penalty_clock import PenaltyClock


class _Threshold(Struct):
    noisy: bool
    level: float = 0.0

    @inline
    def draw(self, rng: Rng) -> float:
        """The highest delta that the next move may have."""
        return self.level * (2 * rng.unit() - 1) if self.noisy else self.level


@kernel
def _threshold_moves(
    state: State, rng: Rng, best: Incumbent, clock: PenaltyClock, threshold: _Threshold, moves: int
) -> None:
    for _ in range(moves):
        clock.tick(state, 1)
        limit = threshold.draw(rng)
        if state.propose(rng, max(0.0, limit)) <= limit:
            state.commit()
            best.update(state)
        else:
            state.drop()


def accept_within_threshold(search: Search, initial: float, metric: str, noisy: bool) -> None:
    """Until the budget ends, accept each move whose delta is within the threshold.

    If `noisy`, each move has its own, drawn uniformly from minus to plus the level. That is the
    same as a noise on its delta. The level is noted as `metric`.
    """
    schedule = LinearSchedule(search, initial)
    threshold = _Threshold(noisy=noisy)
    clock = PenaltyClock()
    for moves in search.chunks():
        search.catch_up_if_due(SHARING_POINTS)
        threshold.level = schedule.temperature
        search.metrics[metric] = threshold.level
        _threshold_moves(search.state, search.rng, search.incumbent, clock, threshold, moves)
