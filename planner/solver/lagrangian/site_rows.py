"""The rules on sites as rows, low ≤ Σ coefficient · y ≤ high, and the step of their multipliers."""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel
from planner.solver.model import Model

MOST_NEWTON_STEPS = 60


class SiteRows(NamedTuple):
    """Row r's sites are ``sites[starts[r] : starts[r + 1]]``. The last row is the budget, if there is one."""

    starts: Ints
    sites: Ints
    coefficients: Floats
    low: Floats
    high: Floats


def site_rows(model: Model) -> SiteRows:
    every = np.arange(len(model.opening))
    rows = [(every, np.ones(len(every)), float(model.least), float(model.most))]
    if (quotas := model.quotas) is not None:
        for region, (least, most) in enumerate(zip(quotas.least, quotas.most, strict=True)):
            members = np.flatnonzero(quotas.regions == region)
            rows.append((members, np.ones(len(members)), float(least), float(most)))
    if model.budget < np.inf:
        rows.append((every, model.budget_costs / budget_unit(model), 0.0, model.budget / budget_unit(model)))
    sites, coefficients, low, high = zip(*rows, strict=True)
    starts = np.cumsum([0, *map(len, sites)])
    return SiteRows(
        starts, np.concatenate(sites), np.concatenate(coefficients), np.array(low), np.array(high)
    )


def budget_unit(model: Model) -> float:
    """About what one site takes from the budget, so that its row is scaled like the others."""
    affordable = model.budget_costs[model.budget_costs <= model.budget]
    return float(affordable.mean() if affordable.any() else model.budget_costs.max() or 1.0)


@kernel
def balance_rows(rows: SiteRows, duals: Floats, levels: Floats, penalty: float, widest: float) -> int:
    """Move each row's multiplier, by ``widest`` at most or doubling, until the clipped levels keep the row.

    A level falls by ``penalty`` for each unit that its site is charged. Returns the work done.
    """
    starts, sites, coefficients, low, high = rows
    work = 0
    for row in range(len(duals)):
        first, last, old = starts[row], starts[row + 1], duals[row]
        below, above, new = old - max(widest, abs(old)), old + max(widest, abs(old)), old
        for _ in range(MOST_NEWTON_STEPS):
            total, slope, shift = 0.0, 0.0, penalty * (new - old)
            for place in range(first, last):
                level = levels[sites[place]] - shift * coefficients[place]
                total += coefficients[place] * min(max(level, 0.0), 1.0)
                slope += penalty * coefficients[place] ** 2 * (0 < level < 1)
            work += last - first
            wanted = high[row] if new > 0 else low[row] if new < 0 else min(max(total, low[row]), high[row])
            if abs(total - wanted) <= 1e-11 * (1 + wanted):
                break
            below, above = (new, above) if total > wanted else (below, new)
            guess = new + (total - wanted) / slope if slope > 0 else np.inf
            guess = guess if below < guess < above else (below + above) / 2
            # A row that is a range has a kink at 0.
            new = 0.0 if guess * new < 0 and low[row] < high[row] else guess
        if new != old:
            duals[row] = new
            for place in range(first, last):
                levels[sites[place]] -= penalty * (new - old) * coefficients[place]
    return work
