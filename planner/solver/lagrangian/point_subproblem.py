"""Each point's subproblem under failures: the sequence of sites with the least expected cost plus prices.

The best tail of a sequence depends on the chance P that it is reached, and its value is concave in P. So
dynamic programming on a grid of P, with straight lines between, gives a lower bound.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel
from planner.solver.lagrangian.zone_prices import ZonePrices, charge_zones, count_zones

GRID_POINTS = 6


class Grid(NamedTuple):
    """The chances of reaching each rank, and where each site's failure leads from them."""

    chances: Floats
    """Ranks + 1 × grid points."""
    lower: Ints
    """Sites × ranks × grid points: the next rank's grid point at or below."""
    shares: Floats
    """Likewise, the share that goes to the point above it."""


class Sequences(NamedTuple):
    """Each point's nearest sites by rising cost, and what it pays."""

    sites: Ints
    costs: Floats
    first_ranks: Ints
    """The first rank whose cutoff each is within."""
    requirements: Ints
    demands: Floats
    probabilities: Floats
    tails: Floats
    """Points × ranks + 1: the least that a unit can expect from a rank on, with no more of these sites."""
    unserved: float
    """What a point pays instead, where that tail is inf."""


def grid_of(probabilities: Floats, among: Bools, ranks: int) -> Grid:
    levels = np.quantile(probabilities[among], np.linspace(0, 1, GRID_POINTS))
    chances = levels ** np.arange(ranks + 1)[:, None]
    lower = np.empty((len(probabilities), ranks, GRID_POINTS), np.int64)
    shares = np.empty(lower.shape)
    for rank, following in enumerate(chances[1:]):
        reached = probabilities[:, None] * chances[rank]
        below = lower[:, rank] = np.clip(np.searchsorted(following, reached) - 1, 0, GRID_POINTS - 2)
        widths = np.diff(following)[below]
        shares[:, rank] = np.clip((reached - following[below]) / np.where(widths > 0, widths, 1.0), 0, 1)
    return Grid(chances, lower, shares)


@kernel
def solve_point_subproblems(
    points: tuple[int, int],
    sequences: Sequences,
    grid: Grid,
    duals: Floats,
    prices: ZonePrices,
    allowed: Bools,
    used: Floats,
) -> float:
    """The summed value of this range of points. Fills in how much each ``used`` each of its sites."""
    sites, costs, first_ranks, requirements, demands, probabilities, tails, unserved = sequences
    chances, lower, shares = grid
    (zones, priced, zone_duals, excess), depth = prices, sites.shape[1]
    charges, uses, used_zones = np.zeros(len(zones)), np.zeros(len(zones)), np.zeros(depth, np.int64)
    values, taken = np.zeros(chances.shape), np.zeros((depth, len(chances), GRID_POINTS), np.bool_)
    total = 0.0
    for point in range(points[0], points[1]):
        ranks, demand = requirements[point], demands[point]
        charge_zones(priced, zone_duals, point, charges, 1.0)
        for rank in range(ranks + 1):
            tail = tails[point, rank]
            for level in range(GRID_POINTS):
                values[rank, level] = demand * chances[rank, level] * tail if tail < np.inf else unserved
        for place in range(depth - 1, -1, -1):
            site = sites[point, place]
            if not allowed[site]:
                continue
            price = duals[point, place] + charges[zones[site]]
            served = demand * (1 - probabilities[site]) * costs[point, place]
            for rank in range(first_ranks[point, place], min(ranks, place + 1)):
                for level in range(GRID_POINTS if rank else 1):
                    below, share = lower[site, rank, level], shares[site, rank, level]
                    after = (1 - share) * values[rank + 1, below] + share * values[rank + 1, below + 1]
                    value = price + chances[rank, level] * served + after
                    taken[place, rank, level] = value < values[rank, level]
                    values[rank, level] = min(value, values[rank, level])
        total += values[0, 0]
        _follow(point, sequences, grid, allowed, taken, values, used)
        if priced.shape[1]:
            for place in range(depth):
                used_zones[place] = zones[sites[point, place]]
                uses[used_zones[place]] += used[point, place]
            count_zones(priced, excess, point, used_zones, depth, uses)
            charge_zones(priced, zone_duals, point, charges, 0.0)
    return total


@kernel
def _follow(
    point: int, sequences: Sequences, grid: Grid, allowed: Bools, taken: Bools, masses: Floats, used: Floats
) -> None:
    """Follow the best choices from the first rank. A chance between two grid points is split between them."""
    sites, first_ranks, ranks = sequences.sites, sequences.first_ranks, sequences.requirements[point]
    masses[:], masses[0, 0], left = 0.0, 1.0, 1.0
    for place in range(sites.shape[1]):
        if left < 1e-9:
            break
        site = sites[point, place]
        if not allowed[site]:
            continue
        for rank in range(min(ranks, place + 1) - 1, first_ranks[point, place] - 1, -1):
            for level in range(GRID_POINTS if rank else 1):
                mass = masses[rank, level]
                if mass > 0 and taken[place, rank, level]:
                    below, share = grid.lower[site, rank, level], grid.shares[site, rank, level]
                    masses[rank + 1, below] += (1 - share) * mass
                    masses[rank + 1, below + 1] += share * mass
                    masses[rank, level] = 0.0
                    used[point, place] += mass
                    left -= mass * (rank + 1 == ranks)
