"""Sites that fail together. No two of a point's sites share a zone."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from planner.arrays import Ints
from planner.errors import InfeasibleError
from planner.solver.constraints.base import Change, Constraint, Trials
from planner.solver.model import Model, Pairs, Row
from planner.solver.sentences import distance, rank_name
from planner.solver.validation import Dimensions, labels, numbered
from planner.wording import counted


@dataclass(frozen=True)
class Zones(Constraint):
    zones: tuple[Hashable, ...] | None
    """Per site; None for a site that fails alone."""

    arguments = ("zones",)
    name = "each point's sites in different zones"

    @classmethod
    def checked(cls, given: Mapping[str, Any], dimensions: Dimensions) -> Self:
        return cls(labels(given["zones"], "zone", dimensions.sites))

    @property
    def numbers(self) -> Ints | None:
        """Each site's zone, as the position of the zone's first site. None if no two sites share one."""
        if self.zones is None:
            return None
        names, zones = numbered(self.zones)
        if len(names) == np.count_nonzero(zones >= 0):
            return None
        _, firsts, places = np.unique(zones, return_index=True, return_inverse=True)
        return np.where(zones >= 0, firsts[places], np.arange(len(zones)))

    @property
    def stated(self) -> list[str]:
        return [] if self.numbers is None else ["zones"]

    @property
    def lifted(self) -> dict[str, None]:
        return {} if self.numbers is None else {"zones": None}

    def imposed(self, model: Model) -> Model:
        return replace(model, zones=self.numbers) if model.requirements.max() > 1 else model

    def binds(self, model: Model) -> bool:
        return model.zones is not None

    def holds(self, model: Model, sites: Ints, assignments: Ints) -> bool:
        zones = np.sort(np.where(assignments >= 0, model.zone_of[assignments], -1), axis=1)
        return not ((zones[:, 1:] == zones[:, :-1]) & (zones[:, 1:] >= 0)).any()

    def rows(self, model: Model, pairs: Pairs) -> Iterator[Row]:
        if model.zones is None:
            return
        shared = np.bincount(model.zones)[model.zones[pairs.sites]] > 1
        groups: dict[tuple[int, int], list[int]] = defaultdict(list)
        entries = (
            part[shared].tolist() for part in (pairs.points, model.zones[pairs.sites], pairs.variables)
        )
        for point, zone, variable in zip(*entries, strict=True):
            groups[point, zone].append(variable)
        for variables in groups.values():
            yield Row(variables, [1.0] * len(variables), high=1.0)

    def precheck(self, model: Model, dimensions: Dimensions) -> None:
        if model.zones is None:
            return
        if not model.restricted and len(np.unique(model.zones[model.allowed])) >= model.requirements.max():
            return
        nearest, names = model.nearest_zones, dimensions.points
        short = (nearest > model.reach) & model.wanted
        if not (points := np.flatnonzero(short.any(axis=1))).size:
            return
        point, rank = divmod(int(np.where(short, nearest, -1).argmax()), short.shape[1])
        if np.isinf(nearest[point, rank]):
            reached = counted(int(np.isfinite(nearest[point]).sum()), "zone")
            finding = f"has a requirement of {model.requirements[point]}, and can reach sites in {reached}"
            remedy = "Lower the requirement"
        else:
            far = distance(nearest[point, rank], dimensions.unit)
            finding = f"has its nearest {rank_name(rank)} in another zone {far} away"
            remedy = f"Raise the {rank_name(rank)} cutoff to that"
        raise InfeasibleError(
            f"Too few zones can serve {names.phrase(points)}: {names[point]} {finding}. "
            f"{remedy}, add a site outside those zones, or allow a shortfall.",
            points,
        )

    def loosened(self, trials: Trials) -> list[Change]:
        found = trials.any_plan(zones=None).found
        return [Change("let a point's sites share a zone", {"zones": None}, least=True)] if found else []
