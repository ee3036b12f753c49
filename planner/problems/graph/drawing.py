"""A graph as a sketch, with an answer marked on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.arrays import Indices
from planner.files.words import figure
from planner.geo.coordinates import Points
from planner.problems.graph.layout import places_of
from planner.problems.graph.network import Network
from planner.reports.sketch import INKS, Caption, Dots, Line, Mark, Sketch

PLAIN = "#8894A5"
FAINT = "#A9B2BF"
CHOSEN = INKS[0]
WRONG = INKS[1]
SOUND = INKS[2]
LATEST = INKS[4]
SHAPES = ("circle", "square", "triangle", "diamond", "house")
MAX_MARKS = 300
MAX_CAPTIONS = 120
MAX_ARROWS = 1500
MAX_BOLD = 1000
"""More lines or dots than this are drawn thinner."""
MAX_SHOWN_COMPLETE = 12
"""The edges of a larger complete graph would only hide the answer."""


class Stroke(NamedTuple):
    """Lines of one look between pairs of nodes, which need not be edges."""

    pairs: Indices
    colour: str = CHOSEN
    width: float = 2.5
    dashed: bool = False
    arrows: bool = False


class Step(NamedTuple):
    """What an algorithm does next: it takes or refuses an edge, on its way to a node."""

    one: int
    other: int
    taken: bool
    text: str


@dataclass(frozen=True)
class Marking:
    """What a question adds to the plain picture of a graph, to show its answer."""

    key: str = ""
    """A sentence on how to read the picture."""
    strokes: Sequence[Stroke] = ()
    groups: Indices | None = None
    """Each node's colour and shape, from 0, or -1 for none."""
    tags: Mapping[int, str] = field(default_factory=dict)
    """Shown beside a node's name."""
    captions: Mapping[int, str] = field(default_factory=dict)
    """Shown on an edge."""
    places: Points | None = None
    """Instead of the graph's own."""
    notable: Sequence[int] = ()
    """The nodes that are marked and named even in a crowd."""


def weight_captions(network: Network) -> dict[int, str]:
    """The weights that are given, by edge, unless there are too many edges to show them."""
    given = np.flatnonzero(~np.isnan(network.weights) & (len(network.ends) <= MAX_CAPTIONS))
    return {int(row): figure(network.weights[row]) for row in given}


def segments(places: Points, pairs: Indices) -> Points:
    """Lines between pairs of places. One that begins where the last ended goes on from it."""
    lines = np.full((len(pairs), 3, 2), np.nan)
    lines[:, :2] = places[pairs]
    kept = np.ones((len(pairs), 3), bool)
    kept[:-1, 1:] = (pairs[:-1, 1] != pairs[1:, 0])[:, None]
    return lines[kept]


class Drawing:
    """A graph with a marking, placed on the plane. The larger it is, the less detail it shows."""

    def __init__(self, network: Network, marking: Marking) -> None:
        self.network = network
        self.marking = marking
        self.places = places_of(network) if marking.places is None else marking.places
        self.groups = np.full(network.size, -1) if marking.groups is None else marking.groups
        self.span = float(np.ptp(self.places, axis=0).max()) if network.size else 0.0
        hidden = network.data.is_complete and network.size > MAX_SHOWN_COMPLETE
        self.shown = network.required if hidden else network.proper
        """The edges that are drawn."""

    @cached_property
    def sketch(self) -> Sketch:
        network = self.network
        few = network.size <= MAX_MARKS
        width = 1.2 if len(self.shown) <= MAX_BOLD else 0.9
        strokes = [
            Stroke(network.ends[self.shown], FAINT, width, arrows=network.directed),
            Stroke(network.ends[network.required], PLAIN, 6),
            *self.marking.strokes,
        ]
        captioned = self.marking.captions if len(self.marking.captions) <= MAX_CAPTIONS else {}
        return Sketch(
            [line for stroke in strokes for line in self.lines(stroke)],
            self.marks(np.arange(network.size) if few else np.array(self.marking.notable, np.intp)),
            metres_a_unit=0,
            credit=network.settings.credit,
            dots=() if few else self._dots(),
            captions=[self._caption(row, text) for row, text in captioned.items()],
            least_span=self.span / 100 or 100,
        )

    def marks(self, nodes: Indices) -> list[Mark]:
        names = self.network.names
        tags = self.marking.tags
        return [
            Mark(
                x,
                y,
                SHAPES[max(group, 0) % len(SHAPES)],
                _ink(group),
                f"{names[node]}: {tags[node]}" if node in tags else names[node],
            )
            for node, (x, y), group in zip(
                nodes.tolist(),
                self.places[nodes].tolist(),
                self.groups[nodes].tolist(),
                strict=True,
            )
        ]

    def lines(self, stroke: Stroke) -> list[Line]:
        if not len(stroke.pairs):
            return []
        width = stroke.width if len(stroke.pairs) <= MAX_BOLD else min(stroke.width, 1)
        lines = [Line(segments(self.places, stroke.pairs), stroke.colour, width, stroke.dashed)]
        if stroke.arrows and len(stroke.pairs) <= MAX_ARROWS:
            lines.append(Line(self._arrows(stroke.pairs), stroke.colour, width))
        return lines

    def _arrows(self, pairs: Indices) -> Points:
        """Arrowheads a little before the ends, worked out with points as complex numbers."""
        starts, ends = (self.places[pairs] @ (1, 1j)).T
        direction = ends - starts
        barb = direction * np.minimum(0.15, self.span / 55 / (np.abs(direction) + 1e-12))
        tips = starts + 0.72 * direction
        corners = [tips - barb * (1 + 0.45j), tips, tips - barb * (1 - 0.45j), tips * np.nan]
        return np.column_stack(corners).reshape(-1, 1).view(float)

    def _caption(self, row: int, text: str) -> Caption:
        share = 0.4 if self.network.directed else 0.5  # So that opposite edges both show theirs.
        one, other = self.places[self.network.ends[row]]
        x, y = one + share * (other - one)
        return Caption(x, y, text, float(np.linalg.norm(other - one)))

    def _dots(self) -> list[Dots]:
        inks = np.where(self.groups < 0, -1, self.groups % len(INKS))
        size = 4.5 if self.network.size <= MAX_BOLD else 3
        return [Dots(self.places[inks == ink], _ink(ink), size) for ink in np.unique(inks).tolist()]


def _ink(group: int) -> str:
    return PLAIN if group < 0 else INKS[group % len(INKS)]
