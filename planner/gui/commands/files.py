"""Open, save and close studies, without ever losing an edit."""

from collections.abc import Callable
from pathlib import Path

from planner.files import samples
from planner.files.study_file.archive import SUFFIX, open_study, save_study
from planner.gui.commands.solving import solve
from planner.gui.context import AppContext
from planner.gui.dialogs.paths import choose_file, choose_target
from planner.gui.messages import ask
from planner.gui.state.tasks import MAIN_LANE
from planner.study.study import Study

SAVE_LANE = "save"
Then = Callable[[], object]


def when_saved(context: AppContext, then: Then) -> None:
    """Go on once the user has saved their edits, or given them up."""
    document = context.document
    if context.tasks.busy(SAVE_LANE):
        context.tasks.start("Saving", lambda _: None, lambda _: when_saved(context, then), lane=SAVE_LANE)
    elif document.is_modified:
        answers = {"Save": lambda: save(context, lambda: when_saved(context, then)), "Don’t Save": then}
        ask(
            context.window,
            f"Save the changes to “{document.study.name}”?",
            "If you don’t, they are lost.",
            answers,
        )
    else:
        then()


def replace_study(
    context: AppContext, title: str, read: Callable[[], Study], show: Callable[[Study], object]
) -> None:
    """Read first and ask afterwards, so that a damaged file costs nothing and no edit slips in between."""
    context.tasks.drop(MAIN_LANE)
    context.tasks.start(title, lambda _: read(), lambda study: when_saved(context, lambda: show(study)))


def choose_and_open(context: AppContext) -> None:
    choose_file(context.window, "Open a study", "Studies", [SUFFIX], lambda path: open_path(context, path))


def open_path(context: AppContext, path: Path) -> None:
    document = context.document

    def show(study: Study) -> None:
        document.load(study, path)
        context.preferences.add_recent(path)

    if document.is_modified and document.path is not None and document.path.resolve() == path.resolve():
        # Saving would change the very file that is being read.
        revert = {
            "Revert": lambda: context.tasks.start("Opening the study", lambda _: open_study(path), show)
        }
        ask(context.window, f"Go back to the saved {path.name}?", "Your changes since then are lost.", revert)
    else:
        replace_study(context, "Opening the study", lambda: open_study(path), show)


def open_sample(context: AppContext, name: str) -> None:
    def show(study: Study) -> None:
        context.document.load(study)
        solve(context, is_edit=False)

    replace_study(context, "Opening the sample", lambda: samples.open_sample(name), show)


def close_study(context: AppContext) -> None:
    when_saved(context, lambda: context.document.load(None))


def save(context: AppContext, then: Then = lambda: None) -> None:
    if context.document.path is None:
        save_as(context, then)
    else:
        _write(context, context.document.path, then)


def save_as(context: AppContext, then: Then = lambda: None) -> None:
    document = context.document
    name = document.study.name if document.path is None else document.path.stem
    choose_target(
        context.window, "Save the study", {SUFFIX: "Study"}, name, lambda path: _write(context, path, then)
    )


def _write(context: AppContext, path: Path, then: Then) -> None:
    study = context.document.study

    def written(_: None) -> None:
        context.document.mark_stored(study, path)
        context.preferences.add_recent(path)
        context.status.say(f"Saved {path}")
        then()

    context.tasks.start("Saving", lambda _: save_study(study, path), written, lane=SAVE_LANE)
