"""Painting a report on pages, for a printer or a PDF file."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPagedPaintDevice, QPainter, QPen

from planner.render.shapes import on_paper
from planner.render.sketch import paint_in_box
from planner.render.text import LEFT, RIGHT, WRAPPED, draw_fitted, draw_line, sized
from planner.reports import inks
from planner.reports.report import Box, Grid, Listing, Report, as_text
from planner.reports.sketch import Sketch

# Pages are painted in units of which a page is this wide: about 0.1 mm on A4 on its side.
WIDTH = 2800
_TOP = 130
_FOOT = 60
_PAD = 8
_LEAD = 60
_CHART_ZOOM = 2.5
_SKETCH_ZOOM = 2.4
_LISTING_TEXT = 34
_MIN_TEXT = 14
_THIN_ROW = 0.35
_MAX_ROWS = 32
_MAX_COLUMNS = 50
_MAX_DAYS = 8
"""A grid with more rows, columns or days than these goes on several pages."""
_INK = QColor(inks.INK)
_FAINT = QColor(inks.FAINT_INK)
_ALARM = QColor(inks.ALARM_INK)
_RULE = QColor("#9AA4B2")
_HEAD = QColor("#E4EAF2")
_SHADE = QColor(inks.SHADE)


class _GridSizes(NamedTuple):
    """The measures of a grid, in a page's units."""

    text: int
    row_heads: int
    bands: int
    column_heads: int
    max_row: int


_WEEK = _GridSizes(text=40, row_heads=260, bands=0, column_heads=90, max_row=320)
_OVERVIEW = _GridSizes(text=26, row_heads=170, bands=60, column_heads=56, max_row=130)


class _Row(NamedTuple):
    """A row of a listing, and the height that its wrapped text needs."""

    cells: list[str]
    height: float


def paint_report(report: Report, device: QPagedPaintDevice, first: int = 1, last: int = 0) -> bool:
    """Paint the pages from `first` to `last`, or to the end. False if the device will not start."""
    painter = QPainter()
    if not painter.begin(device):
        return False
    for _ in paint_by_page(report, painter, device, first, last):
        pass
    return True


def paint_by_page(
    report: Report, painter: QPainter, device: QPagedPaintDevice, first: int = 1, last: int = 0
) -> Iterator[None]:
    """Pauses after laying out or painting each page. It ends the painter, which has begun."""
    try:
        scale = device.width() / WIDTH
        painter.scale(scale, scale)
        yield from _Pages(report, painter, device.height() / scale).paint(device, first, last)
    finally:
        painter.end()


def _split(total: int, max_length: int, step: int = 1) -> list[range]:
    """As few ranges as can be, nearly equal, whose lengths are multiples of `step`."""
    steps = total // step
    ranges = max(1, math.ceil(steps / max(1, max_length // step)))
    length = step * math.ceil(steps / ranges)
    return [range(start, min(total, start + length)) for start in range(0, total, length or 1)]


class _Pages:
    """Lays a report out on pages of one height, all of them first, since each says how many."""

    def __init__(self, report: Report, painter: QPainter, height: float) -> None:
        self.report = report
        self.painter = painter
        self.font = painter.font()
        self.body = QRectF(2, _TOP, WIDTH - 4, height - _TOP - _FOOT)

    def paint(self, device: QPagedPaintDevice, first: int, last: int) -> Iterator[None]:
        pages = []
        for page in self._pages():
            pages.append(page)
            yield
        for number, (title, draw) in list(enumerate(pages, 1))[first - 1 : last or None]:
            if number > first:
                device.newPage()
            self._line(QRectF(0, 0, WIDTH * 0.6, 100), title, 66, _INK, bold=True)
            self._line(
                QRectF(WIDTH * 0.6, 0, WIDTH * 0.4, 100), self.report.title, 38, _FAINT, right=True
            )
            foot = QRectF(0, self.body.bottom() + 10, WIDTH, _FOOT - 10)
            self._line(foot.adjusted(0, 0, -150, 0), self.report.warning, 32, _ALARM, bold=True)
            self._line(foot, f"{number} / {len(pages)}", 28, _FAINT, right=True)
            self.painter.setFont(self.font)
            draw()
            yield

    def _pages(self) -> Iterator[tuple[str, Callable[[], None]]]:
        for page in (page for section in self.report.sections for page in section.pages):
            if isinstance(page, Listing):
                yield from ((page.title, draw) for draw in self._listing_pages(page))
                continue
            boxes = list(page.boxes())
            if page.bands:
                row_ranges = _split(len(page.row_heads), _MAX_ROWS)
                column_ranges = _split(len(page.column_heads), _MAX_COLUMNS, page.band_width)
            else:
                row_ranges = [range(len(page.row_heads))]
                column_ranges = _split(len(page.column_heads), _MAX_DAYS)
            for rows in row_ranges:
                for columns in column_ranges:
                    yield page.title, partial(self._grid, page, boxes, rows, columns)

    def _line(
        self,
        box: QRectF,
        text: str,
        size: int,
        ink: QColor,
        bold: bool = False,
        right: bool = False,
    ) -> None:
        self.painter.setFont(sized(self.font, size, bold))
        self.painter.setPen(ink)
        draw_line(self.painter, box, text, RIGHT if right else LEFT)

    def _frame(self, box: QRectF, fill: QColor | None = None) -> None:
        if fill:
            self.painter.fillRect(box, fill)
        self.painter.setPen(QPen(_RULE, 1.5))
        self.painter.drawRect(box)

    def _cell(self, box: QRectF, fill: QColor, title: str, detail: str, size: float) -> None:
        self._frame(box, fill)
        if title or detail:
            self.painter.setPen(_INK)
            draw_fitted(self.painter, box.adjusted(3, 1, -3, -1), title, detail, size, _MIN_TEXT)

    def _grid(self, grid: Grid, boxes: list[Box], rows: range, columns: range) -> None:
        sizes = _OVERVIEW if grid.bands else _WEEK
        top = self.body.top() + sizes.bands + sizes.column_heads
        width = (self.body.width() - sizes.row_heads) / len(columns)
        shares = [_THIN_ROW if row in grid.thin_rows else 1 for row in rows]
        height = min(sizes.max_row, (self.body.bottom() - top) / sum(shares))
        edges = list(accumulate((share * height for share in shares), initial=top))

        def x(column: int) -> float:
            return self.body.left() + sizes.row_heads + (column - columns.start) * width

        for column in columns:
            place = QRectF(x(column), top - sizes.column_heads, width, sizes.column_heads)
            self._cell(place, _HEAD, grid.column_heads[column], "", sizes.text)
            if grid.bands and column % grid.band_width == 0:
                place = QRectF(x(column), self.body.top(), width * grid.band_width, sizes.bands)
                self._cell(place, _HEAD, grid.bands[column // grid.band_width], "", 34)
        for row, upper, lower in zip(rows, edges, edges[1:], strict=False):
            title, _, detail = grid.row_heads[row].partition("\n")
            place = QRectF(self.body.left(), upper, sizes.row_heads, lower - upper)
            self._cell(place, _HEAD, title, detail, sizes.text)
        for box in boxes:
            if box.row in rows and box.column in columns:
                upper = edges[box.row - rows.start]
                lower = edges[box.row - rows.start + box.rows]
                place = QRectF(x(box.column), upper, width * box.columns, lower - upper)
                shaded = (box.row, box.column) in grid.shaded
                self._box(place, box, shaded, sizes.text, small=bool(grid.bands))
        if grid.bands:
            self.painter.setPen(QPen(_INK, 3))
            for column in range(columns.start, columns.stop + 1, grid.band_width):
                left = round(x(column))
                self.painter.drawLine(left, round(self.body.top()), left, round(edges[-1]))

    def _box(self, place: QRectF, box: Box, shaded: bool, size: float, small: bool) -> None:
        entries = box.entries
        if not entries:
            self._frame(place, _SHADE if shaded else None)
        elif small and len(entries) > 1:
            titles = " ".join(dict.fromkeys(entry.title for entry in entries))
            self._cell(place, QColor(entries[0].fill), titles, "", size)
        else:
            # Side by side, since one above another would read as one after another.
            across = min(len(entries), max(1, int(place.width() // 110)))
            down = math.ceil(len(entries) / across)
            width = place.width() / across
            height = place.height() / down
            for index, entry in enumerate(entries):
                row, column = divmod(index, across)
                part = QRectF(
                    place.left() + column * width, place.top() + row * height, width, height
                )
                self._cell(part, QColor(entry.fill), entry.title, entry.detail, size)

    def _listing_pages(self, listing: Listing) -> Iterator[Callable[[], None]]:
        """The heads stand again at the top of each page."""
        if not listing.heads:
            yield partial(self._picture_page, listing)
            return
        metrics = QFontMetricsF(sized(self.font, _LISTING_TEXT, bold=True))
        texts = [list(listing.heads), *(list(map(as_text, row)) for row in listing.rows)]
        wanted = [
            min(WIDTH, max(map(metrics.horizontalAdvance, cells))) + 4 * _PAD
            for cells in zip(*texts, strict=True)
        ]
        space = self.body.width() * (0.66 if listing.sketch else 1)
        widths = _column_widths(wanted, space)

        def measured(cells: list[str]) -> _Row:
            heights = (
                metrics.boundingRect(QRectF(0, 0, width - 2 * _PAD, 0), WRAPPED, text).height()
                for width, text in zip(widths, cells, strict=True)
            )
            return _Row(cells, 2 * _PAD + max(heights))

        head = measured(texts[0])
        page = [head]
        used = head.height
        for row in map(measured, texts[1:]):
            if used + row.height > self.body.height() - _LEAD and len(page) > 1:
                yield partial(self._rows, listing, page, widths)
                page = [head]
                used = head.height
            page.append(row)
            used += row.height
        yield partial(self._rows, listing, page, widths)

    def _rows(self, listing: Listing, rows: list[_Row], widths: list[float]) -> None:
        self._lead(listing)
        top = self.body.top() + _LEAD
        if listing.sketch:
            side = self.body.width() - sum(widths) - 40
            self._sketch(listing.sketch, QRectF(self.body.right() - side, top, side, 1.4 * side))
        lefts = list(accumulate(widths[:-1], initial=self.body.left()))
        for index, row in enumerate(rows):
            is_head = index == 0
            self.painter.setFont(sized(self.font, _LISTING_TEXT, bold=is_head))
            for text, left, width in zip(row.cells, lefts, widths, strict=True):
                box = QRectF(left, top, width, row.height)
                self._frame(box, _HEAD if is_head else None)
                self.painter.setPen(_INK)
                self.painter.drawText(box.adjusted(_PAD, 0, -_PAD, 0), LEFT | WRAPPED, text)
            top += row.height

    def _lead(self, listing: Listing) -> None:
        self._line(QRectF(0, self.body.top() - 30, WIDTH, _LEAD), listing.lead, 36, _INK)

    def _sketch(self, sketch: Sketch, box: QRectF) -> None:
        paint_in_box(self.painter, sketch, box, self.font, _SKETCH_ZOOM)
        self._frame(box)

    def _picture_page(self, listing: Listing) -> None:
        self._lead(listing)
        box = self.body.adjusted(0, _LEAD, 0, 0)
        if listing.sketch:
            self._sketch(listing.sketch, box)
        elif listing.chart:
            size = box.size() / _CHART_ZOOM
            self.painter.save()
            self.painter.translate(box.topLeft())
            on_paper(listing.chart, self.painter, _CHART_ZOOM, (size.width(), size.height()), False)
            self.painter.restore()


def _column_widths(wanted: list[float], space: float) -> list[float]:
    """Where space is short, only the widest columns give way, as their text can wrap."""
    if sum(wanted) <= space:
        return [want * space / sum(wanted) for want in wanted]
    limit = 0.0
    for narrower, want in enumerate(sorted(wanted)):
        limit = space / (len(wanted) - narrower)
        if want > limit:
            break
        space -= want
    return [min(want, limit) for want in wanted]
