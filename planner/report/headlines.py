"""A plan's first paragraph: what it costs or how it serves, and then the objective with its proof."""

from planner.analysis.objective import (
    is_everyday,
    is_hand_picked,
    objective_as_subject,
    objective_name,
    objective_text,
    travel_unit,
)
from planner.notes import Remark
from planner.solver.sentences import share_at_most
from planner.study.result import Result, mean_and_worst
from planner.wording import counted, number, percent

UNIT_NAMES = {"km": "kilometre", "mi": "mile", "min": "minute", "h": "hour"}
RATE_REMEDY = " Give one with --cost-rate."


def verdict(result: Result) -> str:
    """The ``lead``, and the proof with what it is about."""
    if result.has_money and is_everyday(result) and not is_hand_picked(result):
        # Programs read this sentence, so its words stay.
        sites, left = counted(len(result.plan.open_sites), "site"), result.unserved_share
        unserved = f" That leaves {percent(left)} of the demand unserved." if left else ""
        return f"{sites} at a cost of {result.money(result.plan.cost, 5)}: {result.proof}.{unserved}"
    return f"{lead(result)}. {_objective_sentence(result)}"


def lead(result: Result) -> str:
    """The number of sites, with their everyday cost or, where no money was given, their service."""
    sites = counted(len(result.plan.open_sites), "site")
    if result.has_money:
        text = f"{sites} at an everyday cost of {result.money(result.everyday_cost, 5)}"
    else:
        mean, worst = map(result.in_unit, mean_and_worst(result.distances[:, 0], result.demand.demand))
        text = f"{sites} with a mean trip of {mean} and a worst of {worst}"
    if result.unserved_share:
        text += f", leaving {percent(result.unserved_share)} of the demand unserved"
    if result.standard is not None:
        text += f"; {share_text(result)} of the demand is within {result.in_unit(result.standard)}"
    return text


def share_text(result: Result) -> str:
    """The share within the standard, rounded down, so that a near miss never reads as a target met."""
    share = result.share_within
    return "–" if share is None else share_at_most(share)


def rate_note(result: Result) -> str:
    """That the cost is not all money, if so."""
    if result.scenario.has_cost_rate or not (result.has_money or result.scenario.currency):
        return ""
    if not result.unit:
        return "No travel cost was given, so the distances themselves count as money for each unit of demand."
    missing = f"No cost per {unit_name(result.unit)} was given, so"
    if not result.has_money:
        return f"{missing} nothing is in {result.scenario.currency}."
    if result.plan.opening_cost or (result.sites.handling_cost > result.inbound_costs).any():
        return f"{missing} the cost mixes money with {travel_unit(result)}."
    return f"{missing} the cost is {travel_unit(result)}, not money."


def rate_remarks(result: Result) -> list[str]:
    """The ``rate_note`` with its remedy, for where several plans' notes are listed."""
    return [Remark(note + RATE_REMEDY)] if (note := rate_note(result)) else []


def unit_name(unit: str) -> str:
    return UNIT_NAMES.get(unit, f"unit of {unit or 'distance'}")


def cost_lines(result: Result, digits: int = 3) -> dict[str, str]:
    """The everyday cost and its parts, then the objective. Each has its name."""
    plan, lines = result.plan, {}
    if result.has_money:
        served = ~result.unserved
        demand, primaries = result.demand.demand[served], plan.assignments[served, 0]
        travel = result.scenario.cost_rate * float(demand @ result.distances[served, 0])
        lines["Opening cost"] = result.money(plan.opening_cost, digits)
        if result.scenario.has_cost_rate:
            lines["Travel"] = result.money(travel, digits)
        else:
            lines[f"Travel ({travel_unit(result)})"] = number(travel, digits)
        inbound = result.inbound_costs
        for name, rates in (("Handling", result.sites.handling_cost - inbound), ("From suppliers", inbound)):
            if amount := float(demand @ rates[primaries]):
                lines[name] = result.money(amount, digits)
        lines["Everyday cost"] = result.money(result.everyday_cost, digits)
        if plan.closing_cost:
            lines["Closing cost"] = result.money(plan.closing_cost, digits)
    lines[objective_name(result).capitalize()] = objective_text(result, plan.objective_value, digits)
    if _is_unproven(result) and plan.objective_bound > 0:
        lines["No plan can beat"] = objective_text(result, plan.objective_bound, digits)
    return lines


def _objective_sentence(result: Result) -> str:
    value = objective_text(result, result.plan.objective_value, 5)
    told = f"The {objective_as_subject(result)} is {value}"
    if is_hand_picked(result):
        return (
            f"{told}. " * (not (result.has_money and is_everyday(result))) + "The sites were not optimised."
        )
    return f"{told}: {result.proof}."


def _is_unproven(result: Result) -> bool:
    plan = result.plan
    is_open = plan.status != "optimal" and plan.objective_bound != plan.objective_value
    return is_open and not is_hand_picked(result)
