"""A scenario: one value for each setting in the table of settings."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import combinations
from numbers import Integral, Real
from typing import Any, NamedTuple

from planner.errors import InputError
from planner.network.travel import Travel
from planner.solver.options import check_weights
from planner.study.settings import (
    LABEL,
    SCENARIO_SETTINGS,
    SETTINGS,
    SITE_SETTINGS,
    SITE_VALUES,
    STATUS_LISTS,
    TRAVEL_SETTINGS,
    Setting,
)
from planner.wording import listing

# More bands than this cannot be told apart by colour.
MOST_LIMITS = 6


class AssumedRate(float):
    """The cost rate where none was given. It counts as 1, but unlike a stated 1 it is not money."""

    __slots__ = ()


class Pin(NamedTuple):
    """A placed site that a scenario keeps. ``was`` is its id in the plan from which it was dragged."""

    id: str
    lon: float
    lat: float
    was: str


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """How to measure distances, what to ask of a plan, and how to search for it. None means unstated.

    Attributes:
        name: Unique within a study.
        travel: How distances are measured.
        requirement: Sites per point, for points that state none: 2 is a primary and one backup. Unstated,
            it is the number of weights, else 2.
        weights: Rank weights, primary first and never rising, for points that state none. Unstated, they
            are 1, 0.25, 0.0625, …
        opening_cost: The cost of opening a site that states none.
        cost_rate: The cost of one unit of weighted demand over one unit of distance. Unstated, it is 1.
        currency: A label for money, such as ``EUR`` or ``$``. A study's scenarios and plans share it.
        demand_unit: A label for demand, such as ``pallets``, shared likewise.
        inbound_rate: The same for the trip from a site's nearest supplier, if the study has suppliers.
            Unstated, it is ``cost_rate``.
        site_count: Open exactly this many sites.
        min_sites: Open at least this many.
        max_sites: Open at most this many.
        budget: The most to spend on opening sites.
        max_closed: Close at most this many of the existing sites.
        cutoffs: The greatest distance at each rank, in the unit of the distances; inf for none. A single
            number holds for every rank.
        service_level: For ``cost`` and ``fewest``, the least share of the demand, such as 0.9, whose primary
            is no farther than ``within``.
        within: The service level's distance or time. Alone it is no rule, and only a standard to report on.
        objective: ``cost`` (least cost), ``coverage`` (maximal covering), ``worst`` (p-center), ``fewest``
            (set covering) or ``expected`` (least expected cost when sites fail).
        allow_shortfall: Serve a point that reaches too few sites with those that it does reach.
        failure_probability: From 0 to 1, for sites that state none. It feeds the expected service, and
            changes the plan only under the goal ``expected``.
        penalty: For that goal, the cost of a unit of demand whose sites are all down.
        capacity_rule: ``weighted`` limits Σ demand × rank weight. Under ``outage``, a site holds its whole
            demand every day, and when any one site or zone is out.
        separate_zones: No two of a point's sites share one of the study's zones. The goal ``expected``
            always keeps to this.
        region_column: The sites' own column that names their regions. Unstated, it is one called region.
        per_region: The least and the greatest number of open sites in each region; None for no limit.
        hand_picked: The ids of the sites to open. Solving then evaluates them, and optimises nothing.
        growth: Multiplies the demand of every point.
        must_open: The ids of sites that are required in this scenario, whatever their status in the study.
        must_close: The ids of those that are forbidden in it.
        may_open: The ids of those that are candidates in it.
        capacity: The capacity of a site that states none.
        ignore_capacities: Treat every site as if it stated no capacity.
        capacity_factor: Multiplies every capacity.
        opening_cost_factor: Multiplies every opening cost.
        site_capacities: By site id, its capacity in this scenario; inf for no limit. Give a dict, which is
            kept as sorted pairs. No factor applies to it.
        site_costs: The same for opening costs.
        site_handling_costs: The same for handling costs.
        pinned_sites: In a greenfield study, the id, longitude, latitude and earlier id of each placed site
            that those settings name. The window fills it in, so that the site outlasts other solves.
        method: ``auto``, ``exact``, ``rounding``, ``random-rounding``, ``best-rounding`` or ``greedy``.
        seed: Of the random choices; the same seed gives the same plan.
        time_limit: Seconds, after which the best plan so far is returned.
        service_areas: Up to six limits, in the unit of the distances, for ``service_areas``. They are kept in
            rising order, and change no plan.

    Raises:
        InputError: A value is out of range, or there are fewer weights than the requirement.
    """

    name: str = "Base"
    travel: Travel = field(default_factory=Travel)
    requirement: int | None = None
    weights: tuple[float, ...] | None = None
    opening_cost: float | None = None
    cost_rate: float = AssumedRate(1)
    currency: str = ""
    demand_unit: str = ""
    inbound_rate: float | None = None
    site_count: int | None = None
    min_sites: int | None = None
    max_sites: int | None = None
    budget: float | None = None
    max_closed: int | None = None
    cutoffs: tuple[float, ...] | None = None
    service_level: float | None = None
    within: float | None = None
    objective: str = "cost"
    allow_shortfall: bool = False
    failure_probability: float | None = None
    penalty: float | None = None
    capacity_rule: str = "weighted"
    separate_zones: bool = True
    region_column: str | None = None
    per_region: tuple[int | None, int | None] | None = None
    hand_picked: tuple[str, ...] | None = None
    growth: float = 1.0
    must_open: tuple[str, ...] = ()
    must_close: tuple[str, ...] = ()
    may_open: tuple[str, ...] = ()
    capacity: float | None = None
    ignore_capacities: bool = False
    capacity_factor: float = 1.0
    opening_cost_factor: float = 1.0
    site_capacities: tuple[tuple[str, float], ...] = ()
    site_costs: tuple[tuple[str, float], ...] = ()
    site_handling_costs: tuple[tuple[str, float], ...] = ()
    pinned_sites: tuple[Pin, ...] = ()
    method: str = "auto"
    seed: int = 0
    time_limit: float | None = None
    service_areas: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("A scenario needs a name.")
        for setting in SCENARIO_SETTINGS:
            object.__setattr__(self, setting.name, _checked(setting, getattr(self, setting.name)))
        object.__setattr__(self, "service_areas", checked_limits(self.service_areas) or None)
        object.__setattr__(self, "hand_picked", self.hand_picked or None)
        if self.cutoffs is not None and not (self.cutoffs and all(one >= 0 for one in self.cutoffs)):
            raise _invalid("cutoffs", self.cutoffs, "numbers that are 0 or more")
        object.__setattr__(self, "pinned_sites", _pins(self.pinned_sites, self.named_sites))
        for first, second in combinations(STATUS_LISTS.values(), 2):
            if both := sorted({*getattr(self, first)} & {*getattr(self, second)}):
                raise InputError(
                    f"Site {listing(both)} is among the {SETTINGS[first].label} and the "
                    f"{SETTINGS[second].label}. Take it out of one."
                )
        if self.weights is not None:
            check_weights(self.weights)
            if self.requirement is not None and self.requirement > len(self.weights):
                raise InputError(
                    f"A requirement of {self.requirement} needs as many weights, but the weights are "
                    f"{listing(f'{weight:g}' for weight in self.weights)}. "
                    "Add a weight for each backup, or lower the requirement."
                )

    @property
    def has_cost_rate(self) -> bool:
        """Whether a ``cost_rate`` was given, so that travel is counted in money."""
        return not isinstance(self.cost_rate, AssumedRate)

    @property
    def keeps_zones_apart(self) -> bool:
        """Whether the study's zones bear on the plan."""
        return self.separate_zones or self.objective == "expected"

    @property
    def inbound_rate_used(self) -> float:
        """``inbound_rate``, or its default."""
        return self.cost_rate if self.inbound_rate is None else self.inbound_rate

    @property
    def named_sites(self) -> set[str]:
        """The ids of the sites that have a status or a value of their own in this scenario."""
        return {one for name in SITE_SETTINGS for one in self.sites_in(name)}

    def sites_in(self, setting: str) -> tuple[str, ...]:
        """The ids that a ``setting`` such as ``must_open`` or ``site_costs`` names."""
        return tuple(one if isinstance(one, str) else one[0] for one in getattr(self, setting))

    def asks_the_same(self, other: "Scenario") -> bool:
        """Whether ``other`` poses the same problem: it differs only in settings that outdate no plan."""
        if self.objective == "expected" and self.failure_probability != other.failure_probability:
            return False
        pairs = ((self, other, SCENARIO_SETTINGS), (self.travel, other.travel, TRAVEL_SETTINGS))
        return all(
            getattr(ours, setting.name) == getattr(theirs, setting.name)
            for ours, theirs, settings in pairs
            for setting in settings
            if setting.outdates
        )


def checked_limits(limits: Any) -> tuple[float, ...]:
    """The limits of service areas in rising order, each once. Empty for None."""
    ordered = tuple(sorted(set(_checked(SETTINGS["service_areas"], limits) or ())))
    if len(ordered) > MOST_LIMITS or not all(0 < limit < math.inf for limit in ordered):
        raise InputError(
            f"The limits of the service areas cannot be {listing(f'{limit:g}' for limit in ordered)}. "
            f"Use up to {MOST_LIMITS} numbers above 0."
        )
    return ordered


def _checked(setting: Setting, value: Any) -> Any:
    """The value as the setting's type. Raises InputError if it is out of range."""
    name, kind = setting.name, setting.kind
    if kind.choices and value not in kind.choices:
        raise InputError(f"Unknown {name} {value!r}. Choose from {listing(kind.choices)}.")
    if name == "cost_rate" and (value is None or isinstance(value, AssumedRate)):
        return AssumedRate(1)
    if kind is LABEL:
        return _label(name, "" if value is None else value)
    if value is not None and kind.type is range:
        return _least_and_most(name, value)
    if kind.type is set:
        return _ids(name, value)
    if kind.type is dict:
        return _by_site(setting, value)
    if value is None or kind.type not in (int, float, tuple):
        return value
    if kind.type is tuple:
        try:
            return tuple(map(float, [value] if isinstance(value, Real | str) else value))
        except (TypeError, ValueError):
            raise _invalid(name, value, "a list of numbers") from None
    is_number = isinstance(value, Integral if kind.type is int else Real)
    typed: Any = kind.type(value) if is_number else math.nan
    if not (abs(typed) < math.inf and kind.holds(typed)):
        raise _invalid(name, value, f"{kind.noun}, {kind.bounds}")
    return typed


def _label(name: str, value: Any) -> str:
    text = " ".join(value.split()) if isinstance(value, str) else None
    if text is None or not (text.isprintable() and LABEL.holds(len(text))):
        raise _invalid(name, value, LABEL.bounds)
    return text


def _ids(name: str, value: Any) -> tuple[str, ...]:
    if value is None or isinstance(value, str | Integral):
        return () if value is None else (str(value),)
    if not isinstance(value, Iterable):
        raise _invalid(f"list {name}", value, "the ids of sites")
    return tuple(sorted(set(map(str, value))))


def _pins(given: Any, named: set[str]) -> tuple[Pin, ...]:
    """A site that no assumption names any more is placed freely again."""
    try:
        pins = [Pin(str(site), float(lon), float(lat), str(was)) for site, lon, lat, was in given]
    except (TypeError, ValueError):
        raise _invalid("pinned_sites", given, "an id, a longitude, a latitude and an id for each") from None
    return tuple(sorted(pin for pin in pins if pin.id in named))


def _by_site(setting: Setting, value: Any) -> tuple[tuple[str, float], ...]:
    try:
        pairs = {str(site): float(amount) for site, amount in dict(value or ()).items()}
    except (TypeError, ValueError):
        raise _invalid(setting.name, value, "a number for each id, as in {'North': 500}") from None
    may_be_unlimited = setting.name == SITE_VALUES["capacity"]
    for site, amount in pairs.items():
        if not (setting.kind.holds(amount) and (amount < math.inf or may_be_unlimited)):
            raise _invalid(setting.name, {site: amount}, f"numbers that are {setting.kind.bounds}")
    return tuple(sorted(pairs.items()))


def _least_and_most(name: str, value: Any) -> tuple[int | None, int | None] | None:
    ends = tuple(value) if isinstance(value, Iterable) else ()
    counts = [end for end in ends if end is not None]
    if len(ends) != 2 or not all(isinstance(end, Integral) and int(end) >= 0 for end in counts):
        raise _invalid(f"number {name}", value, "a least and a greatest whole number, or None for no limit")
    if counts != sorted(counts):
        raise _invalid(f"number {name}", value, "the least number first")
    least, most = (None if end is None else int(end) for end in ends)
    return (least, most) if counts else None


def _invalid(setting: str, value: Any, rule: str) -> InputError:
    return InputError(f"The {setting.replace('_', ' ')} cannot be {value!r}. Use {rule}.")
