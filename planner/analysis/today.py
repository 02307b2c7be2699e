"""A plan against today: what opens and closes, and what that does to money, service and the worst outage."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from planner.analysis.baseline import baseline_of
from planner.analysis.broken_rules import CUT_OFF, UNSERVED, UNSUPPLIED, broken_rules
from planner.analysis.criticality import Harm
from planner.analysis.differences import (
    change_in_words,
    difference,
    mean_inbound,
    money_change,
    outage_cost,
    own_assumptions,
)
from planner.analysis.plan_metrics import worst_outage_of
from planner.arrays import Bools
from planner.solver.sentences import share_at_most
from planner.study.open_distances import OpenDistances, distances_to, open_distances
from planner.study.result import Result, mean_and_worst
from planner.wording import listing, percent

_known: WeakKeyDictionary[Result, "AgainstToday"] = WeakKeyDictionary()


@dataclass(frozen=True, kw_only=True, eq=False)
class AgainstToday:
    """A plan beside the existing sites, as ``against_today`` returns it.

    Attributes:
        today: The existing sites, evaluated under the plan's own demand, costs and distances.
        broken_rules: A sentence for each rule of the scenario that today does not keep.
        opened: Ids of the plan's sites that do not exist today.
        closed: Ids of the existing sites that the plan closes.
        moved_demand: The demand that both serve, and whose primary differs.
        saving: Today's everyday cost less the plan's; below 0 if the plan costs more.
        closing_cost: Paid once, and no part of the ``saving``.
        newly_served: The demand that only the plan serves.
        no_longer_served: The demand that only today serves. Unless both are 0, the two everyday costs and
            mean distances are of different demand.
        like_for_like_saving: The ``saving``, with only the trips of the demand that both serve.
        mean_distance_today: To the primary, weighted by the demand that today serves.
        worst_outage_today: Of one site or zone, by stranded demand and then by extra travel. A point with no
            backup falls back on another open site.
        worst_outage: The same for the plan.
        sentence: The changes in sites, money and service, in words.
        outage_sentence: The two worst outages, in words.
    """

    today: Result
    broken_rules: tuple[str, ...]
    opened: tuple[str, ...]
    closed: tuple[str, ...]
    moved_demand: float
    saving: float
    closing_cost: float
    newly_served: float
    no_longer_served: float
    like_for_like_saving: float
    mean_distance_today: float
    worst_outage_today: Harm
    worst_outage: Harm
    sentence: str
    outage_sentence: str

    @property
    def serves_the_same(self) -> bool:
        """Whether both serve the same demand, so that their costs and means can be compared as they are."""
        return not (self.newly_served or self.no_longer_served)


def against_today(result: Result) -> AgainstToday | None:
    """Compare a plan with today: the existing sites, evaluated and never optimised.

    Args:
        result: The plan. Its demand, costs and distances hold for today too.

    Returns:
        The comparison, which is worked out once for a result; None if no site is an existing one.
    """
    return against_today_on(result, None)


def against_today_on(result: Result, distances: OpenDistances | None) -> AgainstToday | None:
    """``distances`` are to the open and the existing sites. With None, they are found from the result."""
    if not result.sites.existing.any():
        return None
    if result not in _known:
        to_existing = distances_to(result, np.flatnonzero(result.sites.existing), distances)
        today = baseline_of(result, to_existing)
        _known[result] = _compared(today, to_existing, result, distances or open_distances(result))
    return _known[result]


def changes_in(result: Result, most: int = 8) -> str:
    """``opens A and B, and closes C``; empty if the plan's sites are today's."""
    sites = result.sites
    sides = {"opens": result.is_open & ~sites.existing, "closes": sites.existing & ~result.is_open}
    names = {verb: [sites.labels[row] for row in np.flatnonzero(rows)] for verb, rows in sides.items()}
    # "And 1 more" would be no shorter than the name.
    return ", and ".join(
        f"{verb} {listing(own, most + (len(own) == most + 1))}" for verb, own in names.items() if own
    )


def site_changes(result: Result) -> list[str]:
    """For each site, ``kept``, ``new``, ``closed`` or nothing. With no existing site, nothing is new."""
    existing = result.sites.existing
    kinds = (2 * existing + result.is_open) * existing.any()
    return [("", "new", "closed", "kept")[kind] for kind in kinds.tolist()]


def _compared(
    today: Result, to_existing: OpenDistances, result: Result, to_open: OpenDistances
) -> AgainstToday:
    demand, ids = result.demand.demand, np.array(result.sites.ids, dtype=object)
    both, broken = ~today.unserved & ~result.unserved, broken_rules(today, to_existing)
    moved = both & (today.plan.assignments[:, 0] != result.plan.assignments[:, 0])
    outages = worst_outage_of(today, to_existing), worst_outage_of(result, to_open)
    return AgainstToday(
        today=today,
        broken_rules=tuple(broken.values()),
        opened=tuple(ids[result.is_open & ~today.is_open]),
        closed=tuple(ids[today.is_open & ~result.is_open]),
        moved_demand=float(demand[moved].sum()),
        saving=difference(today.everyday_cost, result.everyday_cost),
        closing_cost=result.plan.closing_cost,
        newly_served=float(demand[today.unserved & ~result.unserved].sum()),
        no_longer_served=float(demand[result.unserved & ~today.unserved].sum()),
        like_for_like_saving=difference(_cost_of(today, both), _cost_of(result, both)),
        mean_distance_today=mean_and_worst(today.distances[:, 0], demand)[0],
        worst_outage_today=outages[0],
        worst_outage=outages[1],
        sentence=_sentence(today, result, both, float(demand[moved].sum()), broken),
        outage_sentence=(
            f"Today's worst outage, {_outage(today, outages[0])}. The plan's, {_outage(result, outages[1])}."
        ),
    )


def _cost_of(result: Result, points: Bools) -> float:
    """The everyday cost, if only these points were served."""
    handling = result.sites.handling_cost[result.plan.assignments[points, 0]]
    unit_costs = result.scenario.cost_rate * result.distances[points, 0] + handling
    return float(result.plan.opening_cost + result.demand.demand[points] @ unit_costs)


def _sentence(today: Result, result: Result, both: Bools, moved: float, broken: dict[str, str]) -> str:
    if not (changes := changes_in(result, 4)):
        return "The plan keeps today's sites, and adds none."
    demand = result.demand.demand
    is_alike = not demand[today.unserved != result.unserved].any()
    parts = [f"Against today, the plan {changes}."]
    if assumed := own_assumptions(result):
        parts.append(f"Both are counted with {assumed}.")
    if not is_alike:
        was, now = (share_at_most(1 - one.unserved_share) for one in (today, result))
        parts.append(f"It serves {now} of the demand and today {was}, so the totals are not like for like.")
    if result.has_money:
        before, after = today.everyday_cost, result.everyday_cost
        parts.append(f"The everyday cost {money_change(result, before, after)}.")
        if not is_alike and demand[both].any():
            change = money_change(result, _cost_of(today, both), _cost_of(result, both))
            parts.append(f"For the demand that both serve, it {change}.")
    if result.plan.closing_cost:
        parts.append(f"Closing costs {result.money(result.plan.closing_cost)}, once.")
    elif result.has_money and (today.is_open & ~result.is_open).any():
        parts.append("No closing cost is counted.")
    if demand[both].any():
        parts.append(_service(today, result, both, is_alike))
    if moved:
        parts.append(f"{percent(moved / demand.sum())} of the demand gets another primary.")
    if rules := [rule for rule in broken if rule not in (UNSERVED, CUT_OFF, UNSUPPLIED)]:
        parts.append(f"Today does not keep to {listing(rules)}.")
    if UNSUPPLIED in broken:
        parts.append("Some of today's trips from the suppliers are not counted.")
    return " ".join(parts)


def _service(today: Result, result: Result, both: Bools, is_alike: bool) -> str:
    demand = result.demand.demand[both]
    was, now = (mean_and_worst(one.distances[both, 0], demand) for one in (today, result))
    mean, worst = (
        change_in_words(old, new, result.in_unit(old), result.in_unit(new))
        for old, new in zip(was, now, strict=True)
    )
    words = f"{'The' if is_alike else 'Where both serve, the'} mean trip {mean}, and the longest {worst}."
    if result.suppliers and not result.has_money:
        inbound = [mean_inbound(one, both) for one in (today, result)]
        change = change_in_words(inbound[0], inbound[1], *map(result.in_unit, inbound))
        words += f" The mean trip from a supplier {change}."
    if result.standard is None or today.share_within is None or result.share_within is None:
        return words
    shares = today.share_within, result.share_within
    change = change_in_words(*shares, *map(share_at_most, shares))
    return f"{words} The demand within {result.in_unit(result.standard)} {change}."


def _outage(result: Result, harm: Harm) -> str:
    effect = f"takes the mean trip to {result.in_unit(harm.mean_distance)}"
    if cost := outage_cost(result, harm.extra_cost):
        effect += f", and while it lasts {cost}"
    if harm.stranded_demand:
        effect = (
            f"leaves {percent(harm.stranded_demand / result.demand.demand.sum())} of the demand with no site"
        )
    return f"of {harm.label(result.sites)}, {effect}"
