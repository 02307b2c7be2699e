"""Distances along a network, measured on demand with hub labels. There is no table of all pairs."""

from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.network.routing.buckets import SLACK, Candidates
from planner.network.routing.router import Router, Snaps
from planner.network.routing.site_search import GREATEST, NearSites, SiteRows
from planner.network.routing.site_sweeps import SiteSweeps
from planner.progress import SILENT, Monitor
from planner.solver.blocks import blocks, in_threads
from planner.solver.distances.base import ALL, Checkpoint, Distances, Neighbours, site_type

# Lists are counted, then filled. So many bytes of the first pass's searches are kept for the second.
KEPT_BYTES = 300_000_000
# Up to so many pairs, a block is quicker pair by pair than by buckets made for its sites.
FEW_PAIRS = 2000


class RoadDistances(Distances):
    """Gives each pair the very number that ``Router.table`` does. It may be used from several threads."""

    def __init__(self, router: Router, points: Snaps, sites: Snaps, monitor: Monitor = SILENT) -> None:
        self._index = index = router.index(points, sites, monitor)
        self._rows: Ints = np.arange(len(points))
        self.shape = len(points), len(sites)

        @lru_cache(maxsize=3)
        def near(sites: bytes, surcharges: bytes) -> NearSites:
            return NearSites(index, np.frombuffer(sites, np.int64).copy(), np.frombuffer(surcharges).copy())

        @lru_cache(maxsize=1)
        def site_rows(sites: bytes) -> SiteRows:
            return SiteRows(index, np.frombuffer(sites, np.int64).copy())

        self._recent_near: Callable[[bytes, bytes], NearSites] = near
        self._recent_rows: Callable[[bytes], SiteRows] = site_rows

    def of_points(self, points: slice | Ints) -> "RoadDistances":
        """It shares the labels and searches."""
        part = RoadDistances.__new__(RoadDistances)
        part._index, part._recent_near, part._recent_rows = self._index, self._recent_near, self._recent_rows
        part._rows = self._rows[points]
        part.shape = len(part._rows), self.shape[1]
        return part

    def pairs(self, points: Ints, sites: Ints) -> Floats:
        rows, columns = np.broadcast_arrays(self._rows[points], self._sites(sites))
        index, distances, flat = self._index, np.empty(rows.size), columns.flatten()
        in_threads(
            lambda batch: index.fill_pairs(batch(), flat, distances), index.batches(rows.ravel(), 1, flat)
        )
        return distances.reshape(rows.shape)

    def block(self, points: slice | Ints = ALL, sites: Ints | None = None) -> Floats:
        rows, columns = self._rows[points], self._sites(ALL if sites is None else sites)
        if len(rows) * len(columns) <= FEW_PAIRS:
            return self.of_points(points).pairs(np.arange(len(rows))[:, None], columns)
        search, table = self._recent_rows(columns.tobytes()), np.empty((len(rows), len(columns)))
        in_threads(lambda batch: search.fill(batch(), table), self._index.batches(rows, len(columns)))
        return table

    def to_site(self, site: int) -> Floats:
        return self._sweeps.column(range(self.shape[1])[site])

    def within(self, points: Ints, radius: Floats, surcharges: Floats, checkpoint: Checkpoint) -> Neighbours:
        search, width = self._near(self._sites(ALL), surcharges)
        batches, radius = (
            self._index.batches(self._rows[points], width),
            np.minimum(radius, GREATEST, dtype=float),
        )
        starts, kind = np.zeros(len(points) + 1, np.int64), site_type(self.shape[1])
        kept: dict[int, Candidates] = {}
        room = KEPT_BYTES

        def count(number: int) -> None:
            nonlocal room
            checkpoint()
            batch = batches[number]()
            found = search.candidates(batch, radius[batch.places])
            search.list_within(batch, found, radius, (starts[1:], np.empty(0, kind), np.empty(0)))
            room -= sum(column.nbytes for column in found)
            if room > 0:
                kept[number] = found

        def fill(number: int) -> None:
            checkpoint()
            batch = batches[number]()
            found = kept.pop(number, None) or search.candidates(batch, radius[batch.places])
            search.list_within(batch, found, radius, lists)

        in_threads(count, range(len(batches)))
        np.cumsum(starts, out=starts)
        lists = Neighbours(starts, np.empty(starts[-1], kind), np.empty(starts[-1]))
        in_threads(fill, range(len(batches) if starts[-1] else 0))
        return lists

    def cheapest(self, count: int, sites: Ints, surcharges: Floats) -> tuple[Ints, Floats]:
        search, width = self._near(self._sites(sites), surcharges)
        found, distances = np.empty((self.shape[0], count), np.int64), np.empty((self.shape[0], count))
        batches = self._index.batches(self._rows, width) if count else []
        in_threads(lambda batch: search.fill_cheapest(batch(), found, distances), batches)
        return found, distances

    def reaching_sites(self) -> Bools:
        """Per site, whether it can serve any point."""
        reaching, in_doubt = np.zeros(self.shape[1], dtype=bool), self._sweeps.may_reach()
        while in_doubt.any():
            site = int(in_doubt.argmax())
            in_doubt[site] = False
            # One point that it serves settles the other sites of its island.
            if (served := np.isfinite(self.to_site(site))).any():
                reaching |= np.isfinite(self.pairs(np.array(served.argmax()), np.arange(self.shape[1])))
                in_doubt &= ~reaching
        return reaching

    @cached_property
    def complete(self) -> bool:
        points, sites = (np.flatnonzero(~joined) for joined in self._sweeps.joined())
        return all(
            np.isfinite(self.block(points[rows])).all() for rows in blocks(len(points), self.shape[1])
        ) and all(np.isfinite(self.to_site(site)).all() for site in sites.tolist())

    @cached_property
    def farthest(self) -> float:
        return self._index.farthest() * (1 + SLACK)

    @cached_property
    def whole(self) -> bool:
        return False

    @cached_property
    def _sweeps(self) -> SiteSweeps:
        return SiteSweeps(self._index, self._rows)

    def _sites(self, sites: slice | Ints) -> Ints:
        """Checked, since the kernels check nothing."""
        return np.arange(self.shape[1], dtype=np.int64)[sites]

    def _near(self, sites: Ints, surcharges: Floats) -> tuple[NearSites, int]:
        sites = sites[np.isfinite(surcharges[sites])]
        return self._recent_near(sites.tobytes(), surcharges[sites].astype(float).tobytes()), len(sites)
