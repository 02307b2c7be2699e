"""A GIS layer of the user's own road lines."""

from pathlib import Path

import numpy as np
import shapely

from planner.errors import InputError
from planner.network.geometry.crs import to_lonlat
from planner.network.network import OSM_CREDIT, Network
from planner.network.osm.tags import road_from_tags
from planner.network.readers.layer_columns import end_node_ids, row_tags
from planner.network.readers.layer_files import read_layer
from planner.network.readers.noding import join_lines
from planner.progress import Monitor
from planner.wording import counted, listing

_LINE_TYPES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING)


def read_line_layer(path: Path, monitor: Monitor) -> Network:
    monitor.report(f"Reading {path.name}")
    notes: list[str] = []
    shapes, columns, crs = read_layer(path, notes)
    monitor.raise_if_cancelled()

    is_line = np.isin(shapely.get_type_id(shapes), _LINE_TYPES) & (shapely.get_num_coordinates(shapes) >= 2)
    if not is_line.any():
        raise InputError(f"{path.name} has no lines. Choose a layer of roads, not of points or areas.")
    if not is_line.all():
        rows = np.flatnonzero(~is_line) + 1
        notes.append(f"{path.name} has no line in {counted(len(rows), 'row')}, left out: {listing(rows)}.")
    if not crs:
        notes.append(f"{path.name} names no coordinate system. It is read as longitude and latitude.")
    parts, row = shapely.get_parts(np.where(is_line, shapes, None), return_index=True)
    parts, row = parts[~shapely.is_empty(parts)], row[~shapely.is_empty(parts)]
    lonlat = to_lonlat(shapely.get_coordinates(parts), crs, path.name)
    lines = np.split(lonlat, np.cumsum(shapely.get_num_coordinates(parts))[:-1])

    roads = [road_from_tags(tags) for tags in row_tags(columns, len(shapes), path.name, notes)]
    monitor.raise_if_cancelled()
    if barred := [position + 1 for position in np.flatnonzero(is_line) if roads[position] is None]:
        notes.append(
            f"{path.name} has a private way or no road in {counted(len(barred), 'row')}, "
            f"left out: {listing(barred)}."
        )
    ends = None
    if len(row) == is_line.sum():
        tips = np.concatenate([line[[0, -1]] for line in lines])
        ends = end_node_ids(columns, is_line, tips, path.name, notes)
    credit = OSM_CREDIT if columns.keys() & {"osm_id", "osmid", "@id", "highway"} else ""
    return join_lines(lines, [roads[position] for position in row], ends, path.name, credit, notes)
