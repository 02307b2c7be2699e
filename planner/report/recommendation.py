"""The sentences of the first page: what to do, what that brings, and what the worst failure does."""

import numpy as np

from planner.analysis.criticality import Harm
from planner.analysis.differences import change_in_words, farther_by, money_change, own_assumptions
from planner.analysis.objective import is_hand_picked, objective_meaning, objective_name
from planner.analysis.today import AgainstToday
from planner.report.settings_rows import goal_of
from planner.report.site_names import SiteNames
from planner.solver.sentences import share_at_most
from planner.study.result import Result, mean_and_worst
from planner.wording import counted, listing, percent

MOST_NAMED = 8
MOST_LETTERS = 300


def recommendation(result: Result, against: AgainstToday | None, names: SiteNames) -> str:
    actions = (_action(result, against, names, most) for most in range(MOST_NAMED, 0, -1))
    action = next((one for one in actions if len(one) <= MOST_LETTERS), _action(result, against, names, 1))
    is_change = against is not None and bool(against.opened or against.closed)
    effect = _against_today(result, against) if against and is_change else _on_its_own(result)
    if assumed := own_assumptions(result):
        effect = f"with {assumed}{' on both sides' * is_change}, {effect}"
    return f"{action[0].upper()}{action[1:]}. {effect[0].upper()}{effect[1:]}."


def how_chosen(result: Result) -> str:
    if is_hand_picked(result):
        return "These sites were picked by hand, and a better choice may exist."
    meaning = objective_meaning(result)
    goal = f"by its {objective_name(result)}, which {meaning}" if meaning else f"for {goal_of(result)}"
    return f"The plan was chosen {goal}. On that, it is {result.proof}."


def failure_sentence(result: Result, harm: Harm, names: SiteNames) -> str:
    """``harm`` lets a point with no backup fall back on another site."""
    total, effects = float(result.demand.demand.sum() or 1), []
    for amount, fate in (
        (harm.stranded_demand, "is left with no site"),
        (harm.moved_demand, f"moves to other sites, on average {farther_by(result, harm.extra_distance)}"),
    ):
        if amount:
            effects.append(f"{percent(amount / total)} of the demand ({result.of_demand(amount)}) {fate}")
    if not effects:
        return "No single failure moves any demand."
    return f"If {names.of_outage(harm)} fails, {', and '.join(effects)}."


def _action(result: Result, against: AgainstToday | None, names: SiteNames, most: int) -> str:
    was, now = result.sites.existing, result.is_open
    # Where not all can be named, the busiest are.
    loads = np.where(now, result.served[:, 0], against.today.served[:, 0] if against else 0)
    by_load = np.argsort(-loads, kind="stable")
    opened, closed, kept = (by_load[one[by_load]].tolist() for one in (now & ~was, was & ~now, was & now))
    if not was.any():
        count = f"{counted(len(opened), 'site')}: " * (len(opened) <= most)
        return f"open {count}{names.listed(opened, most)}"
    if not (opened or closed):
        named = f": {names.listed(kept, most)}" * (len(kept) <= most)
        return f"keep today's {counted(len(kept), 'site')}, and open no other{named}"
    steps = [
        f"{verb} {names.listed(own, most)}" for verb, own in (("open", opened), ("close", closed)) if own
    ]
    if len(kept) > 1:
        steps.append(f"keep the other {len(kept):,} sites" if closed else f"keep today's {len(kept):,} sites")
    elif kept:
        steps.append(f"keep {names.placed(kept[0])}")
    return "; ".join(steps)


def _on_its_own(result: Result) -> str:
    mean, worst = map(result.in_unit, mean_and_worst(result.distances[:, 0], result.demand.demand))
    parts = [f"the everyday cost is {result.money(result.everyday_cost)}"] * result.has_money
    parts.append(f"the mean trip is {mean}")
    parts += [f"the longest is {worst}"] * (not result.has_money)
    if result.standard is not None:
        share = share_at_most(result.share_within or 0)
        parts.append(f"{share} of the demand is within {result.in_unit(result.standard)}")
    left_out = f", but {percent(result.unserved_share)} of the demand has no site and is not counted"
    return listing(parts) + left_out * bool(result.unserved_share)


def _against_today(result: Result, against: AgainstToday) -> str:
    today, parts = against.today, []
    if result.has_money:
        parts.append(f"the everyday cost {money_change(result, today.everyday_cost, result.everyday_cost)}")
    if against.closing_cost:
        parts.append(f"closing costs {result.money(against.closing_cost)}, once")
    if not against.serves_the_same:
        was, now = (share_at_most(1 - one.unserved_share) for one in (today, result))
        served = f"the plan serves {now} of the demand and today {was}, so they are not like for like"
        return "; ".join([served, *parts])
    before, after = (mean_and_worst(one.distances[:, 0], one.demand.demand) for one in (today, result))
    mean, worst = (
        change_in_words(old, new, result.in_unit(old), result.in_unit(new))
        for old, new in zip(before, after, strict=True)
    )
    service = [f"the mean trip {mean}", *[f"the longest {worst}"] * (not result.has_money)]
    if result.standard is not None:
        shares = (today.share_within or 0, result.share_within or 0)
        change = change_in_words(*shares, *map(share_at_most, shares))
        service.append(f"the demand within {result.in_unit(result.standard)} {change}")
    left_out = [f"{percent(result.unserved_share)} of the demand still has no site"] * bool(
        result.unserved_share
    )
    return "; ".join([*parts, listing(service), *left_out])
