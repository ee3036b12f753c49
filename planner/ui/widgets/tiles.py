"""Map tiles from the web, fetched as OpenStreetMap's tile usage policy asks.

Only tiles in sight are asked for, two at a time, under Planner's own name. They are kept on disk
for as long as the server allows.
"""

import importlib.metadata
import math
import os
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QRectF, QUrl, Signal
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtNetwork import (
    QNetworkAccessManager,
    QNetworkDiskCache,
    QNetworkReply,
    QNetworkRequest,
)

from planner.files.disk import home
from planner.geo.coordinates import MERCATOR_RADIUS
from planner.reports.sketch import Frame
from planner.ui.language import tr

USUAL_SERVER = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
TILE_PIXELS = 256
MAX_ZOOM = 19
MAX_REQUESTS = 2
MAX_HELD_TILES = 400
TIMEOUT_MILLISECONDS = 20_000
_WORLD = 2 * math.pi * MERCATOR_RADIUS


class Tile(NamedTuple):
    """A square of the web Mercator grid, counted from the north-west corner of the world."""

    zoom: int
    x: int
    y: int


def tiles_in(frame: Frame) -> Iterator[tuple[Tile, QRectF]]:
    """The tiles in sight, at the zoom nearest to the frame's scale, each with its box."""
    zoom = min(MAX_ZOOM, max(0, round(math.log2(_WORLD * frame.scale / TILE_PIXELS))))
    side = _WORLD * frame.scale / 2**zoom
    left = frame.width / 2 - (frame.x + _WORLD / 2) * frame.scale
    top = frame.height / 2 + (frame.y - _WORLD / 2) * frame.scale
    # Places across the date line are drawn east of it, so the world is tiled twice.
    columns = _in_sight(left, frame.width, side, 2 * 2**zoom)
    for y in _in_sight(top, frame.height, side, 2**zoom):
        for x in columns:
            yield Tile(zoom, x % 2**zoom, y), QRectF(left + x * side, top + y * side, side, side)


def _in_sight(edge: float, extent: float, side: float, count: int) -> range:
    """Which of `count` tiles in a line from `edge` lie between 0 and `extent`."""
    return range(max(0, math.floor(-edge / side)), min(count, math.ceil((extent - edge) / side)))


class Tiles(QObject):
    """Paints the tiles that it has, and fetches the others that are in sight.

    PLANNER_TILE_URL names another server, with {z}, {x} and {y} in it.
    """

    arrived = Signal()
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._server = os.environ.get("PLANNER_TILE_URL") or USUAL_SERVER
        self._network = QNetworkAccessManager(self)
        cache = QNetworkDiskCache(self)
        cache.setCacheDirectory(str(home() / "tiles"))
        self._network.setCache(cache)
        self._held: dict[Tile, QPixmap] = {}
        """A tile that failed is held as a null picture, and so not asked for again."""
        self._asked: set[Tile] = set()
        self._wanted: list[Tile] = []

    def paint(self, painter: QPainter, frame: Frame) -> None:
        self._wanted = []
        for tile, box in tiles_in(frame):
            if tile in self._held:
                painter.drawPixmap(box, self._held[tile], QRectF(self._held[tile].rect()))
            elif tile not in self._asked and tile not in self._wanted:
                self._wanted.append(tile)
        self._ask()

    def stop(self) -> None:
        self._wanted = []

    def _ask(self) -> None:
        while self._wanted and len(self._asked) < MAX_REQUESTS:
            tile = self._wanted.pop(0)
            self._asked.add(tile)
            address = self._server
            for name, number in zip("zxy", tile, strict=True):
                address = address.replace(f"{{{name}}}", str(number))
            request = QNetworkRequest(QUrl(address))
            agent = f"Planner/{importlib.metadata.version('planner')} (desktop transport planning)"
            request.setHeader(QNetworkRequest.KnownHeaders.UserAgentHeader, agent)
            request.setTransferTimeout(TIMEOUT_MILLISECONDS)
            reply = self._network.get(request)
            reply.finished.connect(partial(self._take, tile, reply))

    def _take(self, tile: Tile, reply: QNetworkReply) -> None:
        self._asked.discard(tile)
        if len(self._held) >= MAX_HELD_TILES:
            del self._held[next(iter(self._held))]
        self._held[tile] = QPixmap()
        if self._held[tile].loadFromData(reply.readAll()):
            self.arrived.emit()
            self._ask()
        else:
            self.stop()
            self.failed.emit(
                tr(
                    "The online map could not be fetched: {errorString}",
                    errorString=reply.errorString(),
                )
            )
        reply.deleteLater()
