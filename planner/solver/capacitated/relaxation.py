"""The Lagrangian relaxation that keeps the capacities: each site packs a knapsack of the items' profits.

It relaxes "each item has a site" and the rows on sites, and ignores zones. The sites that it opens must hold
the whole load, which is one more knapsack. Both make it stronger than the LP relaxation.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel
from planner.solver.capacitated.knapsack import Options, pack, priced
from planner.solver.capacitated.table import Table
from planner.solver.room import MARGIN

CLOSED, FREE, OPEN = 0, 1, 2
ROUNDING = 1e-12
# Where a site has room for so many items, packing them whole loses next to nothing.
MANY_ITEMS = 30


class Relaxed(NamedTuple):
    """The answer at the last multipliers, and the space to work it out."""

    offers: Options
    """Site i's are from i × the count of items to ``ends[i]``, and ``items`` says whose they are."""
    items: Ints
    ends: Ints
    prices: Floats
    """Per site, that of a unit of its room."""
    net_costs: Floats
    chosen: Bools
    closings: Options
    subgradient: Floats
    work: Ints


def blank(table: Table) -> Relaxed:
    def options(size: int) -> Options:
        return Options(np.empty(size), np.empty(size), np.empty(size, np.int64), np.empty(size))

    (items, sites), size = table.costs.shape, table.costs.size
    per_site = np.empty(sites, np.int64), np.zeros(sites), np.empty(sites), np.zeros(sites, np.bool_)
    rest = options(sites), np.empty(items + len(table.limits)), np.zeros(1, np.int64)
    return Relaxed(options(size), np.empty(size, np.int64), *per_site, *rest)


@kernel
def relax(table: Table, fixings: Ints, multipliers: Floats, relaxed: Relaxed, thorough: bool) -> float:
    """The bound. Unless ``thorough``, the net cost of a site that is not chosen may be too low."""
    offers, owners, ends, prices, net_costs, chosen, _, subgradient, work = relaxed
    (items, sites), loads, rows, taken = table.order.shape, table.loads, table.rows, offers.taken
    offered, visits = multipliers[:items].sum(), _collect_offers(table, fixings, multipliers, relaxed)
    charges, packed, magnitude = table.opening.copy(), np.zeros(sites, np.bool_), offered
    for row in range(len(rows)):
        dual, subgradient[items + row] = multipliers[items + row], -table.limits[row]
        offered, magnitude = offered - dual * table.limits[row], magnitude + abs(dual * table.limits[row])
        for site in range(sites):
            charges[site] += dual * rows[row, site]
    # A site's last price bounds its profit. Only the sites that are chosen need better.
    for site in range(sites):
        profit, size = priced(offers, site * items, ends[site], prices[site])
        net_costs[site] = (
            charges[site] - profit - prices[site] * (table.capacities[site] * (1 + MARGIN) - size)
        )
        chosen[site] = fixings[site] != CLOSED and (thorough or chosen[site])
    net, again, roomy = np.nan, True, MANY_ITEMS * loads.mean()
    while again:
        again = np.isnan(net)
        for site in range(sites):
            if chosen[site] and not packed[site]:
                room = table.capacities[site] * (1 + MARGIN)
                profit, prices[site], spent = pack(
                    offers, site * items, ends[site], room, prices[site], room < roomy
                )
                net_costs[site], packed[site], again = charges[site] - profit, True, True
                visits, magnitude = visits + spent, magnitude + profit + abs(charges[site])
        if again:
            net = choose(table, fixings, relaxed)
        if net == np.inf:
            return np.inf
    for site in range(sites):
        if chosen[site]:
            for place in range(site * items, ends[site]):
                subgradient[owners[place]] -= taken[place]
            for row in range(len(rows)):
                subgradient[items + row] += rows[row, site]
    work[0] += visits + 2 * rows.size + 10 * sites + 300
    return float(offered + net - ROUNDING * magnitude)


@kernel
def _collect_offers(table: Table, fixings: Ints, multipliers: Floats, relaxed: Relaxed) -> int:
    """Offer each item to the sites that would profit by it. Returns the work."""
    (profits, sizes, groups, _), owners, ends = relaxed.offers, relaxed.items, relaxed.ends
    order, rising, loads, firsts = table.order, table.rising, table.loads, table.firsts
    (items, sites), subgradient, visits = order.shape, relaxed.subgradient, 0
    for site in range(sites):
        ends[site] = site * items
    for item in range(items):
        dual, place, subgradient[item] = multipliers[item], 0, 1.0
        while place < sites and rising[item, place] < dual:
            site = order[item, place]
            if fixings[site] != CLOSED:
                end = ends[site]
                profits[end], sizes[end] = dual - rising[item, place], loads[item]
                groups[end], owners[end], ends[site] = firsts[item], item, end + 1
                visits += 5
            place += 1
        visits += place + 10
    return visits


@kernel
def choose(table: Table, fixings: Ints, relaxed: Relaxed) -> float:
    """Choose sites that keep the count, or else that hold the load. Returns a bound on their net cost."""
    net_costs, chosen, closings, sites = relaxed.net_costs, relaxed.chosen, relaxed.closings, len(fixings)
    capacities, load = table.capacities, table.loads.sum() * (1 - MARGIN)
    count, held, spare, net, all_net, closable = 0, 0.0, -load, 0.0, 0.0, 0
    for site in range(sites):
        chosen[site] = fixings[site] == OPEN or (fixings[site] == FREE and net_costs[site] < 0)
        if fixings[site] != CLOSED:
            spare, all_net = spare + capacities[site], all_net + net_costs[site]
        if chosen[site]:
            count, held, net = count + 1, held + capacities[site], net + net_costs[site]
        elif fixings[site] == FREE:
            closings.profits[closable], closings.sizes[closable] = net_costs[site], capacities[site]
            closings.groups[closable], closable = site, closable + 1
    relaxed.work[0] += 4 * sites + 50
    while not table.least <= count <= table.most:
        adding, best = count < table.least, -1
        sign = 1 if adding else -1
        for site in range(sites):
            flips = fixings[site] == FREE and chosen[site] != adding
            if flips and (best < 0 or sign * net_costs[site] < sign * net_costs[best]):
                best = site
        if best < 0 or table.least > table.most:
            return np.inf
        chosen[best], relaxed.work[0] = adding, relaxed.work[0] + sites
        count, held, net = count + sign, held + sign * capacities[best], net + sign * net_costs[best]
    if held >= load or spare < 0:
        return np.inf if spare < 0 else net
    saved, _, spent = pack(closings, 0, closable, spare, 0.0, True)
    relaxed.work[0] += spent
    if all_net - saved < net:
        return net
    for site in range(sites):
        chosen[site] = fixings[site] != CLOSED
    for place in range(closable):
        chosen[closings.groups[place]] = closings.taken[place] < 1
    return float(all_net - saved - ROUNDING * saved)


@kernel
def flipped_bounds(
    table: Table, fixings: Ints, multipliers: Floats, relaxed: Relaxed, bounds: Floats
) -> None:
    """Fill in ``bounds[0]`` and ``bounds[1]``: per free site, on the plans that close it and that open it."""
    bound = relax(table, fixings, multipliers, relaxed, True)
    rest, chosen = bound - choose(table, fixings, relaxed), relaxed.chosen.copy()
    for site in range(len(fixings)):
        bounds[0, site] = bounds[1, site] = bound
        if fixings[site] == FREE and bound < np.inf:
            fixings[site] = CLOSED if chosen[site] else OPEN
            bounds[0 if chosen[site] else 1, site] = max(bound, rest + choose(table, fixings, relaxed))
            fixings[site] = FREE
