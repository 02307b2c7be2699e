"""One plan against another in words, so that every comparison has the sign and size of the same figures."""

import math
from collections.abc import Callable

import numpy as np

from planner.analysis.objective import is_everyday, objective_name, objective_text
from planner.arrays import Bools
from planner.study.result import Result, mean_and_worst
from planner.study.scenario import Scenario
from planner.wording import listing, number, percent

# The share by which two sums of the same terms may differ.
SAME = 1e-9


def everyday_difference(ours: Result, theirs: Result) -> str:
    """What follows the name of ``ours``: ``costs 2 % more (an everyday cost of $510 against $500)``.

    With no money it tells the mean trips. Unserved demand and closing costs, which neither counts, are added.
    """
    is_priced = ours.has_money and theirs.has_money
    told = _costs(ours, theirs) if is_priced else _trips(ours, theirs) + _inbound(ours, theirs)
    return told + _unserved(ours, theirs) + _closing(ours, theirs)


def objective_difference(ours: Result, theirs: Result) -> str:
    """A sentence on the figure that chose the plans. Empty if that was told, or they do not share it."""
    shared = [
        (one.plan.objective, objective_name(one), one.unit, one.scenario.weights, one.scenario.requirement)
        for one in (ours, theirs)
    ]
    if shared[0] != shared[1] or is_everyday(ours) or ours.plan.objective not in ("cost", "expected"):
        return ""
    here, there = ours.plan.objective_value, theirs.plan.objective_value
    if is_same(here, there):
        return f"Its {objective_name(ours)} is the same."
    both = _both(here, there, lambda value, digits: objective_text(ours, value, digits))
    return f"Its {objective_name(ours)} is {_change(here, there, 'higher', 'lower')} ({both})."


def assumption_difference(ours: Result, theirs: Result) -> str:
    """A sentence on what makes two plans' costs differ besides their sites. Empty if nothing does."""
    here, there = ours.scenario, theirs.scenario
    told = [f"{_change(here.growth, there.growth, 'more', 'less')} demand"] * (here.growth != there.growth)
    # Of two plans that were placed freely, perhaps only one keeps a site that states no cost.
    is_unstated = any(np.isnan((one.base_sites or one.sites).cost).any() for one in (ours, theirs))
    told += ["other costs of sites"] * (_prices(here, is_unstated) != _prices(there, is_unstated))
    if ours.unit == theirs.unit and here.travel != there.travel:
        told.append("other ways of travel")
    # With no money, a rate changes no figure that is told.
    if ours.has_money and theirs.has_money and (here.cost_rate, ours.unit) != (there.cost_rate, theirs.unit):
        told.append(f"a travel cost of {_rate(ours)} against {_rate(theirs)}")
    is_stated = (here.inbound_rate, there.inbound_rate) != (None, None)
    if (
        ours.suppliers
        and theirs.suppliers
        and is_stated
        and here.inbound_rate_used != there.inbound_rate_used
    ):
        rates = " against ".join(number(one.inbound_rate_used, 6) for one in (here, there))
        told.append(f"an inbound rate of {rates}")
    return f"It assumes {listing(told)}." if told else ""


def own_assumptions(result: Result) -> str:
    """What makes today's figures under this scenario other than those that the user knows."""
    scenario = result.scenario
    told = [f"{_change(scenario.growth, 1, 'more', 'less')} demand"] * (scenario.growth != 1)
    existing = {result.sites.ids[site] for site in np.flatnonzero(result.sites.existing)}
    repriced = existing & {site for site, _ in scenario.site_costs + scenario.site_handling_costs}
    is_scaled = scenario.opening_cost_factor != 1 and result.opening_costs[result.sites.existing].any()
    return listing(told + ["this scenario's costs of sites"] * bool(repriced or is_scaled))


def _prices(one: Scenario, is_unstated: bool) -> tuple[object, ...]:
    return (
        (one.opening_cost or 0) * is_unstated,
        one.opening_cost_factor,
        one.site_costs,
        one.site_handling_costs,
    )


def _rate(result: Result) -> str:
    return number(result.scenario.cost_rate, 6) + f" per {result.unit}" * bool(result.unit)


def is_same(ours: float, theirs: float) -> bool:
    return math.isclose(ours, theirs, rel_tol=SAME)


def difference(before: float, after: float) -> float:
    """``before`` less ``after``; 0 where they differ only by rounding."""
    return before - after if abs(before - after) > SAME * max(before, after) else 0.0


def money_change(result: Result, before: float, after: float) -> str:
    if not difference(before, after):
        return f"stays at {result.money(after)}"
    return f"{_moves(result, before, after)}, from {result.money(before)} to {result.money(after)}"


def _moves(result: Result, before: float, after: float) -> str:
    if not (saving := difference(before, after)):
        return "stays the same"
    share = f" ({number(abs(saving) / before * 100, 2)} %)" if before else ""
    return f"{'falls' if saving > 0 else 'rises'} by {result.money(abs(saving))}{share}"


def change_in_words(before: float, after: float, old: str, new: str) -> str:
    return (
        f"stays at {new}" if old == new else f"{'falls' if after < before else 'rises'} from {old} to {new}"
    )


def farther_by(result: Result, extra: float) -> str:
    """A backup that handles goods dearly may be nearer than the primary."""
    return f"{result.in_unit(abs(extra))} {'farther' if extra >= 0 else 'nearer'}"


def mean_inbound(result: Result, points: Bools) -> float:
    """The trip from a supplier to the primary of these served ``points``, weighted by demand."""
    legs = np.zeros(len(result.sites)) if result.inbound_distances is None else result.inbound_distances
    primaries = result.plan.assignments[points, 0]
    return mean_and_worst(np.nan_to_num(legs[primaries]), result.demand.demand[points])[0]


def outage_cost(result: Result, extra: float) -> str:
    """What an outage does to the everyday cost. Empty unless sites differ in more than their distance."""
    if not (result.has_money and np.ptp(result.sites.handling_cost[result.plan.open_sites])):
        return ""
    cost = result.everyday_cost
    return f"the everyday cost {_moves(result, cost, cost + extra)}"


def _costs(ours: Result, theirs: Result) -> str:
    here, there = ours.everyday_cost, theirs.everyday_cost
    if ours.scenario.currency != theirs.scenario.currency:
        return f"has an everyday cost of {ours.money(here)} against {theirs.money(there)}"
    if is_same(here, there):
        return f"costs the same (an everyday cost of {ours.money(here)})"
    return (
        f"costs {_change(here, there, 'more', 'less')} (an everyday cost of {_both(here, there, ours.money)})"
    )


def _trips(ours: Result, theirs: Result) -> str:
    here, there = (mean_and_worst(one.distances[:, 0], one.demand.demand)[0] for one in (ours, theirs))
    if ours.unit != theirs.unit:
        return f"has a mean trip of {ours.in_unit(here)} against {theirs.in_unit(there)}"
    if is_same(here, there):
        return f"has the same mean trip ({ours.in_unit(here)})"
    both = _both(here, there, lambda value, digits: f"{number(value, digits)} {ours.unit}".strip())
    return f"has a mean trip {_change(here, there, 'longer', 'shorter')} ({both})"


def _inbound(ours: Result, theirs: Result) -> str:
    if not (ours.suppliers and theirs.suppliers):
        return ""
    here, there = (one.in_unit(mean_inbound(one, ~one.unserved)) for one in (ours, theirs))
    return f", after a mean of {here} from the suppliers against {there}"


def _change(ours: float, theirs: float, up: str, down: str) -> str:
    share = f"{number(abs(ours / theirs - 1) * 100, 2)} % " if theirs else ""
    return share + (up if ours > theirs else down)


def _both(ours: float, theirs: float, text: Callable[[float, int], str]) -> str:
    """With digits enough to show the difference."""
    digits = max(3, 2 + math.floor(math.log10(max(ours, theirs) / abs(ours - theirs))) + 1)
    return f"{text(ours, digits)} against {text(theirs, digits)}"


def _unserved(ours: Result, theirs: Result) -> str:
    here, there = ours.unserved_share, theirs.unserved_share
    if not (here or there):
        return ""
    if not here:
        return f", and serves all the demand, where the other plan leaves {percent(there)} unserved"
    joint, other = "but" if here > there else "and", percent(there) if there else "none"
    return f", {joint} leaves {percent(here)} of the demand unserved and uncounted, against {other}"


def _closing(ours: Result, theirs: Result) -> str:
    here, there = ours.plan.closing_cost, theirs.plan.closing_cost
    if not there:
        return f", besides {ours.money(here)} to close sites" if here else ""
    if ours.money(here) == theirs.money(there):
        return f", besides {ours.money(here)} to close sites in both"
    return f", besides {ours.money(here)} to close sites against {theirs.money(there)}"
