"""One plan against another in words, so that every comparison has the sign and size of the same figures."""

import math
from collections.abc import Callable

from planner.analysis.objective import is_everyday, objective_name, objective_text
from planner.study.result import Result, mean_and_worst
from planner.wording import listing, number, percent


def everyday_difference(ours: Result, theirs: Result) -> str:
    """What follows the name of ``ours``: ``costs 2 % more (an everyday cost of $510 against $500)``.

    With no money it tells the mean trips. Unserved demand and closing costs, which neither counts, are added.
    """
    told = _costs if ours.has_money and theirs.has_money else _trips
    return told(ours, theirs) + _unserved(ours, theirs) + _closing(ours, theirs)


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
    prices = [(one.opening_cost_factor, one.site_costs, one.site_handling_costs) for one in (here, there)]
    told += ["other costs of sites"] * (prices[0] != prices[1])
    if ours.suppliers and theirs.suppliers and here.inbound_rate_used != there.inbound_rate_used:
        rates = " against ".join(number(one.inbound_rate_used, 6) for one in (here, there))
        told.append(f"an inbound rate of {rates}")
    return f"It assumes {listing(told)}." if told else ""


def is_same(ours: float, theirs: float) -> bool:
    return math.isclose(ours, theirs, rel_tol=1e-9)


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
    return f", besides {ours.money(here)} to close sites against {theirs.money(there)}"
