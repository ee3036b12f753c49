"""Graphviz's DOT language (graphviz.org/doc/info/lang.html), read by recursive descent."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from planner.files.errors import InputError
from planner.files.safe_xml import MAX_DEPTH
from planner.files.words import count
from planner.problems.graph.formats.attributes import (
    Attributes,
    FreeEdge,
    has_weights,
    is_number,
    project_of,
    take_position,
)
from planner.problems.graph.formats.common import error_at
from planner.problems.graph.model import GraphProject

MAX_IMPLIED_EDGES = 1_000_000
"""An edge between two subgraphs joins all their nodes, so a small file could ask for billions."""
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_ID = "id"
_END = "end"
_TOKEN = re.compile(
    r"""(?P<skipped>\s+|//[^\n]*|\#[^\n]*|/\*.*?\*/)
    |(?P<mark>--|->|[{}\[\]=;,:+])
    |(?P<numeral>-?(?:\.[0-9]+|[0-9]+\.?[0-9]*)(?:[eE][-+]?[0-9]+)?(?![\w.]))
    |(?P<word>[A-Za-z_\x80-\U0010ffff][\w\x80-\U0010ffff]*)
    |"(?P<quoted>(?:[^"\\]|\\.)*+)"
    """,
    re.VERBOSE | re.DOTALL,
)
_ESCAPES = {'\\"': '"', "\\\n": ""}


class _Token(NamedTuple):
    """Its kind is "id", "end", a keyword in lower case, or the punctuation itself."""

    kind: str
    text: str
    offset: int


@dataclass
class _Scope:
    """A graph or subgraph. Its defaults go to what is first made after they are set."""

    node_defaults: Attributes = field(default_factory=dict)
    edge_defaults: Attributes = field(default_factory=dict)
    attributes: Attributes = field(default_factory=dict)
    members: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[str, "_Scope"] = field(default_factory=dict)


def _tokens(text: str) -> Iterator[_Token]:
    offset = 0
    while offset < len(text):
        if text[offset] == "<":
            end = _end_of_html(text, offset)
            yield _Token(_ID, text[offset + 1 : end - 1], offset)
            offset = end
            continue
        found = _TOKEN.match(text, offset)
        if found is None:
            word = text[offset : offset + 20].split()[0]
            message = f"“{word}” cannot be read. Put it in double quotes, or close what it opens."
            raise error_at(text, offset, message)
        if found.lastgroup == "quoted":
            plain = re.sub(r"(?s)\\.", lambda pair: _ESCAPES.get(pair[0], pair[0]), found["quoted"])
            yield _Token(_ID, plain, offset)
        elif found.lastgroup == "mark" or found[0].lower() in _KEYWORDS:
            yield _Token(found[0].lower(), found[0], offset)
        elif found.lastgroup != "skipped":
            yield _Token(_ID, found[0], offset)
        offset = found.end()
    yield _Token(_END, "", len(text))


def _end_of_html(text: str, start: int) -> int:
    """An HTML string ends where its angle brackets balance."""
    depth = 0
    for bracket in re.compile("[<>]").finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    raise error_at(text, start, "This “<” is never closed by a “>”.")


class _Parser:
    """A method for each rule of the grammar. They gather the nodes and edges as they go."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = _tokens(text)
        self._next = next(self._tokens)
        self._scopes = [_Scope()]
        self._strict_edges: dict[tuple[str, ...], Attributes] = {}
        self._implied_edges = 0
        self.strict = False
        self.directed = False
        self.nodes: dict[str, Attributes] = {}
        self.edges: list[FreeEdge] = []
        self.notes: dict[str, None] = {}

    def graph(self) -> Attributes:
        """Returns the graph's own attributes."""
        self.strict = self._accept("strict")
        self.directed = self._accept("digraph")
        if not self.directed:
            self._expect("graph", "“graph” or “digraph”")
        name = self._id() if self._next.kind == _ID else ""
        self._statements()
        if self._next.kind in ("strict", "graph", "digraph"):
            raise self._error("A second graph begins here. Planner reads one at a time.")
        self._accept(";")
        self._expect(_END, "the end of the file")
        return {"title": name} | self._scopes[0].attributes | {"directed": str(self.directed)}

    def _statements(self) -> None:
        self._expect("{", "“{”")
        while not self._accept("}"):
            self._statement()
            self._accept(";")

    def _statement(self) -> None:
        scope = self._scopes[-1]
        settable = {
            "graph": scope.attributes,
            "node": scope.node_defaults,
            "edge": scope.edge_defaults,
        }
        if self._next.kind in settable:
            settable[self._take().kind].update(self._attribute_lists())
            return
        name = self._id() if self._next.kind == _ID else None
        if name is not None and self._accept("="):
            scope.attributes[name] = self._id()
            return
        groups = [self._subgraph() if name is None else self._node_list(name)]
        while self._next.kind in ("--", "->"):
            self._edge_operator()
            is_node = self._next.kind == _ID
            groups.append(self._node_list(self._id()) if is_node else self._subgraph())
        attributes = self._attribute_lists()
        if len(groups) == 1 and name is not None:
            for node in groups[0]:
                self.nodes[node].update(attributes)
        for tails, heads in pairwise(groups):
            self._join(tails, heads, attributes)

    def _edge_operator(self) -> None:
        right, kind = ("->", "digraph") if self.directed else ("--", "graph")
        if not self._accept(right):
            raise self._error(f"The edges of a {kind} are written “{right}”.")

    def _node_list(self, first: str) -> list[str]:
        """Graphviz takes `a, b -- c`, though its grammar's page does not say so."""
        names = [self._node(first)]
        while self._accept(","):
            names.append(self._node(self._id()))
        return names

    def _node(self, name: str) -> str:
        while self._accept(":"):
            self._id()
            self.notes["Ports say where an edge is drawn on a node, and were left out."] = None
        if name not in self.nodes:
            self.nodes[name] = {}
            for scope in self._scopes:
                self.nodes[name].update(scope.node_defaults)
        for scope in self._scopes[1:]:
            scope.members[name] = None
        return name

    def _subgraph(self) -> list[str]:
        if self._next.kind not in ("subgraph", "{"):
            raise self._unexpected("a node, a subgraph or “}”")
        if len(self._scopes) > MAX_DEPTH:
            raise self._error(f"The subgraphs are nested more than {MAX_DEPTH} deep.")
        scope = _Scope()
        if self._accept("subgraph") and self._next.kind == _ID:
            scope = self._scopes[-1].subgraphs.setdefault(self._id(), scope)
            self.notes["The subgraphs were merged with the whole."] = None
        self._scopes.append(scope)
        self._statements()
        return list(self._scopes.pop().members)

    def _join(self, tails: list[str], heads: list[str], attributes: Attributes) -> None:
        self._implied_edges += max(0, len(tails) * len(heads) - 1)
        if self._implied_edges > MAX_IMPLIED_EDGES:
            raise self._error(f"Edges between subgraphs can imply up to {MAX_IMPLIED_EDGES:,}.")
        defaults = {key: v for scope in self._scopes for key, v in scope.edge_defaults.items()}
        for ends in product(tails, heads):
            identity = ends if self.directed else tuple(sorted(ends))
            if identity in self._strict_edges:  # Naming an edge again only sets its attributes.
                self._strict_edges[identity].update(attributes)
                continue
            self.edges.append(FreeEdge(*ends, defaults | attributes))
            if self.strict:
                self._strict_edges[identity] = self.edges[-1].attributes

    def _attribute_lists(self) -> Attributes:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                name = self._id()
                attributes[name] = self._id() if self._accept("=") else "true"
                if self._next.kind in (",", ";"):
                    self._take()
        return attributes

    def _id(self) -> str:
        text = self._expect(_ID, "a name or a value").text
        while self._accept("+"):
            text += self._expect(_ID, "more quoted text").text
        return text

    def _take(self) -> _Token:
        token = self._next
        self._next = next(self._tokens, token)
        return token

    def _accept(self, kind: str) -> bool:
        found = self._next.kind == kind
        if found:
            self._take()
        return found

    def _expect(self, kind: str, what: str) -> _Token:
        if self._next.kind != kind:
            raise self._unexpected(what)
        return self._take()

    def _unexpected(self, what: str) -> InputError:
        if self._next.kind == _END:
            return self._error(f"The file ends where {what} should come.")
        return self._error(f"“{self._next.text:.30}” stands where {what} should.")

    def _error(self, message: str) -> InputError:
        return error_at(self._text, self._next.offset, message)


def read(text: str) -> GraphProject:
    parser = _Parser(text)
    own = parser.graph()
    notes = [*parser.notes, *_borrow_weights(parser.edges)]
    usual_arrow = "forward" if parser.directed else "none"
    if turned := sum(e.attributes.get("dir", usual_arrow) != usual_arrow for e in parser.edges):
        notes.append(
            f"“dir”, on {count(turned, 'edge')}, only draws arrowheads. "
            "It does not change the way that an edge leads."
        )
    for node in parser.nodes.values():
        _tidy_node(node)
    return project_of(own, parser.nodes, parser.edges, notes)


def _borrow_weights(edges: list[FreeEdge]) -> list[str]:
    """A graph that was written to be drawn has its lengths in `len`, or shows them as labels."""
    for name in () if has_weights(edges) else ("len", "label"):
        values = [edge.attributes[name] for edge in edges if edge.attributes.get(name)]
        if values and all(map(is_number, values)):
            for edge in edges:
                edge.attributes["weight"] = edge.attributes.pop(name, "")
            return [f"Edges: “{name}” is read as Weight."]
    return []


def _tidy_node(node: Attributes) -> None:
    if node.get("label") == r"\N":  # Graphviz's way to say "the node's name".
        del node["label"]
    take_position(node, node.get("pos", "").rstrip("!").split(","))
