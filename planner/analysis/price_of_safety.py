"""The price of safety: a plan beside the best one without the outage rule and separate zones."""

from dataclasses import dataclass

from planner.analysis.differences import everyday_difference, objective_difference
from planner.progress import SILENT, Monitor
from planner.study.result import Result
from planner.study.study import Study
from planner.wording import counted, number, percent


@dataclass(frozen=True, kw_only=True)
class SafetyPrice:
    """A plan beside the best plan without its safety rules, as ``price_of_safety`` returns it.

    Attributes:
        plan: The plan that was given.
        without_rules: The same study and backups, with weighted capacities and zones not kept apart.
    """

    plan: Result
    without_rules: Result

    @property
    def extra_cost(self) -> float:
        """The everyday cost of the plan, less that of the other: opening, and the primaries alone."""
        return self.plan.everyday_cost - self.without_rules.everyday_cost

    @property
    def sentence(self) -> str:
        """What the rules cost and what they prevent, in words."""
        ours, theirs = self.plan, self.without_rules
        sites = f"It has {counted(len(ours.open_ids), 'site')} against {len(theirs.open_ids):,}."
        harms = ", and ".join(_harms(theirs))
        told = (
            f"With its safety rules, this plan {everyday_difference(ours, theirs)}.",
            # Safety may cost little every day, and more in longer ways to the backups.
            objective_difference(ours, theirs),
            sites * (len(ours.open_ids) != len(theirs.open_ids)),
            f"Without the rules, {harms or 'the best plan survives any one outage too'}.",
        )
        return " ".join(filter(None, told))


def _harms(result: Result) -> list[str]:
    failover, demand, harms = result.failover, result.demand.demand, []
    for zone, points in failover.stranding_zones[:1]:
        share = percent(demand[points].sum() / (demand.sum() or 1))
        harms.append(f"an outage of {zone!r} would strand {share} of the demand")
    if count := len(failover.overloaded):
        excess = failover.worst_overload
        by = f" by up to {number(excess * 100, 2)} %" if excess < float("inf") else ""
        harms.append(f"{counted(count, 'site')} could be overloaded{by}")
    return harms


def safety_rules(result: Result) -> dict[str, object]:
    """For each safety rule that the plan kept, the setting that lifts it."""
    scenario, rules = result.scenario, dict[str, object]()
    if len(result.ranks) > 1 and result.keeps_room:
        rules["capacity_rule"] = "weighted"
    # The expected cost holds only for sites in different zones.
    if (
        len(result.ranks) > 1
        and result.zones
        and scenario.separate_zones
        and scenario.objective != "expected"
    ):
        rules["separate_zones"] = False
    return rules


def price_of_safety(study: Study, result: Result, *, monitor: Monitor = SILENT) -> SafetyPrice | None:
    """Find what the outage rule and separate zones cost, by solving once more without them.

    Args:
        study: The study that the result came from, whose measured distances are reused. Later edits to it
            play no part.
        result: The plan to price.
        monitor: Receives progress, and may cancel.

    Returns:
        Both plans; None if the plan has no backups, or was solved under neither rule.

    Raises:
        InfeasibleError: No plan keeps the weighted capacities.
        SolverError: The search for that plan ended with none.
        CancelledError: The monitor cancelled the work.
    """
    if not (lifted := safety_rules(result)):
        return None
    # With no start, it is the very plan that the user gets by turning the rules off.
    plain = study.as_solved(result).with_settings(**lifted, hand_picked=None).solve(monitor=monitor)
    monitor.raise_if_cancelled()
    return SafetyPrice(plan=result, without_rules=plain)
