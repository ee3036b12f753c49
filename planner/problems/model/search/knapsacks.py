"""Two searches for knapsacks with several limits and demands.

Critical-event tabu search (Glover and Kochenberger, 1996) adds and drops items in swings across the
limits, and remembers only the solutions at the crossings. Scatter search (Hvattum and Løkketangen,
2007) combines the pairs of a reference set, which ranks by violation and then by profit.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from planner.problems.model.search.sack import DUST, Sack, empty_sack, items_of
from planner.search.compiled import Flags2, Floats, Struct, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.search import Search

if TYPE_CHECKING:
    from planner.problems.model.search.structure import Binary

RECENT = 7
WIDEST_SPAN = 7
MAX_STEERED = 4
REFERENCES = 40
APART = 4
"""Members differ in at least so many items."""
STALL = 4000
MOVES_A_TRIAL = 10


class Swings(Struct):
    sack: Sack
    trial: Sack
    recent: Flags2
    """The last critical solutions."""
    recency: Floats
    frequency: Floats
    price: Floats
    events: int = 0

    def _inside(self) -> bool:
        """Demands are left to the trial solutions."""
        for row in range(len(self.price)):
            if self.sack.room[row] < -DUST and self.sack.items.limit[row] >= 0:
                return False
        return True

    def _flip_best(self, adding: bool, steered: bool, rng: Rng) -> bool:
        """By profit over a surrogate weight. Says whether there was any to flip."""
        sack = self.sack
        items = self.sack.items
        chosen = -1
        most = -math.inf
        top = 0.0
        for row in range(len(self.price)):
            room = sack.room[row] * len(sack.taken)
            self.price[row] = (items.limit[row] >= 0) * (1 / (room + 0.5) if room > 0 else 2 - room)
        for turn in range(1 + steered):
            most = -math.inf
            for item in range(len(sack.taken)):
                if sack.taken[item] != adding:
                    weight = 1e-9
                    for row in range(len(self.price)):
                        weight += self.price[row] * items.weights[item, row]
                    worth = items.profit[item] / weight * (1 + rng.unit() / 8)
                    memory = self.recency[item] + self.frequency[item] / (1 + self.events)
                    top, worth = max(top, abs(worth)), worth - turn * top * memory
                    if (worth if adding else -worth) > most:
                        chosen = item
                        most = worth if adding else -worth
        if chosen >= 0:
            sack.flip(chosen)
        return chosen >= 0

    def _critical(self) -> None:
        sack = self.sack
        trial = self.trial
        slot = self.events % RECENT
        trial.clear()
        for item in range(len(sack.taken)):
            self.recency[item] += float(sack.taken[item]) - float(self.recent[slot, item])
            self.recent[slot, item] = sack.taken[item]
            self.frequency[item] += sack.taken[item]
            if sack.taken[item]:
                trial.flip(item)
        self.events += 1
        trial.improve()

    def swing(self, adding: bool, rng: Rng) -> None:
        span = 1 + abs(self.events // 12 % (2 * WIDEST_SPAN - 2) - WIDEST_SPAN + 1)
        steered = 1 + self.events // (4 * RECENT) % MAX_STEERED
        while self._inside() == adding and self._flip_best(adding, steered > 0, rng):
            steered -= 1
        self._critical()
        for _ in range(span):
            self._flip_best(adding, False, rng)


@kernel
def swing(swings: Swings, rng: Rng, events: int) -> None:
    for _ in range(events):
        swings.swing(swings.events % 2 == 0, rng)


class References(Struct):
    sack: Sack
    chance: Floats
    members: Flags2
    excess: Floats
    value: Floats
    size: int = 0
    pair: int = 0
    idle: int = 0

    def _better(self, member: int, excess: float, value: float) -> bool:
        return bool((self.excess[member], -self.value[member]) <= (excess, -value + 1e-9))

    def admit(self, excess: float) -> None:
        """In the place of a worse one that is near it, or else of the worst."""
        sack = self.sack
        place = 0
        near = -1
        for member in range(self.size):
            if self._better(place, self.excess[member], self.value[member]):
                place = member
        if self.size == REFERENCES and self._better(place, excess, sack.value):
            return
        for member in range(self.size):
            distance = 0
            for item in range(len(sack.taken)):
                distance += sack.taken[item] != self.members[member, item]
            if distance < APART:
                if self._better(member, excess, sack.value):
                    return
                near = member
        place = near if near >= 0 else self.size if self.size < REFERENCES else place
        self.size = max(self.size, place + 1)
        self.idle = 0
        self.excess[place] = excess
        self.value[place] = sack.value
        for item in range(len(sack.taken)):
            self.members[place, item] = sack.taken[item]


@kernel
def combine(references: References, rng: Rng, children: int) -> None:
    """A child has what its parents share, and a few changes. A set that has stalled begins anew."""
    sack = references.sack
    members = references.members
    core = references.sack.items.core
    for _ in range(children):
        references.pair = references.pair + 1
        references.idle = references.idle + 1
        if references.idle > STALL:
            references.size = references.idle = 0
        one = references.pair % REFERENCES
        other = references.pair // REFERENCES % REFERENCES
        fresh = references.size < REFERENCES or one == other
        sack.clear()
        for item in range(len(sack.taken)):
            if fresh or members[one, item] != members[other, item]:
                if rng.unit() < (references.chance[item] if fresh else 0.5):
                    sack.flip(item)
            elif members[one, item]:
                sack.flip(item)
        for _ in range(rng.below(4)):
            sack.flip(core[rng.below(len(core))])
        references.admit(sack.improve())


class Knapsacks:
    def __init__(self, search: Search, binary: "Binary", tabu_share: float) -> None:
        """The rest of the moves go to scatter search."""
        items, chance = items_of(binary, binary.prices(search))
        self._search = search
        self._binary = binary
        self._share = tabu_share
        size = len(chance)
        self._sack = empty_sack(items)
        self._told = (math.inf, 0.0)
        self._swings = Swings(
            sack=empty_sack(items),
            trial=self._sack,
            recent=np.zeros((RECENT, size), np.uint8),
            recency=np.zeros(size),
            frequency=np.zeros(size),
            price=np.zeros(len(items.limit)),
        )
        self._references = References(
            sack=self._sack,
            chance=chance,
            members=np.zeros((REFERENCES, size), np.uint8),
            excess=np.zeros(REFERENCES),
            value=np.zeros(REFERENCES),
        )

    def work(self, moves: int) -> None:
        trials = 1 + moves // MOVES_A_TRIAL
        sack = self._sack
        swing(self._swings, self._search.rng, events := int(trials * self._share))
        combine(self._references, self._search.rng, trials - events)
        if (found := (sack.best_excess, sack.best_value)) != self._told:
            self._told = found
            self._binary.hand_in(self._search, sack.best)
