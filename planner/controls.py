"""The window's name for each flag and method. Messages name flags; the window and the report reword them."""

import re
from collections.abc import Mapping
from typing import NamedTuple


class Control(NamedTuple):
    """What does a flag's job in the window: its label, and where it is."""

    label: str
    place: str


# Each is a title, and what it means.
METHODS = {
    "auto": ("Automatic", "The best plan at interactive speed, and how close it is. Keeps every rule."),
    "exact": ("Exact", "Goes on until no better plan can exist, or time is up. Keeps every rule."),
    "rounding": (
        "Rounding",
        "Rounds a plan of part-open sites to whole ones. At most 4 times the best cost.",
    ),
    "random-rounding": ("Random rounding", "Rounds at a random threshold. On average at most 3.16 times."),
    "best-rounding": ("Best rounding", "Tries the thresholds and keeps the best. At most 3.16 times."),
    "greedy": ("Rounding and greedy", "Rounds, then adds sites while that pays. At most 2.47 times."),
}

IMPORT, NETWORK = "the import dialog", "Plan › Network"
IMPORTS = {layer: f"File › Import {layer.capitalize()}" for layer in ("demand", "sites", "suppliers")}
# fmt: off
# For each place, the flags and the labels of their controls.
_LABELS = {
    IMPORT: {
        "id-column": "Id", "lon-column": "Longitude or X", "lat-column": "Latitude or Y", "crs": "CRS",
        "swap-axes": "Swap X and Y", "west-positive": "West is positive", "sheet": "Sheet",
        "encoding": "Encoding", "delimiter": "Delimiter", "decimal": "Decimal",
        "geometry-column": "Geometry", "o-means": "O means", "skip-hidden-rows": "Skip hidden rows",
        "address-column": "Address", "city-column": "Town", "state-column": "State",
        "postcode-column": "Postcode", "country-column": "Country", "country": "Usual country",
        "gazetteer": "Own places", "geocoder": "Own server", "skip-unlocated": "Leave Out All",
    },
    IMPORTS["demand"]: {
        "demand-column": "Demand", "requirement-column": "Requirement", "weights-column": "Weights",
        "sum-rows": "Add up rows", "points N": "Points, at most",
    },
    IMPORTS["sites"]: {
        "cost-column": "Opening cost", "handling-column": "Handling cost", "status-column": "Status",
        "capacity-column": "Capacity", "failure-column": "Chance down", "status-words": "Status words",
        "existing-column": "Open today", "closing-cost-column": "Closing cost",
    },
    NETWORK: {
        "roads": "Open a file", "place": "Search for a place", "box": "Draw a box on the map",
        "straight-line": "No roads", "matrix": "My own distance table", "edge-attribute": "Links cost",
        "roads-layer": "Roads layer", "oneway-column": "One-way", "oneway-codes": "One-way codes",
        "roads-crs": "Roads CRS", "roads-encoding": "Encoding", "roads-delimiter": "Delimiter",
        "roads-decimal": "Decimal", "oneway-column all": "Every row is one-way",
        "road-class-column": "Road class", "road-class-codes": "Road class codes", "speed-column": "Speed",
        "speed-unit": "Speed unit", "reverse-speed-column": "Reverse speed", "access-column": "Access",
        "access-codes": "Access codes", "level-column": "Level", "start-level-column": "Start level",
        "end-level-column": "End level", "bridge-column": "Bridge", "tunnel-column": "Tunnel",
        "start-node-column": "Start node", "end-node-column": "End node",
        "matrix-demand-column": "Demand ids", "matrix-site-column": "Site ids",
        "matrix-distance-column": "Distance",
    },
    "Plan › Demand": {
        "demand": "Import a file", "points": "How many, at most",
        "generate-demand buildings": "From buildings", "generate-demand junctions": "From the network",
        "generate-demand grid": "An even grid", "generate-demand": "Who must be served?",
    },
    "Plan › Sites": {
        "sites": "Import a file", "candidates": "How many, at most",
        "generate-sites spread": "Spread over the network", "generate-sites demand": "At the demand points",
        "generate-sites land-use": "On industrial and commercial land",
        "generate-sites anywhere": "Anywhere", "generate-sites towns": "At towns",
        "generate-sites": "Where could a site open?",
    },
    "Plan › Backups and Weights": {
        "requirement": "Sites per point", "weights": "Primary weight", "allow-shortfall": "Allow a shortfall",
        "penalty": "A lost unit of demand costs",
    },
    "Plan › Zones": {
        "zone-column": "Zones from a column", "hazard": "Add a Hazard Layer",
        "separate-zones": "Keep backups outside the primary’s zone",
    },
    "Plan › Goal and Rules": {
        "objective": "Goal", "site-count": "Number of sites", "min-sites": "Between limits",
        "max-sites": "Between limits", "opening-cost": "Opening a site", "cost-rate": "Travel, per demand",
        "budget": "Budget for opening", "cutoff": "Cutoffs", "capacity": "Load of each site",
        "capacity-rule": "Keep room for any one outage", "objective expected": "Least expected cost",
        "capacity-rule outage": "Keep room for any one outage", "region-column": "Regions",
        "ignore-capacities": "Load of each site", "max-closed": "Today’s sites that may close",
        "per-region": "Sites per region", "currency": "Currency", "demand-unit": "Demand is in",
        "service-level": "Keep a share of demand near its primary", "within": "within",
    },
    "Plan › Assumptions": {
        "must-open": "Must open", "must-close": "Must close", "may-open": "May open or close",
        "site-capacities": "Capacity", "site-costs": "Opening cost", "site-handling-costs": "Handling cost",
    },
    "Plan › Suppliers": {"inbound-rate": "Inbound, per demand"},
    "the File menu": {"suppliers": "Import Suppliers"},
    "Plan › Travel": {
        "profile": "By", "metric": "Measure", "unit": "Unit", "direction": "Direction",
        "snap-limit": "Snap limit", "main-roads-only": "Use main roads only", "ferries": "Use ferries",
        "speeds": "Speeds in km/h", "route": "Route", "timing": "Timing", "speed-factor": "Speed factor",
        "time-unit": "Unit", "detour": "Detour", "average-speed": "Average speed (km/h)",
        "truck-height": "Height (m)", "truck-weight": "Weight (t)",
        "ignore-restrictions": "Ignore banned turns and gates",
    },
    "the Plan menu": {"optimise": "Optimise This Scenario"},
    "Plan › Method": {"method": "Method", "time-limit": "Time limit", "seed": "Seed"},
    "the Outages tab": {"failure-probability": "Chance that a site is down"},
    "the Layers tab": {"service-areas": "Service areas"},
    "File › Export Plan": {"out-crs": "CRS", "along-roads": "Draw the links along the roads"},
}
# fmt: on
CONTROLS = {
    f"--{flag}": Control(label, place) for place, labels in _LABELS.items() for flag, label in labels.items()
}
"""By flag, or by flag and value where each value has a control of its own."""
# A reading option can be aimed at one file, as in --sites-crs.
CONTROLS |= {
    f"--{layer}-{flag}": Control(label, place)
    for layer, place in IMPORTS.items()
    for flag, label in _LABELS[IMPORT].items()
}
# Words that are a value after a flag, and what the control calls them. Any other word is the sentence's.
_VALUES = {"none": "(none)", "point": "Point", "comma": "Comma"}

FLAG = re.compile(r"(?<![\w-])--[a-z]+(?:-[a-z]+)*(?![\w-])")
_MENTION = re.compile(
    # What a message quotes is the user's text, unless it names a method.
    r"""(?<!\w)(?P<quoted>'[^'\n]*'|"[^"\n]*")(?!\w)"""
    rf"""|(?P<flag>{FLAG.pattern})(?: (?P<word>(?![-'"])[^\s()]*[^\s().,;:]))?"""
)


def without_flags(text: str, places: Mapping[str, str] = {}) -> str:
    """A message with each flag as the label of its control. The last of each place says where that is.

    ``places`` has other names for some places, and an empty one for those that the reader is looking at.
    """
    controls = {mention.start(): _control(mention) for mention in _MENTION.finditer(text)}
    last_in = {control.place: start for start, control in controls.items() if control}

    def reworded(mention: re.Match[str]) -> str:
        if (control := controls[mention.start()]) is None:
            name = (mention["quoted"] or "")[1:-1]
            return f"“{METHODS[name][0]}”" if name in METHODS and "method" in text.lower() else mention[0]
        place = places.get(control.place, control.place)
        where = f" in {place}" if place and last_in[control.place] == mention.start() else ""
        word = "" if mention[0] in CONTROLS else mention["word"]
        if word in _VALUES or re.search(r"[\d=]", word):
            return f"“{control.label}” set to {_VALUES.get(word, word)}{where}"
        return f"“{control.label}”{where} {word}".rstrip()

    return _MENTION.sub(reworded, text)


def _control(mention: re.Match[str]) -> Control | None:
    return CONTROLS.get(mention[0]) or CONTROLS.get(mention["flag"])
