"""A result's figures as tables of text, alike for the terminal and the report."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from planner.analysis.comparison import compare
from planner.analysis.criticality import Harm, WeakestPoints, weakest_points
from planner.analysis.sweeps import Curve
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


def headline(result: Result) -> str:
    plan, sites = result.plan, counted(len(result.plan.open_sites), "site")
    value, bound = plan.objective_value, plan.objective_bound
    goal = {
        "cost": f"{sites} at a cost of {number(plan.cost, 5)}",
        "expected": f"{sites} at an expected cost of {number(value, 5)}",
        "coverage": f"{sites} cover a weighted demand of {number(value, 5)}",
        "fewest": f"{sites} keep every rank within its cutoff",
        "worst": f"{sites}, with every primary and backup within {result.in_unit(value)}",
    }[plan.objective]
    limit = "" if plan.objective == "cost" or value == bound else f" (the bound is {number(bound, 5)})"
    return f"{goal}: {result.proof}{limit}."


def cost_rows(result: Result) -> list[tuple[str, str]]:
    plan = result.plan
    if plan.objective == "expected":
        return [
            ("Opening cost", number(plan.opening_cost, 5)),
            ("Expected service and penalties", number(plan.objective_value - plan.opening_cost, 5)),
            ("Expected cost", number(plan.objective_value, 5)),
            ("Lower bound on cost", number(plan.objective_bound, 5)),
            ("Cost gap", f"{number(round(plan.objective_gap * 100, 5))} %"),
        ]
    return [
        ("Opening cost", number(plan.opening_cost, 5)),
        ("Service cost", number(plan.service_cost, 5)),
        ("Total cost", number(plan.cost, 5)),
        ("Lower bound on cost", number(plan.lower_bound, 5)),
        ("Cost gap", f"{number(round(plan.gap * 100, 5))} %"),
    ]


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
    rows = []
    for site, load in zip(result.plan.open_sites, weakest.peak_loads, strict=True):
        amounts = (result.opening_costs[site], load.everyday, result.served[site, 1:].sum(), load.peak)
        capacity = number(load.capacity) if math.isfinite(load.capacity) else "–"
        over = (capacity + (" (exceeded at peak)" if load.overloaded else ""),) if limited else ()
        rows.append((result.sites.labels[site], *map(number, amounts), *over))
    header = ("Site", "Opening cost", "Demand as primary", "Demand as backup", "Peak load")
    return Table(header + ("Capacity",) * limited, tuple(rows))


def outage_table(result: Result, harms: Iterable[Harm]) -> Table:
    rows = (
        (
            harm.label(result.sites),
            stranded_text(result, harm),
            number(harm.moved_demand),
            *map(result.in_unit, (harm.extra_distance, harm.mean_distance, harm.worst_distance)),
        )
        for harm in harms
    )
    first = "Site or zone out" if result.zones else "Site out"
    return Table((first, "Stranded", "Moved", "Farther by", "Mean for all", "Worst"), tuple(rows))


def stranded_text(result: Result, harm: Harm) -> str:
    lost = harm.stranded_demand
    return f"{percent(lost / result.demand.demand.sum())} ({number(lost)})" if lost else "0"


def overload_text(result: Result) -> str:
    """How many sites one outage can overload, and the worst by how much."""
    count, excess = len(result.failover.overloaded), result.failover.worst_overload
    by = f", +{number(excess * 100, 2)} %" if math.isfinite(excess) else ""
    return counted(count, "site") + by if count else "none"


def curve_table(curve: Curve) -> Table:
    rows = (
        (
            one.label,
            f"{len(one.result.plan.open_sites):,}",
            number(one.everyday_cost),
            one.result.in_unit(one.mean_distance),
            number(one.worst_outage.extra_travel),
            number(one.worst_outage.stranded_demand),
            gap_text(one.result),
        )
        for one in curve.points
    )
    header = ("Setting", "Sites", "Everyday cost", "Mean", "Worst outage: extra travel", "Stranded", "Gap")
    return Table(header, tuple(rows))


def scenario_table(results: Sequence[Result]) -> Table:
    """Each scenario's plan, compared with the first."""
    rows, limited = [], any(math.isfinite(one.sites.capacity.min()) for one in results)
    for result in results:
        change, worst = compare(results[0], result), weakest_points(result).singles[0]
        rows.append(
            (
                result.scenario.name,
                f"{len(result.plan.open_sites):,}",
                number(
                    result.plan.objective_value if result.plan.objective == "expected" else result.plan.cost
                ),
                gap_text(result),
                result.in_unit(result.ranks[0].mean_distance),
                number(worst.stranded_demand),
                *[overload_text(result)] * limited,
                *(f"{len(group):,}" for group in (change.gained, change.lost, change.moved)),
            )
        )
    header = ("Scenario", "Sites", "Cost", "Gap", "Mean", "Most stranded", *["Overloaded"] * limited)
    return Table((*header, "Gained", "Lost", "Points moved"), tuple(rows))


def gap_text(result: Result) -> str:
    plan = result.plan
    return "optimal" if plan.status == "optimal" else f"{number(plan.objective_gap * 100, 2)} %"
