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
from planner.render.text import one_line
from planner.render.viewport import Viewport, project
from planner.study.layers import Layer

INHABITED_WORLD = (-165.0, -50.0, 178.0, 72.0)
LEGEND_ROOM = (225, 300)
MOST_BENDS = 5000
NAME_COLUMNS = ("name", "label", "title")


class Scene:
    """The projected points, sites and roads of a ``MapContent``, and its assignment state."""

    def __init__(self, content: MapContent) -> None:
        self.content = content
        self._places = _all_places(content)
        lon = self._places[:, 0]
        if content.network and content.network.kind == "roads":
            lon = np.append(lon, wrapped(np.array(content.network.bounds[::2])))
        self.pacific = bool(len(lon) and np.ptp(lon % 360) < min(np.ptp(lon) - 1, 180))
        self.points, self.sites = self.project(content.demand.lonlat), self.project(content.sites.lonlat)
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
    def has_places(self) -> bool:
        return len(self._places) > 0

    def project(self, lonlat: ArrayLike) -> Floats:
        return project(lonlat, pacific=self.pacific)

    def turns_to(self, x: float) -> int:
        """How many worlds to the east the content lies of ``x``."""
        if not self.has_places:
            return 0
        ends = self.project(self._places)[:, 0]
        return round((ends.min() + ends.max()) / 2 - x) if np.ptp(ends) < 0.5 else 0

    @cached_property
    def point_spacing(self) -> float:
        return _spacing(self.content.demand, self.pacific)

    @cached_property
    def on_a_point(self) -> Bools:
        """Whether each site shares its place with a demand point."""
        sites, points = self.sites @ (1, 1j), np.append(np.sort(self.points @ (1, 1j)), np.nan)
        return np.asarray(points[np.searchsorted(points[:-1], sites)] == sites)

    def fit(self, viewport: Viewport, *, legend: bool, top: float = 0) -> Viewport:
        """A viewport that shows everything, to the right of the legend if that would hide some of it."""
        if not self.has_places:
            return viewport.fitted(project(INHABITED_WORLD))
        xy = self.project(self._places)
        margin = min(viewport.width, viewport.height) * 0.06 + 10
        fitted = viewport.fitted(xy, margin=margin, top=top)
        if (
            legend
            and viewport.width > 3 * LEGEND_ROOM[0]
            and (fitted.to_pixels(xy) < LEGEND_ROOM).all(1).any()
        ):
            return viewport.fitted(xy, margin=margin, top=top, left=LEGEND_ROOM[0] - margin / 2)
        return fitted

    def fit_bounds(self, viewport: Viewport, bounds: ArrayLike) -> Viewport:
        corners = self.project(bounds)
        corners[1, 0] += corners[1, 0] <= corners[0, 0] and np.ptp(np.reshape(bounds, (2, 2))[:, 0]) > 0
        corners[:, 0] += self.turns_to(corners[:, 0].mean())
        return viewport.fitted(corners)


def name_of(layer: Layer, position: int) -> str:
    """A row's name on one line: from the user's column of names if there is one, else its id."""
    names = (cells[position] for key, cells in layer.columns.items() if key.casefold() in NAME_COLUMNS)
    name = next((name for name in names if isinstance(name, str) and name.strip()), layer.ids[position])
    return one_line(name)


@lru_cache(maxsize=2)
def _roads(network: Network, pacific: bool) -> Lines:
    return Lines.the_short_way(project(network.vertices, pacific=pacific), network.edge_offsets)


def _all_places(content: MapContent) -> Floats:
    """The points and sites; until there are any, the area or the network."""
    places = np.concatenate([layer.lonlat[layer.located] for layer in (content.demand, content.sites)])
    if content.area:
        return np.concatenate([places, within_180(np.reshape(content.area, (2, 2)))])
    if content.network and len(places) < 3:
        bends = content.network.vertices[:: len(content.network.vertices) // MOST_BENDS + 1]
        nodes = np.concatenate([content.network.node_lonlat, bends])
        return np.concatenate([places, nodes[np.isfinite(nodes).all(axis=1)]])
    return places


def _unmoved_rows(layer: Layer, solved: Layer | None) -> Ints:
    if not solved:
        return np.full(len(layer), -1)
    rows = layer.rows_in(solved)
    unmoved = np.isclose(layer.lonlat, solved.lonlat[rows], rtol=0, atol=1e-9, equal_nan=True).all(axis=1)
    return np.where(unmoved, rows, -1)


@lru_cache(maxsize=2)
def _spacing(layer: Layer, pacific: bool) -> float:
    """About how far apart neighbours are: half the side of the grid cells that hold two places each."""
    places = np.sort(project(layer.lonlat[layer.located], pacific=pacific) @ (1, 1j))
    places = places[np.diff(places, prepend=np.inf) != 0]
    if len(places) < 4:
        return 1.0
    low, high = -28.0, 0.0
    for _ in range(9):
        power = (low + high) / 2
        cells = (places.real / 2**power).astype(np.int64) << 32 | (places.imag / 2**power).astype(np.int64)
        occupied = np.count_nonzero(np.diff(np.sort(cells))) + 1
        low, high = (power, high) if occupied > len(places) / 2 else (low, power)
    return float(2 ** ((low + high) / 2) / 1.6)
