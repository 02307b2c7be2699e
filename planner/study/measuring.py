"""The distances between two layers, from each kind of source."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.progress import Monitor
from planner.solver.blocks import blocks, in_threads
from planner.solver.distances.base import Distances
from planner.solver.distances.dense import DenseDistances
from planner.study.layers import Layer
from planner.study.limits import keeps_table
from planner.study.matrix import DistanceMatrix
from planner.study.plane_matrix import PlaneMatrix
from planner.study.scenario import Scenario

if TYPE_CHECKING:
    from planner.network.routing.router import Router, Snaps

Tabulate = Callable[["Router", "Snaps", "Snaps", Monitor], Floats]


class EarlierTable(NamedTuple):
    """A table from before an edit, and where each row and column was in it; -1 for a new or moved one."""

    table: Floats
    rows: Ints
    columns: Ints


def without_network(
    demand: Layer, sites: Layer, matrix: DistanceMatrix | None, scenario: Scenario
) -> Distances:
    """From the user's table, or else by straight line."""
    if isinstance(matrix, PlaneMatrix):
        return matrix.on_demand(demand.ids, sites.ids, scenario.objective)
    if matrix is not None:
        return DenseDistances(np.ascontiguousarray(matrix.between(demand.ids, sites.ids)))
    from planner.study.straight_distances import GreatCircleDistances

    return GreatCircleDistances(demand.lonlat, sites.lonlat, scenario.travel.per_straight_km)


def on_network(
    router: "Router",
    points: "Snaps",
    sites: "Snaps",
    earlier: EarlierTable | None,
    tabulate: Tabulate | None,
    monitor: Monitor,
) -> Distances:
    """A table, of which only the new rows and columns are measured; or none, if it would be too large."""
    if not keeps_table(len(points), len(sites)):
        from planner.study.road_distances import RoadDistances

        return RoadDistances(router, points, sites, monitor)
    if earlier is None:
        return DenseDistances(
            tabulate(router, points, sites, monitor) if tabulate else router.table(points, sites, monitor)
        )
    table = _rearranged(earlier)
    new_rows, new_columns = np.flatnonzero(earlier.rows < 0), np.flatnonzero(earlier.columns < 0)
    kept_columns = np.flatnonzero(earlier.columns >= 0)
    if len(new_columns):
        table[:, new_columns] = router.table(points, sites.take(new_columns), monitor)
    if len(new_rows) and len(kept_columns):
        block = router.table(points.take(new_rows), sites.take(kept_columns), monitor)
        table[np.ix_(new_rows, kept_columns)] = block
    return DenseDistances(table)


def _rearranged(earlier: EarlierTable) -> Floats:
    table = np.empty((len(earlier.rows), len(earlier.columns)))

    # Runs of columns that are still side by side are copied whole.
    kept = np.flatnonzero(earlier.columns >= 0)
    breaks = np.flatnonzero((np.diff(kept) != 1) | (np.diff(earlier.columns[kept]) != 1)) + 1
    runs = [(run[0], earlier.columns[run[0]], len(run)) for run in np.split(kept, breaks) if len(run)]
    same_rows = np.array_equal(earlier.rows, np.arange(len(earlier.table)))

    def fill(rows: slice) -> None:
        old = earlier.table[rows if same_rows else earlier.rows[rows]]
        for now, before, count in runs:
            table[rows, now : now + count] = old[:, before : before + count]

    in_threads(fill, blocks(len(table), max(table.shape[1], earlier.table.shape[1])))
    return table
