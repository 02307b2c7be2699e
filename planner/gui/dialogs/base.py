"""The frame that all dialogs share."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, ClassVar, cast

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QButtonGroup,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from planner.errors import InputError
from planner.gui.messages import explain
from planner.gui.widgets.fields import on_any_change
from planner.gui.widgets.layouts import STRETCH, boxed, column, row
from planner.gui.widgets.text import Notice, label, paragraph
from planner.study.study import Study


class UnfinishedError(InputError):
    """The input is incomplete, but not wrong."""


class Form(QWidget):
    """Inputs that edit a study. It serves in a dialog of its own, or as a step of New Study."""

    TITLE: ClassVar[str]
    INTRO: ClassVar[str]
    ACCEPT: ClassVar[str] = "Apply"
    PLACES: ClassVar[tuple[str, ...]] = ()
    """The places of controls, as messages name them, that this form stands for."""
    changed = Signal()

    def __init__(self, study: Study) -> None:
        super().__init__()
        self.study = study

    def applied(self, study: Study) -> Study:
        """``study`` with what is typed here. Raises InputError while that cannot be used."""
        raise NotImplementedError

    def watch(self) -> None:
        on_any_change(self, self.changed.emit)


class Dialog(QDialog):
    """A title, a body, and a notice that holds back the main button while something is wrong."""

    def __init__(self, parent: QWidget, title: str, intro: str, accept: str = "Apply") -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.heading, self.intro, self.notice = label(title, "title"), paragraph(intro), Notice()
        self.buttons = QDialogButtonBox()
        self.cancel = self.buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        self.ok = self.buttons.addButton(accept, QDialogButtonBox.ButtonRole.AcceptRole)
        self.ok.setProperty("kind", "primary")
        self.ok.setDefault(True)
        # Or Enter would throw the typing away while the main button is held back.
        self.cancel.setAutoDefault(False)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.body = column(spacing=8)
        self.top, self.bottom = row(self.heading, STRETCH), row(STRETCH, self.buttons)
        head = column(self.top, self.intro, spacing=3)
        self.setLayout(
            column(head, self.body, self.notice, self.bottom, spacing=12, margin=18, grow=self.body)
        )

    @property
    def places(self) -> dict[str, str]:
        """What this dialog's messages call the places of controls, as ``without_flags`` takes them."""
        return {}

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not event.spontaneous():
            self.focus_first_input()

    def focus_first_input(self) -> None:
        inputs = [
            one
            for one in self.findChildren(QWidget)
            if one.isVisibleTo(self)
            and one.isEnabled()
            and (
                isinstance(one, QLineEdit | QComboBox) or (isinstance(one, QRadioButton) and one.isChecked())
            )
        ]
        if inputs:
            inputs[0].setFocus(Qt.FocusReason.OtherFocusReason)

    def check(self, attempt: Callable[[], object]) -> bool:
        try:
            attempt()
        except UnfinishedError as error:
            problem, kind = str(error), "info"
        except InputError as error:
            problem, kind = explain(error, self.places), "bad"
        else:
            problem, kind = "", "info"
        self.notice.say(problem, kind)
        self.ok.setEnabled(not problem)
        self.make_room()
        return not problem

    def make_room(self) -> None:
        """Grow the dialog to fit wrapped text, which Qt does not do itself."""
        if self.isVisible() and (layout := self.layout()) is not None:
            layout.activate()
            self.resize(self.width(), max(self.height(), layout.minimumHeightForWidth(self.width())))


class FormDialog(Dialog):
    """A dialog around one form, which it checks after each change."""

    def __init__(self, parent: QWidget, form: Form) -> None:
        super().__init__(parent, form.TITLE, form.INTRO, form.ACCEPT)
        self.form = form
        self.body.addWidget(form)
        form.changed.connect(self._recheck)
        self._recheck()
        self.setMinimumWidth(max(520, self.minimumSizeHint().width()))
        self.resize(self.minimumWidth(), self.heightForWidth(self.minimumWidth()))

    @property
    def places(self) -> dict[str, str]:
        return dict.fromkeys(self.form.PLACES, "")

    def _recheck(self) -> None:
        self.check(lambda: self.form.applied(self.form.study))


class Options(QWidget):
    """Radio buttons, each with a line that explains it."""

    changed = Signal()

    def __init__(self, options: dict[str, tuple[str, str]], chosen: str) -> None:
        super().__init__()
        self.buttons = {name: QRadioButton(title) for name, (title, _) in options.items()}
        self._entries = {name: boxed(column(button, spacing=1)) for name, button in self.buttons.items()}
        self._is_picked = False
        group = QButtonGroup(self)
        group.buttonClicked.connect(lambda _: self.pick(self.value()))
        for name, (_, meaning) in options.items():
            group.addButton(self.buttons[name])
            if meaning:
                self.attach(name, paragraph(meaning), always=True)
        self.buttons[chosen].setChecked(True)
        group.buttonToggled.connect(lambda _, checked: self.changed.emit() if checked else None)
        self.setLayout(column(*self._entries.values(), spacing=8))

    def value(self) -> str:
        return next(name for name, button in self.buttons.items() if button.isChecked())

    def offer(self, names: Sequence[str], chosen: str) -> None:
        """Hide all other options. ``chosen`` is taken unless the user has picked one that is offered."""
        for name, entry in self._entries.items():
            entry.setVisible(name in names)
        if not (self._is_picked and self.value() in names):
            self.buttons[chosen].setChecked(True)

    def pick(self, name: str) -> None:
        self._is_picked = True
        self.buttons[name].setChecked(True)

    def attach(self, name: str, widget: QWidget, *, always: bool = False) -> None:
        """Put a widget under an option, shown only while that is chosen."""
        holder = QWidget()
        inset = QVBoxLayout(holder)
        inset.setContentsMargins(21, 0 if always else 4, 0, 0)
        inset.addWidget(widget)
        cast(QVBoxLayout, self._entries[name].layout()).addWidget(holder)
        if not always:
            holder.setHidden(not self.buttons[name].isChecked())
            self.buttons[name].toggled.connect(holder.setVisible)


def with_settings(study: Study, **settings: Any) -> Study:
    """The study with these settings; the same object if none differs, so that no undo step is made."""
    old, new = study.scenario, replace(study.scenario, **settings)
    return study if (old, old.has_cost_rate) == (new, new.has_cost_rate) else study.with_settings(**settings)
