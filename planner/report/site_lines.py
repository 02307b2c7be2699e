"""A line for each site: where it is, what it serves, and where that goes if it fails."""

import math

import numpy as np

from planner.analysis.today import against_today, site_changes
from planner.arrays import Floats, Ints
from planner.report.document import Block, Grid, Text
from planner.report.failures import no_backup_note, with_next_best
from planner.report.site_names import SiteNames
from planner.report.tables import Table
from planner.study.result import Result
from planner.wording import number, percent

MOST_TAKERS = 3
_FIGURES = ("Usual", "Peak", "Capacity")


def site_lines(result: Result, names: SiteNames) -> list[Block]:
    changes, usual = site_changes(result), result.failover.everyday
    order = {"new": 0, "closed": 2}
    sites = sorted(names.places, key=lambda site: (order.get(changes[site], 1), -usual[site]))
    backed = with_next_best(result)
    lines = [_line(result, backed, names, site, changes[site]) for site in sites]
    said = {"Place"} if all(line["Place"] == line["Site"] for line in lines) else set()
    header = tuple(title for title in lines[0] if title not in said and any(line[title] for line in lines))
    table = Table(header, tuple(tuple(line[title] for title in header) for line in lines))
    unit = f", in {result.scenario.demand_unit}" * bool(result.scenario.demand_unit)
    note = (
        f"Loads are amounts of demand{unit}. The peak load is the most that a site serves while any one "
        f"other site{' or zone' * bool(result.zones)} is out: the size to build it to."
    )
    note += " A star marks one that is over the capacity." * bool(len(backed.failover.overloaded))
    note += f" {no_backup_note(result)}".rstrip()
    if any(names.brief(site) != names.short(site) for site in sites):
        note += " In the last column, a site with a long name goes by its place."
    note += " Coordinates are WGS 84 latitude and longitude." * ("Coordinates" in header)
    words = tuple(at for at, title in enumerate(header) if not title.startswith(_FIGURES))
    return [Text("The sites", "heading"), Grid(table, words), Text(note, "note")]


def _line(result: Result, backed: Result, names: SiteNames, site: int, change: str) -> dict[str, str]:
    """``backed`` is the plan with its fallbacks."""
    failover, is_open, (lon, lat) = backed.failover, bool(result.is_open[site]), result.sites.lonlat[site]
    capacity, name = result.sites.capacity[site], names.full(site)
    return {
        "Site": name,
        "Change": change,
        "Place": names.places[site],
        "Coordinates": f"{lat:.5f}, {lon:.5f}" if result.sites.located[site] else "",
        "Usual load": number(failover.everyday[site]) if is_open else "–",
        "Peak load": number(failover.peaks[0][site]) + "*" * (site in failover.overloaded)
        if is_open
        else "–",
        "Capacity": number(capacity) if is_open and math.isfinite(capacity) else "",
        "If it fails, its demand goes to": _on_failure(result, backed, names, site)
        if is_open
        else _on_closing(result, names, site),
    }


def _on_failure(result: Result, backed: Result, names: SiteNames, site: int) -> str:
    points, columns = backed.failover.moves([site])
    takers = np.where(columns >= 0, backed.plan.assignments[points, columns], -1)
    if shares := _shares(names, takers, result.demand.demand[points]):
        return shares
    return "it is only a backup" if result.served[site].any() else "–"


def _on_closing(result: Result, names: SiteNames, site: int) -> str:
    against = against_today(result)
    assert against is not None
    points = against.today.plan.assignments[:, 0] == site
    shares = _shares(names, result.plan.assignments[points, 0], result.demand.demand[points])
    return f"Once closed: {shares}" if shares else "–"


def _shares(names: SiteNames, takers: Ints, demand: Floats) -> str:
    """Demand with no taker is always told, and first."""
    sites, rows = np.unique(takers, return_inverse=True)
    shares = np.bincount(rows, demand, len(sites)) / (demand.sum() or 1)
    ranked = sorted(zip(sites.tolist(), shares.tolist(), strict=True), key=lambda one: (one[0] >= 0, -one[1]))
    told = [(names.brief(site) if site >= 0 else "no site", share) for site, share in ranked if share]
    if rest := told[MOST_TAKERS:] if told[MOST_TAKERS + 1 :] else []:
        told[MOST_TAKERS:] = [(f"{len(rest):,} others", sum(share for _, share in rest))]
    return ", ".join(f"{name} ({percent(share)})" for name, share in told)
