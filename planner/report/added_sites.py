"""The curve of added sites as a table: which sites each step opens, and what it gains."""

from planner.analysis.objective import is_hand_picked, objective_meaning, objective_name
from planner.analysis.payoff import payoff_of
from planner.analysis.sweeps import Curve
from planner.analysis.today import site_changes
from planner.report.added_table import added_table
from planner.report.document import Grid, shortened
from planner.report.site_names import LONGEST_NAME
from planner.report.tables import Table
from planner.study.result import Result
from planner.study.shown_names import shown_name
from planner.wording import listing


def added_sites_note(curve: Curve, result: Result) -> str:
    """Why the least everyday cost on the curve need not be the proposal's."""
    notes = []
    if any((one.result.sites.existing & ~one.result.is_open).any() for one in curve.points):
        notes.append("A new site that takes the place of a closed one does not count as added.")
    best = payoff_of(curve).best
    if best and best.everyday_cost < result.everyday_cost and best.result.open_ids != result.open_ids:
        meaning = objective_meaning(result)
        goal = f"its {objective_name(result)}" + f", which {meaning}" * bool(meaning)
        reason = "by hand" if is_hand_picked(result) else f"under its own rules and by {goal}"
        notes.append(
            f"The proposal's everyday cost is {result.money(result.everyday_cost - best.everyday_cost)} "
            f"above the least here, since it was chosen {reason}."
        )
    return " ".join(notes)


def added_sites_grid(curve: Curve, result: Result) -> Grid:
    """The terminal's table, with the names of the sites in place of their number."""
    table = added_table(curve)
    columns = dict(zip(table.header, zip(*table.rows, strict=True), strict=True))
    points = [*filter(None, [curve.today]), *curve.points]
    words = {
        "Plan": [one.label + " (proposal)" * (one.result.open_ids == result.open_ids) for one in points],
        "New": [_names(one.result, "new") for one in points],
        "Closed": [_names(one.result, "closed") for one in points],
    }
    words = {title: cells for title, cells in words.items() if any(cells)}
    # The chart says so if every plan is optimal.
    told = {"Plan", "Sites", *["Gap"] * all(one.result.plan.status == "optimal" for one in curve.points)}
    shown = words | {title: list(cells) for title, cells in columns.items() if title not in told}
    return Grid(Table(tuple(shown), tuple(zip(*shown.values(), strict=True))), tuple(range(len(words))))


def _names(plan: Result, change: str) -> str:
    sites = (site for site, own in enumerate(site_changes(plan)) if own == change)
    return listing((shortened(shown_name(plan.sites, site), LONGEST_NAME) for site in sites), 5)
