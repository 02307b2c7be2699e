"""How the plan is searched for."""

from planner.controls import METHODS
from planner.gui.dialogs.base import Form, Options, with_settings
from planner.gui.dialogs.setting_fields import SettingField, typed_settings
from planner.gui.state.solves import check_method
from planner.gui.widgets.layouts import STRETCH, column, form, row
from planner.gui.widgets.text import label, paragraph
from planner.study.study import Study


class MethodForm(Form):
    """The method, its time limit and its seed."""

    TITLE = "Method"
    INTRO = "Automatic suits nearly every study. Each method says how close to the best its plan is."

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        scenario = study.scenario
        self.method = Options(METHODS, scenario.method)
        self.time_limit = SettingField("time_limit", scenario.time_limit)
        self.seed = SettingField("seed", scenario.seed)
        note = paragraph(
            "The rounding methods are those of Guha, Meyerson and Munagala. They take opening costs, but no "
            "other goal or limit. Their factors hold for round trips and straight lines."
        )
        fields = form(
            (
                "Time limit (s)",
                row(self.time_limit, label("Then the best plan so far is kept.", "muted"), STRETCH),
            ),
            ("Seed", row(self.seed, label("The same seed gives the same plan.", "muted"), STRETCH)),
        )
        self.setLayout(column(self.method, note, fields, STRETCH, spacing=12))
        self.setMinimumWidth(540)
        self.watch()

    def applied(self, study: Study) -> Study:
        study = with_settings(study, method=self.method.value(), **typed_settings(self.time_limit, self.seed))
        check_method(study)
        return study
