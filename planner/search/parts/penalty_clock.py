"""When a search lets the state adapt the penalties on its violated constraints."""

from planner.search.compiled import Struct, inline
from planner.search.core.state import State

ADAPT_EVERY = 2000
"""Moves between two adaptations. Fewer reach a legal solution sooner, but unsettle the energy."""


class PenaltyClock(Struct):
    """It counts moves across chunks, so that the length of a chunk has no say in the penalties."""

    running: bool = True
    """If not, the penalties stay as they are."""
    waited: int = 0
    """Moves since the last adaptation."""

    @inline
    def tick(self, state: State, moves: int) -> None:
        """Count the moves that are about to be tried, and adapt the penalties if that is due."""
        self.waited += moves
        if self.running and self.waited >= ADAPT_EVERY:
            self.waited = 0
            state.adapt()
