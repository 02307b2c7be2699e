"""Keeps the map as an image. A frame only shifts that image; a fresh one is drawn a slice at a time."""

from collections.abc import Generator
from statistics import mode
from time import perf_counter
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, QPointF, QRectF, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QPainter

from planner.render.drawing import blank_image
from planner.render.painters.land import paint_land
from planner.render.painters.plan import paint_plan
from planner.render.painters.roads import paint_network
from planner.render.style import MapStyle
from planner.render.viewport import Viewport

if TYPE_CHECKING:
    from planner.gui.map.tiles import Tiles

SLICE_SECONDS = 0.008


class Order(NamedTuple):
    """A request for a drawing: all that the image depends on."""

    style: MapStyle
    viewport: Viewport
    pixel_ratio: float
    tiles_arrived: int

    @property
    def ground(self) -> object:
        """The cache key of the land, tiles and roads, which an edit or a selection leaves unchanged."""
        scene, options = self.style.scene, self.style.options
        return self[1:], scene.roads, options.roads, options.dark, options.tiles and options.tile_url


class Canvas(QObject):
    """The cached image of the map, redrawn in short slices on the GUI thread."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._tiles: Tiles | None = None
        self._wanted: tuple[Order, list[QRectF]] | None = None
        self._picture: tuple[Order, QImage] | None = None
        self._ground: tuple[object, QImage] | None = None
        self._backdrop = ""
        """What fills the edges that a move lays bare: land or sea, whichever the picture has more of."""
        self._steps: Generator[None, None, None] | None = None
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self.work)

    @property
    def is_current(self) -> bool:
        return self._wanted is None or (self._picture is not None and self._picture[0] == self._wanted[0])

    def ask(self, style: MapStyle, viewport: Viewport, pixel_ratio: float, covered: list[QRectF]) -> None:
        order = Order(style, viewport, pixel_ratio, self._ask_for_tiles(style, viewport))
        # A drawing that only lags behind a pan is finished, so that the edges fill in as the map moves.
        if self._steps and self._wanted and order.style is not self._wanted[0].style:
            self.stop()
        self._wanted = order, covered
        if not self.is_current:
            self._timer.start()

    def work(self, seconds: float = SLICE_SECONDS) -> None:
        deadline = perf_counter() + seconds
        while self._wanted and not self.is_current and perf_counter() < deadline:
            steps, self._steps = self._steps or self._draw(*self._wanted), None
            if next(steps, "done") is None:
                self._steps = steps
        if not self.is_current:
            self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        if self._steps:
            self._steps.close()
        self._steps = None

    def show(self, painter: QPainter, style: MapStyle, viewport: Viewport) -> None:
        if self._picture is None or self._picture[0].viewport != viewport:
            painter.fillRect(
                0, 0, viewport.width, viewport.height, QColor(self._backdrop or style.theme.land)
            )
        if self._picture is None:
            return
        order, image = self._picture
        first, last = (QPointF(*corner) for corner in viewport.to_pixels(order.viewport.corners()).tolist())
        if order.viewport.scale == viewport.scale:
            painter.drawImage(first, image)
        elif 1 / 64 < viewport.scale / order.viewport.scale < 16:
            painter.drawImage(QRectF(first, last), image)

    def _ask_for_tiles(self, style: MapStyle, viewport: Viewport) -> int:
        """Request the tiles in view, and count the arrivals. QtNetwork loads only if tiles are on."""
        if self._tiles is None and style.options.tiles:
            from planner.gui.map.tiles import Tiles

            self._tiles = Tiles(self)
            self._tiles.changed.connect(self.changed)
        if self._tiles is None:
            return 0
        self._tiles.want(style.options.tile_url if style.options.tiles else "", viewport)
        return self._tiles.arrived

    def _draw(self, order: Order, covered: list[QRectF]) -> Generator[None, None, None]:
        style, viewport = order.style, order.viewport
        if self._ground is None or self._ground[0] != order.ground:
            ground = blank_image(viewport.width, viewport.height, order.pixel_ratio)
            with QPainter(ground) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                yield from paint_land(painter, style, viewport)
                self._backdrop = _commonest_colour(ground)
                if self._tiles and style.options.tiles:
                    yield from self._tiles.paint(painter, style, viewport)
                yield from paint_network(painter, style, viewport)
            self._ground = order.ground, ground
        image = self._ground[1].copy()
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            yield from paint_plan(painter, style, viewport, covered)
        self._picture = order, image
        self.changed.emit()


def _commonest_colour(image: QImage) -> str:
    columns, rows = (
        [int(side * (step + 0.5) / 7) for step in range(7)] for side in (image.width(), image.height())
    )
    return mode(image.pixelColor(x, y).name() for x in columns for y in rows)
