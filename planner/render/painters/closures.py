"""Closed roads and areas, and the outline of the study area."""

import numpy as np
from PySide6.QtGui import QPainter

from planner.network.longitudes import ring_near
from planner.network.travel import Ring
from planner.render.drawing import Steps, line_pen, path_of, scatter, stroke
from planner.render.lines import Lines, Trace
from planner.render.style import Key, MapStyle
from planner.render.symbols import Symbol
from planner.render.theme import blend, translucent
from planner.render.viewport import Viewport, project

MOST_SIGNS = 60


def shade_closed_areas(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    for ring in _closed_areas(style):
        trace = _outline(ring, viewport)
        painter.fillPath(path_of(trace), translucent(style.theme.alarm, 0.14))
        yield


def paint_outlines(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    """Outline the areas, in a later pass than their shading so that points cannot hide them."""
    scene, theme = style.scene, style.theme
    rings = [(ring, line_pen(theme.alarm, 1.9)) for ring in _closed_areas(style)]
    if scene.content.area:
        west, south, east, north = scene.content.area
        box = ((west, south), (east, south), (east, north), (west, north))
        rings.append((box, line_pen(theme.sites[0], 1.9)))
    for corners, pen in rings:
        trace = _outline(corners, viewport).clipped(viewport)
        yield from stroke(painter, trace, line_pen(translucent(theme.paper, 0.8), 4.5))
        yield from stroke(painter, trace, pen)


def paint_closed_roads(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    roads = style.scene.roads
    if roads is None or not _closed_edges(style):
        return
    edges = np.flatnonzero(roads.in_view(viewport))
    edges = edges[np.isin(edges, _closed_edges(style))]
    trace = roads.trace(viewport, edges).clipped(viewport)
    yield from stroke(painter, trace, line_pen(style.theme.paper, 6))
    yield from stroke(painter, trace, line_pen(style.theme.alarm, 3.2))
    if len(edges) <= MOST_SIGNS:
        ends = roads.offsets[edges] + roads.offsets[edges + 1]
        middles = (roads.xy[(ends - 1) // 2] + roads.xy[ends // 2]) / 2
        pixels = viewport.to_pixels(middles)
        pixels = pixels[viewport.holds(pixels, 10)]
        yield from scatter(painter, pixels, [_no_entry(style)] * len(pixels))


def closure_keys(style: MapStyle) -> list[Key]:
    theme, network = style.theme, style.scene.content.network
    keys = []
    if network and _closed_edges(style):
        keys.append(Key("Closed road" if network.kind == "roads" else "Closed link", (_no_entry(style),)))
    if _closed_areas(style):
        keys.append(
            Key("Closed area", (Symbol("square", 7, blend(theme.land, theme.alarm, 0.14), theme.alarm),))
        )
    return keys


def _outline(lonlat: Ring, viewport: Viewport) -> Trace:
    corners = project(ring_near(np.array(lonlat), (viewport.x - 0.5) * 360))
    ring = Lines(np.concatenate([corners, corners[:1]]), np.array([0, len(corners) + 1]))
    return ring.trace(viewport, np.flatnonzero(ring.in_view(viewport)))


def _no_entry(style: MapStyle) -> Symbol:
    return Symbol("disc", 6.5, style.theme.alarm, style.theme.paper, 1.2, "minus")


def _closed_edges(style: MapStyle) -> tuple[int, ...]:
    content = style.scene.content
    return (*content.closed_edges, *(content.outage.closed_edges if content.outage else ()))


def _closed_areas(style: MapStyle) -> list[Ring]:
    content = style.scene.content
    rings = (*content.closed_areas, *(content.outage.closed_areas if content.outage else ()))
    return list(dict.fromkeys(tuple((lon, lat) for lon, lat in ring) for ring in rings))
