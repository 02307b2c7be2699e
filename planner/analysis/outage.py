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
    """Service during an outage, as ``outage`` returns it.

    Positions are those of ``result.demand`` and ``result.sites``. Distances are in ``result.unit``.

    Attributes:
        result: The plan before the outage.
        failed: Positions of the sites that are out, in rising order.
        closed_edges: Numbers of the network's edges that the outage closes.
        closed_areas: The areas that it closes, each a ring of (longitude, latitude) in degrees.
        sites: Per point, the position of the site that now serves it; -1 where none does.
        distances: Per point, the distance to that site; NaN where there is none.
    """

    result: Result
    failed: Ints
    closed_edges: tuple[int, ...]
    closed_areas: tuple[Ring, ...]
    sites: Ints
    distances: Floats

    @property
    def stranded(self) -> Bools:
        """Per point, whether it has no assigned site left, or never had one."""
        return self.sites < 0

    @property
    def newly_stranded(self) -> Bools:
        """Per point, whether the outage takes its last site. The window and the command count these."""
        return np.asarray(self.stranded & ~self.result.unserved)

    @property
    def newly_stranded_demand(self) -> float:
        """The total demand of the points whose last site the outage takes."""
        return float(self.result.demand.demand[self.newly_stranded].sum())

    @property
    def moved(self) -> Bools:
        """Per point, whether a backup now serves it."""
        return np.asarray(~self.stranded & (self.sites != self.result.plan.assignments[:, 0]))

    @property
    def extra_distances(self) -> Floats:
        """Per point, how much farther it goes than it did to its primary; 0 where stranded."""
        return np.nan_to_num(self.distances - self.result.distances[:, 0])

    @property
    def stranded_demand(self) -> float:
        """The total demand of the stranded points."""
        return float(self.result.demand.demand[self.stranded].sum())

    @property
    def moved_demand(self) -> float:
        """The total demand of the points that a backup now serves."""
        return float(self.result.demand.demand[self.moved].sum())

    @property
    def mean_distance(self) -> float:
        """Weighted by demand, over the points still served."""
        return mean_and_worst(self.distances, self.result.demand.demand)[0]

    @property
    def worst_distance(self) -> float:
        """The greatest distance of a point still served; 0 if there is none."""
        return mean_and_worst(self.distances, self.result.demand.demand)[1]

    @property
    def loads(self) -> Floats:
        """Per site, the demand that it now serves."""
        served = ~self.stranded
        demand = self.result.demand.demand[served]
        return np.bincount(self.sites[served], demand, len(self.result.sites)).astype(float)

    @property
    def overloaded(self) -> Ints:
        """Positions of the sites that now serve more than their capacity."""
        return np.flatnonzero(self.loads > self.result.sites.capacity * (1 + 1e-9))

    @property
    def sentence(self) -> str:
        """The effect of the outage in words."""
        result, moved = self.result, self.moved
        extra, _ = mean_and_worst(self.extra_distances[moved], result.demand.demand[moved])
        parts = [f"Moved to a backup: {counted(int(moved.sum()), 'point')}"]
        if moved.any():
            parts[0] += f" (demand {number(self.moved_demand)}), {result.in_unit(extra)} farther on average"
        parts.append(f"Stranded: {counted(int(self.newly_stranded.sum()), 'point')}")
        if self.newly_stranded.any():
            parts[1] += f" (demand {number(self.newly_stranded_demand)})"
        if never := int(result.unserved.sum()):
            parts[1] += f", besides {never:,} that had no site before"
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
    """Fail sites or close roads, and see how a plan then serves its points. Nothing is solved again.

    Each point moves to its first assigned site that is left, and is stranded if none is. Where a closure
    lengthens the way to that site, the point takes the cheapest of those left.

    Args:
        result: The plan to examine.
        failed: Ids of open sites that are out.
        closed_edges: Numbers of edges to close, as ``nearest_edge`` gives them, beside the scenario's own.
        closed_areas: Areas whose roads close, each a ring of (longitude, latitude) corners in degrees.
        monitor: Receives progress while distances past a closure are measured, and may cancel.

    Returns:
        Each point's site and distance during the outage.

    Raises:
        InputError: A site is unknown or not open, an edge or area is not valid, or there is a closure but no
            network.
        CancelledError: The monitor cancelled the work.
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
