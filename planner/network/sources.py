"""Opens any supported network file. Each reader's libraries load only when its kind of file is opened."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Unpack

from planner.errors import InputError
from planner.network.lines.options import LineOptions, checked, line_flag
from planner.network.network import Network
from planner.progress import SILENT, Monitor
from planner.wording import listing

EXTRACT_SUFFIXES = (".osm.pbf", ".pbf", ".osm", ".osm.gz", ".osm.bz2", ".osm.xml")
GRAPH_SUFFIXES = (".graphml", ".graphml.gz", ".gml", ".gml.gz")
LAYER_SUFFIXES = (".shp", ".zip", ".gpkg", ".geojson", ".json", ".kml", ".kmz", ".fgb")
NETWORK_SUFFIXES = EXTRACT_SUFFIXES + GRAPH_SUFFIXES + LAYER_SUFFIXES


def open_network(
    path: str | os.PathLike[str],
    *,
    cost_attribute: str | None = None,
    monitor: Monitor = SILENT,
    **options: Unpack[LineOptions],
) -> Network:
    """Read a road network or a backbone from a file.

    Args:
        path: An OpenStreetMap extract (.osm.pbf, .osm, .osm.gz, .osm.bz2), a graph (.graphml or .gml, gzipped
            or not), or a layer of lines (.shp, .zip, .gpkg, .geojson, .json, .kml, .kmz, .fgb). A graph is a
            backbone, unless it is a street graph as osmnx saves them.
        cost_attribute: For a backbone, the link attribute to use as distance, or "hops" for 1 a link. None
            takes each link's great-circle length.
        monitor: Receives progress, and may cancel.
        **options: For a layer of lines. ``layer`` picks one of a file's layers. ``oneway_column``,
            ``road_class_column``, ``speed_column``, ``reverse_speed_column``, ``access_column``,
            ``level_column``, ``start_level_column``, ``end_level_column``, ``bridge_column``,
            ``tunnel_column``, ``start_node_column`` and ``end_node_column`` each name a column, or "none".
            ``oneway_codes``, ``road_class_codes`` and ``access_codes`` say what a column's values mean, as in
            ``{"N": "closed"}``. ``speed_unit`` is "km/h", "mph" or "m/s", or "hours", "minutes" or "seconds"
            for the time that each line takes.

    Returns:
        The network, with any warnings in its ``notes``.

    Raises:
        InputError: The file is missing, damaged, too large, of another kind or without roads; an
            option names no column or layer of the file, or a direction's code is not known; or
            ``cost_attribute`` is given for roads, or is not a number of 0 or more on every link.
        CancelledError: The monitor cancelled the work.
    """
    path = Path(path)
    name = path.name.lower()
    if (given := checked(options)) and not name.endswith(LAYER_SUFFIXES):
        raise InputError(
            f"{line_flag(min(given))} is for a layer of lines, and {path.name} is none. Leave it out."
        )
    with _readable(path):
        if name.endswith(GRAPH_SUFFIXES):
            from planner.network.readers.backbones import from_graph
            from planner.network.readers.graphml import read_graph
            from planner.network.readers.street_graphs import from_street_graph, is_street_graph

            graph = read_graph(path, monitor)
            if not is_street_graph(graph):
                return from_graph(graph, cost_attribute, name=path.name, credit=_credit(graph))
            _refuse_attribute(path, cost_attribute)
            return from_street_graph(graph, path.name, monitor)
        if name.endswith(LAYER_SUFFIXES):
            from planner.network.lines.read import LineReader

            _refuse_attribute(path, cost_attribute)
            return LineReader(path, given).network(monitor)
        # A browser saves a second copy as "city.osm (1).gz".
        if name.endswith(EXTRACT_SUFFIXES) or (".osm" in name and name.endswith((".gz", ".bz2"))):
            from planner.network.osm.extracts import read_extract

            _refuse_attribute(path, cost_attribute)
            return read_extract(path, monitor)
    kinds = listing(NETWORK_SUFFIXES, most=len(NETWORK_SUFFIXES))
    raise InputError(f"{path.name} is not a kind of network file that can be opened. The kinds are {kinds}.")


def edge_attributes(path: str | os.PathLike[str]) -> tuple[str, ...]:
    """The choices for a backbone's ``cost_attribute``, ending in "hops". Empty for a file of roads."""
    path = Path(path)
    if not path.name.lower().endswith(GRAPH_SUFFIXES):
        return ()
    from planner.network.readers.backbones import link_attributes
    from planner.network.readers.graphml import read_graph
    from planner.network.readers.street_graphs import is_street_graph

    with _readable(path):
        graph = read_graph(path, SILENT)
    return () if is_street_graph(graph) else link_attributes(graph)


@contextmanager
def _readable(path: Path) -> Iterator[None]:
    try:
        if not path.is_file():
            problem = "is not a file" if path.exists() else "does not exist"
            raise InputError(f"{path} {problem}. Check the name and the folder.")
        if not path.stat().st_size:
            raise InputError(f"{path.name} is empty. Fetch it again.")
        yield
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from None


def _refuse_attribute(path: Path, cost_attribute: str | None) -> None:
    if cost_attribute:
        raise InputError(
            f"{path.name} holds roads, which are measured by distance or time. "
            f"Leave out the link attribute {cost_attribute!r}: it is for backbones."
        )


def _credit(graph: Any) -> str:
    return "Internet Topology Zoo, CC BY 4.0" if "Topology Zoo" in str(graph.graph.get("Creator")) else ""
