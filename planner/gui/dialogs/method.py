"""How the plan is searched for."""

from planner.gui.dialogs.base import Form, Options, with_settings
from planner.gui.phrases import METHODS
from planner.gui.widgets.fields import POSITIVE, WHOLE, NumberField
from planner.gui.widgets.layouts import STRETCH, column, form, row
from planner.gui.widgets.text import label, paragraph
from planner.study.study import Study


class MethodForm(Form):
    TITLE = "Method"
    INTRO = "Automatic suits nearly every study. Every method says how far from the best its plan can be."

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        scenario = study.scenario
        self.method = Options(METHODS, scenario.method)
        self.time_limit = NumberField("The time limit", POSITIVE, scenario.time_limit, empty="none")
        self.seed = NumberField("The seed", WHOLE, scenario.seed)
        note = paragraph(
            "The rounding methods are those of Guha, Meyerson and Munagala. They take opening costs, but no "
            "number of sites. Their factors hold for round trips and straight lines."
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
        return with_settings(
            study,
            method=self.method.value(),
            time_limit=self.time_limit.optional(),
            seed=int(self.seed.number()),
        )
