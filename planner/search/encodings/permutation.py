"""Solutions that put the items 0 to n - 1 in an order."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from planner.search.compiled import Ints, Longs, Struct, inline, kernel
from planner.search.compiled.containers import Table
from planner.search.core.encoding import OPEN, Crossover, EncodedState, Encoding
from planner.search.encodings.assignment import weigh_reassign

MAX_CANDIDATES = 100_000
"""Up to about 300 items, each can be built into any place. More would make building slow."""


class Order(Struct):
    """A permutation under search. Its moves take places. `place` is the inverse of `items`."""

    items: Ints
    place: Ints

    @inline
    def put(self, item: int, place: int) -> None:
        """Half a move: the caller must find a place for the item that was there."""
        self.items[place] = item
        self.place[item] = place

    @inline
    def swap(self, one: int, other: int) -> None:
        """It undoes itself."""
        item = self.items[one]
        self.put(self.items[other], one)
        self.put(item, other)

    @inline
    def insert(self, origin: int, target: int) -> None:
        """Take an item to another place. Those between close up. Inserting it back undoes it."""
        item = self.items[origin]
        step = 1 if target > origin else -1
        for place in range(origin, target, step):
            self.put(self.items[place + step], place)
        self.put(item, target)

    def weigh_insert(self, table: Table, origin: int, target: int) -> float:
        """The table's sum over the components that `insert` would bring in, less the old ones."""
        size = len(self.items)
        change = weigh_reassign(table, self.items[origin], size, origin, target)
        step = 1 if target > origin else -1
        for place in range(origin, target, step):
            change += weigh_reassign(table, self.items[place + step], size, place + step, place)
        return change


def order_of(items: Ints) -> Order:
    """It has its own copy of the items."""
    return Order(items=items.copy(), place=np.argsort(items).astype(np.int32))


class InversionCounter(Struct):
    """Says in logarithmic time how many of the numbers so far are above one (Fenwick, 1994).

    The numbers are from 0 to `len(sums) - 2`. The tree is indexed from the highest down.
    """

    sums: Longs

    def clear(self) -> None:
        for node in range(len(self.sums)):
            self.sums[node] = 0

    @inline
    def add(self, number: int) -> None:
        node = len(self.sums) - 1 - number
        while node < len(self.sums):
            self.sums[node] += 1
            node += node & -node

    @inline
    def above(self, number: int) -> int:
        count = 0
        node = len(self.sums) - 2 - number
        while node:
            count += self.sums[node]
            node -= node & -node
        return count


def inversion_counter(size: int) -> InversionCounter:
    """For numbers below `size`."""
    return InversionCounter(sums=np.zeros(size + 1, np.int64))


@kernel
def _inversions(numbers: Longs, counter: InversionCounter) -> int:
    total = 0
    for number in numbers:
        total += counter.above(number)
        counter.add(number)
    return total


def _random_section(size: int, draws: np.random.Generator) -> range:
    """The places between two different cuts, which may fall at the ends."""
    start, stop = sorted(draws.choice(size + 1, 2, replace=False).tolist())
    return range(start, stop)


def order_crossover(one: Ints, other: Ints, draws: np.random.Generator) -> Ints:
    """OX (Davis, 1985): a section of one parent stays, and the rest follow in the other's order.

    Both the reading and the filling begin after the section and wrap round, as they do in Oliver,
    Smith and Holland (1987).
    """
    section = _random_section(len(one), draws)
    kept = one[section.start : section.stop]
    donor = np.roll(other, -section.stop)
    rest = donor[~np.isin(donor, kept)]
    return np.roll(np.concatenate([kept, rest]), section.start)


def partially_mapped_crossover(one: Ints, other: Ints, draws: np.random.Generator) -> Ints:
    """PMX (Goldberg and Lingle, 1985): swaps in the other parent give it a section of the one."""
    section = _random_section(len(one), draws)
    child = order_of(other)
    _swap_into_place(child, one, section.start, section.stop)
    return child.items


@kernel
def _swap_into_place(child: Order, model: Ints, start: int, stop: int) -> None:
    for place in range(start, stop):
        child.swap(place, child.place[model[place]])


def cycle_crossover(one: Ints, other: Ints, draws: np.random.Generator) -> Ints:
    """CX (Oliver, Smith and Holland, 1987): every item has the place that it has in a parent.

    The places fall into cycles, on each of which the parents hold the same items. Each cycle comes
    from either parent, by the toss of a coin.
    """
    next_place = np.argsort(one)[other].tolist()
    cycle_of = [OPEN] * len(one)
    for start in range(len(one)):
        place = start
        while cycle_of[place] == OPEN:
            cycle_of[place] = start
            place = next_place[place]
    from_one = draws.random(len(one)) < 0.5
    return np.where(from_one[cycle_of], one, other)


@kernel
def _place_in_turn(ranked: Longs, solution: Ints) -> None:
    is_placed = np.zeros(len(solution), np.bool_)
    for place in range(len(solution)):
        if solution[place] != OPEN:
            is_placed[solution[place]] = True
    for component in ranked:
        item, place = divmod(component, len(solution))
        if solution[place] == OPEN and not is_placed[item]:
            solution[place] = item
            is_placed[item] = True


class Permutation(Encoding[EncodedState]):
    """For solutions that list the items, with OPEN at any place that is still to be filled.

    A component is `item * size + place`, as in an assignment of places to items.

    `reference` is any solution. An item moves only within the one of the `segments` of places that
    the reference has it in, and those outside all segments stay put. By default the whole is one
    segment. In a long order, an item's candidate places are those nearest to its own.
    """

    def __init__(self, reference: Ints, segments: Sequence[range] | None = None) -> None:
        self.size = len(reference)
        given = [range(self.size)] if segments is None else segments
        self.segments = [slice(each.start, each.stop) for each in given if len(each) > 1]
        self._is_free = np.zeros(self.size, bool)
        for segment in self.segments:
            self._is_free[segment] = True
        self._blank = np.where(self._is_free, OPEN, reference).astype(np.int32)
        nearby = [self._nearby(reference, segment) for segment in self.segments]
        self.candidates = np.sort(np.concatenate([np.zeros(0, np.int64), *nearby]))
        self.appeal = np.ones(len(self.candidates))

    def _nearby(self, reference: Ints, segment: slice) -> Longs:
        """The segment's candidates. Each item has a window of places, all of the same width."""
        places = np.arange(segment.start, segment.stop)
        width = min(len(places), max(2, MAX_CANDIDATES // int(self._is_free.sum())))
        window_starts = (places - width // 2).clip(segment.start, segment.stop - width)
        windows = window_starts[:, None] + np.arange(width)
        return np.asarray(reference[segment, None].astype(np.int64) * self.size + windows).ravel()

    def components(self, solution: Ints) -> Longs:
        places = np.flatnonzero(self._is_free)
        return np.asarray(solution[places].astype(np.int64) * self.size + places)

    def assembled(self, ranked: Longs) -> Ints:
        solution = self._blank.copy()
        _place_in_turn(np.ascontiguousarray(ranked, np.int64), solution)
        return solution

    def named_crossovers(self) -> Mapping[str, Crossover]:
        return {
            "order": partial(self._by_segment, order_crossover),
            "partially-mapped": partial(self._by_segment, partially_mapped_crossover),
            "cycle": partial(self._by_segment, cycle_crossover),
        }

    def _by_segment(
        self, crossover: Crossover, one: Ints, other: Ints, draws: np.random.Generator
    ) -> Ints:
        """Each segment is crossed alone, with its items numbered as they stand in `one`."""
        child = one.copy()
        place_in_one = np.argsort(one).astype(np.int32)
        other = self.aligned(other, one)
        for segment in self.segments:
            first = place_in_one[one[segment]] - segment.start
            second = place_in_one[other[segment]] - segment.start
            child[segment] = one[segment][crossover(first, second, draws)]
        return child

    def distance(self, one: Ints, other: Ints) -> float:
        """Kendall's (1938) tau distance: the share of pairs that are the other way round.

        By shared components, one insertion could make two orders look wholly unlike.
        """
        lengths = [segment.stop - segment.start for segment in self.segments]
        pairs = sum(length * (length - 1) // 2 for length in lengths)
        discordant = _inversions(
            np.argsort(self.aligned(other, one))[one], inversion_counter(self.size)
        )
        return discordant / max(1, pairs)
