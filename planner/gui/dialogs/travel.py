"""How distances are measured."""

from dataclasses import replace
from typing import Any

from planner.gui.dialogs.base import Form, with_settings
from planner.gui.dialogs.setting_fields import SettingField, typed_settings
from planner.gui.phrases import DIRECTIONS, METRICS, PROFILES, ROUTES, TIME_UNITS, TIMINGS, UNITS
from planner.gui.theme import set_kind
from planner.gui.widgets.fields import POSITIVE, Choice, NumberField, check_box
from planner.gui.widgets.layouts import STRETCH, boxed, button, column, form, row
from planner.gui.widgets.text import paragraph, section, tip
from planner.network.travel import DEFAULT_SPEEDS, MOTOR_PROFILES, ROAD_SPEEDS, SPEEDS_BY_TIMING
from planner.study.study import Study
from planner.wording import counted, number

OLD_ROADS = (
    "These roads were saved without turn restrictions, bollards, signals or truck limits. "
    "Reload them in Plan › Network to obey those."
)


class TravelForm(Form):
    TITLE = "Travel"
    INTRO = "How the trip between a site and a demand point is measured."

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        travel = study.scenario.travel
        self._on_roads = study.network is not None and study.network.kind == "roads"
        self._is_straight = study.network is None and study.matrix is None
        self.time_unit = Choice(TIME_UNITS, travel.time_unit)
        self.detour = SettingField("detour", travel.detour)
        self.detour.setToolTip(tip("How many times longer a trip is than its straight line, such as 1.3."))
        self.average_speed = SettingField("average_speed", travel.average_speed)
        self.profile, self.measure = Choice(PROFILES, travel.profile), Choice(METRICS, travel.metric)
        self.direction, self.unit = Choice(DIRECTIONS, travel.direction), Choice(UNITS, travel.unit)
        self.direction.setToolTip(tip("One-way streets make the two ways differ. A round trip is their sum."))
        self.route, self.timing = Choice(ROUTES, travel.route), Choice(TIMINGS, travel.timing)
        self.route.setToolTip(tip("Drivers take the fastest route, which is often longer than the shortest."))
        self.timing.setToolTip(tip("As driven: usual speeds, with delays at signals, junctions and turns."))
        self.speed_factor = SettingField("speed_factor", travel.speed_factor)
        self.speed_factor.setToolTip(tip("Scales every speed: 0.7 for a rush hour, 1.3 for blue lights."))
        self.truck_height = SettingField("truck_height", travel.truck_height)
        self.truck_weight = SettingField("truck_weight", travel.truck_weight)
        self.ignore = check_box("Ignore banned turns and gates", travel.ignore_restrictions)
        self.ignore.setToolTip(
            tip("Also passes bollards, and cuts through streets that are for access only.")
        )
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
            ("Height (m)", self.truck_height),
            ("Weight (t)", self.truck_weight),
            ("Measure", self.measure),
            ("Unit", self.unit),
            ("Unit", self.time_unit),
            ("Detour", self.detour),
            ("Average speed (km/h)", self.average_speed),
            ("Route", self.route),
            ("Timing", self.timing),
            ("Speed factor", self.speed_factor),
            ("Direction", self.direction),
            ("Snap limit (m)", self.snap_limit),
        )
        self._speed_form = form(*((_speed_title(name), one) for name, one in self.speeds.items()))
        self._speed_form.setVerticalSpacing(3)
        self._speed_note = paragraph("Where a road posts no limit.")
        self._speed_box = boxed(
            column(section("Speeds in km/h"), self._speed_note, self._speed_form, STRETCH)
        )
        self._unit_note = paragraph(
            "Cutoffs and the travel cost keep their numbers. Check them in Goal and rules."
        )
        self._wants_speeds = False
        self.show_speeds = button("Show the Speeds", self._unfold_speeds)
        set_kind(self.show_speeds, "link")
        self.reload_note = paragraph(OLD_ROADS)
        switches = (self.main_roads, self.ferries, self.ignore, self.barriers)
        notes = (self.reload_note, self._unit_note, row(self.show_speeds, STRETCH))
        left = column(self._form, *switches, *notes, STRETCH, spacing=8)
        self.setLayout(row(left, self._speed_box, spacing=28, grow=left))
        self._form.setRowVisible(self.profile, self._on_roads)
        self._form.setRowVisible(self.measure, self._on_roads or self._is_straight)
        self._form.setRowVisible(self.detour, self._is_straight)
        self._form.setRowVisible(self.snap_limit, study.network is not None)
        self.ferries.setVisible(self._on_roads)
        are_old = study.network is not None and study.network.predates_restrictions
        self.ignore.setVisible(self._on_roads and not are_old)
        self.reload_note.setVisible(are_old)
        self.barriers.setVisible(barriers > 0)
        self.changed.connect(self._show_what_applies)
        self._show_what_applies()
        self.watch()

    def applied(self, study: Study) -> Study:
        # A field that is out of sight gives up its value.
        numbers: dict[str, Any] = {"truck_height": None, "truck_weight": None, "speed_factor": 1.0}
        numbers |= {"detour": 1.0, "average_speed": None}
        if self._is_straight:
            numbers |= typed_settings(self.detour, *[self.average_speed] * self._is_timed)
        if self._on_roads and self.profile.value() == "truck":
            numbers |= typed_settings(self.truck_height, self.truck_weight)
        if self._is_timed and self._on_roads:
            numbers |= typed_settings(self.speed_factor)
        travel = replace(
            study.scenario.travel,
            **numbers,
            route=self.route.value(),
            timing=self.timing.value(),
            ignore_restrictions=self.ignore.isChecked(),
            profile=self.profile.value(),
            metric="time" if self._is_timed else "distance",
            time_unit=self.time_unit.value(),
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

    @property
    def _is_timed(self) -> bool:
        return (self._on_roads or self._is_straight) and self.measure.value() == "time"

    def _unfold_speeds(self) -> None:
        self._wants_speeds = True
        self.changed.emit()

    def _show_what_applies(self) -> None:
        is_timed, profile = self._is_timed, self.profile.value()
        is_motor = self._on_roads and profile in MOTOR_PROFILES
        # Speeds only choose the route here, so they wait to be asked for.
        is_fastest = is_motor and not is_timed and self.route.value() == "fastest"
        shows_speeds = (is_timed and self._on_roads) or (is_fastest and self._wants_speeds)
        self._form.setRowVisible(self.unit, not is_timed)
        self._form.setRowVisible(self.time_unit, is_timed)
        self._form.setRowVisible(self.average_speed, is_timed and self._is_straight)
        self._form.setRowVisible(self.route, is_motor and not is_timed)
        self._form.setRowVisible(self.timing, is_motor and shows_speeds)
        self._form.setRowVisible(self.speed_factor, is_timed and self._on_roads)
        for size in (self.truck_height, self.truck_weight):
            self._form.setRowVisible(size, is_motor and profile == "truck")
        self.main_roads.setVisible(is_motor)
        self.show_speeds.setVisible(is_fastest and not shows_speeds)
        self._speed_box.setVisible(shows_speeds)
        self._speed_note.setVisible(is_motor)
        for name, field in self.speeds.items():
            applies = name in (profile, "ferry") or (is_motor and name in ROAD_SPEEDS)
            field.setPlaceholderText(number(SPEEDS_BY_TIMING[self.timing.value()][name]))
            self._speed_form.setRowVisible(field, applies and name != "path")
        unit = self.time_unit if is_timed else self.unit
        self._unit_note.setVisible(unit.value() != self.study.scenario.travel.measured_in)


def _speed_title(name: str) -> str:
    return "Truck, at most" if name == "truck" else name.replace("_", " ").capitalize()
