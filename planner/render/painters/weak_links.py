"""The weakest links, each with its number in the ranking."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from planner.arrays import Floats
from planner.render.drawing import Steps, line_pen, stroke
from planner.render.painters.badges import badges_of
from planner.render.style import Key, MapStyle
from planner.render.symbols import Symbol, draw_symbol
from planner.render.text import map_font, width_of, write
from planner.render.viewport import Viewport

if TYPE_CHECKING:
    from planner.analysis.link_criticality import WeakLink

# Most links of a backbone do some harm, and to draw them all would single out none.
MOST_DRAWN = {"backbone": 10, "roads": 30}
RADIUS = 8.5
_TURNS = np.radians([-45, -135, 45, 135, -90, 90, 0, 180])
OFFSETS = np.vstack([far * np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]) for far in (20, 34, 48)])


class Marker(NamedTuple):
    """A link's number, which stands beside it so as not to hide a short one."""

    place: int
    link: "WeakLink"
    anchor: Floats
    pixel: Floats


def markers_of(style: MapStyle, viewport: Viewport) -> list[Marker]:
    """Those in view, each at the nearest spot that is clear of the open sites and the other links."""
    drawn = _drawn(style)
    if not drawn:
        return []
    anchors = viewport.to_pixels(style.scene.project(np.array([link.lonlat for _, link in drawn])))
    sites = viewport.to_pixels(np.reshape([badge.xy for badge in badges_of(style)], (-1, 2)))
    taken, markers = np.vstack([anchors, sites]), []
    for row in np.flatnonzero(viewport.holds(anchors)):
        spots = anchors[row] + OFFSETS
        room = np.linalg.norm(spots[:, None] - taken, axis=2).min(axis=1).clip(max=2 * RADIUS + 2)
        pixel = spots[np.argmax(room * viewport.holds(spots, -RADIUS))]
        markers.append(Marker(*drawn[row], anchors[row], pixel))
        taken = np.vstack([taken, pixel])
    return markers


def paint_weak_links(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    if (roads := style.scene.roads) is None or not (drawn := _drawn(style)):
        return
    for view, in_view in roads.copies(viewport):
        for _, link in reversed(drawn):
            edges = np.array(link.stretch)
            trace = roads.trace(view, edges[in_view[edges]]).clipped(view)
            yield from stroke(painter, trace, line_pen(style.theme.paper, 7))
            yield from stroke(painter, trace, line_pen(_colour(style, link.stranded_demand > 0), 4))


def paint_link_numbers(painter: QPainter, style: MapStyle, viewport: Viewport, taken: list[QRectF]) -> Steps:
    """Draw the numbers, and add their rectangles to ``taken``."""
    markers, font = markers_of(style, viewport)[::-1], map_font(10, bold=True)
    for marker in markers:
        painter.setPen(line_pen(_colour(style, marker.link.stranded_demand > 0), 1.2))
        painter.drawLine(QLineF(*marker.anchor, *marker.pixel))
    for marker in markers:
        (x, y), text = marker.pixel.tolist(), str(marker.place)
        draw_symbol(painter, x, y, _disc(style, marker.link.stranded_demand > 0, RADIUS))
        write(painter, x - width_of(text, font) / 2, y, text, font, style.theme.paper)
        taken.append(QRectF(x - RADIUS, y - RADIUS, 2 * RADIUS, 2 * RADIUS))
    yield


def weak_link_keys(style: MapStyle) -> list[Key]:
    kinds = {link.stranded_demand > 0 for _, link in _drawn(style)}
    texts = ((True, "Weak link: strands"), (False, "Weak link: detours"))
    return [Key(text, (_disc(style, strands, 6.5),)) for strands, text in texts if strands in kinds]


def _drawn(style: MapStyle) -> list[tuple[int, "WeakLink"]]:
    content = style.scene.content
    links = content.weakest_links[: MOST_DRAWN[content.network.kind]] if content.network else ()
    return [(place, link) for place, link in enumerate(links, 1) if link.matters and link.lonlat]


def _colour(style: MapStyle, strands: bool) -> str:
    return style.aged(style.theme.alarm if strands else style.theme.ink)


def _disc(style: MapStyle, strands: bool, radius: float) -> Symbol:
    return Symbol("disc", radius, _colour(style, strands), style.theme.paper, 1.2)
