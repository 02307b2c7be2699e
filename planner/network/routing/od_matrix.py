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
# Contracting the graph takes about as long as this many plain searches.
SOURCES_WORTH_CONTRACTING = 100


class MatrixBuilder:
    """Searches from the smaller side, and contracts the graph once a matrix is large enough to pay."""

    def __init__(self, graph: TravelGraph) -> None:
        self._graph = graph
        self._lock = threading.Lock()
        self._prepared: dict[bool, tuple[Hierarchy, Hierarchy]] = {}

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
            contract = searches >= SOURCES_WORTH_CONTRACTING or True in self._prepared
            if contract not in self._prepared:
                made = hierarchies(self._graph.arcs, self._graph.size, monitor, contract=contract)
                self._prepared = {contract: made}
            return self._prepared[contract]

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
        starts = starts._replace(nodes=hierarchy.rank[starts.nodes])
        finishes = finishes._replace(nodes=hierarchy.rank[finishes.nodes])
        sweep_order, downward = _restricted_sweep(hierarchy.downward, finishes.nodes)
        quantum = self._graph.costs.quantum

        def add_block(first: int) -> None:
            monitor.raise_if_cancelled()
            block = slice(first, first + SOURCES_PER_TASK)
            rows[block] += phast_rows(
                hierarchy.upward, sweep_order, downward, starts.take(block), finishes, quantum
            )

        blocks = range(0, len(sources), SOURCES_PER_TASK)
        pool = ThreadPoolExecutor(min(len(blocks), os.cpu_count() or 1, MOST_THREADS))
        try:
            for done, _ in enumerate(pool.map(add_block, blocks), 1):
                yield done / len(blocks)
        finally:
            pool.shutdown(cancel_futures=True)


def _restricted_sweep(downward: Adjacency, nodes: Ints) -> tuple[Ints, Adjacency]:
    """The nodes and downward arcs that lead to these targets, by falling rank."""
    needed = np.zeros(len(downward.offsets) - 1, dtype=bool)
    needed[nodes] = True
    mark_ancestors(downward, needed)
    counts = np.diff(downward.offsets)
    sweep_order = np.flatnonzero(needed & (counts > 0))[::-1].copy()
    arcs = spans(downward.offsets[sweep_order], counts[sweep_order])
    return sweep_order, Adjacency(
        offsets_of(counts[sweep_order]), downward.others[arcs], downward.costs[arcs]
    )
