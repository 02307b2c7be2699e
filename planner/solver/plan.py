"""One answer to a problem."""

from dataclasses import dataclass

from planner.arrays import Floats, Ints


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    """The open sites, who uses them, and how far from the best the answer can be.

    ``cost``, ``lower_bound`` and ``gap`` are always in units of cost. Under a goal other than ``cost`` the
    bound covers the plans that do as well on that goal, and the goal's own figures are the ``objective_*``
    fields: weighted demand covered (its bound is an upper one), sites, or distance.

    Attributes:
        open_sites: Site positions, ascending.
        assignments: Points × ranks, site positions; -1 past a point's requirement.
        cost: ``opening_cost`` + ``service_cost`` + ``closing_cost``.
        opening_cost: The open sites' opening costs.
        service_cost: Weighted demand × (cost rate × distance + handling cost), over all ranks.
        lower_bound: No plan that keeps the rules costs less.
        gap: (cost − lower_bound) / cost.
        status: ``optimal`` only when proven, else ``feasible``.
        method: The method that found it, or ``chosen`` from ``evaluate``.
        objective: The problem's goal.
        objective_value: How the plan does on that goal.
        objective_bound: No plan does better on it.
        objective_gap: The distance from value to bound, as a share of the greater.
        fractional_sites: Per site, how far the relaxation opens it (0 to 1), where that was solved.
        factor: The method's proven factor, only where the distances were checked to be a metric.
        notes: Sentences for the user.
        closing_cost: The closing costs of the existing sites that it closes.
    """

    open_sites: Ints
    assignments: Ints
    cost: float
    opening_cost: float
    service_cost: float
    lower_bound: float
    gap: float
    status: str
    method: str
    objective: str
    objective_value: float
    objective_bound: float
    objective_gap: float
    fractional_sites: Floats | None = None
    factor: float | None = None
    notes: tuple[str, ...] = ()
    closing_cost: float = 0.0


def gap_between(value: float, bound: float) -> float:
    return abs(value - bound) / (max(value, bound) or 1.0)
