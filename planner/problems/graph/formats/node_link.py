"""Node-link JSON, as networkx's `node_link_data` and D3 write it."""

import json
import re
from typing import Any

from planner.files.errors import Fault, InputError
from planner.files.glance import Glance
from planner.files.words import listing
from planner.problems.graph.formats.attributes import (
    Attributes,
    FreeEdge,
    project_of,
    take_position,
)
from planner.problems.graph.model import GraphProject

_READ = ("directed", "multigraph", "graph", "nodes", "edges", "links")


def claims(file: Glance) -> bool:
    """By its keys, without parsing, so that a damaged one is still told what is wrong."""
    return all(re.search(rf'"({keys})"\s*:\s*\[', file.text) for keys in ("nodes", "edges|links"))


def read(text: str) -> GraphProject:
    document = _parsed(text)
    notes: list[str] = []
    nodes = _nodes(document.get("nodes"))
    edges = _edges(document, list(nodes))
    ends = (end for edge in edges for end in (edge.one, edge.other))
    if unlisted := list(dict.fromkeys(end for end in ends if end not in nodes)):
        nodes |= {name: {} for name in unlisted}
        notes.append(f"Added to Nodes, as edges name them: {listing(unlisted)}.")
    directed = document.get("directed")
    if directed is None:
        notes.append("It does not say whether it is directed, and is read as not. See Directed.")
    elif not isinstance(directed, bool):
        raise InputError(f"“directed” is {_text(directed):.30}. Make it true or false.")
    if unread := [key for key in document if key not in _READ]:
        notes.append(f"The file's {listing(unread)} had no place, and is left out.")
    graph = document.get("graph")
    own = _attributes(graph) if isinstance(graph, dict) else {}
    if "name" in own:
        own.setdefault("title", own.pop("name"))
    return project_of(own | {"directed": str(bool(directed))}, nodes, edges, notes)


def _parsed(text: str) -> dict[str, Any]:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            [Fault(f"line {error.lineno}", f"It is not JSON ({error.msg}).")]
        ) from None
    except (RecursionError, ValueError):
        raise InputError("It is nested too deep, or has a number that is too long.") from None
    if not isinstance(document, dict) or not isinstance(document.get("nodes"), list):
        raise InputError("A node-link graph is one object, with the lists “nodes” and “edges”.")
    return document


def _text(value: Any) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _attributes(item: dict[str, Any]) -> Attributes:
    """Some programs keep them in an object of their own, beside the id or the ends."""
    flat = dict(item)
    for holder in ("attributes", "data"):
        if isinstance(flat.get(holder), dict):
            flat = flat.pop(holder) | flat
    return {name: _text(value) for name, value in flat.items()}


def _nodes(items: Any) -> dict[str, Attributes]:
    """With no id or name, a node is known by its index in the list."""
    nodes: dict[str, Attributes] = {}
    for index, item in enumerate(items):
        node = _attributes(item if isinstance(item, dict) else {"id": item})
        key = next((key for key in ("id", "key", "name") if key in node), None)
        name = node.pop(key) if key else str(index)
        if name in nodes:
            raise InputError(f"Two nodes have the id “{name:.40}”. Give each its own.")
        take_position(node, node.get("pos", "").strip("[]").split(", "))
        nodes[name] = node
    return nodes


def _edges(document: dict[str, Any], names: list[str]) -> list[FreeEdge]:
    lists = [document[key] for key in ("edges", "links") if key in document]
    if len(lists) != 1 or not isinstance(lists[0], list):
        raise InputError("A node-link graph has one list of edges, called “edges” or “links”.")
    edges = []
    for number, item in enumerate(lists[0], 1):
        attributes = _attributes(item) if isinstance(item, dict) else {}
        one = attributes.pop("source" if "source" in attributes else "from", "")
        other = attributes.pop("target" if "target" in attributes else "to", "")
        if not (one and other):
            raise InputError(f"Edge {number} needs a “source” and a “target”.")
        if document.get("multigraph"):
            attributes.pop("key", None)  # It only tells parallel edges apart.
        edges.append(FreeEdge(one, other, attributes))
    # D3 and early versions of networkx give an edge's ends by their indices in the list of nodes.
    by_index = {str(index): name for index, name in enumerate(names)}
    ends = {end for edge in edges for end in (edge.one, edge.other)}
    if ends <= by_index.keys() and not ends <= set(names):
        return [FreeEdge(by_index[e.one], by_index[e.other], e.attributes) for e in edges]
    return edges
