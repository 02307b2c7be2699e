"""A lower bound from any prices at all.

Drop "each rank has a site", and let the rank bid v for one instead. Charge a toll on each site's load in
place of its capacity, and interest on opening costs in place of the budget. Then each site stands alone:

    bound = Σ v − interest · budget + the least Σ_open (opening + interest · price − toll · capacity − profit)

At the best prices this is the optimum of the relaxation.
"""

from dataclasses import dataclass

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.distances.dense import THREADS, in_threads
from planner.solver.lagrangian.plain_subproblem import Envelope
from planner.solver.lagrangian.subproblem import collect_bids
from planner.solver.state import Record

# Smaller passes are over before a second thread has started.
THREADED_PAIRS = 4_000_000
ROUNDING = 1e-14
CALL_WORK = 30_000


@dataclass(frozen=True)
class Choices:
    """The part of the search space in which these sites are open, and only those may be."""

    required: Bools
    allowed: Bools

    @property
    def free(self) -> Ints:
        return (self.allowed & ~self.required).nonzero()[0]


@dataclass(frozen=True)
class Priced:
    """The relaxed problem's answer at one set of prices."""

    prices: Floats
    """All in one vector: the bids by point and rank, a toll per site, and the interest."""
    bound: float
    net_costs: Floats
    chosen: Bools
    slopes: Floats
    """By how much each relaxed rule is broken: a subgradient."""


class Lagrangian:
    def __init__(self, record: Record) -> None:
        self.record = record
        model = record.model
        points, self._site_count = model.distances.shape
        parts = THREADS if model.distances.size >= THREADED_PAIRS else 1
        self._parts = [(points * part // parts, points * (part + 1) // parts) for part in range(parts)]
        self._wanted = model.wanted.astype(np.float64)
        self._plain = Envelope.suits(model)
        self._envelope: Envelope | None = None
        self.capacities = np.zeros(self._site_count)
        if model.capacities is not None:
            self.capacities = np.minimum(model.capacities, model.loads[:, 0].sum())

    def split(self, prices: Floats) -> tuple[Floats, Floats, Floats]:
        """Views of the bids, the tolls and the interest."""
        size = self._wanted.size
        return prices[:size].reshape(self._wanted.shape), prices[size:-1], prices[-1:]

    def at(self, prices: Floats, choices: Choices) -> Priced:
        model = self.record.model
        bids, tolls, interest = self.split(prices)
        slopes = np.zeros(len(prices))
        takers, overloads, overspent = self.split(slopes)
        if envelope := self._current_envelope():
            net_costs = model.opening - envelope.profits(bids)
        else:
            net_costs = model.opening - self._collect(bids, tolls, choices.allowed, False, takers)
        offered = float(bids.sum())
        refund = 0.0
        if model.capacities is not None:
            net_costs -= tolls * self.capacities
        if interest[0]:
            net_costs += interest * model.prices
            refund = interest[0] * model.budget
        chosen = self._choose(net_costs, choices)
        if envelope:
            envelope.count(chosen, takers)
            self.record.work += envelope.visits // 3 + 4 * bids.size + CALL_WORK // 2
        else:
            loads = self._collect(bids, tolls, chosen, True, takers)
            if model.capacities is not None:
                overloads[:] = loads - self.capacities * chosen
        np.subtract(self._wanted, takers, out=takers)
        if model.budget < np.inf:
            overspent[:] = model.prices[chosen].sum() - model.budget
        net = float(net_costs[chosen].sum())
        error = ROUNDING * (offered + abs(net) + refund)
        return Priced(prices, offered + net - refund - error, net_costs, chosen, slopes)

    def flipped_bounds(self, priced: Priced, choices: Choices) -> Floats:
        """Per free site, the bound on the plans that do the opposite with it: reduced-cost fixing."""
        model, free = self.record.model, choices.free
        net, chosen, count = priced.net_costs[free], priced.chosen[free], priced.chosen.sum()
        replacing = net[~chosen].min(initial=np.inf if count <= model.least else 0)
        making_room = -net[chosen].max(initial=-np.inf if count >= model.most else 0)
        return np.asarray(priced.bound + np.where(chosen, replacing - net, making_room + net))

    def _current_envelope(self) -> Envelope | None:
        lists = self.record.lists
        if self._plain and (self._envelope is None or self._envelope.lists is not lists):
            self._envelope = Envelope(self.record.model, lists, self._parts)
        return self._envelope

    def _choose(self, net_costs: Floats, choices: Choices) -> Bools:
        model, free = self.record.model, choices.free
        chosen = choices.allowed & (choices.required | (net_costs < 0))
        count = int(np.count_nonzero(chosen))
        if not model.least <= count <= model.most:
            room = min(max(count, model.least), model.most) - np.count_nonzero(choices.required)
            chosen = choices.required.copy()
            chosen[free[net_costs[free].argsort(kind="stable")[:room]]] = True
        return chosen

    def _collect(
        self, bids: Floats, tolls: Floats, listening: Bools, counting: bool, takers: Floats
    ) -> Floats:
        model, lists = self.record.model, self.record.lists
        table = lists.order, lists.heads, model.distances, model.surcharges, model.dearest
        fixed = *table, model.weights, model.limits, model.loads, bids, tolls, listening, counting

        def collect(part: tuple[int, int]) -> tuple[Floats, int]:
            totals = np.zeros(self._site_count)
            return totals, collect_bids(part[0], part[1], *fixed, totals, takers)

        (totals, work), *others = in_threads(collect, self._parts)
        for more_totals, more_work in others:
            totals, work = totals + more_totals, work + more_work
        self.record.work += work + 5 * bids.size + CALL_WORK
        return totals
