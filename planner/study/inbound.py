"""The leg from each site's nearest supplier, in the study's own distances."""

from dataclasses import dataclass

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.network.network import Network
from planner.network.travel import Travel
from planner.progress import Monitor
from planner.solver.distances.base import Distances
from planner.solver.distances.dense import DenseDistances
from planner.study.matrix import DistanceMatrix
from planner.study.measuring import without_network
from planner.study.placement import FAR_METRES, check_on_network, check_same_region, require_places
from planner.study.routing import router_for, routes_between, snaps_for
from planner.study.scenario import Scenario
from planner.study.sites import Sites
from planner.study.suppliers import Suppliers
from planner.wording import counted, listing, number


@dataclass(frozen=True, eq=False)
class Inbound:
    """For each site, the position of its nearest supplier and the distance from it; else -1 and NaN."""

    suppliers: Suppliers
    nearest: Ints
    distances: Floats
    notes: tuple[str, ...] = ()


def measure_inbound(
    suppliers: Suppliers,
    sites: Sites,
    network: Network | None,
    matrix: DistanceMatrix | None,
    scenario: Scenario,
    monitor: Monitor,
) -> Inbound:
    notes: list[str] = []
    if network is not None:
        table, notes = _on_network(suppliers, sites, network, scenario.travel, monitor)
        legs = DenseDistances(np.ascontiguousarray(table))
    elif matrix is not None:
        require_rows(suppliers, matrix)
        legs = DenseDistances(without_network(suppliers, sites, matrix, scenario).block().T.copy())
    else:
        require_places(suppliers)
        check_same_region(sites, suppliers)
        # A straight line is as long both ways, so the sites can stand as the points.
        return _nearest(suppliers, without_network(sites, suppliers, None, scenario), notes)
    return _nearest(suppliers, legs, notes)


def inbound_routes(
    suppliers: Suppliers, sites: Sites, network: Network | None, travel: Travel, pairs: list[tuple[int, int]]
) -> list[Floats]:
    """A lon/lat line from the supplier to the site for each (site position, supplier position)."""
    if network is None or travel.direction == "to-site":
        return routes_between(suppliers, sites, network, travel, [pair[::-1] for pair in pairs])
    return routes_between(sites, suppliers, network, travel, pairs)


def _nearest(suppliers: Suppliers, legs: Distances, notes: list[str]) -> Inbound:
    nearest, distances = (
        one[:, 0] for one in legs.cheapest(1, np.arange(len(suppliers)), np.zeros(len(suppliers)))
    )
    return Inbound(
        suppliers, nearest.astype(np.int64), np.where(nearest >= 0, distances, np.nan), tuple(notes)
    )


def _on_network(
    suppliers: Suppliers, sites: Sites, network: Network, travel: Travel, monitor: Monitor
) -> tuple[Floats, list[str]]:
    """Sites × suppliers. Goods leave the supplier, whichever way the demand's trips run."""
    require_places(suppliers, network.node_names)
    router = router_for(network, travel)
    origins, ends = snaps_for(network, travel, suppliers), snaps_for(network, travel, sites)
    check_on_network(suppliers, origins.attached, origins.metres, network)
    notes = []
    for rows, state in (
        (~origins.attached, "past the snap limit and not used"),
        (
            origins.attached & (origins.metres > FAR_METRES),
            "far from the network, a stretch that is not counted",
        ),
    ):
        if rows.any():
            names = listing(
                _with_metres(suppliers.ids[row], origins.metres[row]) for row in np.flatnonzero(rows)
            )
            notes.append(f"{counted(int(rows.sum()), suppliers.NOUN)} {state}: {names}.")
    if travel.direction == "to-site":
        return router.table(origins, ends, monitor).T, notes
    return router.table(ends, origins, monitor), notes


def _with_metres(name: str, metres: float) -> str:
    return f"{name} ({number(metres)} m)" if np.isfinite(metres) else name


def require_rows(suppliers: Suppliers, matrix: DistanceMatrix) -> None:
    rows = set(matrix.demand_ids)
    if missing := [one for one in suppliers.ids if one not in rows]:
        raise InputError(
            f"{matrix.name} has no distances from supplier {listing(missing)}. List each supplier in the "
            "table as if it were a demand point, under the same id, with its distance to each site."
        )
