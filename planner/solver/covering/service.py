"""Which points a set of sites leaves beyond their limits, with as few of them measured as will do."""

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.model import FAR
from planner.solver.state import SearchState

# With over ten times so many points, so many of the worst-off at each check are watched, and checked first.
WATCHED_POINTS = 2000
# The work of measuring one point again.
POINT_WORK = 50


class Service:
    """Each point's nearest open sites, measured again only where they may break a limit."""

    def __init__(self, state: SearchState) -> None:
        self._state, shape = state, state.model.limits.shape
        self.assignments: Ints = np.full(shape, -1)
        self._distances = np.where(state.model.wanted, np.inf, 0.0)
        self._watched: Ints = np.empty(0, np.int64)

    def missed(self, sites: Ints, limits: Floats | float) -> Bools:
        """Points × ranks: where these sites cannot meet the limits."""
        closed = np.ones(len(self._state.model.opening) + 1, np.bool_)
        closed[sites] = closed[-1] = False
        self._measure(points_of(closed[self.assignments] | (self._distances > limits)), sites)
        self._state.work += 3 * self._distances.size
        return self._distances > limits

    def some_missed(self, sites: Ints, limits: Floats) -> Bools:
        """Part of ``missed``, and some of it if there is any."""
        watched, missed = self._watched, np.zeros(limits.shape, np.bool_)
        self._measure(watched, sites)
        missed[watched] = self._distances[watched] > limits[watched]
        if missed[watched].any():
            return missed
        missed = self.missed(sites, limits)
        if len(missed) > 10 * WATCHED_POINTS:
            # By a random share of their excess, so that the worst spot does not take every place.
            excess = (self._distances / np.maximum(limits, 1e-300)).ravel()
            excess *= self._state.random.uniform(0.8, 1, len(excess))
            worst = np.argpartition(-excess, WATCHED_POINTS)[:WATCHED_POINTS]
            self._watched = np.union1d(watched, worst // limits.shape[1])
        return missed

    def radius(self, sites: Ints) -> float:
        """The greatest distance. A point that was not measured again may have nearer sites by now."""
        checked = FAR
        while not self.missed(sites, checked).any() and checked:
            checked = 0.98 * self._distances.max()
        return float(self._distances.max())

    def worst(self, missed: Bools, limits: Floats) -> Ints:
        """Of the points that miss a limit, the one that misses it most at each site."""
        points = points_of(missed)
        points = points[np.argsort((limits[points] - self._distances[points]).min(axis=1), kind="stable")]
        return points[np.sort(np.unique(self.assignments[points, 0], return_index=True)[1])]

    def _measure(self, points: Ints, sites: Ints) -> None:
        model, (count, ranks) = self._state.model, self._distances.shape
        if not len(points):
            return
        # Taking out many points costs more than measuring the rest.
        few = len(points) * len(model.opening) < count * max(len(sites), len(model.opening) / 5)
        rows, some = (points, model.distances.of_points(points)) if few else (slice(None), model.distances)
        found, distances = some.cheapest(ranks, sites, np.zeros(len(model.opening)))
        self.assignments[rows] = np.where(model.wanted[rows], found, -1)
        self._distances[rows] = np.where(model.wanted[rows], distances, 0.0)
        self._state.work += POINT_WORK * len(found)


def points_of(marked: Bools) -> Ints:
    """The points with a marked rank. Several times quicker than ``any`` along so short an axis."""
    points = np.flatnonzero(marked) // marked.shape[1]
    return np.asarray(points[np.diff(points, prepend=-1) > 0])
