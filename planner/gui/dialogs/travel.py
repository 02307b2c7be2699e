"""How distances are measured."""

from dataclasses import replace

from planner.gui.dialogs.base import Form, with_settings
from planner.gui.dialogs.setting_fields import SettingField, typed_settings
from planner.gui.phrases import DIRECTIONS, METRICS, PROFILES, UNITS
from planner.gui.widgets.fields import POSITIVE, Choice, NumberField, check_box
from planner.gui.widgets.layouts import STRETCH, boxed, column, form, row
from planner.gui.widgets.text import paragraph, section, tip
from planner.network.travel import DEFAULT_SPEEDS, ROAD_SPEEDS
from planner.study.study import Study
from planner.wording import counted, number


class TravelForm(Form):
    TITLE = "Travel"
    INTRO = "How the trip between a site and a demand point is measured."

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        travel = study.scenario.travel
        self._on_roads = study.network is not None and study.network.kind == "roads"
        self.profile, self.measure = Choice(PROFILES, travel.profile), Choice(METRICS, travel.metric)
        self.direction, self.unit = Choice(DIRECTIONS, travel.direction), Choice(UNITS, travel.unit)
        self.direction.setToolTip(tip("One-way streets make the two ways differ. A round trip is their sum."))
        self.snap_limit = SettingField("snap_limit", travel.snap_limit)
        self.snap_limit.setToolTip(tip("A point farther than this from the network is not attached to it."))
        self.main_roads = check_box("Use main roads only", travel.main_roads_only)
        self.ferries = check_box("Use ferries", travel.ferries)
        barriers = len(travel.closed_edges) + len(travel.closed_areas)
        self.barriers = check_box(f"Keep {counted(barriers, 'barrier')}", checked=True)
        self.speeds = {
            name: NumberField(
                f"The speed for {name}", POSITIVE, dict(travel.speeds).get(name), empty=number(speed)
            )
            for name, speed in DEFAULT_SPEEDS.items()
        }
        self._form = form(
            ("By", self.profile),
            ("Measure", self.measure),
            ("Unit", self.unit),
            ("Direction", self.direction),
            ("Snap limit (m)", self.snap_limit),
        )
        self._speed_form = form(
            *((name.replace("_", " ").capitalize(), one) for name, one in self.speeds.items())
        )
        self._speed_form.setVerticalSpacing(3)
        self._speed_note = paragraph("Where a road posts no limit.")
        self._speed_box = boxed(
            column(section("Speeds in km/h"), self._speed_note, self._speed_form, STRETCH)
        )
        self._unit_note = paragraph(
            "Cutoffs and the travel cost keep their numbers. Check them in Goal and rules."
        )
        left = column(
            self._form, self.main_roads, self.ferries, self.barriers, self._unit_note, STRETCH, spacing=8
        )
        self.setLayout(row(left, self._speed_box, spacing=28, grow=left))
        for widget in (self.profile, self.measure):
            self._form.setRowVisible(widget, self._on_roads)
        self._form.setRowVisible(self.snap_limit, study.network is not None)
        self.ferries.setVisible(self._on_roads)
        self.barriers.setVisible(barriers > 0)
        self.changed.connect(self._show_what_applies)
        self._show_what_applies()
        self.watch()

    def applied(self, study: Study) -> Study:
        travel = replace(
            study.scenario.travel,
            profile=self.profile.value(),
            metric=self.measure.value() if self._on_roads else "distance",
            direction=self.direction.value(),
            unit=self.unit.value(),
            main_roads_only=self.main_roads.isChecked(),
            ferries=self.ferries.isChecked(),
            **typed_settings(self.snap_limit),
            speeds={name: speed for name, field in self.speeds.items() if (speed := field.optional())},
        )
        if not self.barriers.isChecked():
            travel = replace(travel, closed_edges=(), closed_areas=())
        return with_settings(study, travel=travel)

    def _show_what_applies(self) -> None:
        is_timed, profile = self._on_roads and self.measure.value() == "time", self.profile.value()
        self._form.setRowVisible(self.unit, not is_timed)
        self.main_roads.setVisible(self._on_roads and profile == "drive")
        self._speed_box.setVisible(is_timed)
        self._speed_note.setVisible(profile == "drive")
        for name, field in self.speeds.items():
            applies = name in ROAD_SPEEDS if profile == "drive" else name in (profile, "ferry")
            self._speed_form.setRowVisible(field, applies and name != "path")
        before = self.study.scenario.travel
        self._unit_note.setVisible((self.measure.value(), self.unit.value()) != (before.metric, before.unit))
