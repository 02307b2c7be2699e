"""A limit on each site's load: weighted, or by the outage rule its primaries' demand. No point is split."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InfeasibleError, InputError
from planner.solver.constraints.base import Change, Constraint, Trials, least_that_works
from planner.solver.model import Knapsack, Model, Pairs, with_rounding_room
from planner.solver.options import CAPACITY_RULES
from planner.solver.sentences import at_least, rank_name
from planner.solver.validation import Dimensions, one_each
from planner.wording import counted

# The first rise of the capacities to be tried, in per cent, and the greatest.
FIRST_RISE, GREATEST_RISE = 8, 1_000_000


@dataclass(frozen=True, eq=False)
class Capacity(Constraint):
    capacities: Floats | None
    capacity_rule: str

    arguments = ("capacities", "capacity_rule")

    @classmethod
    def checked(cls, given: Mapping[str, Any], dimensions: Dimensions) -> Self:
        if (rule := given["capacity_rule"]) not in CAPACITY_RULES:
            raise InputError(f"There is no capacity rule {rule!r}. Use {' or '.join(CAPACITY_RULES)}.")
        if given["capacities"] is None:
            return cls(None, rule)
        capacities = one_each(given["capacities"], "capacity", dimensions.sites, endless=True)
        return cls(capacities if np.isfinite(capacities).any() else None, rule)

    @property
    def name(self) -> str:
        return "the capacities" + " in every outage" * (self.capacity_rule == "outage")

    @property
    def lifted(self) -> dict[str, None]:
        return {} if self.capacities is None else {"capacities": None}

    @property
    def stated(self) -> list[str]:
        return [] if self.capacities is None else ["capacities"]

    def imposed(self, model: Model) -> Model:
        if self.capacities is None:
            return model
        if self.capacity_rule == "outage":
            loads = np.where(
                model.wanted & (np.arange(model.loads.shape[1]) == 0), model.demands[:, None], 0.0
            )
            model = replace(model, loads=loads, failover=bool(model.requirements.max() > 1))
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
            yield Knapsack(pairs.variables[users].tolist(), loads, capacities[site], site)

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
        capacities = self.capacities
        assert capacities is not None

        def raised(percent: int) -> dict[str, object]:
            return {"capacities": capacities * (1 + percent / 100)}

        found = least_that_works(trials, raised, GREATEST_RISE, FIRST_RISE)
        if found is None or found[0] == GREATEST_RISE:
            return []
        return [Change(f"raise every capacity by {found[0]:,} %", raised(found[0]), found[1])]
