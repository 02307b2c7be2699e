"""The options that say where the distances come from."""

from argparse import ArgumentParser
from pathlib import Path

from planner.cli import values


def add_distances(parser: ArgumentParser) -> None:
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
