"""The curve of added sites as a table: today, then each plan with what its step gains."""

from collections.abc import Callable, Iterable

from planner.analysis.sweeps import Curve
from planner.report.tables import Table, gap_text
from planner.solver.sentences import share_at_most
from planner.wording import percent


def added_table(curve: Curve) -> Table:
    """A column is there only if some plan has a use for it."""
    if curve.today is None:
        return Table((), ())
    points, last = (curve.today, *curve.points), curve.points[-1].result
    plans = [one.result for one in points]
    columns = {"Plan": [one.label for one in points], "Sites": [f"{len(one.open_ids):,}" for one in plans]}
    if last.has_money:
        columns["Everyday cost"] = [last.money(one.everyday_cost) for one in points]
        columns["Step saves"] = _steps(curve.gains, last.money)
    if any(one.plan.closing_cost for one in plans):
        columns["Closing cost"] = [last.money(one.plan.closing_cost) for one in plans]
    if any(one.unserved_share for one in plans):
        columns["Not served"] = [percent(one.unserved_share) for one in plans]
    columns["Mean"] = [last.in_unit(one.mean_distance) for one in points]
    if not last.has_money:
        columns["Step cuts it by"] = _steps(curve.cuts, last.in_unit)
    if last.standard is not None:
        within = f"Within {last.in_unit(last.standard)}"
        columns[within] = [share_at_most(one.share_within or 0) for one in plans]
    columns["Gap"] = ["", *map(gap_text, plans[1:])]
    return Table(tuple(columns), tuple(zip(*columns.values(), strict=True)))


def _steps(steps: Iterable[float | None], worded: Callable[[float], str]) -> list[str]:
    return ["", *("–" if step is None else worded(step) for step in steps)]
