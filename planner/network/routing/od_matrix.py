"""Origin-destination matrices by PHAST sweeps restricted to the targets (RPHAST), on every core."""

import os
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from planner.arrays import Floats, Ints
from planner.network.geometry.polylines import offsets_of, spans
from planner.network.routing.contraction_hierarchy import Adjacency, Hierarchy, hierarchies
from planner.network.routing.dijkstra import mark_ancestors, phast_rows
from planner.network.routing.graph import TravelGraph
from planner.network.routing.snapping import Snaps
from planner.progress import Monitor

STAGE = "Measuring distances"
SOURCES_PER_TASK = 16
MOST_THREADS = 16
# So many searches pay for all the contraction that is of use.
SEARCHES_WORTH_CONTRACTING = 150


class MatrixBuilder:
    """Searches from the smaller side, and contracts the graph as far as the searches pay for."""

    def __init__(self, graph: TravelGraph) -> None:
        self._graph = graph
        self._lock = threading.Lock()
        self._prepared: tuple[Hierarchy, Hierarchy] | None = None
        self._searches = self._prepared_for = 0

    def table(self, points: Snaps, sites: Snaps, legs: tuple[bool, ...], monitor: Monitor) -> Floats:
        """The sum over ``legs``, each of which says whether it runs from the site."""
        table = np.zeros((len(points), len(sites)))
        if not table.size:
            return table
        monitor.report(STAGE, 0)
        from_sites = len(sites) <= len(points)
        sources, targets, rows = (sites, points, table.T) if from_sites else (points, sites, table)
        prepared = self._prepare(len(sources) * len(legs), monitor)
        for done, leg in enumerate(legs):
            against = leg != from_sites
            for share in self._add_leg(prepared[against], sources, targets, against, rows, monitor):
                monitor.report(STAGE, (done + share) / len(legs))
        return table

    def _prepare(self, searches: int, monitor: Monitor) -> tuple[Hierarchy, Hierarchy]:
        with self._lock:
            self._searches += searches
            is_outgrown = self._prepared_for < min(self._searches / 4, SEARCHES_WORTH_CONTRACTING)
            if self._prepared is None or is_outgrown:
                graph = self._graph
                self._prepared = hierarchies(graph.arcs, graph.size, monitor, searches=self._searches)
                self._prepared_for = self._searches
            return self._prepared

    def _add_leg(
        self,
        hierarchy: Hierarchy,
        sources: Snaps,
        targets: Snaps,
        against: bool,
        rows: Floats,
        monitor: Monitor,
    ) -> Iterator[float]:
        starts = self._graph.ends(sources, leaving=True, against=against)
        finishes = self._graph.ends(targets, leaving=False, against=against)
        rank, upward, downward = _restricted(hierarchy, starts.nodes, finishes.nodes)
        starts, finishes = (ends._replace(nodes=rank[ends.nodes]) for ends in (starts, finishes))
        quantum = self._graph.costs.quantum

        def add_block(first: int) -> None:
            monitor.raise_if_cancelled()
            block = slice(first, first + SOURCES_PER_TASK)
            sums = phast_rows(upward, downward, starts.take(block), finishes, quantum)
            rows[block] += self._graph.costs.measured(sums)

        blocks = range(0, len(sources), SOURCES_PER_TASK)
        pool = ThreadPoolExecutor(min(len(blocks), os.cpu_count() or 1, MOST_THREADS))
        try:
            for done, _ in enumerate(pool.map(add_block, blocks), 1):
                yield done / len(blocks)
        finally:
            pool.shutdown(cancel_futures=True)


def _restricted(hierarchy: Hierarchy, sources: Ints, targets: Ints) -> tuple[Ints, Adjacency, Adjacency]:
    """The part above these nodes and its ranks: the arcs up from the sources, and down to the targets."""
    above = np.zeros((2, len(hierarchy.rank)), dtype=bool)
    above[0, hierarchy.core_start :] = True
    graphs = hierarchy.upward, hierarchy.downward
    for graph, marks, nodes in zip(graphs, above, (sources, targets), strict=True):
        marks[hierarchy.rank[nodes]] = True
        mark_ancestors(graph, marks)
    kept = above.any(axis=0)
    numbers, parts = np.cumsum(kept, dtype=np.int32) - 1, []
    for graph, marks in zip(graphs, above, strict=True):
        counts = (np.diff(graph.offsets) * marks)[kept]
        arcs = spans(graph.offsets[:-1][kept], counts)
        parts.append(Adjacency(offsets_of(counts), numbers[graph.others[arcs]], graph.costs[arcs]))
    return numbers[hierarchy.rank].astype(np.int64), parts[0], parts[1]
