"""Import demand points or sites: the rows, the guessed columns, and where the points land."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from planner.controls import IMPORT, IMPORTS
from planner.errors import InputError
from planner.files.matrix.later_layers import with_layer
from planner.files.read_options import ReadOptions
from planner.gui.context import AppContext
from planner.gui.dialogs.read_options import ReadOptionsForm
from planner.gui.dialogs.working import WorkingDialog
from planner.gui.messages import without_flags
from planner.gui.phrases import demand_summary, sentence, sites_summary
from planner.gui.state.tasks import MAIN_LANE
from planner.gui.widgets.fields import Choice
from planner.gui.widgets.layouts import column, form, framed, row, scrolling
from planner.gui.widgets.table import Table
from planner.gui.widgets.table_model import Column
from planner.gui.widgets.text import Line, label, tip
from planner.notes import Remark, caveats, remarks
from planner.render.content import MapContent
from planner.study.layers import Layer
from planner.study.placement import check_on_network
from planner.study.routing import snaps_for
from planner.study.study import Study

if TYPE_CHECKING:
    from planner.files.layers.preview import Preview

Role = Literal["demand", "sites"]
ROLES = {"demand": "Demand points", "sites": "Sites"}
MODES = {False: "Replace those in the study", True: "Add to those in the study"}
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
        self.options, self.rows, self.summary = ReadOptionsForm(), Table("The first rows"), Line(kind="muted")
        self.remarks = label("", kind="muted", wrap=True)
        self.rows.setSortingEnabled(False)
        self.rows.setFixedHeight(self.rows.verticalHeader().defaultSectionSize() * 7)
        self._target = form(("Import as", self.role), ("And", self.adds))
        self._target.setRowVisible(self.role, above is None)
        self._choices = choices = scrolling(column(self._target, self.options, margin=2))
        choices.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 44)
        preview = column(framed(self.view), self.rows, self.summary, self.remarks)
        self.body.addLayout(row(choices, preview, spacing=16, grow=preview))
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._read)
        self.role.currentIndexChanged.connect(self.options.forget_columns)
        for signal in (self.role.currentIndexChanged, self.adds.currentIndexChanged, self.options.changed):
            signal.connect(self._read_soon)
        self.accepted.connect(lambda: context.document.imported.add(path))
        self._read()

    @property
    def is_reading(self) -> bool:
        return self._pause.isActive() or self.tasks.busy()

    @property
    def places(self) -> dict[str, str]:
        return {IMPORT: "", IMPORTS[self.role.value()]: ""}

    def _read_soon(self) -> None:
        self.ok.setEnabled(False)
        self.tasks.drop(MAIN_LANE)
        self._pause.start()

    def _read(self) -> None:
        study, path, role = self._study, self._path, self.role.value()
        can_add = len(getattr(study, role)) > 0 and not self._is_for_step
        self._target.setRowVisible(self.adds, can_add)
        adds = can_add and self.adds.value()
        if self.check(self.options.options):
            options = self.options.options()
            self.ok.setEnabled(False)
            self.tasks.start("Reading", lambda _: read_layer(study, path, role, options, adds), self._show)

    def _show(self, preview: "Preview") -> None:
        self.layer, role = preview.layer, self.role.value()
        self.options.show_guesses(preview)
        cells = zip(preview.header, zip(*preview.rows, strict=True), strict=False)
        self.rows.show_columns([Column(name, texts) for name, texts in cells])
        self.ok.setEnabled(self.layer is not None)
        warnings = caveats(preview.notes)
        self.notice.say(
            without_flags(preview.error, self.places)
            if preview.error
            else self._worded(warnings, MOST_WARNINGS),
            "bad" if preview.error else "warning",
        )
        self.notice.setToolTip(tip(self._worded(warnings, len(warnings))) if warnings[MOST_WARNINGS:] else "")
        if preview.error and (control := self.options.control_for(preview.error)):
            # After the layout has made room for a control that has just appeared.
            QTimer.singleShot(0, self, lambda: self._choices.ensureWidgetVisible(control))
        self.remarks.setText(self._worded(remarks(preview.notes), MOST_REMARKS))
        self.remarks.setVisible(bool(self.remarks.text()))
        study = self._study if self.layer is None else self._study.changed(**{role: self.layer})
        self.view.set_content(MapContent(study.network, study.demand, study.sites))
        self.view.zoom_to_fit()
        summary = demand_summary if role == "demand" else sites_summary
        read = f"{preview.row_count:,} rows"
        self.summary.setText(read if self.layer is None else f"{read}. The study will have {summary(study)}.")

    def _worded(self, notes: list[str], most: int) -> str:
        # The heading names the file already.
        name = self._path.name
        bare = [note.removeprefix(f"{name}: ") for note in notes[:most]]
        lines = [without_flags(one if one.startswith(name) else sentence(one), self.places) for one in bare]
        more = f" (and {len(notes) - most} more)" if notes[most:] else ""
        return "\n".join(lines) + more


def _ids_of_the_table(study: Study, role: Role, found: "Preview") -> str | None:
    """The column that names rows as the user's distance table does, where the guessed one does not."""
    if study.matrix is None:
        return None
    known = set(study.matrix.demand_ids if role == "demand" else study.matrix.site_ids)
    if found.layer is not None and known.issuperset(found.layer.ids):
        return None
    columns = zip(found.header, zip(*found.rows, strict=True), strict=False)
    return next((name for name, cells in columns if len(known.intersection(cells)) == len(cells)), None)


def read_layer(study: Study, path: Path, role: Role, options: ReadOptions, adds: bool) -> "Preview":
    from planner.files.layers.preview import preview

    network = study.network
    goes_by_id = study.matrix is not None or (network is not None and network.kind == "backbone")
    found = preview(path, role, options, need_places=not goes_by_id)
    if options.id_column is None and (matching := _ids_of_the_table(study, role, found)):
        found = preview(path, role, replace(options, id_column=matching), need_places=False)
        note = Remark(f"column {matching!r} was taken as the id, since it matches the distance table.")
        found = replace(found, notes=(note, *found.notes))
    if (layer := found.layer) is None:
        return found
    try:
        if network is not None and layer.located.all():
            snaps = snaps_for(network, study.scenario.travel, layer)
            check_on_network(layer, snaps.attached, snaps.metres, network)
        if study.matrix is not None and (matrix := with_layer(study, role, layer).matrix) is not None:
            matches = (note for note in caveats(matrix.notes) if note not in study.matrix.notes)
            found = replace(found, notes=(*matches, *found.notes))
            matrix.between(*((layer.ids, ()) if role == "demand" else ((), layer.ids)))
    except InputError as error:
        # Only a warning: the user may be about to change the network or the table too.
        found = replace(found, notes=(str(error), *found.notes))
    try:
        return replace(found, layer=getattr(study, role).joined(layer)) if adds else found
    except InputError as error:
        return replace(found, layer=None, error=str(error))
