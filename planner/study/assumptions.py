"""A scenario's own layers: the study's, under its assumptions. Where it has none, they are the same objects.

Only amounts and statuses change, so the distances that were measured for the study serve every scenario.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from planner.errors import InputError
from planner.study.demand import Demand
from planner.study.distance_cache import Measured
from planner.study.inbound import Inbound
from planner.study.pinned_sites import with_pins
from planner.study.scenario import Scenario
from planner.study.settings import SETTINGS, SITE_SETTINGS, SITE_VALUES, STATUS_LISTS
from planner.study.sites import Sites
from planner.wording import counted, listing, number, percent

LEAST_GROWTH, MOST_GROWTH = 0.5, 5
# With the opening cost, which the factor multiplies too.
_ON_SITES = (
    *SITE_SETTINGS,
    "pinned_sites",
    "capacity",
    "ignore_capacities",
    "capacity_factor",
    "opening_cost_factor",
    "opening_cost",
)


class UnknownSiteError(InputError):
    """A scenario's assumptions name a site that the study does not have."""


def assumed(measured: Measured, scenario: Scenario) -> Measured:
    """The ``measured`` layers as the scenario has them, with the inbound cost in the handling cost."""
    base = measured.sites
    check_named_sites(base, scenario)
    sites, notes = (
        scenario_sites(base, scenario),
        _idle_notes(measured, scenario) + _growth_notes(scenario.growth),
    )
    if measured.inbound is not None:
        sites, on_inbound = _supplied(sites, measured.inbound, scenario, measured.unit)
        notes += on_inbound
    return replace(
        measured,
        demand=scenario_demand(measured.demand, scenario),
        sites=sites,
        base_demand=measured.demand,
        base_sites=base,
        notes=(*measured.notes, *notes),
    )


def scenario_demand(demand: Demand, scenario: Scenario) -> Demand:
    return demand if scenario.growth == 1 else _grown(demand, scenario.growth)


def scenario_sites(sites: Sites, scenario: Scenario) -> Sites:
    """Without the inbound cost, which takes measuring. An id that is not among the sites is passed over."""
    return _with_assumptions(sites, Scenario(**{name: getattr(scenario, name) for name in _ON_SITES}))


def check_named_sites(sites: Sites, scenario: Scenario) -> None:
    """Raise InputError if the scenario names a site that is not there, as after a slip or a new import."""
    known = set(sites.ids) if scenario.named_sites else set()
    for name in SITE_SETTINGS:
        if unknown := [repr(one) for one in scenario.sites_in(name) if one not in known]:
            choice = f" The ids are {listing(sites.ids)}." if len(sites) else ""
            raise UnknownSiteError(
                f"Scenario {scenario.name!r} has {listing(unknown)} among its {SETTINGS[name].label}, but no "
                f"site has that id. Correct it or take it out (--{name.replace('_', '-')}).{choice}"
            )


# The same object each time, as the window's caches go by identity.
@lru_cache(maxsize=2)
def _grown(demand: Demand, growth: float) -> Demand:
    return replace(demand, demand=demand.demand * growth)


@lru_cache(maxsize=4)
def _with_assumptions(sites: Sites, scenario: Scenario) -> Sites:
    if (pinned := with_pins(sites, scenario.pinned_sites)) is not sites:
        sites = pinned.take(range(len(sites)))
    capacity = np.full(len(sites), np.inf) if scenario.ignore_capacities else sites.capacity
    if scenario.capacity is not None:
        capacity = np.where(np.isinf(capacity), scenario.capacity, capacity)
    cost = sites.cost
    if scenario.opening_cost_factor != 1 and scenario.opening_cost is not None:
        cost = np.where(np.isnan(cost), scenario.opening_cost, cost)
    amounts = {
        "cost": cost * scenario.opening_cost_factor,
        "handling_cost": sites.handling_cost.copy(),
        "capacity": capacity * scenario.capacity_factor,
    }
    status = list(sites.status)
    rows = {one: row for row, one in enumerate(sites.ids)} if scenario.named_sites else {}
    for field, name in SITE_VALUES.items():
        for one, value in getattr(scenario, name):
            if one in rows:
                amounts[field][rows[one]] = value
    for value, name in STATUS_LISTS.items():
        for one in rows.keys() & getattr(scenario, name):
            status[rows[one]] = value
    is_same = tuple(status) == sites.status and all(
        np.array_equal(values, getattr(sites, field), equal_nan=True) for field, values in amounts.items()
    )
    return sites if is_same else replace(sites, status=tuple(status), **amounts)  # type: ignore[arg-type]


def _supplied(sites: Sites, inbound: Inbound, scenario: Scenario, unit: str) -> tuple[Sites, list[str]]:
    """A required site that no supplier reaches stays required, for ``pose`` to refuse by name."""
    notes = [*inbound.suppliers.notes, *inbound.notes]
    if scenario.inbound_rate is None:
        notes.append(
            f"No inbound rate was given, so the trip from a supplier costs as much as a delivery: "
            f"{number(scenario.cost_rate, 6)} per unit of demand and {unit or 'of distance'}. "
            "Full loads mostly cost less; give their rate (--inbound-rate)."
        )
    status = np.array(sites.status, dtype=object)
    if (cut_off := (inbound.nearest < 0) & sites.having("candidate")).any():
        status[cut_off] = "forbidden"
        count, names = counted(int(cut_off.sum()), "site"), _labels(sites, np.flatnonzero(cut_off))
        notes.append(f"{count} cannot open, for want of a route from any supplier: {names}.")
    handling = sites.handling_cost + scenario.inbound_rate_used * np.nan_to_num(inbound.distances)
    return replace(sites, handling_cost=handling, status=tuple(status)), notes


def _idle_notes(measured: Measured, scenario: Scenario) -> list[str]:
    """Assumptions with nothing to act on, which the plan would seem to keep."""
    sites = measured.sites
    stated = np.isfinite(sites.capacity) & (not scenario.ignore_capacities)
    is_limited = stated.any() or scenario.capacity is not None
    is_priced = np.isfinite(sites.cost).any() or scenario.opening_cost is not None
    idle = {
        "The capacity is not applied: every site states its own (see --ignore-capacities).": (
            scenario.capacity is not None and stated.all()
        ),
        "The capacity factor is not applied: no site has a capacity.": (
            scenario.capacity_factor != 1 and not is_limited
        ),
        "The opening cost factor is not applied: no site has an opening cost.": (
            scenario.opening_cost_factor != 1 and not is_priced
        ),
        "The inbound rate is not applied: the study has no suppliers (--suppliers).": (
            scenario.inbound_rate is not None and measured.inbound is None
        ),
    }
    return [note for note, is_idle in idle.items() if is_idle]


def _growth_notes(growth: float) -> list[str]:
    """So far from 1, it may well have been meant as a share or in per cent."""
    if LEAST_GROWTH <= growth < MOST_GROWTH:
        return []
    share = growth if growth < 1 else growth / 100
    return [
        f"All demand is multiplied by {number(growth, 6)}. For {percent(share)} more, give a growth factor "
        f"of {number(1 + share, 6)}."
    ]


def _labels(sites: Sites, rows: Iterable[int]) -> str:
    return listing(sites.labels[row] for row in rows)
