"""Closed roads and areas, and the outline of the study area."""

import numpy as np
from PySide6.QtGui import QPainter

from planner.arrays import Floats
from planner.network.travel import Ring
from planner.render.drawing import Steps, line_pen, path_of, scatter, stroke
from planner.render.lines import Lines, Trace
from planner.render.style import Key, Look
from planner.render.symbols import Symbol
from planner.render.theme import blend, translucent
from planner.render.viewport import Viewport

MOST_SIGNS = 60


def shade_closed_areas(painter: QPainter, look: Look, viewport: Viewport) -> Steps:
    for ring in _closed_areas(look):
        trace = _outline(look.scene.project(ring), viewport)
        painter.fillPath(path_of(trace), translucent(look.theme.alarm, 0.14))
        yield


def paint_outlines(painter: QPainter, look: Look, viewport: Viewport) -> Steps:
    """Apart from the shading, so that a crowd of points cannot hide them."""
    scene, theme = look.scene, look.theme
    rings = [(scene.project(ring), line_pen(theme.alarm, 1.9)) for ring in _closed_areas(look)]
    if scene.content.area:
        west, south, east, north = scene.content.area
        box = scene.project([(west, south), (east, south), (east, north), (west, north)])
        rings.append((box, line_pen(theme.sites[0], 1.9)))
    for corners, pen in rings:
        trace = _outline(corners, viewport).clipped(viewport)
        yield from stroke(painter, trace, line_pen(translucent(theme.paper, 0.8), 4.5))
        yield from stroke(painter, trace, pen)


def paint_closed_roads(painter: QPainter, look: Look, viewport: Viewport) -> Steps:
    roads = look.scene.roads
    if roads is None or not _closed_edges(look):
        return
    edges = np.flatnonzero(roads.in_view(viewport))
    edges = edges[np.isin(edges, _closed_edges(look))]
    trace = roads.trace(viewport, edges).clipped(viewport)
    yield from stroke(painter, trace, line_pen(look.theme.paper, 6))
    yield from stroke(painter, trace, line_pen(look.theme.alarm, 3.2))
    if len(edges) <= MOST_SIGNS:
        ends = roads.offsets[edges] + roads.offsets[edges + 1]
        middles = (roads.xy[(ends - 1) // 2] + roads.xy[ends // 2]) / 2
        pixels = viewport.to_pixels(middles)
        pixels = pixels[viewport.holds(pixels, 10)]
        yield from scatter(painter, pixels, [_no_entry(look)] * len(pixels))


def closure_keys(look: Look) -> list[Key]:
    theme, network = look.theme, look.scene.content.network
    keys = []
    if network and _closed_edges(look):
        keys.append(Key("Closed road" if network.kind == "roads" else "Closed link", (_no_entry(look),)))
    if _closed_areas(look):
        keys.append(
            Key("Closed area", (Symbol("square", 7, blend(theme.land, theme.alarm, 0.14), theme.alarm),))
        )
    return keys


def _outline(corners: Floats, viewport: Viewport) -> Trace:
    ring = Lines(np.concatenate([corners, corners[:1]]), np.array([0, len(corners) + 1]))
    return ring.trace(viewport, np.flatnonzero(ring.in_view(viewport)))


def _no_entry(look: Look) -> Symbol:
    return Symbol("disc", 6.5, look.theme.alarm, look.theme.paper, 1.2, "minus")


def _closed_edges(look: Look) -> tuple[int, ...]:
    content = look.scene.content
    return (*content.closed_edges, *(content.outage.closed_edges if content.outage else ()))


def _closed_areas(look: Look) -> list[Ring]:
    content = look.scene.content
    rings = (*content.closed_areas, *(content.outage.closed_areas if content.outage else ()))
    return list(dict.fromkeys(tuple((lon, lat) for lon, lat in ring) for ring in rings))
