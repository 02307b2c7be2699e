"""The hot loops of the local search: what every add, drop and swap would change, kept up to date.

A swap changes the value by adds[new] + drops[old] + overlaps[old, new], as in Resende and Werneck's
p-median search. With ranks, a new site pushes the dearer ones down a rank, and a dropped one pulls them up.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel
from planner.solver.distances.base import DISORDER
from planner.solver.distances.lists import SiteLists


class ServiceTerms(NamedTuple):
    """A model's arrays, and the ``penalty`` that stands in for an infinite cost."""

    surcharges: Floats
    dearest: float
    requirements: Ints
    weights: Floats
    limits: Floats
    misses: Floats
    penalty: float


class Gains(NamedTuple):
    """What each move would add to the value."""

    slots: Ints
    """Each open site's row of ``overlaps``; -1 for a closed one."""
    adds: Floats
    drops: Floats
    overlaps: Floats
    paid: Floats
    """Each point's service cost."""
    horizons: Floats
    """Per point, the cost beyond which no site matters to it."""


class Neighbourhood(NamedTuple):
    """The moves that keep the rules on sites."""

    droppable: Ints
    addable: Ints
    may_grow: bool
    may_shrink: bool
    budget_costs: Floats
    money: float
    tabu: Bools
    regions: Ints
    takes: Bools
    """Per site, whether its region can take one more, as ``spares`` is whether it can spare one."""
    spares: Bools


@kernel
def update_gains(sign: float, points: Ints, lists: SiteLists, terms: ServiceTerms, gains: Gains) -> int:
    """Add these points' part of every move, or with sign -1 take it out. Returns the work done."""
    surcharges, dearest, requirements, weights, limits, misses, penalty = terms
    slots, adds, drops, overlaps, paid, horizons = gains
    starts, ends, sites, distances, _ = lists
    size = weights.shape[1] + 1
    near = np.zeros(size, np.int64)
    near_distances, near_costs = np.zeros(size), np.zeros(size)
    now, pushed, pulled = np.zeros(size), np.zeros(size), np.zeros(size)

    def pay(point: int, rank: int, distance: float, cost: float) -> float:
        if distance == np.inf:
            return 2 * penalty
        missed = min(misses[point, rank], penalty) if distance > limits[point, rank] else 0.0
        return float(min(weights[point, rank] * cost, penalty) + missed)

    work = 0
    for point in points:
        order = sites[starts[point] : ends[point]]
        listed = distances[starts[point] : ends[point]]
        ranks, found, end = requirements[point], 0, len(order)
        # A site beyond the last rank's rule is as good as absent.
        reach = limits[point, ranks - 1] if misses[point, ranks - 1] == np.inf else np.inf
        edge = (reach + dearest) * DISORDER
        near_distances.fill(np.inf)
        near_costs.fill(np.inf)
        for place in range(len(order)):
            site = order[place]
            if slots[site] >= 0:
                distance = listed[place]
                cost = distance + surcharges[site]
                if distance <= reach:
                    near[found], near_distances[found], near_costs[found] = site, distance, cost
                    found += 1
                if found > ranks or cost > edge:
                    end = place
                    break
        horizons[point] = min(near_costs[ranks], edge)
        paid[point] = pushed[ranks] = pulled[ranks] = 0.0
        for rank in range(ranks - 1, -1, -1):
            now[rank] = pay(point, rank, near_distances[rank], near_costs[rank])
            paid[point] += now[rank]
            # The change if every site from this rank on moved down, or up, by one.
            above, below = max(rank - 1, 0), rank + 1
            pushed[rank] = (
                pushed[below] + pay(point, rank, near_distances[above], near_costs[above]) - now[rank]
            )
            pulled[rank] = (
                pulled[below] + pay(point, rank, near_distances[below], near_costs[below]) - now[rank]
            )
            if rank < found:
                drops[near[rank]] += sign * pulled[rank]
        ahead = 0
        for place in range(end):
            site = order[place]
            distance = listed[place]
            cost, above = distance + surcharges[site], ahead - 1
            work += 1
            if cost > edge:
                break
            if distance > reach or slots[site] >= 0:
                ahead += distance <= reach
                continue
            added = (
                pay(point, ahead, distance, cost) - now[ahead] + pushed[ahead + 1] if ahead < ranks else 0.0
            )
            moved_up = (
                pay(point, above, distance, cost) - now[above] - pulled[above] - added if ahead else 0.0
            )
            adds[site] += sign * added
            for rank in range(min(ranks, found)):
                overlap = moved_up if rank < ahead else -pushed[rank + 1] - pulled[rank]
                overlaps[slots[near[rank]], site] += sign * overlap
        work += 10
    return work


@kernel
def best_move(gains: Gains, moves: Neighbourhood, aspiration: float) -> tuple[float, int, int]:
    """The least change, with the site to drop and the site to add; -1 for none.

    A move that touches a tabu site counts only if its change is below ``aspiration``.
    """
    slots, adds, drops, overlaps, _, _ = gains
    droppable, addable, may_grow, may_shrink, budget_costs, money, tabu, regions, takes, spares = moves
    best, best_old, best_new = np.inf, -1, -1
    if may_grow:
        for new in addable:
            change = adds[new]
            if (
                change < best
                and takes[new]
                and budget_costs[new] <= money
                and (change < aspiration or not tabu[new])
            ):
                best, best_new = change, new
    for old in droppable:
        if may_shrink and spares[old] and drops[old] < best and (drops[old] < aspiration or not tabu[old]):
            best, best_old, best_new = drops[old], old, -1
        for new in addable:
            change = adds[new] + drops[old] + overlaps[slots[old], new]
            if (
                change < best
                and budget_costs[new] <= money + budget_costs[old]
                and (regions[old] == regions[new] or (spares[old] and takes[new]))
                and (change < aspiration or not (tabu[old] or tabu[new]))
            ):
                best, best_old, best_new = change, old, new
    return best, best_old, best_new
