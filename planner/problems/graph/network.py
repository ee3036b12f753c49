"""A graph's tables as arrays, which the checks, the searches and the picture all read."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np

from planner.arrays import Indices, Values
from planner.files.memo import last_results
from planner.problems.graph import metrics
from planner.problems.graph.model import Answer, Graph
from planner.problems.graph.pairs import adjacency_matrix, both_ways, pair_keys

MAX_TABLED = 5000
"""Nodes, where every pair's length has to be kept."""
_ROWS_AT_ONCE = 200
"""Of a table of straight lengths. More would take memory and save no time."""


def values_of(rows: Sequence[Any], key: str, blank: float = np.nan) -> Values:
    """One column of a table, as numbers."""
    values = np.array(list(map(attrgetter(key), rows)), float)
    return np.where(np.isnan(values), blank, values)


class Network:
    """One unchanging version of a graph. Nodes and edges are numbered as their rows are."""

    def __init__(self, data: Graph) -> None:
        self.data = data
        self.settings = data.settings
        self.directed = data.settings.directed
        self.names = [node.name for node in data.nodes]
        self.index = {name: number for number, name in enumerate(self.names)}
        self.size = len(self.names)
        self.ends = self.pairs(data.edges)
        self.on_globe = any(node.latitude is not None for node in data.nodes)
        self.metric = "globe" if self.on_globe else data.settings.metric
        x, y = ("longitude", "latitude") if self.on_globe else "xy"
        self.points = np.column_stack(
            [values_of(data.nodes, x), values_of(data.nodes, y), values_of(data.nodes, "z", 0)]
        )
        self.placed = np.isfinite(self.points.sum(axis=1))
        """Which nodes have coordinates."""
        self.located = bool(self.placed.all())
        self.has_heights = bool(self.points[:, 2].any())

    def numbers(self, names: Iterable[str]) -> Indices:
        return np.fromiter(map(self.index.__getitem__, names), np.intp)

    def pairs(self, rows: Sequence[Any]) -> Indices:
        """The ends of rows that have a From and a To."""
        return np.column_stack([self.numbers(map(attrgetter(k), rows)) for k in ("one", "other")])

    def links(self, pairs: Indices) -> tuple[Answer, ...]:
        """The pairs as rows of a plan."""
        return tuple(Answer(one=self.names[a], other=self.names[b]) for a, b in pairs.tolist())

    def pair_name(self, one: int, other: int) -> str:
        return f"{self.names[one]} {'→' if self.directed else '–'} {self.names[other]}"

    def straight(self, one: Indices, other: Indices) -> Values:
        rounding = self.settings.rounding
        return metrics.straight(self.points[one], self.points[other], self.metric, rounding)

    @cached_property
    def weights(self) -> Values:
        """NaN where blank."""
        return values_of(self.data.edges, "weight")

    @cached_property
    def lengths(self) -> Values:
        """Each edge's weight, or else its straight length, or else 1."""
        blank = np.nan_to_num(self.straight(*self.ends.T), nan=1)
        return np.where(np.isnan(self.weights), blank, self.weights)

    @cached_property
    def cut_weights(self) -> Values:
        """What each edge counts for in a cut, where a blank is 1 whatever the coordinates."""
        return np.nan_to_num(self.weights, nan=1)

    @cached_property
    def proper(self) -> Indices:
        """The edges that are no loops."""
        return np.flatnonzero(self.ends[:, 0] != self.ends[:, 1])

    @cached_property
    def required(self) -> Indices:
        """The edges that a plan must have, but for loops."""
        return self.proper[values_of(self.data.edges, "required")[self.proper] > 0]

    @cached_property
    def unjoined(self) -> str:
        """The setting, with auto decided."""
        if self.settings.unjoined != "auto":
            return self.settings.unjoined
        return "straight" if self.located and len(self.required) == len(self.ends) else "barred"

    @property
    def is_geometric(self) -> bool:
        """Whether every pair's length follows from coordinates alone."""
        return self.unjoined == "straight" and bool(np.isnan(self.weights).all())

    @property
    def unit(self) -> str:
        return " km" * (self.metric in ("globe", "geo") and bool(np.isnan(self.weights).all()))

    def keys(self, pairs: Indices, directed: bool) -> Indices:
        """One number for each pair, the same for pairs that are alike."""
        return pair_keys(pairs, self.size, directed)

    def distinct(self, values: Values, directed: bool) -> Indices:
        """The edges but for loops, and of like ones only that of least value. In order of key."""
        rows = self.proper[np.argsort(values[self.proper], kind="stable")]
        _, first = np.unique(self.keys(self.ends[rows], directed), return_index=True)
        return np.asarray(rows[first])

    def edges_at(self, pairs: Indices, directed: bool) -> Indices:
        """The shortest edge between each pair, or -1."""
        rows = self.distinct(self.lengths, directed)
        keys = self.keys(self.ends[rows], directed)
        wanted = self.keys(pairs, directed)
        at = np.searchsorted(keys, wanted)
        return np.where(np.append(keys, -1)[at] == wanted, np.append(rows, -1)[at], -1)

    def between(self, pairs: Indices, directed: bool, unjoined: str = "barred") -> Values:
        """Lengths, which are infinite where there is no way."""
        if unjoined == "by-path":
            return np.asarray(self.by_path[tuple(pairs.T)])
        rows = self.edges_at(pairs, directed)
        apart = self.straight(*pairs.T) if unjoined == "straight" else np.inf
        return np.where(rows < 0, apart, np.append(self.lengths, 0)[rows])

    def table(self, directed: bool) -> Values:
        """Every pair's length, as the setting for nodes without an edge has it."""
        if self.unjoined == "by-path":
            return self.by_path
        table = np.full((self.size, self.size), np.inf)
        if self.unjoined == "straight":
            nodes = np.arange(self.size)
            for rows in np.array_split(nodes, self.size // _ROWS_AT_ONCE + 1):
                table[rows] = self.straight(rows[:, None], nodes)
        edges = self.distinct(self.lengths, directed)
        arcs = self.ends[edges] if directed else both_ways(self.ends[edges])
        table[tuple(arcs.T)] = np.resize(self.lengths[edges], len(arcs))
        np.fill_diagonal(table, 0)
        return table

    def sparse(self, values: Values, directed: bool) -> Any:
        """A SciPy matrix with an entry for each distinct edge."""
        from scipy.sparse import csr_array

        rows = self.distinct(values, directed)
        places = tuple(self.ends[rows].T.astype(np.int32))
        return csr_array((values[rows], places), shape=(self.size, self.size))

    @cached_property
    def by_path(self) -> Values:
        """The length of the shortest path between every pair."""
        from scipy.sparse.csgraph import dijkstra

        return np.asarray(dijkstra(self.sparse(self.lengths, self.directed), self.directed))

    def pieces(self, pairs: Indices, strong: bool = False) -> Indices:
        """Each node's connected component, numbered from 0, when these pairs are joined."""
        from scipy.sparse.csgraph import connected_components

        _, labels = connected_components(adjacency_matrix(pairs, self.size), strong, "strong")
        return np.asarray(labels, np.intp)

    def degrees(self, pairs: Indices) -> Indices:
        return np.bincount(pairs.ravel(), minlength=self.size)


@last_results
def network_of(data: Graph) -> Network:
    return Network(data)
