"""The price of resilience: a plan beside the best plan that ignores failures."""

from dataclasses import dataclass

from planner.analysis.criticality import Harm
from planner.analysis.plan_metrics import Standing, standing_of
from planner.analysis.sweeps import NO_BACKUPS, with_backups
from planner.progress import SILENT, Monitor
from planner.study.result import Result
from planner.study.study import Study
from planner.wording import counted, number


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
        if ours.result.open_ids == plain.result.open_ids:
            return (
                "The best plan that ignores failures opens the same "
                f"{counted(len(ours.result.open_ids), 'site')}, so the backups need no other site. "
                f"The worst single outage {self._effect(ours.worst_outage)}."
            )
        share = (
            f"{number(abs(self.extra_cost) / plain.everyday_cost * 100, 2)} % " if plain.everyday_cost else ""
        )
        caveat = "" if plain.result.plan.status == "optimal" else f" That other plan is {plain.result.proof}."
        return (
            f"With no site out, this plan costs {share}{'more' if self.extra_cost >= 0 else 'less'} than the "
            f"best plan that ignores failures ({number(ours.everyday_cost)} with "
            f"{counted(len(ours.result.open_ids), 'site')}, against {number(plain.everyday_cost)} with "
            f"{len(plain.result.open_ids):,}). Its worst single outage {self._effect(ours.worst_outage)}; "
            f"the other plan's {self._effect(plain.worst_outage)}.{caveat}"
        )

    def _effect(self, harm: Harm) -> str:
        effects = [f"strands a demand of {number(harm.stranded_demand)}"] if harm.stranded_demand else []
        if harm.moved_demand:
            farther = self.plan.result.in_unit(harm.extra_distance)
            effects.append(f"sends a demand of {number(harm.moved_demand)} on average {farther} farther")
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
