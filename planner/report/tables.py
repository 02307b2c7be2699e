"""A result's figures as tables of text, alike for the terminal and the report."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from planner.analysis.comparison import compare
from planner.analysis.criticality import Harm, WeakestPoints, weakest_points
from planner.analysis.objective import is_everyday, is_hand_picked, objective_name, objective_text
from planner.analysis.sweeps import Curve
from planner.report.headlines import cost_lines, rate_note, share_text, verdict
from planner.study.result import Result, rank_name
from planner.wording import counted, number, percent

# The fields of a plan that the JSON and a batch's table give under the same names.
FIGURES = (
    "cost",
    "opening_cost",
    "service_cost",
    "lower_bound",
    "gap",
    "objective_value",
    "objective_bound",
    "objective_gap",
)


@dataclass(frozen=True)
class Table:
    """A table of text. The first column holds names, and the others figures."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    @classmethod
    def of(cls, columns: dict[str, list[str]]) -> "Table":
        return cls(tuple(columns), tuple(zip(*columns.values(), strict=True)))

    @property
    def columns(self) -> dict[str, list[str]]:
        return {title: [row[at] for row in self.rows] for at, title in enumerate(self.header)}


def headline(result: Result) -> str:
    return f"{verdict(result)} {rate_note(result)}".strip()


def cost_rows(result: Result) -> list[tuple[str, str]]:
    return list(cost_lines(result, 5).items())


def rank_table(result: Result) -> Table:
    rows = (
        (
            rank_name(one.rank),
            f"{one.points:,}",
            *map(result.in_unit, (one.mean_distance, one.worst_distance)),
        )
        for one in result.ranks
    )
    return Table(("Rank", "Points", "Mean", "Worst"), tuple(rows))


def site_table(result: Result, weakest: WeakestPoints) -> Table:
    limited = any(math.isfinite(load.capacity) for load in weakest.peak_loads)
    rows, priced = [], bool(result.opening_costs.any())
    for site, load in zip(result.plan.open_sites, weakest.peak_loads, strict=True):
        amounts = (load.everyday, result.served[site, 1:].sum(), load.peak)
        cost = [result.money(result.opening_costs[site])] * priced
        capacity = result.of_demand(load.capacity) if math.isfinite(load.capacity) else "–"
        over = (capacity + (" (exceeded at peak)" if load.overloaded else ""),) if limited else ()
        rows.append((result.sites.labels[site], *cost, *map(result.of_demand, amounts), *over))
    header = ("Site", *["Opening cost"] * priced, "Demand as primary", "Demand as backup", "Peak load")
    return Table(header + ("Capacity",) * limited, tuple(rows))


def outage_table(result: Result, harms: Iterable[Harm]) -> Table:
    rows = (
        (
            harm.label(result.sites),
            stranded_text(result, harm),
            result.of_demand(harm.moved_demand),
            *map(result.in_unit, (harm.extra_distance, harm.mean_distance, harm.worst_distance)),
        )
        for harm in harms
    )
    first = "Site or zone out" if result.zones else "Site out"
    return Table((first, "Stranded", "Moved", "Farther by", "Mean for all", "Worst"), tuple(rows))


def stranded_text(result: Result, harm: Harm) -> str:
    lost = harm.stranded_demand
    return f"{percent(lost / result.demand.demand.sum())} ({result.of_demand(lost)})" if lost else "0"


def overload_text(result: Result) -> str:
    """How many sites one outage can overload, and the worst by how much."""
    count, excess = len(result.failover.overloaded), result.failover.worst_overload
    by = f", +{number(excess * 100, 2)} %" if math.isfinite(excess) else ""
    return counted(count, "site") + by if count else "none"


def curve_table(curve: Curve) -> Table:
    results = [one.result for one in curve.points]
    return Table.of(
        {
            "Setting": [one.label for one in curve.points],
            **_everyday_columns(results),
            "Worst outage: extra travel": [number(one.worst_outage.extra_travel) for one in curve.points],
            "Stranded": [one.result.of_demand(one.worst_outage.stranded_demand) for one in curve.points],
            _gap_title(results): list(map(gap_text, results)),
        }
    )


def scenario_table(results: Sequence[Result]) -> Table:
    """Each scenario's plan, compared with the first."""
    changes = [compare(results[0], one) for one in results]
    columns = {"Scenario": [one.scenario.name for one in results], **_everyday_columns(results)}
    if not all(map(is_everyday, results)):
        names = {objective_name(one) for one in results}
        columns[names.pop().capitalize() if len(names) == 1 else "Objective"] = [
            objective_text(one, one.plan.objective_value) for one in results
        ]
    columns["Gap"] = list(map(gap_text, results))
    columns["Most stranded"] = [
        one.of_demand(weakest_points(one).singles[0].stranded_demand) for one in results
    ]
    if any(math.isfinite(one.sites.capacity.min()) for one in results):
        columns["Overloaded"] = list(map(overload_text, results))
    for title, part in (("Gained", "gained"), ("Lost", "lost"), ("Points moved", "moved")):
        columns[title] = [f"{len(getattr(change, part)):,}" for change in changes]
    return Table.of(columns)


def gap_text(result: Result) -> str:
    plan = result.plan
    if is_hand_picked(result):
        return "by hand"
    return "optimal" if plan.status == "optimal" else f"{number(plan.objective_gap * 100, 2)} %"


def _gap_title(results: Sequence[Result]) -> str:
    return "Gap" if all(map(is_everyday, results)) else "Objective’s gap"


def _everyday_columns(results: Sequence[Result]) -> dict[str, list[str]]:
    """Each column is there only if some plan has a use for it."""
    has_money = any(one.has_money for one in results)
    columns: dict[str, tuple[bool, Callable[[Result], str]]] = {
        "Sites": (True, lambda one: f"{len(one.plan.open_sites):,}"),
        "Everyday cost": (has_money, lambda one: one.money(one.everyday_cost) if one.has_money else "–"),
        "Closing cost": (
            any(one.plan.closing_cost for one in results),
            lambda one: one.money(one.plan.closing_cost),
        ),
        "Not served": (any(one.unserved_share for one in results), lambda one: percent(one.unserved_share)),
        "Mean": (True, lambda one: one.in_unit(one.ranks[0].mean_distance)),
        "Worst": (not has_money, lambda one: one.in_unit(one.ranks[0].worst_distance)),
    }
    shown = {title: list(map(text, results)) for title, (is_used, text) in columns.items() if is_used}
    return shown | standard_column(results)


def standard_column(results: Sequence[Result | None]) -> dict[str, list[str]]:
    """The shares within the standard, under a title that names it. Where standards differ, each cell does."""
    limits = [one.in_unit(one.standard) if one and one.standard is not None else "" for one in results]
    shares = [share_text(one) if one else "" for one in results]
    if len(distinct := set(limits) - {""}) <= 1:
        return {f"Within {limit}": shares for limit in distinct}
    cells = [f"{share} in {limit}" if limit else share for share, limit in zip(shares, limits, strict=True)]
    return {"Within": cells}
