"""Edge lists: two nodes on each line, and perhaps a weight or networkx's dict of attributes."""

import ast
import csv
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from planner.files.errors import Fault, InputError
from planner.files.glance import Glance
from planner.files.words import count, fold
from planner.problems.graph.formats.attributes import (
    EDGES,
    MAX_FAULTS,
    Attributes,
    FreeEdge,
    is_number,
    project_of,
)
from planner.problems.graph.model import GraphProject

SAMPLE_LINES = 25
"""The lines by which the separator is chosen, and in which a table's header would stand."""
_COMMENT_MARKS = ("#", "%", "//", "sep=")
"""Excel takes its separator from a first line like “sep=;”."""
_DICT = re.compile(r"""\{\s*(?:\}|['"].*\})\s*$""")
_DECIMAL_COMMA = re.compile(r"[^\s,]+\s+[^\s,]+\s+-?\d+,\d+")
# As SNAP and KONECT say so in their first lines.
_SAYS_DIRECTED = re.compile(r"(?im)^\s*(#\s*directed\b|%\s*asym\b)")


class _Line(NamedTuple):
    """A line that is no comment."""

    number: int
    fields: list[str]
    dict_text: str
    """Its attributes as Python prints them, if it has any."""

    @property
    def is_weighted(self) -> bool:
        return bool(self.dict_text) or (len(self.fields) > 2 and is_number(self.fields[2]))


def read(text: str) -> GraphProject:
    lines = _lines(text)
    notes = []
    nodes: dict[str, Attributes] = {}
    titles = ["weight"]
    if lines and _is_header(lines[0]):
        titles = lines.pop(0).fields[2:] or titles
    elif size := _announced_nodes(lines):
        notes.append(f"Line {lines.pop(0).number} is read as the numbers of nodes and edges.")
        first = 0 if any("0" in line.fields[:2] for line in lines) else 1
        nodes = {str(first + index): {} for index in range(size)}
    if not lines:
        raise InputError("It has no edges. Give one on each line, like “a b 2.5”.")
    edges = _edges(lines, titles)
    nodes |= {end: {} for edge in edges for end in (edge.one, edge.other)}
    directed, why = _direction(text, edges)
    notes.append(f"It is read as a list of {count(len(edges), 'edge')}. {why}")
    return project_of({"directed": str(directed)}, nodes, edges, notes)


def looks_like_edges(file: Glance) -> bool:
    """Whether a CSV or text file is a list of edges, and not a table that has a header."""
    return _are_edges(_lines(file.head))


def is_surely_edges(file: Glance) -> bool:
    """Text that has only numbers could as well be points, or a location problem of OR-Library.

    So it must also have a comment, or use every node's number in turn and repeat no pair.
    """
    text = file.head
    lines = _lines(text)
    if not _are_edges(lines):
        return False
    if text.lstrip().startswith(_COMMENT_MARKS) or lines[0].dict_text:
        return True
    pairs = [tuple(line.fields[:2]) for line in lines]
    names = {name for pair in pairs for name in pair}
    if not all(map(_is_index, names)):
        return True
    lowest = min(map(int, names))
    in_turn = lowest <= 1 and max(map(int, names)) - lowest + 1 == len(names)
    simple = len(set(pairs)) == len(pairs) and all(one != other for one, other in pairs)
    return in_turn and simple and not _announced_nodes(lines)


def _are_edges(lines: Sequence[_Line]) -> bool:
    sample = lines[:SAMPLE_LINES]
    if not sample or _is_header(sample[0]):
        return False
    if not all(len(line.fields) in (2, 3) and all(line.fields[:2]) for line in sample):
        return False
    if sample[0].dict_text:
        return True
    tails = [line.fields[0] for line in sample]
    heads = [line.fields[1] for line in sample]
    if any(is_number(name) and not _is_index(name) for name in tails + heads):
        return False  # Coordinates or amounts.
    if all(map(is_number, heads[1:] or heads)) and not any(map(is_number, tails)):
        return False  # Names, each with a figure.
    return _has_no_header(lines)


def _has_no_header(lines: Sequence[_Line]) -> bool:
    """A header's titles are words that do not come again with others, as nodes' names do."""
    first, *rest = lines[:SAMPLE_LINES]
    pairs = {tuple(line.fields[:2]) for line in lines if len(line.fields) > 1}
    times = Counter(name for pair in pairs for name in set(pair))

    def recurring(line: _Line) -> int:
        return sum(times[name] > 1 for name in line.fields[:2])

    if any(len(line.fields) > 2 and not (line.is_weighted or recurring(line)) for line in rest):
        return False  # The header stands under a title.
    if all(map(_is_index, first.fields[:2])):
        return True
    columns_share_a_name = bool({one for one, _ in pairs} & {other for _, other in pairs})
    if first.is_weighted:
        return bool(recurring(first)) or columns_share_a_name or not rest
    return recurring(first) + columns_share_a_name >= 2


def _is_index(text: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,18}", text))


def _is_header(line: _Line) -> bool:
    if line.is_weighted or len(line.fields) < 2:
        return False
    return all(
        fold(field).replace(" ", "") in {fold(title).replace(" ", "") for title in titles}
        for field, titles in zip(
            line.fields, ((c.title, *c.aliases) for c in EDGES.columns[:2]), strict=False
        )
    )


def _announced_nodes(lines: Sequence[_Line]) -> int:
    """Many benchmarks begin with the numbers of nodes and of edges. 0 if these lines do not."""
    if len(lines) < 2 or len(lines[0].fields) < 2 or not all(map(_is_index, lines[0].fields)):
        return 0
    nodes, edges, *more = map(int, lines[0].fields)
    ends = [end for line in lines[1:] for end in line.fields[:2]]
    if edges != len(lines) - 1 or not all(map(_is_index, ends)):
        return 0
    could_be_an_edge = bool(more) and edges < nodes - 1
    fits = max(map(int, ends)) <= nodes <= 2 * edges
    return nodes if fits and not could_be_an_edge else 0


def _lines(text: str) -> list[_Line]:
    bare = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip(" \t,;") and not line.lstrip().startswith(_COMMENT_MARKS):
            bare.append((number, *_without_dict(line)))
    separator = _separator([line for _, line, _ in bare[:SAMPLE_LINES]])
    return [_Line(number, _fields(line, separator), found) for number, line, found in bare]


def _without_dict(line: str) -> tuple[str, str]:
    """The line up to its dict or a remark, and the dict."""
    start = line.find("{")
    end = line.rfind("}") + 1
    if start > 0 and _DICT.match(line[start:end]):
        return line[:start].rstrip('"'), line[start:end]
    return re.split(r"\s#(?:\s|$)", line)[0], ""


def _separator(sample: Sequence[str]) -> str:
    """Blank for any run of white space."""
    for separator in "\t;|,":
        has_it = [line for line in sample if separator in line.strip()]
        if separator == ",":
            has_it = [line for line in has_it if not _DECIMAL_COMMA.fullmatch(line.strip())]
        if 2 * len(has_it) > len(sample):
            return separator
    return ""


def _fields(line: str, separator: str) -> list[str]:
    if not separator:
        return [field.strip('"') for field in re.findall(r'"[^"]*"|\S+', line)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(separator)
    fields = [cell.strip() for cell in cells]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _edges(lines: Sequence[_Line], titles: Sequence[str]) -> list[FreeEdge]:
    edges = []
    faults = []
    for line in lines:
        try:
            edges.append(_edge(line, titles))
        except ValueError as error:
            faults.append(Fault(f"line {line.number}", str(error)))
            if len(faults) == MAX_FAULTS:
                break
    if faults:
        raise InputError(faults)
    return edges


def _edge(line: _Line, titles: Sequence[str]) -> FreeEdge:
    if len(line.fields) < 2 or not all(line.fields[:2]):
        raise ValueError("An edge needs two nodes, with the same separator as on the other lines.")
    one, other, *values = line.fields
    attributes = {
        titles[index] if index < len(titles) else f"column {index + 3}": value
        for index, value in enumerate(values)
    }
    weight = attributes.get("weight")
    if weight and not is_number(weight):
        raise ValueError(
            f"“{weight:.30}” stands where the weight should, and is not a plain number. "
            "If a name has spaces, put it in double quotes."
        )
    return FreeEdge(one, other, attributes | _dict_attributes(line.dict_text))


def _dict_attributes(text: str) -> Attributes:
    """It is parsed, and never evaluated."""
    if not text:
        return {}
    try:
        tree = ast.parse(text, mode="eval").body
        if isinstance(tree, ast.Dict):
            pairs = zip(tree.keys, tree.values, strict=True)
            return {_literal(key): _literal(value) for key, value in pairs if key}
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        pass
    raise ValueError(f"“{text:.40}” is not a dict of attributes, like {{'weight': 2.5}}.")


def _literal(node: ast.expr) -> str:
    match node:
        case ast.Constant(value=value):
            return "" if value is None else str(value)
        case ast.Call(func=ast.Attribute(value=ast.Name(id="np")), args=[number]):
            return _literal(number)  # NumPy 2 prints its numbers like np.float64(2.5).
    return ast.unparse(node)


def _direction(text: str, edges: Sequence[FreeEdge]) -> tuple[bool, str]:
    """Whether the graph is directed, which the format itself cannot say, and the reason."""
    if _SAYS_DIRECTED.search(text):
        return True, "A comment says that they are directed."
    by_ends = {(edge.one, edge.other): edge.attributes for edge in edges}
    for (one, other), attributes in by_ends.items():
        if by_ends.get((other, one), attributes) != attributes:
            return True, f"They are directed, as {one} to {other} differs from the way back."
    return False, "Each leads both ways, unless you set Directed."
