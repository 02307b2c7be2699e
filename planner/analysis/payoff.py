"""Where adding sites stops paying, read from the curve of added sites."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from planner.analysis.plan_metrics import Standing
from planner.analysis.sweeps import Curve
from planner.wording import counted, listing

MOST_STEPS_TOLD = 3


@dataclass(frozen=True)
class Payoff:
    sentence: str
    best: Standing | None = None
    """The plan with the least everyday cost, if a larger one on the curve costs more."""


def added_by(point: Standing) -> int:
    """How many more sites it has than the existing ones that may stay."""
    sites = point.result.sites
    return len(point.result.plan.open_sites) - int((sites.existing & ~sites.having("forbidden")).sum())


def payoff_of(curve: Curve) -> Payoff:
    if len(curve.points) < 2:
        return Payoff("")
    last = curve.points[-1]
    # A plan that serves less demand is cheaper for that reason alone.
    points = [one for one in curve.points if np.array_equal(one.result.unserved, last.result.unserved)]
    lead = ""
    if len(points) < len(curve.points):
        lead = f"Below {added_by(points[0]):,} added, other demand is served, so costs cannot be compared. "
    if len(points) < 2:
        return Payoff(lead.strip())
    if not last.result.opening_costs[last.result.is_open & ~last.result.sites.existing].any():
        return Payoff(lead + _with_free_sites(points))
    best, money = min(points, key=lambda one: one.everyday_cost), last.result.money
    saved = f"{money(points[0].everyday_cost - best.everyday_cost)} less than with {added_by(points[0]):,}"
    if best is last:
        return Payoff(
            f"{lead}Adding still pays at {counted(added_by(last), 'site')}: the everyday cost is {saved}."
        )
    following = points[points.index(best) + 1]
    extra = f"with {added_by(following):,} it is {money(following.everyday_cost - best.everyday_cost)} more"
    if best is points[0]:
        return Payoff(
            f"{lead}Adding does not pay: the everyday cost is least with {added_by(best):,} added, "
            f"and {extra}.",
            best,
        )
    stop = counted(added_by(best), "site")
    return Payoff(
        f"{lead}Adding stops paying after {stop}. The everyday cost is then {saved}; {extra}.", best
    )


def _with_free_sites(points: list[Standing]) -> str:
    result, steps = points[0].result, list(pairwise(points))[:MOST_STEPS_TOLD]
    counts = listing(f"{added_by(after):,}" for _, after in steps)
    if result.has_money:
        gains = listing(result.money(before.everyday_cost - after.everyday_cost) for before, after in steps)
        return (
            f"Going to {counts} added saves {gains} in turn. "
            "A new site has no cost here: it pays if it costs less than it saves."
        )
    cuts = listing(result.in_unit(before.mean_distance - after.mean_distance) for before, after in steps)
    return (
        f"Going to {counts} added cuts the mean trip by {cuts} in turn. "
        "Give the costs of a site and of travel to see where it stops paying."
    )
