"""The choices for reading lines or an edge list: its layer, its columns and their codes."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from planner.controls import CONTROLS, NETWORK, without_flags
from planner.files.networks.kinds import is_table_file
from planner.files.read_formats import TEXT_SUFFIXES
from planner.gui.phrases import sentence
from planner.gui.state.tasks import Tasks
from planner.gui.widgets.fields import Choice
from planner.gui.widgets.layouts import boxed, clear, column, form, row
from planner.gui.widgets.text import Line, Notice
from planner.network.kinds import kind_of
from planner.network.lines.options import (
    ALL_ROWS,
    LINE_OPTIONS,
    LINK_ROLES,
    MEANINGS,
    NO_COLUMN,
    SPEED_UNITS,
    TEXT_OPTIONS,
    line_flag,
)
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
FIXED_CHOICES = {
    "delimiter": {
        None: "Automatic",
        ",": "Comma",
        ";": "Semicolon",
        "tab": "Tab",
        "space": "Space",
        "|": "Bar",
    },
    "decimal": {None: "Automatic", "point": "Point", "comma": "Comma"},
}
TYPED = {"crs": "such as EPSG:27700", "encoding": "such as cp1252"}


class LineColumns(QWidget):
    """Shows only the controls that a note or an error names, until the user asks for all."""

    changed = Signal()
    costs_found = Signal(tuple)

    def __init__(self, tasks: Tasks) -> None:
        super().__init__()
        self._tasks = tasks
        self._path: Path | None = None
        self._cost: str | None = None
        self._options: dict[str, Any] = {}
        self._needed: set[str] = set()
        self._found: LinePreview | None = None
        self.layer, self.notice = Choice(), Notice()
        self.show_all = QCheckBox("Show how all columns are read")
        self.texts = {option: QLineEdit(placeholderText=example) for option, example in TYPED.items()}
        self.choices = {option: Choice() for option in LINE_TITLES if not option.endswith(("_codes", *TYPED))}
        self.codes: dict[str, dict[str, Choice]] = {f"{role}_codes": {} for role in MEANINGS}
        self._code_lists = {f"{role}_codes": column(spacing=4) for role in MEANINGS}
        self._fields: dict[str, QWidget] = {
            option: self.choices.get(option) or self.texts.get(option) or boxed(self._code_lists[option])
            for option in LINE_TITLES
        }
        self._layer_form = form(("Roads layer", self.layer))
        self._form = form(*((LINE_TITLES[option], field) for option, field in self._fields.items()))
        self.forms = (self._layer_form, self._form)
        self.setLayout(column(self._layer_form, self.notice, self.show_all, self._form))
        self.layer.currentIndexChanged.connect(lambda _: self._start_again(layer=self.layer.value()))
        for option, choice in self.choices.items():
            choice.currentIndexChanged.connect(lambda _, option=option: self._choose(option))
        for option, text in self.texts.items():
            text.editingFinished.connect(lambda option=option: self._take_text(option))
        self.show_all.toggled.connect(lambda _: self._show_rows())
        self.hide()

    def options(self) -> dict[str, Any]:
        """Keywords for ``open_network``: only what the user has set."""
        return dict(self._options)

    def use(self, path: Path) -> None:
        """A file was chosen, which need not be a layer of lines or a table."""
        self._path, self._cost = path if is_table_file(path) or kind_of(path) == "lines" else None, None
        self.hide()
        self._start_again()

    def use_cost(self, cost_attribute: str | None) -> None:
        self._cost = cost_attribute
        self._read()

    def _start_again(self, **options: Any) -> None:
        self._options, self._needed = options, set()
        for text in self.texts.values():
            text.clear()
        self._read()

    def _take_text(self, option: str) -> None:
        if (text := self.texts[option].text().strip()) != self._options.get(option, ""):
            self._options[option] = text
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
        path, cost, options = self._path, self._cost, self.options()
        self.changed.emit()
        self._tasks.drop("lines")
        if path is not None:
            # A file that cannot be read is reported by the step's job, which reads it too.
            self._tasks.refresh(
                "lines",
                lambda monitor: _preview(path, cost, options, monitor),
                self._show,
                failed=lambda _: None,
            )

    def _show(self, found: "LinePreview") -> None:
        self._found = found
        self.layer.offer({name: name or "Choose…" for name in (found.layer, *found.layers)}, found.layer)
        self._layer_form.setRowVisible(self.layer, len(found.layers) > 1)
        headings = {NO_COLUMN: "(none)", **{heading: heading for heading in found.header}}
        for option, choice in self.choices.items():
            if option in FIXED_CHOICES:
                choice.offer(FIXED_CHOICES[option], self._options.get(option))
            elif option == "speed_unit":
                units = {one: one or found.speed_unit or "Not stated" for one in (None, *SPEED_UNITS)}
                choice.offer(units, self._options.get(option))
            else:
                chosen = self._options.get(option) or found.columns.get(option.removesuffix("_column"))
                is_open = option == "oneway_column" and found.is_edge_list
                choice.offer(_one_way_titles(chosen) | headings if is_open else headings, chosen)
        for option in self._code_lists:
            self._show_codes(option, found)
        notes, name = caveats(found.notes), self._path and self._path.name
        # The file's name stands just above, and the controls just below.
        bare = (note.removeprefix(f"In {name}, ").removeprefix(f"{name}: ") for note in notes)
        self.notice.say(without_flags("\n\n".join(map(sentence, bare)), {NETWORK: ""}), "warning")
        said = " ".join([*notes, found.error])
        self._needed |= {option for option in LINE_TITLES if line_flag(option) in said}
        has_costs = found.is_edge_list or "--edge-attribute" in said
        self.costs_found.emit(tuple(found.link_costs) if has_costs else ())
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
        for option, field in self._fields.items():
            is_wanted = option in self._needed or (self.show_all.isChecked() and self._applies(option))
            self._form.setRowVisible(field, is_wanted and bool(self.codes.get(option, True)))

    def _applies(self, option: str) -> bool:
        if self._found is None or self._path is None or not self._found.header:
            return False
        if option in TEXT_OPTIONS:
            return self._path.suffix.lower() in TEXT_SUFFIXES
        return not self._found.is_edge_list or option.startswith(("crs", *LINK_ROLES))


def _one_way_titles(chosen: str | None) -> dict[str | None, str]:
    """For an edge list, whose rows decide until the user or a column does."""
    every_row: dict[str | None, str] = {ALL_ROWS: CONTROLS[f"{line_flag('oneway_column')} {ALL_ROWS}"].label}
    return every_row if chosen else {None: "Not stated"} | every_row


def _title(meaning: str | None) -> str:
    if meaning is None:
        return "Choose…"
    return MEANING_TITLES.get(meaning) or meaning.replace("_", " ").replace("-", " ").capitalize()


def _preview(path: Path, cost: str | None, options: dict[str, Any], monitor: Monitor) -> "LinePreview":
    from planner.files.networks.preview import preview_network

    return preview_network(path, cost, options, monitor)
