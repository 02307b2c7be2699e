"""What the map works out once for a layer, whatever the view and however often its content changes."""

from functools import cached_property, lru_cache

import numpy as np

from planner.arrays import Bools, Floats
from planner.render.viewport import project
from planner.study.demand import Demand
from planner.study.layers import Layer, Spots


class Projected:
    """A layer's places in world coordinates. Layers with the same places share one."""

    def __init__(self, lonlat: Floats, pacific: bool) -> None:
        # With x and y each in one piece, numpy goes through them several times faster.
        self.xy: Floats = np.asfortranarray(project(lonlat, pacific=pacific))
        self.xy.flags.writeable = False
        self.located: Bools = np.isfinite(self.xy[:, 0]) & np.isfinite(self.xy[:, 1])

    @cached_property
    def corners(self) -> Floats:
        """The top left and bottom right of the places; no rows if there are none."""
        if not self.located.any():
            return np.empty((0, 2))
        return np.array([[pick(axis[self.located]) for axis in self.xy.T] for pick in (np.min, np.max)])

    @cached_property
    def distinct(self) -> Floats:
        """The places as complex numbers, in order, each once."""
        places = np.sort((self.xy[:, 0] + 1j * self.xy[:, 1])[self.located])
        return np.asarray(places[np.diff(places, prepend=np.inf) != 0])

    @cached_property
    def spacing(self) -> float:
        """About how far apart neighbours are: half the side of the grid cells that hold two places each."""
        if len(places := self.distinct) < 4:
            return 1.0
        low, high = -28.0, 0.0
        for _ in range(9):
            power = (low + high) / 2
            cells = (places.real / 2**power).astype(np.int64) << 32 | (places.imag / 2**power).astype(
                np.int64
            )
            occupied = np.count_nonzero(np.diff(np.sort(cells))) + 1
            low, high = (power, high) if occupied > len(places) / 2 else (low, power)
        return float(2 ** ((low + high) / 2) / 1.6)


def projected(layer: Layer, pacific: bool) -> Projected:
    return _projected(layer.spots, pacific)


@lru_cache(maxsize=6)
def _projected(spots: Spots, pacific: bool) -> Projected:
    return Projected(spots.lonlat, pacific)


@lru_cache(maxsize=2)
def dot_sizes(layer: Demand) -> Floats:
    """Each point's radius, as a multiple of the usual one. Area follows demand, within limits."""
    if not (demand := layer.demand).any():
        return np.ones(len(demand))
    # A few giants must not shrink the rest to specks.
    shares = demand / np.minimum(demand, np.quantile(demand, 0.97) or demand.max()).mean()
    return np.asarray(np.sqrt(shares.clip(0.35, 5)))
