"""The hot loops that fit assignments to capacities: an auction (Bertsekas), then shifts and swaps.

``picks`` are columns of ``distances``, by point and rank. A point that moves a rank to a site that it already
uses trades the two ranks, and so shifts only the difference of their loads.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel

# How many of a full site's assignments are asked to make way for another.
MOST_ASKED = 30


class Terms(NamedTuple):
    """A model's arrays, for the open sites only."""

    distances: Floats
    surcharges: Floats
    weights: Floats
    limits: Floats
    misses: Floats
    loads: Floats
    zones: Ints
    """Empty where there are none."""


@kernel
def relieve(
    picks: Ints, terms: Terms, rooms: Floats, capacity_duals: Floats, increment: float, most_work: int
) -> tuple[int, bool]:
    """As in an auction, the fullest site raises its dual until those that mind least have moved away.

    Returns the work done, and whether more of it could change anything.
    """
    points, ranks = picks.shape
    regrets, sizes, bidders = np.empty(points), np.empty(points), np.empty((points, 3), np.int64)
    changes, shifts = np.empty(len(rooms)), np.empty(len(rooms))
    work = 0
    while work < most_work:
        source, count = rooms.argmin(), 0
        if rooms[source] >= 0:
            return work, False
        for point in range(points):
            for rank in range(ranks):
                if picks[point, rank] != source:
                    continue
                least, target = np.inf, -1
                _effects(picks, terms, point, rank, changes, shifts)
                for new in range(len(rooms)):
                    change, shifted = changes[new], shifts[new]
                    if shifted > 0 and change / shifted + capacity_duals[new] < least:
                        least, target = change / shifted + capacity_duals[new], new
                regrets[count], sizes[count] = least, shifts[target]
                bidders[count, 0], bidders[count, 1], bidders[count, 2] = point, rank, target
                count += target >= 0
                work += len(rooms) + 60
        work += picks.size // 3 + 50
        if not count:
            return work, False
        while count and rooms[source] < 0:
            first = _next_to_leave(regrets[:count], sizes, -rooms[source], capacity_duals[source], increment)
            capacity_duals[source], count = max(capacity_duals[source], regrets[:count].min()), count - 1
            _shift(picks, terms, rooms, bidders[first, 0], bidders[first, 1], bidders[first, 2])
            regrets[first], sizes[first] = regrets[count], sizes[count]
            for field in range(3):
                bidders[first, field] = bidders[count, field]
            work += count + 50
        capacity_duals[source] += increment
    return work, True


@kernel
def _next_to_leave(regrets: Floats, sizes: Floats, excess: float, dual: float, increment: float) -> int:
    """The least loss for each unit of the excess that it takes away, so that little room is left idle."""
    dual, least, first = max(dual, regrets.min()), np.inf, 0
    for place, regret in enumerate(regrets):
        loss = (max(regret - dual, 0.0) + increment) * max(1.0, sizes[place] / excess)
        if loss < least:
            least, first = loss, place
    return first


@kernel
def economise(picks: Ints, terms: Terms, rooms: Floats, members: Ints, starts: Ints) -> tuple[int, int]:
    """One pass that makes each saving that fits, or fits once another point has made way.

    ``members[starts[site] : starts[site + 1]]`` are a site's assignments as flat positions, the most willing
    to leave first. Returns the work done and the savings made.
    """
    ranks = picks.shape[1]
    work = savings = 0
    refuges, changes, shifts = np.full(picks.size, -1), np.empty(len(rooms)), np.empty(len(rooms))
    for making_way in (False, True):
        for flat in range(picks.size):
            point, rank = flat // ranks, flat % ranks
            if picks[point, rank] < 0:
                continue
            _effects(picks, terms, point, rank, changes, shifts)
            old, best, wish = picks[point, rank], -1, int(changes.argmin())
            for new in range(len(rooms)):
                if new != old and -rooms[old] <= shifts[new] <= rooms[new]:
                    best = new if best < 0 or changes[new] < changes[best] else best
            refuges[flat] = best
            if best >= 0 and changes[best] < 0:
                _shift(picks, terms, rooms, point, rank, best)
                savings += 1
            elif making_way and changes[wish] < 0 < shifts[wish]:
                others = members[starts[wish] : starts[wish + 1]]
                savings += _make_way(picks, terms, rooms, point, rank, wish, others[:MOST_ASKED], refuges)
                work += 40 * min(len(others), MOST_ASKED)
    return work + 2 * picks.size * (len(rooms) + 60), savings


@kernel
def _make_way(
    picks: Ints, terms: Terms, rooms: Floats, point: int, rank: int, new: int, others: Ints, refuges: Ints
) -> int:
    """Move to a full site, if that saves even when another point must leave it."""
    ranks, old = picks.shape[1], picks[point, rank]
    change, shifted = _effect(picks, terms, point, rank, new)
    least, leaver, refuge = 1e-9 * change, -1, -1
    for flat in others:
        if flat // ranks == point or picks[flat // ranks, flat % ranks] != new:
            continue
        for site in (old, refuges[flat]):
            if site >= 0:
                more, freed = _effect(picks, terms, flat // ranks, flat % ranks, site)
                fits = shifted - rooms[new] <= freed <= rooms[site] + (shifted if site == old else 0.0)
                if fits and change + more < least:
                    least, leaver, refuge = change + more, flat, site
    if leaver < 0:
        return 0
    _shift(picks, terms, rooms, leaver // ranks, leaver % ranks, refuge)
    _shift(picks, terms, rooms, point, rank, new)
    return 1


@kernel
def _effects(picks: Ints, terms: Terms, point: int, rank: int, changes: Floats, shifts: Floats) -> None:
    """``_effect`` for every site. A call for each would cost far more than the sum itself."""
    weight, limit, miss = terms.weights[point, rank], terms.limits[point, rank], terms.misses[point, rank]
    before, load = _paid(terms, point, rank, picks[point, rank]), terms.loads[point, rank]
    distances, surcharges = terms.distances[point], terms.surcharges
    for new, distance in enumerate(distances):
        after = weight * (distance + surcharges[new]) + (miss if distance > limit else 0.0)
        changes[new], shifts[new] = after - before if distance < np.inf else np.inf, load
    for held in picks[point]:
        if held >= 0 and held != picks[point, rank]:
            for new, zone in enumerate(terms.zones):
                if zone == terms.zones[held]:
                    changes[new] = np.inf
    for held in picks[point]:
        if held >= 0:
            changes[held], shifts[held] = _effect(picks, terms, point, rank, held)


@kernel
def _effect(picks: Ints, terms: Terms, point: int, rank: int, new: int) -> tuple[float, float]:
    """What a move adds to the value, and the load that it shifts to the new site."""
    old, shifted = picks[point, rank], terms.loads[point, rank]
    before, after = _paid(terms, point, rank, old), _paid(terms, point, rank, new)
    for held in range(picks.shape[1]):
        if picks[point, held] == new:
            before, after = before + _paid(terms, point, held, new), after + _paid(terms, point, held, old)
            shifted -= terms.loads[point, held]
        elif held != rank and len(terms.zones) and picks[point, held] >= 0:
            after += np.inf if terms.zones[picks[point, held]] == terms.zones[new] else 0.0
    return after - before, shifted


@kernel
def _paid(terms: Terms, point: int, rank: int, site: int) -> float:
    distance = terms.distances[point, site]
    if distance == np.inf:
        return np.inf
    missed = terms.misses[point, rank] if distance > terms.limits[point, rank] else 0.0
    return float(terms.weights[point, rank] * (distance + terms.surcharges[site]) + missed)


@kernel
def _shift(picks: Ints, terms: Terms, rooms: Floats, point: int, rank: int, new: int) -> None:
    old, shifted = picks[point, rank], _effect(picks, terms, point, rank, new)[1]
    for held in range(picks.shape[1]):
        if picks[point, held] == new:
            picks[point, held] = old
    picks[point, rank] = new
    rooms[old] += shifted
    rooms[new] -= shifted
