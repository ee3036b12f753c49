"""A graph as the colouring search sees it."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from planner.files.errors import InputError
from planner.problems.graph.colouring.check import Colouring, is_restricted, rules_of
from planner.problems.graph.colouring.search.cliques import find_clique
from planner.problems.graph.colouring.search.palette import NONE, Palette
from planner.problems.graph.colouring.search.state import COLOURS, INTERFERENCE, SPAN, Painting
from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network
from planner.search.compiled import Ints, kernel
from planner.search.compiled.containers import Lists, empty_bag, empty_heap, lists_by
from planner.search.compiled.rng import seeded
from planner.search.core.encoding import Encoding
from planner.search.core.problem import Problem

MAX_CELLS = 60_000_000
"""Nodes times colours, in the table of clashes."""
CLIQUE_WORK = 20_000_000
_AIMS = {"colours": COLOURS, "span": SPAN, "interference": INTERFERENCE}


@kernel
def _first_fit(around: Lists, apart: Ints, order: Ints) -> int:
    """The colours that it takes to give each node in turn the lowest that is free."""
    colours, blocked = np.full(len(order), NONE), np.full(64, NONE)
    for node in order:
        for k in around.span(node):
            colour = colours[around.items[k]]
            if colour != NONE:
                if colour + apart[k] >= len(blocked):
                    blocked = np.append(blocked, np.full(colour + apart[k], NONE))
                blocked[max(0, colour - apart[k] + 1) : colour + apart[k]] = node
        colours[node] = 0
        while blocked[colours[node]] == node:
            colours[node] += 1
    return int(colours.max()) + 1


def _has_odd_ring(arcs: Ints, size: int) -> bool:
    """Whether an odd number of steps leads from a node to itself. That needs a third colour."""
    from scipy.sparse import coo_array, csgraph

    steps = coo_array((np.ones(len(arcs)), (arcs[:, 0], arcs[:, 1] + size)), (2 * size, 2 * size))
    pieces = csgraph.connected_components(steps, directed=False)[1]
    return bool((pieces[:size] == pieces[size:]).any())


class ColouringProblem(Problem[Answer]):
    move_names: tuple[str, ...] = ("recolouring", "one colour fewer", "another sort")
    typical_delta = 0.7

    def __init__(self, network: Network) -> None:
        self.network, self.size, self.aim = network, network.size, _AIMS[network.settings.objective]
        rows, apart = rules_of(network)
        arcs = np.vstack([network.ends[rows], network.ends[rows, ::-1]])
        by_end = np.argsort(arcs[:, 1], kind="stable")
        self.around, order = lists_by(arcs[by_end, 0], arcs[by_end, 1], self.size)
        self.apart = np.tile(apart, 2)[by_end][order].astype(np.int32)
        self.sorts = network.data.colours if is_restricted(network) else ()
        self.copies = [self.size if sort.copies is None else sort.copies for sort in self.sorts]
        barred = [
            [bool(node.allowed) and sort.name not in node.allowed for sort in self.sorts]
            for node in self.network.data.nodes
        ]
        self.barred = np.array(barred, np.uint8).reshape(self.size, len(self.sorts))
        self.width = self._width()
        work = min(CLIQUE_WORK, 1000 * len(arcs) + 1)
        clique, span = find_clique(self.around, self.apart, seeded(0), work)
        clique = 3 if clique == 2 and _has_odd_ring(arcs.astype(np.int32), self.size) else clique
        span = max(span, 1 + self.apart.max(initial=0))
        self.bound: float | None = {COLOURS: clique, SPAN: float(span), INTERFERENCE: 0}[self.aim]
        if self.sorts and clique > sum(self.copies):
            self.bound = np.inf

    def _width(self) -> int:
        """The most colours that can be in play."""
        busiest = np.argsort(-np.diff(self.around.first), kind="stable").astype(np.int32)
        width = 3 * _first_fit(self.around, self.apart, busiest) // 2 + 2
        if self.aim == INTERFERENCE:
            width = min(width, self.network.settings.channels)
        elif self.sorts:
            if not sum(self.copies):
                raise InputError("No colour has any copies. Raise Copies in the table Colours.")
            width = min(self.size, sum(min(copies, width) for copies in self.copies))
        if width * self.size > MAX_CELLS:
            raise InputError(
                f"{self.size:,} nodes in up to {width:,} colours are too many to search."
            )
        return width

    def new_palette(self) -> Palette:
        return Palette(
            around=self.around,
            apart=self.apart,
            weight=np.ones(len(self.apart), np.int32),
            colour=np.full(self.size, NONE, np.int32),
            clash=np.zeros((self.size, self.width), np.int32),
            sizes=np.zeros(self.width, np.int32),
            troubled=empty_bag(self.size),
            plain=bool((self.apart == 1).all()),
        )

    @cached_property
    def encoding(self) -> Encoding:
        from planner.problems.graph.colouring.search.encoding import Colours

        return Colours(self)

    def new_state(self) -> Painting:
        return Painting(
            palette=self.new_palette(),
            aim=self.aim,
            barred=self.barred,
            copies=np.array(self.copies, np.int32),
            left=np.array(self.copies, np.int32),
            sort=np.full(self.width * bool(self.sorts), NONE, np.int32),
            heap=empty_heap(self.size),
            nodes=self.size,
        )

    def encode(self, plan: Sequence[Answer]) -> Ints:
        solution = np.full(self.size + self.width * bool(self.sorts), NONE, np.int32)
        if self.sorts:
            self._encode_copies(plan, solution)
        elif plan:
            colouring = Colouring(self.network, plan)
            lowest = 1 if self.aim == INTERFERENCE else colouring.used.min(initial=1 << 30)
            colours = colouring.colours - lowest
            solution[:] = np.where((colours >= 0) & (colours < self.width), colours, NONE)
        return solution

    def _encode_copies(self, plan: Sequence[Answer], solution: Ints) -> None:
        sorts, left = {sort.name: k for k, sort in enumerate(self.sorts)}, list(self.copies)
        colours: dict[tuple[str, int], int] = {}
        for row in (row for row in plan if row.node and row.colour in sorts):
            key, sort = (row.colour, row.copy), sorts[row.colour]
            if key not in colours and left[sort] and len(colours) < self.width:
                solution[self.size + len(colours)], left[sort] = sort, left[sort] - 1
                colours[key] = len(colours)
            solution[self.network.index[row.node]] = colours.get(key, NONE)

    def decode(self, solution: Ints) -> Plan:
        colours = solution[: self.size].tolist()
        lowest = min(colours) if self.aim == SPAN else 0
        labels, copies = dict[int, tuple[str, int]](), Counter[str]()
        for number, colour in enumerate(dict.fromkeys(colours), 1):
            name = str(number if self.aim == COLOURS else colour - lowest + 1)
            name = self.sorts[solution[self.size + colour]].name if self.sorts else name
            copies[name] += 1
            labels[colour] = name, copies[name]
        return tuple(
            Answer(node, colour=labels[colour][0], copy=labels[colour][1])
            for node, colour in zip(self.network.names, colours, strict=True)
        )
