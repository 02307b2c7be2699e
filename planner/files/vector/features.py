"""Layers of shapefiles, GeoPackages, geodatabases and FlatGeobuf, each feature reduced to a point."""

import math
import re
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError, FeatureError

from planner.files.limits import check_shape
from planner.files.read_formats import LAYERED_SUFFIXES
from planner.files.read_options import ReadOptions
from planner.files.tabular.sheets import choose_sheet
from planner.files.tabular.table import Source, Table
from planner.files.vector.datasets import check_dataset, plainly_named
from planner.files.vector.geometry import points_of
from planner.files.vector.shapefiles import check_shapefile
from planner.study.layers import Cell

_BYTE_FOR_BYTE = "ISO-8859-1"  # text is decoded here, as GDAL knows few of the names of code pages


def feature_table(path: Path, role: str, options: ReadOptions, source: Source) -> Table:
    if path.suffix.lower() == ".shp":
        source.encoding = check_shapefile(path, options.encoding, source)
    else:
        check_dataset(path, source)
    try:
        with warnings.catch_warnings(action="ignore"), plainly_named(path.absolute()) as plain:
            return _read(plain, role, options, source)
    except UnicodeDecodeError as error:
        tried = source.encoding or error.encoding
        raise source.error(f"its text is not {tried}. Name the code page with --encoding.") from None
    except UnboundLocalError:  # pyogrio's answer to a CRS that is not UTF-8
        raise source.damaged("its coordinate system cannot be read") from None
    except (DataSourceError, DataLayerError, FeatureError, shapely.errors.GEOSException) as error:
        detail = re.sub(r"; It might help.*", "", str(error), flags=re.DOTALL)
        raise source.damaged(detail) from error


def _read(path: Path, role: str, options: ReadOptions, source: Source) -> Table:
    layers = {name: kind for name, kind in pyogrio.list_layers(path) if name != "layer_styles"}

    def is_usable(name: str) -> bool:
        return layers[name] is not None and pyogrio.read_info(path, layer=name)["features"] != 0

    if not layers and path.suffix.lower() == ".fgb":
        raise source.damaged("its header cannot be read")
    wanted = options.sheet if path.suffix.lower() in LAYERED_SUFFIXES else None
    layer = choose_sheet(list(layers), wanted, role, source, is_usable)
    encoding = _BYTE_FOR_BYTE if source.encoding else None
    info = pyogrio.read_info(path, layer=layer, encoding=encoding)
    check_shape(source.name, info["features"], len(info["fields"]))
    meta, feature_ids, shapes, fields = pyogrio.raw.read(
        path, layer=layer, encoding=encoding, force_2d=True, return_fids=True, datetime_as_string=True
    )
    if not (len(feature_ids) or len(info["fields"])) and path.suffix.lower() == ".gdb":
        raise source.damaged(f"layer {layer!r} has neither fields nor features")
    if len(feature_ids) < info["features"] and path.suffix.lower() in (".gdb", ".fgb"):
        raise source.damaged(f"only {len(feature_ids):,} of its {info['features']:,} features can be read")
    columns: dict[str, Sequence[Cell]] = {
        name: _cells(values, str(kind))
        for name, kind, values in zip(meta["fields"], meta["dtypes"], fields, strict=True)
    }
    if source.encoding:
        decoded = partial(_decoded, source.encoding)
        columns = {decoded(name): list(map(decoded, cells)) for name, cells in columns.items()}
    if info["fid_column"].lower() not in ("", "fid"):
        columns = {info["fid_column"]: feature_ids.tolist()} | columns
    shapes = None if shapes is None else shapely.from_wkb(shapes, on_invalid="fix")
    xy = None if shapes is None else points_of(shapes, source)
    return Table(source, columns, range(1, len(feature_ids) + 1), "feature", xy, meta["crs"], shapes=shapes)


def _decoded(encoding: str, cell: Any) -> Any:
    return cell.encode(_BYTE_FOR_BYTE).decode(encoding) if isinstance(cell, str) else cell


def _cells(values: Any, kind: str) -> list[Cell]:
    """A column of whole numbers with a gap arrives as floats."""
    restore = int if kind.startswith("int") else bool if kind == "bool" else float

    def cell(value: object) -> Cell:
        if isinstance(value, float):
            return None if math.isnan(value) else restore(value)
        if isinstance(value, np.ndarray):
            return "; ".join(map(str, value.tolist()))
        if isinstance(value, bytes):
            return value.hex()
        return value if value is None or isinstance(value, str | int) else str(value)

    return list(map(cell, values.tolist()))
