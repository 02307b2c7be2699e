"""The options that say what the study is: its distances, layers, travel and settings.

An option that is not given is None, so a saved study keeps its own value.
"""

from argparse import SUPPRESS, ArgumentParser, BooleanOptionalAction
from collections.abc import Callable
from pathlib import Path
from typing import Any

from planner.cli import values
from planner.cli.distance_options import add_distances
from planner.study.settings import AREAS, ASSUMPTIONS, COSTS, RULES, SEARCH, SETTINGS, TRAVEL, id_list

SAMPLE_NAMES = ("warehouses", "caches", "coast")
DEMAND_SOURCES = ("buildings", "junctions", "grid")
SITE_SOURCES = ("anywhere", "towns", "spread", "land-use", "demand")

# Reading option: its help. Each of the first group also has a form for one file, such as --sites-crs.
FILE_OPTIONS = {
    "id_column": "the column of ids",
    "lon_column": "the column of longitudes or eastings",
    "lat_column": "the column of latitudes or northings",
    "geometry_column": "the column of shapes (WKT, WKB, GeoJSON), or of pairs of coordinates",
    "address_column": "the column of street addresses, for rows without coordinates",
    "city_column": "the column of towns, or of whole places such as Dallas, TX",
    "state_column": "the column of states or provinces",
    "postcode_column": "the column of postcodes",
    "country_column": "the column of countries",
    "country": "the country of rows that state none, such as US",
    "gazetteer": "your own places or postcodes, or a GeoNames file",
    "geocoder": "your own Nominatim server",
    "skip_unlocated": "leave out, and list, the rows that cannot be placed",
    "crs": "the coordinates' system, such as EPSG:27700",
    "encoding": "the text's encoding, such as cp1252",
    "delimiter": "what separates the columns",
    "decimal": "the decimal mark: . or ,",
    "sheet": "the workbook's sheet, or the file's layer",
    "skip_hidden_rows": "leave out the rows that a sheet hides or filters out",
    "o_means": "the side that O stands for in a longitude: west or east",
    "swap_axes": "latitude and longitude are swapped",
    "west_positive": "longitude is counted positive to the west",
}
METAVARS = {"country": "CODE", "gazetteer": "FILE", "geocoder": "URL", "status_words": "LIST"}
SWITCHES = ("skip_unlocated", "sum_rows", "skip_hidden_rows", "swap_axes", "west_positive")
TEXT_OPTIONS = ("encoding", "delimiter", "decimal", "sheet")
HAZARD_OPTIONS = ("crs", "encoding", "sheet", "swap_axes")
COLUMN_OPTIONS: dict[str, dict[str, str]] = {
    "demand": {
        "demand_column": "the column of demand",
        "requirement_column": "the column of requirements",
        "weights_column": "the column of weights",
        "sum_rows": "add up the demand of rows that share an id, or else a place",
    },
    "sites": {
        "cost_column": "the column of opening costs",
        "handling_column": "the column of handling costs",
        "status_column": "the column of candidate, required or forbidden",
        "status_words": "what its own words mean, as in Active=required,Sold=forbidden",
        "capacity_column": "the column of capacities",
        "failure_column": "the column of failure probabilities",
        "existing_column": "the column that marks the sites that are open today",
        "closing_cost_column": "the column of what closing an existing site costs",
    },
    "suppliers": {},
    "hazard": {},
    "matrix": {
        "matrix_demand_column": "a distance table's column of demand points, or header",
        "matrix_site_column": "its column of sites",
        "matrix_distance_column": "its column of distances",
    },
}
# How a flag's text is read: by its setting's name if that is here, else by its type.
PARSERS: dict[str | type, Callable[[str], Any]] = {
    int: values.whole,
    float: values.number,
    tuple: values.numbers,
    range: values.counts,
    set: id_list,
    dict: values.by_site,
    "cutoffs": values.cutoffs,
    "service_level": values.share,
    "speeds": values.speeds,
    **dict.fromkeys(("growth", "capacity_factor", "opening_cost_factor"), values.factor),
}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def file_options(role: str) -> tuple[str, ...]:
    return {"matrix": TEXT_OPTIONS, "hazard": HAZARD_OPTIONS}.get(role, tuple(FILE_OPTIONS))


def add_inputs(parser: ArgumentParser) -> None:
    parser.add_argument("study", nargs="?", type=Path, metavar="STUDY.plan", help="a saved study")
    parser.add_argument("--sample", choices=SAMPLE_NAMES, help="start from a sample")
    parser.add_argument(
        "--scenario", metavar="NAME", help="the saved study's scenario (default: its active one)"
    )
    parser.add_argument(
        "--optimise", action="store_true", help="choose the sites, though the scenario's were picked by hand"
    )
    add_distances(parser)
    _add_layers(parser)
    _add_reading(parser)
    _add_travel(parser)


def _add_layers(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("demand points and sites")
    add = group.add_mutually_exclusive_group().add_argument
    add("--demand", type=Path, metavar="FILE", help="a table or layer: id, lon, lat, demand, requirement")
    add("--generate-demand", choices=DEMAND_SOURCES, help="make demand points from the network")
    add = group.add_argument
    add("--sites", type=Path, metavar="FILE", help="id, lon, lat, cost, handling_cost, status, capacity")
    add("--suppliers", type=Path, metavar="FILE", help="id, lon, lat; a site draws on the nearest")
    add("--generate-sites", choices=SITE_SOURCES, help="make sites; anywhere, if there are none")
    add(
        "--points",
        type=values.whole,
        metavar="N",
        help="the most demand points to generate, or to merge a raster to",
    )
    add("--candidates", type=values.whole, metavar="N", help="generate at most this many sites")


def _add_reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading files",
        "Needed only where a file leaves doubt. Up to --west-positive, put demand-, sites-, suppliers- or "
        "(for the four on text) matrix- in front to reach one file alone, as in --sites-crs. "
        "hazard- reaches files of polygons.",
    )
    for name, text in FILE_OPTIONS.items():
        kind = _reading(name)
        group.add_argument(flag(name), help=text, **kind)
        for role in COLUMN_OPTIONS:
            if name in file_options(role):
                group.add_argument(flag(f"{role}_{name}"), help=SUPPRESS, **kind)
    for columns in COLUMN_OPTIONS.values():
        for name, text in columns.items():
            group.add_argument(flag(name), help=text, **_reading(name))


def _reading(name: str) -> dict[str, Any]:
    if name in SWITCHES:
        return {"action": "store_true", "default": None}
    return {"metavar": "NAME" if name.endswith("column") else METAVARS.get(name)}


def _add_travel(parser: ArgumentParser) -> None:
    add = _add_group(parser, TRAVEL)
    add("--barrier-road", type=values.place, action="append", metavar="LON,LAT", help="avoid the road here")
    add(
        "--barrier-area",
        type=values.area_or_file,
        action="append",
        metavar="AREA",
        help="avoid a box, polygon or file of them",
    )


def add_settings(parser: ArgumentParser) -> None:
    _add_group(parser, COSTS)
    add = _add_group(parser, RULES)
    add("--zone-column", metavar="NAME", help="sites with one value in this column fail together")
    add("--hazard", type=Path, action="append", metavar="FILE", help="polygons whose sites fail together")
    _add_group(parser, ASSUMPTIONS)
    _add_group(parser, SEARCH)


def add_service_areas(parser: ArgumentParser) -> None:
    _add_group(parser, AREAS)


def _add_group(parser: ArgumentParser, title: str) -> Callable[..., object]:
    """Add the flags of one group of settings, choices first. Returns the function that adds more."""
    add = parser.add_argument_group(title).add_argument
    for setting in sorted(SETTINGS.values(), key=lambda one: not one.kind.choices):
        if setting.group == title:
            name, kind = setting.name, setting.kind
            reading: dict[str, Any] = {"action": BooleanOptionalAction}
            if kind.type is not bool:
                parse = PARSERS.get(name, PARSERS.get(kind.type))
                reading = {"type": parse, "choices": kind.choices or None, "metavar": setting.metavar}
            add(setting.flag or flag(name), dest=name, help=setting.help, **reading)
    return add
