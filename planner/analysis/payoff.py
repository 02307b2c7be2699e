"""Where adding sites stops paying, read from the curve of added sites."""

from dataclasses import dataclass
from itertools import pairwise

from planner.analysis.differences import difference, mean_inbound
from planner.analysis.objective import is_everyday, objective_as_subject
from planner.analysis.plan_metrics import Standing, like_the_last, pays_for_new_sites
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
    last, points = curve.points[-1], like_the_last(curve.points)
    lead = ""
    if len(points) < len(curve.points):
        lead = f"Below {added_by(points[0]):,} added, other demand is served, so costs cannot be compared. "
    if len(points) < 2:
        return Payoff(lead.strip())
    closing = " Closing costs are left out." * (len({one.result.plan.closing_cost for one in points}) > 1)
    if not pays_for_new_sites(last.result):
        return Payoff(lead + _with_free_sites(points) + closing)
    best = min(points, key=lambda one: one.everyday_cost)
    sentence = lead + _where_it_stops(points, best) + closing + _by_objective(points, best)
    return Payoff(sentence, None if best is last else best)


def _where_it_stops(points: list[Standing], best: Standing) -> str:
    first, added = points[0], counted(added_by(best), "site")
    if best is points[-1]:
        return f"Adding still pays. With {added} added, the everyday cost is {_beside(best, first)}."
    following = points[points.index(best) + 1]
    extra = _beside(following, best)
    if best is first:
        more, added = " more" * bool(added_by(first)), counted(added_by(following), "site")
        return f"Adding{more} does not pay. With {added} added, the everyday cost is {extra}."
    # A long curve skips counts, and the least may lie at one of those.
    about = "about " * (added_by(following) - added_by(points[points.index(best) - 1]) > 2)
    return (
        f"Adding stops paying after {about}{added}. With {added_by(best):,} added, the everyday cost is "
        f"{_beside(best, first)}; with {added_by(following):,} it is {extra}."
    )


def _beside(point: Standing, other: Standing) -> str:
    """``$90 less than with 2``."""
    saving, count = difference(other.everyday_cost, point.everyday_cost), added_by(other)
    size = f"{point.result.money(abs(saving))} {'less' if saving > 0 else 'more'} than"
    return f"{size if saving else 'the same as'} with {f'{count:,}' if count else 'none'}"


def _by_objective(points: list[Standing], best: Standing) -> str:
    """Why a solve may choose another number of sites than the one that costs least every day."""
    least = min(points, key=lambda one: one.result.plan.objective_value)
    plans = best.result.plan, least.result.plan
    is_lower = difference(plans[0].objective_value, plans[1].objective_value) > 0
    if not is_lower or plans[0].objective not in ("cost", "expected"):
        return ""
    named = least.result if is_everyday(best.result) else best.result
    return f" The {objective_as_subject(named)} is least with {added_by(least):,} added."


def _with_free_sites(points: list[Standing]) -> str:
    result, told = points[0].result, points[: MOST_STEPS_TOLD + 1]
    if result.has_money:
        first, *others = ((added_by(after), _beside(after, before)) for before, after in pairwise(told))
        later = "".join(f"; with {count:,} it is {change}" for count, change in others)
        return (
            f"With {counted(first[0], 'site')} added, the everyday cost is {first[1]}{later}. "
            "A new site has no cost here: it pays if it costs less than it saves."
        )
    means = listing(f"{result.in_unit(one.mean_distance)} with {added_by(one):,}" for one in told)
    legs = listing(result.in_unit(mean_inbound(one.result, ~one.result.unserved)) for one in told)
    inbound = f" That from a supplier is {legs}." * bool(result.suppliers)
    return (
        f"The mean trip is {means} added.{inbound} "
        "Give the costs of a site and of travel to see where it stops paying."
    )
