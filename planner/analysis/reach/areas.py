"""The service areas of a plan, and the demand within each limit."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.analysis.outage import Outage, past_closures
from planner.analysis.reach.nearest import RANKS, NearestTwo, Outlines
from planner.arrays import Ints
from planner.errors import InputError
from planner.progress import SILENT, Monitor
from planner.solver.sentences import share_at_most
from planner.study.open_distances import open_distances
from planner.study.result import Result
from planner.study.scenario import checked_limits
from planner.wording import number

if TYPE_CHECKING:
    from shapely import MultiLineString, MultiPolygon


@dataclass(frozen=True, eq=False, kw_only=True)
class ServiceArea:
    """One site's part of a ``Band``. Shapes are shapely's, in longitude and latitude; None where empty.

    Attributes:
        site_id: At rank 1, the nearest open site. At rank 2, the nearest that does not fail with that one.
        rank: 1 or 2.
        limit: In ``result.unit``.
        points: The number of demand points that have this site at this rank, within the limit.
        demand: Their demand.
        polygon: The ground of which the same is true. It holds that of the smaller limits.
        streets: The streets of which it is true, without those that a smaller limit has.
    """

    site_id: str
    rank: int
    limit: float
    points: int
    demand: float
    polygon: "MultiPolygon | None"
    streets: "MultiLineString | None"


@dataclass(frozen=True, eq=False, kw_only=True)
class Band:
    """All that is within one limit of an open site (rank 1), or of two that do not fail together (rank 2).

    Attributes:
        rank: 1 or 2.
        limit: In ``result.unit``.
        points: The number of demand points within it, by the distance table.
        demand: Their demand.
        share: That as a share of all demand, from 0 to 1.
        lost_demand: The demand that is within it on a usual day, but not during the outage.
        polygon: Its ground, as a shapely shape in longitude and latitude; None where there is none.
        lost: Likewise, the ground that the outage takes from it.
    """

    rank: int
    limit: float
    points: int
    demand: float
    share: float
    lost_demand: float
    polygon: "MultiPolygon | None"
    lost: "MultiPolygon | None"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ServiceAreas:
    """What a plan's sites reach, as ``service_areas`` returns it.

    Attributes:
        result: The plan.
        outage: The outage during which they hold, or None.
        limits: In rising order, in ``result.unit``.
        bands: One for each rank and limit, by rank and then limit.
        areas: The bands' parts by site, in the same order. Empty parts are left out.
        note: Why there are no shapes, as on a backbone or with a distance table; else empty.
    """

    result: Result
    outage: Outage | None
    limits: tuple[float, ...]
    bands: tuple[Band, ...]
    areas: tuple[ServiceArea, ...]
    note: str

    @property
    def band_names(self) -> list[str]:
        """``Up to 4 min``, ``4 to 8 min`` and ``Over 8 min``."""
        return band_names(self.result, self.limits)

    @property
    def sentence(self) -> str:
        """The shares of the demand within the widest limit, in words."""
        one, two = (band for band in self.bands if band.limit == self.limits[-1])
        near, twice = share_at_most(one.share), share_at_most(two.share)
        reach = f"{near} of the demand is within {self.result.in_unit(one.limit)} of an open site"
        both = f"{twice} is within that of two{' in different zones' * bool(self.result.zones)}"
        if self.outage:
            return f"During the outage, {reach}, and {both}."
        return f"{reach}, and {both}, and so stays covered after any one outage."

    def __repr__(self) -> str:
        return f"<ServiceAreas within {', '.join(map(self.result.in_unit, self.limits))}>"


def service_areas(
    result: Result,
    limits: float | Iterable[float],
    *,
    outage: Outage | None = None,
    monitor: Monitor = SILENT,
) -> ServiceAreas:
    """Find the ground, streets and demand within each limit of one open site, and of two.

    Distances are measured as the plan's were, in the same direction, to every open site and not only the
    assigned ones. By straight line the areas are circles. A backbone or a distance table gives the demand
    alone, and a ``note``.

    Args:
        result: The plan to examine.
        limits: Up to six distances or times in ``result.unit``, such as ``study.scenario.service_areas``.
        outage: An outage of ``result``, from ``outage()``, whose sites are out and whose roads are closed.
        monitor: Receives progress, and may cancel.

    Returns:
        The bands, and each site's part of them.

    Raises:
        InputError: There is no limit, one is not a number above 0, or the outage is of another plan.
        CancelledError: The monitor cancelled the work.
    """
    if not (ordered := checked_limits(limits)):
        raise InputError("Give the limits of the service areas, as in --service-areas 4,8.")
    if outage is not None and outage.result.plan is not result.plan:
        raise InputError("The outage is of another plan. Make it from this one.")
    up = np.setdiff1d(result.plan.open_sites, outage.failed if outage else ()).astype(np.int64)
    usual = _demand_reach(result, result.plan.open_sites, ordered[-1], None, monitor)
    now = _demand_reach(result, up, ordered[-1], outage, monitor) if outage else usual
    note = _why_no_shapes(result, ordered)
    outlines = {} if note else _outlines(result, ordered, up, outage, monitor)
    demand, bands, areas = result.demand.demand, [], []
    for rank, limit in product(RANKS, ordered):
        sites, shapes = now.within(rank, limit), outlines.get((rank, limit), Outlines())
        within = float(demand[sites >= 0].sum())
        bands.append(
            Band(
                rank=rank,
                limit=limit,
                points=int((sites >= 0).sum()),
                demand=within,
                share=within / float(demand.sum() or 1),
                lost_demand=float(demand[(sites < 0) & (usual.within(rank, limit) >= 0)].sum()),
                polygon=_unless_empty(shapes.whole),
                lost=_unless_empty(shapes.lost),
            )
        )
        points, amounts = (np.bincount(sites + 1, one, len(result.sites) + 1)[1:] for one in (None, demand))
        for site in up.tolist():
            area = ServiceArea(
                site_id=result.sites.ids[site],
                rank=rank,
                limit=limit,
                points=int(points[site]),
                demand=float(amounts[site]),
                polygon=_unless_empty(shapes.polygons.get(site)),
                streets=shapes.streets.get(site),
            )
            areas += [area] * bool(area.points or area.polygon or area.streets)
    return ServiceAreas(
        result=result, outage=outage, limits=ordered, bands=tuple(bands), areas=tuple(areas), note=note
    )


def band_names(result: Result, limits: Sequence[float]) -> list[str]:
    between = [f"{number(low)} to {result.in_unit(high)}" for low, high in pairwise(limits)]
    return [f"Up to {result.in_unit(limits[0])}", *between, f"Over {result.in_unit(limits[-1])}"]


def _why_no_shapes(result: Result, limits: Sequence[float]) -> str:
    from planner.analysis.reach.straight import radius_km
    from planner.network.geometry.circles import GREATEST_RADIUS_KM

    if result.matrix is not None:
        cause = "a distance table says nothing of the ground between its points"
    elif result.network is not None:
        cause = "a backbone serves its nodes, not the ground between them" * (result.network.kind != "roads")
    else:
        is_vast = radius_km(max(limits), result.scenario.travel) > GREATEST_RADIUS_KM
        cause = f"a circle may have a radius of at most {GREATEST_RADIUS_KM:,} km" * is_vast
    return cause and f"No service areas are drawn, since {cause}. The demand within each limit is counted."


def _demand_reach(
    result: Result, up: Ints, limit: float, outage: Outage | None, monitor: Monitor
) -> NearestTwo:
    if outage is not None and (outage.closed_edges or outage.closed_areas):
        distances = past_closures(result, outage.closed_edges, outage.closed_areas, monitor)
    else:
        distances = open_distances(result)
    zones, nearest = result.zone_numbers, NearestTwo(len(result.demand), result.zone_numbers, limit)
    first, to_first = distances.cheapest(1, up)
    nearest.sites[0], nearest.distances[0] = first[:, 0], to_first[:, 0]
    nearest.sites[1], nearest.distances[1] = distances.cheapest_outside(zones[first[:, 0]], up, zones)
    return nearest


def _outlines(
    result: Result, limits: Sequence[float], up: Ints, outage: Outage | None, monitor: Monitor
) -> dict[tuple[int, float], Outlines]:
    if result.network is None:
        from planner.analysis.reach.straight import circle_outlines

        return circle_outlines(result, limits, up, monitor)
    from planner.analysis.reach.on_roads import road_outlines

    return road_outlines(result, result.network, limits, outage, monitor)


def _unless_empty(shape: Any) -> Any:
    return None if shape is None or shape.is_empty else shape
