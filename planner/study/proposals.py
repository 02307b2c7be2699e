"""The usual questions about today's sites, as settings: add some, move some, or close some."""

import itertools
from dataclasses import replace

import numpy as np

from planner.arrays import Bools, Floats
from planner.errors import InputError
from planner.study.placed_sites import NOTES, TERMS, Greenfield, is_placed, placing
from planner.study.sites import Sites
from planner.study.study import Study
from planner.wording import counted

LISTED = "listed"


def staying(sites: Sites) -> Bools:
    """The existing sites that are allowed to stay open."""
    return sites.existing & ~sites.having("forbidden")


def listed_candidates(sites: Sites) -> int:
    """How many of the user's own sites could be added."""
    return int((~sites.existing & ~sites.having("forbidden") & ~is_placed(sites)).sum())


def sources_of_new_sites(study: Study) -> list[str]:
    """Where an added site could go, the most fitting first: ``listed``, ``anywhere`` or ``towns``."""
    demand = study.demand
    can_place = len(demand) and demand.located.all() and study.changed(sites=Sites()).is_greenfield
    sources = [LISTED] * bool(listed_candidates(study.scenario_sites)) + list(NOTES) * bool(can_place)
    return sorted(sources, key=lambda source: source != placing(study.sites))


def usual_additions(study: Study) -> int:
    """One, or as many as are required; none if there is nowhere to put one."""
    required = int((study.scenario_sites.having("required") & ~study.sites.existing).sum())
    return max(required, int(bool(sources_of_new_sites(study))))


def proposing(study: Study, change: str, count: int | None = None, source: str | None = None) -> Study:
    """The study whose active scenario asks for this ``change`` to ``count`` sites.

    ``change`` is ``add``, ``move``, ``close``, or ``free`` for no limit on either. With no ``count``, the
    goal decides how many to add. New sites come from ``source``, or else from the most fitting one.
    """
    if change != "close" and (source := source or next(iter(sources_of_new_sites(study)), None)):
        study = _with_source(study, source)
    sites, is_counted, count = study.scenario_sites, count is not None, count or 0
    kept = int(staying(sites).sum())
    barred, closable = (
        int(sites.existing.sum()) - kept,
        int((staying(sites) & sites.having("candidate")).sum()),
    )
    if change in ("move", "close") and count > (most := min(closable, kept - (change == "close"))):
        raise InputError(f"At most {most:,} of today’s {counted(kept, 'site')} can {change}. Ask for fewer.")
    site_count, max_closed = {
        "add": (kept + count if is_counted else None, barred),
        "move": (kept, barred + count),
        "close": (kept - count, barred + count),
        "free": (None, None),
    }[change]
    return study.with_settings(
        site_count=site_count, max_closed=max_closed, min_sites=None, max_sites=None, hand_picked=None
    )


def starting_from_today(study: Study) -> Study:
    """For existing sites that have just come in: none closes, and a number of sites counts from them."""
    scenario, kept = study.scenario, int(staying(study.scenario_sites).sum())
    if scenario.hand_picked or not kept:
        return study
    is_counted = scenario.site_count or scenario.min_sites or scenario.max_sites
    return proposing(study, "add", usual_additions(study) if is_counted else None)


def without_idle_limits(study: Study) -> Study:
    """With no existing site left, no scenario keeps a limit on closures."""
    if study.sites.existing.any() or all(one.max_closed is None for one in study.scenarios):
        return study
    return study.changed(scenarios=tuple(replace(one, max_closed=None) for one in study.scenarios))


def terms_of_new_site(study: Study) -> dict[str, float]:
    """The placed sites' terms; if they state none, the medians of today's, or a new one would be free."""
    if _states_any(terms := Greenfield.of(study.sites).terms):
        return terms

    def median(values: Floats) -> float:
        stated = values[~np.isnan(values)]
        return float(np.median(stated)) if len(stated) else np.nan

    terms = {name: median(getattr(study.sites, name)[study.sites.existing]) for name in TERMS}
    # Today's sites may be paid for, and then the candidates tell what a site costs.
    cost = terms["cost"] if terms["cost"] > 0 else median(study.sites.cost[study.sites.cost > 0])
    return terms | {"cost": cost if study.scenario.opening_cost is None else np.nan}


def _states_any(terms: dict[str, float]) -> bool:
    return any(0 < value < np.inf for value in terms.values())


def _with_source(study: Study, source: str) -> Study:
    greenfield, terms = Greenfield.of(study.sites), terms_of_new_site(study)
    if source == LISTED:
        return study.changed(sites=greenfield.kept) if placing(study.sites) else study
    if source == placing(study.sites) and _states_any(terms) == _states_any(greenfield.terms):
        return study
    # One placed site carries the terms for all, until a solve replaces it.
    name = next(one for copy in itertools.count(1) if (one := f"New {copy}") not in study.sites.ids)
    place = study.demand.lonlat[[study.demand.demand.argmax()]]
    sites = replace(greenfield, source=source, terms=terms).with_places([name], place)
    return study.changed(sites=replace(sites, notes=(*sites.notes, NOTES[source])))
