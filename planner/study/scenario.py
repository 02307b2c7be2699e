"""One set of settings."""

import math
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from typing import Any

from planner.errors import InputError
from planner.network.travel import Travel
from planner.solver.options import METHODS, OBJECTIVES, check_weights
from planner.wording import listing


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """How to measure, what to ask of a plan, and how to search for it. None means unstated."""

    name: str = "Base"
    travel: Travel = field(default_factory=Travel)
    requirement: int | None = None
    weights: tuple[float, ...] | None = None
    opening_cost: float | None = None
    cost_rate: float = 1.0
    site_count: int | None = None
    min_sites: int | None = None
    max_sites: int | None = None
    budget: float | None = None
    cutoffs: tuple[float, ...] | None = None
    objective: str = "cost"
    allow_shortfall: bool = False
    failure_probability: float | None = None
    """For sites that state none. It feeds the expected service, not the solve."""
    method: str = "auto"
    seed: int = 0
    time_limit: float | None = None

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("A scenario needs a name.")
        for setting, choices in (("method", METHODS), ("objective", OBJECTIVES)):
            if (choice := getattr(self, setting)) not in choices:
                raise InputError(f"Unknown {setting} {choice!r}. Choose from {listing(choices)}.")
        for setting in ("requirement", "site_count", "min_sites", "max_sites"):
            self._keep_whole(setting, least=1)
        self._keep_whole("seed", least=0)
        for setting in ("opening_cost", "budget"):
            self._keep_number(setting, "0 or more")
        for setting in ("cost_rate", "time_limit"):
            self._keep_number(setting, "above 0", positive=True)
        self._keep_number("failure_probability", "from 0 to 1", most=1)
        self._keep_lists()

    def asks_the_same(self, other: "Scenario") -> bool:
        """Whether a plan for one is a plan for the other, at the same cost."""
        aside = ("name", "method", "seed", "time_limit", "failure_probability")
        return replace(self, **{setting: getattr(other, setting) for setting in aside}) == other

    def _keep_whole(self, setting: str, least: int) -> None:
        if (value := getattr(self, setting)) is None:
            return
        if not isinstance(value, Integral) or int(value) < least:
            raise _invalid(setting, value, f"a whole number, {least} or more")
        object.__setattr__(self, setting, int(value))

    def _keep_number(self, setting: str, rule: str, positive: bool = False, most: float = math.inf) -> None:
        if (value := getattr(self, setting)) is None:
            return
        amount = float(value) if isinstance(value, Real) else math.nan
        if not (math.isfinite(amount) and 0 <= amount <= most) or (positive and amount == 0):
            raise _invalid(setting, value, f"a number, {rule}")
        object.__setattr__(self, setting, amount)

    def _keep_lists(self) -> None:
        for setting in ("weights", "cutoffs"):
            if (given := getattr(self, setting)) is not None:
                try:
                    values = tuple(map(float, [given] if isinstance(given, Real | str) else given))
                except (TypeError, ValueError):
                    raise _invalid(setting, given, "a list of numbers") from None
                object.__setattr__(self, setting, values)
        if self.cutoffs is not None and not (self.cutoffs and all(one >= 0 for one in self.cutoffs)):
            raise _invalid("cutoffs", self.cutoffs, "numbers that are 0 or more")
        if self.weights is not None:
            check_weights(self.weights)
            if self.requirement is not None and self.requirement > len(self.weights):
                raise InputError(
                    f"A requirement of {self.requirement} needs as many weights, but the weights are "
                    f"{listing(f'{weight:g}' for weight in self.weights)}. "
                    "Add a weight for each backup, or lower the requirement."
                )


def _invalid(setting: str, value: Any, rule: str) -> InputError:
    return InputError(f"The {setting.replace('_', ' ')} cannot be {value!r}. Use {rule}.")
