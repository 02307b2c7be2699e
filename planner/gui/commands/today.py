"""Mark the sites that are open today, and plan from them."""

from planner.gui.commands.solving import solve_with
from planner.gui.context import AppContext
from planner.gui.dialogs.base import FormDialog
from planner.gui.dialogs.proposal import ProposalForm
from planner.study.proposals import starting_from_today, without_idle_limits
from planner.study.study import Study
from planner.wording import counted


def has_today(context: AppContext) -> bool:
    study = context.document.study
    return bool(len(study.demand) and study.sites.existing.any())


def are_open_today(context: AppContext) -> bool:
    chosen = list(context.document.selection.sites)
    return bool(chosen and context.document.study.sites.existing[chosen].all())


def toggle_open_today(context: AppContext) -> None:
    study, chosen = context.document.study, context.document.selection.sites
    sites = study.sites.updated(chosen, existing=not are_open_today(context))
    context.document.edit("Mark Today’s Sites", without_idle_limits(study.changed(sites=sites)))
    advice = " Plan › Plan from Today says what may change." * bool(sites.existing.any())
    context.status.say(f"{counted(int(sites.existing.sum()), 'site')} open today.{advice}")


def plan_from_today(context: AppContext) -> FormDialog:
    return solve_with(context, ProposalForm(context.document.study))


def take_layers(context: AppContext, title: str, study: Study) -> None:
    """Make the edit. If it brings today's sites and demand together, keep those sites and ask what to add."""
    before = context.document.study
    is_news = bool(_today_of(study)) and _today_of(study) != _today_of(before)
    context.document.edit(title, starting_from_today(study) if is_news else without_idle_limits(study))
    if is_news and not study.scenario.hand_picked:
        plan_from_today(context)


def _today_of(study: Study) -> set[str]:
    sites = study.sites
    return {sites.ids[row] for row in sites.existing.nonzero()[0]} if len(study.demand) else set()
