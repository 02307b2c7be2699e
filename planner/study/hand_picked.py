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
    recorded = tuple(map(with_own_picks, results))
    picks = {one.scenario.name: one.open_ids for one in recorded if one not in results}
    if not picks:
        return scenarios, results
    picked = (replace(one, hand_picked=picks[one.name]) if one.name in picks else one for one in scenarios)
    return tuple(picked), recorded


def with_own_picks(result: Result) -> Result:
    """A plan from ``evaluate``, with its sites as the picks of its scenario. Any other is as it was."""
    if result.plan.method != "chosen" or result.scenario.hand_picked is not None:
        return result
    return replace(result, scenario=replace(result.scenario, hand_picked=result.open_ids))


def without_replaced_picks(
    scenarios: tuple[Scenario, ...], old: Result | None, new: Result
) -> tuple[Scenario, ...]:
    """A scenario's picks go with their plan, where an optimised plan is kept in its place."""
    if old is None or old.scenario.hand_picked is None or new.plan.method == "chosen":
        return scenarios
    gone = old.scenario.name, old.scenario.hand_picked
    return tuple(
        replace(one, hand_picked=None) if (one.name, one.hand_picked) == gone else one for one in scenarios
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
