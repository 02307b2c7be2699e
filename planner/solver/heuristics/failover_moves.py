"""The hot loop that gives each point a primary and a first backup, under prices on the loads in outages.

Site i with zone z out holds ``everyday[i] + taken_over[i, z]``. The column of its own zone stays 0, and so
stands for the day with no outage. Each such row has the penalty of an augmented Lagrangian:
stiffness / 2 · max(0, load + shift − capacity)², where stiffness · shift is the row's multiplier.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import inlined, kernel


class Choices(NamedTuple):
    """Points × open sites, by rising cost."""

    sites: Ints
    primary_costs: Floats
    """inf beyond a cutoff."""
    backup_costs: Floats
    floors: Floats
    """No later site costs less as a primary."""
    backup_floors: Floats


class Loads(NamedTuple):
    """Per open site; the tables have a column for each open zone."""

    zones: Ints
    capacities: Floats
    everyday: Floats
    taken_over: Floats
    shifts: Floats


@kernel
def reassign(
    points: Ints, picks: Ints, choices: Choices, demands: Floats, backed: Ints, loads: Loads, stiffness: float
) -> int:
    """Move each point in turn to its best pair, as places in its list. Returns the work done.

    With a ``stiffness`` of inf, no move may overload a site.
    """
    sites, primary_costs, backup_costs, floors, backup_floors = choices
    zones, capacities, everyday, taken_over, shifts = loads

    def carry(point: int, demand: float) -> None:
        if picks[point, 0] >= 0:
            primary = sites[point, picks[point, 0]]
            everyday[primary] += demand
            if backed[point]:
                taken_over[sites[point, picks[point, 1]], zones[primary]] += demand

    work = 0
    for point in points:
        demand, best = demands[point], np.inf
        carry(point, -demand)
        if stiffness == np.inf:
            best = primary_costs[point, picks[point, 0]] + backup_costs[point, picks[point, 1]]
        for first in range(sites.shape[1]):
            if floors[point, first] + backup_floors[point, 0] >= best:
                break
            primary, paid = sites[point, first], primary_costs[point, first]
            home, spare = zones[primary], capacities[primary] - everyday[primary]
            for zone in range(shifts.shape[1]):
                # Other rows repeat the everyday one.
                held = taken_over[primary, zone] + shifts[primary, zone]
                if held > 1e-9 * demand or zone == home:
                    paid += _rise(held - spare, demand, stiffness)
            for second in range(sites.shape[1] if backed[point] else 1):
                if paid + backup_floors[point, second] >= best:
                    break
                backup, total = sites[point, second], paid + backup_costs[point, second]
                if backed[point]:
                    excess = (
                        everyday[backup]
                        + taken_over[backup, home]
                        + shifts[backup, home]
                        - capacities[backup]
                    )
                    total += np.inf if zones[backup] == home else _rise(excess, demand, stiffness)
                if total < best:
                    best, picks[point, 0], picks[point, 1] = total, first, second
                work += 4
            work += shifts.shape[1] + 10
        carry(point, demand)
    return work + 40 * len(points)


@inlined
def _rise(excess: float, demand: float, stiffness: float) -> float:
    """What this demand adds to a row's penalty."""
    if excess + demand <= 0 or demand == 0:
        return 0.0
    return stiffness / 2 * (demand * (2 * excess + demand) if excess > 0 else (excess + demand) ** 2)
