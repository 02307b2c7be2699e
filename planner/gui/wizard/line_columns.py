"""The choices for reading a layer of lines: which layer, which column says what, and what its codes mean."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from planner.controls import CONTROLS, NETWORK, without_flags
from planner.gui.phrases import sentence
from planner.gui.state.tasks import Tasks
from planner.gui.widgets.fields import Choice
from planner.gui.widgets.layouts import align_captions, boxed, clear, column, form, row
from planner.gui.widgets.text import Line, Notice
from planner.network.lines.options import LINE_OPTIONS, MEANINGS, NO_COLUMN, SPEED_UNITS, line_flag
from planner.network.sources import LAYER_SUFFIXES
from planner.notes import caveats
from planner.progress import Monitor

if TYPE_CHECKING:
    from planner.network.lines.preview import LinePreview

LINE_TITLES = {option: CONTROLS[line_flag(option)].label for option in LINE_OPTIONS if option != "layer"}
MEANING_TITLES = {
    "along": "Along the line",
    "against": "Against the line",
    "both": "Both ways",
    "none": "Not a road",
    **{point: f"{point.capitalize()}bound" for point in ("north", "south", "east", "west")},
}


class LineColumns(QWidget):
    """Shows only the controls that a note or an error names, until the user asks for all."""

    changed = Signal()

    def __init__(self, tasks: Tasks) -> None:
        super().__init__()
        self._tasks = tasks
        self._path: Path | None = None
        self._options: dict[str, Any] = {}
        self._needed: set[str] = set()
        self._found: LinePreview | None = None
        self.layer, self.notice = Choice(), Notice()
        self.show_all = QCheckBox("Show how all columns are read")
        self.choices = {option: Choice() for option in LINE_TITLES if not option.endswith("_codes")}
        self.codes: dict[str, dict[str, Choice]] = {f"{role}_codes": {} for role in MEANINGS}
        self._code_lists = {f"{role}_codes": column(spacing=4) for role in MEANINGS}
        self._fields: dict[str, QWidget] = {
            option: self.choices.get(option) or boxed(self._code_lists[option]) for option in LINE_TITLES
        }
        self._layer_form = form(("Roads layer", self.layer))
        self._form = form(*((LINE_TITLES[option], field) for option, field in self._fields.items()))
        align_captions(self._layer_form, self._form)
        self.setLayout(column(self._layer_form, self.notice, self.show_all, self._form))
        self.layer.currentIndexChanged.connect(lambda _: self._start_again(layer=self.layer.value()))
        for option, choice in self.choices.items():
            choice.currentIndexChanged.connect(lambda _, option=option: self._choose(option))
        self.show_all.toggled.connect(lambda _: self._show_rows())
        self.hide()

    def options(self) -> dict[str, Any]:
        """Keywords for ``open_network``: only what the user has set."""
        return dict(self._options)

    def use(self, path: Path) -> None:
        """A file was chosen, which need not be a layer of lines."""
        self._path = path if path.name.lower().endswith(LAYER_SUFFIXES) else None
        self.hide()
        self._start_again()

    def _start_again(self, **options: Any) -> None:
        self._options, self._needed = options, set()
        self._read()

    def _choose(self, option: str) -> None:
        self._options[option] = self.choices[option].value()
        if option.endswith("_column"):
            self._options.pop(
                "speed_unit" if option == "speed_column" else option.replace("_column", "_codes"), None
            )
        self._read()

    def _explain(self, option: str, code: str) -> None:
        self._options[option] = self._options.get(option, {}) | {code: self.codes[option][code].value()}
        if self._options[option][code] is None:
            del self._options[option][code]
        self._read()

    def _read(self) -> None:
        path, options = self._path, self.options()
        self.changed.emit()
        self._tasks.drop("lines")
        if path is not None:
            # A file that cannot be read is reported by the step's job, which reads it too.
            self._tasks.refresh(
                "lines", lambda monitor: _preview(path, options, monitor), self._show, failed=lambda _: None
            )

    def _show(self, found: "LinePreview") -> None:
        self._found = found
        self.layer.offer({name: name or "Choose…" for name in (found.layer, *found.layers)}, found.layer)
        self._layer_form.setRowVisible(self.layer, len(found.layers) > 1)
        headings = {NO_COLUMN: "(none)", **{heading: heading for heading in found.header}}
        for option, choice in self.choices.items():
            if option == "speed_unit":
                units = {one: one or found.speed_unit or "Not stated" for one in (None, *SPEED_UNITS)}
                choice.offer(units, self._options.get(option))
            else:
                choice.offer(
                    headings, self._options.get(option) or found.columns.get(option.removesuffix("_column"))
                )
        for option in self._code_lists:
            self._show_codes(option, found)
        notes = caveats(found.notes)
        # The file's name stands just above, and the controls just below.
        bare = (note.removeprefix(f"In {self._path and self._path.name}, ") for note in notes)
        self.notice.say(without_flags("\n\n".join(map(sentence, bare)), {NETWORK: ""}), "warning")
        said = " ".join([*notes, found.error])
        self._needed |= {option for option in LINE_TITLES if line_flag(option) in said}
        self.show_all.setVisible(bool(found.header))
        self._show_rows()
        self.show()

    def _show_codes(self, option: str, found: "LinePreview") -> None:
        role = option.removesuffix("_codes")
        meanings = found.codes.get(role, {})
        # The drop-downs stay while their codes do, so that the one in use keeps the focus.
        if list(meanings) != list(self.codes[option]):
            clear(self._code_lists[option])
            self.codes[option] = {code: Choice() for code in meanings}
            for code, choice in self.codes[option].items():
                choice.setAccessibleName(f"{LINE_TITLES[option]}: {code}")
                choice.currentIndexChanged.connect(lambda _, code=code: self._explain(option, code))
                caption = Line(code.upper() if len(code) < 3 else code)
                self._code_lists[option].addWidget(boxed(row(caption, choice, grow=caption)))
        for code, meaning in meanings.items():
            titles = {one: _title(one) for one in (meaning, *MEANINGS[role])}
            self.codes[option][code].offer(titles, meaning)

    def _show_rows(self) -> None:
        has_columns = self._found is not None and bool(self._found.header)
        for option, field in self._fields.items():
            is_wanted = self.show_all.isChecked() or option in self._needed
            self._form.setRowVisible(field, has_columns and is_wanted and bool(self.codes.get(option, True)))


def _title(meaning: str | None) -> str:
    if meaning is None:
        return "Choose…"
    return MEANING_TITLES.get(meaning) or meaning.replace("_", " ").replace("-", " ").capitalize()


def _preview(path: Path, options: dict[str, Any], monitor: Monitor) -> "LinePreview":
    from planner.network.lines.preview import preview_lines

    return preview_lines(path, options, monitor)
