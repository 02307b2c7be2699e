"""Points and sites joined to the hub labels of a graph, so that any pair can be measured without the rest."""

from collections.abc import Callable
from functools import partial

import numpy as np

from planner.arrays import Floats, Ints
from planner.network.geometry.polylines import owners
from planner.network.routing.buckets import Candidates, Units
from planner.network.routing.dijkstra import Ends
from planner.network.routing.graph import TravelGraph
from planner.network.routing.hilbert import hilbert_order
from planner.network.routing.hub_labels import LabelGraph, Labels, longest_climbs, search_labels
from planner.network.routing.label_queries import make_exact
from planner.network.routing.last_stretch import Batch, fill_rows
from planner.network.routing.row_cache import Columns, RowCache
from planner.network.routing.snapping import Snaps

# So many hubs of the points' labels are kept, at 12 bytes each. Further labels are searched for each time.
KEPT_HUBS = 36_000_000
# A batch has no more groups than this, nor more than so many pairs of a group and a site.
BATCH_GROUPS = 4096
BATCH_PAIRS = 4_000_000


class DistanceIndex:
    """The sites' labels, and the points in groups. It may be used from several threads at once.

    A terminal is a node at which a lane of some group ends. Its label is found when it is first needed.
    """

    def __init__(
        self,
        graph: TravelGraph,
        labelled: LabelGraph,
        points: Snaps,
        sites: Snaps,
        legs: tuple[bool, ...],
        repeats: int,
    ) -> None:
        self.graph, self.costs, self.site_count = labelled, graph.costs, len(sites)
        self.units = Units(graph.costs.quantum, graph.costs.carried_scale, len(legs), repeats)
        self._scratch: list[Floats] = []

        def ends(snaps: Snaps, leaving: bool) -> list[Ends]:
            each = [graph.ends(snaps, leaving=leaving, against=not from_site) for from_site in legs]
            nowhere = len(labelled.in_core) - 1
            return [
                one._replace(nodes=np.where(np.isfinite(one.costs), numbers[one.nodes], nowhere))
                for one, numbers in zip(each, labelled.numbers, strict=True)
            ]

        #: A row for each site and leg, here and in ``site_labels``.
        self.sources = Ends._make(
            np.stack(column, axis=1).reshape(-1, *column[0].shape[1:])
            for column in zip(*ends(sites, leaving=True), strict=True)
        )
        self._label_sites()
        self._group_points(points, ends(points, leaving=False))
        room = min(KEPT_HUBS, len(self.terminal_nodes) * len(self.hub_nodes))
        self._labels = RowCache(len(self.terminal_nodes), [np.empty(room, np.int32), np.empty(room)])

    def _label_sites(self) -> None:
        graph, sources = self.graph, self.sources
        size = len(graph.in_core)
        names, distance = np.arange(size, dtype=np.int32), np.full(size, np.inf)
        offsets, nodes, costs = search_labels(
            graph.of_sites, graph.of_points, graph.in_core, sources.nodes, sources.costs, names, distance
        )
        order = np.lexsort((costs, owners(offsets)))
        #: Only the nodes in some site's label count as hubs.
        self.hub_nodes = np.flatnonzero(np.bincount(nodes, minlength=size))
        names[:], names[self.hub_nodes] = -1, np.arange(len(self.hub_nodes))
        self._hub_names = names
        self.site_labels = Labels(offsets[:-1], offsets[1:], names[nodes[order]], costs[order])

    def _group_points(self, points: Snaps, ends: list[Ends]) -> None:
        self.last, self._fraction = np.hstack([one.costs for one in ends]), ends[0].fraction
        stretch, is_at_node = ends[0].stretch, (points.node >= 0) & np.isfinite(self.last[:, 0])
        keys = np.where(is_at_node, -2 - points.node, stretch)
        distinct, group = np.unique(keys, return_inverse=True)
        member = np.empty(len(distinct), np.int64)
        member[group] = np.arange(len(keys))
        # Near groups read the same buckets, which then stay in the processor's cache.
        order = hilbert_order(points.lonlat[member])
        member, self.group = member[order], np.argsort(order)[group]
        self.stretch, nodes = stretch[member], np.hstack([one.nodes[member] for one in ends])
        self.terminal_nodes, terminals = np.unique(nodes, return_inverse=True)
        self.terminals = terminals.reshape(nodes.shape)

    def labels(self, terminals: Ints) -> Labels:
        starts, ends, (hubs, costs) = self._labels.get(terminals.ravel(), self._search)
        return Labels(starts, ends, hubs, costs)

    def _search(self, terminals: Ints) -> tuple[Ints, Columns]:
        graph, nodes = self.graph, self.terminal_nodes[terminals, None]
        try:
            distance = self._scratch.pop()
        except IndexError:
            distance = np.full(len(graph.in_core), np.inf)
        offsets, *columns = search_labels(
            graph.of_points,
            graph.of_sites,
            graph.in_core,
            nodes,
            np.zeros(nodes.shape),
            self._hub_names,
            distance,
        )
        self._scratch.append(distance)
        return offsets, columns

    def batches(self, points: Ints, width: int, sites: Ints | None = None) -> list[Callable[[], Batch]]:
        """These points in batches, each made when it is called, for a search among ``width`` sites.

        With ``sites``, one for each point, a group is split by those.
        """
        keys = self.group[points] if sites is None else self.group[points] * self.site_count + sites
        order = np.argsort(keys)
        offsets = np.flatnonzero(np.diff(keys[order], prepend=-1, append=-1))
        step = max(1, min(BATCH_GROUPS, BATCH_PAIRS // max(1, width)))

        def batch(first: int) -> Batch:
            bounds = offsets[first : first + step + 1]
            places, starts = order[bounds[0] : bounds[-1]], bounds - bounds[0]
            rows = points[places]
            groups = self.group[rows[starts[:-1]]]
            last = self.last.take(rows, axis=0)
            return Batch(
                starts, self.terminals[groups], self.stretch[groups], places, last, self._fraction[rows]
            )

        return [partial(batch, first) for first in range(0, len(offsets) - 1, step)]

    def fill_pairs(self, batch: Batch, sites: Ints, distances: Floats) -> None:
        """For a batch whose groups are split by these ``sites``."""
        shape, each = batch.terminals.shape, np.arange(len(batch.stretch))
        starts = np.arange(batch.terminals.size).reshape(shape)
        found = Candidates(
            each, np.ones_like(each), each.astype(np.uint32), starts, np.full(starts.size, np.inf)
        )
        theirs = sites[batch.places[batch.offsets[:-1]]]
        make_exact(found, self.labels(batch.terminals), theirs, self.site_labels, len(self.hub_nodes), True)
        fill_rows(batch, found, theirs, self.sources, self.units, distances[:, None])

    def farthest(self) -> float:
        """No finite distance is greater: the longest ways from a site to a hub, and from a hub to a point."""
        quantum, scale, legs, repeats = self.units
        climbs = longest_climbs(self.graph.of_points, self.graph.in_core, quantum, scale)[self.terminal_nodes]
        from_site, to_point, along = (
            self.costs.measured(costs[np.isfinite(costs)]).max(initial=0)
            for costs in (
                self.site_labels.costs,
                self.last,
                self.sources.edge_costs[self.sources.stretch >= 0],
            )
        )
        return float(max(from_site + climbs.max(initial=0) + to_point, along) * legs * repeats)
