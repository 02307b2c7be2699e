"""What happens to a plan when sites fail or roads close."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from planner.analysis.differences import farther_by, outage_cost
from planner.analysis.stranded import counted_distances, nearest_still_open
from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.network.travel import Ring, Travel
from planner.progress import SILENT, Monitor
from planner.study.failover import ROUNDING
from planner.study.open_distances import OpenDistances, along_network, open_distances
from planner.study.result import Result, mean_and_worst
from planner.wording import counted, listing, percent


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
        fallback_sites: Per point that the outage strands, the nearest open site that it can still reach;
            -1 where there is none, and for all other points.
        fallback_distances: Per point, the distance to that site; NaN where there is none.
    """

    result: Result
    failed: Ints
    closed_edges: tuple[int, ...]
    closed_areas: tuple[Ring, ...]
    sites: Ints
    distances: Floats
    fallback_sites: Ints = field(default_factory=lambda: np.array(-1))
    fallback_distances: Floats = field(default_factory=lambda: np.array(np.nan))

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
    def stranded_share(self) -> float:
        """``newly_stranded_demand`` as a share of all demand, from 0 to 1."""
        return self.newly_stranded_demand / float(self.result.demand.demand.sum() or 1)

    @property
    def cut_off(self) -> Bools:
        """Per point, whether the outage strands it and it can reach no open site at all."""
        return np.asarray(self.newly_stranded & (self.fallback_sites < 0))

    @property
    def fallback(self) -> tuple[float, float] | None:
        """Stranded points' mean and worst distance to the nearest site still open, if they reach one."""
        if np.isnan(self.fallback_distances).all():
            return None
        return mean_and_worst(self.fallback_distances, self.result.demand.demand)

    @property
    def moved(self) -> Bools:
        """Per point, whether a backup now serves it."""
        return np.asarray(~self.stranded & (self.sites != self.result.plan.assignments[:, 0]))

    @property
    def extra_distances(self) -> Floats:
        """Per point, how much farther it goes than it did to its primary; 0 where stranded."""
        return np.nan_to_num(self.distances - self.result.distances[:, 0])

    @property
    def extra_cost(self) -> float:
        """What it adds to the everyday cost, with handling and inbound cost. The stranded add nothing."""
        result, handling = self.result, self.result.sites.handling_cost
        dearer = (handling[self.sites] - handling[result.plan.assignments[:, 0]]) * ~self.stranded
        return float(result.demand.demand @ (result.scenario.cost_rate * self.extra_distances + dearer))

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
        """Weighted by demand, over all the points that had a site.

        A stranded point counts at the nearest site still open, and never at less than its usual distance.
        """
        return self._figures[0]

    @property
    def worst_distance(self) -> float:
        """The greatest of the distances that ``mean_distance`` counts."""
        return self._figures[1]

    @property
    def _figures(self) -> tuple[float, float]:
        stand_ins = counted_distances(self.fallback_distances, self.result.distances[:, 0])
        return mean_and_worst(np.where(self.stranded, stand_ins, self.distances), self.result.demand.demand)

    @property
    def loads(self) -> Floats:
        """Per site, the demand that it now serves."""
        served = ~self.stranded
        demand = self.result.demand.demand[served]
        return np.bincount(self.sites[served], demand, len(self.result.sites)).astype(float)

    @property
    def overloaded(self) -> Ints:
        """Positions of the sites that now serve more than their capacity."""
        return np.flatnonzero(self.loads > self.result.sites.capacity * ROUNDING)

    @property
    def sentence(self) -> str:
        """The effect of the outage in words."""
        result, moved = self.result, self.moved
        extra, _ = mean_and_worst(self.extra_distances[moved], result.demand.demand[moved])
        moves = f"Moved to a backup: {counted(int(moved.sum()), 'point')}"
        if moved.any():
            moves += (
                f" (demand {result.of_demand(self.moved_demand)}), {farther_by(result, extra)} on average"
            )
        is_stranding = self.newly_stranded.any()
        parts = [*self._stranded_sentences(), moves][:: 1 if is_stranding else -1]
        if not self.cut_off.any():
            mean, worst = result.in_unit(self.mean_distance), result.in_unit(self.worst_distance)
            parts.append(
                f"Mean distance {mean}, worst {worst}{', the stranded included' * bool(is_stranding)}"
            )
        if cost := outage_cost(result, self.extra_cost):
            parts.append(f"While it lasts, {'and the stranded aside, ' * bool(is_stranding)}{cost}")
        elif result.suppliers and not result.has_money:
            parts.append("The trips from the suppliers are not in these distances")
        if len(self.overloaded):
            parts.append(f"Over capacity: {listing(result.sites.labels[site] for site in self.overloaded)}")
        return ". ".join(parts) + "."

    def _stranded_sentences(self) -> list[str]:
        result, count = self.result, int(self.newly_stranded.sum())
        amount = counted(count, "point")
        if count:
            demand = result.of_demand(self.newly_stranded_demand)
            amount = f"{percent(self.stranded_share)} of the demand, {amount} (demand {demand})"
        parts = [f"Stranded: {amount}"]
        if never := int(result.unserved.sum()):
            parts[0] += f", besides {never:,} that had no site before"
        if cut_off := int(self.cut_off.sum()):
            parts.append(f"{'They' if cut_off == count else f'{cut_off:,} of them'} can reach no site")
        if self.fallback:
            mean, worst = map(result.in_unit, self.fallback)
            who = "the others" if cut_off else "they"
            parts.append(
                f"At the nearest site still open, {who} would go {mean} on average, and at worst {worst}"
            )
        return parts


def outage(
    result: Result,
    failed: Iterable[str] = (),
    *,
    zones: Iterable[str] = (),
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
        zones: Names of zones or hazards whose open sites are out as well.
        closed_edges: Numbers of edges to close, as ``nearest_edge`` gives them, beside the scenario's own.
        closed_areas: Areas whose roads close, each a ring of (longitude, latitude) corners in degrees.
        monitor: Receives progress while distances past a closure are measured, and may cancel.

    Returns:
        Each point's site and distance during the outage.

    Raises:
        InputError: A site or zone is unknown, a site is not open, an edge or area is not valid, or there is
            a closure but no network.
        CancelledError: The monitor cancelled the work.
    """
    down = result.sites.positions(failed)
    if closed := [result.sites.labels[site] for site in down if not result.is_open[site]]:
        raise InputError(
            f"Site {listing(closed)} is not open in this plan, so it cannot fail. "
            f"The open sites are {listing(result.open_labels, 20)}."
        )
    down = np.concatenate([down, *map(result.open_sites_in, [zones] if isinstance(zones, str) else zones)])
    edges, areas = tuple(closed_edges), tuple(closed_areas)
    assigned, rows = result.plan.assignments, np.arange(len(result.demand))
    left = (assigned >= 0) & ~np.isin(assigned, down)
    rank, distances, opened, to_open = left.argmax(axis=1), result.distances, result.plan.open_sites, None
    if edges or areas:
        to_open = past_closures(result, edges, areas, monitor)
        distances = to_open.pairs(rows[:, None], np.where(assigned >= 0, assigned, opened[0]))
        left &= np.isfinite(distances)
        unit_costs = result.scenario.cost_rate * distances + result.sites.handling_cost[assigned]
        detoured = ~np.isclose(distances[rows, rank], result.distances[rows, rank], rtol=1e-9, atol=1e-12)
        rank = np.where(detoured, np.where(left, unit_costs, np.inf).argmin(axis=1), rank)
    served = left.any(axis=1)
    fallback_sites, fallback_distances = np.full(len(rows), -1), np.full(len(rows), np.nan)
    if (lost := ~served & ~result.unserved).any():
        of_lost = (to_open or open_distances(result)).of_points(np.flatnonzero(lost))
        fallback_sites[lost], fallback_distances[lost] = nearest_still_open(of_lost, opened, down)
    return Outage(
        result=result,
        failed=np.unique(down),
        closed_edges=edges,
        closed_areas=areas,
        sites=np.where(served, assigned[rows, rank], -1),
        distances=np.where(served, distances[rows, rank], np.nan),
        fallback_sites=fallback_sites,
        fallback_distances=fallback_distances,
    )


def travel_past(usual: Travel, edges: tuple[int, ...], areas: tuple[Ring, ...]) -> Travel:
    return replace(
        usual, closed_edges=(*usual.closed_edges, *edges), closed_areas=(*usual.closed_areas, *areas)
    )


def past_closures(
    result: Result, edges: tuple[int, ...], areas: tuple[Ring, ...], monitor: Monitor
) -> OpenDistances:
    if result.network is None:
        raise InputError("This study has no network, so nothing can be closed. Fail sites instead.")
    return along_network(result, travel_past(result.scenario.travel, edges, areas), monitor)
