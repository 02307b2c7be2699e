"""Hazards, zones and closed areas as shapes on the map."""

from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from planner.errors import InputError
from planner.network.travel import Ring
from planner.render.lines import Lines
from planner.render.scene import Scene
from planner.render.viewport import Viewport, project
from planner.study.site_labels import labels_in

# More outlines than this would hide the plan.
MOST_OUTLINED = 12
MARGIN_PIXELS = 20


class ZoneShape(NamedTuple):
    """In world coordinates. A zone from a column is an outline round its sites, and no true area."""

    name: str
    shape: Any
    is_hazard: bool


def zone_shapes(scene: Scene, viewport: Viewport) -> list[ZoneShape]:
    hazards = [
        ZoneShape(one.name, dissolved(one.areas, viewport), True) for one in scene.content.zones.hazards
    ]
    margin = MARGIN_PIXELS / viewport.scale
    return hazards + [ZoneShape(name, hull.buffer(margin), False) for name, hull in _hulls(scene)]


def dissolved(rings: tuple[Ring, ...], viewport: Viewport) -> Any:
    """The rings as one shape, on the copy of the world that is in view."""
    return _dissolved(rings, round((viewport.x - 0.5) * 12) * 30)


@lru_cache(maxsize=32)
def _dissolved(rings: tuple[Ring, ...], middle: float) -> Any:
    import shapely

    from planner.network.geometry.areas import polygons_in, shapes_of

    whole = shapely.MultiPolygon(polygons_in(shapely.union_all(shapes_of(rings, middle))))
    return shapely.transform(whole, project)


def edges_of(shape: Any) -> Lines:
    """The outer and inner rings."""
    import shapely

    rings = shapely.get_rings(shapely.get_parts(shape))
    return Lines(shapely.get_coordinates(rings), np.append(0, np.cumsum(shapely.get_num_coordinates(rings))))


@lru_cache(maxsize=2)
def _hulls(scene: Scene) -> list[tuple[str, Any]]:
    """For each zone of the column, the hull of its open sites; before a solve, of all its sites."""
    content, members = scene.content, dict[str, list[int]]()
    if not content.zones.column:
        return []
    import shapely

    is_shown = content.sites.located
    if content.result is not None:
        is_shown = is_shown & np.append(content.result.is_open, False)[scene.site_rows]
    with suppress(InputError):  # a solve reports a lost column
        for site, label in enumerate(labels_in(content.sites, content.zones.column, "--zone-column")):
            if label and is_shown[site]:
                members.setdefault(label, []).append(site)
    largest = sorted(members.items(), key=lambda one: -len(one[1]))[:MOST_OUTLINED]
    return [(name, shapely.MultiPoint(scene.sites[own]).convex_hull) for name, own in largest if own[1:]]
