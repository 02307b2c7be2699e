"""The part of the Plan tab that sets the plan against today."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from planner.analysis.differences import mean_inbound, own_assumptions
from planner.analysis.sweeps import added_sites_curve
from planner.analysis.today import AgainstToday
from planner.controls import without_flags
from planner.gui.context import AppContext
from planner.gui.messages import explain
from planner.gui.panels.sweep import SweepPanel
from planner.gui.phrases import titled
from planner.gui.widgets.figures import FigureTable
from planner.gui.widgets.layouts import STRETCH, column, row
from planner.gui.widgets.text import Notice, paragraph, section
from planner.report.charts import draw_added_sites_curve
from planner.solver.sentences import share_at_most
from planner.study.result import Result, mean_and_worst
from planner.study.shown_names import shown_name
from planner.wording import listing, number, percent

MOST_NAMED = 8


class TodaySection(QWidget):
    """Hidden unless the plan's study has existing sites."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context = context
        self._shown: AgainstToday | None = None
        self.changes, self.gain = paragraph(kind="strong"), paragraph(kind="")
        self.figures, self.broken = FigureTable(("Today", "Plan")), Notice()
        self.curve = SweepPanel(
            context,
            context.resilience.additions,
            "Gain from each added site",
            "Solves for 0, 1, 2, … more sites than today’s.",
            added_sites_curve,
            draw_added_sites_curve,
        )
        buttons = (context.commands.button(*one) for one in (("show-today", "Show"), ("propose", "Change…")))
        heading = row(section("Against today"), STRETCH, *buttons)
        parts = (self.changes, self.gain, self.figures, self.broken, self.curve)
        # The last heading is for what follows in the tab.
        self.setLayout(column(heading, *parts, section("This plan")))
        self.hide()
        for signal in (context.document.changed, context.today.changed, context.live.changed):
            signal.connect(self._follow)

    def _follow(self) -> None:
        result, comparisons = self._context.document.study.result, self._context.today
        self.setVisible(result is not None and bool(result.sites.existing.any()))
        if result is None or self.isHidden():
            self._shown = None
            return
        # An outdated gain must not read as the answer. In a drag it would only blink.
        is_pale = not self._context.document.has_current_plan and not self._context.live.is_busy
        for part in (self.changes, self.gain, self.figures):
            part.setDisabled(is_pale)
        against, error = comparisons.of(result), comparisons.error_of(result)
        # In a drag the last figures stay, or the tab would jump at each step.
        if against is None and self._context.live.is_busy and self._shown is not None:
            return
        self.changes.setText(_changes(result))
        self.figures.setVisible(against is not None)
        if against is None:
            self.gain.setText(
                f"Today cannot be evaluated. {explain(error)}" if error else "Evaluating today…"
            )
            self.broken.say("")
        elif against is not self._shown:
            self.gain.setText(_gain(against, result))
            self.figures.show_rows(_rows(against, result))
            self.broken.say("\n".join(map(without_flags, against.broken_rules)), "warning")
        self._shown = against


def _changes(result: Result) -> str:
    sites = result.sites
    sides = {"Opens": result.is_open & ~sites.existing, "Closes": sites.existing & ~result.is_open}

    def named(site: int) -> str:
        """As on the map. A bare number would read as a count."""
        return f"site {name}" if (name := shown_name(sites, site)).isdigit() else name

    lines = [
        f"{verb} {listing(map(named, rows.nonzero()[0].tolist()), MOST_NAMED)}"
        for verb, rows in sides.items()
        if rows.any()
    ]
    return "\n".join(lines) or "Keeps today’s sites, and adds none."


def _gain(against: AgainstToday, result: Result) -> str:
    today, parts = against.today, []
    if against.serves_the_same:
        if result.has_money and against.saving:
            parts.append(f"The everyday cost {_change(-against.saving, today.everyday_cost, result.money)}.")
        if number(before := _mean(today)) != number(after := _mean(result)):
            parts.append(f"The mean trip {_change(after - before, before, result.in_unit)}.")
    else:
        parts.append("They serve different demand, so the totals are not like for like.")
        if result.has_money and against.like_for_like_saving:
            change = _change(-against.like_for_like_saving, 0, result.money)
            parts.append(f"For the demand that both serve, the everyday cost {change}.")
    if against.closing_cost:
        parts.append(f"Closing costs {result.money(against.closing_cost)}, once.")
    elif against.closed and result.has_money:
        parts.append("No closing cost is counted.")
    if against.moved_demand:
        share = percent(against.moved_demand / result.demand.demand.sum())
        parts.append(f"{share} of the demand gets another primary.")
    if parts and (assumed := own_assumptions(result)):
        parts.append(f"Today too is counted with {assumed}.")
    return " ".join(parts)


def _change(rise: float, before: float, worded: Callable[[float], str]) -> str:
    share = f" ({number(abs(rise) / before * 100, 2)} %)" if before else ""
    return f"{'rises' if rise > 0 else 'falls'} by {worded(abs(rise))}{share}"


def _mean(result: Result) -> float:
    return mean_and_worst(result.distances[:, 0], result.demand.demand)[0]


def _rows(against: AgainstToday, result: Result) -> dict[str, list[str]]:
    plans, harms = (against.today, result), (against.worst_outage_today, against.worst_outage)

    def both(figure: Callable[[Result], str]) -> list[str]:
        return [figure(one) for one in plans]

    rows = {"Open sites": both(lambda one: f"{len(one.plan.open_sites):,}")}
    if result.has_money:
        rows[titled("Everyday cost", result.scenario.currency)] = both(lambda one: number(one.everyday_cost))
    if any(one.unserved_share for one in plans):
        rows["Demand served"] = both(lambda one: share_at_most(1 - one.unserved_share))
    rows[titled("Mean trip", result.unit)] = both(lambda one: number(_mean(one)))
    rows[titled("Longest trip", result.unit)] = both(
        lambda one: number(mean_and_worst(one.distances[:, 0], one.demand.demand)[1])
    )
    if result.suppliers and not result.has_money:
        rows[titled("Mean from suppliers", result.unit)] = both(
            lambda one: number(mean_inbound(one, ~one.unserved))
        )
    if result.standard is not None:
        rows[f"Within {result.in_unit(result.standard)}"] = both(
            lambda one: share_at_most(one.share_within or 0)
        )
    # A mean that leaves the stranded out would make the outage look harmless.
    stranded = [one.stranded_demand / (result.demand.demand.sum() or 1) for one in harms]
    if any(stranded):
        rows["Stranded in worst outage"] = list(map(percent, stranded))
    if not all(stranded):
        rows[titled("Mean in worst outage", result.unit)] = [
            number(one.mean_distance) if one.mean_distance and not one.stranded_demand else "–"
            for one in harms
        ]
    return rows
