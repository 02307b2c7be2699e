"""A least and a greatest number of open sites in each region."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from planner.arrays import Ints
from planner.errors import InfeasibleError, InputError
from planner.solver.constraints.base import Change, Constraint, Trials, least_that_works
from planner.solver.model import Model, Pairs, Row
from planner.solver.quotas import Quotas
from planner.solver.validation import Dimensions, labels, numbered, whole
from planner.wording import counted

LEAST, MOST = "least number of sites per region", "greatest number of sites per region"


@dataclass(frozen=True)
class Regions(Constraint):
    regions: tuple[Hashable, ...] | None
    """Per site; None for a site in no region, which is not counted."""
    per_region: tuple[int | None, int | None] | None

    arguments = ("regions", "per_region")
    on_sites = True

    @classmethod
    def checked(cls, given: Mapping[str, Any], dimensions: Dimensions) -> Self:
        regions, ends = labels(given["regions"], "region", dimensions.sites), given["per_region"]
        if ends is None:
            return cls(regions, None)
        if isinstance(ends, str) or not isinstance(ends, Iterable) or len(ends := list(ends)) != 2:
            raise InputError(
                f"The number of sites per region is {given['per_region']!r}. "
                "Give the least and the greatest, such as (1, 3), with None for no limit."
            )
        least, most = (
            None if end is None else whole(end, what, 0)
            for end, what in zip(ends, (LEAST, MOST), strict=True)
        )
        if not least and most is None:
            return cls(regions, None)
        if regions is None:
            raise InputError(
                "There is a number of sites per region, but no site has a region. Give them one."
            )
        if most is not None and (least or 0) > most:
            raise InputError(f"The {LEAST} is {least}, above the greatest, {most}. Change one of them.")
        return cls(regions, (least, most))

    @property
    def stated(self) -> list[str]:
        return [] if self.per_region is None else ["a number of sites per region"]

    @property
    def name(self) -> str:
        least, most = self._ends
        span = f"at least {least}" if most is None else f"{least} to {most}" if least else f"at most {most}"
        return f"the number of sites per region ({most if least == most else span})"

    @property
    def lifted(self) -> dict[str, None]:
        return {} if self.per_region is None else {"per_region": None}

    @property
    def _ends(self) -> tuple[int, int | None]:
        least, most = self.per_region or (None, None)
        return least or 0, most

    def imposed(self, model: Model) -> Model:
        if self.regions is None or self.per_region is None:
            return model
        (names, regions), (least, most), count = numbered(self.regions), self._ends, len(self.regions)
        # The sites with no region make a last one, which has no limits.
        regions[regions < 0] = len(names)
        greatest = [count if most is None else min(most, count)] * len(names)
        lowest = [min(least, count + 1)] * len(names)
        return replace(model, quotas=Quotas(regions, np.array([*lowest, 0]), np.array([*greatest, count])))

    def binds(self, model: Model) -> bool:
        return model.quotas is not None

    def holds(self, model: Model, sites: Ints, assignments: Ints) -> bool:
        return model.quotas is None or model.quotas.admits(sites)

    def rows(self, model: Model, pairs: Pairs) -> Iterator[Row]:
        if (quotas := model.quotas) is not None:
            for region, (least, most) in enumerate(zip(quotas.least, quotas.most, strict=True)):
                sites = np.flatnonzero(quotas.regions == region).tolist()
                yield Row(sites, [1.0] * len(sites), least, most)

    def precheck(self, model: Model, dimensions: Dimensions) -> None:
        if (quotas := model.quotas) is None or self.regions is None or self.per_region is None:
            return
        names, (least, most) = numbered(self.regions)[0], self._ends
        able, required = quotas.counts(model.allowed)[:-1], quotas.counts(model.required)[:-1]
        if able.min() < least:
            raise InfeasibleError(
                f"Region {names[able.argmin()]} has {counted(int(able.min()), 'site')} that may open, but "
                f"the {LEAST} is {least}. Lower it to {able.min()}, or add or allow a site there."
            )
        if most is not None and required.max() > most:
            raise InfeasibleError(
                f"Region {names[required.argmax()]} has {counted(int(required.max()), 'required site')}, but "
                f"the {MOST} is {most}. Raise it to {required.max()}, or require fewer sites there."
            )

    def loosened(self, trials: Trials) -> list[Change]:
        least, most = self._ends
        changes, count = [], trials.dimensions.sites.count
        if least and (
            found := least_that_works(trials, lambda by: {"per_region": (least - by, most)}, least)
        ):
            ends = least - found[0], most
            changes.append(Change(f"lower the {LEAST} to {ends[0]}", {"per_region": ends}, found[1]))
        if most is not None and (
            found := least_that_works(trials, lambda by: {"per_region": (least, most + by)}, count)
        ):
            ends = least, most + found[0]
            changes.append(Change(f"raise the {MOST} to {ends[1]}", {"per_region": ends}, found[1]))
        if not changes and trials.any_plan(per_region=None).found:
            changes.append(Change("drop the number of sites per region", {"per_region": None}, least=False))
        return changes
