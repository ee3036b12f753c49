"""Bare matrices: a table for spreadsheets, and the DCMST files of Krishnamoorthy et al. (2001)."""

import math
import re
from pathlib import Path

from planner.files.errors import InputError
from planner.files.glance import Glance
from planner.files.numbers import Numbers, plain_text
from planner.files.project import Project
from planner.files.sheets import csv_text
from planner.problems.graph.formats.common import (
    Written,
    digits,
    full_matrix,
    losses,
    matrix_of,
)
from planner.problems.graph.model import Edge, Graph, GraphProject, Node, Settings, numbered
from planner.problems.graph.network import Network


def is_dcmst(file: Glance) -> bool:
    """These files have no extension, and begin with a number."""
    return bool(re.match(rb"[\s\0\xef\xbb\xbf\xff\xfe]*\d", file.content))


def read_dcmst(path: Path) -> GraphProject:
    """With no header, only the name and the count of numbers tell points from half a matrix."""
    numbers = Numbers(plain_text(path))
    values = [numbers.number("a cost or a coordinate") for _ in range(numbers.left)]
    size = (1 + math.isqrt(1 + 8 * len(values))) // 2
    if values and size * (size - 1) == 2 * len(values) and not path.name.lower().startswith("crd"):
        pairs = ((other, one) for one in range(1, size + 1) for other in range(1, one))
        edges = (Edge(str(a), str(b), cost) for (a, b), cost in zip(pairs, values, strict=True))
        data = Graph(nodes=numbered(size), edges=tuple(edges))
        note = f"The numbers are read as half the cost matrix of {size} nodes."
    elif values and len(values) % 2 == 0:
        nodes = (Node(str(k // 2 + 1), values[k], values[k + 1]) for k in range(0, len(values), 2))
        data = Graph(Settings(rounding="nearest"), tuple(nodes))
        note = f"The numbers are read as X and Y of {len(data.nodes)} nodes, with rounded lengths."
    else:
        raise InputError(f"Its {len(values):,} numbers are neither points nor half a matrix.")
    return Project("spanning-tree", data, notes=(note,))


def write_dcmst(network: Network, kind: str) -> Written:
    matrix, notes = full_matrix(network, False)
    rows = (digits(*matrix[node, :node]) for node in range(1, network.size))
    return rows, notes + losses(network, ["weight"])


def write_table(network: Network, kind: str) -> Written:
    rows = [
        [name, *("" if length == math.inf else digits(length) for length in row)]
        for name, row in zip(
            network.names, matrix_of(network, network.directed).tolist(), strict=True
        )
    ]
    text = csv_text([["Weight", *network.names], *rows], "\t")
    return [text.rstrip("\r\n")], losses(network, ("names", "weight", "directed"))
