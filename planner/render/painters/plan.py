"""Paints the plan's layers from the bottom up, and gathers their legend."""

from functools import lru_cache

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from planner.render.drawing import Steps
from planner.render.painters.assumptions import assumption_keys, paint_assumptions
from planner.render.painters.closures import (
    closure_keys,
    paint_closed_roads,
    paint_outlines,
    shade_closed_areas,
)
from planner.render.painters.findings import finding_keys, paint_findings
from planner.render.painters.labels import paint_labels
from planner.render.painters.links import link_keys, paint_links, paint_routes
from planner.render.painters.point_styles import dots_of
from planner.render.painters.points import paint_points, paint_selected_points
from planner.render.painters.service_areas import paint_service_areas, service_area_keys
from planner.render.painters.sites import paint_badges, paint_candidates, site_keys
from planner.render.painters.suppliers import paint_inbound_legs, paint_suppliers, supplier_keys
from planner.render.painters.towns import paint_towns
from planner.render.painters.weak_links import paint_link_numbers, paint_weak_links, weak_link_keys
from planner.render.painters.zones import paint_zone_names, paint_zones, zone_keys
from planner.render.style import Key, MapStyle
from planner.render.symbols import Symbol
from planner.render.viewport import Viewport


def paint_plan(painter: QPainter, style: MapStyle, viewport: Viewport, covered: list[QRectF]) -> Steps:
    """``covered`` is where overlays will go, which labels avoid."""
    yield from paint_service_areas(painter, style, viewport)
    yield from paint_zones(painter, style, viewport)
    yield from shade_closed_areas(painter, style, viewport)
    yield from paint_candidates(painter, style, viewport, beneath=True)
    yield from paint_links(painter, style, viewport)
    yield from paint_points(painter, style, viewport)
    yield from paint_candidates(painter, style, viewport, beneath=False)
    yield from paint_outlines(painter, style, viewport)
    yield from paint_weak_links(painter, style, viewport)
    yield from paint_closed_roads(painter, style, viewport)
    yield from paint_routes(painter, style, viewport)
    yield from paint_selected_points(painter, style, viewport)
    yield from paint_inbound_legs(painter, style, viewport)
    yield from paint_suppliers(painter, style, viewport)
    yield from paint_assumptions(painter, style, viewport)
    yield from paint_badges(painter, style, viewport)
    yield from paint_findings(painter, style, viewport)
    taken = list(covered)
    yield from paint_link_numbers(painter, style, viewport, taken)
    yield from paint_labels(painter, style, viewport, taken)
    yield from paint_zone_names(painter, style, viewport, taken)
    yield from paint_towns(painter, style, viewport, taken)


@lru_cache(maxsize=2)
def legend_of(style: MapStyle) -> list[Key]:
    network, points = style.scene.content.network, dots_of(style).keys if style.options.demand else []
    keys = [*site_keys(style), *assumption_keys(style), *points, *link_keys(style), *supplier_keys(style)]
    keys += [*closure_keys(style), *finding_keys(style)]
    keys += [*service_area_keys(style), *zone_keys(style), *weak_link_keys(style)]
    if style.scene.content.provisional:
        keys.insert(0, Key("Open so far", (Symbol("square", 6, style.theme.demand, style.theme.ink, 1.5),)))
    if network and network.kind == "backbone" and style.options.roads:
        keys.append(Key("Backbone link", rank=1, colour=style.theme.minor_road))
    return keys
