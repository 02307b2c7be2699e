"""The choices for reading a distance table: its sheet, its columns, and how its text is written."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from planner.controls import IMPORT, NETWORK
from planner.files.matrix.layout import COLUMNS, GRID_PARTS, HEADER, ROWS, SIDES
from planner.files.read_options import ReadOptions
from planner.gui.dialogs.read_options import DECIMALS, DELIMITERS
from planner.gui.messages import without_flags
from planner.gui.phrases import sentence
from planner.gui.state.tasks import Tasks
from planner.gui.widgets.fields import Choice, check_box
from planner.gui.widgets.layouts import STRETCH, align_captions, boxed, button, column, form, row
from planner.gui.widgets.text import Notice
from planner.gui.wizard.base import Job
from planner.gui.wizard.networks import with_matrix
from planner.notes import caveats
from planner.progress import Monitor
from planner.study.study import Study

if TYPE_CHECKING:
    from planner.files.matrix.read import MatrixReader

ROLE_TITLES = {"demand": "Demand ids", "site": "Site ids", "distance": "Distance"}
PART_TITLES = {HEADER: "header (along the top)", ROWS: "rows (no ids)", COLUMNS: "columns (no ids)"}


class TableColumns(QWidget):
    """Each drop-down shows the reader's guess until the user chooses. Hidden until a table has been read."""

    changed = Signal()

    def __init__(self, tasks: Tasks) -> None:
        super().__init__()
        self._chosen: dict[str, str] = {}
        self._shown: dict[str, str] = {}
        self._has_columns = False
        self._finished: list[MatrixReader] = []
        self.sheet, self.roles = Choice(), {role: Choice() for role in ROLE_TITLES}
        self.swap = button("Swap Points and Sites", self._swap)
        self.show_text = check_box("Text options", False)
        self.encoding, self.delimiter, self.decimal = QLineEdit(), Choice(DELIMITERS), Choice(DECIMALS)
        self.notice = Notice()
        self._form = form(
            ("Sheet", self.sheet), *((ROLE_TITLES[role], one) for role, one in self.roles.items())
        )
        text = form(("Encoding", self.encoding), ("Delimiter", self.delimiter), ("Decimal", self.decimal))
        align_captions(self._form, text)
        self._text = boxed(text)
        self.setLayout(column(self._form, row(self.show_text, STRETCH, self.swap), self._text, self.notice))
        for role, choice in self.roles.items():
            choice.currentIndexChanged.connect(lambda _, role=role: self._choose(role))
        for choice in (self.sheet, self.delimiter):
            choice.currentIndexChanged.connect(lambda _: self._change({}))
        for signal in (self.encoding.textEdited, self.decimal.currentIndexChanged):
            signal.connect(lambda _: self._change(self._chosen))
        self.show_text.toggled.connect(self._text.setVisible)
        tasks.changed.connect(self._show_what_was_read)
        self._text.hide()
        self.hide()

    def start_again(self) -> None:
        """Another file was chosen."""
        self.sheet.offer({})
        self.delimiter.offer(DELIMITERS)
        self.decimal.offer(DECIMALS)
        self.encoding.clear()
        self.show_text.setChecked(False)
        self.hide()
        self._change({})

    def job(self, study: Study, path: Path) -> Job:
        """The work of reading the table into the study. What it finds is shown here, even if it fails."""
        columns: dict[str, Any] = {f"matrix_{role}_column": name for role, name in self._chosen.items()}
        options = ReadOptions(
            sheet=self.sheet.value(),
            encoding=self.encoding.text().strip() or None,
            delimiter=self.delimiter.value(),
            decimal=self.decimal.value(),
            **columns,
        )
        finished = self._finished

        def work(_: Monitor) -> Study:
            from planner.files.matrix.read import MatrixReader

            reader = MatrixReader(path, options, study.demand.ids, study.sites.ids, is_shown=True)
            try:
                return with_matrix(study, reader.read())
            finally:
                finished.append(reader)

        return work

    def _change(self, chosen: dict[str, str]) -> None:
        # A new list, so that a reading with the earlier choices is never shown.
        self._chosen, self._finished = chosen, []
        self.changed.emit()

    def _choose(self, role: str) -> None:
        name = self.roles[role].value()
        if (
            role in SIDES
            and name is not None
            and name in (self._shown.get(side) for side in SIDES if side != role)
        ):
            self._swap()
            return
        # A column has one role, and a grid has no column of distances.
        kept = {other: one for other, one in self._chosen.items() if other != role and one != name}
        if self._has_columns and role == "distance":
            kept = {side: one for side, one in kept.items() if one not in GRID_PARTS}
        elif self._has_columns and name in GRID_PARTS:
            kept.pop("distance", None)
        self._change(kept if name is None else kept | {role: name})

    def _swap(self) -> None:
        self._shown |= {"demand": self._shown["site"], "site": self._shown["demand"]}
        for side in SIDES:
            self.roles[side].blockSignals(True)
            self.roles[side].choose(self._shown[side])
            self.roles[side].blockSignals(False)
        self._change(self._chosen | {side: self._shown[side] for side in SIDES})

    def _show_what_was_read(self) -> None:
        if not self._finished:
            return
        reader = self._finished.pop()
        layout, source = reader.layout, reader.source
        self._shown = self._chosen | layout.roles
        self._has_columns = HEADER in layout.choices.get("demand", ())
        has_sides = all(side in self._shown for side in SIDES)
        for role, choice in self.roles.items():
            titles: dict[str | None, str] = {}
            if role not in self._shown:
                is_grid = role == "distance" and not layout.is_long
                titles[None] = "(all the other columns)" if is_grid else "Choose…"
            offered = layout.choices.get(role, [])
            titles |= {name: PART_TITLES.get(name, name) for name in offered}
            choice.offer(titles, self._shown.get(role))
            self._form.setRowVisible(choice, bool(offered))
        self.swap.setVisible(has_sides and bool(layout.choices))
        self.sheet.offer({one: one or "Choose…" for one in (source.sheet, *source.sheets)}, source.sheet)
        self._form.setRowVisible(self.sheet, bool(source.sheets))
        self.encoding.setPlaceholderText(source.encoding or "Automatic")
        is_unread = not (layout.choices or source.sheets)
        self.show_text.setVisible(bool(source.encoding or self.encoding.text()) or is_unread)
        # The file's name stands just above.
        notes = (sentence(note.removeprefix(f"{source.name}: ")) for note in caveats(source.notes))
        self.notice.say(without_flags("\n\n".join(notes), {NETWORK: "", IMPORT: ""}), "warning")
        self.show()
