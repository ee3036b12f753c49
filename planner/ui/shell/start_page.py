"""The start page: a card for each workspace, recent files, and work to recover."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QLayout, QMenu, QScrollArea, QWidget

from planner.problems.kind import AnyKind, Family, Sample
from planner.problems.registry import FAMILIES
from planner.ui import recovery
from planner.ui.home import recent_files
from planner.ui.language import tr
from planner.ui.shell import comparing
from planner.ui.shell.files import Files
from planner.ui.theme import icon
from planner.ui.widgets.basics import (
    STRETCH,
    button,
    column,
    holder,
    label,
    literal,
    row,
    tip,
)

CARDS_ABREAST = 3
MAX_SAMPLE_LINKS = 4
MAX_RECENT_LINKS = 5


class StartPage(QScrollArea):
    """The first tab. It keeps no state, and is built anew by each `refresh`."""

    def __init__(self, files: Files) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._files = files
        self.refresh()

    def refresh(self) -> None:
        cards = QGridLayout()
        cards.setSpacing(10)
        family_cards = map(self._family_card, FAMILIES.values())
        for place, card in enumerate([*family_cards, self._compare_card()]):
            cards.addWidget(card, *divmod(place, CARDS_ABREAST))
            cards.setColumnStretch(place % CARDS_ABREAST, 1)
        lead = tr("Describe the problem, press Solve, adjust the plan and hand it out.")
        heading = row(
            label("Planner", scale=2),
            label(lead, "faint"),
            STRETCH,
            label(tr("Drop a file anywhere here, or"), "faint"),
            button(tr("Open…"), self._files.choose_and_open, "folder-open-outline"),
            spacing=12,
        )
        recovering = map(self._recovery_card, recovery.orphans())
        page = holder(
            column(heading, *recovering, self._recent(), cards, STRETCH, margin=12, spacing=6)
        )
        page.setMaximumWidth(1560)
        if old := self.takeWidget():
            old.deleteLater()  # One of its buttons may be in mid-click.
        self.setWidget(holder(row(STRETCH, (page, 100), STRETCH)))

    def _family_card(self, kinds: Sequence[AnyKind]) -> QWidget:
        files = self._files
        kind = kinds[0]
        buttons = (
            button(tr("New"), partial(files.new, kind), "plus", "primary"),
            button(tr("Import…"), partial(files.choose_and_import, kind), "file-import-outline"),
            button(tr("Blank template…"), partial(files.write_template, kind), "table-large"),
        )
        samples = [sample for each in kinds for sample in each.samples]
        return self._workspace_card(kind.family, buttons, samples)

    def _compare_card(self) -> QWidget:
        about = tr("Race, test and tune search methods on any of these problems.")
        sample = Sample(
            comparing.SAMPLE, tr("Four methods"), tr("On three problems, in about a minute")
        )
        new = button(tr("New"), self._files.new_comparison, "plus", "primary")
        family = Family("compare", tr("Compare"), about, comparing.SYMBOL, "compare")
        return self._workspace_card(family, [new], [sample])

    def _workspace_card(
        self, family: Family, buttons: Sequence[QWidget], samples: Sequence[Sample]
    ) -> QWidget:
        symbol = QLabel()
        symbol.setPixmap(icon(family.symbol, "accent").pixmap(28))
        return _card(
            column(
                row(symbol, label(tr(family.title), scale=1.3), STRETCH, spacing=10),
                label(tr(family.about), wrap=True),
                row(*buttons, STRETCH),
                self._samples(samples),
                STRETCH,
                spacing=5,
            )
        )

    def _samples(self, samples: Sequence[Sample]) -> QLayout:
        """Of many, the later ones are in a menu, which takes the last place."""
        if len(samples) <= MAX_SAMPLE_LINKS:
            links = [self._sample_link(sample) for sample in samples]
        else:
            shown = MAX_SAMPLE_LINKS - 1
            links = [*map(self._sample_link, samples[:shown]), self._more_link(samples[shown:])]
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        for place, link in enumerate(links):
            grid.addLayout(row(link, STRETCH), *divmod(place, 2))
        return grid

    def _sample_link(self, sample: Sample) -> QWidget:
        opener = partial(self._files.open_sample, sample)
        link = button(tr(sample.title), opener, "folder-star-outline", "link")
        link.setToolTip(tip(tr("Sample: {about}", about=tr(sample.about))))
        return link

    def _more_link(self, samples: Sequence[Sample]) -> QWidget:
        link = button(tr("More samples"), lambda: None, "dots-horizontal", "link")
        menu = QMenu(link, toolTipsVisible=True)
        for sample in samples:
            entry = menu.addAction(tr(sample.title), partial(self._files.open_sample, sample))
            entry.setToolTip(tip(tr(sample.about)))
        link.clicked.connect(lambda: menu.popup(link.mapToGlobal(link.rect().bottomLeft())))
        return link

    def _recent(self) -> QLayout:
        """The File menu has more."""
        links = [self._recent_link(path) for path in recent_files()[:MAX_RECENT_LINKS]]
        if not links:
            return row()
        return row(label(tr("Recent files"), "faint"), *links, STRETCH, spacing=10)

    def _recent_link(self, path: Path) -> QWidget:
        title = path.parent.name if comparing.is_experiment(path) else path.name
        name = self.fontMetrics().elidedText(title, Qt.TextElideMode.ElideMiddle, 170)
        link = button(literal(name), partial(self._files.open, path), "file-outline", "link")
        link.setToolTip(tip(str(path)))
        return link

    def _recovery_card(self, orphan: recovery.Orphan) -> QWidget:
        text = tr(
            "“{orphan}” has unsaved work from {written:%d %B, %H:%M}.",
            orphan=orphan.title,
            written=orphan.written,
        )
        return _card(
            row(
                (label(text, "warning", wrap=True, scale=1), 1),
                button(tr("Recover"), partial(self._files.recover, orphan), "restore", "primary"),
                button(tr("Discard"), partial(self._files.discard, orphan)),
            )
        )


def _card(layout: QLayout) -> QFrame:
    card = QFrame()
    card.setProperty("card", True)
    layout.setContentsMargins(14, 8, 14, 6)
    card.setLayout(layout)
    return card
