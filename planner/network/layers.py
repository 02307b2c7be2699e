"""A GIS layer of the user's own road lines."""

import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely

from planner.errors import InputError
from planner.network import limits
from planner.network.layer_columns import Columns, column_key, end_node_ids, row_tags
from planner.network.lines import join_lines
from planner.network.model import OSM_CREDIT, Network
from planner.network.projection import to_lonlat
from planner.network.tags import road_from_tags
from planner.progress import Monitor
from planner.wording import counted, listing

_DRIVERS = {"ESRI Shapefile", "GPKG", "GeoJSON", "ESRIJSON", "KML", "LIBKML", "FlatGeobuf", "OpenFileGDB"}
_ROAD_LAYER_NAME = re.compile(r"road|street|link|edge|highway", re.IGNORECASE)
_LINE_TYPES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING)


def read_line_layer(path: Path, monitor: Monitor) -> Network:
    monitor.report(f"Reading {path.name}")
    _check_files(path)
    notes: list[str] = []
    try:
        with warnings.catch_warnings(action="ignore"):
            shapes, columns, crs = _read(path, notes)
    except (
        pyogrio.errors.DataSourceError,
        pyogrio.errors.DataLayerError,
        UnicodeError,
        shapely.errors.ShapelyError,
    ) as error:
        raise InputError(
            f"{path.name} is cut off, damaged or not a map layer ({str(error)[:200]}). "
            "Save it again from a GIS."
        ) from None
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


def _check_files(path: Path) -> None:
    limits.check_size(path, path.stat().st_size, limits.MOST_LAYER_BYTES)
    if path.suffix.lower() in (".zip", ".kmz"):
        limits.check_archive(path, limits.MOST_LAYER_BYTES)
    elif path.suffix.lower() == ".shp":
        for suffix in (".shx", ".dbf"):
            found = [part for part in map(path.with_suffix, (suffix, suffix.upper())) if part.is_file()]
            if not found:
                raise InputError(
                    f"{path.with_suffix(suffix).name} is missing. A shapefile is several files: "
                    f"copy all of them into the folder of {path.name}."
                )
            limits.check_size(found[0], found[0].stat().st_size, limits.MOST_LAYER_BYTES)
        # GDAL reads the rows past a cut as rows with no line. The header has the size in 16-bit words.
        with path.open("rb") as stream:
            if 2 * int.from_bytes(stream.read(28)[24:], "big") > path.stat().st_size:
                raise InputError(f"{path.name} is cut off or damaged. Fetch it again.")


def _read(path: Path, notes: list[str]) -> tuple[Any, Columns, str | None]:
    source = _source(path)
    layers = [(str(name), str(kind)) for name, kind in pyogrio.list_layers(source) if kind]
    names = [name for name, kind in layers if "Line" in kind or "Curve" in kind]
    names = names or [name for name, kind in layers if kind.startswith("Unknown")]
    if not names:
        raise InputError(f"{path.name} has no lines. Choose a layer of roads, not of points or areas.")
    if len(names) > 1:
        likely = [name for name in names if _ROAD_LAYER_NAME.search(name)]
        if len(likely) != 1:
            raise InputError(
                f"{path.name} has several layers of lines: {listing(names)}. "
                "Save the roads to a file of their own, or name their layer 'roads'."
            )
        notes.append(f"Of the layers of lines in {path.name}, {likely[0]} is read as the roads.")
        names = likely
    if (driver := pyogrio.read_info(source, layer=names[0])["driver"]) not in _DRIVERS:
        raise InputError(f"{path.name} is in the {driver} format. Save its lines as a GeoPackage.")
    meta, _, geometries, values = pyogrio.raw.read(source, layer=names[0], force_2d=True)
    columns = {column_key(name): column for name, column in zip(meta["fields"], values, strict=True)}
    return shapely.from_wkb(geometries), columns, meta["crs"]


def _source(path: Path) -> str:
    """GDAL does not look inside an archive's folders by itself."""
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            shapefiles = [name for name in archive.namelist() if name.lower().endswith(".shp")]
        folders = {name.rpartition("/")[0] for name in shapefiles if not name.startswith("__MACOSX")}
        if len(folders) == 1:
            return f"/vsizip/{path.resolve().as_posix()}/{folders.pop()}"
    return str(path.resolve())
