"""The distances of a study, measured once and patched after edits."""

import threading
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.network.network import Network
from planner.network.travel import Travel
from planner.progress import Monitor
from planner.solver.distances.base import Distances
from planner.solver.distances.dense import DenseDistances
from planner.solver.validation import read_only
from planner.study.demand import Demand
from planner.study.inbound import Inbound, measure_inbound
from planner.study.layers import Layer
from planner.study.limits import check_size, keeps_table
from planner.study.matrix import DistanceMatrix
from planner.study.measuring import EarlierTable, Tabulate, on_network, without_network
from planner.study.placement import check_on_network, check_same_region, require_places
from planner.study.plane_matrix import PlaneMatrix, rounds_down
from planner.study.routing import router_for, snaps_for
from planner.study.scenario import Scenario
from planner.study.sites import Sites
from planner.study.suppliers import Suppliers

# More straight lines than this take longer to tabulate after an edit than most solves spend reading them.
MOST_TABULATED_AT_ONCE = 1_000_000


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
    """Distances (points × sites, in ``unit``) with the inputs that they are measured from."""

    demand: Demand
    sites: Sites
    network: Network | None
    matrix: DistanceMatrix | None
    travel: Travel
    distances: Distances
    unit: str
    demand_attachment: Attachment
    site_attachment: Attachment
    notes: tuple[str, ...] = ()
    inbound: Inbound | None = None
    base_demand: Demand | None = None
    """With ``base_sites``, the layers before a scenario's assumptions, once those are applied."""
    base_sites: Sites | None = None

    def table(self, monitor: Monitor) -> Floats:
        """All pairs, read-only. If the study keeps no table, they are measured anew."""
        if self.network is None or isinstance(self.distances, DenseDistances):
            return read_only(self.distances.block())
        snaps = (snaps_for(self.network, self.travel, layer) for layer in (self.demand, self.sites))
        return read_only(router_for(self.network, self.travel).table(next(snaps), next(snaps), monitor))


def way_of_measuring(matrix: DistanceMatrix | None, scenario: Scenario) -> Hashable:
    """Scenarios with equal ways have the same distances."""
    return scenario.travel, isinstance(matrix, PlaneMatrix) and rounds_down(scenario.objective)


class DistanceCache:
    """Shared by all the edits of one study. It keeps the last two, so that comparing scenarios is quick."""

    def __init__(self, tabulate: Tabulate | None = None) -> None:
        """``tabulate`` replaces ``Router.table``, so that a cluster can compute the table."""
        self._tabulate = tabulate
        self._recent: list[tuple[Hashable, Measured]] = []
        self._lock = threading.Lock()

    @cached_property
    def for_places(self) -> "DistanceCache":
        """For the places among which a greenfield search begins, which its next solve mostly has too."""
        return DistanceCache()

    def measure(
        self,
        demand: Demand,
        sites: Sites,
        network: Network | None,
        matrix: DistanceMatrix | None,
        scenario: Scenario,
        monitor: Monitor,
        suppliers: Suppliers | None = None,
    ) -> Measured:
        """The distances for these inputs. On a network, only new or moved rows and columns are measured."""
        for layer in (demand, sites):
            if not len(layer):
                raise InputError(f"The study has no {layer.NOUN}s. Import, generate or add some.")
        check_size(len(demand), len(sites))
        # A second task waits for the first one's table, but can still be cancelled.
        while not self._lock.acquire(timeout=0.1):
            monitor.raise_if_cancelled()
        try:
            way = network, matrix, way_of_measuring(matrix, scenario)
            earlier = next((one for its_way, one in self._recent if its_way == way), None)
            if (
                earlier is not None
                and earlier.demand.spots == demand.spots
                and earlier.sites.spots == sites.spots
            ):
                measured = replace(earlier, demand=demand, sites=sites)
            elif network is not None:
                measured = _on_network(
                    demand, sites, network, scenario.travel, earlier, self._tabulate, monitor
                )
            else:
                measured = _without_network(demand, sites, matrix, scenario)
            known = earlier.inbound if earlier is not None and earlier.sites.spots == sites.spots else None
            if suppliers is None:
                known = None
            elif known is None or known.suppliers is not suppliers:
                known = measure_inbound(suppliers, sites, network, matrix, scenario, monitor)
            measured = replace(measured, inbound=known)
            self._recent = [(way, measured), *(one for one in self._recent if one[1] is not earlier)][:2]
            return measured
        finally:
            self._lock.release()


def _without_network(
    demand: Demand, sites: Sites, matrix: DistanceMatrix | None, scenario: Scenario
) -> Measured:
    notes: tuple[str, ...] = ()
    travel = scenario.travel
    if matrix is None:
        _check_straight_lines(demand, sites)
    elif (travel.metric, travel.direction) != (Travel().metric, Travel().direction):
        notes = ("The metric and direction are not applied: a distance table is used as it stands.",)
    distances, unit = without_network(demand, sites, matrix, scenario), "" if matrix else travel.measured_in
    if keeps_table(*distances.shape) and distances.size <= MOST_TABULATED_AT_ONCE:
        distances = DenseDistances(distances.block())
    attachments = Attachment.not_needed(demand), Attachment.not_needed(sites)
    return Measured(demand, sites, None, matrix, travel, distances, unit, *attachments, notes)


def _check_straight_lines(demand: Demand, sites: Sites) -> None:
    require_places(demand)
    require_places(sites)
    check_same_region(demand, sites)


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
    known = None
    if earlier is not None and isinstance(earlier.distances, DenseDistances):
        rows, columns = _unmoved_rows(earlier.demand, demand), _unmoved_rows(earlier.sites, sites)
        known = EarlierTable(earlier.distances.block(), rows, columns)
    distances = on_network(router, points, origins, known, tabulate, monitor)
    notes: tuple[str, ...] = ()
    if travel.metric == "time" and router.guessed_speed_share > 0:
        notes = (
            f"{router.guessed_speed_share * 100:.3g} % of the roads state no speed, "
            "so the default for their class is used.",
        )
    on_points, on_sites = (
        Attachment(one.metres, one.attached, router.snap_limit) for one in (points, origins)
    )
    return Measured(demand, sites, network, None, travel, distances, router.unit, on_points, on_sites, notes)


def _unmoved_rows(old: Layer, new: Layer) -> Ints:
    """Where each row was before, if its id and place are the same; else -1."""
    rows = new.rows_in(old)
    same = np.isclose(old.lonlat[rows], new.lonlat, rtol=0, atol=0, equal_nan=True).all(axis=1)
    return np.where(same, rows, -1)
