"""The sites that are open today: what closing each one costs, and how many may close."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InfeasibleError, InputError
from planner.solver.constraints.base import Change, Constraint, Trials, least_that_works
from planner.solver.model import Model, Pairs, Row
from planner.solver.quotas import Quotas
from planner.solver.sentences import at_least
from planner.solver.validation import Dimensions, one_each, read_only, site_positions, whole
from planner.wording import counted, number

LIMIT = "limit on closures"


@dataclass(frozen=True, eq=False)
class Closures(Constraint):
    """Closing costs are a constant, less a rebate for each existing site that stays open.

    The limit is a quota on the existing sites. A model has one set of quotas, so beside those of regions it
    is a rule of its own.
    """

    existing: Ints
    closing_costs: Floats
    """Per site; 0 where it does not exist."""
    max_closed: int | None

    arguments = ("existing", "closing_costs", "max_closed")
    on_sites = True

    @classmethod
    def checked(cls, given: Mapping[str, Any], dimensions: Dimensions) -> Self:
        sites, limit = dimensions.sites, given["max_closed"]
        existing = site_positions(given["existing"], "existing", sites)
        costs = one_each(given["closing_costs"], "closing cost", sites)
        if not len(existing) and (limit is not None or costs.any()):
            what = "closing costs" if limit is None else f"a {LIMIT}"
            raise InputError(f"No site is an existing one, so {what} cannot apply. Say which sites exist.")
        costs = read_only(np.where(np.isin(np.arange(sites.count), existing), costs, 0.0))
        return cls(existing, costs, None if limit is None else whole(limit, LIMIT, 0))

    @property
    def _kept(self) -> int:
        """How many of the existing sites must stay."""
        return 0 if self.max_closed is None else max(0, len(self.existing) - self.max_closed)

    @property
    def stated(self) -> list[str]:
        # Where none may close they are required sites, which every method honours.
        return [f"a {LIMIT}"] if self._kept and self.max_closed else []

    @property
    def name(self) -> str:
        return f"the {LIMIT} ({self.max_closed})"

    @property
    def lifted(self) -> dict[str, None]:
        return {"max_closed": None} if self._kept else {}

    def imposed(self, model: Model) -> Model:
        model = self._limited(model)
        rebates = np.where(model.allowed & ~model.required, self.closing_costs, 0.0)
        constant = float(self.closing_costs[~model.required].sum())
        return replace(model, opening=model.opening - rebates, constant=constant)

    def _limited(self, model: Model) -> Model:
        exists = np.isin(np.arange(len(model.opening)), self.existing)
        if self._kept <= (exists & model.required).sum():
            return model
        least = max(model.least, self._kept + int((model.required & ~exists).sum()))
        if self._kept == (exists & model.allowed).sum():
            return replace(model, least=least, required=model.required | (exists & model.allowed))
        quotas = Quotas(exists.astype(np.int64), np.array([0, self._kept]), np.full(2, len(exists)))
        if model.quotas is None:
            return replace(model, least=least, quotas=quotas)
        return replace(model, least=least, crossing_quotas=quotas)

    def binds(self, model: Model) -> bool:
        return model.crossing_quotas is not None

    def holds(self, model: Model, sites: Ints, assignments: Ints) -> bool:
        return model.crossing_quotas is None or model.crossing_quotas.admits(sites)

    def rows(self, model: Model, pairs: Pairs) -> Iterator[Row]:
        if (quotas := model.crossing_quotas) is not None:
            sites = np.flatnonzero(quotas.regions).tolist()
            yield Row(sites, [1.0] * len(sites), quotas.least[1])

    def precheck(self, model: Model, dimensions: Dimensions) -> None:
        if self.max_closed is None:
            return
        if len(barred := self.existing[~model.allowed[self.existing]]) > self.max_closed:
            raise InfeasibleError(
                f"The existing {dimensions.sites.phrase(barred)} must close, but the {LIMIT} is "
                f"{self.max_closed}. Raise it to {len(barred)}, or forbid fewer sites."
            )
        new = int(model.required.sum() - model.required[self.existing].sum())
        if self._kept and self._kept + new > model.most:
            beside = f", beside {counted(new, 'required new site')}" * bool(new)
            room = len(self.existing) + new - model.most
            other = f", or raise the limit to {room}" * (room <= len(self.existing))
            raise InfeasibleError(
                f"The {LIMIT} ({self.max_closed}) keeps {counted(self._kept, 'existing site')} open{beside}, "
                f"but only {model.most:,} may open. Ask for {self._kept + new:,} or more{other}."
            )
        staying = np.sort(model.budget_costs[self.existing[model.allowed[self.existing]]])[: self._kept].sum()
        if staying > model.budget:
            raise InfeasibleError(
                f"The {LIMIT} ({self.max_closed}) keeps {counted(self._kept, 'existing site')} open, at a "
                f"cost of {at_least(staying)} or more, but the budget is {number(model.budget, 13)}. "
                "It covers existing sites too. Raise it, or the limit."
            )

    def loosened(self, trials: Trials) -> list[Change]:
        limit = self.max_closed or 0
        if not (found := least_that_works(trials, lambda by: {"max_closed": limit + by}, self._kept)):
            return []
        return [
            Change(f"raise the {LIMIT} to {limit + found[0]}", {"max_closed": limit + found[0]}, found[1])
        ]
