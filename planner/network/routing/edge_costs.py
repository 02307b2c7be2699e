"""What each edge costs in each direction under a ``Travel``, before closures."""

import math
from dataclasses import dataclass

import numpy as np

from planner.arrays import Bools, Floats
from planner.compiled import kernel
from planner.errors import InputError
from planner.network.geometry.great_circle import great_circle_metres
from planner.network.network import Network
from planner.network.routing.travel_times import GREATEST_DELAY, edge_minutes, has_delays
from planner.network.travel import METRES_PER_UNIT, Travel

# Of a cost's 53 bits, those that carry the length of a fastest route.
LENGTH_BITS = 30
# A fastest route is taken to be shorter than this many diagonals of its network, or else than 1,000 km.
MOST_DIAGONALS = 16


@dataclass(frozen=True)
class Costs:
    """Edge weights: ``edges`` is edges × (forward, backward), inf where barred.

    Every cost is a multiple of ``quantum``, a power of two near 10⁻¹⁵ of their total. Sums are then exact, so
    a distance is the same to the last bit from whichever side, and in whichever batch, it is found.

    For the length of the fastest route, a cost is a time in multiples of a coarser ``quantum``, plus the
    edge's length, ``carried`` in the bits below that. So any search finds the fastest route, the shortest of
    equals, and adds up its length too. ``measured`` turns a sum of costs into ``unit``.
    """

    edges: Floats
    quantum: float
    unit: str
    guessed_speed_share: float
    carried: Floats  # per edge; all 0 unless ``carried_scale`` is set
    carried_scale: float = 0.0

    def measured(self, sums: Floats) -> Floats:
        """Costs of whole one-way paths, in ``unit``."""
        if not self.carried_scale:
            return sums
        quanta = sums / self.quantum
        with np.errstate(invalid="ignore"):
            return np.where(np.isinf(sums), np.inf, (quanta - np.floor(quanta)) * self.carried_scale)

    def partial(self, shares: Floats, whole: Floats, carried: Floats) -> Floats:
        """The costs of ``shares`` of edges that cost ``whole``."""
        fine = math.ldexp(self.quantum, -LENGTH_BITS)
        return quantize(shares * (whole - carried), self.quantum) + np.ceil(shares * carried / fine) * fine


@kernel
def measured(cost: float, quantum: float, carried_scale: float) -> float:
    """As ``Costs.measured``, for other kernels."""
    if not carried_scale or not quantum or cost == np.inf:
        return cost
    quanta = cost / quantum
    return float((quanta - np.floor(quanta)) * carried_scale)


def quantize(costs: Floats, quantum: float) -> Floats:
    return np.rint(costs / quantum) * quantum


def edge_costs(network: Network, travel: Travel, allowed: Bools) -> Costs:
    """``allowed`` is edges × (forward, backward)."""
    length = np.repeat(network.edge_length[:, None], 2, axis=1)
    guessed_share = delays = 0.0
    if network.kind == "roads":
        minutes, guessed = edge_minutes(network, travel)
        guessed_share = float(length[allowed & guessed].sum() / (length[allowed].sum() or 1))
        delays = has_delays(network, travel) * allowed.sum() * GREATEST_DELAY / 60 / travel.speed_factor

    if network.cost_attribute:
        costs, unit = length, network.cost_attribute
    elif travel.metric == "distance" and travel.route == "fastest" and network.kind == "roads":
        return _along_fastest(network, travel, allowed, minutes, guessed_share)
    elif travel.metric == "distance":
        costs, unit = length / METRES_PER_UNIT[travel.unit], travel.unit
    elif network.kind == "roads":
        costs, unit = minutes / travel.minutes_per_unit, travel.time_unit
    else:
        raise InputError(
            f"{network.name} is a backbone and has no travel times. Choose the metric 'distance', "
            "or open it again with a link attribute such as latency."
        )
    # A shortest path seldom uses an edge twice; the factor leaves room for that, its ends and a round trip.
    quantum = math.ldexp(_power_above(4 * (costs[allowed].sum() + delays)), -53)
    edges = np.where(allowed, quantize(costs, quantum), np.inf)
    return Costs(edges, quantum, unit, guessed_share, np.zeros(len(edges)))


def _along_fastest(
    network: Network, travel: Travel, allowed: Bools, minutes: Floats, guessed: float
) -> Costs:
    """In a city, times are rounded to some milliseconds, and lengths up to some millimetres."""
    total = float(network.edge_length @ allowed.sum(axis=1)) + 1
    corners = np.array([network.node_lonlat.min(axis=0), network.node_lonlat.max(axis=0)])
    # The bounds leave out ferries, and the corners may be close across longitude 180.
    diagonal = max(float(great_circle_metres(*one)) for one in (corners, np.reshape(network.bounds, (2, 2))))
    longest = min(4 * total, max(MOST_DIAGONALS * diagonal, 1e6))
    # A route that takes longer than this is still found. Its length is only rounded more coarsely.
    slowest = minutes[allowed].sum() * min(4, longest / total / 8) + 10 / travel.speed_factor
    quantum, metres = math.ldexp(_power_above(slowest), LENGTH_BITS - 53), _power_above(longest)
    carried = np.ldexp(np.ceil(np.ldexp(network.edge_length / metres, LENGTH_BITS)), -LENGTH_BITS) * quantum
    edges = np.where(allowed, quantize(minutes, quantum) + carried[:, None], np.inf)
    return Costs(edges, quantum, travel.unit, guessed, carried, metres / METRES_PER_UNIT[travel.unit])


def _power_above(amount: float) -> float:
    return math.ldexp(1, math.frexp(amount + 1e-200)[1])
