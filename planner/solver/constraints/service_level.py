"""A least share of the demand whose primary is within a distance."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from planner.arrays import Ints
from planner.errors import InputError
from planner.solver.constraints.base import Change, Constraint, Trials, least_that_works
from planner.solver.model import Knapsack, Level, Model, Pairs
from planner.solver.options import GOALS
from planner.solver.sentences import distance, share_at_most
from planner.solver.validation import GREATEST_NUMBER, Dimensions, amount
from planner.wording import listing, number

# So that 90 of 100 is 0.9, however the sums round.
ROOM = 1e-12
# A lower level is sought in tenths of a per cent.
STEPS = 1000


@dataclass(frozen=True)
class ServiceLevel(Constraint):
    service_level: float | None
    within: float | None
    unit: str = ""

    arguments = ("service_level", "within")

    @classmethod
    def checked(cls, given: Mapping[str, Any], dimensions: Dimensions) -> Self:
        share, within = given["service_level"], given["within"]
        if within is not None and (within := amount(within, "service level's distance")) > GREATEST_NUMBER:
            raise InputError(f"The service level's distance is {within:g}. Use a finite number, 0 or more.")
        if share is not None:
            if (share := amount(share, "service level")) > 1:
                raise InputError(f"The service level is {share:g}. Use a share from 0 to 1: 0.9 for 90 %.")
            if within is None:
                raise InputError(
                    "A service level needs a distance or time to hold within. Give one (--within)."
                )
            if not GOALS[given["objective"]].takes_level:
                goals = listing(f"'{name}'" for name, goal in GOALS.items() if goal.takes_level)
                raise InputError(
                    f"The objective '{given['objective']}' cannot honour a service level; {goals} can. "
                    "Choose one of those, or remove the service level."
                )
        return cls(share, within, dimensions.unit)

    @property
    def stated(self) -> list[str]:
        return ["a service level"] if self.service_level else []

    @property
    def name(self) -> str:
        share, within = number(100 * (self.service_level or 0), 6), number(self.within or 0, 6)
        return f"the service level ({share} % within {f'{within} {self.unit}'.rstrip()})"

    @property
    def lifted(self) -> dict[str, None]:
        return {"service_level": None} if self.service_level else {}

    def imposed(self, model: Model) -> Model:
        if not self.service_level or self.within is None:
            return model
        served, total = np.where(model.requirements > 0, model.demands, 0.0), float(model.demands.sum())
        spare = float(served.sum()) - (self.service_level - ROOM) * total
        return replace(model, level=Level(self.within, served, spare)) if total else model

    def binds(self, model: Model) -> bool:
        return model.level is not None

    def holds(self, model: Model, sites: Ints, assignments: Ints) -> bool:
        assert model.level is not None
        return model.level.excess(model.travelled(assignments[:, :1])[:, 0]) <= 0

    def rows(self, model: Model, pairs: Pairs) -> Iterator[Knapsack]:
        if (level := model.level) is not None:
            far = (pairs.ranks == 0) & (model.distances.pairs(pairs.points, pairs.sites) > level.within)
            yield Knapsack(pairs.variables[far].tolist(), level.demands[pairs.points[far]], level.spare)

    def loosened(self, trials: Trials) -> list[Change]:
        """The greatest level at this distance, and the least distance for this level."""
        level = trials.model.level
        if level is None or not (lowered := self._lowered(trials, level)):
            return []
        return [change for change in lowered if change.arguments["service_level"]] + self._widened(
            trials, level
        )

    def _lowered(self, trials: Trials, level: Level) -> list[Change]:
        assert self.service_level is not None
        # No level will do above that of all the sites together.
        inside = level.demands.sum() - level.missed(trials.model.nearest_distances[:, 0])
        reached = math.floor(STEPS * (inside / trials.model.demands.sum() + ROOM / 2))
        top = min(math.ceil(STEPS * (self.service_level - ROOM)), reached + 1)

        def lowered(steps: int) -> dict[str, object]:
            return {"service_level": (top - steps) / STEPS}

        if (found := least_that_works(trials, lowered, top, 1 if top > reached else STEPS // 50)) is None:
            return []
        words = f"lower the service level to {share_at_most((top - found[0]) / STEPS)}"
        return [Change(words, lowered(found[0]), found[1], "a higher one may do")]

    def _widened(self, trials: Trials, level: Level) -> list[Change]:
        if level.spare < 0:
            return []
        # No distance will do below the one at which all the sites together would.
        nearest = np.where(level.demands > 0, trials.model.nearest_distances[:, 0], 0.0)
        order = np.argsort(-nearest)
        floor = float(nearest[order[np.searchsorted(level.demands[order].cumsum(), level.spare, "right")]])
        if floor > level.within and trials.any_plan(within=floor).found:
            within, least = floor, True
        else:
            floor, farthest = max(floor, level.within), trials.model.distances.farthest
            # Steps of the third digit, as each costs a search.
            digits = 2 - math.floor(math.log10(floor or farthest / 100 or 1.0))
            first = math.floor(floor * 10**digits)

            def widened(steps: int) -> dict[str, object]:
                return {"within": round((first + steps) / 10**digits, digits)}

            greatest = math.ceil(farthest * 10**digits) - first + 1
            if (found := least_that_works(trials, widened, greatest, first // 8, first // 15)) is None:
                return []
            within, least = round((first + found[0]) / 10**digits, digits), found[1]

        return [
            Change(f"widen the service level to {distance(within, self.unit)}", {"within": within}, least)
        ]
