"""A plan against today: what opens and closes, and what that does to money, service and the worst outage."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from planner.analysis.baseline import baseline_of
from planner.analysis.broken_rules import broken_rules
from planner.analysis.criticality import Harm
from planner.analysis.plan_metrics import worst_outage_of
from planner.arrays import Bools
from planner.study.open_distances import open_distances
from planner.study.result import Result, mean_and_worst
from planner.wording import listing, number, percent

# The share by which two sums of the same terms may differ.
SAME = 1e-9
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
        worst_outage_today: Of one site or zone. A point with no backup falls back on another open site.
        worst_outage: The same for the plan.
        sentence: All but the outages, in words.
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
    worst_outage_today: Harm
    worst_outage: Harm
    sentence: str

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
    if not result.sites.existing.any():
        return None
    if result not in _known:
        _known[result] = _compared(baseline_of(result), result)
    return _known[result]


def site_changes(result: Result) -> list[str]:
    """For each site, ``kept``, ``new``, ``closed`` or nothing. With no existing site, nothing is new."""
    existing = result.sites.existing
    kinds = (2 * existing + result.is_open) * existing.any()
    return [("", "new", "closed", "kept")[kind] for kind in kinds.tolist()]


def _compared(today: Result, result: Result) -> AgainstToday:
    demand, ids = result.demand.demand, np.array(result.sites.ids, dtype=object)
    both, broken = ~today.unserved & ~result.unserved, broken_rules(today)
    moved = both & (today.plan.assignments[:, 0] != result.plan.assignments[:, 0])
    return AgainstToday(
        today=today,
        broken_rules=tuple(broken.values()),
        opened=tuple(ids[result.is_open & ~today.is_open]),
        closed=tuple(ids[today.is_open & ~result.is_open]),
        moved_demand=float(demand[moved].sum()),
        saving=_less(today.everyday_cost, result.everyday_cost),
        closing_cost=result.plan.closing_cost,
        newly_served=float(demand[today.unserved & ~result.unserved].sum()),
        no_longer_served=float(demand[result.unserved & ~today.unserved].sum()),
        like_for_like_saving=_less(_cost_of(today, both), _cost_of(result, both)),
        worst_outage_today=worst_outage_of(today, open_distances(today)),
        worst_outage=worst_outage_of(result, open_distances(result)),
        sentence=_sentence(today, result, both, list(broken)),
    )


def _less(before: float, after: float) -> float:
    return before - after if abs(before - after) > SAME * max(before, after) else 0.0


def _cost_of(result: Result, points: Bools) -> float:
    """The everyday cost, if only these points were served."""
    handling = result.sites.handling_cost[result.plan.assignments[points, 0]]
    unit_costs = result.scenario.cost_rate * result.distances[points, 0] + handling
    return float(result.plan.opening_cost + result.demand.demand[points] @ unit_costs)


def _sentence(today: Result, result: Result, both: Bools, broken: list[str]) -> str:
    labels = np.array(result.sites.labels, dtype=object)
    sides = (("opens", result.is_open & ~today.is_open), ("closes", today.is_open & ~result.is_open))
    if not (changes := [f"{verb} {listing(labels[sites], 4)}" for verb, sites in sides if sites.any()]):
        return "The plan keeps today's sites, and adds none."
    demand = result.demand.demand
    is_alike = not demand[today.unserved != result.unserved].any()
    parts = [f"Against today, the plan {', and '.join(changes)}."]
    if not is_alike:
        was, now = (percent(1 - one.unserved_share) for one in (today, result))
        parts.append(f"It serves {now} of the demand and today {was}, so the totals are not like for like.")
    if result.has_money:
        before, after = today.everyday_cost, result.everyday_cost
        parts.append(f"The everyday cost {_money_change(result, before, after)}.")
        if not is_alike and demand[both].any():
            change = _money_change(result, _cost_of(today, both), _cost_of(result, both))
            parts.append(f"For the demand that both serve, it {change}.")
    if result.plan.closing_cost:
        parts.append(f"Closing costs {result.money(result.plan.closing_cost)}, once.")
    if demand[both].any():
        parts.append(_service(today, result, both, is_alike))
    if rules := [rule for rule in broken if is_alike or rule != "serving all demand"]:
        parts.append(f"Today does not keep to {listing(rules)}.")
    return " ".join(parts)


def _money_change(result: Result, before: float, after: float) -> str:
    if not (saving := _less(before, after)):
        return f"stays at {result.money(after)}"
    share = f" ({number(abs(saving) / before * 100, 2)} %)" if before else ""
    verb, ends = "falls" if saving > 0 else "rises", f"from {result.money(before)} to {result.money(after)}"
    return f"{verb} by {result.money(abs(saving))}{share}, {ends}"


def _service(today: Result, result: Result, both: Bools, is_alike: bool) -> str:
    demand = result.demand.demand[both]
    was, now = (mean_and_worst(one.distances[both, 0], demand) for one in (today, result))
    mean, worst = (
        _change(old, new, result.in_unit(old), result.in_unit(new)) for old, new in zip(was, now, strict=True)
    )
    words = f"{'The' if is_alike else 'Where both serve, the'} mean trip {mean}, and the longest {worst}."
    if result.standard is None or today.share_within is None or result.share_within is None:
        return words
    shares = today.share_within, result.share_within
    change = _change(*shares, *map(percent, shares))
    return f"{words} The demand within {result.in_unit(result.standard)} {change}."


def _change(before: float, after: float, old: str, new: str) -> str:
    return (
        f"stays at {new}" if old == new else f"{'falls' if after < before else 'rises'} from {old} to {new}"
    )
