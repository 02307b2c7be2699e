"""Plans as the columns of one table: today beside the proposal, or the scenarios."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from planner.analysis.criticality import Harm
from planner.analysis.differences import is_same, mean_inbound
from planner.analysis.plan_metrics import worst_outage_of
from planner.arrays import Floats, Ints
from planner.report.document import shortened
from planner.report.failures import with_next_best
from planner.report.tables import Table, overload_text
from planner.solver.sentences import share_at_most
from planner.study.open_distances import open_distances
from planner.study.result import Result, mean_and_worst
from planner.wording import number, percent

# The points that one outage moves, and their trips; inf for those that it strands.
Move = tuple[Ints, Floats]


class Column(NamedTuple):
    title: str
    result: Result
    worst_outage: Harm

    @classmethod
    def of(cls, title: str, result: Result) -> "Column":
        return cls(title, result, worst_outage_of(result, open_distances(result)))


class Figure(NamedTuple):
    """One cell, with its value and the way to write a difference from it."""

    text: str
    value: float = math.nan
    difference: Callable[[float], str] = number


def side_by_side(columns: Sequence[Column], *, with_change: bool = False) -> Table:
    """``with_change`` adds the last column less the first."""
    rows = []
    for title, figures in _rows(columns):
        if all(figure.text == "–" for figure in figures):
            continue
        change = [_change(figures[0], figures[-1])] * with_change
        rows.append((title, *(figure.text for figure in figures), *change))
    return Table(("", *(shortened(one.title, 60) for one in columns), *["Change"] * with_change), tuple(rows))


def _change(before: Figure, after: Figure) -> str:
    if math.isnan(step := after.value - before.value):
        return ""
    if is_same(after.value, before.value):
        return "none"
    return ("+" if step > 0 else "−") + after.difference(abs(step))


def _money(result: Result, amount: float) -> Figure:
    return Figure(result.money(amount), amount, result.money) if result.has_money else Figure("–")


def _trip(result: Result, distance: float) -> Figure:
    return Figure(result.in_unit(distance), distance, result.in_unit)


def _share(text: str) -> Figure:
    """Its value is the one shown, so that a change is the difference that the reader sees."""
    return Figure(text, float(text.removesuffix(" %")), lambda step: f"{number(step)} percentage points")


def _rows(columns: Sequence[Column]) -> Iterator[tuple[str, list[Figure]]]:
    """A row is there only if some plan has a use for it."""
    plans, harms = [one.result for one in columns], [(one.result, one.worst_outage) for one in columns]
    yield "Open sites", [Figure(f"{len(one.open_ids):,}", len(one.open_ids)) for one in plans]
    if any(one.has_money for one in plans):
        yield "Everyday cost", [_money(one, one.everyday_cost) for one in plans]
    if any(one.plan.closing_cost for one in plans):
        yield "Closing cost, paid once", [_money(one, one.plan.closing_cost) for one in plans]
    if any(one.unserved_share for one in plans):
        yield "Demand with no site, not counted", [_share(percent(one.unserved_share)) for one in plans]
    trips = [(one, mean_and_worst(one.distances[:, 0], one.demand.demand)) for one in plans]
    yield "Mean trip", [_trip(one, mean) for one, (mean, _) in trips]
    yield "Longest trip", [_trip(one, worst) for one, (_, worst) in trips]
    if any(one.suppliers and not one.has_money for one in plans):
        yield "Mean trip from a supplier", [_trip(one, mean_inbound(one, ~one.unserved)) for one in plans]
    standards = dict.fromkeys((one.unit, one.standard) for one in plans)
    # Every plan is held to each standard that is in its unit.
    limits = {
        f"Demand within {number(limit)} {unit}".strip(): (unit, limit)
        for unit, limit in standards
        if limit is not None
    }
    for title, standard in limits.items():
        yield title, [_within(one, [], *standard) for one in plans]
    if any(harm.stranded_demand for _, harm in harms):
        shares = [
            _share(percent(harm.stranded_demand / (one.demand.demand.sum() or 1))) for one, harm in harms
        ]
        yield "Left with no site by the worst failure", shares
    yield (
        "Mean trip in the worst failure",
        [_trip(one, harm.mean_distance) if one.open_ids[1:] else Figure("–") for one, harm in harms],
    )
    backed = list(map(with_next_best, plans))
    during = [(one, _moves(one)) for one in backed]
    # The failure that adds most travel need not be the worst for these.
    yield "Longest trip in any failure", [_longest(*one) for one in during]
    for title, standard in limits.items():
        yield (
            f"Least {title[0].lower()}{title[1:]} in any failure",
            [_within(*one, *standard) for one in during],
        )
    if any(len(one.failover.overloaded) for one in backed):
        yield "Over capacity in some failure", [Figure(overload_text(one)) for one in backed]


def _moves(result: Result) -> list[Move]:
    moves = (result.failover.moves(outage.sites) for outage in result.failover.outages)
    return [
        (points, np.where(ranks >= 0, result.distances[points, ranks], np.inf)) for points, ranks in moves
    ]


def _longest(result: Result, moves: Sequence[Move]) -> Figure:
    longest = max(float(trips.max(initial=result.ranks[0].worst_distance)) for _, trips in moves)
    return _trip(result, longest) if math.isfinite(longest) else Figure("–")


def _within(result: Result, moves: Sequence[Move], unit: str, limit: float) -> Figure:
    """The least share under any of the ``moves``, or the everyday share if there are none."""
    demand, is_near = result.demand.demand, result.distances[:, 0] <= limit
    changes = (demand[points] @ (1.0 * (trips <= limit) - is_near[points]) for points, trips in moves)
    share = max(0.0, demand[is_near].sum() + min(changes, default=0)) / (demand.sum() or 1)
    return _share(share_at_most(share)) if result.unit == unit else Figure("–")
