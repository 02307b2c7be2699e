"""In what form the plan is exported."""

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from planner.files.formats import EXPORT_FORMATS, MAP_SUFFIXES, WGS84_ONLY_SUFFIXES
from planner.gui.dialogs.base import Dialog, Options
from planner.gui.widgets.fields import on_any_change
from planner.gui.widgets.layouts import form
from planner.render.save import can_be_mapped
from planner.study.result import Result

USES = {
    ".shp": "Layers that any GIS opens.",
    ".gpkg": "The same in one file, with full field names.",
    ".geojson": "For web maps.",
    ".kml": "For Google Earth.",
    ".parquet": "For geopandas, DuckDB and data warehouses.",
    ".csv": "Plain tables.",
    ".xlsx": "The tables as sheets of one workbook.",
}


class ExportDialog(Dialog):
    """Asks for an export's format, its CRS, and whether links follow the roads."""

    def __init__(self, parent: QWidget, result: Result, *, with_areas: bool = False) -> None:
        intro = "The sites, the demand points, and a link for each primary and backup."
        intro += " Also the service areas, with no site out." * with_areas
        super().__init__(parent, "Export the plan", intro, "Export…")
        self._has_roads = result.network is not None
        suffixes = [one for one in EXPORT_FORMATS if can_be_mapped(result) or one not in MAP_SUFFIXES]
        self.format = Options(
            {one: (f"{EXPORT_FORMATS[one]} ({one})", USES[one]) for one in suffixes}, suffixes[0]
        )
        self.crs = QLineEdit(placeholderText="WGS 84, or a code such as EPSG:27700")
        self.along_roads = QCheckBox("Draw the links along the roads")
        self.body.addWidget(self.format)
        self.body.addSpacing(6)
        self.body.addLayout(form(("CRS", self.crs)))
        self.body.addWidget(self.along_roads)
        self.format.changed.connect(self._offer_what_applies)
        self._offer_what_applies()
        on_any_change(self, lambda: self.check(self._check_crs))
        self.resize(500, self.heightForWidth(500))

    def choices(self) -> tuple[str, str | None, bool]:
        """The suffix, the CRS, and whether links follow the roads."""
        crs = self.crs.text().strip() if self.crs.isEnabled() else ""
        return self.format.value(), crs or None, self.along_roads.isEnabled() and self.along_roads.isChecked()

    def _check_crs(self) -> None:
        from planner.files.layers.projection import parse_crs

        if crs := self.choices()[1]:
            parse_crs(crs)

    def _offer_what_applies(self) -> None:
        self.crs.setDisabled(self.format.value() in WGS84_ONLY_SUFFIXES)
        self.along_roads.setEnabled(self._has_roads and self.format.value() in MAP_SUFFIXES)
