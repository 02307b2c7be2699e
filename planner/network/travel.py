"""How a network is travelled: by what, measured in what, which way, and what is closed."""

import math
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from planner.errors import InputError
from planner.wording import listing

PROFILES = ("drive", "walk", "bike", "truck")
MOTOR_PROFILES = ("drive", "truck")
METRICS = ("distance", "time")
TIMINGS = ("driven", "posted")
ROUTES = ("shortest", "fastest")
SPEED_FACTORS = (0.1, 10.0)
TRUCK_HEIGHT, TRUCK_WEIGHT = 4.0, 20.0  # metres and tonnes, where none is stated
DIRECTIONS = ("from-site", "to-site", "round-trip")
METRES_PER_UNIT = {"km": 1000.0, "mi": 1609.344}
UNITS = tuple(METRES_PER_UNIT)
MINUTES_PER_UNIT = {"min": 1.0, "h": 60.0}
TIME_UNITS = tuple(MINUTES_PER_UNIT)
DETOURS = (1.0, 5.0)

# km/h of a car where a road posts no limit, from the most important class to the least.
ROAD_SPEEDS = {
    "motorway": 100.0,
    "trunk": 80.0,
    "primary": 60.0,
    "secondary": 50.0,
    "tertiary": 40.0,
    "unclassified": 35.0,
    "residential": 30.0,
    "living_street": 10.0,
    "service": 15.0,
    "track": 15.0,
    "path": 10.0,
    "ferry": 20.0,
}
# Walkers and cyclists keep one pace on every class of road. A truck's is its top speed.
DEFAULT_SPEEDS = {**ROAD_SPEEDS, "walk": 5.0, "bike": 15.0, "truck": 80.0}
# Driven times count the delays at junctions apart, so through roads run faster between them.
SPEEDS_BY_TIMING = {"posted": DEFAULT_SPEEDS, "driven": DEFAULT_SPEEDS | {"primary": 70.0, "secondary": 60.0}}

_FACTORS = (
    ("speed_factor", SPEED_FACTORS, "For speeds that are a fifth lower, use 0.8."),
    ("detour", DETOURS, "For trips that are 30 % longer than the straight line, use 1.3."),
)
_OPTIONAL_AMOUNTS = {
    "truck_height": "The truck's height in metres",
    "truck_weight": "The truck's weight in tonnes",
    "average_speed": "The average speed in km/h",
}

Ring = tuple[tuple[float, float], ...]


@dataclass(frozen=True, kw_only=True)
class Travel:
    """Everything but the network that a distance depends on. Equal settings give equal distances.

    Attributes:
        profile: ``drive``, ``truck``, ``walk`` or ``bike``: which ways may be used, and how fast.
        metric: ``distance`` or ``time``.
        direction: ``from-site``, ``to-site``, or ``round-trip`` for the sum of both.
        unit: ``km`` or ``mi``, for the distance metric.
        time_unit: ``min`` or ``h``, for the time metric.
        detour: From 1 to 5. With no network, how many times longer a trip is than its straight line.
        average_speed: km/h. With no network, it turns that trip into a time, for the time metric.
        route: ``shortest`` or ``fastest``: the route along which the distance metric is measured on roads.
        timing: ``driven`` for usual speeds, with delays at signals, junctions and turns; or ``posted`` for
            the speed limits and no delays.
        speed_factor: From 0.1 to 10. It scales every speed: 0.5 doubles each time, delays included.
        ignore_restrictions: Pass banned turns and barriers, and drive through destination-only ways.
        truck_height: Metres, for the truck profile. Unstated, it is 4.
        truck_weight: Tonnes, laden, for the truck profile. Unstated, it is 20.
        main_roads_only: Drive only on tertiary roads and above.
        ferries: Use ferry routes.
        speeds: km/h by road class where a road posts no limit, for ``walk`` and ``bike``, and the top speed
            of a ``truck``. They replace the defaults, and are kept as sorted pairs.
        snap_limit: Metres. A point farther than this from the network is not attached to it.
        closed_edges: Positions of the network's edges that may not be used; see ``nearest_edge``.
        closed_areas: Polygons whose roads may not be used, each as (longitude, latitude) corners in degrees.

    Raises:
        InputError: A value is unknown or out of range.
    """

    profile: str = "drive"
    metric: str = "distance"
    direction: str = "from-site"
    unit: str = "km"
    time_unit: str = "min"
    detour: float = 1.0
    average_speed: float | None = None
    route: str = "shortest"
    timing: str = "driven"
    speed_factor: float = 1.0
    ignore_restrictions: bool = False
    truck_height: float | None = None
    truck_weight: float | None = None
    main_roads_only: bool = False
    ferries: bool = False
    speeds: Mapping[str, float] | tuple[tuple[str, float], ...] = ()
    snap_limit: float = 2000.0
    closed_edges: tuple[int, ...] = ()
    closed_areas: tuple[Ring, ...] = ()

    def __post_init__(self) -> None:
        choices = {"profile": PROFILES, "metric": METRICS, "direction": DIRECTIONS, "unit": UNITS}
        choices |= {"time_unit": TIME_UNITS, "route": ROUTES, "timing": TIMINGS}
        for name, allowed in choices.items():
            if (value := getattr(self, name)) not in allowed:
                raise InputError(f"The {name} cannot be {value!r}. Choose from {listing(allowed)}.")
        for name in ("ignore_restrictions", "main_roads_only", "ferries"):
            if (value := getattr(self, name)) not in (True, False):
                raise InputError(f"{name} must be true or false, not {value!r}.")
            object.__setattr__(self, name, bool(value))
        object.__setattr__(self, "snap_limit", _positive(self.snap_limit, "The snap limit in metres"))
        for name, limits, example in _FACTORS:
            object.__setattr__(self, name, _factor(getattr(self, name), name, limits, example))
        for name, what in _OPTIONAL_AMOUNTS.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, _positive(value, what))
        object.__setattr__(self, "speeds", _speed_pairs(self.speeds))
        object.__setattr__(self, "closed_edges", _edge_numbers(self.closed_edges))
        object.__setattr__(self, "closed_areas", checked_rings(self.closed_areas, "closed area"))

    @property
    def all_speeds(self) -> dict[str, float]:
        """km/h by road class: the defaults of the timing, with ``speeds`` applied."""
        return SPEEDS_BY_TIMING[self.timing] | dict(self.speeds)

    @property
    def truck_size(self) -> tuple[float, float]:
        """The truck's height in metres and weight in tonnes, stated or not."""
        return self.truck_height or TRUCK_HEIGHT, self.truck_weight or TRUCK_WEIGHT

    @property
    def measured_in(self) -> str:
        """The unit of the metric in use."""
        return self.time_unit if self.metric == "time" else self.unit

    @property
    def minutes_per_unit(self) -> float:
        """Of the times that routes are chosen by, which are in minutes unless they are the metric."""
        return MINUTES_PER_UNIT.get(self.measured_in, 1.0)

    @property
    def per_straight_km(self) -> float:
        """With no network, what a kilometre of straight line counts, in ``measured_in``.

        Raises InputError for the time metric with no average speed.
        """
        kilometres = self.detour * (2 if self.direction == "round-trip" else 1)
        if self.metric == "distance":
            return kilometres * (1000 / METRES_PER_UNIT[self.unit])
        if self.average_speed is None:
            raise InputError(
                "Straight lines have no travel time. Give a speed (--average-speed), use the distance "
                "metric, or give roads."
            )
        return kilometres * 60 / (self.average_speed * self.speed_factor * self.minutes_per_unit)

    @property
    def needs_times(self) -> bool:
        """Whether speeds and delays bear on a distance along roads."""
        return self.metric == "time" or self.route == "fastest"


def _positive(value: Any, what: str) -> float:
    try:
        amount = float(value)
    except (TypeError, ValueError):
        amount = math.nan
    if not 0 < amount < math.inf:
        raise InputError(f"{what} must be a number above 0, not {value!r}.")
    return amount


def _factor(value: Any, name: str, limits: tuple[float, float], example: str) -> float:
    (least, most), what = limits, f"The {name.replace('_', ' ')}"
    if not least <= (factor := _positive(value, what)) <= most:
        raise InputError(f"{what} must be from {least:g} to {most:g}, not {value!r}. {example}")
    return factor


def _speed_pairs(speeds: Any) -> tuple[tuple[str, float], ...]:
    try:
        by_class = dict(speeds)
    except (TypeError, ValueError):
        raise InputError(f"Give speeds as km/h by road class, not as {speeds!r}.") from None
    if unknown := [name for name in by_class if name not in DEFAULT_SPEEDS]:
        known = listing(DEFAULT_SPEEDS, most=len(DEFAULT_SPEEDS))
        raise InputError(f"There is no road class {listing(map(repr, unknown))}. Choose from {known}.")
    return tuple((name, _positive(by_class[name], f"The speed for {name}")) for name in sorted(by_class))


def _edge_numbers(edges: Iterable[Any]) -> tuple[int, ...]:
    try:
        numbers = sorted({operator.index(edge) for edge in edges})
    except TypeError:
        raise InputError(f"Give closed roads as a list of edge numbers, not as {edges!r}.") from None
    if numbers and numbers[0] < 0:
        raise InputError(f"A closed road's edge number must be 0 or more, not {numbers[0]}.")
    return tuple(numbers)


def checked_rings(areas: Iterable[Any], noun: str) -> tuple[Ring, ...]:
    try:
        rings = tuple(tuple((float(lon), float(lat)) for lon, lat in ring) for ring in areas)
    except (TypeError, ValueError):
        raise InputError(f"Give each {noun} as a list of (longitude, latitude) corners.") from None
    for position, ring in enumerate(rings, 1):
        if len(set(ring)) < 3:
            raise InputError(f"{noun.capitalize()} {position} needs at least three different corners.")
        for lon, lat in ring:
            if not (abs(lon) <= 180 and abs(lat) <= 90):
                raise InputError(
                    f"{noun.capitalize()} {position} has the corner ({lon:g}, {lat:g}). "
                    "Give corners as longitude and latitude in degrees."
                )
    return rings
