"""The places that a greenfield search tries: all over at first, and then round the sites that it opens."""

import numpy as np
import shapely

from planner.arrays import Floats, Ints
from planner.network.candidates.clustering import cluster, in_space
from planner.network.candidates.places import Places
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, on_unit_sphere
from planner.network.geometry.sphere import lonlat_of, rings_round
from planner.study.distance_cache import DistanceCache
from planner.study.greenfield.places import Ground, spread_of
from planner.study.greenfield.trials import Trial, Trials
from planner.study.placement import require_places
from planner.study.requirements import requirements_of

RING = 6
EVEN_SHARE = 0.15  # of the weight, so that points of little demand get places too
MOST_REPAIRS = 8
WEISZFELD_STEPS = 40
# Of a cutoff. A site that covers several points often stands far from all of them.
COVERING_RINGS = (0.45, 0.9)


def representatives(demand: Places, count: int) -> Floats:
    """Every distinct place, or the middles of ``count`` clusters."""
    lonlat, rows = np.unique(demand.lonlat, axis=0, return_inverse=True)
    if len(lonlat) <= count:
        return lonlat
    weights = np.bincount(rows.ravel(), demand.weights)
    shares = (1 - EVEN_SHARE) * weights / (weights.sum() or 1) + EVEN_SHARE / len(weights)
    return lonlat[cluster(in_space(lonlat, np.zeros(len(lonlat), np.int64)), shares, count)[0]]


def first_places(trials: Trials, ground: Ground, count: int, cache: DistanceCache) -> Floats:
    """About ``count`` places that represent the demand, with enough in reach of each point."""
    if ground.listed is not None and len(ground.listed) <= count:
        return ground.listed
    demand, scenario = trials.demand, trials.scenario
    middles = representatives(Places(demand.lonlat, demand.demand), count)
    ranks = int(requirements_of(demand, scenario).max())
    wanted = 2 * max(ranks, scenario.site_count or scenario.min_sites or 0)
    places = ground.near(middles, -(-wanted // len(middles)))
    if trials.suppliers and trials.inbound_weight:
        require_places(trials.suppliers)
        at = trials.suppliers.lonlat
        places = np.vstack([places, ground.near(representatives(Places(at, np.ones(len(at))), count), ranks)])
    within = [scenario.within or 0] * bool(scenario.service_level)
    if cutoffs := [one for one in (*(scenario.cutoffs or ()), *within) if 0 < one < np.inf]:
        angle = min(cutoffs) * _angle_per_unit(trials, middles, cache)
        rings = [rings_round(middles, np.full(len(middles), angle * share), RING) for share in COVERING_RINGS]
        between = ground.near(np.vstack(rings))
        places = np.vstack([places, representatives(Places(between, np.ones(len(between))), count)])
    return _with_all_in_reach(trials, ground, np.unique(places, axis=0), count, cache)


def _angle_per_unit(trials: Trials, places: Floats, cache: DistanceCache) -> float:
    """How far a unit of the study's distance goes as the crow flies, judged on some pairs."""
    if trials.network is None:
        return 1 / (EARTH_RADIUS_KM * trials.scenario.travel.per_straight_km)
    some, points = (
        places[:: len(places) // 20 + 1],
        np.arange(0, len(trials.demand), len(trials.demand) // 200 + 1),
    )
    measured = trials.measure(some, cache).distances.block(points)[:, -len(some) :]
    chords = np.linalg.norm(
        on_unit_sphere(trials.demand.lonlat[points])[:, None] - on_unit_sphere(some), axis=2
    )
    usable = np.isfinite(measured) & (measured > 0)
    return float(np.median(chords[usable] / measured[usable])) if usable.any() else 0.0


def _with_all_in_reach(
    trials: Trials, ground: Ground, places: Floats, count: int, cache: DistanceCache
) -> Floats:
    """With more places by the points that have too few within their cutoffs, level or island."""
    demand, scenario = trials.demand, trials.scenario
    if trials.network is None and not (scenario.cutoffs or scenario.service_level):
        return places
    needed = requirements_of(demand, scenario)
    ranks = min(int(needed.max()), len(places))
    cutoffs = scenario.cutoffs if scenario.cutoffs and scenario.objective != "coverage" else (np.inf,)
    limits = np.array([*cutoffs, *[cutoffs[0] if len(cutoffs) == 1 else np.inf] * ranks][:ranks])
    for _ in range(MOST_REPAIRS):
        measured = trials.measure(places, cache)
        nearest = measured.distances.nearest(ranks, ~measured.sites.having("forbidden"))
        is_short = ((nearest > limits) | np.isinf(nearest)) & (np.arange(ranks) < needed[:, None])
        if scenario.service_level and scenario.within is not None:
            is_far = nearest[:, 0] > scenario.within
            # With half the demand that the level can spare, so that there is a choice.
            if 2 * demand.demand[is_far].sum() > (1 - scenario.service_level) * demand.demand.sum():
                is_short[:, 0] |= is_far
        if not len(short := np.flatnonzero(is_short.any(axis=1) & measured.demand_attachment.attached)):
            break
        middles = representatives(Places(demand.lonlat[short], np.ones(len(short))), count)
        more = np.unique(np.vstack([places, ground.near(middles, ranks)]), axis=0)
        if len(more) == len(places):
            break
        places = more
    return places


def neighbours(trials: Trials, ground: Ground, trial: Trial, scale: float) -> Floats:
    """Places round each placed site, at ``scale`` times the mean distance of its points and nearer."""
    plan, chosen = trial.plan, trial.chosen
    if not len(chosen):
        return chosen
    opened = plan.open_sites[plan.open_sites >= trial.kept]
    points, ranks = np.nonzero(plan.assignments >= trial.kept)
    sites = np.searchsorted(opened, plan.assignments[points, ranks])
    weights = trials.demand.demand[points] * trial.problem.weights[points, ranks]
    served, at = on_unit_sphere(trials.demand.lonlat[points]), on_unit_sphere(chosen)
    chords = np.linalg.norm(served - at[sites], axis=1)
    extents = np.bincount(sites, chords, len(at)) / np.maximum(np.bincount(sites, minlength=len(at)), 1)
    extents[extents == 0] = spread_of(trials.demand.lonlat)
    found = [rings_round(chosen, extents * scale / part, RING, turn=part / scale) for part in (1, 3)]
    found.append(lonlat_of(_weber_points(*_with_supply(trials, served, weights, sites, at), at)))
    # The best place is often exactly at a point, which rings only come near.
    by_site = np.lexsort((chords, sites))
    found.append(trials.demand.lonlat[points[by_site[np.diff(sites[by_site], prepend=-1) > 0]]])
    if plan.objective == "worst":
        found.append(lonlat_of(_centres(served, sites, at)))
    return np.vstack(
        [ground.near(np.vstack(found)), ground.near(chosen, RING if ground.listed is not None else 1)]
    )


def _with_supply(
    trials: Trials, served: Floats, weights: Floats, sites: Ints, at: Floats
) -> tuple[Floats, Floats, Ints]:
    """A site's nearest supplier pulls on it as one more point, with all the site's load."""
    if not (trials.suppliers and trials.inbound_weight):
        return served, weights, sites
    suppliers = on_unit_sphere(trials.suppliers.lonlat)
    nearest = suppliers[(at @ suppliers.T).argmax(axis=1)]
    loads = np.bincount(sites, weights, len(at)) * trials.inbound_weight
    return np.vstack([served, nearest]), np.append(weights, loads), np.append(sites, np.arange(len(at)))


def _weber_points(served: Floats, weights: Floats, sites: Ints, at: Floats) -> Floats:
    """Each site's place of least weighted distance to its points, by Weiszfeld's iteration."""
    axes = np.ascontiguousarray(served.T)
    pulls = weights
    for _ in range(WEISZFELD_STEPS):
        sums = np.column_stack([np.bincount(sites, pulls * axis, len(at)) for axis in axes])
        lengths = np.linalg.norm(sums, axis=1, keepdims=True)
        at = np.where(lengths > 0, sums / np.where(lengths > 0, lengths, 1), at)
        squares = sum((axis - own[sites]) ** 2 for axis, own in zip(axes, at.T, strict=True))
        pulls = weights / np.sqrt(np.maximum(squares * (1 - squares / 4), 1e-24))
    return at


def _centres(served: Floats, sites: Ints, at: Floats) -> Floats:
    """The centre of the smallest circle round each site's points, in the plane that touches the site."""
    centres = at.copy()
    for site in np.unique(sites):
        axes = np.linalg.svd(at[site, None])[2][1:]
        circle = shapely.minimum_bounding_circle(shapely.multipoints(served[sites == site] @ axes.T))
        if not circle.is_empty:
            centres[site] += shapely.get_coordinates(circle.centroid)[0] @ axes
    return centres
