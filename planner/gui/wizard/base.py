"""One step: a form whose outcome may take time to make."""

from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

from planner.gui.dialogs.base import Form
from planner.gui.dialogs.working import WorkingDialog
from planner.progress import Monitor
from planner.render.content import MapContent
from planner.study.study import Study

Job = Callable[[Monitor], Study]


class Step(Form):
    NAME: ClassVar[str]
    """In the list of steps."""

    def __init__(self, study: Study, host: WorkingDialog) -> None:
        super().__init__(study)
        self.host = host

    def enter(self, study: Study) -> None:
        """``study`` is the outcome of the step before."""
        self.study = study

    def shown(self) -> None:
        """The step has come into view."""

    def take_file(self, path: Path) -> None:
        """A file was dropped while the step is in view."""

    def pictured(self, outcome: Study | None) -> MapContent:
        study = outcome or self.study
        return MapContent(study.network, study.demand, study.sites)

    def job(self) -> Job:
        """Raises Unfinished while something is still to be chosen, and InputError while it is wrong."""
        study = self.applied(self.study)
        return lambda _: study

    @property
    def downloads(self) -> bool:
        """A job that asks a server runs only on request. Any other runs at once, as a preview."""
        return False

    @property
    def tool(self) -> str:
        """The map tool that the user needs once the dialog is over, if any."""
        return ""

    def summary(self, study: Study) -> str:
        """Of the outcome."""
        return ""
