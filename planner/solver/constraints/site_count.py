"""An exact, a least or a greatest number of open sites."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from planner.arrays import Ints
from planner.errors import InfeasibleError, InputError
from planner.solver.constraints.base import Change, Constraint, Trials
from planner.solver.model import Model, Pairs, Row
from planner.solver.validation import Dimensions, whole
from planner.wording import counted, listing

# Each argument's name in messages, and its least value.
COUNTS = {
    "site_count": ("site count", 1),
    "min_sites": ("least number of sites", 0),
    "max_sites": ("greatest number of sites", 1),
}


@dataclass(frozen=True)
class SiteCount(Constraint):
    site_count: int | None
    min_sites: int | None
    max_sites: int | None

    arguments = tuple(COUNTS)
    on_sites = True

    @classmethod
    def checked(cls, given: Mapping[str, Any], dimensions: Dimensions) -> Self:
        rule = cls(*(None if given[name] is None else whole(given[name], *COUNTS[name]) for name in COUNTS))
        counts = [count for count in (rule.min_sites, rule.site_count, rule.max_sites) if count is not None]
        if counts != sorted(counts):
            raise InputError(
                f"The least number of sites, the site count and the greatest number must not fall, but those "
                f"given are {listing(counts)}. Change or remove one of them."
            )
        return rule

    @property
    def stated(self) -> list[str]:
        return [f"a {what}" for name, (what, _) in COUNTS.items() if getattr(self, name)]

    @property
    def name(self) -> str:
        return f"{self._upper_name} ({self.site_count or self.max_sites:,})"

    @property
    def lifted(self) -> dict[str, None]:
        return {name: None for name in super().lifted if name != "min_sites"}

    @property
    def _upper_name(self) -> str:
        return "the site count" if self.site_count else "the greatest number of sites"

    def imposed(self, model: Model) -> Model:
        least, most = self.site_count or self.min_sites or 0, self.site_count or self.max_sites or model.most
        return replace(model, least=max(least, model.least), most=min(most, model.most))

    def binds(self, model: Model) -> bool:
        implied = max(model.requirements.max(), model.required.sum())
        return bool(model.least > implied or model.most < model.allowed.sum())

    def holds(self, model: Model, sites: Ints, assignments: Ints) -> bool:
        return model.least <= len(sites) <= model.most

    def rows(self, model: Model, pairs: Pairs) -> Iterator[Row]:
        sites = np.flatnonzero(model.allowed).tolist()
        yield Row(sites, [1.0] * len(sites), model.least, model.most)

    def precheck(self, model: Model, dimensions: Dimensions) -> None:
        available, asked = int(model.allowed.sum()), self.site_count or self.min_sites or 0
        if asked > available:
            raise InfeasibleError(
                f"At least {counted(asked, 'site')} must open, but only {available:,} may. "
                f"Ask for {available:,} or fewer, or add or allow more sites."
            )
        if (required := int(model.required.sum())) > model.most:
            raise InfeasibleError(
                f"{required:,} sites are required, but {self._upper_name} is {model.most}. "
                f"Raise it to {required:,}, or require fewer sites."
            )
        if (points := np.flatnonzero(model.requirements > model.most)).size:
            needed = model.requirements.max()
            raise InfeasibleError(
                f"The requirement of {dimensions.points.phrase(points)} is up to {needed}, but "
                f"{self._upper_name} is {model.most}. Raise it to {needed}, or lower the requirement.",
                points,
            )

    def loosened(self, trials: Trials) -> list[Change]:
        fewest = trials.least_total(1.0, **self.lifted, min_sites=self.site_count or self.min_sites)
        if not fewest.found or fewest.interrupted:
            return []
        count = round(fewest.value)
        raised = {name: count for name in self.lifted if (getattr(self, name) or math.inf) < count}
        names = f"{self._upper_name}{' and the greatest number of sites' * (len(raised) > 1)}"
        return [Change(f"raise {names} to {count:,}", dict(raised), fewest.settled)]
