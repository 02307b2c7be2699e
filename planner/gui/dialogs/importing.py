"""Import demand points or sites: the rows, the guessed columns, and where the points land."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from planner.controls import IMPORT, IMPORTS
from planner.files.layers.locator import Locator
from planner.files.read_options import ReadOptions
from planner.geocoding.records import Locations, Query
from planner.gui.context import AppContext
from planner.gui.dialogs.layer_reading import Role, read_layer
from planner.gui.dialogs.placing import PlacingTabs
from planner.gui.dialogs.read_options import ReadOptionsForm
from planner.gui.dialogs.servers import chosen_servers
from planner.gui.dialogs.working import WorkingDialog
from planner.gui.messages import without_flags
from planner.gui.phrases import demand_summary, sentence, sites_summary, suppliers_summary
from planner.gui.state.tasks import MAIN_LANE
from planner.gui.widgets.fields import Choice
from planner.gui.widgets.layouts import column, form, framed, row, scrolling
from planner.gui.widgets.table import Table
from planner.gui.widgets.table_model import Column
from planner.gui.widgets.text import Line, label, tip
from planner.network.network import Network
from planner.notes import caveats, remarks
from planner.progress import Monitor
from planner.render.content import MapContent
from planner.study.layers import Layer
from planner.study.study import Study

if TYPE_CHECKING:
    from planner.files.layers.preview import Preview

__all__ = ["ROLES", "ImportDialog", "Role"]

ROLES = {"demand": "Demand points", "sites": "Sites", "suppliers": "Suppliers"}
MODES = {False: "Replace those in the study", True: "Add to those in the study"}
READING = "Reading"
TYPING_PAUSE_MS = 300
MOST_WARNINGS = 5
MOST_REMARKS = 2


class ImportDialog(WorkingDialog):
    """Previews a file of points or sites. ``layer`` is the study's new layer once it is accepted.

    Opened ``above`` a wizard step, it can only replace the layer, not add to it.
    """

    def __init__(
        self, context: AppContext, study: Study, path: Path, role: Role, *, above: QWidget | None = None
    ) -> None:
        intro = "Check the guessed columns, and that the points land where they should."
        super().__init__(context, "Import", intro, "Import", above)
        self.heading.setText(
            f"Import {self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 400)}"
        )
        self._study, self._path, self._is_for_step = study, path, above is not None
        self.layer: Layer | None = None
        self.role, self.adds = Choice(ROLES, role), Choice(MODES)
        self.options, self.rows, self.summary = (
            ReadOptionsForm(context.preferences),
            Table("The first rows"),
            Line(kind="muted"),
        )
        self.remarks = label("", kind="muted", wrap=True)
        self.rows.setSortingEnabled(False)
        self.rows.setFixedHeight(self.rows.verticalHeader().defaultSectionSize() * 7)
        self.placing = PlacingTabs(self.rows, self.view, self.tasks, self._search)
        self._locator, self._options_read = (
            Locator(study.network, travel=study.scenario.travel),
            ReadOptions(),
        )
        self._is_answer = self._are_options_valid = False
        self._target = form(("Import as", self.role), ("And", self.adds))
        self._target.setRowVisible(self.role, above is None)
        self._choices = choices = scrolling(column(self._target, self.options, margin=2))
        choices.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 44)
        preview = column(framed(self.view), self.placing, self.summary, self.remarks)
        self.body.addLayout(row(choices, preview, spacing=16, grow=preview))
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._read)
        self.role.currentIndexChanged.connect(self.options.forget_columns)
        for signal in (self.role.currentIndexChanged, self.adds.currentIndexChanged, self.options.changed):
            signal.connect(lambda *_: self._read_soon())
        self.options.sheet.currentIndexChanged.connect(lambda _: self.placing.answers.clear())
        self.options.look_up.download_wanted.connect(self._download_addresses)
        self.placing.changed.connect(lambda: self._read_soon(is_answer=True))
        self.tasks.cancelled.connect(self._offer_to_go_on)
        self.accepted.connect(lambda: context.document.imported.add(path))
        self._read()

    @property
    def is_reading(self) -> bool:
        return self._pause.isActive() or self.tasks.busy()

    @property
    def places(self) -> dict[str, str]:
        return {IMPORT: "", IMPORTS[self.role.value()]: ""}

    def _read_soon(self, is_answer: bool = False) -> None:
        # A changed option that still waits to be read is not made an answer by one that follows.
        self._is_answer = is_answer and (self._is_answer or not self._pause.isActive())
        self.ok.setEnabled(False)
        self.tasks.drop(MAIN_LANE)
        self._pause.start()

    def _read(self) -> None:
        study, path, role = self._study, self._path, self.role.value()
        can_add = bool(getattr(study, role)) and not self._is_for_step
        self._target.setRowVisible(self.adds, can_add)
        adds = can_add and self.adds.value()
        # After an answer the notice stays, or the buttons would move from under the pointer.
        if (self._is_answer and self._are_options_valid) or self._check_options():
            options = self._options_read = self.options.options()
            locator = replace(self._locator, answers=dict(self.placing.answers))
            self.ok.setEnabled(False)
            self.tasks.start(
                READING,
                lambda monitor: read_layer(
                    study, path, role, options, adds, replace(locator, monitor=monitor)
                ),
                self._show,
            )

    def _check_options(self) -> bool:
        self._are_options_valid = self.check(self.options.options)
        return self._are_options_valid

    def _offer_to_go_on(self, title: str) -> None:
        if title == READING and not self.is_reading:
            self.notice.say("The reading was stopped.", "info", ("Read Again", self._read))

    def _search(self, text: str, monitor: Monitor) -> Locations:
        return replace(self._locator, monitor=monitor).search([Query(text)], self._options_read)

    def _download_addresses(self) -> None:
        from planner.network.osm.download import download_addresses

        def take(network: Network) -> None:
            self._locator = replace(self._locator, network=network)
            self._read()

        if (roads := self._locator.network) is not None:
            servers = chosen_servers(self.context.preferences)
            self.tasks.start(
                "Downloading",
                lambda monitor: download_addresses(roads, servers=servers, monitor=monitor),
                take,
            )

    def _show(self, preview: "Preview") -> None:
        self.layer, role = preview.layer, self.role.value()
        self.options.show_guesses(preview)
        cells = zip(preview.header, zip(*preview.rows, strict=True), strict=False)
        found = [Column("Placed at", preview.matched)] if any(preview.matched) else []
        self.rows.show_columns([*found, *(Column(name, texts) for name, texts in cells)])
        self.ok.setEnabled(self.layer is not None)
        roads = self._locator.network
        lacks_addresses = roads is not None and roads.addresses is None and len(roads.area) > 0
        self.options.look_up.download.setVisible(preview.has_streets and lacks_addresses)
        study = self._study if self.layer is None else self._study.changed(**{role: self.layer})
        shown = study if preview.placed is None else study.changed(**{role: preview.placed})
        self.placing.content = MapContent(shown.network, shown.demand, shown.sites, suppliers=shown.suppliers)
        self.placing.show_doubts(preview.doubts)
        if not self._is_answer:
            self.view.zoom_to_fit()
        self._say(preview)
        summary = {"demand": demand_summary, "sites": sites_summary, "suppliers": suppliers_summary}[role]
        read = f"{preview.row_count:,} rows"
        self.summary.setText(read if self.layer is None else f"{read}. The study will have {summary(study)}.")

    def _say(self, preview: "Preview") -> None:
        warnings, placing = caveats(preview.notes), self.placing
        if preview.is_held_by_doubts and placing.waiting:
            hints = [note for note in warnings if "--lon-column" in note or "--city-column" in note]
            question = placing.question(preview)
            remedy = ("Leave Out All", placing.leave_out_all)
            self.notice.say(f"{question}\n{self._worded(hints, 2)}".strip(), "warning", remedy)
        elif preview.error:
            can_sum = "--sum-rows" in preview.error and not self.options.sum_rows.isChecked()
            summing = ("Add Up Rows", self.options.sum_rows.toggle) if can_sum else None
            self.notice.say(without_flags(preview.error, self.places), "bad", summing)
            if control := self.options.control_for(preview.error):
                # After the layout has made room for a control that has just appeared.
                QTimer.singleShot(0, self, lambda: self._choices.ensureWidgetVisible(control))
        else:
            self.notice.say(self._worded(warnings, MOST_WARNINGS), "warning")
        self.notice.setToolTip(tip(self._worded(warnings, len(warnings))) if warnings[MOST_WARNINGS:] else "")
        # The list of doubts needs their room.
        self.remarks.setText("" if preview.doubts else self._worded(remarks(preview.notes), MOST_REMARKS))
        self.remarks.setVisible(bool(self.remarks.text()))

    def _worded(self, notes: list[str], most: int) -> str:
        # The heading names the file already.
        name = self._path.name
        bare = [note.removeprefix(f"{name}: ") for note in notes[:most]]
        lines = [without_flags(one if one.startswith(name) else sentence(one), self.places) for one in bare]
        more = f" (and {len(notes) - most} more)" if notes[most:] else ""
        return "\n".join(lines) + more
