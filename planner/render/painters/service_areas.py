"""Service areas: a shade for each limit, their streets from close up, and the ground that an outage loses."""

from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtGui import QPainter

from planner.colours import blend
from planner.render.drawing import Steps, fill, line_pen, stroke
from planner.render.lines import Lines
from planner.render.style import Key, MapStyle
from planner.render.symbols import Symbol
from planner.render.theme import translucent
from planner.render.viewport import Viewport, project
from planner.solver.sentences import share_at_most
from planner.wording import percent

if TYPE_CHECKING:
    from planner.analysis.reach.areas import Band, ServiceAreas

# The opacity of the widest band, and that to which the narrowest adds up.
SHADES = (0.2, 0.52)
LOST_SHADE = 0.25
STREETS_UNTIL = 10
"""Metres per pixel."""


def paint_service_areas(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    found, theme, pacific = style.scene.content.service_areas, style.theme, style.scene.pacific
    if found is None or not (bands := _drawn(style)):
        return
    colour, beneath = style.aged(theme.reach), 0.0
    for band, shade in zip(bands[::-1], _shades(len(bands))[::-1], strict=True):
        rings = _rings(found, band, False, pacific)
        yield from _shade(painter, rings, colour, (shade - beneath) / (1 - beneath), viewport)
        beneath = shade
    if style.options.roads and viewport.metres_per_pixel < STREETS_UNTIL:
        for band, shade in zip(bands, _shades(len(bands)), strict=True):
            if (streets := _streets(found, band, pacific)) is not None:
                trace = streets.trace(viewport, np.flatnonzero(streets.in_view(viewport))).clipped(viewport)
                yield from stroke(painter, trace, line_pen(blend(theme.land, colour, shade + 0.35), 1.2))
    if (lost := _most_harmed(bands)) is not None:
        yield from _shade(painter, _rings(found, lost, True, pacific), theme.alarm, LOST_SHADE, viewport)


def service_area_keys(style: MapStyle) -> list[Key]:
    found, theme = style.scene.content.service_areas, style.theme
    if found is None or not (bands := _drawn(style)):
        return []

    def key(text: str, colour: str, shade: float, share: str) -> Key:
        swatch = Symbol("square", 7, blend(theme.land, colour, shade), colour, 0.6)
        return Key(f"{text} ({share})", (swatch,))

    in_unit, colour = found.result.in_unit, style.aged(theme.reach)
    keys = [Key(f"From {'a site' if bands[0].rank == 1 else 'two sites'} (% of demand)")]
    for band, shade in zip(bands, _shades(len(bands)), strict=True):
        keys.append(key(f"Within {in_unit(band.limit)}", colour, shade, share_at_most(band.share)))
    if (lost := _most_harmed(bands)) is not None:
        share = lost.lost_demand / float(found.result.demand.demand.sum() or 1)
        keys.append(key(f"Now over {in_unit(lost.limit)}", theme.alarm, LOST_SHADE, percent(share)))
    return keys


def _drawn(style: MapStyle) -> list["Band"]:
    found = style.scene.content.service_areas
    bands = () if found is None or found.note else found.bands
    return [band for band in bands if band.rank == style.options.area_rank]


def _shades(count: int) -> list[float]:
    return [float(shade) for shade in np.linspace(*SHADES, max(count, 2))[:count][::-1]]


def _most_harmed(bands: list["Band"]) -> "Band | None":
    """The widest band that loses demand, or else ground."""
    harmed = [band for band in bands if band.lost is not None]
    return max(harmed, key=lambda band: (band.lost_demand > 0, band.limit), default=None)


def _shade(painter: QPainter, rings: Lines | None, colour: str, opacity: float, viewport: Viewport) -> Steps:
    if rings is not None:
        trace = rings.trace(viewport, np.flatnonzero(rings.in_view(viewport)), grain=0.7, filled=True)
        yield from fill(painter, trace, translucent(colour, opacity), viewport)


@lru_cache(maxsize=16)
def _rings(found: "ServiceAreas", band: "Band", lost: bool, pacific: bool) -> Lines | None:
    import shapely

    return _projected(shapely.get_rings(shapely.get_parts(band.lost if lost else band.polygon)), pacific)


@lru_cache(maxsize=12)
def _streets(found: "ServiceAreas", band: "Band", pacific: bool) -> Lines | None:
    import shapely

    own = [area.streets for area in found.areas if (area.rank, area.limit) == (band.rank, band.limit)]
    return _projected(shapely.get_parts(np.array(own, dtype=object)), pacific)


def _projected(lines: Any, pacific: bool) -> Lines | None:
    """Each line stays in one piece, also where it crosses Greenwich on a map of the Pacific."""
    import shapely

    if not len(lines):
        return None
    xy, sizes = project(shapely.get_coordinates(lines)), shapely.get_num_coordinates(lines)
    xy[:, 0] += np.repeat(pacific & (shapely.bounds(lines)[:, 2] < 0), sizes)
    return Lines(xy, np.append(0, np.cumsum(sizes)))
