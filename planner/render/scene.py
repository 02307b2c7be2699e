"""A map's content in Web Mercator coordinates. Nothing here depends on the view or the options."""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from planner.arrays import Bools, Floats, Ints
from planner.network.longitudes import within_180, wrapped
from planner.network.network import Network
from planner.render.assignment_state import AssignmentState
from planner.render.content import MapContent
from planner.render.lines import Lines
from planner.render.projected import projected
from planner.render.text import one_line
from planner.render.viewport import Viewport, project
from planner.study.layers import Layer
from planner.study.shown_names import shown_name

INHABITED_WORLD = (-165.0, -50.0, 178.0, 72.0)
LEGEND_ROOM = (225, 300)
MOST_BENDS = 5000


class Scene:
    """The projected points, sites and roads of a ``MapContent``, and its assignment state."""

    def __init__(self, content: MapContent) -> None:
        self.content = content
        suppliers = content.suppliers.lonlat if content.suppliers else np.empty((0, 2))
        self._others = np.vstack([_other_places(content), suppliers[np.isfinite(suppliers).all(axis=1)]])
        lon = np.concatenate(
            [*(one.lonlat[one.located, 0] for one in (content.demand, content.sites)), self._others[:, 0]]
        )
        self.has_places = len(lon) > 0
        if content.network and content.network.kind == "roads":
            lon = np.append(lon, wrapped(np.array(content.network.bounds[::2])))
        self.pacific = bool(len(lon) and np.ptp(lon + 360 * (lon < 0)) < min(np.ptp(lon) - 1, 180))
        self._points, self._sites = (
            projected(content.demand, self.pacific),
            projected(content.sites, self.pacific),
        )
        self.points, self.sites = self._points.xy, self._sites.xy
        self.suppliers = self.project(suppliers)
        self.required, self.forbidden = content.sites.having("required"), content.sites.having("forbidden")
        self.roads = _roads(content.network, self.pacific) if content.network else None
        result = content.outage.result if content.outage else content.result
        self.assignment = (
            AssignmentState(result, content.outage, content.compared, self.pacific) if result else None
        )
        # Where each row is in the result's layers; -1 if it is new, or has been moved since.
        self.point_rows = _unmoved_rows(content.demand, result.demand if result else None)
        self.site_rows = _unmoved_rows(content.sites, result.sites if result else None)

    @property
    def layer_corners(self) -> Floats:
        """A few places that span the points and the sites."""
        return np.vstack([self._points.corners, self._sites.corners])

    @property
    def _corners(self) -> Floats:
        return np.vstack([self.layer_corners, self.project(self._others)])

    def project(self, lonlat: ArrayLike) -> Floats:
        return project(lonlat, pacific=self.pacific)

    def turns_to(self, x: float) -> int:
        """How many worlds to the east the content lies of ``x``."""
        if not self.has_places:
            return 0
        ends = self._corners[:, 0]
        return round((ends.min() + ends.max()) / 2 - x) if np.ptp(ends) < 0.5 else 0

    @property
    def point_spacing(self) -> float:
        return self._points.spacing

    @cached_property
    def on_a_point(self) -> Bools:
        """Whether each site shares its place with a demand point."""
        sites, points = self.sites @ (1, 1j), np.append(self._points.distinct, np.nan)
        return np.asarray(points[np.searchsorted(points[:-1], sites)] == sites)

    def fit(self, viewport: Viewport, *, legend: bool, top: float = 0) -> Viewport:
        """A viewport that shows everything, to the right of the legend if that would hide some of it."""
        if not self.has_places:
            return viewport.fitted(project(INHABITED_WORLD))
        xy = self._corners
        margin = min(viewport.width, viewport.height) * 0.06 + 10
        fitted = viewport.fitted(xy, margin=margin, top=top)
        right, bottom = fitted.to_world(LEGEND_ROOM)
        places = (self.points, self.sites, self.project(self._others))
        is_hidden = any(((one[:, 0] < right) & (one[:, 1] < bottom)).any() for one in places)
        if legend and viewport.width > 3 * LEGEND_ROOM[0] and is_hidden:
            return viewport.fitted(xy, margin=margin, top=top, left=LEGEND_ROOM[0] - margin / 2)
        return fitted

    def fit_bounds(self, viewport: Viewport, bounds: ArrayLike) -> Viewport:
        corners = self.project(bounds)
        corners[1, 0] += corners[1, 0] <= corners[0, 0] and np.ptp(np.reshape(bounds, (2, 2))[:, 0]) > 0
        corners[:, 0] += self.turns_to(corners[:, 0].mean())
        return viewport.fitted(corners)


def name_of(layer: Layer, position: int) -> str:
    """A row's name on one line."""
    return one_line(shown_name(layer, position))


@lru_cache(maxsize=2)
def _roads(network: Network, pacific: bool) -> Lines:
    return Lines.the_short_way(project(network.vertices, pacific=pacific), network.edge_offsets)


def _other_places(content: MapContent) -> Floats:
    """What is shown besides the points and sites: the area, or until there are any, the network."""
    if content.area:
        return within_180(np.reshape(content.area, (2, 2)))
    if content.network and content.demand.located.sum() + content.sites.located.sum() < 3:
        bends = content.network.vertices[:: len(content.network.vertices) // MOST_BENDS + 1]
        nodes = np.concatenate([content.network.node_lonlat, bends])
        return np.asarray(nodes[np.isfinite(nodes).all(axis=1)])
    return np.empty((0, 2))


def _unmoved_rows(layer: Layer, solved: Layer | None) -> Ints:
    if not solved:
        return np.full(len(layer), -1)
    rows = layer.rows_in(solved)
    if layer.spots == solved.spots:
        return rows
    now, then = layer.lonlat, solved.lonlat.take(rows, axis=0)
    same = (np.abs(now - then) <= 1e-9) | (np.isnan(now) & np.isnan(then))
    unmoved = same[:, 0] & same[:, 1]
    return np.where(unmoved, rows, -1)
