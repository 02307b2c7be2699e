"""Which colour each open site gets, alike on the map and in the styles of exports."""

from collections.abc import Mapping
from weakref import WeakKeyDictionary

import numpy as np

from planner.arrays import Floats, Ints
from planner.colours import SITE_COLOURS
from planner.network.geometry.web_mercator import project
from planner.study.result import Result

HUES = len(SITE_COLOURS)
# Pairs in the palette that some readers find close: two blues, blue and indigo, two oranges, green and pink.
ALIKE = ((0, 4), (0, 6), (1, 5), (2, 3))
MOST_WEIGHED = 1500
MOST_SAMPLED = 10_000
NEIGHBOURS = 5
# The closeness that a shared border or a shared point adds. Mere nearness gives at most 2.
BORDER = 20

_hues: WeakKeyDictionary[Result, Ints] = WeakKeyDictionary()


def site_hues(result: Result) -> Ints:
    """Each site's index in the palette. It depends on the result alone, so every map of it agrees."""
    if result not in _hues:
        plan, lon = result.plan, result.sites.lonlat[result.sites.located, 0]
        pacific = bool(len(lon) and np.ptp(lon % 360) < np.ptp(lon) - 1)
        sites, points = (project(one.lonlat, pacific=pacific) for one in (result.sites, result.demand))
        place = {site: at for at, site in enumerate(result.open_ids)}
        kept = {place[site]: hue % HUES for site, hue in result.site_colours.items() if site in place}
        _hues[result] = colour_sites(sites, plan.open_sites, points, plan.assignments, kept)
    return _hues[result]


def colour_sites(
    sites: Floats, open_sites: Ints, points: Floats, assignments: Ints, kept: Mapping[int, int] = {}
) -> Ints:
    """A palette index for each site. Neighbours differ, and a new colour repeats none until all are used.

    ``kept`` has earlier colours, by position in ``open_sites``. A site gives its up only if a neighbour
    has it too, and those listed first do so first.
    """
    hues = np.zeros(len(sites), dtype=np.int64)
    hues[open_sites] = np.arange(len(open_sites)) % HUES
    hues[open_sites[list(kept)]] = list(kept.values())
    if len(open_sites) > MOST_WEIGHED:
        return hues
    clash = np.eye(HUES)
    for first, second in ALIKE:
        clash[first, second] = clash[second, first] = 0.02
    place_of = np.full(len(sites) + 1, -1)
    place_of[open_sites] = np.arange(len(open_sites))
    assigned = place_of[assignments[:, :2]]
    closeness = _closeness(sites[open_sites], points, assigned)
    chosen = np.zeros((len(open_sites), HUES))
    chosen[list(kept), list(kept.values())] = 1
    new = [site for site in np.argsort(-closeness.sum(axis=1), kind="stable") if site not in kept]
    for site in (*new, *kept) * 2:
        chosen[site] = 0
        reuse = chosen.sum(axis=0) * (1e6 if len(open_sites) <= HUES else 1e-3)
        hue = int(np.argmin(closeness[site] @ chosen @ clash + reuse))
        if site in kept:
            matching = (closeness[site] >= BORDER) @ chosen
            hue = hue if matching[kept[site]] > matching[hue] else kept[site]
        chosen[site, hue] = 1
    hues[open_sites] = chosen.argmax(axis=1)
    return hues


def _closeness(sites: Floats, points: Floats, assigned: Ints) -> Floats:
    """High for sites whose points lie side by side; lower, and falling with distance, for the others."""
    places = sites @ (1, 1j)
    apart = np.nan_to_num(np.abs(places[:, None] - places), nan=9) + 1e-12
    np.fill_diagonal(apart, 9e9)
    closeness = (apart.min(axis=1, keepdims=True) / apart) ** 2
    if assigned.shape[1] > 1:
        first, second = assigned[assigned[:, 1] >= 0, :2].T
        closeness[first, second] += BORDER
    served = np.flatnonzero((assigned[:, 0] >= 0) & np.isfinite(points).all(axis=1))
    if len(served := served[:: len(served) // MOST_SAMPLED + 1]) > 1:
        closeness[_touching(points[served], assigned[served, 0])] += BORDER
    np.fill_diagonal(closeness, 0)
    return np.asarray(closeness + closeness.T)


def _touching(points: Floats, primaries: Ints) -> tuple[Ints, Ints]:
    """Pairs of sites that are the primaries of neighbouring points."""
    from scipy.spatial import KDTree

    _, nearest = KDTree(points).query(points, min(NEIGHBOURS + 1, len(points)))
    return primaries[:, None], primaries[nearest]
