"""The hot loop that fits assignments to capacities."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel


@kernel
def shift_loads(
    picks: Ints,
    distances: Floats,
    surcharges: Floats,
    weights: Floats,
    limits: Floats,
    misses: Floats,
    loads: Floats,
    rooms: Floats,
    tolls: Floats,
    increment: float,
    most_work: int,
) -> tuple[int, bool]:
    """Relieve the overloaded sites as in an auction, then make every saving that fits.

    An overloaded site raises its toll until the assignment that minds least moves away; a point that already
    uses the other site trades its two ranks. ``picks`` are columns of ``distances``. Returns the work done,
    and whether more of it could change anything.
    """
    points, ranks = picks.shape

    def pay(point: int, rank: int, site: int) -> float:
        distance = distances[point, site]
        if distance > limits[point, rank]:
            return float(misses[point, rank]) if distance < np.inf else np.inf
        return float(weights[point, rank] * (distance + surcharges[site]))

    work, source = 0, 0
    while work < most_work:
        for site in range(len(rooms)):
            if rooms[site] < rooms[source]:
                source = site
        relieving = rooms[source] < 0
        least, moved = np.inf, (-1, 0, 0, 0, 0.0)
        work += points * ranks // 2
        for point in range(points):
            for rank in range(ranks):
                old = picks[point, rank]
                if old < 0 or (relieving and old != source):
                    continue
                paid = pay(point, rank, old)
                work += len(rooms)
                for new in range(len(rooms)):
                    change, shifted, other = pay(point, rank, new) - paid, loads[point, rank], -1
                    for held in range(ranks):
                        if picks[point, held] == new:
                            change += pay(point, held, old) - pay(point, held, new)
                            shifted, other = shifted - loads[point, held], held
                    if relieving:
                        if shifted > 0 and change / shifted + tolls[new] < least:
                            least, moved = change / shifted + tolls[new], (point, rank, new, other, shifted)
                    elif change < -1e-12 * paid and -rooms[old] <= shifted <= rooms[new]:
                        picks[point, rank], least = new, 0.0
                        if other >= 0:
                            picks[point, other] = old
                        rooms[old] += shifted
                        rooms[new] -= shifted
                        break
        if least == np.inf:
            return work, False
        if relieving:
            point, rank, new, other, shifted = moved
            tolls[source] = max(tolls[source], least) + increment
            picks[point, rank] = new
            if other >= 0:
                picks[point, other] = source
            rooms[source] += shifted
            rooms[new] -= shifted
    return work, True
