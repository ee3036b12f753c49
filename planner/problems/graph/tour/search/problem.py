"""A graph as the tour search sees it."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.files.errors import InputError
from planner.problems.common.highs import Indices, Values
from planner.problems.graph import metrics
from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.neighbours import distinct_pairs, near_pairs, with_each
from planner.problems.graph.network import MAX_TABLED, Network
from planner.problems.graph.remarks import in_order
from planner.problems.graph.tour.check import clusters_of
from planner.problems.graph.tour.search import costs as legs
from planner.problems.graph.tour.search.costs import Costs, costs_at, tabled
from planner.problems.graph.tour.search.exchange import Exchange
from planner.problems.graph.tour.search.ring import new_ring
from planner.problems.graph.tour.search.state import OPEN, Tour
from planner.search.compiled import Ints
from planner.search.compiled.containers import empty_bag
from planner.search.core.encoding import Encoding
from planner.search.core.problem import Problem

NEAREST = 8
TABLE_PAYS = {legs.PLANE: 500, legs.GEO: 3000, legs.GLOBE: 3000}
"""Up to how many nodes a table of all costs is quicker than working them out."""
_METRICS = {
    "euclidean": legs.SPACE,
    "rectilinear": legs.RECTILINEAR,
    "maximum": legs.MAXIMUM,
    "att": legs.ATT,
    "geo": legs.GEO,
    "globe": legs.GLOBE,
}
_ROUNDINGS = {
    "none": legs.EXACT,
    "nearest": legs.NEAREST,
    "floor": legs.FLOOR,
    "ceiling": legs.CEILING,
}


class Guide(NamedTuple):
    """Each node's most promising next nodes, and prices on leaving and on entering it."""

    near: Indices
    leave: Values
    enter: Values


class Rules(NamedTuple):
    directed: bool
    required: Indices
    clusters: Indices
    """Every node's, from 0."""
    barring: bool = False
    """Whether some pair has no way."""

    @property
    def offset(self) -> int:
        """In penalties. Of two nodes, an undirected tour takes the one edge twice."""
        earned = len(self.required) * (2 if len(self.clusters) == 2 and not self.directed else 1)
        return earned - (len(np.unique(self.clusters)) if self.clusters.any() else 0)


def best_of_each(arcs: Indices, size: int, most: int, *ranks: Values) -> Indices:
    """Where each node's first few arcs lead, by the ranks, of which the last counts most."""
    arcs = arcs[np.lexsort((*ranks, arcs[:, 0]))]
    first = np.searchsorted(arcs[:, 0], np.arange(size + 1))
    return np.asarray(arcs[first[:-1, None] + np.arange(min(most, np.diff(first).min())), 1])


def cheapest_in(table: Values, most: int) -> Indices:
    """Pairs of each row with its cheapest columns. Ties fall at random."""
    shuffled = np.random.default_rng(0).random(table.shape, np.float32)
    blurred = table + shuffled * (1e-9 * np.abs(table).max() + 1e-12)
    np.fill_diagonal(blurred, np.inf)
    most = min(most, len(table) - 1)
    return with_each(np.argpartition(blurred, most, axis=1)[:, :most])


class TourProblem(Problem[Answer]):
    bound: float | None = None
    move_names: tuple[str, ...] = ("2-opt", "Or-opt", "3-opt")
    unclustered: "TourProblem | None" = None
    """Where there are clusters, the same without them. It gives the bound."""

    def __init__(self, costs: Costs, pairs: Indices, names: Sequence[str], rules: Rules) -> None:
        """`pairs` are those worth joining."""
        self.costs, self.names, self.size = costs, names, len(names)
        directed, clusters = rules.directed, rules.clusters
        self.directed, self.offset = directed, rules.offset * costs.penalty
        self.ruled = ruled = bool(len(rules.required) or clusters.any() or rules.barring)
        """Whether a tour can break a rule."""
        self.pairs = distinct_pairs(self.size, pairs, directed=directed)
        self.pair_costs = costs_at(costs, self.pairs)
        self.cheapest_first = self.pairs[np.argsort(self.pair_costs, kind="stable")]
        arcs = self.pairs if directed else np.vstack([self.pairs, self.pairs[:, ::-1]])
        arc_costs = np.resize(self.pair_costs, len(arcs))
        near = best_of_each(arcs, self.size, NEAREST, arc_costs)
        if clusters.any():
            crossing = clusters[arcs[:, 0]] != clusters[arcs[:, 1]]
            away = best_of_each(arcs, self.size, 4, arc_costs - 2 * costs.penalty * crossing)
            near = np.hstack([near[:, :6], away])
        self.plain = Guide(near, np.zeros(self.size), np.zeros(self.size))
        lengths = costs_at(costs, with_each(near[:, :3]))
        lengths -= np.round(lengths / costs.penalty) * costs.penalty
        self.typical_delta = float(np.abs(lengths).mean() if len(lengths) else 0) / 2 or 1.0
        self.tolerance = 1e-9 * self.typical_delta + 1e-14 * costs.penalty * ruled
        kept = costs.table if costs.metric == legs.TABLE else np.full(1, 0.5 * (not costs.rounding))
        self.whole = bool((kept == kept.round()).all())

    @cached_property
    def encoding(self) -> Encoding:
        from planner.problems.graph.tour.search.encoding import Legs

        return Legs(self)

    def new_state(self) -> Tour:
        return Tour(
            ring=new_ring(self.size),
            costs=self.costs,
            near=self.plain.near.astype(np.int32),
            move=Exchange(),
            order=np.zeros(self.size, np.int32),
            unvisited=empty_bag(self.size),
            directed=self.directed,
            ruled=self.ruled,
            offset=self.offset,
        )

    def encode(self, plan: Sequence[Answer]) -> Ints:
        index = {name: number for number, name in enumerate(self.names if plan else ())}
        stops = list(dict.fromkeys(index[row.node] for row in in_order(plan)))
        return np.array(stops + [OPEN] * (self.size - len(stops)), np.int32)

    def decode(self, solution: Ints) -> Plan:
        """From the first node."""
        return tuple(Answer(self.names[k]) for k in np.roll(solution, -solution.argmin()).tolist())


def _penalty(longest: float, size: int) -> float:
    """A power of two, which adds cleanly, that is over twice any tour's length."""
    return 2.0 ** math.ceil(math.log2(2 * (size + 1) * (longest or 1)))


def problem_of(network: Network) -> TourProblem:
    size, directed, clusters = network.size, network.directed, clusters_of(network)
    if (clusters >= 0).any():  # A node in no cluster is one of its own.
        clusters = np.unique(np.where(clusters < 0, -1 - np.arange(size), clusters), False, True)[1]
    required = distinct_pairs(size, network.ends[network.required], directed=directed)
    rules = Rules(directed, required, clusters - clusters.min())
    problem = _problem(network, rules)
    if rules.clusters.any():
        problem.unclustered = _problem(network, rules._replace(clusters=0 * clusters))
    return problem


def _problem(network: Network, rules: Rules) -> TourProblem:
    metric = _METRICS[network.metric]
    metric = legs.PLANE if metric == legs.SPACE and not network.points[:, 2].any() else metric
    computed = network.unjoined == "straight" and np.isnan(network.weights).all()
    if computed and not rules.directed and network.size > TABLE_PAYS.get(metric, 1000):
        return _from_points(network, metric, rules)
    if network.size > MAX_TABLED:
        raise InputError(
            f"A tour by edges or weights can have up to {MAX_TABLED:,} nodes. "
            "An undirected one by coordinates alone can be larger."
        )
    return _from_table(network.table(rules.directed), network.names, rules)


def _from_table(lengths: Values, names: Sequence[str], rules: Rules) -> TourProblem:
    barred, clusters = np.isinf(lengths), rules.clusters
    table = np.where(barred, 0, lengths)
    penalty = _penalty(np.abs(table).max(), len(names))
    table += penalty * barred + penalty * (clusters[:, None] != clusters)
    table[tuple(rules.required.T)] -= penalty
    if not rules.directed:
        table[tuple(rules.required.T[::-1])] -= penalty
    np.fill_diagonal(table, 0)
    pairs = [cheapest_in(table, 3 * NEAREST), cheapest_in(table.T, 3 * NEAREST)[:, ::-1]]
    if clusters.any():
        pairs.append(cheapest_in(table + 4 * penalty * (clusters[:, None] == clusters), 4))
    rules = rules._replace(barring=bool(barred.any()))
    return TourProblem(tabled(table, penalty), np.vstack(pairs), names, rules)


def _from_points(network: Network, metric: int, rules: Rules) -> TourProblem:
    required, clusters = rules.required, rules.clusters
    points, rounding = network.points, _ROUNDINGS[network.settings.rounding]
    longest = np.ptp(points, axis=0).sum() + 1
    if metric == legs.GEO:
        points, rounding = metrics.TSPLIB_PI * metrics.geo_degrees(points) / 180, legs.FLOOR
    elif metric == legs.GLOBE:
        points = np.radians(points[:, [1, 0, 2]])
    tied = np.full((network.size, 2), -1, np.int32)
    for one, other in np.vstack([required, required[:, ::-1]]).tolist():
        tied[one, int(tied[one, 0] >= 0)] = other
    costs = Costs(
        table=np.zeros((0, 0)),
        points=points,
        cluster=clusters.astype(np.int32),
        tied=tied,
        metric=metric,
        rounding=legs.CEILING if metric == legs.ATT else rounding,
        ruled=bool(len(required) or clusters.any()),
        penalty=_penalty(20_100 if metric in (legs.GEO, legs.GLOBE) else longest, network.size),
    )
    pairs = [near_pairs(network, 2 * NEAREST if network.size <= 5000 else NEAREST), required]
    for cluster in np.flatnonzero(np.bincount(clusters) > 1) if clusters.any() else ():
        pairs.append(near_pairs(network, 5, np.flatnonzero(clusters == cluster)))
    return TourProblem(costs, np.vstack(pairs), network.names, rules)
