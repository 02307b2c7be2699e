"""One answer to a problem."""

from dataclasses import dataclass

from planner.arrays import Floats, Ints


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    """The open sites, who uses them, and how far from the best the answer can be.

    ``cost``, ``lower_bound`` and ``gap`` are always in units of cost. Under a goal other than ``cost`` the
    bound covers the plans that do as well on that goal, and the goal's own figures are the ``objective_*``
    fields: weighted demand covered (its bound is an upper one), sites, or distance.
    """

    open_sites: Ints
    """Site positions, ascending."""
    assignments: Ints
    """Points × ranks, site positions; -1 past a point's requirement."""
    cost: float
    opening_cost: float
    service_cost: float
    lower_bound: float
    gap: float
    """(cost − lower_bound) / cost."""
    status: str
    """``optimal`` only when proven, else ``feasible``."""
    method: str
    objective: str
    objective_value: float
    objective_bound: float
    objective_gap: float
    """The distance from value to bound, as a share of the greater."""
    fractional_sites: Floats | None = None
    """How far the relaxation opens each site, where it was solved."""
    factor: float | None = None
    """The method's proven factor, only where the distances were checked to be a metric."""
    notes: tuple[str, ...] = ()
    """Sentences for the user."""
