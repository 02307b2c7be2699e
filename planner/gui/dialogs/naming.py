"""Names and credits."""

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit

from planner.errors import InputError
from planner.gui.dialogs.base import Form, with_settings
from planner.gui.widgets.layouts import form
from planner.study.study import Study


def free_name(study: Study, wanted: str) -> str:
    """``wanted``, numbered if a scenario has it already."""
    taken = {scenario.name for scenario in study.scenarios}
    names = (wanted, *(f"{wanted} {number}" for number in range(2, len(taken) + 2)))
    return next(name for name in names if name not in taken)


class RenameForm(Form):
    """Renames the current scenario."""

    TITLE = "Rename scenario"
    INTRO = "A scenario is one set of settings, with its plan."
    ACCEPT = "Rename"

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.name = QLineEdit(study.scenario.name)
        self.name.selectAll()
        self.setLayout(form(("Name", self.name)))
        self.watch()

    def applied(self, study: Study) -> Study:
        return with_settings(study, name=self.name.text().strip())


class DuplicateForm(RenameForm):
    """Copies the current scenario under a new name."""

    TITLE = "Duplicate scenario"
    INTRO = (
        "The copy has its own settings and assumptions, such as growth and the sites that must open. "
        "The lists of demand points and sites are shared."
    )
    ACCEPT = "Duplicate"

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.name.setText(free_name(study, f"{study.scenario.name} copy"))
        self.name.selectAll()

    def applied(self, study: Study) -> Study:
        return study.duplicate_scenario(self.name.text().strip())


class DetailsForm(Form):
    """Edits the study's name, description and credit."""

    TITLE = "Study details"
    INTRO = "These appear in the report."

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.name, self.description = QLineEdit(study.name), QPlainTextEdit(study.description)
        self.description.setTabChangesFocus(True)
        self.description.setFixedHeight(self.fontMetrics().height() * 6)
        self.credit = QLineEdit(study.credit, placeholderText="Where the demand and sites came from")
        self.credit.setCursorPosition(0)
        self.setLayout(
            form(("Name", self.name), ("Description", self.description), ("Data credit", self.credit))
        )
        self.watch()

    def applied(self, study: Study) -> Study:
        typed = {
            "name": self.name.text().strip(),
            "description": self.description.toPlainText().strip(),
            "credit": self.credit.text().strip(),
        }
        if not typed["name"]:
            raise InputError("A study needs a name.")
        return (
            study
            if all(getattr(study, part) == text for part, text in typed.items())
            else study.changed(**typed)
        )
