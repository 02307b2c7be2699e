"""Criticality of links: the single cuts of a backbone, and the stretches of road that matter most."""

from dataclasses import dataclass
from itertools import islice
from numbers import Integral
from typing import TYPE_CHECKING

import numpy as np

from planner.analysis.link_names import backbone_names, midpoint, road_names
from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.network.network import Network
from planner.progress import SILENT, Monitor
from planner.study.result import Result

if TYPE_CHECKING:
    from planner.analysis.link_harm import LinkHarm

# In one ranking, dead ends and the sites' own streets would crowd out every main road and bridge.
USUAL_COUNTS = {"stranding": 10, "detour": 10, "site access": 3, "bridge": 5}


@dataclass(frozen=True, kw_only=True)
class WeakLink:
    """The harm of closing one link or stretch of road, as ``outage(result, closed_edges=[edge])`` gives it.

    Attributes:
        name: A link's two ends. A road's name and number, or else its class, with its longitude and latitude
            if those would not tell it from another.
        stranded_demand: Demand that can reach none of its sites. Points that never had one are left out.
        extra_travel: Σ demand × added distance in the result's ``unit``, over the points still served. It
            can be negative where capacities or handling costs had kept points from a nearer site.
        detoured_demand: Demand that is still served, by another route or from another of its sites.
        cut_off_sites: Ids of the open sites that are cut off from all the demand whose primary they are.
        edge: The number of the edge that is closed.
        stretch: That edge, and the others in a run with it whose closure does much the same harm.
        lonlat: Longitude and latitude of the middle of ``edge``, in degrees; None if it has no place.
    """

    name: str
    stranded_demand: float
    extra_travel: float
    detoured_demand: float
    cut_off_sites: tuple[str, ...]
    edge: int
    stretch: tuple[int, ...]
    lonlat: tuple[float, float] | None

    @property
    def matters(self) -> bool:
        """Whether the closure strands or detours any demand."""
        return self.stranded_demand > 0 or self.detoured_demand > 0

    @property
    def extra_distance(self) -> float:
        """How much farther the detoured demand goes, on average."""
        return self.extra_travel / self.detoured_demand if self.detoured_demand > 0 else 0.0


def weakest_links(
    result: Result, count: int | None = None, *, monitor: Monitor = SILENT
) -> tuple[WeakLink, ...]:
    """Close each link of the network in turn, and rank the closures. Nothing is solved again.

    A backbone has an entry for each link that is open. On roads, a run of edges whose closures do much the
    same harm is one entry, and four kinds are listed together: the 10 stretches that strand most, the 10
    that add most travel, up to 3 that add more still by cutting a site off, and the 5 bridges that add most.

    Args:
        result: The plan to examine.
        count: On roads, how many stretches of each kind; None for the numbers above. On a backbone, how
            many links; None for all.
        monitor: Receives progress, and may cancel.

    Returns:
        The closures, by stranded demand and then by extra travel, the worst first.

    Raises:
        InputError: The study has no network, or ``count`` is not a whole number above 0.
        CancelledError: The monitor cancelled the work.
    """
    from planner.analysis.link_harm import link_harm

    network = network_to_cut(result.network)
    if count is not None and not (isinstance(count, Integral) and count > 0):
        raise InputError(f"The count of links must be a whole number above 0, not {count!r}.")
    harm = link_harm(result, network, monitor)
    stranded, extra = harm.stranded.sum(axis=1), harm.extra_travel.sum(axis=1)
    if network.kind == "backbone":
        edges = _worst_first(network, harm.open_edges, stranded, extra)[:count]
        every_name = backbone_names(network)
        runs, names = list(edges[:, None]), [every_name[edge] for edge in edges]
    else:
        runs = _worst_stretches(result, network, harm, stranded, extra, count)
        names = road_names(network, runs)
    return tuple(
        WeakLink(
            name=name,
            stranded_demand=float(stranded[run[0]]),
            extra_travel=float(extra[run[0]]),
            detoured_demand=float(harm.detoured[run[:1]].sum()),
            cut_off_sites=_cut_off_sites(result, harm, run[0]),
            edge=int(run[0]),
            stretch=tuple(run.tolist()),
            lonlat=midpoint(network, run[0]),
        )
        for name, run in zip(names, runs, strict=True)
    )


def network_to_cut(network: Network | None) -> Network:
    if network is None:
        raise InputError(
            "This study has no roads or backbone, so it has no links to rank. Add one with --roads."
        )
    return network


def _worst_first(network: Network, edges: Ints, first: Floats, second: Floats) -> Ints:
    """Of equals, a bridge comes first, and then the longest edge, which is the easiest to find."""
    ties = -network.edge_length[edges], ~np.isin(edges, network.bridges)
    return edges[np.lexsort((*ties, -second[edges], -first[edges]))]


def _worst_stretches(
    result: Result, network: Network, harm: "LinkHarm", stranded: Floats, extra: Floats, count: int | None
) -> list[Ints]:
    from planner.analysis.stretches import stretches

    room = {kind: count or usual for kind, usual in USUAL_COUNTS.items()}
    stranding = _worst_first(network, np.flatnonzero(stranded > 0), stranded, extra)
    runs = {run[0]: run for run in islice(stretches(network, harm.stranded, stranding), room["stranding"])}

    detouring = _worst_first(network, np.flatnonzero(extra > 0), extra, stranded)
    for run in stretches(network, harm.extra_travel, detouring):
        kind = "site access" if _cut_off_sites(result, harm, run[0]) else "detour"
        if room[kind]:
            room[kind] -= 1
            runs.setdefault(run[0], run)
        if not room["detour"]:
            break

    bridges = detouring[np.isin(detouring, network.bridges)]
    listed = np.concatenate([bridges[:0], *runs.values()])
    for run in islice(stretches(network, harm.extra_travel, bridges), room["bridge"]):
        if run[0] not in listed:
            runs[run[0]] = run[np.isin(run, bridges)]
    return [runs[edge] for edge in _worst_first(network, np.array(list(runs), dtype=int), stranded, extra)]


def _cut_off_sites(result: Result, harm: "LinkHarm", edge: int) -> tuple[str, ...]:
    primaries, size = result.plan.assignments[:, 0], len(result.sites)
    own = np.bincount(primaries[(primaries >= 0) & (result.demand.demand > 0)], minlength=size)
    lost = np.bincount(primaries[harm.primary_lost[[edge]].indices], minlength=size)
    return tuple(result.sites.ids[site] for site in np.flatnonzero((lost == own) & (own > 0)))
