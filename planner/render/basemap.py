"""The built-in land, borders and towns."""

from functools import cache

import numpy as np

from planner.arrays import Floats
from planner.paths import resource
from planner.render.lines import Lines
from planner.render.viewport import project

BASEMAP = resource("basemap", "world.npz")
STEPS_PER_DEGREE = 500


@cache
def world(part: str) -> Lines:
    """The rings of "land", or the lines of "borders"."""
    with np.load(BASEMAP) as arrays:
        lonlat = arrays[f"{part}_steps"].cumsum(axis=1).T / STEPS_PER_DEGREE
        return Lines(project(lonlat), np.concatenate([[0], arrays[f"{part}_sizes"].cumsum()]))


@cache
def towns() -> tuple[list[str], Floats]:
    """The towns' names and projected positions, the most prominent first."""
    with np.load(BASEMAP) as arrays:
        return arrays["town_names"].tolist(), project(arrays["town_steps"] / STEPS_PER_DEGREE)
