"""The commands and their options. It imports nothing heavy, so help is instant."""

from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from pathlib import Path

from planner.about import NAME, VERSION
from planner.cli import values
from planner.cli.study_options import SAMPLE_NAMES, add_inputs, add_service_areas, add_settings

EXIT_STATUSES = "Exit status: 0 a plan, 2 bad input, 3 no plan is possible, 4 none was found in time."


def _solve(parser: ArgumentParser) -> None:
    add_inputs(parser)
    add_settings(parser)
    add = parser.add_argument_group("what the backups buy").add_argument
    add("--fail", type=values.ids, action="extend", metavar="ID,ID", help="also show these sites out")
    add("--fail-zone", action="append", metavar="NAME", help="also show this zone or hazard out")
    add(
        "--close-road", type=values.place, action="append", metavar="LON,LAT", help="also show this road shut"
    )
    add(
        "--close-area",
        type=values.area_or_file,
        action="append",
        metavar="AREA",
        help="W,S,E,N, LON,LAT corners or a file of polygons",
    )
    add("--weakest", action="store_true", help="rank every single outage; worst pair; peak loads")
    add("--weakest-links", action="store_true", help="rank the link cuts or road closures that harm most")
    add("--price", action="store_true", help="what the backups and the safety rules cost")
    add(
        "--sweep",
        choices=("backups", "sites", "added"),
        action="append",
        help="solve for many weights, counts of sites, or sites added to today's",
    )
    add("--sweep-counts", type=values.wholes, metavar="P,P", help="the numbers of sites to sweep, or to add")
    add("--evaluate", type=values.ids, action="extend", metavar="ID,ID", help="open just these; compare")
    add_service_areas(parser)
    add = parser.add_argument_group("output").add_argument
    add(
        "--out",
        type=Path,
        action="append",
        default=[],
        metavar="PATH",
        help="layers (.shp .gpkg .geojson .kml .parquet .csv .xlsx), map (.png .svg), report "
        "(.html .pdf) or study (.plan); may be repeated",
    )
    add("--out-crs", metavar="CRS", help="of the exported layers (default WGS 84)")
    add("--along-roads", action="store_true", help="export each link as its route")
    add("--copy-as", metavar="NAME", help="solve a copy of the scenario, under this name")
    add("--rename", metavar="NAME", help="give the scenario this name")
    add("--json", action="store_true", help="print the result as JSON")


def _distances(parser: ArgumentParser) -> None:
    add_inputs(parser)
    parser.add_argument(
        "--out", type=Path, metavar="PATH", help=".csv, .xlsx or .parquet (default: standard output)"
    )


def _compare(parser: ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY.plan", help="a saved study")
    parser.add_argument(
        "scenarios", nargs="*", metavar="SCENARIO", help="the first is the base (default: all)"
    )
    parser.add_argument("--json", action="store_true", help="print the comparison as JSON")


def _batch(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "the batch", "With no table or grid, a saved study's scenarios are solved."
    )
    add = group.add_mutually_exclusive_group().add_argument
    add("--scenarios", type=Path, metavar="FILE", help="a table: a row per scenario, a column per setting")
    add("--grid", action="append", metavar="SETTING=A,B", help="every combination; may be repeated")
    group.add_argument("--out", type=Path, required=True, metavar="PATH", help="the results: .csv or .xlsx")
    add = group.add_mutually_exclusive_group().add_argument
    add("--workers", type=values.whole, metavar="N", help="processes on this machine (default: one per core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    add_inputs(parser)
    add_settings(parser)
    parser.epilog = "Exit status: 0 every scenario has an answer, 1 some failed, 2 bad input."


# Each runs from planner/cli/<name>_command.py.
COMMANDS: dict[str, tuple[str, Callable[[ArgumentParser], None]]] = {
    "solve": ("solve without a window", _solve),
    "distances": ("write the distance table: demand,site,distance", _distances),
    "compare": ("compare the scenarios of a saved study", _compare),
    "batch": ("solve many scenarios into one table", _batch),
}


def parse(arguments: Sequence[str]) -> Namespace:
    """``command`` is None for the window."""
    if not arguments or arguments[0] not in COMMANDS:
        return _parse_window(arguments)
    command, (summary, add_options) = arguments[0], COMMANDS[arguments[0]]
    parser = ArgumentParser(
        prog=f"planner {command}",
        usage="%(prog)s [STUDY.plan] [options]",
        description=f"{summary.capitalize()}.",
        epilog=EXIT_STATUSES,
        allow_abbrev=False,
    )
    add_options(parser)
    parser.add_argument("--quiet", action="store_true", help="show no progress")
    # A batch solves in other processes, whose logs do not reach this one.
    if command in ("solve", "compare"):
        parser.add_argument("--verbose", action="store_true", help="log each solver phase: time, cost, bound")
    return parser.parse_args(
        values.attach_negatives(arguments[1:]), Namespace(command=command, verbose=False)
    )


def _parse_window(arguments: Sequence[str]) -> Namespace:
    commands = "\n".join(f"  planner {name:<12}{summary}" for name, (summary, _) in COMMANDS.items())
    parser = ArgumentParser(
        prog="planner",
        usage="planner [STUDY.plan]\n       planner COMMAND [options]",
        description=f"{NAME} places warehouses or caches so that service survives a failure.\n"
        "With no command, it opens the window.",
        epilog=f"commands (each has its own --help):\n{commands}",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("study", nargs="?", type=Path, metavar="STUDY.plan", help="a saved study to open")
    parser.add_argument("--sample", choices=SAMPLE_NAMES, help="open a sample, solved")
    parser.add_argument("--version", action="version", version=f"{NAME} {VERSION}")
    options, unknown = parser.parse_known_args(arguments, Namespace(command=None))
    if unknown or (options.study is not None and not options.study.is_file()):
        problem = f"no study or command {str(options.study)!r}"
        if unknown and arguments[0].startswith("-"):
            problem = f"the window has no option {unknown[0]}"
        elif unknown and options.study.is_file():
            problem = f"the window takes one study and no {unknown[0]}"
        parser.error(f"{problem}. The commands are {', '.join(COMMANDS)}; a command comes first.")
    return options
