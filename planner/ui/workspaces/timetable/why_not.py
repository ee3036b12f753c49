"""The dialog that names a conflict, and applies a way out with a click."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QScrollArea, QWidget

from planner.problems.timetable.model import SchoolProject
from planner.ui.language import count, tr
from planner.ui.widgets.basics import STRETCH, button, column, holder, label, row
from planner.ui.widgets.dialogs import Dialog

if TYPE_CHECKING:
    from planner.problems.timetable.help.why_not import Explanation, WayOut


def find_out(project: SchoolProject) -> "Explanation":
    from planner.problems.timetable.help.why_not import why_not

    return why_not(project)


class WhyNotDialog(Dialog):
    """Lists the musts of a conflict and its remedies. It closes with one as `chosen`, or none."""

    def __init__(self, parent: QWidget, answer: "Explanation") -> None:
        super().__init__(parent, tr("Why not?"), tr("Close"), cancel=False)
        self.chosen: WayOut | None = None
        lines = [
            label(f"{number}.  {text}.", wrap=True)
            for number, (text, _) in enumerate(answer.musts, 1)
        ]
        lessons = label(tr("It concerns {lessons}.", lessons=answer.lessons), "faint", wrap=True)
        ways = tr("Ways out") if answer.remedies else tr("No small change was found that ends it.")
        offers = map(self._offer, answer.remedies)
        content = column(
            *lines, lessons, label(ways, scale=1.1), *offers, STRETCH, margin=10, spacing=10
        )
        body = QScrollArea(widgetResizable=True)
        body.setWidget(holder(content))
        self.fill(label(_headline(len(answer.musts)), scale=1.2), _certainty(answer), (body, 1))
        self.resize(760, 500)

    def _offer(self, remedy: "WayOut") -> QWidget:
        effect = (
            label(tr("Tried: it gives a legal timetable."), "good")
            if remedy.legal
            else label(
                tr("Tried: it ends this conflict, but no legal timetable turned up."), "warning"
            )
        )
        apply = button(tr("Apply"), partial(self._choose, remedy), "check")
        apply.setAccessibleDescription(remedy.text)
        words = holder(column(label(f"{remedy.text}.", wrap=True), effect, spacing=0))
        return holder(row(apply, (words, 1), spacing=10))

    def _choose(self, remedy: "WayOut") -> None:
        self.chosen = remedy
        self.accept()


def _headline(musts: int) -> str:
    if musts == 0:
        return tr("These lessons do not fit in the week, whatever the rules")
    if musts == 1:
        return tr("One must blocks the timetable")
    return tr("{musts} together block the timetable", musts=count(musts, "must"))


def _certainty(answer: "Explanation") -> QWidget:
    if answer.proved:
        return label(tr("Proved: no timetable can keep all this."), "good", wrap=True)
    text = tr("Suspected: every search failed, but there is no proof. A longer solve may succeed.")
    return label(text, "warning", wrap=True)
