"""Opens the formats that hold only networks or map layers. A reader's libraries load only when it is needed.

Tables and Python objects are opened by ``planner.files.networks``, which hands other files to this module.
"""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Unpack

from planner.errors import InputError
from planner.network.kinds import EXTRACT_SUFFIXES, GRAPH_SUFFIXES, LAYER_SUFFIXES, kind_of, whole_dataset
from planner.network.lines.options import TEXT_OPTIONS, LineOptions, checked, line_flag
from planner.network.network import Network
from planner.progress import SILENT, Monitor
from planner.wording import listing


def open_network(
    path: str | os.PathLike[str],
    *,
    cost_attribute: str | None = None,
    monitor: Monitor = SILENT,
    **options: Unpack[LineOptions],
) -> Network:
    """OpenStreetMap data, a graph or a layer of lines. It takes the arguments of ``planner.open_network``."""
    path, given = whole_dataset(Path(path)), checked(options)
    if kind := kind_of(path):
        refuse_options(given, path.name, is_layer=kind == "lines")
    with readable(path, may_be_folder=path.suffix.lower() == ".gdb"):
        if kind is None:
            suffixes = EXTRACT_SUFFIXES + GRAPH_SUFFIXES + LAYER_SUFFIXES
            raise InputError(
                f"{path.name} is not a kind of network file that can be opened. The kinds are "
                f"{listing(suffixes, most=len(suffixes))}, and tables: CSV, a workbook or Parquet."
            )
        if kind == "graph":
            from planner.network.readers.backbones import from_graph
            from planner.network.readers.graphml import read_graph
            from planner.network.readers.street_graphs import from_street_graph, is_street_graph

            graph = read_graph(path, monitor)
            if not is_street_graph(graph):
                return from_graph(graph, cost_attribute, name=path.name)
            refuse_attribute(path.name, cost_attribute)
            return from_street_graph(graph, path.name, monitor)
        refuse_attribute(path.name, cost_attribute)
        if kind == "lines":
            from planner.network.lines.files import read_layer
            from planner.network.lines.read import LineReader

            monitor.report(f"Reading {path.name}")
            notes: list[str] = []
            layer = read_layer(path, given.get("layer"), notes)
            return LineReader(layer, path.name, given, notes).network(monitor)
        from planner.network.osm.extracts import read_extract
        from planner.network.osm.saved_answers import read_osm_text

        return (read_extract if path.suffix.lower() == ".pbf" else read_osm_text)(path, monitor)


def edge_attributes(path: str | os.PathLike[str]) -> tuple[str, ...]:
    """The choices for a graph's ``cost_attribute``, ending in "hops". Empty for any other file."""
    path = Path(path)
    if kind_of(path) != "graph":
        return ()
    from planner.network.readers.backbones import link_attributes
    from planner.network.readers.graphml import read_graph
    from planner.network.readers.street_graphs import is_street_graph

    with readable(path):
        graph = read_graph(path, SILENT)
    return () if is_street_graph(graph) else link_attributes(graph)


@contextmanager
def readable(path: Path, *, may_be_folder: bool = False) -> Iterator[None]:
    try:
        if not (path.is_file() or (may_be_folder and path.is_dir())):
            problem = "is not a file" if path.exists() else "does not exist"
            raise InputError(f"{path} {problem}. Check the name and the folder.")
        if path.is_file() and not path.stat().st_size:
            raise InputError(f"{path.name} is empty. Fetch it again.")
        yield
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from None


def refuse_options(given: Mapping[str, Any], name: str, *, is_layer: bool) -> None:
    """For a source that is no table."""
    if idle := [option for option in given if option in TEXT_OPTIONS or not is_layer]:
        kind = "a table" if min(idle) in TEXT_OPTIONS else "a layer of lines"
        raise InputError(f"{line_flag(min(idle))} is for {kind}, and {name} is none. Leave it out.")


def refuse_attribute(name: str, cost_attribute: str | None) -> None:
    if cost_attribute:
        raise InputError(
            f"{name} holds roads, which are measured by distance or time. "
            f"Leave out the link attribute {cost_attribute!r}: it is for backbones."
        )
