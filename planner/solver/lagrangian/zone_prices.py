"""The multipliers of "one site to a zone", as the subproblems' kernels read them."""

from typing import NamedTuple

from planner.arrays import Floats, Ints
from planner.compiled import inlined


class ZonePrices(NamedTuple):
    """A point has multipliers only for the zones that it has overused."""

    zones: Ints
    priced: Ints
    """Points × places: zones, then -1."""
    duals: Floats
    excess: Floats
    """Filled in: the sites that a point took from each priced zone, less one."""


@inlined
def charge_zones(priced: Ints, duals: Floats, point: int, charges: Floats, factor: float) -> None:
    """Write a point's multipliers into ``charges`` by zone, or with a factor of 0 clear them."""
    for place in range(priced.shape[1]):
        if priced[point, place] >= 0:
            charges[priced[point, place]] = factor * duals[point, place]


@inlined
def count_zones(priced: Ints, excess: Floats, point: int, used: Ints, count: int, uses: Floats) -> None:
    """Fill in a point's ``excess`` from the ``uses`` of each zone, and clear those. It may price a zone."""
    held = 0
    while held < priced.shape[1] and priced[point, held] >= 0:
        excess[point, held], uses[priced[point, held]] = uses[priced[point, held]] - 1, 0
        held += 1
    for place in range(count):
        zone = used[place]
        if uses[zone] > 1 + 1e-6 and held < priced.shape[1]:
            priced[point, held], excess[point, held] = zone, uses[zone] - 1
            held += 1
        uses[zone] = 0
