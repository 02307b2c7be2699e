"""Opens a network of any kind. Tables are read here, as ``planner.network`` lies below their readers."""

import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from planner.errors import InputError
from planner.files.networks.kinds import is_table_file
from planner.files.read_formats import PARQUET_SUFFIXES
from planner.network import sources
from planner.network.lines.options import LineOptions, checked
from planner.network.network import Network
from planner.progress import SILENT, Monitor

if TYPE_CHECKING:
    from networkx import Graph
    from pandas import DataFrame


def open_network(
    path: "str | os.PathLike[str] | Graph | DataFrame | tuple[DataFrame, DataFrame]",
    *,
    cost_attribute: str | None = None,
    monitor: Monitor = SILENT,
    **options: Unpack[LineOptions],
) -> Network:
    """Read a road network or a backbone from a file, a graph or a frame.

    Args:
        path: A file: OpenStreetMap data (.osm.pbf, .osm, .osm.gz, .osm.bz2, .xml, Overpass's .json), a graph
            (.graphml or .gml, gzipped or not), a layer of lines (.shp, .zip, .gpkg, .gdb, .geojson, .json,
            .kml, .kmz, .fgb, .parquet), or a table of links or of WKT lines (.csv, .xlsx and the like). Or an
            object: a networkx graph, a GeoDataFrame of lines, a DataFrame of links, or a pair of frames
            ``(nodes, edges)``. Lines and osmnx's graphs are roads; other graphs and links are a backbone.
        cost_attribute: For a backbone, the attribute or column to use as distance, in its own unit, or "hops"
            for 1 a link. None takes a table's column of lengths, times or costs, or else each link's
            great-circle length. Given with an osmnx graph in memory, it makes that a backbone.
        monitor: Receives progress, and may cancel.
        **options: For a layer of lines or a table. ``layer`` picks one of a file's layers or sheets, and
            ``crs`` names its coordinate system. ``encoding``, ``delimiter`` and ``decimal`` are for a table.
            ``oneway_column``, ``road_class_column``, ``speed_column``, ``reverse_speed_column``,
            ``access_column``, ``level_column``, ``start_level_column``, ``end_level_column``,
            ``bridge_column``, ``tunnel_column``, ``start_node_column`` and ``end_node_column`` each name a
            column, or "none". ``oneway_column="all"`` makes every row of a table of links one-way.
            ``oneway_codes``, ``road_class_codes`` and ``access_codes`` say what a column's values mean, as in
            ``{"N": "closed"}``. ``speed_unit`` is "km/h", "mph" or "m/s", or "hours", "minutes" or "seconds"
            for the time that each line takes.

    Returns:
        The network, with any warnings in its ``notes``.

    Raises:
        InputError: The source is missing, damaged, too large, of another kind or without roads; an
            option names no column or layer of it, or a direction's code is not known; or
            ``cost_attribute`` is given for a file of roads, or is not a number of 0 or more on every link.
        CancelledError: The monitor cancelled the work.
    """
    given = checked(options)
    if not isinstance(cost_attribute, str | None):
        raise InputError(f"cost_attribute cannot be {cost_attribute!r}. Give the name of one, as text.")
    if not isinstance(path, str | os.PathLike):
        try:
            return _from_object(path, cost_attribute, given, monitor)
        except InputError as error:
            raise InputError(str(error).replace("--edge-attribute", "cost_attribute")) from None
    if not is_table_file(Path(path)):
        return sources.open_network(path, cost_attribute=cost_attribute, monitor=monitor, **options)
    from planner.files.networks.link_tables import open_frame, open_links
    from planner.files.networks.table_reader import TableReader

    path = Path(path)
    monitor.report(f"Reading {path.name}")
    if path.suffix.lower() in PARQUET_SUFFIXES:
        return _from_frames([open_frame(path, given)], path.name, cost_attribute, given, monitor)
    return TableReader(open_links(path, given), cost_attribute, given).network(monitor)


def _from_object(source: Any, cost: str | None, given: Mapping[str, Any], monitor: Monitor) -> Network:
    if _is_a(source, "networkx", "Graph"):
        from planner.network.readers.graph_objects import from_graph_object

        sources.refuse_options(given, "a graph", is_layer=False)
        return from_graph_object(source, cost, monitor)
    if _is_a(source, "geopandas", "GeoSeries"):
        source = source.to_frame("geometry")
    frames = source if isinstance(source, tuple | list) and len(source) == 2 else [source]
    if not all(_is_a(frame, "pandas", "DataFrame") for frame in frames):
        remedy = (
            "It is open already: give it to Study as network."
            if isinstance(source, Network)
            else "Give a file's path, a networkx or osmnx graph, a GeoDataFrame of lines, a DataFrame with "
            "the columns source, target and length, or a pair of frames (nodes, edges)."
        )
        raise InputError(f"open_network cannot read an object of type {type(source).__name__}. {remedy}")
    sources.refuse_options(given, "a frame", is_layer=True)
    return _from_frames(frames, "", cost, given, monitor)


def _from_frames(
    frames: Iterable[Any], name: str, cost: str | None, given: Mapping[str, Any], monitor: Monitor
) -> Network:
    from planner.files.networks.link_tables import frame_links
    from planner.files.networks.table_reader import TableReader
    from planner.network.readers.graph_objects import from_graph_object, holds_street_edges, street_graph_of

    *nodes, edges = sorted(frames, key=holds_street_edges)
    if holds_street_edges(edges) and not given:
        return from_graph_object(street_graph_of(edges, *nodes, name=name), cost, monitor)
    return TableReader(frame_links(edges, *nodes, name=name), cost, given).network(monitor)


def _is_a(thing: object, library: str, kind: str) -> bool:
    """Without loading the library: if nothing has, the thing is not of it."""
    return library in sys.modules and isinstance(thing, getattr(sys.modules[library], kind))
