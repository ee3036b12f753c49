"""Tabu search for a colouring with no clash in so many colours (Hertz and de Werra, 1987).

Each step makes the best change of a clashing node's colour, and forbids the change back for a
time that grows with the number of such nodes (Galinier and Hao, 1999).
"""

import numpy as np

from planner.problems.graph.colouring.search.palette import NONE, Palette
from planner.problems.graph.colouring.search.problem import ColouringProblem
from planner.problems.graph.colouring.search.state import SPAN
from planner.search.compiled import Ints, Ints2, Struct, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.gains import GainLog

MANY = 1 << 30
TENURE, TENURE_A_NODE = 10, 0.6


class Tabu(Struct):
    palette: Palette
    free_at: Ints2
    best: Ints
    """The colouring that had the `fewest` clashes since the start."""
    choices: Ints2
    stressing: bool
    """Whether clashes that no step can mend count for ever more (Morris, 1993)."""
    fewest: int = MANY
    change: int = 0
    step: int = 0
    tenure: int = TENURE

    def choose(self) -> int:
        """List the best changes that are allowed. Returns how many there are."""
        palette, least, ties = self.palette, MANY, 0
        record = self.fewest - palette.clashes
        for k in range(palette.troubled.size):
            node = palette.troubled.items[k]
            own = palette.colour[node]
            now = palette.clash[node, own]
            for colour in range(palette.count):
                change = palette.clash[node, colour] - now
                if change > least or colour == own:
                    continue
                if self.free_at[node, colour] <= self.step or change < record:
                    ties = ties % len(self.choices) if change == least else 0
                    self.choices[ties, 0], self.choices[ties, 1] = node, colour
                    least, ties = change, ties + 1
        self.change = least
        return ties

    def note(self) -> None:
        if self.palette.clashes <= self.fewest:
            self.fewest = self.palette.clashes
            for node in range(len(self.best)):
                self.best[node] = self.palette.colour[node]


def tabu_for(problem: ColouringProblem) -> Tabu:
    return Tabu(
        palette=problem.new_palette(),
        free_at=np.zeros((problem.size, problem.width), np.int32),
        best=np.zeros(problem.size, np.int32),
        choices=np.zeros((4096, 2), np.int32),
        stressing=problem.aim == SPAN and bool((problem.apart > 1).any()),
    )


@kernel
def start(tabu: Tabu, colours: Ints, count: int, rng: Rng) -> None:
    """From these colours, as far as they are below `count`."""
    palette = tabu.palette
    palette.clear()
    palette.count, tabu.fewest, tabu.step = count, MANY, 0
    for node in range(len(colours)):
        if colours[node] != NONE and colours[node] < count:
            palette.paint(node, colours[node])
        for colour in range(count):
            tabu.free_at[node, colour] = 0
    palette.fill(rng)
    tabu.note()


@kernel
def improve(tabu: Tabu, rng: Rng, steps: int, log: GainLog, evaluations: int) -> None:
    """Each new fewest is logged, with the steps counted on from `evaluations`."""
    palette = tabu.palette
    for _ in range(steps):
        if not palette.clashes:
            return
        tabu.step += 1
        evaluations += 1
        ties = tabu.choose()
        if tabu.stressing and tabu.change >= 0:
            palette.stress(palette.troubled.pick(rng))
        if ties:
            choice = rng.below(ties)
            node, colour = tabu.choices[choice, 0], tabu.choices[choice, 1]
            crowd = 0 if tabu.stressing else palette.troubled.size
            wait = 1 + rng.below(tabu.tenure) + int(TENURE_A_NODE * crowd)
            tabu.free_at[node, palette.colour[node]] = tabu.step + wait
            palette.paint(node, colour)
            tabu.note()
            log.add(evaluations, 0, tabu.fewest)


def crossed(one: Ints, other: Ints, count: int, draws: np.random.Generator) -> Ints:
    """Partition crossover (Galinier and Hao, 1999): the parents in turn give their largest."""
    child = np.full(len(one), NONE, np.int32)
    for colour in range(count):
        parent, free = (one, other)[colour % 2], child == NONE
        sizes = np.bincount(parent[free], minlength=count) + draws.random(count)
        child[free & (parent == sizes.argmax())] = colour
    return np.where(child == NONE, draws.integers(count, size=len(one)), child).astype(np.int32)
