"""The curve of added sites as a table: today, then each plan with what its step gains."""

from collections.abc import Callable, Iterable

from planner.analysis.plan_metrics import Standing
from planner.analysis.sweeps import Curve
from planner.report.tables import Table, gap_text
from planner.solver.sentences import share_at_most
from planner.wording import percent


def added_rows(curve: Curve) -> list[Standing]:
    """Today, then each plan but a first one that is today over again."""
    if curve.today is None:
        return []
    first = curve.points[0].result
    is_today = first.open_ids == curve.today.result.open_ids and curve.gains[0] == curve.cuts[0] == 0
    return [curve.today, *curve.points[is_today:]]


def added_table(curve: Curve) -> Table:
    """A column is there only if some plan has a use for it."""
    if not (points := added_rows(curve)):
        return Table((), ())
    last, left_out = curve.points[-1].result, len(curve.points) + 1 - len(points)
    plans = [one.result for one in points]
    columns = {"Plan": [one.label for one in points], "Sites": [f"{len(one.open_ids):,}" for one in plans]}
    if last.has_money:
        columns["Everyday cost"] = [last.money(one.everyday_cost) for one in points]
        columns["Step saves"] = _steps(curve.gains[left_out:], last.money)
    if any(one.plan.closing_cost for one in plans):
        columns["Closing cost"] = [last.money(one.plan.closing_cost) for one in plans]
    if any(one.unserved_share for one in plans):
        columns["Not served"] = [percent(one.unserved_share) for one in plans]
    columns["Mean"] = [last.in_unit(one.mean_distance) for one in points]
    if not last.has_money:
        columns["Step cuts it by"] = _steps(curve.cuts[left_out:], last.in_unit)
    if last.standard is not None:
        within = f"Within {last.in_unit(last.standard)}"
        columns[within] = [share_at_most(one.share_within or 0) for one in plans]
    columns["Gap"] = ["", *map(gap_text, plans[1:])]
    return Table.of(columns)


def _steps(steps: Iterable[float | None], worded: Callable[[float], str]) -> list[str]:
    return ["", *("–" if step is None else worded(step) for step in steps)]
