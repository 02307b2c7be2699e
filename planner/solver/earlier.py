"""What a solve leaves for the next one, after an edit: its sites, its multipliers and its lists."""

from collections import deque
from dataclasses import dataclass, replace
from typing import NamedTuple
from weakref import WeakKeyDictionary, ref

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.distances.base import Distances
from planner.solver.distances.lists import KeptLists
from planner.solver.plan import Plan

# Lists are large, and every plan on an undo stack would hold its own. So only the latest are kept.
KEPT_LISTS, MOST_KEPT_PAIRS = 2, 12_000_000


class CarriedLists(NamedTuple):
    lists: KeptLists
    distances: Distances
    """Those that the lists are true for."""
    old_sites: Ints
    """Each site's position in the lists; -1 for a new or a moved one."""


@dataclass(frozen=True, eq=False)
class Multipliers:
    """Those of the augmented Lagrangian method. Any values are safe: they are only where an ascent begins."""

    thresholds: Floats
    """Points × ranks; NaN for a point that has none."""
    opened: Floats
    radius: Floats
    """How far each list went. With it a solve gives the same plan whether or not the lists were kept."""
    gap: float = 0.0
    """The gap at which a search from nothing stopped by itself; 0 if it did not."""
    lists: CarriedLists | None = None


@dataclass(frozen=True, eq=False)
class Earlier:
    """An earlier plan, in the positions of the problem to be solved."""

    sites: Ints
    multipliers: Multipliers | None = None


class Edits(NamedTuple):
    """How a problem's points and sites follow from an earlier one's. A position of -1 marks a new one."""

    old_points: Ints
    old_sites: Ints
    unmoved_sites: Ints | None
    """Like ``old_sites``, for those whose distances are all the same; None if the points differ."""


# Beside the plan, not in it: they are no part of the answer, and are not saved.
_kept: WeakKeyDictionary[Plan, Multipliers] = WeakKeyDictionary()
_latest: deque[tuple[ref[Plan], KeptLists, ref[Distances]]] = deque(maxlen=KEPT_LISTS)


def keep(plan: Plan, multipliers: Multipliers) -> None:
    _kept[plan] = replace(multipliers, lists=None)
    if (carried := multipliers.lists) is not None:
        _latest.append((ref(plan), carried.lists, ref(carried.distances)))


def carried_over(plan: Plan, distances: Distances, edits: Edits | None = None) -> Earlier:
    """For a problem on these ``distances``. Without ``edits``, its points and sites are the plan's."""
    sites = plan.open_sites if edits is None else np.flatnonzero(np.isin(edits.old_sites, plan.open_sites))
    if (known := _kept.get(plan)) is None:
        return Earlier(sites)
    if edits is not None:
        is_known = edits.old_points >= 0
        known = replace(
            known,
            thresholds=np.where(is_known[:, None], known.thresholds[edits.old_points], np.nan),
            opened=np.where(edits.old_sites >= 0, known.opened[edits.old_sites], 0.0),
            radius=np.where(is_known, known.radius[edits.old_points], -1.0),
        )
    if (len(known.radius), len(known.opened)) != distances.shape:
        return Earlier(sites)
    for owner, lists, measured in list(_latest):
        unmoved = (
            edits.unmoved_sites
            if edits
            else np.arange(len(known.opened))
            if measured() is distances
            else None
        )
        if owner() is plan and unmoved is not None:
            known = replace(known, lists=CarriedLists(lists, distances, unmoved))
    return Earlier(sites, known)
