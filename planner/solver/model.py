"""The one minimisation to which every goal reduces (§2, with the handling cost of §5).

    value = constant + Σ_open opening_i + Σ_j Σ_r  weight_jr · (distance + surcharge) + miss_jr if too far

over each point's distinct sites, one per rank. ``misses`` are the penalties for passing a limit, and a
penalty of inf makes the limit a rule. An opening cost may be below 0, but no value is.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple, Protocol, TypeVar

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.blocks import blocks
from planner.solver.distances.base import Distances
from planner.solver.expected_cost import Options, best_sequences, expected_costs
from planner.solver.quotas import Quotas

# The limit of a rank that has none: every finite distance is within it.
FAR = 1e300
EPSILON = 2.0**-52

Limit = TypeVar("Limit", float, Floats)


def with_rounding_room(limit: Limit, terms: Floats) -> Limit:
    """The limit, raised by the most that rounding can add to a sum of some of these terms.

    Whole numbers, halves and the like sum exactly, so a budget of 1e12 is never passed by 1.
    """
    unit = math.ldexp(EPSILON, math.frexp(terms.sum())[1])
    roundings = 2 + (len(terms) if unit and np.fmod(terms, unit).any() else 0)
    return limit * (1 + roundings * EPSILON)


class Pairs(NamedTuple):
    """Some assignments, side by side."""

    points: Ints
    ranks: Ints
    sites: Ints
    variables: Ints
    """In an integer program, the 0-1 variable that makes each."""


class Failures(NamedTuple):
    """The terms of the expected cost, which then takes the place of the weights' in a model's value."""

    probabilities: Floats
    loss: float
    """The penalty for a unit of demand whose sites are all down, as a distance."""
    demands: Floats
    """Times the cost rate."""


class Level(NamedTuple):
    """A service level: no more than the ``spare`` demand may have its primary beyond ``within``."""

    within: float
    demands: Floats
    """0 for a point with no site, which has used up its part of the spare demand."""
    spare: float

    def missed(self, distances: Floats) -> float:
        """The demand outside, with the primaries at these distances."""
        return float(self.demands[distances > self.within].sum())

    def excess(self, distances: Floats) -> float:
        return self.missed(distances) - self.spare


class Row(NamedTuple):
    """low ≤ Σ coefficient · variable ≤ high."""

    variables: Sequence[int]
    coefficients: Sequence[float]
    low: float = -math.inf
    high: float = math.inf


class Knapsack(NamedTuple):
    """Σ size · variable ≤ capacity, over 0-1 variables. A ``switch`` must be 1 for any of them to be."""

    variables: list[int]
    sizes: Floats
    capacity: float
    switch: int | None = None


class Rule(Protocol):
    """What the algorithms ask of a ``Constraint``."""

    on_sites: ClassVar[bool]

    def binds(self, model: "Model") -> bool: ...

    def holds(self, model: "Model", sites: Ints, assignments: Ints) -> bool: ...

    def rows(self, model: "Model", pairs: Pairs) -> Iterable[Row | Knapsack]: ...


@dataclass(frozen=True, eq=False)
class Model:
    """A problem as the arrays that the algorithms read."""

    distances: Distances
    constraints: tuple[Rule, ...]
    surcharges: Floats
    """Each site's handling cost, as a distance."""
    opening: Floats
    demands: Floats
    requirements: Ints
    weights: Floats
    """Points × ranks, like ``limits``, ``misses`` and ``loads``."""
    limits: Floats
    misses: Floats
    loads: Floats
    capacities: Floats | None
    """With room for rounding error, like ``budget``."""
    required: Bools
    allowed: Bools
    least: int
    """The fewest sites that may open, as ``most`` is the most."""
    most: int
    budget_costs: Floats
    """What each site takes from the budget."""
    budget: float
    quotas: Quotas | None = None
    crossing_quotas: Quotas | None = None
    """On groups of sites that cut across those of ``quotas``."""
    constant: float = 0.0
    """The cost of closing every existing site. ``opening`` gives back that of each one that stays."""
    zones: Ints | None = None
    """Per site, a number below the count of sites. No two of a point's sites may have the same."""
    failures: Failures | None = None
    failover: bool = False
    """Whether the capacities must also hold in outages. The ``loads`` are then the primary's whole demand."""
    level: Level | None = None

    @cached_property
    def binding(self) -> tuple[Rule, ...]:
        """The constraints that an algorithm must support to be given this model."""
        return tuple(rule for rule in self.constraints if rule.binds(self))

    @cached_property
    def nearest_distances(self) -> Floats:
        """Points × ranks: the distances to the nearest allowed sites, then inf."""
        return self.distances.nearest(self.weights.shape[1], self.allowed)

    @cached_property
    def nearest_zones(self) -> Floats:
        """Points × ranks: the distances to the nearest zones that have an allowed site, then inf."""
        return self.distances.nearest(self.weights.shape[1], self.allowed, self.zones)

    @cached_property
    def zone_of(self) -> Ints:
        """``zones``, or each site in one of its own."""
        return np.arange(len(self.opening)) if self.zones is None else self.zones

    @cached_property
    def wanted(self) -> Bools:
        """Points × ranks: true up to the requirement."""
        return np.arange(self.weights.shape[1]) < self.requirements[:, None]

    @cached_property
    def drops(self) -> Floats:
        """Δ_k = w_k − w_(k+1): what a point pays per unit of the summed cost of its k cheapest sites."""
        return -np.diff(self.weights, axis=1, append=0.0)

    @cached_property
    def reach(self) -> Floats:
        """Points × ranks: the limits that are rules."""
        return np.where(np.isinf(self.misses), self.limits, FAR)

    @cached_property
    def soft(self) -> bool:
        """Whether some limit may be missed at a penalty."""
        return bool(np.isfinite(self.misses).any())

    @cached_property
    def restricted(self) -> bool:
        """Whether some site cannot serve some rank."""
        return not self.distances.complete or bool((self.reach < FAR).any())

    @cached_property
    def handled(self) -> bool:
        """Whether handling costs can make a farther site the cheaper one."""
        return bool(np.ptp(self.surcharges) > 0)

    @cached_property
    def reordered(self) -> bool:
        """Whether a site may be too far for one rank, and yet the cheapest for a later one."""
        return self.handled and bool((self.reach != self.reach[:, :1])[self.wanted].any())

    @cached_property
    def assigns_best(self) -> bool:
        """Whether no assignment to a set of sites is better than that of ``assign``."""
        if self.level is not None and self.handled:
            return False
        return self.capacities is None and not (self.reordered and (self.zones is not None or self.failures))

    @cached_property
    def dearest(self) -> float:
        return float(self.surcharges.max())

    @cached_property
    def ceiling(self) -> float:
        """No plan's value is above this."""
        service = self.weights.sum() * (self.distances.farthest + self.dearest)
        if self.failures is not None:
            service = self.failures.demands.sum() * (
                self.distances.farthest + self.dearest + self.failures.loss
            )
        missed = self.misses.sum(where=np.isfinite(self.misses))
        return float(self.constant + self.opening[self.allowed].clip(0).sum() + service + missed)

    @cached_property
    def whole(self) -> bool:
        """Whether every plan's value is a whole number."""
        parts = (self.constant, self.opening, self.weights, self.surcharges, self.misses)
        exact = all(np.array_equal(part, np.floor(part)) for part in parts)
        return exact and self.failures is None and (not self.weights.any() or self.distances.whole)

    def of_points(self, points: Ints, scale: Floats | None = None) -> "Model":
        """The model of these points alone, with their weights times a ``scale``, and no service level."""
        weights = self.weights[points] if scale is None else self.weights[points] * scale[:, None]
        by_point = {
            name: getattr(self, name)[points]
            for name in ("demands", "requirements", "limits", "misses", "loads")
        }
        distances = self.distances.of_points(points)
        return replace(self, distances=distances, weights=weights, level=None, **by_point)

    def sharpened(self, bound: float) -> float:
        """The bound, raised to the next value that a plan can have."""
        if self.whole and math.isfinite(bound):
            return max(bound, math.ceil(bound - 1e-6 - 1e-9 * abs(bound)))
        return bound

    def admits(self, sites: Ints) -> bool:
        """Whether these sites keep the counts and the budget, and are the required and allowed ones."""
        return bool(
            self.least <= len(sites) <= self.most
            and self.allowed[sites].all()
            and self.required[sites].sum() == self.required.sum()
            and self.budget_costs[sites].sum() <= self.budget
            and (self.quotas is None or self.quotas.admits(sites))
        )

    def assign(self, sites: Ints, settled: Ints | None = None) -> Ints:
        """Rank by rank, each point's cheapest unused site within reach; -1 where there is none.

        Weights fall and limits grow with the rank, so an exchange argument makes this the best assignment,
        where ``assigns_best``. Under failures it is then bettered. ``settled`` fixes the first ranks.
        """
        if settled is None and self.zones is None and self.failures is None:
            cheapest, distances = self.distances.cheapest(self.weights.shape[1], sites, self.surcharges)
            if ((distances <= self.reach) | ~self.wanted).all():
                return np.where(self.wanted, cheapest, -1)
            if not self.handled:
                return self._nearest_first(cheapest, distances)
        assignments = np.full(self.weights.shape, -1, dtype=np.int64)
        for rows in blocks(len(assignments), len(sites)):
            distances = self.distances.block(rows, sites)
            costs = distances + self.surcharges[sites]
            each = np.arange(len(costs))
            for rank in range(min(self.weights.shape[1], len(sites))):
                usable = costs
                if settled is not None and rank < settled.shape[1]:
                    usable = np.where(sites == settled[rows, rank, None], costs, np.inf)
                elif self.restricted:
                    usable = np.where(distances <= self.reach[rows, rank, None], costs, np.inf)
                best = usable.argmin(axis=1)
                found = self.wanted[rows, rank] & np.isfinite(usable[each, best])
                assignments[rows, rank] = np.where(found, sites[best], -1)
                costs[each[found], best[found]] = np.inf
                if self.zones is not None:
                    costs[found[:, None] & (self.zones[sites] == self.zones[sites[best], None])] = np.inf
            if self.failures is not None and settled is None and len(sites):
                self._by_expected_cost(rows, sites, distances, assignments[rows])
        return assignments

    def _nearest_first(self, nearest: Ints, distances: Floats) -> Ints:
        """From the nearest sites in order. One that is too far for a rank is left for the next."""
        assignments, each = np.full(nearest.shape, -1, dtype=np.int64), np.arange(len(nearest))
        used = np.zeros(len(nearest), np.int64)
        for rank in range(nearest.shape[1]):
            found = self.wanted[:, rank] & (distances[each, used] <= self.reach[:, rank])
            assignments[:, rank] = np.where(found, nearest[each, used], -1)
            used += found
        return assignments

    def _by_expected_cost(self, rows: slice, sites: Ints, distances: Floats, assignments: Ints) -> None:
        assert self.failures is not None
        probabilities, loss, _ = self.failures
        served, costs = assignments >= 0, distances + self.surcharges[sites]
        columns = np.zeros(len(probabilities), np.int64)
        columns[sites] = np.arange(len(sites))
        paid = np.where(served, np.take_along_axis(costs, columns[assignments], axis=1), 0.0)
        to_beat = expected_costs(paid, probabilities[assignments], served, loss)
        order = np.argsort(costs, axis=1, kind="stable")
        zones = np.unique(self.zone_of[sites], return_inverse=True)[1]
        first_ranks = self.first_ranks(rows, np.take_along_axis(distances, order, axis=1))
        options = Options(
            np.take_along_axis(costs, order, 1), probabilities[sites][order], zones[order], first_ranks
        )
        better, picks = best_sequences(options, self.requirements[rows], loss, to_beat)
        chosen = sites[np.take_along_axis(order[better], picks, axis=1)]
        assignments[better, : picks.shape[1]] = np.where(picks >= 0, chosen, -1)

    def first_ranks(self, rows: slice, distances: Floats) -> Ints:
        """For these points' distances, the first rank that may go so far; the requirement if none may."""
        firsts = np.zeros(distances.shape, np.int64)
        for wanted, reach in zip(self.wanted[rows].T, self.reach[rows].T, strict=True):
            firsts += wanted[:, None] & (distances > reach[:, None])
        return firsts

    def travelled(self, assignments: Ints) -> Floats:
        """Points × ranks: the distance of each assignment, 0 where there is none."""
        distances = self.distances.pairs(np.arange(len(assignments))[:, None], np.maximum(assignments, 0))
        return np.where(assignments >= 0, distances, 0.0)

    def site_loads(self, assignments: Ints) -> Floats:
        served = assignments >= 0
        return np.bincount(assignments[served], self.loads[served], len(self.opening)).astype(np.float64)

    def site_costs(self, sites: Ints) -> float:
        """What opening these sites, and closing the others, adds to the value."""
        return max(0.0, self.constant + float(self.opening[sites].sum()))

    def value(self, sites: Ints, assignments: Ints) -> float:
        """inf where a rule is broken."""
        if not self.admits(sites) or (assignments[self.wanted] < 0).any():
            return math.inf
        if not all(rule.holds(self, sites, assignments) for rule in self.binding):
            return math.inf
        distances = self.travelled(assignments)
        costs = distances + self.surcharges[assignments]
        service = (self.weights * costs).sum()
        if self.failures is not None:
            probabilities, loss, demands = self.failures
            service = demands @ expected_costs(costs, probabilities[assignments], self.wanted, loss)
        return float(self.site_costs(sites) + service + self.misses[distances > self.limits].sum())


def costless(model: Model, opening: Floats | float = 0.0) -> Model:
    """The same rules, with nothing to pay but this for each open site."""
    none = np.zeros(len(model.opening))
    weights = np.zeros(model.weights.shape)
    return replace(
        model, opening=none + opening, constant=0.0, surcharges=none, weights=weights, failures=None
    )
