"""A greatest distance for each rank: as a rule, or as a limit that may be missed at a penalty."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InfeasibleError, InputError
from planner.solver.constraints.base import Change, Constraint, Trials
from planner.solver.model import FAR, Model, Pairs, Row
from planner.solver.options import GOALS
from planner.solver.sentences import distance, nth_nearest, rank_name
from planner.solver.validation import Dimensions, amount, numbers, read_only
from planner.wording import counted, number


def nested(limits: Floats) -> Floats:
    """Each rank's limit, lowered to the least of those after it."""
    return np.ascontiguousarray(np.minimum.accumulate(limits[:, ::-1], axis=1)[:, ::-1])


@dataclass(frozen=True, eq=False)
class Cutoffs(Constraint):
    cutoffs: Floats | None
    """One per rank."""
    are_goal: bool = False
    """Whether the goal is to meet them, so that they are no rule."""

    arguments: ClassVar[tuple[str, ...]] = ("cutoffs",)
    name = "the cutoffs"

    @classmethod
    def checked(cls, given: Mapping[str, Any], dimensions: Dimensions) -> Self:
        if given["cutoffs"] is None:
            return cls(None)
        cutoffs, ranks = np.atleast_1d(numbers(given["cutoffs"], "cutoffs")), dimensions.ranks
        if cutoffs.ndim > 1 or (cutoffs.size != 1 and cutoffs.size < ranks):
            raise InputError(
                f"There are {counted(cutoffs.size, 'cutoff')} for {counted(ranks, 'rank')}. "
                "Give one number for all ranks, or one for each (inf for none)."
            )
        for rank, cutoff in enumerate(cutoffs, 1):
            amount(cutoff, f"cutoff of rank {rank}")
        each = np.resize(cutoffs, ranks)
        return cls(read_only(each) if np.isfinite(each).any() else None, GOALS[given["objective"]].covers)

    @property
    def stated(self) -> list[str]:
        return [] if self.cutoffs is None else ["cutoffs"]

    def limits(self, requirements: Ints, ranks: int) -> Floats:
        """Points × ranks: the greatest distance allowed. A backup's cutoff binds the ranks before it."""
        if self.cutoffs is None or self.are_goal:
            return np.full((len(requirements), ranks), np.inf)
        return nested(np.where(np.arange(ranks) < requirements[:, None], self.cutoffs, np.inf))

    def imposed(self, model: Model) -> Model:
        return replace(model, limits=np.minimum(self.limits(model.requirements, model.loads.shape[1]), FAR))

    def binds(self, model: Model) -> bool:
        return bool((model.reach < FAR).any())

    def holds(self, model: Model, sites: Ints, assignments: Ints) -> bool:
        """A missed cutoff already makes the model's value inf."""
        return True

    def rows(self, model: Model, pairs: Pairs) -> Iterable[Row]:
        """None: an assignment beyond the model's reach has no variable."""
        return ()

    def precheck(self, model: Model, dimensions: Dimensions) -> None:
        if self.cutoffs is None or not self.binds(model):
            return
        nearest, names = model.nearest_distances, dimensions.points
        if (points := np.flatnonzero(((nearest > model.limits) & model.wanted).any(axis=1))).size:
            findings = []
            for rank in np.flatnonzero(((nearest > self.cutoffs) & model.wanted).any(axis=0)).tolist():
                worst = int(np.where(model.wanted[:, rank], nearest[:, rank], -1).argmax())
                findings.append(
                    f"The {nth_nearest(rank)} site of {names.phrase([worst])} is "
                    f"{distance(nearest[worst, rank], dimensions.unit)} away: raise the {rank_name(rank)} "
                    f"cutoff from {number(self.cutoffs[rank], 6)} to that."
                )
            raise InfeasibleError(
                f"The cutoffs cannot be met for {names.phrase(points)}. {' '.join(findings)} "
                "Or add a site nearby, or allow a shortfall.",
                points,
            )

    def loosened(self, trials: Trials) -> list[Change]:
        """One cutoff for all ranks stays one. Of several, each is tried alone, and failing that, all."""
        assert self.cutoffs is not None
        ranks = np.arange(len(self.cutoffs))
        changes = []
        if len(set(self.cutoffs.tolist())) > 1:
            for rank in ranks[np.isfinite(self.cutoffs)]:
                changes += self._raised(trials, np.where(ranks == rank, np.inf, self.cutoffs))
        return changes or self._raised(trials, np.full(len(ranks), np.inf))

    def _raised(self, trials: Trials, widest: Floats) -> list[Change]:
        assert self.cutoffs is not None
        radius = trials.least_radius(cutoffs=widest)
        if not radius.found:
            return []
        cutoffs = np.clip(radius.value, self.cutoffs, widest)
        # With a shortfall allowed, a wider cutoff also asks for more backups, so the plan found may not do.
        exact = not trials.has_shortfall
        if not (exact or trials.any_plan(cutoffs=cutoffs).found):
            return []
        raised = [rank_name(rank) for rank in np.flatnonzero(cutoffs > self.cutoffs).tolist()]
        name = f"the {' and '.join(raised)} cutoff{'s' * (len(raised) > 1)}"
        if len(set(self.cutoffs.tolist())) == 1:
            name = "the cutoff"
        advice = f"raise {name} to {distance(radius.value, trials.dimensions.unit)}"
        return [Change(advice, {"cutoffs": cutoffs}, exact and radius.settled)] if raised else []


@dataclass(frozen=True, eq=False)
class SoftCutoffs(Cutoffs):
    """Limits with a finite penalty, which the covering goals put in their models. No user sets them."""

    arguments = ()

    @classmethod
    def checked(cls, given: Mapping[str, Any], dimensions: Dimensions) -> Self:
        return cls(None)

    def imposed(self, model: Model) -> Model:
        return model

    def binds(self, model: Model) -> bool:
        return model.soft

    def rows(self, model: Model, pairs: Pairs) -> Iterator[Row]:
        """Ranks go nearest first, unless capacities move them: a limit met by one is met by those before."""
        if not model.soft or model.capacities is not None:
            return
        distances, order = model.distances.pairs(pairs.points, pairs.sites), np.argsort(pairs.points)
        by_point = np.split(order, np.searchsorted(pairs.points[order], np.arange(1, len(model.limits))))
        for point, rank in np.argwhere(model.wanted & np.isfinite(model.misses)).tolist():
            within = by_point[point][distances[by_point[point]] <= model.limits[point, rank]]
            own = pairs.variables[within[pairs.ranks[within] == rank]].tolist()
            for earlier in range(rank):
                others = pairs.variables[within[pairs.ranks[within] == earlier]].tolist()
                yield Row([*own, *others], [1.0] * len(own) + [-1.0] * len(others), high=0.0)
