"""Dijkstra's (1959) search and the guided A* (Hart, Nilsson and Raphael, 1968), step by step."""

import heapq
import math
from collections.abc import Iterable, Iterator

import numpy as np

from planner.files.words import figure
from planner.problems.common.highs import Indices, Values
from planner.problems.graph.drawing import Step
from planner.problems.graph.metrics import straight
from planner.problems.graph.network import Network
from planner.problems.graph.path.check import ends_of

LANDMARKS = 4


def dijkstra(network: Network) -> Iterator[Step]:
    """Always the nearest node that is not yet explored."""
    return _explore(network, np.zeros(network.size))


def guided(network: Network) -> Iterator[Step]:
    """Always the node through which the whole way could be shortest."""
    goal = ends_of(network)[1]
    return _explore(
        network, _by_line(network, goal) if network.located else _by_landmarks(network, goal)
    )


def way_of(steps: Iterable[Step], start: int, goal: int) -> Indices:
    """The legs from start to goal, or none if the steps never got there."""
    before = {step.other: step.one for step in steps}
    legs, node = [], goal if goal in before else start
    while node != start:
        legs.append((before[node], node))
        node = before[node]
    return np.array(legs[::-1], np.intp).reshape(-1, 2)


def _by_line(network: Network, goal: int) -> Values:
    """The straight line, at the lowest rate that any edge has, so that it never says too much."""
    points, metric = network.points, "globe" if network.on_globe else "euclidean"
    lines = straight(points[network.ends[:, 0]], points[network.ends[:, 1]], metric, "none")
    rates = network.lengths[lines > 0] / lines[lines > 0]
    return straight(points, points[goal], metric, "none") * (rates.min() if len(rates) else 0)


def _by_landmarks(network: Network, goal: int) -> Values:
    """With no coordinates, by distances from remote nodes (Goldberg and Harrelson, 2005)."""
    from scipy.sparse.csgraph import dijkstra as distances

    joined, hopes = network.sparse(network.lengths, network.directed), np.zeros(network.size)
    remote = np.nan_to_num(distances(joined, False, goal), posinf=-1)
    for _ in range(LANDMARKS):
        from_it = distances(joined, network.directed, int(remote.argmax()))
        if from_it[goal] < math.inf:
            hopes = np.maximum(hopes, from_it[goal] - from_it)
        remote = np.minimum(remote, np.nan_to_num(from_it, posinf=0))
    return hopes


def _explore(network: Network, hopes: Values) -> Iterator[Step]:
    (start, goal), names, ahead = ends_of(network), network.names, hopes.tolist()
    around: list[list[tuple[int, float]]] = [[] for _ in names]
    for (one, other), length in zip(network.ends.tolist(), network.lengths.tolist(), strict=True):
        around[one].append((other, length))
        if not network.directed:
            around[other].append((one, length))
    reach, explored, waiting = {start: 0.0}, set[int](), [(0.0, 0.0, start, start)]
    while waiting and goal not in explored:
        *_, before, node = heapq.heappop(waiting)
        if node in explored:
            continue
        explored.add(node)
        hope = f", with at least {figure(ahead[node])} to go" if ahead[node] else ""
        yield Step(
            before, node, True, f"{names[node]} is {figure(reach[node])} from the start{hope}."
        )
        for other, length in around[node]:
            if (far := reach[node] + length) < reach.get(other, math.inf) and other not in explored:
                reach[other] = far
                heapq.heappush(waiting, (far + ahead[other], ahead[other], node, other))
