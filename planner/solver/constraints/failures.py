"""How often each site is down, and what lost demand costs: the terms of the goal ``expected``."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.solver.constraints.base import Change, Constraint, Trials
from planner.solver.model import Failures, Model, Pairs, Row
from planner.solver.validation import GREATEST_NUMBER, Dimensions, amount, one_each


@dataclass(frozen=True, eq=False)
class SiteFailures(Constraint):
    """It bars no plan. It is listed like a rule, so that only the algorithms that know it get its model."""

    failure_probabilities: Floats | None
    penalty: float | None
    cost_rate: float | None
    """None unless the expected cost is the goal."""

    arguments = ("failure_probabilities", "penalty")

    @classmethod
    def checked(cls, given: Mapping[str, Any], dimensions: Dimensions) -> Self:
        chances, penalty = given["failure_probabilities"], given["penalty"]
        if chances is not None:
            chances = one_each(chances, "failure probability", dimensions.sites)
            if (bad := np.flatnonzero(chances > 1)).size:
                raise InputError(
                    f"The failure probability of {dimensions.sites.phrase(bad)} is up to {chances.max():g}. "
                    "Use a share from 0 to 1, such as 0.05."
                )
        if penalty is not None and (penalty := amount(penalty, "penalty")) > GREATEST_NUMBER:
            raise InputError(f"The penalty is {penalty:g}. Use a finite number, 0 or more.")
        if given["objective"] == "expected" and (chances is None or penalty is None):
            missing = "a failure probability for each site"
            if chances is not None:
                missing = "a penalty: the cost of a unit of demand whose sites are all down"
            raise InputError(f"The objective 'expected' needs {missing}. Give one.")
        return cls(chances, penalty, given["cost_rate"] if given["objective"] == "expected" else None)

    @property
    def stated(self) -> list[str]:
        return []

    @property
    def lifted(self) -> dict[str, None]:
        return {}

    def imposed(self, model: Model) -> Model:
        if self.cost_rate is None or self.failure_probabilities is None or self.penalty is None:
            return model
        chances, demands = self.failure_probabilities.copy(), model.demands * self.cost_rate
        # The weights that one chance for all sites would give. They only guide the heuristics.
        chance = np.clip(chances.mean(), 0.001, 0.9)
        weights = demands[:, None] * (1 - chance) * chance ** np.arange(model.wanted.shape[1]) * model.wanted
        return replace(
            model, weights=weights, failures=Failures(chances, self.penalty / self.cost_rate, demands)
        )

    def binds(self, model: Model) -> bool:
        return model.failures is not None

    def holds(self, model: Model, sites: Ints, assignments: Ints) -> bool:
        return True

    def rows(self, model: Model, pairs: Pairs) -> Iterable[Row]:
        return ()

    def loosened(self, trials: Trials) -> list[Change]:
        return []
