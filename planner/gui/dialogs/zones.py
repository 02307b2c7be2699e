"""The sites that fail together: by a column, or inside a hazard."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from planner.controls import without_flags
from planner.gui.dialogs.base import Form, with_settings
from planner.gui.widgets.fields import Choice, check_box
from planner.gui.widgets.layouts import STRETCH, button, column, form, row
from planner.gui.widgets.text import literal, paragraph, section
from planner.study.site_labels import column_named
from planner.study.study import Study
from planner.study.zones import Hazard, Zones

SEPARATE = "Keep backups outside the primary’s zone"


def with_zones(study: Study, zones: Zones) -> Study:
    """A study's first zones leave its plans current, so that the user sees what an outage does to them."""
    if zones == study.zones:
        return study
    if not study.zones:
        current = {one.scenario.name for one in study.results if not study.is_outdated(one)}
        scenarios = (
            replace(one, separate_zones=False) if one.name in current else one for one in study.scenarios
        )
        study = study.changed(scenarios=tuple(scenarios))
    return study.changed(zones=zones)


def with_hazard(study: Study, hazard: Hazard) -> Study:
    """Raises InputError if a site has no coordinates."""
    hazard.holds(study.sites)
    return with_zones(study, replace(study.zones, hazards=(*study.zones.hazards, hazard)))


class ZonesForm(Form):
    """The column of zones, the hazards, and whether a point's sites must be in different zones."""

    TITLE = "Zones"
    INTRO = "A zone is a set of sites that fail together: on one power grid, say, or in one flood."
    leaving = Signal(str)
    """The command to run once this form is applied."""

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        zones, sites = study.zones, study.sites
        chosen = zones.column and column_named(sites, zones.column)
        self.column = Choice({None: "(none)", **{name: name for name in sites.columns}}, chosen)
        self.column.setEnabled(bool(sites.columns))
        self.hazards = {one: check_box(literal(one.name[:60]), checked=True) for one in zones.hazards}
        self.separate = check_box(SEPARATE, checked=study.scenario.keeps_zones_apart)
        self.separate.setEnabled(study.scenario.objective != "expected")
        self.add = button("Add a Hazard Layer…", lambda: self.leaving.emit("import-hazard"), glyph="import")
        self.draw = button(
            "Draw on the Map", lambda: self.leaving.emit("tool-add-hazard"), glyph="vector-polygon"
        )
        self.found = paragraph()
        hint = "Each is one zone." + " Untick one to remove it." * bool(zones.hazards)
        self.setLayout(
            column(
                form(("Zones from a column", self.column)),
                section("Hazards"),
                *self.hazards.values(),
                paragraph(hint),
                row(self.add, self.draw, STRETCH),
                section("In this scenario"),
                self.separate,
                self.found,
                STRETCH,
            )
        )
        self.watch()

    def applied(self, study: Study) -> Study:
        kept = tuple(hazard for hazard, box in self.hazards.items() if box.isChecked())
        zones = Zones(column=self.column.value(), hazards=kept)
        self.found.setText("\n".join(map(without_flags, zones.of(study.sites).notes)))
        study = with_zones(study, zones)
        is_free = self.separate.isEnabled()
        return with_settings(study, separate_zones=self.separate.isChecked()) if is_free else study


class HazardForm(Form):
    """Shown only for a file of polygons that leaves a doubt."""

    TITLE = "Add a hazard"
    INTRO = "The sites inside the file’s polygons fail together."
    ACCEPT = "Add"
    PLACES = ("the import dialog",)

    def __init__(self, study: Study, path: Path) -> None:
        super().__init__(study)
        self.crs, self.sheet = (
            QLineEdit(placeholderText="as the file states"),
            QLineEdit(placeholderText="the only one"),
        )
        self._read = lru_cache(1)(lambda crs, sheet: hazard_in(path, crs, sheet))
        self.setLayout(form(("CRS", self.crs), ("Sheet", self.sheet)))
        self.watch()

    def applied(self, study: Study) -> Study:
        return with_hazard(study, self._read(self.crs.text().strip(), self.sheet.text().strip()))


def hazard_in(path: Path, crs: str = "", sheet: str = "") -> Hazard:
    from planner.files.layers.hazards import read_hazard

    return read_hazard(path, crs=crs or None, sheet=sheet or None)
