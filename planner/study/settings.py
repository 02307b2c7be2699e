"""The table of settings: each setting of a scenario and of its travel, declared once.

A scenario's checks, "outdated", the flags, the batch columns, the report's rows, the keys of the study file
and the dialogs' number fields follow from it. It imports nothing heavy, since ``--help`` reads it.
"""

import csv
import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from planner.network.travel import (
    DETOURS,
    DIRECTIONS,
    METRICS,
    PROFILES,
    ROUTES,
    SPEED_FACTORS,
    TIME_UNITS,
    TIMINGS,
    UNITS,
)
from planner.solver.options import CAPACITY_RULES, METHODS, OBJECTIVES


@dataclass(frozen=True)
class Kind:
    """A setting's type and its bounds, in words and as a test.

    ``tuple`` is a list of numbers, and ``range`` a least and a greatest count, either of them None.
    ``set`` is some sites' ids, and ``dict`` a number for each of some names. Both are kept as sorted tuples.
    """

    type: type
    bounds: str = ""
    holds: Callable[[float], bool] = lambda _: True
    choices: tuple[str, ...] = ()

    @property
    def noun(self) -> str:
        return "a whole number" if self.type is int else "a number"


def _between(least: float, most: float) -> Kind:
    return Kind(float, f"from {least:g} to {most:g}", lambda value: least <= value <= most)


COUNT = Kind(int, "1 or more", lambda value: value >= 1)
WHOLE = Kind(int, "0 or more", lambda value: value >= 0)
AMOUNT = Kind(float, "0 or more", lambda value: value >= 0)
POSITIVE = Kind(float, "above 0", lambda value: value > 0)
PROBABILITY = _between(0, 1)
SHARE = Kind(float, "above 0 and up to 1, such as 0.9 for 90 %", lambda value: 0 < value <= 1)
SWITCH, BY_RANK, LEAST_AND_MOST = Kind(bool), Kind(tuple), Kind(range)
LABEL = Kind(str, "one line of up to 24 characters", lambda length: length <= 24)
FACTOR, DETOUR = _between(*SPEED_FACTORS), _between(*DETOURS)
COSTS, RULES, SEARCH, TRAVEL = "backups and costs", "goal and rules", "search", "travel"
AREAS, ASSUMPTIONS = "service areas", "this scenario's assumptions"
IDS, BY_SITE = Kind(set), Kind(dict, AMOUNT.bounds, AMOUNT.holds)
# The setting that gives some sites this status, or this field of ``Sites``, in one scenario alone.
STATUS_LISTS = {"required": "must_open", "forbidden": "must_close", "candidate": "may_open"}
SITE_VALUES = {"cost": "site_costs", "handling_cost": "site_handling_costs", "capacity": "site_capacities"}
SITE_SETTINGS = (*STATUS_LISTS.values(), *SITE_VALUES.values())


@dataclass(frozen=True)
class Setting:
    """One row of the table.

    Attributes:
        name: The field of ``Scenario`` or ``Travel`` that holds the value and its default. It is also the
            batch column and the key in the study file, so a released name never changes.
        kind: Its type and range.
        label: What a dialog's messages call it, in lower case.
        group: Its heading in ``--help``. With none, it has no flag.
        metavar: What stands for its value in ``--help``.
        help: Its line in ``--help``.
        flag: Its flag, where that is not the name with hyphens.
        title: Its row in the report, where that is not the label.
        blank: What an empty field means in a dialog. With none, a value is needed.
        outdates: Whether changing it poses another problem, and so outdates the plan.
        in_batch: Whether a batch may have a column for it.
    """

    name: str
    kind: Kind
    label: str
    group: str = ""
    metavar: str | None = None
    help: str = ""
    _: KW_ONLY
    flag: str = ""
    title: str = ""
    blank: str = ""
    outdates: bool = True
    in_batch: bool = True


# Each objective's title, and what it means.
GOALS = {
    "cost": ("Least cost", "The lowest sum of opening costs and travel."),
    "coverage": ("Most coverage", "The most demand within the cutoffs, with limited sites."),
    "worst": ("Shortest worst trip", "Keep the longest trip, to a last backup, short."),
    "fewest": ("Fewest sites", "The fewest sites that keep the cutoffs or the service level."),
    "expected": (
        "Least expected cost",
        "Count how often sites fail, and what a loss costs.",
    ),
}

# The order is that of the study file and of the report.
# fmt: off
SCENARIO_SETTINGS = (
    Setting("name", Kind(str), "name", outdates=False),
    Setting("requirement", COUNT, "requirement", COSTS, "R", "sites per point: 2 is a primary and a backup"),
    Setting("weights", BY_RANK, "weights", COSTS, "1,0.3", "how much each rank counts; never rising",
            title="Weights, primary first"),
    Setting("opening_cost", AMOUNT, "opening cost", COSTS, "X", "for sites that state none",
            title="Opening cost where unstated", blank="none"),
    Setting("cost_rate", POSITIVE, "travel cost", COSTS, "X", "per unit of demand and distance (default 1)",
            title="Cost per unit of demand and distance", blank="not given"),
    Setting("currency", LABEL, "currency", COSTS, "TEXT", "a label for money, such as EUR or $",
            outdates=False, in_batch=False),
    Setting("demand_unit", LABEL, "demand unit", COSTS, "TEXT", "a label for demand, such as pallets",
            outdates=False, in_batch=False),
    Setting("inbound_rate", AMOUNT, "inbound rate", COSTS, "X",
            "the same, from the nearest supplier (default: the cost rate)",
            title="Inbound cost per unit of demand and distance", blank="as for deliveries"),
    Setting("site_count", COUNT, "number of sites", RULES, "P", "open exactly this many sites"),
    Setting("min_sites", COUNT, "least number of sites", RULES, "P", "open at least this many",
            blank="no limit"),
    Setting("max_sites", COUNT, "greatest number of sites", RULES, "P", "open at most this many",
            blank="no limit"),
    Setting("budget", AMOUNT, "budget", RULES, "X", "the most to spend on opening sites", blank="no limit"),
    Setting("max_closed", WHOLE, "limit on closures", RULES, "K", "close at most this many existing sites",
            title="Most existing sites that may close", blank="no limit"),
    Setting("cutoffs", BY_RANK, "cutoffs", RULES, "5,8", "greatest distance, by rank", flag="--cutoff"),
    Setting("service_level", SHARE, "service level", RULES, "SHARE",
            "such as 0.9 or 90%%: at least this share of demand has its primary --within", blank="none"),
    Setting("within", AMOUNT, "service level's distance", RULES, "X", "the service level's distance or time",
            title="Standard for the primary", blank="none"),
    Setting("objective", Kind(str, choices=OBJECTIVES), "goal", RULES, help="default cost"),
    Setting("allow_shortfall", SWITCH, "shortfall", COSTS,
            help="serve a point by as many sites as it reaches"),
    Setting("failure_probability", PROBABILITY, "failure probability", COSTS, "Q",
            "of sites that state none; also gives the expected service", outdates=False),
    Setting("penalty", AMOUNT, "penalty", COSTS, "X", "for expected: the cost of a unit of lost demand",
            title="Penalty per unit of lost demand"),
    Setting("capacity_rule", Kind(str, choices=CAPACITY_RULES), "capacity rule", RULES,
            help="default weighted; outage keeps room for any one site or zone out"),
    Setting("separate_zones", SWITCH, "separate zones", RULES,
            help="no two of a point's sites in one zone (the default)"),
    Setting("region_column", Kind(str), "region column", RULES, "NAME", "the sites' column of regions",
            in_batch=False),
    Setting("per_region", LEAST_AND_MOST, "sites per region", RULES, "1,3",
            "least and most open sites in each; either may be empty", title="Open sites per region"),
    Setting("hand_picked", IDS, "sites picked by hand"),
    Setting("growth", POSITIVE, "growth factor", ASSUMPTIONS, "X", "multiplies demand: 1.2 for 20 %% more",
            title="Growth factor of demand"),
    Setting("must_open", IDS, "sites that must open", ASSUMPTIONS, "ID,ID", "these sites open"),
    Setting("must_close", IDS, "sites that must close", ASSUMPTIONS, "ID,ID", "these sites do not"),
    Setting("may_open", IDS, "sites that may open or close", ASSUMPTIONS, "ID,ID",
            "these are candidates, whatever their status"),
    Setting("capacity", AMOUNT, "capacity", ASSUMPTIONS, "X", "greatest load, for sites that state none",
            title="Capacity where unstated", blank="no limit"),
    Setting("ignore_capacities", SWITCH, "ignore capacities", ASSUMPTIONS,
            help="set aside the capacities that the sites state", title="Sites' own capacities set aside"),
    Setting("capacity_factor", POSITIVE, "capacity factor", ASSUMPTIONS, "X", "multiplies every capacity"),
    Setting("opening_cost_factor", POSITIVE, "opening cost factor", ASSUMPTIONS, "X",
            "multiplies every opening cost"),
    Setting("site_capacities", BY_SITE, "own capacities", ASSUMPTIONS, "ID=X,…",
            "these sites' capacities; inf for no limit", title="Capacities in this scenario", in_batch=False),
    Setting("site_costs", BY_SITE, "own opening costs", ASSUMPTIONS, "ID=X,…", "these sites' opening costs",
            title="Opening costs in this scenario", in_batch=False),
    Setting("site_handling_costs", BY_SITE, "own handling costs", ASSUMPTIONS, "ID=X,…",
            "these sites' handling costs", title="Handling costs in this scenario", in_batch=False),
    Setting("pinned_sites", Kind(object), "placed sites that are kept", in_batch=False),
    Setting("method", Kind(str, choices=METHODS), "method", SEARCH, help="default auto", outdates=False),
    Setting("seed", WHOLE, "seed", SEARCH, "N", "the same seed gives the same plan (default 0)",
            outdates=False),
    Setting("time_limit", POSITIVE, "time limit", SEARCH, "SECONDS", "then return the best plan so far",
            title="Time limit in seconds", blank="none", outdates=False),
    Setting("service_areas", BY_RANK, "service areas", AREAS, "4,8",
            "map and count what is within these distances or times of one open site, and of two",
            outdates=False, in_batch=False),
)
# Travel lies in the layer below, so it checks these itself.
TRAVEL_SETTINGS = (
    Setting("profile", Kind(str, choices=PROFILES), "profile", TRAVEL, help="default drive"),
    Setting("metric", Kind(str, choices=METRICS), "metric", TRAVEL, help="default distance"),
    Setting("direction", Kind(str, choices=DIRECTIONS), "direction", TRAVEL,
            help="default from-site; a round trip is the sum of both ways"),
    Setting("unit", Kind(str, choices=UNITS), "unit", TRAVEL, help="default km"),
    Setting("time_unit", Kind(str, choices=TIME_UNITS), "unit of time", TRAVEL, help="default min"),
    Setting("detour", DETOUR, "detour", TRAVEL, "X", "with no roads: 1.3 for trips 30 %% longer than a line"),
    Setting("average_speed", POSITIVE, "average speed", TRAVEL, "KMH", "with no roads, for --metric time"),
    Setting("route", Kind(str, choices=ROUTES), "route", TRAVEL,
            help="along which a distance is measured; default shortest"),
    Setting("timing", Kind(str, choices=TIMINGS), "timing", TRAVEL,
            help="driven (default): usual speeds, with delays; posted: the limits, with none"),
    Setting("speed_factor", FACTOR, "speed factor", TRAVEL, "X", "scales every speed: 0.7 for a rush hour"),
    Setting("ignore_restrictions", SWITCH, "ignore restrictions", TRAVEL,
            help="pass banned turns, bollards and gates, and use destination-only ways"),
    Setting("truck_height", POSITIVE, "truck's height", TRAVEL, "M", "in metres (default 4)", blank="4"),
    Setting("truck_weight", POSITIVE, "truck's weight", TRAVEL, "T", "in tonnes, laden (default 20)",
            blank="20"),
    Setting("main_roads_only", SWITCH, "main roads only", TRAVEL, help="for regional studies"),
    Setting("ferries", SWITCH, "ferries", TRAVEL, help="use ferry routes"),
    Setting("speeds", Kind(dict), "speeds", TRAVEL, "CLASS=KMH,…", "where a road posts no speed",
            in_batch=False),
    Setting("snap_limit", POSITIVE, "snap limit", TRAVEL, "METRES", "how far from a road a point may be"),
    Setting("closed_edges", Kind(object), "closed roads", in_batch=False),
    Setting("closed_areas", Kind(object), "closed areas", in_batch=False),
)
# fmt: on
SETTINGS = {setting.name: setting for setting in (*SCENARIO_SETTINGS, *TRAVEL_SETTINGS)}
# These hold for a whole study: its scenarios and their plans all have the same.
LABELS = tuple(setting.name for setting in SCENARIO_SETTINGS if setting.kind is LABEL)


def id_list(text: str) -> tuple[str, ...]:
    """From ``A,B`` or, as a batch lists its open sites, ``A; B``. ``none`` is the empty list.

    An id that holds such a mark goes in double quotes, as in a CSV file.
    """
    mark = ";" if ";" in re.sub(r'"[^"]*"', "", text) else ","
    rows = csv.reader(text.splitlines(), delimiter=mark, skipinitialspace=True)
    ids = tuple(one.strip() for row in rows for one in row if one.strip())
    return () if text.strip().lower() == "none" else ids


def least_and_most(text: str) -> tuple[int | None, int | None] | None:
    """From ``1,3``, ``1 to 3``, ``,3`` or ``1,``. One number is both. None if it is no such text."""
    ends = re.fullmatch(r"(\d{0,9})(\s*(?:[-–,;\s]|to)\s*(\d{0,9}))?", text.strip())
    if ends is None or not ends[0]:
        return None
    least, most = (int(end) if end else None for end in (ends[1], ends[3] if ends[2] else ends[1]))
    return least, most


def typed_share(text: str) -> float | None:
    """From ``0.9``, ``0,9``, ``90%`` or ``90``: above 1, a number is in per cent. None if it is no share."""
    typed = re.fullmatch(r"(\d+[.,]?\d*|[.,]\d+)\s*(%?)", text.strip())
    if typed is None:
        return None
    digits = typed[1].replace(",", ".")
    share = float(f"{digits}e-2" if typed[2] or float(digits) > 1 else digits)
    return share if SHARE.holds(share) else None
