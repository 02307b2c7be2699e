"""The distance table of a study, measured once and patched after edits."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.network.network import Network
from planner.network.travel import METRES_PER_UNIT, Travel
from planner.progress import Monitor
from planner.solver.problem import Problem
from planner.study.demand import Demand
from planner.study.layers import Layer
from planner.study.limits import check_pairs
from planner.study.matrix import DistanceMatrix
from planner.study.placement import check_on_network, check_same_region, require_places
from planner.study.routing import router_for, snaps_for
from planner.study.sites import Sites

if TYPE_CHECKING:
    from planner.network.routing.router import Router, Snaps

Tabulate = Callable[["Router", "Snaps", "Snaps", Monitor], Floats]


@dataclass(frozen=True)
class Attachment:
    """Each row's snap distance in metres, and whether that is within the snap limit."""

    metres: Floats
    attached: Bools
    limit: float = np.inf

    @classmethod
    def not_needed(cls, layer: Layer) -> "Attachment":
        return cls(np.full(len(layer), np.nan), np.ones(len(layer), dtype=bool))


@dataclass(frozen=True, eq=False)
class Measured:
    """A distance table (points × sites, in ``unit``) with the inputs that it was measured from."""

    demand: Demand
    sites: Sites
    network: Network | None
    matrix: DistanceMatrix | None
    travel: Travel
    table: Floats
    unit: str
    demand_attachment: Attachment
    site_attachment: Attachment
    notes: tuple[str, ...] = ()
    posed: list[Problem] = field(default_factory=list)
    """The last problem on this table. Later ones derive from it, and so skip checking and sorting it."""


class DistanceCache:
    """Shared by all the edits of one study. Two tables are kept, so that comparing scenarios is quick."""

    def __init__(self, tabulate: Tabulate | None = None) -> None:
        """``tabulate`` replaces ``Router.table``, so that a cluster can compute the table."""
        self._tabulate = tabulate
        self._recent: list[Measured] = []
        self._lock = threading.Lock()

    def measure(
        self,
        demand: Demand,
        sites: Sites,
        network: Network | None,
        matrix: DistanceMatrix | None,
        travel: Travel,
        monitor: Monitor,
    ) -> Measured:
        """The table for these inputs. On a network, only new or moved rows and columns are measured."""
        for layer in (demand, sites):
            if not len(layer):
                raise InputError(f"The study has no {layer.NOUN}s. Import, generate or add some.")
        check_pairs(len(demand), len(sites))
        # A second task waits for the first one's table, but can still be cancelled.
        while not self._lock.acquire(timeout=0.1):
            monitor.raise_if_cancelled()
        try:
            same_way = (network, matrix, travel)
            earlier = next(
                (one for one in self._recent if (one.network, one.matrix, one.travel) == same_way), None
            )
            if (
                earlier is not None
                and _same_rows(earlier.demand, demand)
                and _same_rows(earlier.sites, sites)
            ):
                measured = replace(earlier, demand=demand, sites=sites)
            elif network is not None:
                measured = _on_network(demand, sites, network, travel, earlier, self._tabulate, monitor)
            else:
                measured = _without_network(demand, sites, matrix, travel)
            measured.table.setflags(write=False)
            self._recent = [measured, *(one for one in self._recent if one is not earlier)][:2]
            return measured
        finally:
            self._lock.release()


def _same_rows(old: Layer, new: Layer) -> bool:
    return old is new or (old.ids == new.ids and np.array_equal(old.lonlat, new.lonlat, equal_nan=True))


def _without_network(demand: Demand, sites: Sites, matrix: DistanceMatrix | None, travel: Travel) -> Measured:
    notes: tuple[str, ...] = ()
    if matrix is not None:
        table, unit = matrix.between(demand.ids, sites.ids), ""
        if (travel.metric, travel.direction) != (Travel().metric, Travel().direction):
            notes = ("The metric and direction are not applied: a distance table is used as it stands.",)
    else:
        _check_straight_lines(demand, sites, travel)
        table, unit = straight_lines(demand.lonlat, sites.lonlat, travel), travel.unit
    attachments = Attachment.not_needed(demand), Attachment.not_needed(sites)
    return Measured(demand, sites, None, matrix, travel, table, unit, *attachments, notes)


def _check_straight_lines(demand: Demand, sites: Sites, travel: Travel) -> None:
    if travel.metric == "time":
        raise InputError("Straight lines have no travel time. Use the distance metric, or give roads.")
    require_places(demand)
    require_places(sites)
    check_same_region(demand, sites)


def straight_lines(points: Floats, sites: Floats, travel: Travel) -> Floats:
    from planner.network.geometry.great_circle import great_circle_table

    table = great_circle_table(points, sites)
    table *= (2 if travel.direction == "round-trip" else 1) * (1000 / METRES_PER_UNIT[travel.unit])
    return table


def _on_network(
    demand: Demand,
    sites: Sites,
    network: Network,
    travel: Travel,
    earlier: Measured | None,
    tabulate: Tabulate | None,
    monitor: Monitor,
) -> Measured:
    monitor.report("Attaching points to the network")
    for layer in (demand, sites):
        require_places(layer, network.node_names)
    router = router_for(network, travel)
    points, origins = snaps_for(network, travel, demand), snaps_for(network, travel, sites)
    check_on_network(demand, points.attached, points.metres, network)
    check_on_network(sites, origins.attached, origins.metres, network)
    if earlier is None:
        table = (
            tabulate(router, points, origins, monitor) if tabulate else router.table(points, origins, monitor)
        )
    else:
        old_rows, old_columns = _rows_in(earlier.demand, demand), _rows_in(earlier.sites, sites)
        table = earlier.table[np.ix_(old_rows, old_columns)]
        new_rows, new_columns = np.flatnonzero(old_rows < 0), np.flatnonzero(old_columns < 0)
        kept_columns = np.flatnonzero(old_columns >= 0)
        if len(new_columns):
            table[:, new_columns] = router.table(points, origins.take(new_columns), monitor)
        if len(new_rows) and len(kept_columns):
            block = router.table(points.take(new_rows), origins.take(kept_columns), monitor)
            table[np.ix_(new_rows, kept_columns)] = block
    notes: tuple[str, ...] = ()
    if travel.metric == "time" and router.guessed_speed_share > 0:
        notes = (
            f"{router.guessed_speed_share * 100:.3g} % of the roads state no speed, "
            "so the default for their class is used.",
        )
    on_points, on_sites = (
        Attachment(one.metres, one.attached, router.snap_limit) for one in (points, origins)
    )
    return Measured(demand, sites, network, None, travel, table, router.unit, on_points, on_sites, notes)


def _rows_in(old: Layer, new: Layer) -> Ints:
    """Where each row was before, if its id and place are the same; else -1."""

    def keys(layer: Layer) -> list[Hashable]:
        return [(one, place.tobytes()) for one, place in zip(layer.ids, layer.lonlat, strict=True)]

    row_of = {key: row for row, key in enumerate(keys(old))}
    return np.array([row_of.get(key, -1) for key in keys(new)], dtype=np.int64)
