"""The least and the greatest number of open sites in each region."""

from typing import Any

from PySide6.QtWidgets import QWidget

from planner.gui.dialogs.base import UnfinishedError
from planner.gui.widgets.fields import Choice, NumberField, Rule
from planner.gui.widgets.layouts import STRETCH, boxed, form, row
from planner.gui.widgets.text import label
from planner.study.checks import check_site_limits
from planner.study.site_labels import column_named
from planner.study.site_rules import USUAL_REGION_COLUMN
from planner.study.study import Study

WHOLE = Rule("a whole number, 0 or more", lambda value: value >= 0 and value.is_integer())


class RegionFields(QWidget):
    """Hidden where the sites have no column that could name regions."""

    def __init__(self, study: Study) -> None:
        super().__init__()
        scenario, sites = study.scenario, study.sites
        chosen = scenario.per_region and column_named(sites, scenario.region_column or USUAL_REGION_COLUMN)
        self.column = Choice({None: "(none)", **{name: name for name in sites.columns}}, chosen)
        least, most = scenario.per_region or (None, None)
        self.least = NumberField("The least number per region", WHOLE, least, empty="no limit")
        self.most = NumberField("The greatest number per region", WHOLE, most, empty="no limit")
        counts = boxed(row(self.least, label("to"), self.most, STRETCH))
        self.setLayout(rows := form(("Regions", self.column), ("Sites per region", counts)))
        rows.setRowVisible(counts, bool(chosen))
        self.column.currentIndexChanged.connect(
            lambda _: rows.setRowVisible(counts, bool(self.column.value()))
        )
        if not sites.columns:
            self.hide()

    def settings(self) -> dict[str, Any]:
        if self.column.value() is None:
            return {"region_column": None, "per_region": None}
        least, most = self.least.optional_count(), self.most.optional_count()
        if not least and most is None:
            raise UnfinishedError("Say how many sites each region needs, or may have.")
        check_site_limits(least, most)
        return {"region_column": self.column.value(), "per_region": (least, most)}
