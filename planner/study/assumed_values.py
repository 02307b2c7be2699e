"""A scenario's assumptions about sites, in a planner's words."""

import math
from typing import NamedTuple

from planner.study.scenario import Scenario
from planner.wording import number

TITLES = {
    "must_open": "Must open",
    "must_close": "Must close",
    "may_open": "May open or close",
    "site_capacities": "Capacity",
    "site_costs": "Opening cost",
    "site_handling_costs": "Handling cost",
}


class AssumedValue(NamedTuple):
    site: str | None
    """Its id; None for the capacity of all."""
    setting: str
    text: str


def assumed_values(scenario: Scenario) -> list[AssumedValue]:
    found = []
    if scenario.capacity is not None or scenario.ignore_capacities:
        capacity = math.inf if scenario.capacity is None else scenario.capacity
        found.append(AssumedValue(None, "capacity", _text("Capacity", capacity)))
    for name, title in TITLES.items():
        for one in getattr(scenario, name):
            site, text = (one, title) if isinstance(one, str) else (one[0], _text(title, one[1]))
            found.append(AssumedValue(site, name, text))
    return found


def assumed_by_site(scenario: Scenario) -> dict[str, str]:
    """By id, such as ``must open, capacity 500``."""
    texts: dict[str, list[str]] = {}
    for one in assumed_values(scenario):
        if one.site is not None:
            texts.setdefault(one.site, []).append(one.text.lower())
    return {site: ", ".join(own) for site, own in texts.items()}


def _text(title: str, amount: float) -> str:
    return f"{title} {number(amount, 6)}" if amount < math.inf else "No capacity limit"
