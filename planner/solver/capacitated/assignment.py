"""The generalised assignment problem of one set of sites: prices for their room, then annealing."""

import math

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel
from planner.solver.capacitated.annealing import RISE, Annealing, anneal, clashes
from planner.solver.capacitated.ascent import Spend
from planner.solver.capacitated.table import Table

PRICE_STEPS = 60
# The annealing tries so many assignments for each site, those with the least reduced costs.
CORE = 30
# It starts at this share of their mean reduced cost, and cools by this factor.
HOT, COOLING = 0.3, 6
# The penalties settle where about so many sites are overfull, at first and at last.
OVERFULL = 2.5, 0.7
# At first a mean load of overload costs so many temperatures, and this share of its mean price.
FIRST_PENALTY, PRICE_SHARE = 10, 0.3
STAGES, MOVE_WORK, SLICE_MOVES = 600, 8, 2_000_000


def assign(
    table: Table, is_open: Bools, prices: Floats, sweeps: int, random: np.random.Generator, spend: Spend
) -> tuple[float, Ints]:
    """The service cost (inf if nothing fitted) and each item's site. Each move is tried ``sweeps`` times."""
    sites, each = np.flatnonzero(is_open), np.arange(len(table.loads))
    picks, mean_load = np.empty(len(each), np.int64), table.loads.mean() or 1.0
    costs = table.costs[:, sites]
    if math.isinf(mean_cost := float(costs.min(axis=1, initial=np.inf).mean()) or 1.0):
        return math.inf, picks
    prices = np.where(is_open, prices - prices[sites].min(), np.inf)
    spend(_find_prices(table, prices, picks, 0.1 * mean_cost / mean_load) + 20 * costs.size + 200_000)
    if picks.min() < 0:
        return math.inf, picks
    prices[~is_open] = 0.0
    core, hot = _core(costs + table.loads[:, None] * prices[sites], np.searchsorted(sites, picks))
    hot, (movers, columns) = hot or mean_cost, core.nonzero()
    targets = np.searchsorted(movers, np.arange(len(each) + 1)), sites[columns], movers.copy()
    penalties = np.full(len(prices), FIRST_PENALTY * hot / mean_load + PRICE_SHARE * prices[sites].mean())
    run = Annealing(*targets, prices, penalties, picks, picks.copy(), np.full(1, np.inf))
    temperatures = hot * np.geomspace(1, 1 / COOLING, STAGES)
    temperatures[-STAGES // 20 :] /= 10
    falls = RISE ** -np.minimum(np.geomspace(*OVERFULL, STAGES) / len(sites), 0.5)
    moves = 20 + sweeps * len(movers) // STAGES

    def follow(temperatures: Floats, falls: Floats) -> None:
        for first in range(0, len(falls), step := 1 + SLICE_MOVES // moves):
            stages = slice(first, first + step)
            anneal(table, run, temperatures[stages], falls[stages], moves, int(random.integers(2**62)))
            spend(MOVE_WORK * moves * len(falls[stages]))

    follow(temperatures, falls)
    if run.best[0] == np.inf:
        follow(temperatures[-STAGES // 4 :], np.ones(STAGES // 4))
    value = float(table.costs[each, run.best_picks].sum()) if run.best[0] < np.inf else math.inf
    return value, run.best_picks


def _core(costs: Floats, columns: Ints) -> tuple[Bools, float]:
    """The assignments worth trying, and the first temperature. ``costs`` include the price of room."""
    sites, picked = costs.shape[1], np.arange(costs.shape[1]) == columns[:, None]
    reduced = np.abs(costs - costs[picked][:, None])
    others = np.sort(reduced[np.isfinite(reduced) & ~picked])[: max(CORE * sites, len(costs))]
    core = reduced <= others.max(initial=0)
    core &= core.sum(axis=1, keepdims=True) > 1
    core[0] |= picked[0]
    return core, HOT * float(others.mean()) if others.size else 0.0


@kernel
def _find_prices(table: Table, prices: Floats, picks: Ints, first_step: float) -> int:
    """Move the prices towards the LP's, and pick each item's best site at them. A closed site's is inf.

    A price's step grows while its site stays overfull or not, and halves when that changes. Returns the work.
    """
    order, rising, loads = table.order, table.rising, table.loads
    firsts, ends, zones = table.firsts, table.ends, table.zones
    items, sites = order.shape
    steps, work = np.full(sites, first_step), 0
    for step in range(PRICE_STEPS + 1):
        excess = -table.capacities
        picks[:] = -1
        for item in range(items):
            least, best, place = np.inf, -1, 0
            while place < sites and rising[item, place] < least:
                site = order[item, place]
                cost = rising[item, place] + loads[item] * prices[site]
                if cost < least and clashes(firsts, ends, zones, picks, item, site) < 0:
                    least, best = cost, site
                place += 1
            if best < 0:
                return work
            picks[item], excess[best], work = best, excess[best] + loads[item], work + 2 * place + 10
        for site in range(sites if step < PRICE_STEPS else 0):
            if excess[site] > 0 or 0 < prices[site] < np.inf:
                steps[site] *= 1.2 if (excess[site] > 0) == (steps[site] > 0) else -0.6
                prices[site] = max(0.0, prices[site] + steps[site])
    return work
