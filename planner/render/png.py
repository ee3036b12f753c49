"""A sketch as a PNG file."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF, QSize
from PySide6.QtGui import QFont, QImage, QImageWriter, QPainter

from planner.files.disk import write_bytes
from planner.render.pdf import need_fonts
from planner.render.sketch import paint_in_box
from planner.reports.sketch import Sketch
from planner.reports.svg import PICTURE_SIZE

ZOOM = 2


def write_png(sketch: Sketch, path: Path) -> None:
    def paint(painter: QPainter, zoom: float) -> None:
        paint_in_box(painter, sketch, QRectF(painter.window()), QFont(), zoom)

    write_painted(path, PICTURE_SIZE, paint)


def write_painted(
    path: Path, size: tuple[int, int], paint: Callable[[QPainter, float], None]
) -> None:
    """`paint` is told how many of the image's pixels stand for one of `size`."""
    need_fonts()
    image = QImage(QSize(*size) * ZOOM, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        paint(painter, ZOOM)
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    write_bytes(path, bytes(buffer.data().data()))
