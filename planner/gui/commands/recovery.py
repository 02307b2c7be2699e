"""Offer the edits that a crashed run left behind."""

from planner.files.study_file.archive import open_study
from planner.gui.commands.files import replace_study
from planner.gui.context import AppContext
from planner.gui.messages import ask
from planner.gui.state.autosave import abandoned_spares
from planner.study.study import Study


def offer_recovery(context: AppContext) -> None:
    if not (spares := abandoned_spares()):
        return
    spare = spares[0]
    name, path, made = spare.describe()

    def show(study: Study) -> None:
        context.document.load(study, path, modified=True)
        context.autosave.adopt(spare)
        context.status.say("Recovered. Save to keep it.")

    def discard() -> None:
        spare.discard()
        offer_recovery(context)

    ask(
        context.window,
        "Recover your unsaved changes?",
        f"“{name}” was not closed properly. A copy from {made:%d %B %Y, %H:%M} has your changes.",
        {
            "Recover": lambda: replace_study(context, "Recovering", lambda: open_study(spare.file), show),
            "Discard": discard,
        },
        refusal="Ask Next Time",
    )
