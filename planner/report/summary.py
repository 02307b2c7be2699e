"""The first page, which stands alone, and the caveats for which it has no room."""

import datetime
import re

from planner.analysis.today import AgainstToday, against_today
from planner.controls import FLAG, without_flags
from planner.render.save import can_be_mapped
from planner.report.caveats import headline_caveats, pointer_to
from planner.report.document import Block, Grid, Picture, Text, shortened, texts
from planner.report.headlines import rate_note
from planner.report.maps import plan_map
from planner.report.pagination import map_shape
from planner.report.recommendation import failure_sentence, how_chosen, recommendation
from planner.report.side_by_side import Column, side_by_side
from planner.report.site_names import SiteNames
from planner.study.result import Result
from planner.study.study import Study
from planner.wording import counted, percent

OUTDATED = "The study was edited after this plan was made. The plan does not show those edits."
ALL_CAVEATS = "Caveats in full"
MOST_CAVEATS, LONGEST_CAVEAT = 3, 230
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) (?=[A-Z])")


def caveats_of(study: Study, result: Result) -> list[str]:
    """The weightiest first: an outdated plan, demand that is left out or stranded, and money that is not."""
    notes = headline_caveats(result)
    of_demand = [note for note in notes if "% of the demand" in note]
    is_stale = result in study.results and study.is_outdated(result)
    return list(dict.fromkeys(filter(None, [OUTDATED * is_stale, *of_demand, rate_note(result), *notes])))


def summary(study: Study, result: Result, names: SiteNames) -> list[Block]:
    against, caveats = against_today(result), caveats_of(study, result)
    plan = Column("Proposal", result, against.worst_outage) if against else Column.of("Plan", result)
    about = f"Scenario: {shortened(result.scenario.name, 60)} · {datetime.date.today().isoformat()}"
    above = [
        Text(shortened(study.name, 90), "title"),
        Text(about, "note"),
        Text(recommendation(result, against, names), "lead"),
        Text(how_chosen(result) + pointer_to(len(caveats)), "note"),
    ]
    below = [
        *_figures(plan, against),
        Text("The worst single failure", "subheading"),
        Text(_worst_failure(plan, against, names)),
        *_weightiest(caveats),
    ]
    if not can_be_mapped(result):
        return [*above, Text("With no coordinates, there is no map.", "note"), *below]
    return [*above, Picture(plan_map(result, map_shape([*above, *below])), "Map of the plan"), *below]


def all_caveats(study: Study, result: Result) -> list[Block]:
    """Nothing if the first page has told them whole."""
    caveats, against = caveats_of(study, result), against_today(result)
    blocks: list[Block] = []
    if not _are_told(caveats):
        blocks += [Text(ALL_CAVEATS, "heading"), *texts("caveat", *map(without_flags, caveats))]
    if against and against.broken_rules[1:]:
        blocks += [
            Text("Rules that today breaks", "heading"),
            *texts("body", *map(without_flags, against.broken_rules)),
        ]
    return blocks


def _figures(plan: Column, against: AgainstToday | None) -> list[Block]:
    if against is None:
        return [Grid(side_by_side([plan]))]
    today = Column("Today", against.today, against.worst_outage_today)
    notes = [*map(_in_short, against.broken_rules[:1])]
    if others := len(against.broken_rules[1:]):
        notes.append(f"Today breaks {counted(others, 'other rule')} too, listed before the method.")
    if not (against.opened or against.closed):
        return [Grid(side_by_side([today])), *texts("note", " ".join(notes))]
    share = percent(against.moved_demand / (plan.result.demand.demand.sum() or 1))
    moved = f"{share} of the demand ({plan.result.of_demand(against.moved_demand)}) changes site."
    return [Grid(side_by_side([today, plan], with_change=True)), Text(" ".join([moved, *notes]), "note")]


def _worst_failure(plan: Column, against: AgainstToday | None, names: SiteNames) -> str:
    result = plan.result
    parts = [failure_sentence(result, plan.worst_outage, names)]
    alone = (result.plan.assignments >= 0).sum(axis=1) == 1
    if result.open_ids[1:] and (
        share := result.demand.demand[alone].sum() / (result.demand.demand.sum() or 1)
    ):
        parts.append(f"{percent(share)} of the demand has no backup, and is taken to use the best site left.")
    if against and (against.opened or against.closed):
        today = failure_sentence(against.today, against.worst_outage_today, names)
        parts.append(f"Today, {today[0].lower()}{today[1:]}")
    return " ".join(parts)


def _weightiest(caveats: list[str]) -> list[Block]:
    if not caveats:
        return []
    more = len(caveats[MOST_CAVEATS:])
    rest = f"{counted(more, 'more caveat')}, and these with their details," if more else "The details"
    return [
        Text("Caveats", "subheading"),
        *texts("caveat", *map(_in_short, caveats[:MOST_CAVEATS])),
        *texts("note", f"{rest} are under “{ALL_CAVEATS}”." * (not _are_told(caveats))),
    ]


def _are_told(caveats: list[str]) -> bool:
    return list(map(_in_short, caveats[:MOST_CAVEATS])) == list(map(without_flags, caveats))


def _in_short(note: str) -> str:
    """Its first sentences, up to the remedy, which is for the planner and not for the reader."""
    short, *rest = _BETWEEN_SENTENCES.split(note)
    for sentence in rest:
        if FLAG.search(sentence) or len(short) + len(sentence) >= LONGEST_CAVEAT:
            break
        short += f" {sentence}"
    return shortened(without_flags(short), LONGEST_CAVEAT)
