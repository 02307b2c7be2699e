"""Suppliers, and the leg from each open site's nearest."""

import numpy as np
from PySide6.QtGui import QPainter

from planner.arrays import Floats
from planner.render.drawing import Steps, line_pen, scatter, stroke
from planner.render.lines import Lines
from planner.render.style import Key, MapStyle
from planner.render.symbols import Symbol
from planner.render.theme import translucent
from planner.render.viewport import Viewport

SUPPLIER_RADIUS = 9
LEG_WIDTH, LEG_DASHES = 2.4, (10, 4)


def paint_inbound_legs(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    if len(ends := _legs(style)):
        lines = Lines.the_short_way(ends.reshape(-1, 2), np.arange(0, 2 * len(ends) + 1, 2))
        pen = line_pen(translucent(style.aged(style.theme.ink), 0.7), LEG_WIDTH, LEG_DASHES)
        for view, in_view in lines.copies(viewport):
            yield from stroke(painter, lines.trace(view, np.flatnonzero(in_view)).clipped(view), pen)


def paint_suppliers(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    pixels = viewport.to_pixels(style.scene.suppliers)
    pixels = pixels[viewport.holds(pixels, 20)]
    yield from scatter(painter, pixels, [_symbol(style, SUPPLIER_RADIUS)] * len(pixels))


def supplier_keys(style: MapStyle) -> list[Key]:
    suppliers = style.scene.content.suppliers
    if suppliers is None or not suppliers.located.any():
        return []
    leg = Key("From the supplier", colour=style.theme.ink, dashes=LEG_DASHES)
    return [Key(f"Supplier ({len(suppliers):,})", (_symbol(style, 6),)), *[leg] * bool(len(_legs(style)))]


def _legs(style: MapStyle) -> Floats:
    """Legs × ends × axes, for the open sites that have not failed."""
    scene, assignment = style.scene, style.scene.assignment
    result = assignment.result if assignment else None
    if (
        not (assignment and result and result.suppliers is scene.content.suppliers)
        or result.supplied_by is None
    ):
        return np.empty((0, 2, 2))
    sites = np.setdiff1d(result.plan.open_sites, assignment.outage.failed if assignment.outage else ())
    sites = sites[result.supplied_by[sites] >= 0]
    ends = np.stack([scene.suppliers[result.supplied_by[sites]], assignment.sites[sites]], axis=1)
    return np.asarray(ends[np.isfinite(ends).all(axis=(1, 2))])


def _symbol(style: MapStyle, radius: float) -> Symbol:
    return Symbol("diamond", radius, style.theme.ink, style.theme.paper, 1.6)
