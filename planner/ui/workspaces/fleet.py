"""What the workspaces with vehicles share: a map beside a Gantt chart, and moving work by hand."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, Generic, Protocol, TypeVar

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QSplitter, QWidget

from planner.files.project import AnyProject
from planner.files.tables import Row
from planner.geo.coordinates import from_mercator
from planner.problems.common.findings import Fit, Link
from planner.problems.common.moving import MoveOutcome
from planner.problems.common.places import Places
from planner.reports.sketch import Sketch
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.tasks import Task
from planner.ui.theme import FIT_LOOKS
from planner.ui.widgets.basics import action, column, holder, menu_tool, row
from planner.ui.widgets.figures import Figures
from planner.ui.widgets.gantt import Bar, Gantt, Lane
from planner.ui.widgets.map_pane import MapPane
from planner.ui.widgets.message import Message
from planner.ui.workspaces.base import Workspace

WAITING_A_ROW = 8
"""Bars in one row of work that has no vehicle."""

PlanOutcome = MoveOutcome[tuple[Any, ...] | None]
"""Its changes are the whole new plan."""


class OfProject(Protocol):
    """A picture that knows which project it was drawn from, so that a stale one is not edited."""

    @property
    def project(self) -> AnyProject: ...


Picture = TypeVar("Picture", bound=OfProject)


class FleetWorkspace(Workspace, Generic[Picture]):
    """A subclass draws its picture in the background, and answers the chart and the map."""

    data_width = 330

    def __init__(self, document: Document, gantt: Gantt, blanks: Mapping[str, Row]) -> None:
        """`blanks` has a new row of Sites for each sort that can be added."""
        super().__init__(document)
        self.picture: Picture | None = None
        self.gantt = gantt
        self.figures = Figures()
        self.message = Message(lines=2)
        hint = tr("Add sites here or in the table, load roads, or import a workbook.")
        self.map = MapPane(document, blanks, hint)
        self.menu = QMenu(self)
        self.pin_action = action(gantt, tr("Pin"), self._toggle_pin, "P", "pin-outline")
        self._unplan = action(
            gantt, tr("Take off its vehicle"), self._take_off, "Del", "tray-arrow-down"
        )
        self._wanted: object = None
        self._outcome: PlanOutcome | None = None
        self._drawing = Task(self)
        self.setFocusProxy(gantt)
        gantt.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        gantt.customContextMenuRequested.connect(self._pop_up)
        gantt.chosen.connect(self._on_choice)
        gantt.aimed.connect(self._aim)
        gantt.dropped.connect(self._drop)
        gantt.cancelled.connect(self._show_selection)
        self.menu.aboutToShow.connect(self._fill_menu)
        self.map.view.mark_clicked.connect(self._on_site)
        self.map.told.connect(self.message.say)
        for signal in (document.changed, document.reviewed, document.previewed):
            signal.connect(self._refresh)
        document.pointed.connect(self._follow)

    @property
    def up_to_date(self) -> bool:
        """Whether the picture is of the project as it stands, so that it can be edited."""
        shown = self.picture and self.picture.project
        project = self.document.project
        return bool(shown and shown.data is project.data and shown.plan is project.plan)

    def _lay_out(self, heading: tuple[Any, ...], tools: tuple[Any, ...]) -> None:
        commands = row(*tools, menu_tool("", "dots-horizontal", self.menu), spacing=0)
        sides = QSplitter(childrenCollapsible=False, handleWidth=8)
        sides.addWidget(self.map)
        sides.addWidget(holder(column(commands, (self.gantt, 1), spacing=4)))
        sides.setSizes([380, 510])
        self.setLayout(column(row(*heading), (sides, 1), self.message, spacing=4))

    def _refresh(self) -> None:
        document = self.document
        review = self.document.review
        self.gantt.movable = self._movable
        if review is None or review.project.data is not document.project.data or self._drawing.busy:
            return
        if review.usable is None:
            self.message.say(tr("This picture is out of date. See Problems."), "warning")
            return
        current = document.up_to_date and document.live_plan is None
        self.figures.show_figures(review.verdict.figures if current else ())
        project = document.latest if review.usable is review.project else review.usable
        if (wanted := (id(project.data), id(project.plan), self._variant)) != self._wanted:
            self._wanted = wanted
            self._drawing.start(self._drawer(project), self._take)

    def _show_map(self, sketch: Sketch, places: Places, digits: int = 0) -> None:
        from_plane = from_mercator if places.on_globe else lambda point: point.round(digits)
        self.map.show_sketch(
            sketch, places.on_globe, from_plane if places.located else None, max(places.vehicles)
        )

    def _finding_about(self, link: Link) -> str:
        review = self.document.review if self.document.up_to_date else None
        return (
            next((f.text for f in review.verdict.findings if link in f.links), "") if review else ""
        )

    def _preview(self, outcome: PlanOutcome, time: float) -> None:
        self._outcome = outcome
        self.gantt.mark(time, FIT_LOOKS[outcome.fit][0])
        self._explain(outcome, outcome.fit.value)

    def _explain(self, outcome: PlanOutcome, lead: str) -> None:
        if outcome.fit is Fit.FORBIDDEN:
            lead += tr(" (Shift overrules)") * outcome.can_be_overruled
        else:
            lead += f" ({outcome.cost:+,.1f}{self._cost_unit})"
        self.message.say(
            f"{lead}: {' '.join(outcome.reasons[:3])}".rstrip(": "), FIT_LOOKS[outcome.fit][0]
        )

    def _drop(self, overrule: bool) -> None:
        if (outcome := self._outcome) and outcome.is_refused(overrule):
            self._explain(outcome, tr("Not moved"))
        elif outcome:
            self._carry_out(outcome)

    def _carry_out(self, outcome: PlanOutcome) -> None:
        if (plan := outcome.changes) is not None and self.up_to_date:
            self.document.edit(tr("Move"), lambda project: replace(project, plan=plan))

    def _edit_pins(self, change: Callable[[AnyProject], AnyProject], on: bool) -> None:
        if self.up_to_date:
            self.document.edit(tr("Pin") if on else tr("Unpin"), change)

    def _pop_up(self, point: QPoint) -> None:
        self.menu.popup(self.gantt.viewport().mapToGlobal(point))

    @property
    def _movable(self) -> bool:
        return self.up_to_date

    @property
    def _variant(self) -> object:
        """Whatever else than the project the picture depends on."""
        return None

    @property
    def _cost_unit(self) -> str:
        raise NotImplementedError

    def _drawer(self, project: AnyProject) -> Callable[[], Picture]:
        raise NotImplementedError

    def _take(self, picture: Picture) -> None:
        raise NotImplementedError

    def _show_selection(self) -> None:
        raise NotImplementedError

    def _on_choice(self, index: int, key: int | None) -> None:
        raise NotImplementedError

    def _on_site(self, name: str) -> None:
        raise NotImplementedError

    def _follow(self, links: Sequence[Link], source: QWidget) -> None:
        raise NotImplementedError

    def _aim(self, key: int, index: int, time: float) -> None:
        raise NotImplementedError

    def _take_off(self) -> None:
        raise NotImplementedError

    def _toggle_pin(self) -> None:
        raise NotImplementedError

    def _fill_menu(self) -> None:
        raise NotImplementedError


def place_among(lane: Lane, keys: Sequence[int], time: float) -> tuple[int, float]:
    """How many of those keys' bars come before a time, and when the last of them ends."""
    groups = [bars for key in keys if (bars := [bar for bar in lane.bars if bar.key == key])]
    position = sum((bars[0].start + bars[-1].end) / 2 < time for bars in groups)
    if position:
        return position, groups[position - 1][-1].end
    return 0, groups[0][0].start if groups else time


def waiting_lanes(
    label: str, bars: Sequence[Bar], first: float, last: float, alert: bool
) -> Iterator[Lane]:
    """Rows for work that has no vehicle, spread between two times."""
    width = (last - first) / WAITING_A_ROW
    for start in range(0, len(bars), WAITING_A_ROW):
        some = enumerate(bars[start : start + WAITING_A_ROW])
        placed = [
            bar._replace(start=first + k * width, end=first + (k + 0.95) * width) for k, bar in some
        ]
        yield Lane(label, placed, alert=alert)
