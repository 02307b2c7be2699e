"""The multiple-choice knapsack with real sizes: its LP bound, then a search round the LP's answer.

At a price for each unit of room, each group takes its most profitable option or none. Any other packing is
worth that bound, less what its changes of option lose, less the price of the room that it leaves idle.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel

# Only so many of the least costly changes are combined, in so many states. Past that the LP bound stands.
MOST_CHANGES, MOST_STATES = 48, 256


class Options(NamedTuple):
    """Several knapsacks' options, each in a range. A group's are side by side, and one may be taken."""

    profits: Floats
    sizes: Floats
    groups: Ints
    taken: Floats
    """0 or 1, but for a share where the LP's answer stands."""


@kernel
def priced(options: Options, start: int, end: int, price: float) -> tuple[float, float]:
    """Take each group's best option at this price. Returns their profit and their size."""
    profits, sizes, groups, taken = options
    profit, size, best, leader = 0.0, 0.0, 0.0, -1
    for place in range(start, end):
        taken[place] = 0.0
        gain = profits[place] - price * sizes[place]
        if gain > best:
            best, leader = gain, place
        if leader >= 0 and (place + 1 == end or groups[place + 1] != groups[place]):
            profit, size, taken[leader] = profit + profits[leader], size + sizes[leader], 1.0
            best, leader = 0.0, -1
    return profit, size


@kernel
def pack(
    options: Options, start: int, end: int, room: float, guess: float, whole: bool
) -> tuple[float, float, int]:
    """Take the best packing found. Returns a bound on any packing's profit, the LP's price, and the work.

    Unless ``whole``, the LP's answer will do.
    """
    over_profit, over_size = priced(options, start, end, 0.0)
    if over_size <= room:
        return over_profit, 0.0, end - start
    # The bound is convex in the price: intersect a tangent that overfills with one that fits.
    fit_profit, fit_size, fit_price, passes = 0.0, 0.0, np.inf, 2
    for place in range(start, end):
        if options.sizes[place] == 0:
            fit_profit, fit_size = priced(options, start, end, 1e200)
            break
    price = guess
    while True:
        profit, size = priced(options, start, end, price)
        if (passes > 2 and not fit_size < size < over_size) or passes > 60:
            break
        if size > room:
            over_profit, over_size = profit, size
        else:
            fit_profit, fit_size, fit_price = profit, size, price
        price, passes = max(0.0, (over_profit - fit_profit) / (over_size - fit_size)), passes + 1
    if size > room:
        fit_price = price * (1 + 1e-9)
        if priced(options, start, end, fit_price)[1] <= room:
            price = fit_price
        profit, size = priced(options, start, end, price)
    lost, work = _least_loss(options, start, end, price, room - size, MOST_CHANGES if whole else 0)
    return profit + price * (room - size) - lost, price, 2 * (passes + 4) * (end - start) + work + 200


@kernel
def _least_loss(
    options: Options, start: int, end: int, price: float, idle: float, most: int
) -> tuple[float, int]:
    """Make the best changes to the options taken. Returns what any packing loses, and the work.

    Dynamic programming over the changes keeps the states that no other beats in both room left and profit.
    """
    best = price * idle if idle >= 0 else np.inf
    changes, moves = np.empty((most + 1, 3)), np.empty((most + 1, 3), np.int64)
    count = _list_changes(options, start, end, price, best, changes, moves)
    # Three lists by falling room left: the states before a group, those so far, and the next.
    states, paths = np.empty((3, 2 * MOST_STATES, 2)), np.empty((3, 2 * MOST_STATES), np.int64)
    states[0, 0, 0], states[0, 0, 1], paths[0, 0] = idle, 0.0, 0
    base, base_size, kept, size, best_path, work, change = 0, 1, 0, 1, 0, 10 * count, 0
    while change < min(count, most) and changes[change, 0] < best and size <= MOST_STATES:
        if change and moves[change, 0] != moves[change - 1, 0]:
            base, base_size = kept, size
        merged = (kept + 1) % 3 if base == kept else 3 - base - kept
        least, loss, growth = changes[change, 0], changes[change, 1], changes[change, 2]
        old, new, filled, lowest = 0, 0, 0, np.inf
        while old < size or new < base_size:
            if new == base_size or (old < size and states[kept, old, 0] >= states[base, new, 0] - growth):
                left, lost, path = states[kept, old, 0], states[kept, old, 1], paths[kept, old]
                old += 1
            else:
                left, lost = states[base, new, 0] - growth, states[base, new, 1] + loss
                path = paths[base, new] | 1 << change
                new += 1
            total = lost + price * left
            if left >= 0 and total < best:
                best, best_path = total, path
            if total < lowest and lost + least < best:
                filled -= filled > 0 and states[merged, filled - 1, 0] == left
                states[merged, filled, 0], states[merged, filled, 1], paths[merged, filled] = left, lost, path
                filled, lowest = filled + 1, total
        kept, size, change, work = merged, filled, change + 1, work + 6 * (old + new)
    share = 1.0
    if change < count and changes[change, 0] < best:
        best, best_path = 0.0, int(changes[0, 2] > idle > 0)
        share = idle / changes[0, 2] if best_path else 0.0
    for change in range(count):
        if best_path >> change & 1:
            for side, sign in ((1, -1), (2, 1)):
                if moves[change, side] >= 0:
                    options.taken[moves[change, side]] += sign * share
    return best, work


@kernel
def _list_changes(
    options: Options, start: int, end: int, price: float, most_loss: float, changes: Floats, moves: Ints
) -> int:
    """Fill in the first changes, by their group's least loss. Returns how many.

    A row of ``changes`` holds that, its own loss and the room that it takes. A row of ``moves`` holds the
    group, the old option and the new, with -1 for none.
    """
    profits, sizes, groups, taken = options
    count, first, most = 0, start, len(changes) - 1
    while first < end:
        last, old, held, least = first, -1, 0.0, np.inf
        while last < end and groups[last] == groups[first]:
            if taken[last]:
                old, held = last, profits[last] - price * sizes[last]
            last += 1
        for place in range(first, last):
            least = min(least, held if place == old else held - profits[place] + price * sizes[place])
        for place in range(first, last):
            loss = held if place == old else held - profits[place] + price * sizes[place]
            if (
                loss >= most_loss
                or (loss > least and not most)
                or (count > most and least >= changes[most, 0])
            ):
                continue
            row = min(count, most)
            count = row + 1
            while row and (
                changes[row - 1, 0] > least
                or (moves[row - 1, 0] == groups[first] and changes[row - 1, 1] > loss)
            ):
                for field in range(3):
                    changes[row, field], moves[row, field] = changes[row - 1, field], moves[row - 1, field]
                row -= 1
            growth = (0.0 if place == old else sizes[place]) - (sizes[old] if old >= 0 else 0.0)
            changes[row, 0], changes[row, 1], changes[row, 2] = least, loss, growth
            moves[row, 0], moves[row, 1], moves[row, 2] = groups[first], old, -1 if place == old else place
        first = last
    return count
