"""The structured fractional solution (§3), and its filtering and scaling (§4.1).

Fractions are whole numbers of small units, so that the invariants of the rounding hold exactly.
"""

from dataclasses import dataclass

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.blocks import blocks
from planner.solver.model import Model

# Divisible by 1 to 16, so the halves and thirds that relaxations are full of stay exact.
UNIT = 720_720 * 1024


@dataclass(frozen=True)
class Fractional:
    """A solution (x, y) in which ``whole`` units make 1.

    There is an entry for each x > 0, sorted by point, then rank, then cost. A point's rank is the paper's
    *copy* j^(r).
    """

    whole: int
    opened: Ints
    points: Ints
    ranks: Ints
    sites: Ints
    costs: Floats
    amounts: Ints
    before: Ints
    """How much the entry's copy has already taken from cheaper sites."""


def structured(model: Model, opened: Floats) -> Fractional:
    """§3: each point takes from its cheapest sites first, one unit for each of its copies in turn."""
    units = np.rint(opened * UNIT).astype(np.int64)
    needed, nudge = int(model.requirements.sum()) * UNIT, 1
    while (solution := _fill(model, units)).amounts.sum() < needed:
        # A solver's y can fall short by its tolerance.
        raised = units > 0 if nudge < UNIT else model.allowed
        units, nudge = np.minimum(units + nudge * raised, UNIT), nudge * 8
    return solution


def _fill(model: Model, units: Ints) -> Fractional:
    support = np.flatnonzero(units)
    copies = np.arange(model.weights.shape[1])[:, None]
    parts = []
    for rows in blocks(len(model.weights), len(support) * len(copies)):
        costs = model.distances.block(rows, support) + model.surcharges[support]
        sites = support[np.argsort(costs, axis=1, kind="stable")]
        costs.sort(axis=1)
        offered = np.where(np.isfinite(costs), units[sites], 0)[:, None, :]
        filled = offered.cumsum(axis=2) - copies * UNIT
        before = np.clip(filled - offered, 0, UNIT)
        amounts = (np.clip(filled, 0, UNIT) - before) * model.wanted[rows, :, None]
        points, ranks, places = entries = np.nonzero(amounts)
        pairs = points, places
        parts.append(
            (points + rows.start, ranks, sites[pairs], costs[pairs], amounts[entries], before[entries])
        )
    return Fractional(UNIT, units, *(np.concatenate(column) for column in zip(*parts, strict=True)))


def filtered(solution: Fractional, alpha: float) -> Fractional:
    """§4.1: keep the nearest 1 − α of each copy, and scale by 1 / (1 − α), which is to call it the whole."""
    whole = max(1, round((1 - alpha) * solution.whole))
    kept = solution.before < whole
    return Fractional(
        whole=whole,
        opened=np.minimum(solution.opened, whole),
        points=solution.points[kept],
        ranks=solution.ranks[kept],
        sites=solution.sites[kept],
        costs=solution.costs[kept],
        amounts=np.minimum(solution.amounts, whole - solution.before)[kept],
        before=solution.before[kept],
    )
