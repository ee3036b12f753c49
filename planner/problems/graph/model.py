"""A graph as tables: nodes and edges, with the columns that any of the questions needs."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from planner.files.cells import Choice, Flag, Integer, Known, LooseRef, Number, Ref, Refs, Text
from planner.files.project import Project
from planner.files.tables import (
    Schema,
    Table,
    choice_column,
    column,
    name_column,
    note_column,
    table,
)
from planner.files.words import composed, fold
from planner.geo import tables as geo

MAX_NODES = 500_000
MAX_CHANNELS = 10_000
SIGNED = Number(-1e12, 1e12, measure="position")
WEIGHT = Number(-1e12, 1e12, measure="distance")
AMOUNT = Number(0, 1e12, measure="load")
_LAYER_WORDS = {
    word: layer
    for layer, words in {
        "top": "yes true a first upper 1",
        "bottom": "b second lower 2",
        "none": "no false neither free 0",
    }.items()
    for word in words.split()
}


@dataclass(frozen=True)
class NodeName(Ref):
    """Taken exactly as typed, since a and A are often two nodes."""

    table: str = "nodes"

    def parse(self, text: str, known: Known) -> str:
        names = known.get(self.table, ())
        if text in names:
            return text
        decomposed = unicodedata.normalize("NFD", text.strip())
        return decomposed if decomposed in names else composed(text.strip())


@dataclass(frozen=True)
class Layer(Choice):
    """One of two layers, which may also be typed as other programs name them, like A or 1."""

    def parse(self, text: str, known: Known) -> str:
        word = _LAYER_WORDS.get(fold(text), text)
        return super().parse(word if word in self.options else text, known)


def label_number(label: str) -> int | None:
    """The number that a colour's or a part's label is, if it is one of up to nine digits."""
    return int(label) if label.isascii() and label.isdigit() and len(label) < 10 else None


def _end(title: str, aliases: Iterable[str], required: bool = True) -> Any:
    return column(title, NodeName(), required=required, vital=True, aliases=tuple(aliases))


_FROM = ("Source", "Origin", "Start", "Tail", "Node 1", "U")
_TO = ("Target", "Destination", "End", "Head", "Node 2", "V")


@dataclass(frozen=True)
class Settings:
    """The settings of all questions together, so that a change of question loses none."""

    title: str = column("Title", Text(), "Printed on the pages.")
    directed: bool = column("Directed", Flag(), "An edge leads only from From to To.")
    unjoined: str = choice_column(
        "Without an edge",
        ("auto", "barred", "straight", "by-path"),
        "How a tour or tree gets between two nodes that no edge joins. "
        "auto: straight while there are no edges, or else barred.",
    )
    metric: str = choice_column(
        "Metric",
        ("euclidean", "rectilinear", "maximum", "att", "geo"),
        "For straight lengths by X and Y. att and geo are TSPLIB's.",
    )
    rounding: str = choice_column(
        "Rounding", ("none", "nearest", "floor", "ceiling"), "Of each straight length."
    )
    degree: int | None = column(
        "Degree", Integer(1, MAX_NODES), "The most edges of a tree at one node. Blank: no limit."
    )
    from_: str = column("From", NodeName(), "Where the path starts. Blank: the first node.")
    to: str = column("To", NodeName(), "Where the path ends. Blank: the last node.")
    objective: str = choice_column(
        "Objective", ("colours", "span", "interference"), "What a colouring keeps low."
    )
    channels: int = column(
        "Channels", Integer(1, MAX_CHANNELS), "Those at hand, for least interference.", default=50
    )
    fixed: str = column(
        "Fixed layer",
        Layer(("none", "top", "bottom")),
        "For crossings: the layer that keeps the order of Nodes.",
        default="none",
    )
    capacities: bool = column("Use capacities", Flag(), "In network design.", default=True)
    credit: str = column("Credit", Text(), "The source of the data, shown on the picture.")


@dataclass(frozen=True)
class Node:
    """A vertex. Its coordinates give lengths, and Drawn X and Y only place it in the picture."""

    name: str = name_column("Node", "Id", "Vertex", "City")
    x: float | None = column("X", SIGNED)
    y: float | None = column("Y", SIGNED)
    cluster: str = column("Cluster", Text(), "A tour visits each cluster in one piece.")
    degree: int | None = column(
        "Degree", Integer(1, MAX_NODES), "The most edges of a tree here. Blank: as in Settings."
    )
    allowed: tuple[str, ...] = column(
        "Allowed",
        Refs("colours"),
        "The colours that it may have. Blank: any.",
        aliases=("Colours",),
    )
    size: float = column(
        "Size", Number(0, 1e12, measure="size"), "What it counts for in a half.", default=1
    )
    layer: str = column("Layer", Layer(("top", "bottom")), "Blank: worked out from the edges.")
    latitude: float | None = geo.latitude_column()
    longitude: float | None = geo.longitude_column()
    note: str = note_column()
    z: float | None = column("Z", SIGNED, hidden=True)
    drawn_x: float | None = column("Drawn X", SIGNED, "It has no bearing on lengths.", hidden=True)
    drawn_y: float | None = column("Drawn Y", SIGNED, hidden=True)


def numbered(size: int) -> tuple[Node, ...]:
    """Nodes that are named from 1 up."""
    return tuple(Node(str(k + 1)) for k in range(size))


@dataclass(frozen=True)
class Edge:
    """It joins two nodes, and is an arc if the graph is directed. Loops and repeats may occur."""

    one: str = _end("From", _FROM)
    other: str = _end("To", _TO)
    weight: float | None = column(
        "Weight",
        WEIGHT,
        "Its length or cost. Blank: the straight length, or 1 with no coordinates or in a cut.",
        aliases=("Length", "Distance", "Cost", "Unit cost", "Value"),
    )
    required: bool = column("Required", Flag(), "The tour, tree or design must have it.")
    separation: int = column(
        "Separation", Integer(0, 1000), "How far apart its ends' channels must be.", default=1
    )
    fixed_cost: float | None = column(
        "Fixed cost", Number(0, 1e12, measure="money"), "Of building it."
    )
    capacity: float | None = column(
        "Capacity", AMOUNT, "The most that it carries. Blank: no limit."
    )
    note: str = note_column()


@dataclass(frozen=True)
class Demand:
    """A commodity of network design: an amount to carry from one node to another."""

    one: str = _end("From", _FROM)
    other: str = _end("To", _TO)
    amount: float | None = column(
        "Amount", AMOUNT, required=True, aliases=("Demand", "Quantity", "Traffic")
    )


@dataclass(frozen=True)
class Colour:
    """A colour that only some nodes may have. Neighbours may have different copies of it."""

    name: str = name_column("Color")
    copies: int | None = column("Copies", Integer(0, MAX_NODES), "Blank: as many as are needed.")


@dataclass(frozen=True)
class Answer:
    """A row of any question's plan. Each fills in the columns that it needs."""

    node: str = _end("Node", ("Vertex", "City"), required=False)
    one: str = _end("From", _FROM, required=False)
    other: str = _end("To", _TO, required=False)
    colour: str = column("Colour", LooseRef("colours"), vital=True, aliases=("Color", "Channel"))
    part: str = column("Part", Text(), aliases=("Half", "Side"))
    copy: int = column(
        "Copy", Integer(1), "Which copy of the colour, or which of several like edges.", default=1
    )
    position: int | None = column("Position", Integer(0), "Blank: the order of the rows counts.")


@dataclass(frozen=True)
class Graph:
    """The data of every question. Which question is asked is the project's kind."""

    settings: Settings = Settings()
    nodes: tuple[Node, ...] = table(
        Node,
        "Nodes",
        "node",
        "Click on the picture to add one, or type its name.",
        aliases=("Vertices", "Cities"),
        implied=True,
        exact=True,
    )
    edges: tuple[Edge, ...] = table(
        Edge,
        "Edges",
        "edge",
        "Drag from node to node, or type a pair a row. A square matrix imports too.",
        aliases=("Arcs", "Edge list", "Adjacency"),
        square=True,
        usual=True,
    )
    demands: tuple[Demand, ...] = table(
        Demand, "Demands", "flow", "What a network design must carry.", aliases=("Commodities",)
    )
    colours: tuple[Colour, ...] = table(
        Colour,
        "Colours",
        "colour",
        "Only for a colouring in which not every node may have every colour.",
        aliases=("Colors",),
    )

    @property
    def is_complete(self) -> bool:
        """Whether it has as many edges as pairs of nodes. A mere triangle does not count."""
        size = len(self.nodes)
        pairs = size * (size - 1) if self.settings.directed else size * (size - 1) // 2
        return size > 3 and len(self.edges) >= pairs


SCHEMA = Schema(Graph, Table(Answer, "Plan", "row", key="plan", aliases=("Answer", "Solution")))

Plan = tuple[Answer, ...]
GraphProject = Project[Graph, Answer]
