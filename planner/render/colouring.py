"""Which colour each open site and each distance gets."""

import math
from collections.abc import Mapping

import numpy as np

from planner.arrays import Floats, Ints

HUES = 7
# Pairs in the palette that some readers find close: two blues, blue and indigo, two oranges, green and pink.
ALIKE = ((0, 4), (0, 6), (1, 5), (2, 3))
MOST_WEIGHED = 1500
MOST_SAMPLED = 10_000
NEIGHBOURS = 5
# The closeness that a shared border or a shared point adds. Mere nearness gives at most 2.
BORDER = 20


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


def distance_breaks(distances: Floats, classes: int) -> Floats:
    """Round, evenly spaced limits between the classes. The last class is open, so outliers set no scale."""
    known = distances[np.isfinite(distances)]
    far = (np.quantile(known, 0.95) or known.max()) if len(known) else 0
    return round_down(far / (classes - 1) or 1, (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)) * np.arange(1.0, classes)


def round_down(value: float, leads: tuple[float, ...]) -> float:
    """The greatest of ``leads`` times a power of ten that is at most ``value``."""
    power = 10.0 ** math.floor(math.log10(value))
    return max((lead for lead in leads if lead * power <= value), default=leads[0]) * power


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
