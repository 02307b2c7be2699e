"""The optional tile base map, kept within OpenStreetMap's tile usage policy.

Only tiles in view are asked for, once the view is at rest, under the product's own User-Agent. They are
cached on disk for as long as the server says, or else for seven days, and then revalidated.
"""

import math
from collections import OrderedDict
from time import monotonic
from typing import NamedTuple

from PySide6.QtCore import QDateTime, QIODevice, QObject, QPointF, QRectF, QTimer, QUrl, Signal
from PySide6.QtGui import QImage, QPainter
from PySide6.QtNetwork import (
    QNetworkAccessManager,
    QNetworkCacheMetaData,
    QNetworkDiskCache,
    QNetworkReply,
    QNetworkRequest,
)

from planner.about import USER_AGENT
from planner.paths import cache_folder
from planner.render.drawing import Steps
from planner.render.style import MapStyle
from planner.render.theme import translucent
from planner.render.viewport import Viewport

TILE_PIXELS = 256
DEEPEST_ZOOM = 19
REST_MILLISECONDS = 200
RETRY_SECONDS = 60
TILES_IN_MEMORY = 400
DISK_BYTES = 300 * 2**20


class Tile(NamedTuple):
    """A tile's address in the z/x/y scheme."""

    zoom: int
    column: int
    row: int

    def url(self, template: str) -> str:
        numbers = {"{z}": self.zoom, "{x}": self.column % 2**self.zoom, "{y}": self.row}
        for field, value in numbers.items():
            template = template.replace(field, str(value))
        return template

    def ancestor(self, levels: int) -> "Tile":
        return Tile(self.zoom - levels, self.column >> levels, self.row >> levels)


def tiles_in_view(viewport: Viewport) -> list[Tile]:
    zoom = min(max(round(math.log2(viewport.scale / TILE_PIXELS)), 0), DEEPEST_ZOOM)
    (west, north), (east, south) = (viewport.corners() * 2**zoom).tolist()
    rows = range(max(math.floor(north), 0), min(math.ceil(south), 2**zoom))
    return [Tile(zoom, column, row) for row in rows for column in range(math.floor(west), math.ceil(east))]


class _WeekLongCache(QNetworkDiskCache):
    def prepare(self, about: QNetworkCacheMetaData) -> QIODevice:
        return super().prepare(_with_expiry(about))

    def updateMetaData(self, about: QNetworkCacheMetaData) -> None:
        super().updateMetaData(_with_expiry(about))


def _with_expiry(about: QNetworkCacheMetaData) -> QNetworkCacheMetaData:
    about = QNetworkCacheMetaData(about)
    if not about.expirationDate().isValid():
        about.setExpirationDate(QDateTime.currentDateTimeUtc().addDays(7))
    return about


class Tiles(QObject):
    """Fetches, caches and paints tiles. Where one cannot be had, the built-in land shows."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.arrived = 0
        self._images: OrderedDict[str, QImage] = OrderedDict()
        self._failed_at: dict[str, float] = {}
        self._replies: dict[str, QNetworkReply] = {}
        self._wanted: list[str] = []
        self._network = QNetworkAccessManager(self)
        self._disk = _WeekLongCache(self._network)
        self._disk.setCacheDirectory(str(cache_folder() / "tiles"))
        self._disk.setMaximumCacheSize(DISK_BYTES)
        self._network.setCache(self._disk)
        self._network.finished.connect(self._receive)
        self._rest = QTimer(self, singleShot=True, interval=REST_MILLISECONDS)
        self._rest.timeout.connect(self._fetch)

    def want(self, template: str, viewport: Viewport) -> None:
        """Request the tiles in view. An empty template asks for nothing, and drops what is under way."""
        wanted = [tile.url(template) for tile in tiles_in_view(viewport)] if template else []
        if wanted != self._wanted:
            self._wanted = wanted
            self._rest.start()

    def is_idle(self) -> bool:
        return not (self._rest.isActive() or self._replies)

    def paint(self, painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
        """Draw the tiles faded, so that the plan stands out. A coarser tile stands in for a missing one."""
        for tile in tiles_in_view(viewport):
            corners = [(tile.column + step, tile.row + step) for step in (0, 1)]
            first, last = viewport.to_pixels(
                [(x / 2**tile.zoom, y / 2**tile.zoom) for x, y in corners]
            ).round()
            box = QRectF(QPointF(*first), QPointF(*last))
            if (image := self._best_image(tile, style.options.tile_url)) is not None:
                if style.options.dark:
                    image = image.convertToFormat(QImage.Format.Format_Grayscale8)
                    image.invertPixels()
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                painter.drawImage(box, image)
                painter.fillRect(box, translucent(style.theme.land, 0.45))
                yield

    def _best_image(self, tile: Tile, template: str) -> QImage | None:
        for levels in range(min(tile.zoom, 5) + 1):
            if (url := tile.ancestor(levels).url(template)) in self._images:
                self._images.move_to_end(url)
                image, parts = self._images[url], 2**levels
                side = max(image.width() // parts, 1)
                return image.copy(tile.column % parts * side, tile.row % parts * side, side, side)
        return None

    def _fetch(self) -> None:
        for url in self._replies.keys() - set(self._wanted):
            self._replies.pop(url).abort()
        self._failed_at = {url: at for url, at in self._failed_at.items() if monotonic() - at < RETRY_SECONDS}
        for url in self._wanted:
            is_known = url in self._images or url in self._replies or url in self._failed_at
            if not is_known and QUrl(url).scheme() in ("http", "https"):
                request = QNetworkRequest(QUrl(url))
                request.setHeader(QNetworkRequest.KnownHeaders.UserAgentHeader, USER_AGENT)
                request.setTransferTimeout(20_000)
                self._replies[url] = self._network.get(request)

    def _receive(self, reply: QNetworkReply) -> None:
        reply.deleteLater()
        if (url := next((url for url, one in self._replies.items() if one is reply), None)) is None:
            return
        del self._replies[url]
        # Offline, a tile past its date is better than none.
        source = reply if reply.error() == QNetworkReply.NetworkError.NoError else self._disk.data(QUrl(url))
        image = QImage.fromData(source.readAll()) if source else QImage()
        if image.isNull():
            self._failed_at[url] = monotonic()
            return
        self._images[url] = image
        while len(self._images) > max(TILES_IN_MEMORY, 2 * len(self._wanted)):
            self._images.popitem(last=False)
        self.arrived += 1
        self.changed.emit()
