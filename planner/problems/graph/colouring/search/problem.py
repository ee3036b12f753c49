"""What colouring offers the engine."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from planner.problems.graph.colouring.check import Colouring
from planner.problems.graph.colouring.search.bounds import lower_bound
from planner.problems.graph.colouring.search.conflicts import new_conflict_table
from planner.problems.graph.colouring.search.encoding import ColourEncoding
from planner.problems.graph.colouring.search.instance import (
    COLOURS,
    INTERFERENCE,
    NONE,
    SPAN,
    ColouringInstance,
)
from planner.problems.graph.colouring.search.state import ColouringState
from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network
from planner.search.compiled import Ints
from planner.search.compiled.containers import empty_heap
from planner.search.core.problem import Problem
from planner.search.core.search import Search


class ColouringProblem(Problem[Answer]):
    """The fewest colours, with or without lists, or channels of least span or interference."""

    move_names: tuple[str, ...] = ("recolouring", "one colour fewer", "another sort")
    typical_delta = 0.7

    def __init__(self, network: Network) -> None:
        self.network = network
        self.size = network.size
        self.instance = ColouringInstance(network)
        self.bound: float | None = lower_bound(self.instance)

    @cached_property
    def encoding(self) -> ColourEncoding:
        return ColourEncoding(self.instance)

    def new_state(self) -> ColouringState:
        instance = self.instance
        return ColouringState(
            colouring=new_conflict_table(instance),
            goal=instance.goal,
            barred=instance.barred,
            copies=np.array(instance.copies, np.int32),
            copies_left=np.array(instance.copies, np.int32),
            type_of=instance.blank()[self.size :],
            uncoloured=empty_heap(self.size),
            size=self.size,
        )

    def encode(self, plan: Sequence[Answer]) -> Ints:
        instance = self.instance
        solution = instance.blank()
        if instance.types:
            self._encode_copies(plan, solution)
        elif plan:
            given = Colouring(self.network, plan)
            lowest = 1 if instance.goal == INTERFERENCE else given.used.min(initial=1 << 30)
            colours = given.colours - lowest
            solution[:] = np.where((colours >= 0) & (colours < instance.max_colours), colours, NONE)
        return solution

    def _encode_copies(self, plan: Sequence[Answer], solution: Ints) -> None:
        """Each copy that the plan names gets a colour, for as long as its type has one left."""
        instance = self.instance
        types = {each.name: number for number, each in enumerate(instance.types)}
        copies_left = list(instance.copies)
        colours: dict[tuple[str, int], int] = {}
        for row in plan:
            if not row.node or row.colour not in types:
                continue
            copy = (row.colour, row.copy)
            colour_type = types[row.colour]
            has_room = copies_left[colour_type] and len(colours) < instance.max_colours
            if copy not in colours and has_room:
                solution[self.size + len(colours)] = colour_type
                copies_left[colour_type] -= 1
                colours[copy] = len(colours)
            solution[self.network.index[row.node]] = colours.get(copy, NONE)

    def decode(self, solution: Ints) -> Plan:
        """Colours and copies count from 1 in the order of the nodes, and a span begins at 1."""
        instance = self.instance
        colours = solution[: self.size].tolist()
        lowest = min(colours) if instance.goal == SPAN else 0
        names: dict[int, str] = {}
        copy_of: dict[int, int] = {}
        copies_used = Counter[str]()
        for number, colour in enumerate(dict.fromkeys(colours), 1):
            if instance.types:
                name = instance.types[solution[self.size + colour]].name
            else:
                name = str(number if instance.goal == COLOURS else colour - lowest + 1)
            copies_used[name] += 1
            names[colour] = name
            copy_of[colour] = copies_used[name]
        return tuple(
            Answer(node, colour=names[colour], copy=copy_of[colour])
            for node, colour in zip(self.network.names, colours, strict=True)
        )


ColouringSearch = Search[ColouringProblem, ColouringState]
