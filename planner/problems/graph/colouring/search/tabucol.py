"""Tabucol: tabu search for a colouring in k colours (Hertz and de Werra, 1987).

Each step makes the best change of a conflicting node's colour, and forbids the change back for a
tenure that grows with the number of such nodes (Galinier and Hao, 1999).
"""

import numpy as np

from planner.problems.graph.colouring.search.conflicts import ConflictTable, new_conflict_table
from planner.problems.graph.colouring.search.instance import NONE, SPAN, ColouringInstance
from planner.search.compiled import Ints, Ints2, Struct, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.gains import GainLog

MAX_CONFLICTS = 1 << 30
MAX_TIES = 4096
"""The equally good moves that are kept to choose from."""


class Tabucol(Struct):
    """One thread's tabu search, on a colouring of its own. `restart` begins a run."""

    colouring: ConflictTable
    tabu_until: Ints2
    """By node and colour, the step from which the node may have it again."""
    best: Ints
    """The latest colouring of this run that had the `fewest_conflicts`."""
    tied_nodes: Ints
    tied_colours: Ints
    """With `tied_nodes`, the best moves of this step."""
    uses_breakout: bool
    """Whether edges that stay in conflict weigh ever more (Morris, 1993)."""
    tenure: int
    """The most steps of a tenure's random part."""
    tenure_factor: float
    """The steps that each conflicting node adds to that."""
    fewest_conflicts: int = MAX_CONFLICTS
    best_delta: int = 0
    step: int = 0

    def find_best_moves(self) -> int:
        """Among those that are not tabu, or that give a new best. Returns how many are tied."""
        colouring = self.colouring
        aspiration = self.fewest_conflicts - colouring.total
        best_delta = MAX_CONFLICTS
        ties = 0
        for k in range(colouring.conflicting.size):
            node = colouring.conflicting.items[k]
            own = colouring.colour[node]
            now = colouring.conflicts[node, own]
            for colour in range(colouring.in_play):
                delta = colouring.conflicts[node, colour] - now
                if delta > best_delta or colour == own:
                    continue
                if self.tabu_until[node, colour] <= self.step or delta < aspiration:
                    ties = ties % MAX_TIES if delta == best_delta else 0
                    self.tied_nodes[ties] = node
                    self.tied_colours[ties] = colour
                    ties += 1
                    best_delta = delta
        self.best_delta = best_delta
        return ties

    def keep_if_best(self) -> None:
        if self.colouring.total <= self.fewest_conflicts:
            self.fewest_conflicts = self.colouring.total
            for node in range(len(self.best)):
                self.best[node] = self.colouring.colour[node]


def new_tabucol(instance: ColouringInstance, tenure: int, tenure_factor: float) -> Tabucol:
    return Tabucol(
        colouring=new_conflict_table(instance),
        tabu_until=np.zeros((instance.size, instance.max_colours), np.int32),
        best=np.zeros(instance.size, np.int32),
        tied_nodes=np.zeros(MAX_TIES, np.int32),
        tied_colours=np.zeros(MAX_TIES, np.int32),
        uses_breakout=instance.goal == SPAN and not instance.is_classic,
        tenure=tenure,
        tenure_factor=tenure_factor,
    )


@kernel
def restart(tabu: Tabucol, colours: Ints, k: int, rng: Rng) -> None:
    """From these colours, as far as they are below k."""
    colouring = tabu.colouring
    colouring.clear()
    colouring.in_play = k
    tabu.fewest_conflicts = MAX_CONFLICTS
    tabu.step = 0
    for node in range(len(colours)):
        if colours[node] != NONE and colours[node] < k:
            colouring.recolour(node, colours[node])
        for colour in range(k):
            tabu.tabu_until[node, colour] = 0
    colouring.complete(rng)
    tabu.keep_if_best()


@kernel
def advance(tabu: Tabucol, rng: Rng, steps: int, log: GainLog, evaluations: int) -> None:
    """It stops at a colouring with no conflict. Gains are logged, dated on from `evaluations`."""
    colouring = tabu.colouring
    for _ in range(steps):
        if not colouring.total:
            return
        tabu.step += 1
        evaluations += 1
        ties = tabu.find_best_moves()
        if tabu.uses_breakout and tabu.best_delta >= 0:
            colouring.raise_weights(colouring.conflicting.pick(rng))
        if ties:
            tie = rng.below(ties)
            node = tabu.tied_nodes[tie]
            tenure = 1 + rng.below(tabu.tenure)
            if not tabu.uses_breakout:  # Rising weights do the same work.
                tenure += int(tabu.tenure_factor * colouring.conflicting.size)
            tabu.tabu_until[node, colouring.colour[node]] = tabu.step + tenure
            colouring.recolour(node, tabu.tied_colours[tie])
            tabu.keep_if_best()
            log.add(evaluations, 0, tabu.fewest_conflicts)
