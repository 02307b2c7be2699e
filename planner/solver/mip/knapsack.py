"""Knapsack rows in small whole numbers, so that no tolerance of the solver decides what fits.

A budget of 1e9 that is passed by 1 is inside SCIP's tolerances, and it then cuts off plans that do fit. So
the sizes and the capacity are scaled by a power of two and written digit by digit, with integer carries.
The leading digits alone are a relaxation: rounded down, whatever fitted still fits. All of them are exact.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from planner.arrays import Floats
from planner.solver.model import Knapsack, Row

# Together they hold every bit of the capacity. A unit of any digit is far above SCIP's tolerances.
DIGIT_BITS = (20, 17, 17)


def knapsack_rows(knapsack: Knapsack, new_carry: Callable[[int], int], *, exact: bool) -> Iterator[Row]:
    """The leading digits' row, and if ``exact`` the rest. ``new_carry(n)`` adds an integer up to n."""
    # Any size above the capacity bars its variable alike, also where the capacity is 0.
    capacity = knapsack.capacity or 1.0
    sizes = np.where(knapsack.sizes > knapsack.capacity, 2 * capacity, knapsack.sizes)
    rest, digits = np.ldexp(np.append(sizes, knapsack.capacity), -math.frexp(capacity)[1]), []
    for bits in DIGIT_BITS if exact else DIGIT_BITS[:1]:
        rest, digit = np.modf(np.ldexp(rest, bits))
        digits.append(digit)
        if not rest[:-1].any():
            break
    carry_in: dict[int, float] = {}
    for place, digit in reversed(list(enumerate(digits))):
        terms = dict(zip(knapsack.variables, digit[:-1].tolist(), strict=True)) | carry_in
        high = float(digit[-1])
        if place:
            carry = new_carry(len(sizes) + 1)
            terms[carry], carry_in = -(2.0 ** DIGIT_BITS[place]), {carry: 1.0}
        elif knapsack.switch is not None:
            terms[knapsack.switch], high = -high, 0.0
        yield Row(list(terms), list(terms.values()), high=high)


def overfills(knapsack: Knapsack, values: Floats) -> bool:
    return math.fsum(knapsack.sizes[values[knapsack.variables] > 0.5]) > knapsack.capacity
