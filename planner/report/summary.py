"""The first page, which stands alone, and the caveats for which it has no room."""

import datetime
import re
from collections.abc import Sequence

from planner.analysis.payoff import added_by
from planner.analysis.sweeps import Curve
from planner.analysis.today import AgainstToday, against_today
from planner.controls import FLAG, without_flags
from planner.render.save import can_be_mapped
from planner.report.added_sites import cheaper_plan
from planner.report.caveats import headline_caveats, pointer_to
from planner.report.document import Block, Grid, Picture, Text, shortened, texts
from planner.report.failures import no_backup_note
from planner.report.headlines import rate_note
from planner.report.maps import plan_map
from planner.report.pagination import map_shape
from planner.report.recommendation import failure_sentence, how_chosen, recommendation
from planner.report.settings_rows import question_rows
from planner.report.side_by_side import Column, side_by_side
from planner.report.site_names import SiteNames
from planner.study.failover import ROUNDING
from planner.study.open_distances import open_distances
from planner.study.result import Result
from planner.study.study import Study
from planner.wording import counted, percent

OUTDATED = "The study was edited after this plan was made. The plan does not show those edits."
EVERYDAY_COST = "The everyday cost is that of sites and trips, for the period that the demand covers."
ALL_CAVEATS = "Caveats in full"
MOST_CAVEATS, LONGEST_CAVEAT = 3, 230
MOST_SETTINGS, LONGEST_SETTING = 6, 70
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) (?=[A-Z])")


def caveats_of(study: Study, result: Result) -> list[str]:
    """The weightiest first: an outdated plan, demand that is left out or stranded, and money that is not."""
    notes = headline_caveats(result)
    of_demand = [note for note in notes if "% of the demand" in note]
    is_stale = result in study.results and study.is_outdated(result)
    return list(dict.fromkeys(filter(None, [OUTDATED * is_stale, *of_demand, rate_note(result), *notes])))


def summary(study: Study, result: Result, names: SiteNames, curves: Sequence[Curve]) -> list[Block]:
    against, caveats = against_today(result), caveats_of(study, result)
    plan = Column("Proposal", result, against.worst_outage) if against else Column.of("Plan", result)
    about = f"Scenario: {shortened(result.scenario.name, 60)} · {datetime.date.today().isoformat()}"
    above = [
        Text(shortened(study.name, 90), "title"),
        Text(about, "note"),
        Text(recommendation(result, against, names), "lead"),
        *texts("body", _question(result)),
        Text(how_chosen(result) + _cheaper(plan, curves) + pointer_to(len(caveats)), "note"),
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
    if against and _broken_rules(against)[1:]:
        blocks += [
            Text("Rules that today breaks", "heading"),
            *texts("body", *map(without_flags, _broken_rules(against))),
        ]
    return blocks


def _question(result: Result) -> str:
    rows = question_rows(result)
    told = [f"{title}: {shortened(text, LONGEST_SETTING)}" for title, text in rows[:MOST_SETTINGS]]
    told += [f"{len(rows) - MOST_SETTINGS:,} more under “Settings”"] * (len(rows) > MOST_SETTINGS)
    return " · ".join(["Rules and assumptions", *told]) if told else ""


def _cheaper(plan: Column, curves: Sequence[Curve]) -> str:
    """A later page would else seem to speak against this one."""
    result = plan.result
    best = next((cheaper_plan(curve, result) for curve in curves if curve.kind == "added"), None)
    if best is None:
        return ""
    saving = result.money(result.everyday_cost - best.everyday_cost)
    mean = best.worst_outage.mean_distance
    price = f", but a mean trip of {result.in_unit(mean)} in its worst failure"
    told = f" Another plan, with {counted(added_by(best), 'added site')}, has an everyday cost {saving} lower"
    return f"{told}{price * (mean > plan.worst_outage.mean_distance)}."


def _figures(plan: Column, against: AgainstToday | None) -> list[Block]:
    result, columns, notes = plan.result, [plan], []
    if result.has_money:
        notes.append(EVERYDAY_COST)
    if against is not None:
        columns = [Column("Today", against.today, against.worst_outage_today)]
        if against.opened or against.closed:
            columns.append(plan)
            if against.closed and result.has_money and not against.closing_cost:
                notes.append("No closing cost is counted.")
            share = percent(against.moved_demand / (result.demand.demand.sum() or 1))
            notes.append(f"{share} of the demand ({result.of_demand(against.moved_demand)}) changes site.")
        rules = _broken_rules(against)
        notes += filter(None, [_held_by_rules(against.today)])
        notes += map(_in_short, rules[:1])
        if others := len(rules[1:]):
            notes.append(f"Today breaks {counted(others, 'other rule')} too, listed before the method.")
    return [Grid(side_by_side(columns, with_change=len(columns) > 1)), *texts("note", " ".join(notes))]


def _held_by_rules(today: Result) -> str:
    """A reader who works today out by its cheapest sites would else find a smaller gain."""
    surcharges = today.sites.handling_cost / today.scenario.cost_rate
    sites, trips = open_distances(today).cheapest(1, today.plan.open_sites, surcharges)
    paid = today.distances[:, 0] + surcharges[today.plan.assignments[:, 0]]
    demand = today.demand.demand
    if not (held := demand[paid > (trips + surcharges[sites])[:, 0] * ROUNDING].sum()):
        return ""
    best = "cheapest" if today.has_money else "nearest"
    share = percent(held / demand.sum())
    return f"To keep the capacities or other rules, {share} of today's demand is not at its {best} site."


def _broken_rules(against: AgainstToday) -> tuple[str, ...]:
    """Demand with no site is the first. The table has it, and a caveat too if the plan leaves the same."""
    is_told = against.today.unserved.any() and against.serves_the_same
    return against.broken_rules[int(is_told) :]


def _worst_failure(plan: Column, against: AgainstToday | None, names: SiteNames) -> str:
    parts = [no_backup_note(plan.result), failure_sentence(plan.result, plan.worst_outage, names)]
    if against and (against.opened or against.closed):
        today = failure_sentence(against.today, against.worst_outage_today, names)
        parts.append(f"Today, {today[0].lower()}{today[1:]}")
    return " ".join(filter(None, parts))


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
