"""A limit on the summed opening costs."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from planner.arrays import Ints
from planner.errors import InfeasibleError
from planner.solver.constraints.base import Change, Constraint, Trials
from planner.solver.model import Knapsack, Model, Pairs, with_rounding_room
from planner.solver.sentences import at_least
from planner.solver.validation import Dimensions, amount
from planner.wording import counted, number


@dataclass(frozen=True)
class Budget(Constraint):
    budget: float | None

    arguments = ("budget",)
    on_sites = True

    @classmethod
    def checked(cls, given: Mapping[str, Any], dimensions: Dimensions) -> Self:
        budget = math.inf if given["budget"] is None else amount(given["budget"], "budget")
        return cls(budget if budget < math.inf else None)

    @property
    def stated(self) -> list[str]:
        return [] if self.budget is None else ["a budget"]

    @property
    def name(self) -> str:
        return f"the budget ({number(self.budget or 0, 15)})"

    def imposed(self, model: Model) -> Model:
        if self.budget is None:
            return model
        return replace(model, budget=with_rounding_room(self.budget, model.budget_costs))

    def binds(self, model: Model) -> bool:
        return model.budget < math.inf

    def holds(self, model: Model, sites: Ints, assignments: Ints) -> bool:
        return bool(model.budget_costs[sites].sum() <= model.budget)

    def rows(self, model: Model, pairs: Pairs) -> Iterator[Knapsack]:
        if self.binds(model):
            sites = np.flatnonzero(model.allowed)
            yield Knapsack(sites.tolist(), model.budget_costs[sites], model.budget)

    def precheck(self, model: Model, dimensions: Dimensions) -> None:
        costs = model.budget_costs
        others = np.sort(costs[model.allowed & ~model.required])[: model.least - model.required.sum()]
        if (cheapest := costs[model.required].sum() + others.sum()) > model.budget:
            raise InfeasibleError(
                f"The rules need {counted(model.least, 'site')} or more, and the cheapest choice costs "
                f"{at_least(cheapest)} to open, but the budget is {number(self.budget or 0, 15)}. "
                "Raise the budget to that, or ask for fewer sites or backups."
            )

    def loosened(self, trials: Trials) -> list[Change]:
        least = trials.least_total(trials.model.budget_costs, budget=None)
        if not least.found or least.interrupted:
            return []
        return [
            Change(f"raise the budget to {at_least(least.value)}", {"budget": least.value}, least.settled)
        ]
