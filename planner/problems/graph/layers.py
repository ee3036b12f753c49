"""Which of two layers each node is in."""

import numpy as np
from numpy.typing import NDArray

from planner.files.memo import last_results
from planner.problems.graph.network import Network


@last_results
def layers_of(network: Network) -> NDArray[np.bool_]:
    """True for the bottom. A node with a blank Layer goes opposite a neighbour, or else on top."""
    layers = [{"top": False, "bottom": True}.get(node.layer) for node in network.data.nodes]
    around: list[list[int]] = [[] for _ in layers]
    for one, other in network.ends.tolist() if None in layers else ():
        around[one].append(other)
        around[other].append(one)
    reached = [node for node, layer in enumerate(layers) if layer is not None]
    for root in (None, *range(network.size)):
        if root is not None and layers[root] is None:
            layers[root] = False
            reached = [root]
        for node in reached:
            for other in around[node]:
                if layers[other] is None:
                    layers[other] = not layers[node]
                    reached.append(other)
        reached = []
    return np.array(layers, bool)
