"""The cost of the trip from the suppliers."""

from dataclasses import replace

from planner.gui.dialogs.base import Form, with_settings
from planner.gui.dialogs.setting_fields import SettingField, typed_settings
from planner.gui.phrases import unit_of
from planner.gui.widgets.fields import check_box
from planner.gui.widgets.layouts import column, form
from planner.gui.widgets.text import paragraph
from planner.study.study import Study
from planner.wording import counted, listing, number


class SuppliersForm(Form):
    """Lists the suppliers, and sets this scenario's inbound rate or removes them."""

    TITLE = "Suppliers"
    INTRO = "Each unit also travels from the site’s nearest supplier, which adds to its handling cost."
    PLACES = ("Plan › Suppliers",)

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        scenario, names = study.scenario, study.suppliers.ids if study.suppliers else ()
        self.rate = SettingField("inbound_rate", scenario.inbound_rate)
        self.remove = check_box("Remove the suppliers from the study", False)
        self.setLayout(
            column(
                paragraph(
                    f"{counted(len(names), 'supplier')}: {listing(names)}. "
                    "File › Import Suppliers replaces them, or adds more."
                ),
                form((f"Inbound, per demand and {unit_of(study) or 'unit'}", self.rate)),
                paragraph(
                    f"A delivery costs {number(scenario.cost_rate, 6)}, and full loads mostly less. "
                    "The rate is this scenario’s own; 0 leaves the trip out of its costs."
                ),
                self.remove,
                spacing=10,
            )
        )
        self.remove.toggled.connect(self.rate.setDisabled)
        self.watch()

    def applied(self, study: Study) -> Study:
        if not self.remove.isChecked():
            return with_settings(study, **typed_settings(self.rate))
        scenarios = tuple(replace(one, inbound_rate=None) for one in study.scenarios)
        return study.changed(suppliers=None, scenarios=scenarios)
