"""The hot loop that assigns items to given sites: simulated annealing, with a penalty on overload.

Each site's penalty rises while it is overfull and falls while it is not, so the search crosses between
assignments that fit. A move shifts an item, and may eject one or two from its new site.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import inlined, kernel
from planner.solver.capacitated.table import Table

RISE = 1.05


class Annealing(NamedTuple):
    starts: Ints
    """Item j may move to ``targets[starts[j] : starts[j + 1]]``, and ``movers`` says whose each target is."""
    targets: Ints
    movers: Ints
    prices: Floats
    """Per site. A unit of overload costs its price and its penalty."""
    penalties: Floats
    picks: Ints
    best_picks: Ints
    best: Floats
    """One number: the least service cost of picks that fit."""


@inlined
def clashes(firsts: Ints, ends: Ints, zones: Ints, picks: Ints, item: int, site: int) -> int:
    """The point's other item in this site's zone, or -1."""
    found = -1
    for other in range(firsts[item], ends[item]):
        if other != item and picks[other] >= 0 and zones[picks[other]] == zones[site]:
            found = other
    return found


@kernel
def anneal(table: Table, run: Annealing, temperatures: Floats, falls: Floats, moves: int, seed: int) -> None:  # noqa: C901
    """So many ``moves`` at each temperature. After them, the penalty of each site that fits falls.

    It is one function, as passing the arrays to another would cost more than a move.
    """
    costs, loads, firsts, ends, zones = table.costs, table.loads, table.firsts, table.ends, table.zones
    starts, targets, movers, prices, penalties, picks, best_picks, best = run
    items, sites = costs.shape
    members, places = np.empty((sites, items), np.int32), np.empty(items, np.int64)
    counts, excess, value = np.zeros(sites, np.int64), -table.capacities, 0.0
    for item in range(items):
        site = picks[item]
        excess[site], value = excess[site] + loads[item], value + costs[item, site]
        if starts[item + 1] > starts[item]:
            members[site, counts[site]], places[item], counts[site] = item, counts[site], counts[site] + 1
    rates, bits = np.empty(sites), np.uint64(seed)
    for stage in range(len(temperatures)):
        temperature, overfull = temperatures[stage], 0
        for site in range(sites):
            rates[site], overfull = prices[site] + penalties[site], overfull + int(excess[site] > 0)
        for _ in range(moves):
            if not overfull and value < best[0]:
                best[0] = value - 1e-12 * abs(value)
                for item in range(items):
                    best_picks[item] = picks[item]
            bits = _next(bits)
            edge = _below(bits, 40, 24, len(targets))
            item, new = movers[edge], targets[edge]
            old, load = picks[item], loads[item]
            if old == new:
                continue
            # A point that already uses the new site trades the two ranks.
            other, second, refuge = clashes(firsts, ends, zones, picks, item, new), -1, old
            if other >= 0 and picks[other] != new:
                continue
            if other < 0 and excess[new] + load > 0 and counts[new] and _below(bits, 37, 3, 8):
                other = members[new, _below(bits, 21, 16, counts[new])]
                if _below(bits, 20, 1, 2):
                    refuge = targets[starts[other] + _below(bits, 10, 10, starts[other + 1] - starts[other])]
                    refuge = old if refuge == new else refuge
                if clashes(firsts, ends, zones, picks, other, refuge) >= 0:
                    continue
                if refuge == old and excess[new] + load > loads[other] and _below(bits, 9, 1, 2):
                    bits = _next(bits)
                    second = members[new, _below(bits, 40, 16, counts[new])]
                    if second == other or clashes(firsts, ends, zones, picks, second, old) >= 0:
                        continue
            change, ejected = costs[item, new] - costs[item, old], 0.0
            if other >= 0:
                change, ejected = change + costs[other, refuge] - costs[other, new], loads[other]
            if second >= 0:
                change, ejected = change + costs[second, old] - costs[second, new], ejected + loads[second]
            rise = change + rates[new] * _overload(excess[new], load - ejected)
            rise += rates[old] * _overload(excess[old], ejected - load if refuge == old else -load)
            if refuge != old:
                rise += rates[refuge] * _overload(excess[refuge], ejected)
            if rise > 8 * temperature:
                continue
            bits = _next(bits)
            if rise > 0 and _below(bits, 40, 24, 2**24) >= 2**24 * np.exp(-rise / temperature):
                continue
            value += change
            for mover, target in ((item, new), (other, refuge), (second, old)):
                if mover < 0:
                    continue
                source, picks[mover] = picks[mover], target
                overfull -= int(excess[source] > 0) + int(excess[target] > 0)
                excess[source] -= loads[mover]
                excess[target] += loads[mover]
                overfull += int(excess[source] > 0) + int(excess[target] > 0)
                if starts[mover + 1] > starts[mover]:
                    counts[source] -= 1
                    last = members[source, counts[source]]
                    members[source, places[mover]], places[last] = last, places[mover]
                    members[target, counts[target]], places[mover] = mover, counts[target]
                    counts[target] += 1
        for site in range(sites):
            penalties[site] *= RISE if excess[site] > 0 else falls[stage]


@inlined
def _overload(excess: float, added: float) -> float:
    return max(excess + added, 0.0) - max(excess, 0.0)


@inlined
def _next(bits: np.uint64) -> np.uint64:
    """Knuth's linear congruential generator: a call to numpy's would cost as much as a move."""
    return bits * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)


@inlined
def _below(bits: np.uint64, lowest: int, width: int, count: int) -> int:
    """A number below ``count``, from some of these random bits."""
    return (int(np.int64((bits >> np.uint64(lowest)) & np.uint64((1 << width) - 1))) * count) >> width
