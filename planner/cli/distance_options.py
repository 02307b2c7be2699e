"""The options that say where the distances come from."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any

from planner.cli import values
from planner.network.lines.options import ALL_ROWS, LINE_OPTIONS, MEANINGS, ROLES, SPEED_UNITS, line_flag


def add_distances(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("where the distances come from")
    add = group.add_mutually_exclusive_group().add_argument
    add("--roads", type=Path, metavar="FILE", help="OSM data, a layer of lines, an edge list or a graph")
    add("--place", metavar="NAME", help="search for a place and download its roads")
    add("--box", type=values.box, metavar="W,S,E,N", help="download the roads of a box")
    add("--straight-line", action="store_true", help="great-circle distances")
    add("--matrix", type=Path, metavar="FILE", help="your own distances, in your own unit")
    add("--benchmark", type=Path, metavar="FILE", help="an OR-Library, UflLib, p-median or TSPLIB file")
    group.add_argument(
        "--edge-attribute", metavar="NAME", help="what a backbone's links cost, such as latency"
    )
    group.add_argument(
        "--margin", type=values.number, metavar="METRES", help="roads to download round the area"
    )
    _add_lines(parser)


def line_options(options: Namespace) -> dict[str, Any]:
    """Those that were given, as the keywords of ``open_network``."""
    found = {name: getattr(options, line_flag(name)[2:].replace("-", "_"), None) for name in LINE_OPTIONS}
    return {name: value for name, value in found.items() if value is not None}


def _add_lines(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading a layer of lines or an edge list",
        "Needed only where the file of --roads leaves doubt. A column may be 'none'.",
    ).add_argument
    add(line_flag("layer"), metavar="NAME", help="the layer or sheet of roads, in a file with several")
    add(line_flag("crs"), metavar="CRS", help="its coordinate system, such as EPSG:27700")
    add(line_flag("encoding"), metavar="NAME", help="a text table's code page, such as cp1252")
    add(line_flag("delimiter"), metavar="CHAR", help="a text table's separator")
    add(line_flag("decimal"), metavar="MARK", help="a table's decimal mark: point or comma")
    for role, what in ROLES.items():
        every = f", or '{ALL_ROWS}' for every row of an edge list" * (role == "oneway")
        add(line_flag(f"{role}_column"), metavar="NAME", help=f"the column of {what}{every}")
        if role in MEANINGS:
            text = f"what its values mean: {', '.join(MEANINGS[role])}"
            add(line_flag(f"{role}_codes"), type=_codes, metavar="CODE=MEANING,…", help=text)
    add("--speed-unit", choices=SPEED_UNITS, help="the unit of the speeds, or of each line's travel time")


def _codes(text: str) -> dict[str, str]:
    pairs = [pair.rpartition("=") for pair in values.ids(text)] if text.strip(", ") else []
    if not (pairs and all(equals for _, equals, _ in pairs)):
        raise ArgumentTypeError(f"{text!r} is not a list of codes. Write it as in 1=along,2=against")
    return {code: meaning.strip().lower() for code, _, meaning in pairs}
