"""Searches from batches of points among some of the sites: within a radius, for the cheapest, or for all."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.network.geometry.polylines import owners, spans
from planner.network.routing.buckets import (
    SLACK,
    Buckets,
    Candidates,
    kth_keys,
    scan_buckets,
    whole_rows,
)
from planner.network.routing.contraction_hierarchy import Arcs, adjacency
from planner.network.routing.distance_index import DistanceIndex
from planner.network.routing.label_queries import make_exact
from planner.network.routing.last_stretch import Batch, fill_rows, list_within, pick_cheapest
from planner.network.routing.row_cache import Columns, RowCache

# A bucket with this share of the sites is quicker to read as a whole row.
DENSE_SHARE = 1 / 8
# So many costs from the sites to the terminals are kept, for a loop over blocks of points.
KEPT_COSTS = 40_000_000
GREATEST = np.finfo(float).max


def _buckets(index: DistanceIndex, sites: Ints, surcharges: Floats) -> Buckets:
    legs, (starts, ends, hubs, costs) = index.units.legs, index.site_labels
    rows = (sites[:, None] * legs + np.arange(legs)).ravel()
    counts = ends[rows] - starts[rows]
    entries, columns = spans(starts[rows], counts), np.repeat(np.arange(len(rows)) // legs, counts)
    distances, shares = (
        index.costs.measured(costs[entries]),
        surcharges[columns] / (legs * index.units.repeats),
    )
    keys = distances + shares - SLACK * (distances + np.abs(shares))
    rising = np.argsort(keys)
    by_hub, order = adjacency(
        Arcs(hubs[entries], columns, costs[entries]).where(rising), len(index.hub_nodes)
    )
    stretches = index.sources.stretch[sites * legs]
    by_stretch = np.argsort(stretches)
    return Buckets(*by_hub, keys[rising[order]], sites, surcharges, stretches[by_stretch], by_stretch)


class NearSites:
    """Searches by cost: the distance plus a site's surcharge, which is finite."""

    def __init__(self, index: DistanceIndex, sites: Ints, surcharges: Floats) -> None:
        self._index, self._buckets = index, _buckets(index, sites, surcharges)
        self._trips = index.units.legs * index.units.repeats

    def candidates(self, batch: Batch, radius: Floats) -> Candidates:
        """Every site within the ``radius`` of a point, in the batch's order. Others may seem too far.

        If a round trip is within a radius, one of its legs is within half of it.
        """
        index, buckets, labels = self._index, self._buckets, self._index.labels(batch.terminals)
        with np.errstate(over="ignore", invalid="ignore"):
            widened = np.minimum((radius + SLACK * np.abs(radius)) / self._trips, GREATEST)
        limits = np.fmax.reduceat(widened[:, None] - index.costs.measured(batch.last), batch.offsets[:-1])
        local = np.searchsorted(buckets.stretches, batch.stretch[:, None] + (0, 1))
        local[batch.stretch < 0] = 0
        firsts, columns, starts, costs = scan_buckets(labels, limits, local, buckets, index.units)
        found = Candidates(firsts[:-1], np.diff(firsts), columns, starts, costs)
        # The scan may have missed the other leg, or a route that is faster and yet longer.
        if index.units.legs > 1 or index.units.scale:
            make_exact(
                found, labels, buckets.sites, index.site_labels, len(index.hub_nodes), not index.units.scale
            )
        return found

    def list_within(
        self, batch: Batch, found: Candidates, radius: Floats, lists: tuple[Ints, Ints, Floats]
    ) -> None:
        """As the kernel of this name."""
        list_within(batch, found, self._buckets, self._index.sources, self._index.units, radius, *lists)

    def fill_cheapest(self, batch: Batch, sites: Ints, distances: Floats) -> None:
        """The batch's rows of points × ranks: the cheapest sites in order, then -1; and the distances."""
        index, buckets = self._index, self._buckets
        keys = kth_keys(index.labels(batch.terminals), buckets, index.units, sites.shape[1])
        by_lane = keys.reshape(batch.terminals.shape)[owners(batch.offsets)] + index.costs.measured(
            batch.last
        )
        radius = np.minimum(by_lane[:, 0::2], by_lane[:, 1::2]).sum(axis=1) * index.units.repeats
        radius += 4 * SLACK * np.abs(radius)
        # For one leg of the shortest route that radius is enough. If not, the sites found give one that is.
        for _ in range(2):
            found = self.candidates(batch, radius)
            dearest = pick_cheapest(batch, found, buckets, index.sources, index.units, sites, distances)
            if not (is_short := dearest > radius).any():
                return
            batch, radius = batch.where(is_short), dearest[is_short]


class SiteRows:
    """Searches for all of these sites. The costs at the terminals are kept for later batches."""

    def __init__(self, index: DistanceIndex, sites: Ints) -> None:
        self._index, self._buckets = index, _buckets(index, sites, np.zeros(len(sites)))
        offsets, terminals = self._buckets.offsets, len(index.terminal_nodes)
        is_dense = np.diff(offsets) >= DENSE_SHARE * len(sites)
        self._table_rows = np.where(is_dense, is_dense.cumsum() - 1, -1)
        self._table, rows = np.full((is_dense.sum(), len(sites)), np.inf), self._table_rows[owners(offsets)]
        self._table[rows[rows >= 0], self._buckets.columns[rows >= 0]] = self._buckets.costs[rows >= 0]
        self._rows = RowCache(terminals, [np.empty(min(KEPT_COSTS, terminals * len(sites)))])

    def fill(self, batch: Batch, table: Floats) -> None:
        """The batch's rows of points × these sites."""
        index, sites, groups = self._index, self._buckets.sites, len(batch.stretch)
        starts, _, (costs,) = self._rows.get(batch.terminals.ravel(), self._search)
        every = (
            np.zeros(groups, np.int64),
            np.full(groups, len(sites)),
            np.arange(len(sites), dtype=np.uint32),
        )
        found = Candidates(*every, starts.reshape(batch.terminals.shape), costs)
        fill_rows(batch, found, sites, index.sources, index.units, table)

    def _search(self, terminals: Ints) -> tuple[Ints, Columns]:
        rows = whole_rows(self._index.labels(terminals), self._buckets, self._table_rows, self._table)
        return np.arange(len(terminals) + 1) * len(self._buckets.sites), [rows]
