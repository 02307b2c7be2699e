"""The base class of the wizard's steps."""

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
    """A wizard page: a form whose new study is made by a background job."""

    NAME: ClassVar[str]
    """In the list of steps."""
    PLACES: ClassVar[tuple[str, ...]] = ()
    """The places in ``planner.controls`` whose controls this step has."""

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
        """The work that makes this step's study. Raises InputError while the input is incomplete or wrong."""
        study = self.applied(self.study)
        return lambda _: study

    @property
    def downloads(self) -> bool:
        """Whether the job asks a server, and so runs only on request, not at once as a preview."""
        return False

    @property
    def tool(self) -> str:
        """The map tool that the user needs once the dialog is over, if any."""
        return ""

    def summary(self, study: Study) -> str:
        """A line about the step's outcome, shown under the map."""
        return ""
