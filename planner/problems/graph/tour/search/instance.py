"""A graph as an instance of the travelling salesman problem, with its rules as penalties."""

import math
from typing import NamedTuple

import numpy as np

from planner.arrays import Indices, Values
from planner.files.errors import InputError
from planner.problems.graph import metrics
from planner.problems.graph.neighbours import near_pairs
from planner.problems.graph.network import MAX_TABLED, Network
from planner.problems.graph.pairs import both_ways, distinct_pairs, with_each
from planner.problems.graph.tour.check import clusters_of
from planner.problems.graph.tour.search import costs as codes
from planner.problems.graph.tour.search.candidates import CandidateSet, best_heads, cheapest_in
from planner.problems.graph.tour.search.costs import NONE, Costs, are_integer, costs_at, tabled

NEAREST = 8
"""A node's candidates. More find rarer moves, and make every step slower."""
NEAREST_IF_CLUSTERED = 6
IN_OTHER_CLUSTERS = 4
"""With clusters, a node has so many candidates elsewhere too, or no move could change the exits."""
IN_OWN_CLUSTER = 5
MAX_WITH_SPARE_PAIRS = 5000
"""Up to so many points, twice as many pairs are kept, for the bound to choose candidates from."""
TABLE_PAYS = {codes.PLANE: 500, codes.GEO: 3000, codes.GLOBE: 3000}
"""Up to how many nodes a table of all costs is quicker than working them out."""
TABLE_USUALLY_PAYS = 1000
HALF_ROUND_THE_EARTH_KM = 20_100
_METRICS = {
    "euclidean": codes.SPACE,
    "rectilinear": codes.RECTILINEAR,
    "maximum": codes.MAXIMUM,
    "att": codes.ATT,
    "geo": codes.GEO,
    "globe": codes.GLOBE,
}
_ROUNDINGS = {
    "none": codes.EXACT,
    "nearest": codes.NEAREST,
    "floor": codes.FLOOR,
    "ceiling": codes.CEILING,
}


class TourRules(NamedTuple):
    """What a tour must keep to, besides visiting each node once."""

    directed: bool
    required: Indices
    clusters: Indices
    """Every node's, from 0. All are 0 if there are no clusters."""
    bars_pairs: bool = False
    """Whether some pair has no way."""

    @property
    def can_be_broken(self) -> bool:
        return bool(len(self.required) or self.clusters.any() or self.bars_pairs)

    @property
    def offset(self) -> int:
        """The penalties that a legal tour earns, less those that it cannot help paying."""
        takes_its_edge_twice = len(self.clusters) == 2 and not self.directed
        earned = len(self.required) * (2 if takes_its_edge_twice else 1)
        cluster_changes = len(np.unique(self.clusters)) if self.clusters.any() else 0
        return earned - cluster_changes


class TourInstance:
    """The costs, and the sparse graph of pairs that are worth joining. All threads share it."""

    def __init__(self, costs: Costs, pairs: Indices, rules: TourRules) -> None:
        self.costs = costs
        self.size = len(rules.clusters)
        self.directed = rules.directed
        self.constrained = rules.can_be_broken
        self.offset = rules.offset * costs.penalty
        """With this, a legal tour's costs add up to its length."""
        self.integer = are_integer(costs)
        self.pairs = distinct_pairs(self.size, pairs, directed=self.directed)
        self.pair_costs = costs_at(costs, self.pairs)
        self.cheapest_first = self.pairs[np.argsort(self.pair_costs, kind="stable")]
        self.nearest = self._nearest(rules.clusters)
        self.typical_delta = self._typical_delta()
        self.tolerance = 1e-9 * self.typical_delta + 1e-14 * costs.penalty * self.constrained
        """A smaller gain may be only rounding, which grows with the penalties in a sum."""

    def _nearest(self, clusters: Indices) -> CandidateSet:
        arcs = self.pairs if self.directed else both_ways(self.pairs)
        arc_costs = np.resize(self.pair_costs, len(arcs))
        nodes = best_heads(arcs, self.size, NEAREST, arc_costs)
        if clusters.any():
            from_cluster, to_cluster = clusters[arcs].T
            exits_first = arc_costs - 2 * self.costs.penalty * (from_cluster != to_cluster)
            elsewhere = best_heads(arcs, self.size, IN_OTHER_CLUSTERS, exits_first)
            nodes = np.hstack([nodes[:, :NEAREST_IF_CLUSTERED], elsewhere])
        return CandidateSet(nodes, np.zeros(self.size), np.zeros(self.size))

    def _typical_delta(self) -> float:
        """Half the mean length to a node's three nearest, without penalties."""
        penalty = self.costs.penalty
        lengths = costs_at(self.costs, with_each(self.nearest.nodes[:, :3]))
        lengths -= np.round(lengths / penalty) * penalty
        return float(np.abs(lengths).mean() if len(lengths) else 0) / 2 or 1.0


def rules_of(network: Network) -> TourRules:
    clusters = clusters_of(network)
    if (clusters >= 0).any():  # A node in no cluster is one of its own.
        labels = np.where(clusters < 0, -1 - np.arange(network.size), clusters)
        _, clusters = np.unique(labels, return_inverse=True)
    required_ends = network.ends[network.required]
    required = distinct_pairs(network.size, required_ends, directed=network.directed)
    return TourRules(network.directed, required, clusters - clusters.min())


def instance_of(network: Network, rules: TourRules) -> TourInstance:
    """With a table of all costs, unless they follow from many points."""
    metric = _METRICS[network.metric]
    if metric == codes.SPACE and not network.has_heights:
        metric = codes.PLANE
    table_pays = network.size <= TABLE_PAYS.get(metric, TABLE_USUALLY_PAYS)
    if network.is_geometric and not rules.directed and not table_pays:
        return _from_points(network, metric, rules)
    if network.size > MAX_TABLED:
        raise InputError(
            f"A tour by edges or weights can have up to {MAX_TABLED:,} nodes. "
            "An undirected one by coordinates alone can be larger."
        )
    return _from_table(network.table(rules.directed), rules)


def _penalty(longest: float, size: int) -> float:
    """A power of two, which adds cleanly, that is over twice any tour's length."""
    return 2.0 ** math.ceil(math.log2(2 * (size + 1) * (longest or 1)))


def _from_table(lengths: Values, rules: TourRules) -> TourInstance:
    barred = np.isinf(lengths)
    changes_cluster = rules.clusters[:, None] != rules.clusters
    table = np.where(barred, 0, lengths)
    penalty = _penalty(np.abs(table).max(), len(table))
    table += penalty * barred + penalty * changes_cluster
    required = rules.required if rules.directed else both_ways(rules.required)
    table[tuple(required.T)] -= penalty
    np.fill_diagonal(table, 0)
    outgoing = cheapest_in(table, 3 * NEAREST)
    incoming = cheapest_in(table.T, 3 * NEAREST)[:, ::-1]
    pairs = [outgoing, incoming]
    if rules.clusters.any():
        pairs.append(cheapest_in(table + 4 * penalty * ~changes_cluster, IN_OTHER_CLUSTERS))
    rules = rules._replace(bars_pairs=bool(barred.any()))
    return TourInstance(tabled(table, penalty), np.vstack(pairs), rules)


def _from_points(network: Network, metric: int, rules: TourRules) -> TourInstance:
    most = 2 * NEAREST if network.size <= MAX_WITH_SPARE_PAIRS else NEAREST
    pairs = [near_pairs(network, most), rules.required]
    if rules.clusters.any():
        for cluster in np.flatnonzero(np.bincount(rules.clusters) > 1):
            members = np.flatnonzero(rules.clusters == cluster)
            pairs.append(near_pairs(network, IN_OWN_CLUSTER, members))
    return TourInstance(_computed_costs(network, metric, rules), np.vstack(pairs), rules)


def _computed_costs(network: Network, metric: int, rules: TourRules) -> Costs:
    points = network.points
    rounding = _ROUNDINGS[network.settings.rounding]
    longest = np.ptp(points, axis=0).sum() + 1
    if metric == codes.GEO:
        points = metrics.geo_radians(points)
        rounding = codes.FLOOR
        longest = HALF_ROUND_THE_EARTH_KM
    elif metric == codes.GLOBE:
        points = np.radians(points[:, [codes.Y, codes.X, codes.Z]])
        longest = HALF_ROUND_THE_EARTH_KM
    elif metric == codes.ATT:
        rounding = codes.CEILING
    required_to = np.full((network.size, 2), NONE, np.int32)
    for one, other in both_ways(rules.required).tolist():
        slot = int(required_to[one, 0] != NONE)
        required_to[one, slot] = other
    return Costs(
        table=np.zeros((0, 0)),
        points=points,
        cluster=rules.clusters.astype(np.int32),
        required_to=required_to,
        metric=metric,
        rounding=rounding,
        adds_penalties=rules.can_be_broken,
        penalty=_penalty(longest, network.size),
    )
