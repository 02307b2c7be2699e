"""The price of resilience: a plan beside the best plan that ignores failures."""

from dataclasses import dataclass

from planner.analysis.criticality import Harm
from planner.analysis.differences import everyday_difference, farther_by, is_same
from planner.analysis.plan_metrics import Standing, standing_of
from planner.analysis.sweeps import NO_BACKUPS, with_backups
from planner.progress import SILENT, Monitor
from planner.study.result import Result
from planner.study.study import Study
from planner.wording import counted


@dataclass(frozen=True, kw_only=True)
class Price:
    """A plan beside the best plan that ignores failures, as ``price_of_resilience`` returns it.

    Attributes:
        plan: The figures of the plan that was given.
        without_backups: Those of the same study solved with a requirement of 1.
    """

    plan: Standing
    without_backups: Standing

    @property
    def extra_cost(self) -> float:
        """The everyday cost of the plan, less that of the one without backups."""
        return self.plan.everyday_cost - self.without_backups.everyday_cost

    @property
    def sentence(self) -> str:
        """What the backups cost and what they buy, in words."""
        ours, plain = self.plan, self.without_backups
        if len(ours.result.ranks) == 1:
            return f"This plan has no backups. Its worst single outage {self._effect(ours.worst_outage)}."
        difference = everyday_difference(ours.result, plain.result)
        here, there = (len(one.result.open_ids) for one in (ours, plain))
        if ours.result.open_ids == plain.result.open_ids:
            # Capacities or cutoffs may still move a primary.
            is_alike = is_same(ours.everyday_cost, plain.everyday_cost)
            return (
                f"The best plan that ignores failures opens the same {counted(here, 'site')}, so the backups "
                f"need no other site{'' if is_alike else f', though this plan {difference}'}. "
                f"The worst single outage {self._effect(ours.worst_outage)}."
            )
        caveat = "" if plain.result.plan.status == "optimal" else f" That other plan is {plain.result.proof}."
        return (
            f"Beside the best plan that ignores failures, this one {difference}. It has "
            f"{counted(here, 'site')} against {there:,}. Its worst single outage "
            f"{self._effect(ours.worst_outage)}; the other plan's {self._effect(plain.worst_outage)}.{caveat}"
        )

    def _effect(self, harm: Harm) -> str:
        result, effects = self.plan.result, []
        if harm.stranded_demand:
            effects.append(f"strands a demand of {result.of_demand(harm.stranded_demand)}")
        if harm.moved_demand:
            moved, farther = result.of_demand(harm.moved_demand), farther_by(result, harm.extra_distance)
            effects.append(f"sends a demand of {moved} on average {farther}")
        return " and ".join(effects) or "moves no demand"


def price_of_resilience(study: Study, result: Result, *, monitor: Monitor = SILENT) -> Price:
    """Find what a plan's backups cost, by solving its layers and rules once more with a requirement of 1.

    Args:
        study: The study that the result came from, whose measured distances are reused. Later edits to it
            play no part.
        result: The plan to price.
        monitor: Receives progress, and may cancel.

    Returns:
        The everyday cost and the worst outage of both plans.

    Raises:
        InfeasibleError: No plan without backups keeps the rules.
        SolverError: The search for that plan ended with none.
        CancelledError: The monitor cancelled the work.
    """
    study = study.as_solved(result)
    unprotected = with_backups(study, 1, 0).with_settings(name=NO_BACKUPS, hand_picked=None)
    plain = unprotected.solve(start=result, monitor=monitor)
    monitor.raise_if_cancelled()
    return Price(
        plan=standing_of(result, study, result.scenario.name),
        without_backups=standing_of(plain, study, NO_BACKUPS),
    )
