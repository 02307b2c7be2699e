"""Closed roads and areas, and the outline of the study area."""

import numpy as np
from PySide6.QtGui import QPainter

from planner.colours import blend
from planner.network.travel import Ring
from planner.render.areas import dissolved
from planner.render.drawing import MANY_VERTICES, Steps, line_pen, scatter, stroke
from planner.render.painters.zones import outline, shade
from planner.render.style import Key, MapStyle
from planner.render.symbols import Symbol
from planner.render.theme import translucent
from planner.render.viewport import Viewport

MOST_SIGNS = 60


def shade_closed_areas(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    if rings := _closed_areas(style):
        yield from shade(painter, dissolved(rings, viewport), translucent(style.theme.alarm, 0.14), viewport)


def paint_outlines(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    """Outline the areas, in a later pass than their shading so that points cannot hide them."""
    scene, theme = style.scene, style.theme
    areas = [(_closed_areas(style), theme.alarm)]
    if scene.content.area:
        west, south, east, north = scene.content.area
        areas.append(((((west, south), (east, south), (east, north), (west, north)),), theme.sites[0]))
    for rings, colour in areas:
        if rings:
            is_intricate = sum(map(len, rings)) > MANY_VERTICES
            bold = [line_pen(translucent(theme.paper, 0.8), 4.5), line_pen(colour, 1.9)]
            pens = [line_pen(colour, 1)] if is_intricate else bold
            yield from outline(painter, dissolved(rings, viewport), pens, viewport)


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


def _no_entry(style: MapStyle) -> Symbol:
    return Symbol("disc", 6.5, style.theme.alarm, style.theme.paper, 1.2, "minus")


def _closed_edges(style: MapStyle) -> tuple[int, ...]:
    content = style.scene.content
    return (*content.closed_edges, *(content.outage.closed_edges if content.outage else ()))


def _closed_areas(style: MapStyle) -> tuple[Ring, ...]:
    content = style.scene.content
    rings = (*content.closed_areas, *(content.outage.closed_areas if content.outage else ()))
    return tuple(dict.fromkeys(tuple((lon, lat) for lon, lat in ring) for ring in rings))
