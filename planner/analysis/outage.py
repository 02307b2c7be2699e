"""What happens to a plan when sites fail or roads close."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.network.travel import Ring
from planner.progress import SILENT, Monitor
from planner.study.result import Result, mean_and_worst
from planner.study.routing import router_for, snaps_for
from planner.wording import counted, listing, number


@dataclass(frozen=True, eq=False, kw_only=True)
class Outage:
    """Service during an outage. Positions are those of ``result.demand`` and ``result.sites``."""

    result: Result
    failed: Ints
    closed_edges: tuple[int, ...]
    closed_areas: tuple[Ring, ...]
    sites: Ints
    """The site that now serves each point; -1 where none does."""
    distances: Floats
    """To that site; NaN where there is none."""

    @property
    def stranded(self) -> Bools:
        """Points with no assigned site left, also those that never had one."""
        return self.sites < 0

    @property
    def moved(self) -> Bools:
        return np.asarray(~self.stranded & (self.sites != self.result.plan.assignments[:, 0]))

    @property
    def extra_distances(self) -> Floats:
        """How much farther each point goes than to its primary; 0 where stranded."""
        return np.nan_to_num(self.distances - self.result.distances[:, 0])

    @property
    def stranded_demand(self) -> float:
        return float(self.result.demand.demand[self.stranded].sum())

    @property
    def moved_demand(self) -> float:
        return float(self.result.demand.demand[self.moved].sum())

    @property
    def mean_distance(self) -> float:
        """Weighted by demand, over the points still served."""
        return mean_and_worst(self.distances, self.result.demand.demand)[0]

    @property
    def worst_distance(self) -> float:
        return mean_and_worst(self.distances, self.result.demand.demand)[1]

    @property
    def loads(self) -> Floats:
        """The demand that each site now serves."""
        served = ~self.stranded
        demand = self.result.demand.demand[served]
        return np.bincount(self.sites[served], demand, len(self.result.sites)).astype(float)

    @property
    def overloaded(self) -> Ints:
        """Sites that now serve more than their capacity."""
        return np.flatnonzero(self.loads > self.result.sites.capacity * (1 + 1e-9))

    @property
    def sentence(self) -> str:
        result, moved = self.result, self.moved
        extra, _ = mean_and_worst(self.extra_distances[moved], result.demand.demand[moved])
        parts = [f"Moved to a backup: {counted(int(moved.sum()), 'point')}"]
        if moved.any():
            parts[0] += f" (demand {number(self.moved_demand)}), {result.in_unit(extra)} farther on average"
        parts.append(f"Stranded: {counted(int(self.stranded.sum()), 'point')}")
        if self.stranded.any():
            parts[1] += f" (demand {number(self.stranded_demand)})"
        if never := int(result.unserved.sum()):
            parts[1] += f", counting {never:,} that had no site before"
        if not self.stranded.all():
            mean, worst = result.in_unit(self.mean_distance), result.in_unit(self.worst_distance)
            parts.append(f"Mean distance {mean}, worst {worst}")
        if len(self.overloaded):
            parts.append(f"Over capacity: {listing(result.sites.ids[site] for site in self.overloaded)}")
        return ". ".join(parts) + "."


def outage(
    result: Result,
    failed: Iterable[str] = (),
    *,
    closed_edges: Iterable[int] = (),
    closed_areas: Iterable[Ring] = (),
    monitor: Monitor = SILENT,
) -> Outage:
    """Each point moves to its first assigned site that is left, and is stranded if none is.

    Where a closure lengthens the way to that site, the point takes the cheapest of those left.
    """
    down = result.sites.positions(failed)
    if closed := [result.sites.ids[site] for site in down if not result.is_open[site]]:
        raise InputError(
            f"Site {listing(closed)} is not open in this plan, so it cannot fail. "
            f"The open sites are {listing(result.open_ids, 20)}."
        )
    edges, areas = tuple(closed_edges), tuple(closed_areas)
    assigned, rows = result.plan.assignments, np.arange(len(result.demand))
    left = (assigned >= 0) & ~np.isin(assigned, down)
    rank, distances = left.argmax(axis=1), result.distances
    if edges or areas:
        distances = _distances_past_closures(result, edges, areas, monitor)
        left &= np.isfinite(distances)
        unit_costs = result.scenario.cost_rate * distances + result.sites.handling_cost[assigned]
        detoured = ~np.isclose(distances[rows, rank], result.distances[rows, rank], rtol=1e-9, atol=1e-12)
        rank = np.where(detoured, np.where(left, unit_costs, np.inf).argmin(axis=1), rank)
    served = left.any(axis=1)
    return Outage(
        result=result,
        failed=np.unique(down),
        closed_edges=edges,
        closed_areas=areas,
        sites=np.where(served, assigned[rows, rank], -1),
        distances=np.where(served, distances[rows, rank], np.nan),
    )


def _distances_past_closures(
    result: Result, edges: tuple[int, ...], areas: tuple[Ring, ...], monitor: Monitor
) -> Floats:
    network, usual = result.network, result.scenario.travel
    if network is None:
        raise InputError("This study has no network, so nothing can be closed. Fail sites instead.")
    travel = replace(
        usual, closed_edges=(*usual.closed_edges, *edges), closed_areas=(*usual.closed_areas, *areas)
    )
    opened = result.plan.open_sites
    # Closures do not move where a point attaches, so the usual attachments serve.
    points, sites = snaps_for(network, usual, result.demand), snaps_for(network, usual, result.sites)
    table = router_for(network, travel).table(points, sites.take(opened), monitor)
    return np.take_along_axis(table, np.searchsorted(opened, result.plan.assignments), axis=1)
