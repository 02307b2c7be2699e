"""Some of a model's assignments and sites as a single-source capacitated problem, with all costs in a table.

An item is one rank of one point. The items of a point are side by side, in order of rank.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.model import Model
from planner.solver.state import SearchState

# The most items × sites in a table. Each takes some 60 bytes.
MOST_ENTRIES = 4_000_000


class Table(NamedTuple):
    costs: Floats
    """Items × sites; inf where the site cannot serve the item."""
    order: Ints
    """Each item's sites by rising cost, and ``rising`` those costs."""
    rising: Floats
    loads: Floats
    firsts: Ints
    """Per item, the first item of its point, and ``ends`` the first of the next point."""
    ends: Ints
    opening: Floats
    capacities: Floats
    zones: Ints
    least: int
    most: int
    rows: Floats
    """The rules on sites: rows · open ≤ ``limits``."""
    limits: Floats


class Part(NamedTuple):
    """The ``items`` (points × ranks) at some sites, while the rest of a plan stays as it is."""

    table: Table
    items: Bools
    sites: Ints
    others: Ints
    """The other open sites, to which ``held`` assigns the other items."""
    held: Ints
    rest: float
    """Their value, with the model's constant."""

    def plan(self, is_open: Bools, picks: Ints) -> tuple[Ints, Ints]:
        assignments = self.held.copy()
        assignments[self.items] = self.sites[picks]
        return np.concatenate([self.others, self.sites[is_open]]), assignments


def fits_a_table(model: Model) -> bool:
    return bool(model.wanted.sum() * model.allowed.sum() <= MOST_ENTRIES)


def whole_of(model: Model) -> Part:
    sites, held = np.flatnonzero(model.allowed), np.full(model.wanted.shape, -1)
    table = _table(model, model.wanted, sites, sites[:0], held)
    return Part(table, model.wanted, sites, sites[:0], held, model.constant)


def part_of(state: SearchState, freed: Ints, closed: Ints) -> Part:
    """The best plan's assignments to the ``freed`` sites, which may now also go to the ``closed`` ones."""
    held, sites, others = state.assignments, np.concatenate([freed, closed]), np.setdiff1d(state.sites, freed)
    items = np.isin(held, freed)
    table = _table(state.model, items, sites, others, held)
    service = table.costs[sites == held[items][:, None]].sum()
    return Part(table, items, sites, others, held, state.value - service - table.opening[: len(freed)].sum())


def _table(model: Model, items: Bools, sites: Ints, others: Ints, held: Ints) -> Table:
    assert model.capacities is not None
    points = items.nonzero()[0]
    distances, loads = model.distances.block(points, sites), model.loads[items]
    barred = np.isinf(distances) | (loads[:, None] > model.capacities[sites])
    costs = model.weights[items][:, None] * (np.where(barred, 0.0, distances) + model.surcharges[sites])
    costs += np.where(distances > model.limits[items][:, None], model.misses[items][:, None], 0.0)
    if others.size:
        zones = np.where(model.wanted[points] & ~items[points], model.zone_of[held[points]], -1)
        barred |= (zones[:, :, None] == model.zone_of[sites]).any(axis=1)
    costs[barred] = np.inf
    order = np.argsort(costs, axis=1, kind="stable")
    firsts, ends = np.searchsorted(points, points), np.searchsorted(points, points, "right")
    rows, limits = _site_rules(model)
    kept = rows[:, sites].any(axis=1)
    return Table(
        np.ascontiguousarray(costs),
        np.ascontiguousarray(order),
        np.ascontiguousarray(np.take_along_axis(costs, order, axis=1)),
        loads,
        firsts,
        ends,
        model.opening[sites],
        np.minimum(model.capacities[sites], 2 * loads.sum()),
        model.zone_of[sites],
        int(model.least - len(others)),
        int(model.most - len(others)),
        np.ascontiguousarray(rows[kept][:, sites]),
        (limits - rows[:, others].sum(axis=1))[kept],
    )


def _site_rules(model: Model) -> tuple[Floats, Floats]:
    each = np.ones(len(model.opening))
    rows, limits = [each, -each], [float(model.most), -model.least]
    if model.budget < np.inf:
        rows, limits = [*rows, model.budget_costs], [*limits, model.budget]
    if (quotas := model.quotas) is not None:
        members = each * (quotas.regions == np.arange(len(quotas.least))[:, None])
        rows, limits = [*rows, *members, *-members], [*limits, *quotas.most, *-quotas.least]
    return np.array(rows), np.array(limits)
