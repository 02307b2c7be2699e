"""What lies under the pointer, or inside a drawn outline."""

from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats
from planner.render.content import Selection
from planner.render.painters.points import radii
from planner.render.painters.sites import candidates_of, visible_sites
from planner.render.style import MapStyle
from planner.render.viewport import Viewport, within

REACH = 4
# No dot is so large that it can be hit from farther.
FARTHEST_REACH = 30
ROAD_REACH = 10


class Hit(NamedTuple):
    """A site or demand point under the pointer."""

    layer: str
    """"demand" or "sites"."""
    position: int
    pixel: Floats
    radius: float

    @property
    def selection(self) -> Selection:
        return (
            Selection(points=(self.position,))
            if self.layer == "demand"
            else Selection(sites=(self.position,))
        )


def hits_at(style: MapStyle, viewport: Viewport, pixel: Floats) -> list[Hit]:
    """The nearest site and the nearest point within reach, the likelier first."""
    scene, sites = style.scene, visible_sites(style)
    box = viewport.to_world([pixel - FARTHEST_REACH, pixel + FARTHEST_REACH])
    points = np.flatnonzero(within(scene.points, box) & style.options.demand)
    layers = (
        ("sites", sites, scene.sites[sites], np.where(np.isin(sites, candidates_of(style)), 4, 10)),
        ("demand", points, scene.points[points], radii(scene, viewport, points)),
    )
    found = []
    for layer, rows, xy, sizes in layers:
        pixels = viewport.to_pixels(xy)
        apart = np.hypot(*(pixels - pixel).T)
        if len(near := np.flatnonzero(apart <= sizes + REACH)):
            best = near[np.argmin(apart[near] - (sizes[near] if layer == "sites" else 0))]
            on_site = layer == "sites" and apart[best] <= sizes[best] + 1
            found.append(
                (-1 if on_site else apart[best], Hit(layer, int(rows[best]), pixels[best], sizes[best]))
            )
    return [hit for _, hit in sorted(found, key=lambda pair: pair[0])]


def enclosed(style: MapStyle, viewport: Viewport, outline: Floats) -> Selection:
    ring, sites = viewport.to_world(outline), visible_sites(style)
    points = np.flatnonzero(_inside(style.scene.points, ring) & style.options.demand)
    return Selection(tuple(points), tuple(sites[_inside(style.scene.sites[sites], ring)]))


def edge_at(style: MapStyle, viewport: Viewport, pixel: Floats) -> tuple[int, Floats] | None:
    """The nearest edge within reach, and the pixel on it that is nearest."""
    if (roads := style.scene.roads) is None:
        return None
    edges = np.flatnonzero(roads.meeting(viewport.to_world([pixel - ROAD_REACH, pixel + ROAD_REACH])))
    if not len(edges):
        return None
    trace = roads.trace(viewport, edges, grain=0.01)
    first, last = trace.segments().transpose(1, 0, 2)
    step = last - first
    along = ((pixel - first) * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-12)
    feet = first + along.clip(0, 1)[:, None] * step
    apart = np.hypot(*(feet - pixel).T)
    best = np.argmin(apart)
    edge_of_segment = edges[np.cumsum(trace.starts) - 1][~trace.starts]
    return (int(edge_of_segment[best]), feet[best]) if apart[best] <= ROAD_REACH else None


def _inside(xy: Floats, ring: Floats) -> Bools:
    """Point-in-polygon test by the even-odd rule."""
    rows = np.flatnonzero(within(xy, np.array([ring.min(axis=0), ring.max(axis=0)])))
    x, y = xy[rows].T.copy()
    crossings = np.zeros(len(rows), dtype=bool)
    for (x1, y1), (x2, y2) in zip(ring, np.roll(ring, 1, axis=0), strict=True):
        if y1 != y2:
            crossings ^= ((y1 > y) != (y2 > y)) & (x < x1 + (y - y1) * (x2 - x1) / (y2 - y1))
    return np.isin(np.arange(len(xy)), rows[crossings])
