"""Each point's nearest sites by rising cost. A search lengthens the lists that it finds too short."""

from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.solver import parameters
from planner.solver.blocks import THREADS, blocks, in_threads
from planner.solver.distances.base import Checkpoint, Distances, site_type
from planner.solver.distances.list_loops import move_lists, take_first_open
from planner.solver.distances.sorting import sort_into, sorted_table

# A list that proves too short grows by this factor of its radius.
GROWTH = 1.3
# Many lists are measured in so many runs, as each is held twice until it is sorted.
RUNS, LEAST_RUN = 8, 2000
PROBED_POINTS = 200
# Kept lists are mended for so many new sites at most.
MOST_NEW_SITES = 20
# Fewer pairs are sorted before a second thread has started.
THREADED_PAIRS = 200_000


class SiteLists(NamedTuple):
    """The flat arrays that numba reads. Point j's sites are ``sites[starts[j] : ends[j]]``.

    They are in the order of their cost: distance + surcharge. A site that cannot serve j is never listed.
    """

    starts: Ints
    ends: Ints
    sites: Ints
    distances: Floats
    radius: Floats
    """Per point, every unlisted site costs more. At inf, no unlisted site is of any use."""


@dataclass(frozen=True, eq=False)
class KeptLists:
    """Lists that outlive their search, with all that they depend on besides the distances."""

    arrays: SiteLists
    surcharges: Floats
    """Per site; inf for one that was left out."""
    edges: Floats


class ListsTooLongError(InputError):
    """The lists would take more memory than is allowed them."""


# Problems derived from one another share their distances, and so sort a small table once.
_complete: WeakKeyDictionary[Distances, tuple[Floats, Ints, Floats]] = WeakKeyDictionary()


class NearestSites:
    """The lists of one search. Those of a small table are complete from the start, and the rest empty."""

    def __init__(
        self, distances: Distances, surcharges: Floats, allowed: Bools, edges: Floats, checkpoint: Checkpoint
    ) -> None:
        """``edges`` are, per point, the costs beyond which no site is of use."""
        self._distances, self._surcharges, self._checkpoint = distances, surcharges, checkpoint
        self._allowed, self._base = allowed, float(surcharges.min())
        self._edges = np.minimum(edges, distances.farthest + surcharges.max())
        self._used = 0
        points, sites = distances.shape
        self.complete = distances.size <= parameters.COMPLETE_PAIRS
        if self.complete:
            self.arrays = self._complete_lists()
        else:
            starts, radius = np.zeros(points, np.int64), np.full(points, -1.0)
            self.arrays = SiteLists(starts, starts.copy(), np.empty(0, site_type(sites)), np.empty(0), radius)

    @property
    def size(self) -> int:
        return int((self.arrays.ends - self.arrays.starts).sum())

    def reach(self, radius: Floats) -> None:
        """Lengthen each list that ends before its point's ``radius``."""
        if not self.complete:
            points = np.flatnonzero(radius > self.arrays.radius)
            self._measure(points, radius[points])

    def keep_beyond(self, needed: Floats) -> None:
        """Make each list reach its ``needed`` radius. If any must grow, so do those that soon may."""
        if not self.complete and (needed > self.arrays.radius).any():
            spans = needed - self._base
            is_near = self._base + GROWTH**0.5 * spans > self.arrays.radius
            self.reach(np.where(is_near, np.maximum(self._base + GROWTH * spans, needed), -1.0))

    def lengthen(self, points: Ints, factor: float = GROWTH) -> None:
        """Grow these points' lists by a ``factor`` of their radius, and on until each gains a site."""
        starts, ends, _, _, radius = self.arrays
        while len(points := points[np.isfinite(radius[points])]):
            lengths = ends[points] - starts[points]
            spans = radius[points] - self._base
            if spans.min() <= 0:
                known = radius[np.isfinite(radius) & (radius > self._base)] - self._base
                usual = np.median(known) if len(known) else self._distances.farthest / 100
                spans = np.where(spans > 0, spans, usual or np.inf)
            self._measure(points, np.nextafter(self._base + factor * spans, np.inf))
            points, factor = points[ends[points] - starts[points] <= lengths], factor**2

    def grid(self, depth: int, rows: slice = slice(None)) -> tuple[Ints, Floats]:
        """Points × places: the first sites of these lists, and their distances. Site 0 at inf pads them."""
        depth = min(depth, self._distances.shape[1])
        while not self.complete:
            starts, ends, _, _, radius = self.arrays
            if not (short := (ends[rows] - starts[rows] < depth) & np.isfinite(radius[rows])).any():
                break
            self.lengthen(np.flatnonzero(short) + (rows.start or 0), 1.7)
        starts, ends, sites, distances, _ = self.arrays
        places = starts[rows, None] + np.arange(depth)
        if (listed := places < ends[rows, None]).all():
            return sites[places].astype(np.int64), distances[places]
        near, far = np.zeros(places.shape, np.int64), np.full(places.shape, np.inf)
        near[listed], far[listed] = sites[places[listed]], distances[places[listed]]
        return near, far

    def counts(self, costs: Floats) -> Ints:
        """Per point, how many of its listed sites cost less than this."""
        starts, ends, sites, distances, _ = self.arrays
        low, high = starts.copy(), ends.copy()
        while len(going := np.flatnonzero(low < high)):
            middle = (low[going] + high[going]) // 2
            is_less = distances[middle] + self._surcharges[sites[middle]] < costs[going]
            low[going[is_less]], high[going[~is_less]] = middle[is_less] + 1, middle[~is_less]
        return low - starts

    def narrow(self, allowed: Bools) -> None:
        """Leave out the sites that are not ``allowed``, once that shortens the lists enough to pay."""
        if allowed.sum() < parameters.NARROWING * self._allowed.sum():
            self._allowed = allowed
            if self.complete:
                self.arrays = self._complete_lists()
            else:
                self._compact()

    def kept(self) -> KeptLists:
        """A copy, for a later search."""
        starts, ends, sites, distances, radius = self.arrays
        used = slice(self._used)
        arrays = SiteLists(
            starts.copy(), ends.copy(), sites[used].copy(), distances[used].copy(), radius.copy()
        )
        return KeptLists(arrays, np.where(self._allowed, self._surcharges, np.inf), self._edges)

    def adopt(self, kept: KeptLists, old_sites: Ints) -> None:
        """Start from lists of the same points. ``old_sites`` are positions there, -1 for a new site."""
        same = self._allowed & (old_sites >= 0) & (kept.surcharges[old_sites] == self._surcharges)
        if self.complete or len(new := np.flatnonzero(self._allowed & ~same)) > MOST_NEW_SITES:
            return
        starts, ends, old, distances, radius = kept.arrays
        positions = np.full(len(kept.surcharges), -1)
        positions[old_sites[same]] = np.flatnonzero(same)
        radius = np.where(self._edges > kept.edges, np.minimum(radius, kept.edges), radius)
        ends = ends.copy()
        # A list that a new site belongs in is emptied, and measured again when it is needed.
        for site in new.tolist():
            points = self._distances.points_within(site, self._surcharges[site], radius)
            ends[points], radius[points] = starts[points], -1.0
        room = 2 * len(old)
        self.arrays = SiteLists(
            starts.copy(), ends, np.empty(room, self.arrays.sites.dtype), np.empty(room), radius
        )
        self._used = move_lists(np.arange(len(starts)), positions, old, distances, *self.arrays[:4])

    def first_open(self, is_open: Bools, requirements: Ints, reach: Floats) -> Ints:
        """Points × ranks: the first open sites of each list, up to one that is out of reach; then -1."""
        assignments = np.full(reach.shape, -1)
        take_first_open(*self.arrays[:4], is_open, requirements, reach, assignments)
        return assignments

    def _complete_lists(self) -> SiteLists:
        points, surcharges = self._distances.shape[0], self._surcharges - self._base
        known = _complete.get(self._distances)
        if known is None or not np.array_equal(known[0], surcharges):
            known = surcharges, *sorted_table(self._distances, surcharges, self._checkpoint)
            _complete[self._distances] = known
        _, sites, distances = known
        if not self._allowed.all():
            kept = self._allowed.take(sites.ravel())
            sites, distances = (
                part.ravel().compress(kept).reshape(points, -1) for part in (sites, distances)
            )
        starts = np.arange(points) * sites.shape[1]
        lengths = sites.shape[1] if self._distances.complete else np.isfinite(distances).sum(axis=1)
        return SiteLists(starts, starts + lengths, sites.ravel(), distances.ravel(), np.full(points, np.inf))

    def _measure(self, points: Ints, radius: Floats) -> None:
        surcharges = np.where(self._allowed, self._surcharges, np.inf)
        edges = self._edges[points]
        if len(points) * len(surcharges) > parameters.MOST_LISTED_PAIRS:
            # A few lists show whether all would fit, before any memory is taken.
            some = slice(None, None, len(points) // PROBED_POINTS + 1)
            near = self._distances.within(
                points[some], np.minimum(radius, edges)[some], surcharges, self._checkpoint
            )
            _check_size(len(near.sites) * some.step)
        for run in blocks(len(points), 1, max(LEAST_RUN, len(self._edges) // RUNS + 1)):
            near = self._distances.within(
                points[run], np.minimum(radius[run], edges[run]), surcharges, self._checkpoint
            )
            self._make_room(len(near.sites), (len(points) - run.start) / (run.stop - run.start))
            starts, ends, sites, distances, reached = self.arrays
            target = sites[self._used :], distances[self._used :]
            count, parts = run.stop - run.start, THREADS if len(near.sites) > THREADED_PAIRS else 1
            spans = [(count * part // parts, count * (part + 1) // parts) for part in range(parts)]
            in_threads(lambda span: sort_into(span, near, surcharges, *target), spans)  # noqa: B023
            starts[points[run]], ends[points[run]] = (
                self._used + near.starts[:-1],
                self._used + near.starts[1:],
            )
            reached[points[run]] = np.where(radius[run] >= edges[run], np.inf, radius[run])
            self._used += len(near.sites)

    def _make_room(self, more: int, runs: float) -> None:
        """For ``more`` pairs, and likely for so many such ``runs``. A lengthened list moves to the end."""
        size, capacity = self.size, len(self.arrays.sites)
        _check_size(size + more)
        if self._used + more > capacity or self._used > 1.25 * size:
            self._compact()
        if self._used + more > capacity:
            # Memory that is never written to is never taken.
            capacity = max(min(int(2 * (size + more * runs)), parameters.MOST_LISTED_PAIRS), size + more)
            sites, distances = np.empty(capacity, self.arrays.sites.dtype), np.empty(capacity)
            sites[: self._used], distances[: self._used] = (part[: self._used] for part in self.arrays[2:4])
            self.arrays = self.arrays._replace(sites=sites, distances=distances)

    def _compact(self) -> None:
        starts, ends, sites, distances, _ = self.arrays
        positions = np.where(self._allowed, np.arange(len(self._allowed)), -1)
        order = np.argsort(starts, kind="stable")
        self._used = move_lists(order, positions, sites, distances, starts, ends, sites, distances)


def _check_size(pairs: int) -> None:
    if pairs > parameters.MOST_LISTED_PAIRS:
        raise ListsTooLongError(
            f"Under these rules the search would hold over {parameters.MOST_LISTED_PAIRS:,} pairs of a "
            "demand point and a nearby site. Merge nearby demand points, or use fewer sites."
        )
