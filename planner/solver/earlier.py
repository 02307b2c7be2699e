"""What a solve leaves for the next one, after an edit: its sites and its multipliers."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.plan import Plan


@dataclass(frozen=True, eq=False)
class Multipliers:
    """Those of the augmented Lagrangian method. Any values are safe: they are only where an ascent begins."""

    thresholds: Floats
    """Points × ranks; NaN for a point that has none."""
    opened: Floats
    gap: float = 0.0
    """The gap at which a search from nothing stopped by itself; 0 if it did not."""


@dataclass(frozen=True, eq=False)
class Earlier:
    """An earlier plan, in the positions of the problem to be solved."""

    sites: Ints
    multipliers: Multipliers | None = None


# Beside the plan, not in it: they are no part of the answer, and are not saved.
_kept: WeakKeyDictionary[Plan, Multipliers] = WeakKeyDictionary()


def keep(plan: Plan, multipliers: Multipliers) -> None:
    _kept[plan] = multipliers


def carried_over(plan: Plan, old_points: Ints | None = None, old_sites: Ints | None = None) -> Earlier:
    """Given each point's and site's position in the ``plan``, -1 for a new one; None for no change."""
    sites = plan.open_sites if old_sites is None else np.flatnonzero(np.isin(old_sites, plan.open_sites))
    if (known := _kept.get(plan)) is None:
        return Earlier(sites)
    if old_points is not None:
        known = replace(
            known, thresholds=np.where(old_points[:, None] >= 0, known.thresholds[old_points], np.nan)
        )
    if old_sites is not None:
        known = replace(known, opened=np.where(old_sites >= 0, known.opened[old_sites], 0.0))
    return Earlier(sites, known)
