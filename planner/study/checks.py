"""Checks before a solve: points far from the network or cut off, and rules that cannot be used."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, cast
from weakref import WeakKeyDictionary

import numpy as np

from planner.arrays import Bools, Ints
from planner.errors import InputError
from planner.solver.blocks import blocks
from planner.solver.distances.base import Distances
from planner.solver.distances.dense import DenseDistances
from planner.study.assumptions import scenario_sites
from planner.study.distance_cache import Measured
from planner.study.placed_sites import placing
from planner.study.placement import FAR_METRES
from planner.study.requirements import requirements_of
from planner.study.scenario import Scenario
from planner.study.settings import GOALS
from planner.study.site_rules import failure_probabilities, regions_of
from planner.study.sites import Sites
from planner.wording import counted, number

if TYPE_CHECKING:
    from planner.study.road_distances import RoadDistances

# For a requirement above this, all the sites are counted, which takes less memory than listing the nearest.
MOST_RANKS_LISTED = 8
_reach_nobody: WeakKeyDictionary[Distances, Bools] = WeakKeyDictionary()
LAYERS: tuple[Literal["demand", "sites"], ...] = ("demand", "sites")


@dataclass(frozen=True)
class Finding:
    """A demand point or site that is far from the network or cut off.

    Attributes:
        kind: ``far`` if snapped over more than 500 m; ``unattached`` if past the snap limit; ``unreachable``
            for a point that reaches fewer sites than it requires, or a site that reaches no point.
        layer: ``demand`` or ``sites``.
        position: Its row in that layer.
        id: Its id.
        message: What is wrong, as a phrase to follow the id.
        remedy: What to do, as a sentence.
    """

    kind: Literal["far", "unattached", "unreachable"]
    layer: Literal["demand", "sites"]
    position: int
    id: str
    message: str
    remedy: str


def find_problems(measured: Measured, scenario: Scenario) -> tuple[Finding, ...]:
    """Every finding: the unattached first, then the unreachable, then the far."""
    found = snap_findings(measured)
    unattached = {(one.layer, one.position) for one in found if one.kind == "unattached"}
    found += [
        one for one in _reach_findings(measured, scenario) if (one.layer, one.position) not in unattached
    ]
    return tuple(sorted(found, key=lambda one: ("unattached", "unreachable", "far").index(one.kind)))


def snap_findings(measured: Measured) -> list[Finding]:
    """The rows that are far from the network or unattached, the farthest first in each layer."""
    limit = number(measured.demand_attachment.limit)
    found = []
    for layer in LAYERS:
        attachment = measured.demand_attachment if layer == "demand" else measured.site_attachment
        rows = np.flatnonzero(~attachment.attached | (attachment.metres > FAR_METRES))
        for row in rows[np.argsort(-attachment.metres[rows], kind="stable")]:
            metres, attached = attachment.metres[row], attachment.attached[row]
            found.append(
                Finding(
                    "far" if attached else "unattached",
                    layer,
                    int(row),
                    getattr(measured, layer).ids[row],
                    f"{number(metres)} m from the network" if np.isfinite(metres) else "no usable road near",
                    "Check its place: that stretch is not counted in its distances."
                    if attached
                    else f"Move it, remove it, or raise the snap limit from {limit} m.",
                )
            )
    return found


def reach_nobody(measured: Measured) -> Bools:
    """For each site, whether no demand point can be reached from it."""
    if (found := _reach_nobody.get(measured.distances)) is None:
        found = _reach_nobody[measured.distances] = _sites_that_reach_nobody(measured.distances)
    return found


def _sites_that_reach_nobody(distances: Distances) -> Bools:
    if distances.complete:
        return np.zeros(distances.shape[1], dtype=bool)
    if not isinstance(distances, DenseDistances):
        return ~cast("RoadDistances", distances).reaching_sites()
    # A few points settle most sites.
    nobody: Bools = np.isinf(distances.block(slice(0, 16)).min(axis=0))
    nobody[nobody] = np.isinf(distances.block(sites=np.flatnonzero(nobody)).min(axis=0))
    return nobody


def _sites_in_reach(distances: Distances, sites: Ints, needed: Ints) -> Ints:
    """How many of these sites each point can reach. Counting may stop at what it needs."""
    if distances.complete:
        return np.full(len(needed), len(sites))
    count = min(int(needed.max()), MOST_RANKS_LISTED)
    reach: Ints = (distances.cheapest(count, sites, np.zeros(distances.shape[1]))[0] >= 0).sum(axis=1)
    unsure = np.flatnonzero((reach == count) & (needed > count))
    for rows in blocks(len(unsure), len(sites)):
        reach[unsure[rows]] = np.isfinite(distances.block(unsure[rows], sites)).sum(axis=1)
    return reach


def _reach_findings(measured: Measured, scenario: Scenario) -> list[Finding]:
    needed = requirements_of(measured.demand, scenario)
    reach = _sites_in_reach(measured.distances, np.flatnonzero(~measured.sites.having("forbidden")), needed)
    short = [
        Finding(
            "unreachable",
            "demand",
            int(row),
            measured.demand.ids[row],
            f"can reach {counted(int(reach[row]), 'site')} but requires {needed[row]}",
            "Add a site that it can reach, or lower its requirement."
            if scenario.allow_shortfall
            else "Add a site that it can reach, lower its requirement, or allow a shortfall.",
        )
        for row in np.flatnonzero(reach < needed)
    ]
    idle = [
        Finding(
            "unreachable",
            "sites",
            int(row),
            measured.sites.ids[row],
            "can reach no demand point",
            "Move it to a connected road, or remove it.",
        )
        for row in np.flatnonzero(reach_nobody(measured))
    ]
    return short + idle


def check_goal(scenario: Scenario, sites: Sites) -> None:
    """Raise InputError, in the window's terms, for a goal and rules that no solve could use."""
    sites = scenario_sites(sites, scenario)
    goal, is_limited = GOALS[scenario.objective][0], bool(scenario.site_count or scenario.max_sites)
    if scenario.service_level and scenario.within is None:
        raise InputError("The service level needs a distance or time. Say how near the primary must be.")
    if scenario.objective in ("coverage", "fewest") and not (scenario.cutoffs or scenario.service_level):
        other = " or a service level" * (scenario.objective == "fewest")
        raise InputError(f"“{goal}” needs a cutoff{other}. Say how far the primary may be.")
    if scenario.objective in ("coverage", "worst") and not is_limited and scenario.budget is None:
        raise InputError(
            f"“{goal}” needs a limit, or every site would open. Give a number of sites or a budget."
        )
    regions_of(sites, scenario)
    failure_probabilities(sites, scenario, np.flatnonzero(sites.having("forbidden")))
    usable = len(sites) - sites.status.count("forbidden")
    if (wanted := scenario.site_count or scenario.min_sites or 0) > usable > 0 and not placing(sites):
        raise InputError(f"{wanted:,} sites cannot open, since there are only {usable:,}. Ask for fewer.")
    unpriced = np.isnan(sites.cost) & sites.having("candidate")
    if scenario.opening_cost is None and unpriced.any():
        if np.isfinite(sites.cost).any() or scenario.budget is not None:
            raise InputError(f"No opening cost is known for {counted(unpriced.sum(), 'site')}. Give one.")
        if scenario.objective in ("cost", "expected") and not is_limited:
            raise InputError("With no opening cost, every site would open. Give one, or the number of sites.")


def check_site_limits(least: int | None, most: int | None) -> None:
    if least and most and least > most:
        raise InputError(f"At least {least} sites and at most {most} cannot both hold. Change one.")
