"""Two figures by which plans with different weights can be compared: everyday cost and the worst outage."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from planner.analysis.criticality import Harm, worst_outage
from planner.progress import SILENT
from planner.study.open_distances import OpenDistances, among_all
from planner.study.result import Result
from planner.study.study import Study, measure


@dataclass(frozen=True, kw_only=True)
class Standing:
    """A plan's everyday cost and worst outage, by which plans with different rank weights can be compared.

    Attributes:
        label: The plan's name in a table or chart.
        result: The plan.
        everyday_cost: With no site out: the opening costs, and the service by primaries alone.
        mean_distance: To the primary, weighted by demand, in ``result.unit``.
        worst_outage: The worst outage of one site or zone. A point with no backup is taken to fall back on
            the cheapest open site in another zone that it can reach, as it would in life.
    """

    label: str
    result: Result
    everyday_cost: float
    mean_distance: float
    worst_outage: Harm


def standing_of(result: Result, study: Study, label: str) -> Standing:
    """``study`` has the distances that the plan was solved on."""
    distances = among_all(measure(study.as_solved(result), SILENT).distances)
    return Standing(
        label=label,
        result=result,
        everyday_cost=result.everyday_cost,
        mean_distance=result.ranks[0].mean_distance,
        worst_outage=worst_outage_of(result, distances),
    )


def like_the_last(points: Sequence[Standing]) -> list[Standing]:
    """Those that serve the same demand. A plan that serves less is cheaper for that reason alone."""
    return [one for one in points if np.array_equal(one.result.unserved, points[-1].result.unserved)]


def pays_for_new_sites(result: Result) -> bool:
    return bool(result.opening_costs[result.is_open & ~result.sites.existing].any())


def worst_outage_of(result: Result, distances: OpenDistances) -> Harm:
    """As ``Standing.worst_outage``."""
    return worst_outage(with_fallbacks(result, distances), distances)


def with_fallbacks(result: Result, to_open: OpenDistances) -> Result:
    """The plan, where each point with no backup has the cheapest other site as one. Only for outages."""
    spare, opened = ((0, 0), (0, 1)), result.plan.open_sites
    assigned = np.pad(result.plan.assignments, spare, constant_values=-1)
    distances = np.pad(result.distances, spare, constant_values=np.nan)
    alone = np.flatnonzero((assigned[:, 0] >= 0) & (assigned[:, 1] < 0))
    zones, surcharges = result.zone_numbers, result.sites.handling_cost / result.scenario.cost_rate
    sites, found = to_open.of_points(alone).cheapest_outside(
        zones[assigned[alone, 0]], opened, zones, surcharges
    )
    assigned[alone, 1], distances[alone, 1] = sites, np.where(sites >= 0, found, np.nan)
    return replace(result, plan=replace(result.plan, assignments=assigned), distances=distances)
