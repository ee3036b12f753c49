"""Dijkstra's (1959) search and A* (Hart, Nilsson and Raphael, 1968), one step at a time."""

import heapq
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from planner.arrays import Indices, Values
from planner.files.words import figure
from planner.problems.graph.drawing import Step
from planner.problems.graph.metrics import straight
from planner.problems.graph.network import Network
from planner.problems.graph.path.check import ends_of

LANDMARKS = 4
"""More give a tighter heuristic, but each costs a search of the whole graph."""


class _Label(NamedTuple):
    """An entry in the open list. Of equal estimates, the one nearer to the goal comes first."""

    estimate: float
    """Of the whole path through the node."""
    heuristic: float
    predecessor: int
    node: int


def dijkstra(network: Network) -> Iterator[Step]:
    """Always the nearest node that is not yet explored."""
    return _explore(network, np.zeros(network.size))


def a_star(network: Network) -> Iterator[Step]:
    """Always the node through which the whole path could be shortest."""
    _, goal = ends_of(network)
    heuristic = _by_straight_line if network.located else _by_landmarks
    return _explore(network, heuristic(network, goal))


def path_of(steps: Iterable[Step], start: int, goal: int) -> Indices:
    """The legs from start to goal, or none if the steps never got there."""
    predecessor = {step.other: step.one for step in steps}
    legs = []
    node = goal if goal in predecessor else start
    while node != start:
        legs.append((predecessor[node], node))
        node = predecessor[node]
    return np.array(legs[::-1], np.intp).reshape(-1, 2)


def _by_straight_line(network: Network, goal: int) -> Values:
    """At the lowest cost per distance that any edge has, so that the heuristic is admissible."""
    points = network.points
    metric = "globe" if network.on_globe else "euclidean"
    lines = straight(points[network.ends[:, 0]], points[network.ends[:, 1]], metric, "none")
    rates = network.lengths[lines > 0] / lines[lines > 0]
    return straight(points, points[goal], metric, "none") * (rates.min() if len(rates) else 0)


def _by_landmarks(network: Network, goal: int) -> Values:
    """By the triangle inequality on distances from remote nodes (Goldberg and Harrelson, 2005).

    Each landmark is the node that is farthest from the goal and from the landmarks before it.
    """
    from scipy.sparse.csgraph import dijkstra as distances

    graph = network.sparse(network.lengths, network.directed)
    heuristic = np.zeros(network.size)
    remoteness = np.nan_to_num(distances(graph, False, goal), posinf=-1)
    for _ in range(LANDMARKS):
        from_landmark = distances(graph, network.directed, int(remoteness.argmax()))
        if from_landmark[goal] < math.inf:
            heuristic = np.maximum(heuristic, from_landmark[goal] - from_landmark)
        remoteness = np.minimum(remoteness, np.nan_to_num(from_landmark, posinf=0))
    return heuristic


def _arcs_from(network: Network) -> list[list[tuple[int, float]]]:
    """Each node's successors, with the lengths to them."""
    arcs: list[list[tuple[int, float]]] = [[] for _ in range(network.size)]
    for (one, other), length in zip(network.ends.tolist(), network.lengths.tolist(), strict=True):
        arcs[one].append((other, length))
        if not network.directed:
            arcs[other].append((one, length))
    return arcs


def _explore(network: Network, heuristic: Values) -> Iterator[Step]:
    """Best-first search until the goal is explored. The heuristic must be consistent."""
    start, goal = ends_of(network)
    arcs_from = _arcs_from(network)
    to_go = heuristic.tolist()
    distance = {start: 0.0}
    explored = set[int]()
    open_list = [_Label(0.0, 0.0, start, start)]
    while open_list and goal not in explored:
        label = heapq.heappop(open_list)
        node = label.node
        if node in explored:
            continue
        explored.add(node)
        outlook = f", with at least {figure(to_go[node])} to go" if to_go[node] else ""
        text = f"{network.names[node]} is {figure(distance[node])} from the start{outlook}."
        yield Step(label.predecessor, node, True, text)
        for successor, length in arcs_from[node]:
            through_node = distance[node] + length
            if through_node < distance.get(successor, math.inf) and successor not in explored:
                distance[successor] = through_node
                estimate = through_node + to_go[successor]
                heapq.heappush(open_list, _Label(estimate, to_go[successor], node, successor))
