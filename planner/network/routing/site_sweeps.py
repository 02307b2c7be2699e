"""One site against many points, by a PHAST sweep over the nodes above the points (RPHAST)."""

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.network.routing.dijkstra import mark_ancestors
from planner.network.routing.distance_index import DistanceIndex
from planner.network.routing.hub_labels import sweep_down
from planner.network.routing.last_stretch import through_junctions


class SiteSweeps:
    """Columns of distances for some of an index's points."""

    def __init__(self, index: DistanceIndex, points: Ints) -> None:
        self._index, self._points, groups = index, points, index.group[points]
        self._nodes = index.terminal_nodes[index.terminals[groups]].astype(np.int32)
        self._last, self._stretch = index.last[points], index.stretch[groups]
        self._is_above = np.zeros(len(index.graph.in_core), dtype=bool)
        self._is_above[self._nodes] = True
        mark_ancestors(index.graph.of_points, self._is_above)
        self._falling = np.flatnonzero(self._is_above)[::-1].astype(np.uint32)

    def column(self, site: int) -> Floats:
        index, legs = self._index, self._index.units.legs
        starts, ends, hubs, costs = index.site_labels
        label = slice(starts[site * legs], ends[site * legs + legs - 1])
        column = self._from_hubs(hubs[label], costs[label])
        # On the site's own stretch, a path need pass no junction.
        if (stretch := index.sources.stretch[site * legs]) >= 0:
            beside = np.flatnonzero(self._stretch == stretch)
            sites, distances = np.full(len(beside), site), np.empty(len(beside))
            for batch in index.batches(self._points[beside], 1, sites):
                index.fill_pairs(batch(), sites, distances)
            column[beside] = distances
        return column

    def _from_hubs(self, hubs: Ints, costs: Floats) -> Floats:
        index, reached = self._index, np.full(len(self._is_above), np.inf)
        reached[index.hub_nodes[hubs]] = costs
        sweep_down(index.graph.of_points, self._falling, reached)
        return through_junctions(reached, self._nodes, self._last, index.units)

    def joined(self) -> tuple[Bools, Bools]:
        """Points and sites that can all reach each other: those of the most common hub of each leg."""
        index, legs = self._index, self._index.units.legs
        hubs, rows = index.site_labels.hubs, self._label_rows()
        common = np.array(
            [np.bincount(hubs[rows % legs == leg], minlength=1).argmax() for leg in range(legs)]
        )
        if not len(hubs):
            return np.zeros(len(self._points), dtype=bool), np.zeros(index.site_count, dtype=bool)
        return np.isfinite(self._from_hubs(common, np.zeros(legs))), self._having(hubs == common[rows % legs])

    def may_reach(self) -> Bools:
        """Per site: False if it can serve none of the points."""
        index = self._index
        stretch = index.sources.stretch[:: index.units.legs]
        is_beside = (stretch >= 0) & np.isin(stretch, self._stretch)
        reaching: Bools = is_beside | self._having(self._is_above[index.hub_nodes][index.site_labels.hubs])
        return reaching

    def _label_rows(self) -> Ints:
        starts, ends, _, _ = self._index.site_labels
        return np.repeat(np.arange(len(starts)), ends - starts)

    def _having(self, entries: Bools) -> Bools:
        """The sites that have one of these entries in the label of each leg."""
        having = np.zeros((self._index.site_count, self._index.units.legs), dtype=bool)
        having.ravel()[self._label_rows()[entries]] = True
        return np.asarray(having.all(axis=1))
