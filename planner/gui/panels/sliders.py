"""The sliders under the map, which are there while the window solves after each edit."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QSizePolicy, QSlider, QWidget

from planner.errors import InputError
from planner.gui.context import AppContext
from planner.gui.dialogs.base import with_settings
from planner.gui.panels.base import Panel
from planner.gui.panels.dials import DIALS, Dial
from planner.gui.theme import set_kind
from planner.gui.widgets.layouts import STRETCH, button, column, row
from planner.gui.widgets.text import Line, label, tip
from planner.study.checks import check_goal
from planner.study.study import Study


class DialSlider(QWidget):
    """One dial. A drag is one edit, and so is each key press or click on the groove."""

    def __init__(self, context: AppContext, dial: Dial) -> None:
        super().__init__()
        self._context, self._dial = context, dial
        self.stops: list[float] = []
        self.slider, self.value = QSlider(Qt.Orientation.Horizontal), label(kind="strong")
        self.slider.setAccessibleName(dial.title)
        self.slider.setPageStep(1)
        title = Line(dial.title, "muted")
        title.setMaximumWidth(title.fontMetrics().horizontalAdvance(dial.title) + 2)
        self.heading = row(title, STRETCH, self.value)
        self.heading.setStretchFactor(title, 100)
        # Equal widths, or a longer value would move the slider under the pointer.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setLayout(column(self.heading, self.slider, spacing=2))
        self.slider.valueChanged.connect(self._move)
        self.slider.sliderReleased.connect(self._release)

    def follow(self) -> None:
        if self.slider.isSliderDown():
            return
        study = self._context.document.study
        value = self._dial.read(study)
        self.setVisible(value is not None)
        if value is None:
            return
        # The scale holds still, unless the value has reached its end or left it.
        if value not in self.stops[1:-1]:
            self.stops = sorted({*self._dial.stops(study, value), value})
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, len(self.stops) - 1)
            self.slider.setValue(self.stops.index(value))
        self.value.setText(self._dial.words(study, value))

    def _move(self, position: int) -> None:
        live, dial, value = self._context.live, self._dial, self.stops[position]
        self.value.setText(dial.words(self._context.document.study, value))
        live.drag(f"Set {dial.title.title()}", lambda study: dial.write(study, value))
        if not self.slider.isSliderDown():
            live.release()

    def _release(self) -> None:
        self._context.live.release()
        self.follow()


class SliderBar(Panel):
    """The dials that bear on the study."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.dials = {dial.title: DialSlider(context, dial) for dial in DIALS}
        self.free = button("Let It Vary", self._free_the_count)
        self.free.setToolTip(tip("Open as many sites as the costs call for."))
        self.free.setStyleSheet("padding: 0 4px; border: none;")
        set_kind(self.free, "link")
        self.dials["Sites"].heading.insertWidget(1, self.free)
        self._by_hand = Line("These sites were picked by hand, so edits do not replace them.", "muted")
        layout = row(self._by_hand, *self.dials.values(), spacing=24)
        layout.setContentsMargins(14, 7, 14, 7)
        self.setLayout(layout)
        self.setVisible(context.live.is_on)
        context.live.changed.connect(lambda: self.setVisible(context.live.is_on))
        self.document.opened.connect(self._forget_scales)

    def refresh(self) -> None:
        study = self.document.study
        self._by_hand.setVisible(by_hand := bool(study.scenario.hand_picked))
        for one in self.dials.values():
            one.hide() if by_hand else one.follow()
        self.free.setVisible(bool(study.scenario.site_count) and _can_be_solved(_any_count(study)))

    def _free_the_count(self) -> None:
        self.document.edit("Set Sites", _any_count(self.document.study))

    def _forget_scales(self) -> None:
        for one in self.dials.values():
            one.stops = []


def _any_count(study: Study) -> Study:
    return with_settings(study, site_count=None)


def _can_be_solved(study: Study) -> bool:
    try:
        check_goal(study.scenario, study.sites)
    except InputError:
        return False
    return True
