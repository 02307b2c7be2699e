"""Web Mercator, and the part of it that is in view. The world is one unit wide, with y growing southward."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from planner.arrays import Bools, Floats
from planner.network.geometry.web_mercator import project as project
from planner.network.network import Box

EQUATOR_METRES = 40_075_016.686
SCALES = (200.0, 2.0**28)
STREET_SCALE = 2.0**23
"""What a single place is shown at."""


def unproject(xy: ArrayLike) -> Floats:
    x, y = np.asarray(xy, dtype=float).reshape(-1, 2).T
    lat = np.degrees(np.arctan(np.sinh((0.5 - np.clip(y, 0, 1)) * math.tau)))
    return np.column_stack([(x % 1 - 0.5) * 360, lat])


def within(xy: Floats, corners: Floats) -> Bools:
    (x, y), ((left, top), (right, bottom)) = xy.T, corners
    return np.asarray((x >= left) & (x <= right) & (y >= top) & (y <= bottom))


@dataclass(frozen=True)
class Viewport:
    """The visible part of the world: its size in pixels, its centre and its scale."""

    width: int
    height: int
    x: float = 0.5
    y: float = 0.5
    scale: float = SCALES[0]
    """Pixels across the world."""

    @property
    def metres_per_pixel(self) -> float:
        return EQUATOR_METRES / math.cosh((0.5 - self.y) * math.tau) / self.scale

    def to_pixels(self, xy: ArrayLike) -> Floats:
        return np.asarray(np.subtract(xy, (self.x, self.y)) * self.scale + self._middle)

    def to_world(self, pixels: ArrayLike) -> Floats:
        return np.asarray(np.subtract(pixels, self._middle) / self.scale + (self.x, self.y))

    def corners(self, margin: float = 0) -> Floats:
        """The top left and bottom right, in the world."""
        return self.to_world([(-margin, -margin), (self.width + margin, self.height + margin)])

    @property
    def bounds(self) -> Box:
        """West, south, east and north, in degrees. West exceeds east across the date line."""
        (west, north), (east, south) = unproject(self.corners()).tolist()
        return (west, south, east, north) if self.width < self.scale else (-180.0, south, 180.0, north)

    def box_around(self, pixels: Floats) -> Box:
        """The lon/lat box around these pixels. West exceeds east across the date line."""
        xy = self.to_world([pixels.min(axis=0), pixels.max(axis=0)])
        if np.ptp(xy[:, 0]) >= 0.5:  # too wide to tell from a box with its sides swapped
            xy[:, 0] = np.clip(xy[:, 0] - np.floor(xy[:, 0].mean()), 0, 1 - 1e-12)
        (west, north), (east, south) = unproject(xy).tolist()
        return (west, south, east, north)

    def turned(self, turns: int) -> "Viewport":
        """The view in which things appear on a copy of the world, so many to the east."""
        return replace(self, x=self.x - turns)

    def holds(self, pixels: Floats, margin: float = 0) -> Bools:
        x, y = pixels.T
        return np.asarray(
            (x >= -margin) & (x <= self.width + margin) & (y >= -margin) & (y <= self.height + margin)
        )

    def shows(self, xy: Floats, margin: float = 0) -> Bools:
        """As ``holds``, for places in the world, which is quicker than to turn them all into pixels."""
        return within(xy, self.corners(margin))

    def centred(self, x: float, y: float) -> "Viewport":
        return replace(self, x=float(np.clip(x, -0.25, 1.5)), y=float(np.clip(y, 0, 1)))

    def panned(self, right: float, down: float) -> "Viewport":
        """The viewport after the map is dragged by these pixels."""
        return self.centred(self.x - right / self.scale, self.y - down / self.scale)

    def zoomed(self, factor: float, pixel: ArrayLike | None = None) -> "Viewport":
        """The viewport zoomed by a factor about ``pixel``."""
        scale = float(np.clip(self.scale * factor, *SCALES))
        x, y = (self.x, self.y) if pixel is None else self.to_world(pixel)
        kept = self.scale / scale
        return replace(self, scale=scale).centred(x + (self.x - x) * kept, y + (self.y - y) * kept)

    def fitted(self, xy: Floats, *, margin: float = 0, left: float = 0, top: float = 0) -> "Viewport":
        """A viewport that shows these places, with a margin and extra pixels on the left and at the top."""
        low, high = xy.min(axis=0), xy.max(axis=0)
        room = np.maximum((self.width - left - 2 * margin, self.height - top - 2 * margin), 1)
        scale = (room / np.maximum(high - low, 1e-12)).min() if (high > low).any() else STREET_SCALE
        scaled = replace(self, scale=float(np.clip(scale, *SCALES)))
        return scaled.centred(*(low + high) / 2).panned(left / 2, top / 2)

    @property
    def _middle(self) -> Floats:
        return np.array([self.width / 2, self.height / 2])
