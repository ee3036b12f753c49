"""The menu of a clicked road, which says what holds there and edits its row of Road limits."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QDoubleSpinBox, QMenu, QWidget

from planner.files import edits
from planner.files.project import AnyProject
from planner.geo.profile import Profile
from planner.geo.restrictions import Access, Passage
from planner.geo.road_rules import RoadRules, is_closed
from planner.geo.roads import ROAD_CLASSES, Roads
from planner.geo.tables import RoadLimit
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import label, literal

_USUAL_TONNES = 40
_USUAL_METRES = 4.5
"""What the dialogs offer for a road that has no limit yet."""


class RoadMenu(QMenu):
    """What holds on one road, and commands that each change one thing and keep the rest."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document

    def describe(self, roads: Roads, way: int, vehicle: Profile) -> None:
        """Fill the menu for a way, as it is for this vehicle."""
        limits = self._document.project.data.road_limits
        road = int(roads.ids[way])
        name = str(roads.names[way]) or ROAD_CLASSES[roads.classes[way]].capitalize()
        passages = RoadRules(roads, vehicle, limits).passages_on(way)
        tonnes = min(each.max_tonnes for each in passages)
        height = min(each.max_height for each in passages)
        edited = next((row for row in reversed(limits) if row.road == road), None)
        # A blank weight limit is none, so a new row carries the map's.
        mapped_tonnes = round(tonnes, 2) if math.isfinite(tonnes) else None
        row = edited or RoadLimit(road, name, most_tonnes=mapped_tonnes, keeps_access=True)

        self.clear()
        state = ", ".join(_state(passages, tonnes, height)) or tr("no limit")
        self.addAction(literal(f"{name} ({road}): {state}")).setEnabled(False)
        for tag in dict.fromkeys(each.cause for each in passages if each.cause):
            self.addAction(literal(tag)).setEnabled(False)
        for tag in dict.fromkeys(tag for each in passages for tag in each.unapplied):
            self.addAction(literal(tr("Not applied: {tag}", tag=tag))).setEnabled(False)
        self.addSeparator()
        if any(each.is_banned for each in passages):
            opened = RoadLimit(road, name, False, row.most_tonnes or None, row.max_height or None)
            self.addAction(tr("Open this road"), partial(self._set, road, opened))
        if not is_closed(row):
            self.addAction(
                tr("Close this road"), partial(self._set, road, replace(row, closed=True))
            )
        self.addAction(tr("Set a weight limit…"), partial(self._ask_weight, row, name))
        self.addAction(tr("Set a height limit…"), partial(self._ask_height, row, name, height))
        if edited:
            self.addAction(tr("Go back to what the map says"), partial(self._set, road, None))

    def _ask_weight(self, row: RoadLimit, name: str) -> None:
        tonnes = QDoubleSpinBox(suffix=" t", decimals=1, maximum=200)
        tonnes.setSpecialValueText(tr("No limit"))
        tonnes.setValue(row.most_tonnes or _USUAL_TONNES)
        question = tr("The heaviest truck that {now} bears:", now=name)
        if self._ask(tr("Weight limit"), question, tonnes):
            self._set(row.road, replace(row, closed=False, most_tonnes=tonnes.value() or None))

    def _ask_height(self, row: RoadLimit, name: str, height: float) -> None:
        metres = QDoubleSpinBox(suffix=" m", decimals=2, maximum=20, singleStep=0.1)
        metres.setSpecialValueText(tr("As the map says"))
        metres.setValue(height if math.isfinite(height) else _USUAL_METRES)
        question = tr("The highest truck that can pass along {road}:", road=name)
        if self._ask(tr("Height limit"), question, metres):
            self._set(row.road, replace(row, closed=False, max_height=metres.value() or None))

    def _ask(self, title: str, question: str, field: QDoubleSpinBox) -> bool:
        dialog = dialogs.Dialog(self.parentWidget() or self, title, tr("Set"))
        field.setAccessibleName(title)
        field.selectAll()
        dialog.fill(label(question), field)
        return dialog.run()

    def _set(self, road: int | None, row: RoadLimit | None) -> None:
        def change(project: AnyProject) -> AnyProject:
            others = [each for each in project.data.road_limits if each.road != road]
            limits = (*others, row) if row else tuple(others)
            return edits.with_data(project, road_limits=limits)

        self._document.edit(tr("Change road"), change)


def _state(passages: Sequence[Passage], tonnes: float, height: float) -> Iterator[str]:
    access = max(each.access for each in passages)
    if access is Access.CLOSED:
        yield tr("closed")
    elif access is Access.DESTINATION:
        yield tr("no through traffic")
    if math.isfinite(tonnes):
        yield tr("at most {most_tonnes:g} t", most_tonnes=round(tonnes, 2))
    if math.isfinite(height):
        yield tr("at most {height:g} m high", height=round(height, 2))
