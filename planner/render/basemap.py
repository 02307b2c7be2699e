"""The built-in land, borders and towns."""

from functools import cache

import numpy as np

from planner.arrays import Floats
from planner.network.geometry.land import BASEMAP, STEPS_PER_DEGREE, outlines
from planner.render.lines import Lines
from planner.render.viewport import project


@cache
def world(part: str) -> Lines:
    """The rings of "land", or the lines of "borders"."""
    lonlat, offsets = outlines(part)
    return Lines(project(lonlat), offsets)


@cache
def towns() -> tuple[list[str], Floats]:
    """The towns' names and projected positions, the most prominent first."""
    with np.load(BASEMAP) as arrays:
        return arrays["town_names"].tolist(), project(arrays["town_steps"] / STEPS_PER_DEGREE)
