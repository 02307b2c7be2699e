"""Edits of sites that may be meant for the active scenario alone, and then outdate no other plan."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from planner.study.assumptions import scenario_sites
from planner.study.layers import Positions
from planner.study.placed_sites import Greenfield, is_placed, unused_name
from planner.study.scenario import Pin, Scenario
from planner.study.settings import SITE_SETTINGS, SITE_VALUES, STATUS_LISTS
from planner.study.site_places import with_moved_named
from planner.study.sites import PLACE_COLUMN, Sites
from planner.study.study import Study

_USUAL_CAPACITIES = {
    "capacity": None,
    "ignore_capacities": False,
    "capacity_factor": 1,
    "site_capacities": (),
}


def with_site_value(study: Study, rows: Positions, field: str, value: Any, *, for_all: bool = False) -> Study:
    """The sites at ``rows`` get this status, cost or capacity: in the active scenario if there are several.

    NaN is no limit for a capacity, and takes back a scenario's own cost.
    """
    if not for_all and (len(study.scenarios) > 1 or _is_overridden(study, rows, field, value)):
        return with_own_value(study, rows, field, value)
    cleared = without_own(study.scenario, field, [study.scenario_sites.ids[row] for row in rows])
    if not _have(study.sites, rows, field, value):
        study = study.changed(sites=study.sites.updated(rows, **{field: value}))
    return _with_scenario(study, cleared)


def with_own_value(study: Study, rows: Positions, field: str, value: Any) -> Study:
    """In the active scenario. A value that a site would have anyway is not kept as the scenario's own."""
    shown = study.scenario_sites
    shown.updated(rows, **{field: value})  # refuses a bad value in the layer's words
    ids = [shown.ids[row] for row in rows]
    scenario = without_own(study.scenario, field, ids)
    usual = scenario_sites(study.sites, scenario)
    differing = [shown.ids[row] for row in rows if not _have(usual, [row], field, value)]
    if field == "status":
        name, own = STATUS_LISTS[value], differing
    else:
        amount = math.inf if field == "capacity" and math.isnan(value) else value
        name, own = SITE_VALUES[field], [(one, amount) for one in differing if not math.isnan(amount)]  # type: ignore[misc]
    pins = {pin.id: pin for pin in study.scenario.pinned_sites}
    for row in np.intersect1d(rows, _freely_placed(study)).tolist():
        site, (lon, lat) = shown.ids[row], shown.lonlat[row]
        pins.setdefault(site, Pin(site, lon, lat, site))
    settings: dict[str, Any] = {name: (*getattr(scenario, name), *own), "pinned_sites": pins.values()}
    return _with_scenario(study, replace(scenario, **settings))


def without_own(scenario: Scenario, field: str, ids: list[str]) -> Scenario:
    """The scenario, with these sites' ``field`` as the study has it."""
    names = STATUS_LISTS.values() if field == "status" else [SITE_VALUES[field]]
    gone = dict.fromkeys(ids)
    return replace(scenario, **{name: _renamed(scenario, name, gone) for name in names})


def with_capacity(study: Study, capacity: float | None) -> Study:
    """Every site gets this capacity, or no limit: in the active scenario if there are several."""
    sites, every = study.sites, np.arange(len(study.sites))
    settings: dict[str, Any] = dict(_USUAL_CAPACITIES)
    if len(study.scenarios) == 1 and len(sites):
        study = study.changed(sites=sites.updated(every, capacity=capacity))
    elif not (len(sites) and _have(sites, every, "capacity", math.nan if capacity is None else capacity)):
        settings |= {"capacity": capacity, "ignore_capacities": bool(np.isfinite(sites.capacity).any())}
    return _with_scenario(study, replace(study.scenario, **settings))


def with_site_moved(study: Study, row: int, lon: float, lat: float) -> Study:
    """A placed site becomes required, or the next solve would place it again. The user's own move for all."""
    shown, scenario = study.scenario_sites, study.scenario
    old = shown.ids[row]
    is_pinned = any(pin.id == old for pin in scenario.pinned_sites)
    is_own = len(study.scenarios) > 1 and row in _freely_placed(study)
    base = shown if is_pinned or is_own else study.sites
    moved = with_moved_named(base, base.updated([row], lonlat=(lon, lat)), study.network)
    becomes_required = is_placed(moved)[row] and moved.status[row] == "candidate"
    if not (is_pinned or is_own):
        return study.changed(sites=moved.updated([row], status="required") if becomes_required else moved)
    taken = {*study.sites.ids, *shown.ids, *scenario.named_sites} - {old, study.sites.ids[row]}
    new = unused_name(str(moved.columns[PLACE_COLUMN][row] or old), taken)
    settings = {name: _renamed(scenario, name, {old: new}) for name in SITE_SETTINGS}
    if becomes_required:
        settings["may_open"] = [one for one in settings["may_open"] if one != new]
        settings["must_open"].append(new)
    if scenario.hand_picked:
        settings["hand_picked"] = _renamed(scenario, "hand_picked", {old: new})
    pins = [pin for pin in scenario.pinned_sites if pin.id != old]
    return study.with_settings(**settings, pinned_sites=[*pins, Pin(new, lon, lat, study.sites.ids[row])])


def with_rows_edited(study: Study, sites: Sites) -> Study:
    """With these ``sites``, which have the same rows. The assumptions follow new ids, and pins new places."""
    before, shown = study.sites, study.scenario_sites
    moved = {
        shown.ids[row]: sites.lonlat[row]
        for row in np.flatnonzero((before.lonlat != sites.lonlat).any(axis=1))
    }
    pins = [
        one._replace(lon=moved[one.id][0], lat=moved[one.id][1]) if one.id in moved else one
        for one in study.scenario.pinned_sites
    ]
    renamed = {one: new for one, old, new in zip(shown.ids, before.ids, sites.ids, strict=True) if old != new}
    return with_ids_followed(study.changed(sites=sites).with_settings(pinned_sites=pins), renamed)


def with_ids_followed(study: Study, ids: Mapping[str, str | None]) -> Study:
    """Every scenario's assumptions follow the sites that got new ``ids``, and go with those that got None."""

    def followed(scenario: Scenario) -> Scenario:
        # Another scenario's pinned site only shares its name with the one that is shown.
        pinned = {pin.id for pin in scenario.pinned_sites if scenario is not study.scenario}
        own = {old: new for old, new in ids.items() if old not in pinned}
        pins = [pin._replace(id=own.get(pin.id) or pin.id) for pin in scenario.pinned_sites]
        settings: dict[str, Any] = {name: _renamed(scenario, name, own) for name in SITE_SETTINGS}
        return replace(scenario, **settings, pinned_sites=tuple(pins))

    scenarios = tuple(map(followed, study.scenarios))
    return study if scenarios == study.scenarios else study.changed(scenarios=scenarios)


def _renamed(scenario: Scenario, name: str, ids: Mapping[str, str | None]) -> Any:
    if name in SITE_VALUES.values():
        return [(new, value) for one, value in getattr(scenario, name) if (new := ids.get(one, one))]
    return [new for one in getattr(scenario, name) if (new := ids.get(one, one))]


def _with_scenario(study: Study, scenario: Scenario) -> Study:
    """The same study if nothing differs, so that no undo step is made."""
    return study if scenario == study.scenario else study.with_settings(**vars(scenario))


def _have(sites: Sites, rows: Positions, field: str, value: Any) -> bool:
    values = getattr(sites, field)
    if field == "status":
        return all(values[row] == value for row in rows)
    wanted = math.inf if field == "capacity" and math.isnan(value) else value
    return bool(np.isclose(values[list(rows)], wanted, rtol=0, atol=0, equal_nan=True).all())


def _is_overridden(study: Study, rows: Positions, field: str, value: Any) -> bool:
    """Whether the layer cannot hold the value: a factor would change it, or the site is the scenario's."""
    ids = [study.scenario_sites.ids[row] for row in rows]
    if {pin.id for pin in study.scenario.pinned_sites}.intersection(ids):
        return True
    edited = scenario_sites(
        study.sites.updated(rows, **{field: value}), without_own(study.scenario, field, ids)
    )
    return not (_have(edited, rows, field, value) or (field != "status" and math.isnan(value)))


def _freely_placed(study: Study) -> list[int]:
    """The rows that the next solve of any scenario would replace."""
    if not study.is_greenfield:
        return []
    return sorted(set(range(len(study.sites))) - set(Greenfield.of(study.sites).kept_rows))
