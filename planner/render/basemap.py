"""The built-in land, borders and towns."""

import math
from functools import cache

import numpy as np

from planner.arrays import Floats
from planner.network.geometry.land import BASEMAP, STEPS_PER_DEGREE, outlines
from planner.render.lines import Lines, Trace
from planner.render.viewport import Viewport, project


@cache
def world(part: str) -> Lines:
    """The rings of "land", or the lines of "borders" or "states"."""
    lonlat, offsets = outlines(part)
    return Lines(project(lonlat), offsets)


@cache
def state_zooms() -> Floats:
    """For each line of "states", the zoom level of a web map from which it is drawn."""
    with np.load(BASEMAP) as arrays:
        return np.asarray(arrays["states_zooms"], dtype=float)


def world_copies(viewport: Viewport) -> list[Viewport]:
    """The world repeats to the east and west."""
    (west, _), (east, _) = viewport.corners()
    return [viewport.turned(turn) for turn in range(math.floor(west), math.floor(east) + 1)]


def coast_in(viewport: Viewport) -> Trace:
    land = world("land")
    rings = np.flatnonzero(land.in_view(viewport) & land.larger_than(1.5 / viewport.scale))
    return land.trace(viewport, rings, filled=True)


@cache
def towns() -> tuple[list[str], Floats]:
    """The towns' names and projected positions, the most prominent first."""
    with np.load(BASEMAP) as arrays:
        return arrays["town_names"].tolist(), project(arrays["town_steps"] / STEPS_PER_DEGREE)
