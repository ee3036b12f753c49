"""What all the questions about a graph have in common, as kinds."""

import math
from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from planner.arrays import Indices, Values
from planner.files.errors import InputError
from planner.files.project import Project
from planner.files.validation import BadCell
from planner.geo.doubts import Space
from planner.problems.common.coordinate_doubts import Survey
from planner.problems.common.findings import Finding, Level, Verdict
from planner.problems.graph import formats, imported, remarks
from planner.problems.graph.drawing import (
    LATEST,
    WRONG,
    Drawing,
    Marking,
    Step,
    Stroke,
    weight_captions,
)
from planner.problems.graph.generators import Recipe, generate
from planner.problems.graph.model import SCHEMA, Answer, Graph, GraphProject, label_number
from planner.problems.graph.network import Network, network_of
from planner.problems.kind import Family, Reader, Writer
from planner.problems.placed_kind import PlacedKind
from planner.reports.report import Listing, Report, Section
from planner.reports.sketch import Sketch

if TYPE_CHECKING:
    from planner.search.core.problem import Problem

NO_PLAN = "There is no plan yet."


def _with_plain_amounts(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """The checks count with NumPy, whose numbers JSON refuses."""
    return tuple(replace(finding, amount=float(finding.amount)) for finding in findings)


class Question(PlacedKind[Graph, Answer]):
    """A kind of the graph family. All share one model, with its files, picture and pages.

    A subclass supplies `judge`, `answer`, `marking` and `searched`. They get the data as a
    `Network`, and `judge` and `searched` get only one that has nodes.
    """

    family = Family(
        "graph",
        "Graph",
        "Draw or import a network, and ask it for a tour, a tree, a colouring and more.",
        "graph-outline",
        "graphs",
    )
    schema = SCHEMA
    readers: tuple[Reader, ...] = formats.READERS
    writers: tuple[Writer, ...] = formats.WRITERS
    report_parts = {"picture": "Picture", "summary": "Summary", "answer": "Answer"}  # noqa: RUF012
    picture_part = "picture"
    pages_need_plan = False
    uses: tuple[str, ...] = ()
    """What `used` gives, where that does not depend on the data."""
    walkthroughs: tuple[tuple[str, Callable[[Network], Iterator[Step]]], ...] = ()
    """Algorithms that can be watched step by step, with their names."""
    repeats = "The lowest weight counts."
    """What becomes of a repeated edge."""

    def used(self, data: Graph) -> Sequence[str]:
        """The keys of the optional columns, settings and tables that bear on it."""
        return self.uses

    @abstractmethod
    def judge(self, network: Network, plan: Sequence[Answer]) -> Verdict:
        """The check."""

    def obstacles(self, network: Network) -> Iterable[Finding]:
        """Proofs that there is no answer, and notes."""
        return ()

    @abstractmethod
    def answer(self, network: Network, plan: Sequence[Answer]) -> Listing:
        """The plan as a table, which can be read back."""

    @abstractmethod
    def marking(self, network: Network, plan: Sequence[Answer]) -> Marking:
        """How the picture shows the plan."""

    def walked(self, network: Network, done: Sequence[Step]) -> Marking:
        """How the picture shows the first steps of a walkthrough."""
        pairs = np.array([(step.one, step.other) for step in done], np.intp).reshape(-1, 2)
        taken = np.array([step.taken for step in done], bool)
        groups = np.full(network.size, -1)
        groups[pairs[taken]] = 0
        refused = bool(done) and not done[-1].taken
        latest = Stroke(pairs[-1:], WRONG if refused else LATEST, width=5, dashed=refused)
        return Marking(
            "", [Stroke(pairs[taken]), latest], groups, captions=weight_captions(network)
        )

    @abstractmethod
    def searched(self, network: Network) -> "Problem[Answer]":
        """The problem, for a graph that has nodes."""

    def new(self) -> GraphProject:
        return Project(self.name, Graph())

    def attach(self, project: GraphProject, source: Path | None) -> GraphProject:
        return imported.without_mirrors(project) if source else project

    def likeliest(self, project: GraphProject) -> GraphProject:
        return replace(project, kind=imported.likeliest_kind(project.data, project.plan))

    def cross_check(self, data: Graph) -> Iterable[BadCell]:
        return remarks.half_coordinates(data)

    def survey(self, data: Graph) -> Survey:
        """X and Y are doubted only if lengths come from them, and not by a benchmark's rule."""
        settings = data.settings
        plain = settings.metric != "euclidean" or settings.rounding != "none"
        measured = "weight" in self.used(data) and (
            settings.unjoined == "straight"
            or not data.edges
            or any(edge.weight is None for edge in data.edges)
        )
        return Survey({"nodes": data.nodes}, Space.ANY_UNIT if measured and not plain else None)

    def diagnose(self, data: Graph) -> Sequence[Finding]:
        network = network_of(data)
        obstacles = self.obstacles(network) if data.nodes else ()
        oddities = remarks.oddities(network, self.used(data), self.repeats)
        return _with_plain_amounts([*obstacles, *oddities])

    def check(self, data: Graph, plan: Sequence[Answer]) -> Verdict:
        if not data.nodes:
            return Verdict(())
        verdict = self.judge(network_of(data), plan)
        findings = _with_plain_amounts(verdict.findings)
        if not plan and verdict.violations:
            # What an empty plan lacks would read like a fault of the graph.
            findings = (Finding(Level.BROKEN, NO_PLAN, float(verdict.score.violation)),)
        return replace(verdict, findings=findings, base=float(verdict.base))

    def sketch(self, project: GraphProject) -> Sketch:
        network = network_of(project.data)
        return Drawing(network, self.marking(network, project.plan)).sketch

    def listing(self, project: GraphProject) -> Listing:
        return self.answer(network_of(project.data), project.plan)

    def differences(self, before: GraphProject, after: GraphProject) -> Listing:
        old = self.listing(before)
        new = self.listing(after)
        rows: list[list[str | float]] = []
        for where, these, those in (("Was", old, new), ("Is", new, old)):
            shared = set(map(tuple, those.rows))
            rows += [[where, *row] for row in these.rows if tuple(row) not in shared]
        return Listing("Changes", ["", *new.heads], rows)

    def report(self, project: GraphProject, parts: Collection[str]) -> Report:
        verdict = self.check(project.data, project.plan)
        wanted = [part for part in self.report_parts if part in parts]
        pages = [
            self.page(project, part, verdict)
            for part in wanted
            if project.plan or part == "picture"
        ]
        broken = project.plan and not verdict.score.legal
        return Report(
            project.data.settings.title or self.title,
            [Section(page.title, [page]) for page in pages],
            f"Not legal: {verdict.violations[0]}" if broken else "",
        )

    def page(self, project: GraphProject, part: str, verdict: Verdict) -> Listing:
        """One of the `report_parts`."""
        network = network_of(project.data)
        title = self.report_parts[part]
        if part == "picture":
            marking = self.marking(network, project.plan)
            result = (
                f"{self.title}: {verdict.wording.format(verdict.score.objective)}. {marking.key}"
            )
            return Listing(
                title, (), (), result * bool(project.plan), Drawing(network, marking).sketch
            )
        if part == "summary":
            sizes = [("Nodes", f"{network.size:,}"), ("Edges", f"{len(network.ends):,}")]
            return Listing(title, ["Figure", "Value"], [*verdict.figures, *sizes])
        return replace(self.listing(project), title=title)

    def problem(self, data: Graph) -> "Problem[Answer]":
        if not data.nodes:
            raise InputError("The graph has no nodes. Draw, generate or import some.")
        return self.searched(network_of(data))

    def tiny(self) -> Graph:
        return generate(Recipe("geometric", nodes=60, degree=6))

    @staticmethod
    def edge_listing(network: Network, pairs: Indices, lengths: Values) -> Listing:
        """The answer of a question whose plan is a list of edges."""
        rows = [
            (link.one, link.other, Question.length_cell(length))
            for link, length in zip(network.links(pairs), lengths.tolist(), strict=True)
        ]
        return Listing("Plan", ["From", "To", "Length"], rows)

    @staticmethod
    def length_cell(length: float) -> str | float:
        """Blank where there is no way."""
        return round(length, 6) if length < math.inf else ""

    @staticmethod
    def as_cell(label: str) -> str | int:
        """A label that is a plain number is one in a workbook too."""
        number = label_number(label)
        return label if number is None or str(number) != label else number
