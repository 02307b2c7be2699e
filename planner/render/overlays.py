"""What stays put while the map moves: title, legend, notices, scale bar and credit."""

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter, QPen

from planner.render.captions import credit_of, notices_of, scale_bar
from planner.render.drawing import line_pen
from planner.render.painters.links import rank_pen
from planner.render.painters.plan import legend_of
from planner.render.style import Key, MapStyle
from planner.render.symbols import draw_symbol
from planner.render.text import elided, map_font, width_of, wrapped_size, write, write_wrapped
from planner.render.theme import translucent
from planner.render.viewport import Viewport

EDGE = 12
ROW = 20
SAMPLE_WIDTH = 42
SCALE_BAR_ROOM = 190
BUTTONS_ROOM = 48


class Overlays:
    """Lays out and paints the title, legend, notices, scale bar and credit."""

    def __init__(
        self, style: MapStyle, viewport: Viewport, *, title: str = "", printed: bool = False
    ) -> None:
        self._style, self._viewport, self._theme = style, viewport, style.theme
        self._font, self._small = map_font(12), map_font(10)
        self._title = elided(title, map_font(17, bold=True), viewport.width - 5 * EDGE)
        self._title_box = QRectF(EDGE, EDGE, width_of(self._title, map_font(17, bold=True)) + 2 * EDGE, 38)
        top = self._title_box.bottom() + 8 if self._title else EDGE

        keys = legend_of(style) if style.options.legend and style.scene.has_places else []
        width = max((width_of(key.text, self._font) for key in keys), default=0) + SAMPLE_WIDTH + EDGE
        self._legend_box = QRectF(EDGE, top, width, ROW * len(keys) + 14)
        fits = width < viewport.width / 2 and self._legend_box.bottom() < viewport.height - 40
        self._keys = keys if fits or printed else []

        self._notices = []
        left = self._legend_box.right() if self._keys else 0
        for text in notices_of(style):
            box = QRectF(
                QPointF(), wrapped_size(text, self._font, max(viewport.width - left - BUTTONS_ROOM - 32, 90))
            )
            box.adjust(0, 0, 2 * EDGE, 12)
            spare = viewport.width - box.width()
            box.moveTo(round(max(min(spare / 2, spare - BUTTONS_ROOM), left + 8)), top)
            self._notices.append((text, box))
            top += round(box.height()) + 6

        self._credit = credit_of(style, printed=printed)
        size = wrapped_size(
            self._credit, self._small, max(viewport.width - SCALE_BAR_ROOM, viewport.width * 0.55)
        )
        width, height = size.width() + 12, size.height() + 6
        self._credit_box = QRectF(viewport.width - width, viewport.height - height, width, height)

    @property
    def covered(self) -> list[QRectF]:
        shown = (
            (self._title, self._title_box),
            (self._keys, self._legend_box),
            (self._credit, self._credit_box),
        )
        scale_bar = QRectF(0, self._viewport.height - 36, SCALE_BAR_ROOM - 40, 36)
        return [scale_bar, *(box for there, box in (*shown, *self._notices) if there)]

    def paint(self, painter: QPainter) -> None:
        theme = self._theme
        if self._title:
            self._panel(painter, self._title_box, theme.muted)
            write(painter, 2 * EDGE, EDGE + 19, self._title, map_font(17, bold=True), theme.ink)
        if self._keys:
            self._panel(painter, self._legend_box, theme.muted)
            for row, key in enumerate(self._keys):
                self._paint_key(painter, key, self._legend_box.top() + 7 + ROW * (row + 0.5))
        for text, box in self._notices:
            self._panel(painter, box, theme.warning)
            write_wrapped(painter, box.adjusted(EDGE, 6, -EDGE, 0), text, self._font, theme.ink)
        self._paint_scale_bar(painter)
        if self._credit:
            painter.fillRect(self._credit_box, translucent(theme.paper, 0.8))
            write_wrapped(
                painter, self._credit_box.adjusted(6, 3, -6, 0), self._credit, self._small, theme.soft_ink
            )

    def _panel(self, painter: QPainter, box: QRectF, rim: str) -> None:
        painter.setPen(QPen(translucent(rim, 0.8), 1))
        painter.setBrush(translucent(self._theme.paper, 0.94))
        painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)

    def _paint_key(self, painter: QPainter, key: Key, y: float) -> None:
        middle = EDGE + SAMPLE_WIDTH / 2 + 1
        if key.rank or key.dashes:
            bold = line_pen(key.colour, 2.4, key.dashes)
            painter.setPen(rank_pen(key.rank, key.colour, 1.6) if key.rank else bold)
            painter.drawLine(QLineF(middle - 11, y, middle + 12, y))
        x = middle - sum(symbol.radius + 0.8 for symbol in key.symbols)
        for symbol in key.symbols:
            draw_symbol(painter, x + symbol.radius + 0.8, y, symbol)
            x += 2 * symbol.radius + 1.6
        ink = self._theme.ink if key.symbols or key.rank or key.dashes else self._theme.soft_ink
        write(painter, EDGE + SAMPLE_WIDTH, y, key.text, self._font, ink)

    def _paint_scale_bar(self, painter: QPainter) -> None:
        assignment, theme, y = self._style.scene.assignment, self._theme, self._viewport.height - EDGE
        unit = assignment.result.scenario.travel.unit if assignment else "km"
        longest = min(130, self._viewport.width / 4)
        length, text = scale_bar(self._viewport.metres_per_pixel, longest, unit)
        right = EDGE + length
        lines = [QLineF(EDGE, y, right, y), QLineF(EDGE, y, EDGE, y - 5), QLineF(right, y, right, y - 5)]
        for colour, width in ((theme.land, 4), (theme.ink, 1.3)):
            painter.setPen(line_pen(colour, width))
            painter.drawLines(lines)
        write(painter, EDGE + 6, y - 11, text, map_font(11), theme.ink, theme.land)
