"""Points and sites that are far from the network or cut off, and what to do about them."""

from planner.gui.commands.editing import delete_rows, zoom_to_selection
from planner.gui.context import AppContext
from planner.gui.dialogs.base import with_settings
from planner.gui.panels.base import Panel
from planner.gui.widgets.layouts import button, column, row
from planner.gui.widgets.table import Table
from planner.gui.widgets.table_model import Column
from planner.gui.widgets.text import Line
from planner.render.content import Selection

KINDS = {"unattached": "Not attached", "unreachable": "Cut off", "far": "Far from the network"}


class ProblemsPanel(Panel):
    """The Problems tab: the checker's findings and their remedies."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._checker = context.checker
        self.table, self.summary = Table("Problems"), Line(kind="muted")
        self.table.horizontalHeader().setStretchLastSection(True)
        self.move_it = button("Move", lambda: context.commands["tool-move"].trigger(), glyph="cursor-move")
        self.remove = button("Remove", self._remove, glyph="delete-outline")
        self.snap_limit = button("Snap Limit…", lambda: context.commands["travel"].trigger())
        self.allow = button("Allow a Shortfall", self._allow_shortfall)
        bar = row(self.summary, self.move_it, self.remove, self.snap_limit, self.allow, grow=self.summary)
        self.setLayout(column(bar, self.table, margin=6))
        self._checker.changed.connect(self.invalidate)
        self.table.picked.connect(self._go_to_picked)

    def refresh(self) -> None:
        checker, study = self._checker, self.document.study
        findings = checker.findings
        self.table.show_columns(
            [
                Column("Problem", [KINDS[one.kind] for one in findings]),
                Column(
                    "Of",
                    [
                        f"Point {one.id}"
                        if one.layer == "demand"
                        else f"Site {study.sites.labels_of([one.id])[0]}"
                        for one in findings
                    ],
                ),
                Column("Detail", [one.message for one in findings]),
                Column("Remedy", [one.remedy for one in findings]),
            ]
        )
        found = "Click a row to see it on the map." if findings else "No problems were found."
        self.summary.setText("Checking…" if checker.is_pending else checker.obstacle or found)
        self.allow.setVisible(checker.cut_off > 0 and not study.scenario.allow_shortfall)
        self.snap_limit.setVisible(any(one.kind == "unattached" for one in findings))
        self._offer_for_picked()

    def _picked(self) -> Selection:
        picked = [self._checker.findings[line] for line in self.table.selected()]
        points, sites = (
            [one.position for one in picked if one.layer == layer] for layer in ("demand", "sites")
        )
        return Selection(tuple(points), tuple(sites))

    def _offer_for_picked(self) -> None:
        for remedy in (self.move_it, self.remove):
            remedy.setVisible(bool(self._checker.findings))
            remedy.setEnabled(bool(self._picked()))

    def _go_to_picked(self) -> None:
        self.document.select(self._picked())
        zoom_to_selection(self.context)
        self._offer_for_picked()

    def _remove(self) -> None:
        delete_rows(self.context, self._picked())

    def _allow_shortfall(self) -> None:
        self.document.edit("Allow a Shortfall", with_settings(self.document.study, allow_shortfall=True))
