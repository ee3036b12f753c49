"""A sketch as a PNG file."""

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
    need_fonts()
    image = QImage(QSize(*PICTURE_SIZE) * ZOOM, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        paint_in_box(painter, sketch, QRectF(image.rect()), QFont(), ZOOM)
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    write_bytes(path, bytes(buffer.data().data()))
