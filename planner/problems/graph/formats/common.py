"""What the readers and writers of graph formats share."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from planner.arrays import Values
from planner.files.errors import Fault, InputError
from planner.files.numbers import Numbers
from planner.files.tables import Table
from planner.files.words import listing
from planner.problems.graph.model import SCHEMA, Graph
from planner.problems.graph.network import MAX_TABLED, Network
from planner.problems.graph.remarks import is_given

Item = TypeVar("Item")
Written = tuple[Iterable[str], list[str]]
"""A file's lines, and notes on what it cannot hold."""
MAX_UNMENTIONED_NODES = 50_000
"""Nodes that only a file's header speaks of. Each takes time and memory, and a line can ask it."""
RENUMBERED = "The nodes are numbered from 1, in the order of Nodes."
_MAIN_TABLES = ("nodes", "edges")


def require_mentioned(head: Numbers, size: int, mentions: int) -> None:
    """`mentions` is the most nodes that the rest of the file can name."""
    if size > mentions + MAX_UNMENTIONED_NODES:
        raise head.error(
            f"It announces {size:,} nodes, and the rest of the file names at most {mentions:,}. "
            "Correct the number, or get a whole copy."
        )


def error_at(text: str, offset: int, message: str) -> InputError:
    """It names the line that this character is in."""
    line = text.count("\n", 0, offset) + 1
    return InputError([Fault(f"line {line}", message)])


def only_graph(graphs: Sequence[Item]) -> Item:
    """For formats whose files can hold any number."""
    if len(graphs) != 1:
        raise InputError(f"It holds {len(graphs)} graphs, and Planner reads one at a time.")
    return graphs[0]


def lines_of(text: str, comments: str, blanks: bool = False) -> Iterator[Numbers]:
    """Without those that begin with one of the `comments`, and blank ones unless asked for."""
    for number, line in enumerate(text.split("\n"), 1):
        if (start := line.lstrip()[:1]) not in comments or (blanks and not start):
            yield Numbers(line, number, "line")


def digits(*values: float) -> str:
    return " ".join(f"{value:.15g}" for value in values)


def is_numbered(network: Network) -> bool:
    return network.names == [str(k + 1) for k in range(network.size)]


def losses(network: Network, held: Collection[str]) -> list[str]:
    """Notes on what a format that numbers its nodes and holds these columns leaves out."""
    kept = {"name", "one", "other", "drawn_x", "drawn_y", *held}
    lost = [
        column.title
        for table, rows in SCHEMA.contents(network.data)
        for column in table.columns
        if table.key in _MAIN_TABLES and column.key not in kept and is_given(column, rows)
    ]
    lost += [table.title for table in further_tables(network.data) if table.key not in kept]
    if network.directed and "directed" not in kept:
        lost.append("the edges' directions")
    notes = [f"The format cannot hold {listing(dict.fromkeys(lost), 'or', 20)}."] if lost else []
    if "names" not in kept and not is_numbered(network):
        notes.append(RENUMBERED)
    return notes


def further_tables(data: Graph) -> list[Table]:
    """Those besides Nodes and Edges that have rows."""
    return [
        table for table, rows in SCHEMA.contents(data) if rows and table.key not in _MAIN_TABLES
    ]


def matrix_of(network: Network, directed: bool) -> Values:
    """Every pair's length, which is infinite where there is no way."""
    if network.size > MAX_TABLED:
        raise InputError(f"A matrix is written for up to {MAX_TABLED:,} nodes.")
    return network.table(directed)


def full_matrix(network: Network, directed: bool) -> tuple[Values, list[str]]:
    """For a format in which every pair must have a length."""
    matrix = matrix_of(network, directed)
    barred = np.isinf(matrix)
    long = np.ceil(np.abs(matrix[~barred]).max(initial=0) + 1) * network.size
    note = f"The format joins every pair, so those without an edge have the length {digits(long)}."
    return np.where(barred, long, matrix), [note] * bool(barred.any())
