"""The price of safety: a plan beside the best one without the outage rule and separate zones."""

from dataclasses import dataclass

from planner.progress import SILENT, Monitor
from planner.study.result import Result
from planner.study.study import Study
from planner.wording import counted, number, percent

# Safety may cost little every day, and more in longer ways to the backups.
TOTALS = {"cost": "the cost with backup trips", "expected": "the expected cost"}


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
        """What the rules cost and what they prevent, in one sentence."""
        ours, theirs = self.plan.everyday_cost, self.without_rules.everyday_cost
        here, there = (len(one.plan.open_sites) for one in (self.plan, self.without_rules))
        sizes = f"{number(ours)} with {counted(here, 'site')}, against {number(theirs)} with {there:,}"
        cost = f"Safety adds {_rise(ours, theirs)} to the everyday cost ({sizes})"
        if self.plan.plan.objective in TOTALS:
            totals = (one.plan.objective_value for one in (self.plan, self.without_rules))
            cost += f" and {_rise(*totals)} to {TOTALS[self.plan.plan.objective]}"
        if not (harms := _harms(self.without_rules)):
            return f"{cost}: the other plan survives any one outage too."
        return f"{cost}; without it, {', and '.join(harms)}."


def _rise(ours: float, theirs: float) -> str:
    if ours <= theirs * (1 + 1e-9):
        return "nothing"
    return f"{number((ours / theirs - 1) * 100, 2)} %" if theirs else number(ours)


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
