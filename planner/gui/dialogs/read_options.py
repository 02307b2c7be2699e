"""The choices for reading a file of points: which column is which, and how it is written."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from planner.files.read_options import NO_COLUMN, ReadOptions
from planner.files.tabular.address_names import ADDRESS_ROLES
from planner.gui.dialogs.look_up import LookUpForm
from planner.gui.dialogs.status_words import StatusWords
from planner.gui.state.preferences import Preferences
from planner.gui.widgets.fields import COUNT, Choice, NumberField, on_any_change
from planner.gui.widgets.layouts import STRETCH, align_captions, boxed, column, form, row
from planner.gui.widgets.text import section, tip

if TYPE_CHECKING:
    from planner.files.layers.preview import Preview

ROLE_TITLES = {
    "id": "Id",
    "lon": "Longitude or X",
    "lat": "Latitude or Y",
    "geometry": "Geometry",
    "address": "Address",
    "city": "Town",
    "state": "State",
    "postcode": "Postcode",
    "country": "Country",
    "demand": "Demand",
    "requirement": "Requirement",
    "weights": "Weights",
    "cost": "Opening cost",
    "handling": "Handling cost",
    "status": "Status",
    "capacity": "Capacity",
    "failure": "Chance down",
    "existing": "Open today",
    "closing_cost": "Closing cost",
}
DELIMITERS = {None: "Automatic", ",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Space", "|": "Bar"}
DECIMALS = {None: "Automatic", ".": "Point", ",": "Comma"}
SIDES = {None: "Automatic", "west": "West (oeste, ouest)", "east": "East (Ost, oost)"}


class ReadOptionsForm(QWidget):
    """The options for reading a file. Each drop-down shows the reader's guess until the user chooses."""

    changed = Signal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._chosen: dict[str, str] = {}
        self.columns, self.sheet = {role: Choice() for role in ROLE_TITLES}, Choice()
        self.crs, self.encoding = QLineEdit(), QLineEdit()
        self.delimiter, self.decimal = Choice(DELIMITERS), Choice(DECIMALS)
        self.swap, self.west = QCheckBox("Swap X and Y"), QCheckBox("West is positive")
        self.o_means, self.statuses = Choice(SIDES), StatusWords()
        self.skip_hidden = QCheckBox("Skip hidden rows")
        self.sum_rows, self.look_up = QCheckBox("Add up rows"), LookUpForm(preferences)
        self.sum_rows.setToolTip(tip("One point for the rows that share an id, or with no id, a place."))
        self.points = NumberField("The number of points", COUNT, empty="Automatic")
        self._columns = form(
            ("Sheet", self.sheet),
            *((ROLE_TITLES[role], one) for role, one in self.columns.items()),
            ("Points, at most", self.points),
        )
        self._columns_title = section("Columns")
        self._text = form(
            ("Encoding", self.encoding), ("Delimiter", self.delimiter), ("Decimal", self.decimal)
        )
        self._text_title = section("Text")
        self._place = crs = form(("CRS", self.crs), ("O means", self.o_means))
        align_captions(self._columns, self.statuses.form, self.look_up.form, crs, self._text)
        self._coordinates = boxed(
            column(section("Coordinates"), crs, row(self.swap, self.west, STRETCH, spacing=14))
        )
        self.setLayout(
            column(
                self._columns_title,
                self._columns,
                self.sum_rows,
                self.skip_hidden,
                self.statuses,
                self.look_up,
                self._coordinates,
                self._text_title,
                self._text,
                STRETCH,
            )
        )
        for role, choice in self.columns.items():
            choice.currentIndexChanged.connect(lambda _, role=role: self._choose(role))
            choice.activated.connect(lambda _, role=role: self._confirm(role))
        self.sheet.currentIndexChanged.connect(self.forget_columns)
        self.delimiter.currentIndexChanged.connect(self.forget_columns)
        self.look_up.changed.connect(self.changed)
        on_any_change(self, self.changed.emit)
        self.show_guesses(None)

    def options(self) -> ReadOptions:
        columns: dict[str, Any] = {f"{role}_column": name for role, name in self._chosen.items()}
        return ReadOptions(
            crs=self.crs.text().strip() or None,
            encoding=self.encoding.text().strip() or None,
            delimiter=self.delimiter.value(),
            decimal=self.decimal.value(),
            sheet=self.sheet.value(),
            skip_hidden_rows=self.skip_hidden.isChecked(),
            status_words=self.statuses.chosen(),
            o_means=self.o_means.value(),
            swap_axes=self.swap.isChecked(),
            west_positive=self.west.isChecked(),
            sum_rows=self.sum_rows.isChecked(),
            points=self.points.optional_count(),
            **self.look_up.options(),
            **columns,
        )

    def control_for(self, error: str) -> QWidget | None:
        """The control below the columns that an error asks for, since it may be out of sight."""
        controls: dict[str, QWidget] = {"--decimal": self.decimal, "--delimiter": self.delimiter}
        controls |= {"--crs": self.crs, "--swap-axes": self.swap, "--encoding": self.encoding}
        controls |= {"--o-means": self.o_means, "--status-words": self.statuses, "--sum-rows": self.sum_rows}
        return next((control for flag, control in controls.items() if flag in error), None)

    def forget_columns(self) -> None:
        self._chosen.clear()
        self.statuses.forget()

    def show_guesses(self, preview: "Preview | None") -> None:
        for role, choice in self.columns.items():
            is_used = preview is not None and (
                _applies(role, preview)
                or (role in self._chosen and role in {**preview.columns, **preview.address})
            )
            self._columns.setRowVisible(choice, is_used)
            if preview is not None and is_used:
                has_shapes = preview.has_geometry or preview.columns["geometry"]
                none = "(the geometry)" if has_shapes and role in ("lon", "lat") else "(none)"
                titles = {NO_COLUMN: none, **{name: name for name in preview.header}}
                choice.offer(titles, self._chosen.get(role) or {**preview.columns, **preview.address}[role])
        self._columns.setRowVisible(self.sheet, bool(preview and preview.sheets))
        if preview is not None and preview.sheets:
            self.sheet.offer(
                {one: one or "Choose…" for one in (preview.sheet, *preview.sheets)}, preview.sheet
            )
        is_raster = bool(preview and preview.is_raster)
        self._columns.setRowVisible(self.points, is_raster)
        self._columns_title.setText("MERGING" if is_raster else "COLUMNS")
        self.sum_rows.setVisible(bool(preview and preview.can_sum))
        is_looked_up = bool(preview and any(preview.address.values()))
        self.look_up.setVisible(is_looked_up or any(self.look_up.options().values()))
        self._coordinates.setVisible(preview is not None and not _goes_by_name(preview))
        self.statuses.show_words(preview.statuses if preview else {})
        self.skip_hidden.setVisible(bool(preview and preview.has_hidden_rows))
        self._place.setRowVisible(self.o_means, bool(preview and preview.has_letter_o))
        self.crs.setPlaceholderText((preview and preview.crs) or "such as EPSG:27700")
        self.encoding.setPlaceholderText((preview and preview.encoding) or "Automatic")
        is_text = bool((preview and (preview.delimiter or preview.error)) or self.encoding.text())
        notes = " ".join(preview.notes) if preview else ""
        shown = {
            self.encoding: is_text or "--encoding" in notes,
            self.delimiter: is_text,
            self.decimal: is_text or "--decimal" in notes or self.decimal.value() is not None,
        }
        self._text_title.setVisible(any(shown.values()))
        for field, is_shown in shown.items():
            self._text.setRowVisible(field, is_shown)

    def _choose(self, role: str) -> None:
        name = self.columns[role].value()
        # A column has one role, so choosing it here takes it from any other. A town may be the id too.
        self._chosen = {
            other: one
            for other, one in self._chosen.items()
            if one != name or one == NO_COLUMN or {role, other} - {*ADDRESS_ROLES} == {"id"}
        }
        self._chosen[role] = name
        for other in {"geometry": ("lon", "lat"), "lon": ("geometry",), "lat": ("geometry",)}.get(role, ()):
            self._chosen.pop(other, None)
        if role == "status":
            self.statuses.forget()

    def _confirm(self, role: str) -> None:
        """Choosing the guess itself settles it, which ends the warning about other columns."""
        if role not in self._chosen and role not in ("lon", "lat", "geometry"):
            self._choose(role)
            self.changed.emit()


def _goes_by_name(preview: "Preview") -> bool:
    """Whether all rows are looked up, and no message asks whether a column holds coordinates."""
    has_coordinates = preview.crs or preview.columns["lon"] or preview.columns["geometry"]
    is_asked = any("--lon-column" in text for text in (preview.error or "", *preview.notes))
    return any(preview.address.values()) and not (has_coordinates or is_asked)


def _applies(role: str, preview: "Preview") -> bool:
    if preview.is_raster:
        return False
    if role in preview.address:
        # With every column in use, there is none to give it.
        is_free = set(preview.header) - {*preview.columns.values(), *preview.address.values()}
        return bool(
            preview.address[role]
            or is_free
            or (role == "city" and not preview.has_geometry)
            or (preview.error and not preview.is_held_by_doubts)
        )
    if role in ("lon", "lat", "geometry") and _goes_by_name(preview):
        return False
    if role == "geometry":
        return preview.has_whole_places or not (
            preview.has_geometry or preview.columns["lon"] or preview.layer
        )
    if role == "closing_cost":
        return bool(preview.columns.get("existing") or preview.columns.get(role))
    return role in preview.columns
