"""The curve of added sites as a table: which sites each step opens, and what it gains."""

import numpy as np

from planner.analysis.objective import is_hand_picked, objective_meaning, objective_name
from planner.analysis.payoff import payoff_of
from planner.analysis.plan_metrics import Standing
from planner.analysis.sweeps import Curve
from planner.analysis.today import site_changes
from planner.report.added_table import added_rows, added_table
from planner.report.document import Grid
from planner.report.site_names import SiteNames
from planner.report.tables import Table
from planner.study.result import Result
from planner.wording import listing

MOST_NAMED = 5


def added_sites_note(curve: Curve, result: Result) -> str:
    """Why the proposal need not be on the curve, or be its least."""
    notes, closed = [], site_changes(result).count("closed")
    if any("closed" in site_changes(one.result) for one in curve.points):
        notes.append("A new site that takes the place of a closed one does not count as added.")
    elif closed:
        notes.append(f"All of today's sites stay open here; the proposal closes {closed:,}.")
    if best := cheaper_plan(curve, result):
        meaning = objective_meaning(result)
        goal = f"its {objective_name(result)}" + f", which {meaning}" * bool(meaning)
        reason = "by hand" if is_hand_picked(result) else f"under its own rules and by {goal}"
        notes.append(
            f"The proposal's everyday cost is {result.money(result.everyday_cost - best.everyday_cost)} "
            f"above the least here, since it was chosen {reason}."
        )
    return " ".join(notes)


def cheaper_plan(curve: Curve, result: Result) -> Standing | None:
    """The plan at which adding stops paying, if it serves the proposal's demand for less every day."""
    best = payoff_of(curve).best
    if best is None or best.result.open_ids == result.open_ids:
        return None
    is_alike = np.array_equal(best.result.unserved, result.unserved)
    return best if is_alike and best.everyday_cost < result.everyday_cost else None


def added_sites_grid(curve: Curve, result: Result) -> Grid:
    """The terminal's table, with the names of the sites in place of their number."""
    columns, points = added_table(curve).columns, added_rows(curve)
    named = [(one.result, SiteNames(one.result)) for one in points]
    words = {
        "Plan": [one.label + " (proposal)" * (one.result.open_ids == result.open_ids) for one in points],
        "New": [_names(*one, "new") for one in named],
        "Closed": [_names(*one, "closed") for one in named],
    }
    words = {title: cells for title, cells in words.items() if any(cells)}
    # The chart says so if every plan is optimal.
    told = {"Plan", "Sites", *["Gap"] * all(one.result.plan.status == "optimal" for one in curve.points)}
    shown = words | {title: cells for title, cells in columns.items() if title not in told}
    return Grid(Table.of(shown), tuple(range(len(words))))


def _names(plan: Result, names: SiteNames, change: str) -> str:
    """With their places, which the report tells nowhere else."""
    sites = [site for site, own in enumerate(site_changes(plan)) if own == change]
    words = [
        names.placed(site) if names.brief(site) == names.short(site) else names.brief(site) for site in sites
    ]
    return listing(words, MOST_NAMED + (len(words) == MOST_NAMED + 1))
