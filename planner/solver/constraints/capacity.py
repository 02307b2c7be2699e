"""A limit on each site's weighted load. A point's rank is never split among sites."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InfeasibleError
from planner.solver.constraints.base import Change, Constraint, Trials
from planner.solver.model import Knapsack, Model, Pairs, with_rounding_room
from planner.solver.sentences import at_least, rank_name
from planner.solver.validation import Dimensions, one_each
from planner.wording import counted

# The first rise of the capacities to be tried, in per cent, and the greatest.
FIRST_RISE, GREATEST_RISE = 8, 1_000_000


@dataclass(frozen=True, eq=False)
class Capacity(Constraint):
    capacities: Floats | None

    arguments = ("capacities",)
    name = "the capacities"

    @classmethod
    def checked(cls, given: Mapping[str, Any], dimensions: Dimensions) -> Self:
        if given["capacities"] is None:
            return cls(None)
        capacities = one_each(given["capacities"], "capacity", dimensions.sites, endless=True)
        return cls(capacities if np.isfinite(capacities).any() else None)

    @property
    def stated(self) -> list[str]:
        return [] if self.capacities is None else ["capacities"]

    def imposed(self, model: Model) -> Model:
        if self.capacities is None:
            return model
        return replace(model, capacities=with_rounding_room(self.capacities, model.loads))

    def binds(self, model: Model) -> bool:
        return model.capacities is not None

    def holds(self, model: Model, sites: Ints, assignments: Ints) -> bool:
        assert model.capacities is not None
        return bool((model.site_loads(assignments) <= model.capacities).all())

    def rows(self, model: Model, pairs: Pairs) -> Iterator[Knapsack]:
        if (capacities := model.capacities) is None:
            return
        for site in np.flatnonzero(model.allowed & (capacities > 0) & (capacities < np.inf)).tolist():
            users = np.flatnonzero(pairs.sites == site)
            loads = model.loads[pairs.points[users], pairs.ranks[users]]
            yield Knapsack((len(capacities) + users).tolist(), loads, capacities[site], site)

    def precheck(self, model: Model, dimensions: Dimensions) -> None:
        if model.capacities is None:
            return
        capacities = np.sort(model.capacities[model.allowed])[::-1]
        ranks, names = min(len(capacities), model.loads.shape[1]), dimensions.points
        too_heavy = model.loads[:, :ranks] > capacities[:ranks]
        if (points := np.flatnonzero(too_heavy.any(axis=1))).size:
            point, rank = divmod(int(np.where(too_heavy, model.loads[:, :ranks], 0).argmax()), ranks)
            raise InfeasibleError(
                f"No site left has room for {names.phrase(points)}: {names[point]} puts a load of "
                f"{at_least(model.loads[point, rank])} on its {rank_name(rank)}, and a point is not split. "
                f"Give {counted(rank + 1, 'site')} that much capacity, or divide the point.",
                points,
            )

    def loosened(self, trials: Trials) -> list[Change]:
        assert self.capacities is not None
        if not trials.any_plan(capacities=None).found:
            return []
        # No rise up to ``low`` gave a plan, and ``high`` did.
        low, high, least = 0, GREATEST_RISE, True
        while high - low > 1 and not trials.stopped:
            rise = min((low + high) // 2, max(FIRST_RISE, 2 * low))
            trial = trials.any_plan(capacities=self.capacities * (1 + rise / 100))
            if trial.found:
                high = rise
            else:
                low, least = rise, trial.settled
        if high == GREATEST_RISE:
            return []
        raised: dict[str, object] = {"capacities": self.capacities * (1 + high / 100)}
        return [Change(f"raise every capacity by {high:,} %", raised, least and high - low == 1)]
