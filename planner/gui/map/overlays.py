"""What stays put while the map moves: title, legend, notices, scale bar and credit."""

from functools import lru_cache
from urllib.parse import urlsplit

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen

from planner.gui.map.colouring import round_down
from planner.gui.map.content import OSM_TILES
from planner.gui.map.drawing import line_pen
from planner.gui.map.look import Key, Look
from planner.gui.map.painters.links import rank_pen
from planner.gui.map.painters.plan import legend_of
from planner.gui.map.symbols import draw_symbol
from planner.gui.map.text import elided, map_font, width_of, write
from planner.gui.map.theme import translucent
from planner.gui.map.viewport import Viewport
from planner.network.model import OSM_CREDIT
from planner.network.travel import METRES_PER_UNIT
from planner.wording import counted, number

EDGE = 12
ROW = 20
SAMPLE_WIDTH = 42
SCALE_BAR_ROOM = 190
OSM_COPYRIGHT = "https://www.openstreetmap.org/copyright"
FEET_PER_MILE = 5280


class Overlays:
    def __init__(self, look: Look, viewport: Viewport, *, title: str = "", printed: bool = False) -> None:
        self._look, self._viewport, self._theme = look, viewport, look.theme
        self._font, self._small = map_font(12), map_font(10)
        self._title = elided(" ".join(title.split()), map_font(17, bold=True), viewport.width - 5 * EDGE)
        self._title_box = QRectF(EDGE, EDGE, width_of(self._title, map_font(17, bold=True)) + 2 * EDGE, 38)
        top = self._title_box.bottom() + 8 if self._title else EDGE

        keys = legend_of(look) if look.options.legend else []
        width = max((width_of(key.text, self._font) for key in keys), default=0) + SAMPLE_WIDTH + EDGE
        self._legend_box = QRectF(EDGE, top, width, ROW * len(keys) + 14)
        fits = width < viewport.width / 2 and self._legend_box.bottom() < viewport.height - 40
        self._keys = keys if fits or printed else []

        self._notices = []
        left = self._legend_box.right() if self._keys else 0
        for row, notice in enumerate(notices_of(look)):
            text = elided(notice, self._font, viewport.width - left - 90)
            width = width_of(text, self._font) + 2 * EDGE
            x = max((viewport.width - width) / 2, left + 8)
            self._notices.append((text, QRectF(x, top + 32 * row, width, 26)))

        self._credit = credit_of(look, printed=printed)
        room = QRectF(0, 0, max(viewport.width - SCALE_BAR_ROOM, viewport.width * 0.55), 0)
        size = QFontMetricsF(self._small).boundingRect(room, Qt.TextFlag.TextWordWrap, self._credit).size()
        width, height = size.width() + 14, size.height() + 6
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
            write(painter, box.left() + EDGE, box.center().y(), text, self._font, theme.ink)
        self._paint_scale_bar(painter)
        if self._credit:
            painter.fillRect(self._credit_box, translucent(theme.paper, 0.8))
            painter.setFont(self._small)
            painter.setPen(theme.soft_ink)
            painter.drawText(self._credit_box.adjusted(6, 3, -6, 0), Qt.TextFlag.TextWordWrap, self._credit)

    def _panel(self, painter: QPainter, box: QRectF, rim: str) -> None:
        painter.setPen(QPen(translucent(rim, 0.8), 1))
        painter.setBrush(translucent(self._theme.paper, 0.94))
        painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)

    def _paint_key(self, painter: QPainter, key: Key, y: float) -> None:
        middle = EDGE + SAMPLE_WIDTH / 2 + 1
        if key.rank:
            painter.setPen(rank_pen(key.rank, key.colour, 1.6))
            painter.drawLine(QLineF(middle - 11, y, middle + 12, y))
        x = middle - sum(symbol.radius + 0.8 for symbol in key.symbols)
        for symbol in key.symbols:
            draw_symbol(painter, x + symbol.radius + 0.8, y, symbol)
            x += 2 * symbol.radius + 1.6
        ink = self._theme.ink if key.symbols or key.rank else self._theme.soft_ink
        write(painter, EDGE + SAMPLE_WIDTH, y, key.text, self._font, ink)

    def _paint_scale_bar(self, painter: QPainter) -> None:
        story, theme, y = self._look.scene.story, self._theme, self._viewport.height - EDGE
        unit = story.result.scenario.travel.unit if story else "km"
        longest = min(130, self._viewport.width / 4)
        length, text = scale_bar(self._viewport.metres_per_pixel, longest, unit)
        right = EDGE + length
        lines = [QLineF(EDGE, y, right, y), QLineF(EDGE, y, EDGE, y - 5), QLineF(right, y, right, y - 5)]
        for colour, width in ((theme.land, 4), (theme.ink, 1.3)):
            painter.setPen(line_pen(colour, width))
            painter.drawLines(lines)
        write(painter, EDGE + 6, y - 11, text, map_font(11), theme.ink, theme.land)


def scale_bar(metres_per_pixel: float, longest: float, unit: str) -> tuple[float, str]:
    """The length in pixels, and the caption, of the longest round distance that fits."""
    metres = METRES_PER_UNIT[unit]
    if longest * metres_per_pixel < metres:
        unit, metres = ("m", 1.0) if unit == "km" else ("ft", metres / FEET_PER_MILE)
    amount = round_down(longest * metres_per_pixel / metres, (1, 2, 5))
    return amount * metres / metres_per_pixel, f"{number(amount)} {unit}"


@lru_cache(maxsize=2)
def notices_of(look: Look) -> list[str]:
    content = look.scene.content
    notices = ["Outdated plan: the study has changed since it was solved"] * bool(content.outdated)
    unplaced = [(int((~layer.located).sum()), layer.NOUN) for layer in (content.demand, content.sites)]
    if missing := [counted(count, noun) for count, noun in unplaced if count]:
        notices.append(f"Not shown, for lack of coordinates: {' and '.join(missing)}")
    return notices


def credit_of(look: Look, *, printed: bool) -> str:
    """A screen credits the network and tiles; paper credits all the data, and spells out the address."""
    network, story, options = look.scene.content.network, look.scene.story, look.options
    credits = [network.credit if network else ""]
    if printed and story:
        credits.append(story.result.credit)
    if options.tiles and not printed:
        credits.append(OSM_CREDIT if options.tile_url == OSM_TILES else _tile_credit(options.tile_url))
    credits = [" ".join(credit.split()) for credit in dict.fromkeys(credits) if credit]
    text = " · ".join(one for one in credits if not any(one in other for other in credits if other != one))
    if printed and "OpenStreetMap" in text and "openstreetmap.org/copyright" not in text:
        return f"{text} · {OSM_COPYRIGHT}"
    return text


def _tile_credit(url: str) -> str:
    try:
        host = urlsplit(url).hostname or ""
    except ValueError:
        return ""
    return OSM_CREDIT if host.endswith("openstreetmap.org") else host and f"Tiles: {host}"
