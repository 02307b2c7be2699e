"""What failures do to a plan. All through a report, a point with no backup has its next best site as one."""

from collections.abc import Sequence

from planner.analysis.criticality import Harm, weakest_points
from planner.analysis.expected import expected_service, has_failure_probabilities
from planner.analysis.plan_metrics import with_fallbacks
from planner.report.document import Block, Grid, Text, texts
from planner.report.site_names import SiteNames
from planner.report.tables import Table, outage_table
from planner.study.open_distances import open_distances
from planner.study.result import Result
from planner.wording import listing, percent

MOST_OUTAGES = 25


def with_next_best(result: Result) -> Result:
    return with_fallbacks(result, open_distances(result))


def no_backup_note(result: Result) -> str:
    """Empty if every point that is served has a backup, or there is no other site."""
    demand, counts = result.demand.demand, (result.plan.assignments >= 0).sum(axis=1)
    if not (result.open_ids[1:] and (alone := demand[counts == 1].sum())):
        return ""
    if counts.max() == 1:
        return "The plan names no backups, so each point's next best site is taken as one."
    return (
        f"{percent(alone / demand.sum())} of the demand has no backup, so its next best site is taken as one."
    )


def failures(result: Result, names: SiteNames, prices: Sequence[str]) -> list[Block]:
    """``prices`` say what the plan's backups and safety rules cost."""
    weakest, has_zones = weakest_points(with_next_best(result)), bool(result.zones)
    milder, strands = len(weakest.singles[MOST_OUTAGES:]), bool(weakest.singles[0].stranded_demand)
    order = "strands most demand, or else adds most travel," if strands else "adds most travel"
    intro = (
        "Each demand point moves to its first backup that is left.",
        no_backup_note(result),
        f"The failure that {order} comes first{f'; {milder:,} milder ones are left out' * bool(milder)}.",
    )
    blocks: list[Block] = [
        Text(f"If a site{' or zone' * has_zones} fails", "heading"),
        Text(" ".join(filter(None, intro)), "intro"),
        *_outages(result, names, weakest.singles[:MOST_OUTAGES]),
        Text(
            "Farther by is the mean over the demand that moves. The last two columns cover all demand.",
            "note",
        ),
    ]
    if not result.open_ids[1:]:
        blocks[1:] = [Text("There is only one site, so its failure leaves all the demand with none.")]
    if weakest.worst_pair and result.open_ids[2:]:
        blocks += [
            Text("The worst two at once", "subheading"),
            *_outages(result, names, [weakest.worst_pair]),
        ]
    if has_failure_probabilities(result):
        chance = "Each site is taken to be down at its stated probability, independently of the others"
        planned = " Here only the backups that the plan names count." * bool(no_backup_note(result))
        told = f"{chance}{' outside its zone' * has_zones}.{planned} {expected_service(result).sentence}"
        blocks += [Text("On average", "subheading"), Text(told)]
    if prices:
        blocks += [Text("What surviving a failure costs", "subheading"), *texts("body", *prices)]
    return blocks


def _outages(result: Result, names: SiteNames, harms: Sequence[Harm]) -> list[Block]:
    """The terminal's table, with the report's names, and without a column of zeros."""
    table = outage_table(result, harms)
    columns = table.columns
    columns[table.header[0]] = [_name(result, names, harm) for harm in harms]
    note = (
        "Stranded demand has lost its primary and its backups. The last two columns count it at the nearest "
        "site still open, and never at less than its usual trip."
    )
    for row, harm in enumerate(harms):
        # With nothing to average, a figure would read as no harm.
        unknown = ["Farther by"] * (not harm.moved_demand)
        for title in unknown + ["Mean for all", "Worst"] * (len(harm.site_ids) == len(result.open_ids)):
            columns[title][row] = "–"
    if not any(harm.stranded_demand for harm in harms):
        del columns["Stranded"]
    grid = Grid(Table.of(columns))
    return [grid, *texts("note", note * ("Stranded" in columns))]


def _name(result: Result, names: SiteNames, harm: Harm) -> str:
    sites = [names.full(site) for site in result.sites.positions(harm.site_ids).tolist()]
    if harm.zone is None:
        return listing(sites)
    return f"{harm.zone} ({f'{len(sites):,} sites' if sites[1:] else sites[0]})"
