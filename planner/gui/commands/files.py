"""Open, save and close studies, without ever losing an edit."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from planner.files import samples
from planner.files.study_file.archive import SUFFIX, open_study, save_study
from planner.gui.commands.solving import solve
from planner.gui.dialogs.paths import choose_file, choose_target
from planner.gui.messages import ask
from planner.gui.state.tasks import MAIN_LANE
from planner.study.study import Study

if TYPE_CHECKING:
    from planner.gui.window import MainWindow

SAVE_LANE = "save"
Then = Callable[[], object]


def when_saved(window: "MainWindow", then: Then) -> None:
    """Go on once the user has saved their edits, or given them up."""
    document = window.document
    if window.tasks.busy(SAVE_LANE):
        window.tasks.start("Saving", lambda _: None, lambda _: when_saved(window, then), lane=SAVE_LANE)
    elif document.is_modified:
        answers = {"Save": lambda: save(window, lambda: when_saved(window, then)), "Don’t Save": then}
        ask(window, f"Save the changes to “{document.study.name}”?", "If you don’t, they are lost.", answers)
    else:
        then()


def replace_study(
    window: "MainWindow", title: str, read: Callable[[], Study], show: Callable[[Study], object]
) -> None:
    """Read first and ask afterwards, so that a damaged file costs nothing and no edit slips in between."""
    window.tasks.drop(MAIN_LANE)
    window.tasks.start(title, lambda _: read(), lambda study: when_saved(window, lambda: show(study)))


def choose_and_open(window: "MainWindow") -> None:
    choose_file(window, "Open a study", "Studies", [SUFFIX], lambda path: open_path(window, path))


def open_path(window: "MainWindow", path: Path) -> None:
    document = window.document

    def show(study: Study) -> None:
        document.load(study, path)
        window.preferences.add_recent(path)

    if document.is_modified and document.path is not None and document.path.resolve() == path.resolve():
        # Saving would change the very file that is being read.
        revert = {"Revert": lambda: window.tasks.start("Opening the study", lambda _: open_study(path), show)}
        ask(window, f"Go back to the saved {path.name}?", "Your changes since then are lost.", revert)
    else:
        replace_study(window, "Opening the study", lambda: open_study(path), show)


def open_sample(window: "MainWindow", name: str) -> None:
    def show(study: Study) -> None:
        window.document.load(study)
        solve(window, is_edit=False)

    replace_study(window, "Opening the sample", lambda: samples.open_sample(name), show)


def close_study(window: "MainWindow") -> None:
    when_saved(window, lambda: window.document.load(None))


def save(window: "MainWindow", then: Then = lambda: None) -> None:
    if window.document.path is None:
        save_as(window, then)
    else:
        _write(window, window.document.path, then)


def save_as(window: "MainWindow", then: Then = lambda: None) -> None:
    document = window.document
    name = document.study.name if document.path is None else document.path.stem
    choose_target(window, "Save the study", {SUFFIX: "Study"}, name, lambda path: _write(window, path, then))


def _write(window: "MainWindow", path: Path, then: Then) -> None:
    study = window.document.study

    def written(_: None) -> None:
        window.document.mark_stored(study, path)
        window.preferences.add_recent(path)
        window.status.say(f"Saved {path}")
        then()

    window.tasks.start("Saving", lambda _: save_study(study, path), written, lane=SAVE_LANE)
