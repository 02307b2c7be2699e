"""The options that say what the study is: its distances, layers, travel and settings.

An option that is not given is None, so a saved study keeps its own value.
"""

from argparse import SUPPRESS, ArgumentParser, BooleanOptionalAction
from pathlib import Path
from typing import Any

from planner.cli import values
from planner.network.travel import DIRECTIONS, METRICS, PROFILES, UNITS
from planner.solver.options import METHODS, OBJECTIVES

SAMPLE_NAMES = ("warehouses", "caches")
DEMAND_SOURCES = ("buildings", "junctions", "grid")
SITE_SOURCES = ("spread", "land-use", "demand")

# Reading option: its help. Each of the first group also has a form for one file, such as --sites-crs.
FILE_OPTIONS = {
    "id_column": "the column of ids",
    "lon_column": "the column of longitudes or eastings",
    "lat_column": "the column of latitudes or northings",
    "crs": "the coordinates' system, such as EPSG:27700",
    "encoding": "the text's encoding, such as cp1252",
    "delimiter": "what separates the columns",
    "decimal": "the decimal mark: . or ,",
    "sheet": "the workbook's sheet, or the file's layer",
    "swap_axes": "latitude and longitude are swapped",
    "west_positive": "longitude is counted positive to the west",
}
SWITCHES = ("swap_axes", "west_positive")
TEXT_OPTIONS = ("encoding", "delimiter", "decimal", "sheet")
COLUMN_OPTIONS = {
    "demand": {
        "demand_column": "the column of demand",
        "requirement_column": "the column of requirements",
        "weights_column": "the column of weights",
    },
    "sites": {
        "cost_column": "the column of opening costs",
        "handling_column": "the column of handling costs",
        "status_column": "the column of candidate, required or forbidden",
        "capacity_column": "the column of capacities",
        "failure_column": "the column of failure probabilities",
    },
    "matrix": {
        "matrix_demand_column": "a long distance table's column of demand points",
        "matrix_site_column": "its column of sites",
        "matrix_distance_column": "its column of distances",
    },
}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def file_options(role: str) -> tuple[str, ...]:
    return TEXT_OPTIONS if role == "matrix" else tuple(FILE_OPTIONS)


def add_inputs(parser: ArgumentParser) -> None:
    parser.add_argument("study", nargs="?", type=Path, metavar="STUDY.plan", help="a saved study")
    parser.add_argument("--sample", choices=SAMPLE_NAMES, help="start from a sample")
    parser.add_argument(
        "--scenario", metavar="NAME", help="the saved study's scenario (default: its active one)"
    )
    _add_distances(parser)
    _add_layers(parser)
    _add_reading(parser)
    _add_travel(parser)


def _add_distances(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("where the distances come from")
    add = group.add_mutually_exclusive_group().add_argument
    add("--roads", type=Path, metavar="FILE", help="an OSM extract, GraphML, GML or a layer of lines")
    add("--place", metavar="NAME", help="search for a place and download its roads")
    add("--box", type=values.box, metavar="W,S,E,N", help="download the roads of a box")
    add("--straight-line", action="store_true", help="great-circle distances")
    add("--matrix", type=Path, metavar="FILE", help="your own distances, in your own unit")
    add("--benchmark", type=Path, metavar="FILE", help="an OR-Library, UflLib or p-median file")
    group.add_argument(
        "--edge-attribute", metavar="NAME", help="what a backbone's links cost, such as latency"
    )
    group.add_argument(
        "--margin", type=values.number, metavar="METRES", help="roads to download round the area"
    )


def _add_layers(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("demand points and sites")
    add = group.add_mutually_exclusive_group().add_argument
    add("--demand", type=Path, metavar="FILE", help="a table or layer: id, lon, lat, demand, requirement")
    add("--generate-demand", choices=DEMAND_SOURCES, help="make demand points from the network")
    add = group.add_mutually_exclusive_group().add_argument
    add("--sites", type=Path, metavar="FILE", help="id, lon, lat, cost, handling_cost, status, capacity")
    add("--generate-sites", choices=SITE_SOURCES, help="make candidate sites")
    add = group.add_argument
    add("--points", type=values.whole, metavar="N", help="generate at most this many demand points")
    add("--candidates", type=values.whole, metavar="N", help="generate at most this many sites")


def _add_reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading files",
        "Needed only where a file leaves doubt. Up to --west-positive, put demand-, sites- or (for the four "
        "on text) matrix- in front to reach one file alone, as in --sites-crs.",
    )
    for name, text in FILE_OPTIONS.items():
        kind: dict[str, Any] = {"metavar": "NAME" if name.endswith("column") else None}
        if name in SWITCHES:
            kind = {"action": "store_true", "default": None}
        group.add_argument(flag(name), help=text, **kind)
        for role in COLUMN_OPTIONS:
            if name in file_options(role):
                group.add_argument(flag(f"{role}_{name}"), help=SUPPRESS, **kind)
    for columns in COLUMN_OPTIONS.values():
        for name, text in columns.items():
            group.add_argument(flag(name), metavar="NAME", help=text)


def _add_travel(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("travel").add_argument
    add("--metric", choices=METRICS, help="distance (default), or time in minutes")
    add("--direction", choices=DIRECTIONS, help="default from-site; a round trip is the sum of both ways")
    add("--profile", choices=PROFILES, help="default drive")
    add("--unit", choices=UNITS, help="default km")
    add("--main-roads-only", action=BooleanOptionalAction, help="for regional studies")
    add("--ferries", action=BooleanOptionalAction, help="use ferry routes")
    add("--speeds", type=values.speeds, metavar="CLASS=KMH,…", help="where a road posts no speed")
    add("--snap-limit", type=values.number, metavar="METRES", help="how far from a road a point may be")
    add("--barrier-road", type=values.place, action="append", metavar="LON,LAT", help="avoid the road here")
    add("--barrier-area", type=values.area, action="append", metavar="AREA", help="avoid a box or polygon")


def add_settings(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("backups and costs").add_argument
    add("--requirement", type=values.whole, metavar="R", help="sites per point: 2 is a primary and a backup")
    add("--weights", type=values.numbers, metavar="1,0.3", help="how much each rank counts; never rising")
    add("--opening-cost", type=values.number, metavar="X", help="for sites that state none")
    add("--cost-rate", type=values.number, metavar="X", help="per unit of demand and distance (default 1)")
    add(
        "--allow-shortfall", action=BooleanOptionalAction, help="serve a point by as many sites as it reaches"
    )
    add("--failure-probability", type=values.number, metavar="Q", help="also give the expected service")
    add = parser.add_argument_group("goal and rules").add_argument
    add("--objective", choices=OBJECTIVES, help="default cost")
    add("--site-count", type=values.whole, metavar="P", help="open exactly this many sites")
    add("--min-sites", type=values.whole, metavar="P", help="open at least this many")
    add("--max-sites", type=values.whole, metavar="P", help="open at most this many")
    add("--budget", type=values.number, metavar="X", help="the most to spend on opening sites")
    add(
        "--capacity",
        type=values.number,
        metavar="X",
        help="greatest weighted load, for sites that state none",
    )
    add("--cutoff", dest="cutoffs", type=values.cutoffs, metavar="5,8", help="greatest distance, by rank")
    add = parser.add_argument_group("search").add_argument
    add("--method", choices=METHODS, help="default auto")
    add("--seed", type=values.whole, metavar="N", help="the same seed gives the same plan (default 0)")
    add("--time-limit", type=values.number, metavar="SECONDS", help="then return the best plan so far")
