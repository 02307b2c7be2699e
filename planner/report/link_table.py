"""The weakest links as a table and in words, alike for the terminal, the window and the report."""

from collections.abc import Sequence

from planner.analysis.link_criticality import WeakLink
from planner.report.tables import Table
from planner.study.result import Result
from planner.wording import counted, listing, number

MOST_ROWS = 30


def link_title(result: Result, place: int, link: WeakLink) -> str:
    """``place`` counts from 1, as the map's numbers do."""
    sites = listing(result.sites.labels_of(link.cut_off_sites), 2)
    return f"{place}. {link.name}" + (sites and f"; cuts off site {sites}")


def link_table(result: Result, links: Sequence[WeakLink]) -> Table:
    rows = (
        (
            link_title(result, place, link),
            *map(number, (link.stranded_demand, link.extra_travel, link.detoured_demand)),
            result.in_unit(link.extra_distance),
        )
        for place, link in enumerate(links[:MOST_ROWS], 1)
        if link.matters
    )
    closed = "Link cut" if _is_backbone(result) else "Road closed"
    return Table((closed, "Stranded", "Extra travel", "Detoured", "Farther by"), tuple(rows))


def link_summary(result: Result, links: Sequence[WeakLink]) -> str:
    """The worst closure, and the one that adds most travel if that is another."""
    kind, closure = ("link", "cut") if _is_backbone(result) else ("road", "closure")
    worst = next((link for link in links if link.stranded_demand > 0), None)
    longest = max(links, key=lambda link: link.extra_travel, default=None)
    stranding = f"No single {kind} {closure} strands any demand."
    if worst is not None:
        share = number(100 * worst.stranded_demand / result.demand.demand.sum(), 2)
        amount = f"a demand of {number(worst.stranded_demand)} ({share} %)"
        stranding = f"The worst {kind} {closure}, {worst.name}, strands {amount}."
        if ties := sum(link.stranded_demand == worst.stranded_demand for link in links) - 1:
            stranding += f" So {'does' if ties == 1 else 'do'} the next{f' {ties:,}' * (ties > 1)}."
    if longest is None or longest.extra_travel <= 0:
        return f"{stranding} None adds travel."
    amount, farther = number(longest.detoured_demand), result.in_unit(longest.extra_distance)
    subject = "It also" if longest is worst else f"The {closure} of {longest.name}"
    return f"{stranding} {subject} adds most travel: a demand of {amount} goes on average {farther} farther."


def link_note(result: Result, links: Sequence[WeakLink]) -> str:
    """What the table holds and leaves out."""
    note = "Extra travel is demand × added distance."
    if not _is_backbone(result):
        return (
            f"{note} Every stretch that a route uses was closed in turn. Listed are those that strand most, "
            "those that add most travel, and the bridges that add most."
        )
    milder = sum(link.matters for link in links[MOST_ROWS:])
    harmless = sum(not link.matters for link in links)
    left_out = [counted(milder, "milder cut")] * (milder > 0)
    left_out += [f"{counted(harmless, 'cut')} with no effect"] * (harmless > 0)
    return f"{note} Not listed: {listing(left_out)}." if left_out else note


def _is_backbone(result: Result) -> bool:
    return result.network is not None and result.network.kind == "backbone"
