"""The manual, in a window of its own. It needs no network."""

import posixpath
import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from planner.files.disk import bundled
from planner.problems.registry import FAMILIES
from planner.ui import theme
from planner.ui.language import tr
from planner.ui.widgets.basics import button, column, row

PICTURE_WIDTH = 720
FIRST_PAGE = "window"


class _Pages(QTextBrowser):
    """A page of the manual, whose pictures are scaled smoothly to one width."""

    folder = ""
    """Of the page in view, within the manual. Its links and pictures are relative to that."""

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return None
        ratio = self.devicePixelRatioF()
        image = QImage(str(bundled("docs") / self.folder / QUrl(name).path()))
        image = image.scaledToWidth(
            round(PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation
        )
        image.setDevicePixelRatio(ratio)
        return image


class Manual(QDialog):
    """The bundled Markdown pages, beside their list. Those that a planner needs come first."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Manual"))
        first = [
            FIRST_PAGE,
            *sorted(f"tutorials/{file.stem}" for file in bundled("docs").glob("tutorials/*.md")),
            *(family.page for family in FAMILIES),
            "compare",
            "timetable-rules",
            "files",
        ]
        names = dict.fromkeys([*first, *sorted(file.stem for file in bundled("docs").glob("*.md"))])
        self._texts = {
            name: (bundled("docs") / f"{name}.md").read_text(encoding="utf-8") for name in names
        }
        self.contents = QListWidget()
        self.page = _Pages(openLinks=False)
        self.contents.addItems(
            [text.partition("\n")[0].lstrip("# ") for text in self._texts.values()]
        )
        self.contents.setObjectName("rail")
        self.contents.setAccessibleName(tr("Contents"))
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 40)
        self.page.setAccessibleName(tr("Page"))
        self.page.document().setDocumentMargin(16)
        side = column((self.contents, 1), button(tr("Close"), self.close))
        self.page.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setLayout(row(side, (self.page, 1), margin=8))
        self.resize(PICTURE_WIDTH + 320, 660)
        self.contents.currentRowChanged.connect(self._show)
        self.page.anchorClicked.connect(self._follow)

    def open_at(self, name: str) -> None:
        self.contents.setCurrentRow(list(self._texts).index(name))
        self.show()
        self.raise_()

    def _show(self, place: int) -> None:
        name = list(self._texts)[place]
        self.page.folder = posixpath.dirname(name)
        self.page.setMarkdown(self._texts[name])
        for table in self.page.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(5)
                look.setBorderCollapse(True)
                look.setBorderBrush(theme.colour("line"))
                look.setBottomMargin(10)
                table.setFormat(look)

    def _follow(self, link: QUrl) -> None:
        path = posixpath.normpath(posixpath.join(self.page.folder, link.path()))
        if link.scheme():
            QDesktopServices.openUrl(link)
        elif (name := path.removesuffix(".md")) in self._texts:
            self.open_at(name)
        self._scroll_to_heading(link.fragment())

    def _scroll_to_heading(self, anchor: str) -> None:
        block = self.page.document().begin()
        while block.isValid():
            is_heading = block.blockFormat().headingLevel() > 0
            if is_heading and re.sub(r"\W+", "-", block.text().lower()) == anchor:
                self.page.moveCursor(QTextCursor.MoveOperation.End)  # So that it comes to the top.
                self.page.setTextCursor(QTextCursor(block))
            block = block.next()
