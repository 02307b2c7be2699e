"""The choice of α (§4.3)."""

import math

import numpy as np

from planner.arrays import Floats
from planner.solver.approximation.filtering import Fractional
from planner.solver.model import Model

FIXED_ALPHA = 0.75
# One rounding handles every entry of x. The α tried share this many entries, within these counts.
ENTRY_BUDGET = 400_000
FEWEST_ALPHAS, MOST_ALPHAS = 8, 200


def random_alpha(seed: int) -> float:
    return float(np.random.default_rng(seed).uniform(0, 1 - math.exp(-3)))


def breakpoints(solution: Fractional) -> Floats:
    """Ascending: each α at which the filter drops a site from some copy, and 0."""
    return 1 - np.unique(solution.before + solution.amounts)[::-1] / solution.whole


def alphas_to_try(model: Model, solution: Fractional, seed: int) -> list[float]:
    """The α of the other two methods and every breakpoint, or an even sample where those are too many.

    A sample includes the two breakpoints with the best guarantees, so the factors hold for it as well.
    """
    alphas = breakpoints(solution)
    most = min(MOST_ALPHAS, max(FEWEST_ALPHAS, ENTRY_BUDGET // max(1, len(solution.amounts))))
    if len(alphas) > most:
        spread = np.linspace(0, len(alphas) - 1, most).astype(np.int64)
        alphas = alphas[np.union1d(spread, _safest(model, solution, alphas))]
    return list(dict.fromkeys([FIXED_ALPHA, random_alpha(seed), *alphas.tolist()]))


def _safest(model: Model, solution: Fractional, alphas: Floats) -> list[int]:
    """The positions of the α with the least bound by (4.1), and by Lemma 4.8."""
    weights = model.weights[solution.points, solution.ranks]
    opening = float(model.opening @ solution.opened) / solution.whole
    service = float((weights * solution.costs) @ solution.amounts) / solution.whole
    # An entry is its copy's farthest while before < the part kept ≤ before + amount.
    kept = np.rint((1 - alphas[::-1]) * solution.whole)
    changes = np.zeros(len(kept) + 1)
    for edges, sign in ((solution.before, 1), (solution.before + solution.amounts, -1)):
        np.add.at(changes, np.searchsorted(kept, edges, side="right"), sign * weights * solution.costs)
    rounded_service = 3 * changes.cumsum()[-2::-1]
    rounded_opening = opening / (1 - alphas)
    after_rounding = rounded_opening + rounded_service
    excess = np.maximum((rounded_service - service) / (opening or 1.0), 1)
    after_additions = rounded_opening + opening + service + opening * np.log(excess)
    return [int(after_rounding.argmin()), int(after_additions.argmin())]
