"""The options that say where the distances come from."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from planner.cli import values
from planner.network.lines.options import MEANINGS, ROLES, SPEED_UNITS, line_flag


def add_distances(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("where the distances come from")
    add = group.add_mutually_exclusive_group().add_argument
    add("--roads", type=Path, metavar="FILE", help="an OSM extract, GraphML, GML or a layer of lines")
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


def _add_lines(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading a layer of lines",
        "Needed only where the file of --roads leaves doubt. A column may be 'none'.",
    ).add_argument
    add(line_flag("layer"), dest="layer", metavar="NAME", help="the layer of roads, in a file with several")
    for role, what in ROLES.items():
        add(line_flag(f"{role}_column"), metavar="NAME", help=f"the column of {what}")
        if role in MEANINGS:
            text = f"what its values mean: {', '.join(MEANINGS[role])}"
            add(line_flag(f"{role}_codes"), type=_codes, metavar="CODE=MEANING,…", help=text)
    add("--speed-unit", choices=SPEED_UNITS, help="the unit of the speeds, or of each line's travel time")


def _codes(text: str) -> dict[str, str]:
    pairs = [pair.rpartition("=") for pair in values.ids(text)] if text.strip(", ") else []
    if not (pairs and all(equals for _, equals, _ in pairs)):
        raise ArgumentTypeError(f"{text!r} is not a list of codes. Write it as in 1=along,2=against")
    return {code: meaning.strip().lower() for code, _, meaning in pairs}
