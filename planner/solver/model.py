"""The one minimisation to which every goal reduces (§2, with the handling cost of §5).

    value = Σ_open opening_i + Σ_j Σ_r  weight_jr · (distance + surcharge)  +  miss_jr if distance > limit_jr

over each point's distinct sites, one per rank. A miss of inf makes the limit a rule.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.distances.dense import DenseDistances, blocks
from planner.solver.problem import Problem

# The limit of a rank that has none: every finite distance is within it.
FAR = 1e300
# A sum may pass a budget or a capacity by this share, which is rounding error.
SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class Model:
    nearest: DenseDistances
    surcharges: Floats
    """Each site's handling cost, as a distance."""
    opening: Floats
    requirements: Ints
    weights: Floats
    """Points × ranks, like ``limits``, ``misses`` and ``loads``."""
    limits: Floats
    misses: Floats
    loads: Floats
    capacities: Floats | None
    required: Bools
    allowed: Bools
    least: int
    most: int
    budget_costs: Floats
    """What each site takes from the budget."""
    budget: float

    @classmethod
    def of(cls, problem: Problem) -> "Model":
        """The model whose value is the problem's cost."""
        allowed = problem.allowed
        loads = problem.demands[:, None] * problem.weights
        least = problem.site_count or problem.min_sites or 0
        most = problem.site_count or problem.max_sites or len(allowed)
        return cls(
            nearest=problem.nearest,
            surcharges=problem.handling_costs / problem.cost_rate,
            opening=problem.opening_costs.copy(),
            requirements=problem.requirements.copy(),
            weights=loads * problem.cost_rate,
            limits=np.minimum(problem.rank_limits(problem.requirements), FAR),
            misses=np.full(loads.shape, np.inf),
            loads=loads,
            capacities=problem.capacities,
            required=np.isin(np.arange(len(allowed)), problem.required),
            allowed=allowed,
            least=max(least, int(problem.requirements.max()), len(problem.required)),
            most=min(most, int(allowed.sum())),
            budget_costs=problem.opening_costs.copy(),
            budget=math.inf if problem.budget is None else problem.budget * (1 + SLACK),
        )

    @property
    def distances(self) -> Floats:
        return self.nearest.distances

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
        """Whether some limit may be missed at a price."""
        return bool(np.isfinite(self.misses).any())

    @cached_property
    def restricted(self) -> bool:
        """Whether some site cannot serve some rank."""
        return not self.nearest.complete or bool((self.reach < FAR).any())

    @cached_property
    def handled(self) -> bool:
        """Whether handling costs can make a farther site the cheaper one."""
        return bool(np.ptp(self.surcharges) > 0)

    @cached_property
    def dearest(self) -> float:
        return float(self.surcharges.max())

    @cached_property
    def ceiling(self) -> float:
        """No plan's value is above this."""
        service = self.weights.sum() * (self.nearest.farthest + self.dearest)
        missed = self.misses.sum(where=np.isfinite(self.misses))
        return float(self.opening[self.allowed].sum() + service + missed)

    @cached_property
    def whole(self) -> bool:
        """Whether every plan's value is a whole number."""
        parts = (self.opening, self.weights, self.surcharges, self.misses)
        exact = all(np.array_equal(part, np.floor(part)) for part in parts)
        return exact and (not self.weights.any() or self.nearest.whole)

    def sharpened(self, bound: float) -> float:
        """The bound, raised to the next value that a plan can have."""
        if self.whole and math.isfinite(bound):
            return max(bound, math.ceil(bound - 1e-6 - 1e-9 * abs(bound)))
        return bound

    def admits(self, sites: Ints) -> bool:
        """Whether the rules on sites alone hold."""
        return bool(
            self.least <= len(sites) <= self.most
            and self.allowed[sites].all()
            and self.required[sites].sum() == self.required.sum()
            and self.budget_costs[sites].sum() <= self.budget
        )

    def assign(self, sites: Ints) -> Ints:
        """Rank by rank, each point's cheapest unused site within reach; -1 where there is none.

        Weights fall and limits grow with the rank, so an exchange argument makes this the best assignment.
        """
        assignments = np.full(self.weights.shape, -1, dtype=np.int64)
        for rows in blocks(len(assignments), len(sites)):
            distances = self.distances[rows].take(sites, axis=1)
            costs = distances + self.surcharges[sites]
            each = np.arange(len(costs))
            for rank in range(min(self.weights.shape[1], len(sites))):
                usable = costs
                if self.restricted:
                    usable = np.where(distances <= self.reach[rows, rank, None], costs, np.inf)
                best = usable.argmin(axis=1)
                found = self.wanted[rows, rank] & np.isfinite(usable[each, best])
                assignments[rows, rank] = np.where(found, sites[best], -1)
                costs[each[found], best[found]] = np.inf
        return assignments

    def travelled(self, assignments: Ints) -> Floats:
        """Points × ranks: the distance of each assignment, 0 where there is none."""
        return np.where(assignments >= 0, np.take_along_axis(self.distances, assignments, axis=1), 0.0)

    def site_loads(self, assignments: Ints) -> Floats:
        served = assignments >= 0
        return np.bincount(assignments[served], self.loads[served], len(self.opening)).astype(np.float64)

    def value(self, sites: Ints, assignments: Ints) -> float:
        """inf where a rule is broken."""
        if not self.admits(sites) or (assignments[self.wanted] < 0).any():
            return math.inf
        if (
            self.capacities is not None
            and (self.site_loads(assignments) > self.capacities * (1 + SLACK)).any()
        ):
            return math.inf
        distances = self.travelled(assignments)
        service = (self.weights * (distances + self.surcharges[assignments])).sum()
        return float(self.opening[sites].sum() + service + self.misses[distances > self.limits].sum())
