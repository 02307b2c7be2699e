"""Scenarios whose sites were picked by hand. Solving one evaluates those sites."""

from dataclasses import replace

import numpy as np

from planner.arrays import Ints
from planner.errors import InputError
from planner.study.placed_sites import is_placed
from planner.study.result import Result
from planner.study.scenario import Scenario
from planner.study.sites import Sites
from planner.wording import listing


class PickedSiteGoneError(InputError):
    """A hand-picked scenario names a site that the study no longer has."""


def picked_positions(sites: Sites, scenario: Scenario) -> Ints | None:
    """The rows of the scenario's hand-picked sites; None if the scenario is optimised."""
    if scenario.hand_picked is None:
        return None
    known = set(sites.ids)
    if gone := [repr(one) for one in scenario.hand_picked if one not in known]:
        raise PickedSiteGoneError(
            f"The sites of scenario {scenario.name!r} were picked by hand, but the study no longer has "
            f"{listing(gone)}. Bring {'them' if gone[1:] else 'it'} back, pick the sites again, "
            "or let the sites be chosen for you with --optimise."
        )
    return sites.positions(scenario.hand_picked)


def with_picks_recorded(
    scenarios: tuple[Scenario, ...], results: tuple[Result, ...]
) -> tuple[tuple[Scenario, ...], tuple[Result, ...]]:
    """Make each scenario hand-picked whose plan has come from ``evaluate`` or from an older study file."""
    picks = {
        one.scenario.name: one.open_ids
        for one in results
        if one.plan.method == "chosen" and one.scenario.hand_picked is None
    }
    if not picks:
        return scenarios, results

    def picked(scenario: Scenario) -> Scenario:
        return replace(scenario, hand_picked=picks[scenario.name]) if scenario.name in picks else scenario

    return tuple(map(picked, scenarios)), tuple(
        replace(one, scenario=picked(one.scenario)) if one.scenario.name in picks else one for one in results
    )


def with_placed_picks(sites: Sites, last: Result | None) -> Sites:
    """``sites``, with the placed ones that ``last`` had open, which other plans may have moved or dropped."""
    if (
        last is None
        or last.scenario.hand_picked is None
        or (solved := last.base_sites or last.sites) is sites
    ):
        return sites
    rows, is_free = solved.rows_in(sites), is_placed(sites) & sites.having("candidate")
    picked, had = np.flatnonzero(last.is_open & is_placed(last.sites)), last.sites.lonlat
    for row in picked[rows[picked] >= 0]:
        if is_free[rows[row]] and (sites.lonlat[rows[row]] != had[row]).any():
            sites = sites.updated([rows[row]], lonlat=had[row])
    if len(gone := picked[rows[picked] < 0]):
        sites = sites.joined(replace(solved.take(gone), notes=()))
    return sites
