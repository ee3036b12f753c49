"""Between the tables and the free attributes of GraphML, DOT and the like."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from planner.files.errors import Fault, InputError
from planner.files.matching import key_of
from planner.files.project import Project
from planner.files.tables import Row, Table
from planner.files.words import listing
from planner.problems.graph.formats.common import further_tables
from planner.problems.graph.imported import likeliest_kind
from planner.problems.graph.model import SCHEMA, SIGNED, Colour, Graph, GraphProject

Attributes = dict[str, str]
NODES, EDGES = SCHEMA.tables[:2]
_IDENTITY = ("name", "one", "other")
_BY_OWN_NAME = ("degree", "size", "layer", "allowed")
"""Other programs mean other things by these words, so they are read only with a prefix."""
PREFIX = "planner_"
MAX_FAULTS = 50


class FreeEdge(NamedTuple):
    """An edge as a file gives it, before its attributes are matched with columns."""

    one: str
    other: str
    attributes: Attributes


def is_number(text: str) -> bool:
    try:
        return SIGNED.parse(text, {}) is not None
    except ValueError:
        return False


def take_position(node: Attributes, position: Sequence[str]) -> None:
    """Draw the node at the parts of its attribute "pos", if those are two numbers."""
    if len(position) == 2 and all(map(is_number, position)):
        node["drawn_x"], node["drawn_y"] = position
        del node["pos"]


def has_weights(edges: Iterable[FreeEdge]) -> bool:
    """Whether any has an attribute that would be read as its weight."""
    column = next(column for column in EDGES.columns if column.key == "weight")
    titles = set(map(key_of, (column.title, *column.aliases)))
    names = {name for edge in edges for name in edge.attributes}
    return not titles.isdisjoint(map(key_of, names))


def named_by_labels(nodes: Mapping[str, Attributes]) -> dict[str, str]:
    """Each node's name by its id. If all have distinct labels, those are taken out as names."""
    labelled = len({node.get("label", "") for node in nodes.values()} - {""}) == len(nodes)
    return {key: node.pop("label") if labelled else key for key, node in nodes.items()}


def with_one_direction(
    edges: list[FreeEdge], one_way: Sequence[bool], notes: list[str]
) -> list[FreeEdge]:
    """A graph is directed as a whole, so beside one-way edges, each of the others becomes two."""
    if all(one_way) or not any(one_way):
        return edges
    notes.append("Some edges are directed, so each of the others became two.")
    two_way = (edge for edge, directed in zip(edges, one_way, strict=True) if not directed)
    return edges + [FreeEdge(edge.other, edge.one, edge.attributes) for edge in two_way]


def _name(key: str) -> str:
    return (PREFIX if key in _BY_OWN_NAME else "") + key.rstrip("_")


def attributes_of(table: Table, row: Row) -> Iterator[tuple[str, Any]]:
    """The cells that are filled in. Numbers and flags keep their types."""
    for column in table.columns:
        value = getattr(row, column.key)
        if column.key not in _IDENTITY and value != column.default:
            yield _name(column.key), column.show(row, {}) if isinstance(value, tuple) else value


class _Rows:
    """An attribute goes to the column of its name if all its values fit, or else to Note."""

    def __init__(self, table: Table, given: Sequence[Attributes], notes: list[str]) -> None:
        self._table = table
        self._cells = [dict[str, Any]() for _ in given]
        unused = []
        free = [column for column in table.columns if column.key not in _IDENTITY]
        own = {key_of(_name(column.key)): column for column in free}
        columns = {
            key_of(alias): c for c in free if c.key != "allowed" for alias in c.aliases
        } | own
        names = dict.fromkeys(name for each in given for name in each)
        taken: set[str] = set()
        for name in sorted(names, key=lambda name: key_of(name) not in own):
            column = columns.get(key_of(name))
            if column and column.key not in taken and self._fill(column.key, name, given):
                taken.add(column.key)
                if key_of(name) not in own:
                    notes.append(f"{table.title}: “{name}” is read as {column.title}.")
            else:
                unused.append(name)
        if unused and table is SCHEMA.settings:
            notes.append(
                f"The graph's own {listing(unused, most=20)} had no place, and is left out."
            )
        elif unused:
            notes.append(f"{table.title}: Note holds {listing(unused, most=20)}.")
            for cells, each in zip(self._cells, given, strict=True):
                kept = (f"{name}: {each[name]}" for name in unused if each.get(name))
                cells["note"] = "; ".join(filter(None, [cells.get("note"), *kept]))

    def rows(self, identities: Sequence[tuple[str, ...]]) -> tuple[Row, ...]:
        pairs = zip(identities, self._cells, strict=True)
        return tuple(self._table.row_type(*identity, **cells) for identity, cells in pairs)

    def _fill(self, key: str, name: str, given: Sequence[Attributes]) -> bool:
        column = next(column for column in self._table.columns if column.key == key)
        texts = {each.get(name, "") for each in given}
        try:
            values = {text: column.parse(text, {}) for text in texts}
        except ValueError:
            return False
        for cells, each in zip(self._cells, given, strict=True):
            cells[key] = values[each.get(name, "")]
        return True


def _bad_weights(edges: Iterable[FreeEdge]) -> Iterator[Fault]:
    """Another attribute that does not fit its column goes to Note, but a weight must count."""
    for edge in edges:
        for name, text in edge.attributes.items():
            if name.lower() == "weight" and text and not is_number(text):
                place = f"The edge from {edge.one:.40} to {edge.other:.40}"
                yield Fault(place, f"Its weight “{text:.30}” is not a number.")


def project_of(
    own: Attributes,
    nodes: Mapping[str, Attributes],
    edges: Sequence[FreeEdge],
    notes: list[str],
) -> GraphProject:
    """`own` has the graph's own attributes, and `nodes` each node's by its name."""
    if faults := list(islice(_bad_weights(edges), MAX_FAULTS)):
        raise InputError(faults)
    (settings,) = _Rows(SCHEMA.settings, [own], notes).rows([()])
    ends = [(edge.one, edge.other) for edge in edges]
    data = Graph(
        settings,
        _Rows(NODES, list(nodes.values()), notes).rows([(name,) for name in nodes]),
        _Rows(EDGES, [edge.attributes for edge in edges], notes).rows(ends),
    )
    colours = dict.fromkeys(name for node in data.nodes for name in node.allowed)
    data = replace(data, colours=tuple(map(Colour, colours)))
    return Project(likeliest_kind(data), data, notes=tuple(notes))


def lost_tables(data: Graph) -> list[str]:
    """Notes for a format that holds only nodes and edges."""
    return [f"The format has no place for the table {each.title}." for each in further_tables(data)]
