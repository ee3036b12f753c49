"""GML (Himsolt, 1997): nested lists of keys and values."""

import html
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from planner.files.safe_xml import MAX_DEPTH
from planner.problems.graph.formats.attributes import (
    EDGES,
    NODES,
    Attributes,
    FreeEdge,
    attributes_of,
    lost_tables,
    named_by_labels,
    project_of,
)
from planner.problems.graph.formats.common import Written, error_at, only_graph
from planner.problems.graph.model import SCHEMA, GraphProject
from planner.problems.graph.network import Network

_TOKEN = re.compile(r'#.*|"[^"]*"|[\[\]]|[^\s\[\]]+')
_DRAWN = {"graphics x": "drawn_x", "graphics y": "drawn_y"}


class _Item(NamedTuple):
    key: str
    value: "str | list[_Item]"
    at: int


def _parsed(text: str) -> list[_Item]:
    nest: list[list[_Item]] = [[]]
    tokens = (token for token in _TOKEN.finditer(text) if token[0][0] != "#")
    for key in tokens:
        if key[0] == "]" and len(nest) > 1:
            nest.pop()
            continue
        value = next(tokens, "]")[0]
        if not key[0][0].isalpha() or value == "]":
            raise error_at(text, key.start(), f"“{key[0]:.30}” is not a key with its value.")
        if value != "[":
            plain = html.unescape(value[1:-1]) if value[0] == '"' else value
            nest[-1].append(_Item(key[0], plain, key.start()))
        elif len(nest) > MAX_DEPTH:
            raise error_at(text, key.start(), f"The lists are nested more than {MAX_DEPTH} deep.")
        else:
            nest.append([])
            nest[-2].append(_Item(key[0], nest[-1], key.start()))
    if len(nest) > 1:
        raise error_at(text, len(text), "The file ends too early: a “[” is not closed.")
    return nest[0]


def _flat(items: Iterable[_Item], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value, _ in items:
        if isinstance(value, str):
            yield _DRAWN.get(prefix + key, prefix + key), value
        else:
            yield from _flat(value, f"{prefix}{key} ")


def _lists_named(key: str, items: Iterable[_Item]) -> Iterator[tuple[list[_Item], int]]:
    """Each with its offset in the text."""
    for item in items:
        if item.key == key and isinstance(item.value, list):
            yield item.value, item.at


def read(text: str) -> GraphProject:
    graph = only_graph([items for items, _ in _lists_named("graph", _parsed(text))])

    def listed(key: str) -> Iterator[tuple[Attributes, int]]:
        return ((dict(_flat(items)), at) for items, at in _lists_named(key, graph))

    nodes = dict[str, Attributes]()
    edges = []
    for node, at in listed("node"):
        if (number := node.pop("id", "")) in nodes or not number:
            raise error_at(text, at, "This node has no id, or one that is taken.")
        nodes[number] = node
    names = named_by_labels(nodes)
    for edge, at in listed("edge"):
        one, other = (names.get(edge.pop(end, "")) for end in ("source", "target"))
        if one is None or other is None:
            raise error_at(text, at, "This edge's source or target is no node's id.")
        edges.append(FreeEdge(one, other, edge))
    own = dict(_flat(item for item in graph if item.key not in ("node", "edge", "multigraph")))
    return project_of(own, {names[k]: node for k, node in nodes.items()}, edges, [])


def _pairs(attributes: Iterable[tuple[str, Any]]) -> str:
    def shown(value: Any) -> str:
        if isinstance(value, str):
            return '"' + re.sub(r'[^ -~]|["&]', lambda found: f"&#{ord(found[0])};", value) + '"'
        return re.sub(r"^(-?\d+)e", r"\1.0e", f"{value:.15g}")

    return " ".join(f"{name} {shown(value)}" for name, value in attributes)


def write(network: Network, kind: str) -> Written:
    data = network.data
    lines = ["graph [", _pairs(attributes_of(SCHEMA.settings, data.settings))]
    if len(network.distinct(network.lengths, network.directed)) < len(network.proper):
        lines.append("multigraph 1")
    for number, node in enumerate(data.nodes):
        own = [("id", number), ("label", node.name), *attributes_of(NODES, node)]
        lines.append(f"node [ {_pairs(own)} ]")
    for (one, other), edge in zip(network.ends.tolist(), data.edges, strict=True):
        own = [("source", one), ("target", other), *attributes_of(EDGES, edge)]
        lines.append(f"edge [ {_pairs(own)} ]")
    return [*lines, "]"], lost_tables(data)
