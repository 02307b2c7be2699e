"""The network: roads styled by class and thinned by zoom, or a backbone's links."""

from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from planner.arrays import Bools
from planner.colours import blend
from planner.network.network import ROAD_CLASSES, Network
from planner.render.drawing import Steps, line_pen, stroke
from planner.render.lines import Lines
from planner.render.style import MapStyle
from planner.render.theme import Theme
from planner.render.viewport import Viewport


class RoadStyle(NamedTuple):
    """How some road classes are drawn, and up to what scale."""

    classes: tuple[str, ...]
    until: float
    """Metres per pixel, past which it is not drawn."""
    metres: float
    least_width: float
    strength: float
    """From the colour of minor roads, 0, to that of major ones, 1."""
    dashes: tuple[float, ...] = ()


ROAD_STYLES = (
    RoadStyle(("path",), 5, 1.2, 0.7, -0.2),
    RoadStyle(("service", "track"), 12, 3, 0.7, -0.1),
    RoadStyle(("ferry",), np.inf, 0, 1.0, 0.7, (3, 4)),
    RoadStyle(("unclassified", "residential", "living_street"), 110, 5, 0.8, 0.1),
    RoadStyle(("tertiary",), 260, 7, 1.0, 0.35),
    RoadStyle(("secondary",), 600, 8, 1.0, 0.6),
    RoadStyle(("primary",), 1800, 10, 1.3, 0.75),
    RoadStyle(("motorway", "trunk"), np.inf, 13, 1.6, 1.0),
)
FEW_EDGES = 3000
"""A network this small is never thinned."""


def paint_network(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    network, roads = style.scene.content.network, style.scene.roads
    if network is None or roads is None or not style.options.roads:
        return
    for view, in_view in roads.copies(viewport):
        yield from _paint_edges(painter, network, roads, in_view, style.theme, view)


def _paint_edges(
    painter: QPainter, network: Network, roads: Lines, in_view: Bools, theme: Theme, viewport: Viewport
) -> Steps:
    if network.kind == "backbone":
        trace = roads.trace(viewport, np.flatnonzero(in_view)).clipped(viewport)
        yield from stroke(painter, trace, line_pen(theme.minor_road, 2.6))
        return
    metres = viewport.metres_per_pixel
    for road in ROAD_STYLES:
        presence = 1.0 if len(in_view) <= FEW_EDGES else min(1.0, 2 * (1 - metres / road.until))
        if presence < 0.1:
            continue
        of_style = np.isin(ROAD_CLASSES, road.classes)[network.edge_class]
        colour = blend(theme.land, blend(theme.minor_road, theme.major_road, road.strength), presence)
        # Close up, roads grow more slowly than the ground, so that they stay a backdrop.
        width = max(road.least_width * min(1.0, (60 / metres) ** 0.3), (road.metres / metres) ** 0.7)
        edges = np.flatnonzero(in_view & of_style)
        for batch in np.array_split(edges, len(edges) // 10_000 + 1):
            trace = roads.trace(viewport, batch).clipped(viewport)
            yield from stroke(painter, trace, line_pen(colour, width, road.dashes))
