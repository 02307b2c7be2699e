"""Layers of shapefiles, GeoPackages and KML, each feature reduced to a point."""

import math
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from planner.files.reading.decoding import read_text
from planner.files.reading.geometry import points_of
from planner.files.reading.kml import check_kml
from planner.files.reading.limits import check_shape
from planner.files.reading.options import ReadOptions
from planner.files.reading.shapefiles import check_shapefile
from planner.files.reading.sheets import choose_sheet
from planner.files.reading.table import Source, Table, filled
from planner.study.layers import Cell

_KML_DISPLAY_FIELDS = {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}
_KML_OPTIONAL_FIELDS = {"id", "Name", "description", "timestamp", "begin", "end", "snippet"}
_GENERATED_KML_ID = re.compile(r"ID_\d+|.+\.\d+|[0-9A-F]{20}")
_XML_DECLARATION = re.compile(r"^\s*<\?xml[^>]*?(?:encoding=[\"']([\w-]+)[^>]*)?\?>")


def feature_table(path: Path, role: str, options: ReadOptions, source: Source) -> Table:
    try:
        with warnings.catch_warnings(action="ignore"):
            return _read(path, role, options, source)
    except UnicodeDecodeError as error:
        raise source.error(f"its text is not {error.encoding}. Name the code page with --encoding.") from None
    except (DataSourceError, DataLayerError, shapely.errors.GEOSException) as error:
        detail = re.sub(r"'?/vsimem/[^\s']*'?|; It might help.*", "", str(error), flags=re.DOTALL)
        raise source.damaged(detail) from error


def _read(path: Path, role: str, options: ReadOptions, source: Source) -> Table:
    # GDAL picks its driver by the contents, so each format's start is checked first.
    suffix = path.suffix.lower()
    data: Path | bytes = path.resolve()
    if suffix == ".shp":
        source.encoding = check_shapefile(path, options.encoding, source)
    elif suffix == ".gpkg":
        with path.open("rb") as file:
            if file.read(15) != b"SQLite format 3":
                raise source.damaged("it does not start as a GeoPackage does")
        if "!" in str(data):
            data = path.read_bytes()  # pyogrio takes "!" for the end of an archive's name
    else:
        data = _kml_in_utf8(path, options, source)

    layers = {name: kind for name, kind in pyogrio.list_layers(data) if name != "layer_styles"}

    def is_usable(name: str) -> bool:
        return layers[name] is not None and pyogrio.read_info(data, layer=name)["features"] != 0

    wanted = options.sheet if suffix in (".gpkg", ".kml") else None
    layer = choose_sheet(list(layers), wanted, role, source, is_usable)
    info = pyogrio.read_info(data, layer=layer, encoding=source.encoding)
    check_shape(source.name, info["features"], len(info["fields"]))
    meta, feature_ids, shapes, fields = pyogrio.raw.read(
        data, layer=layer, encoding=source.encoding, force_2d=True, return_fids=True, datetime_as_string=True
    )
    columns: dict[str, Sequence[Cell]] = {
        name: _cells(values, str(kind))
        for name, kind, values in zip(meta["fields"], meta["dtypes"], fields, strict=True)
    }
    if suffix == ".kml":
        columns = {name: cells for name, cells in columns.items() if _is_users_kml_field(name, cells)}
        # GDAL keeps the name "id" for the XML attribute, and gives a field of that name a suffix.
        if own_id := next((name for name in columns if name.lower() == "id2"), None):
            columns.pop("id", None)
            columns = {own_id[:-1]: columns.pop(own_id)} | columns
    elif info["fid_column"].lower() not in ("", "fid"):
        columns = {info["fid_column"]: feature_ids.tolist()} | columns
    xy = None if shapes is None else points_of(shapely.from_wkb(shapes, on_invalid="fix"), source)
    return Table(source, columns, range(1, len(feature_ids) + 1), "feature", xy, meta["crs"])


def _kml_in_utf8(path: Path, options: ReadOptions, source: Source) -> bytes:
    with path.open("rb") as file:
        declared = _XML_DECLARATION.match(file.read(200).decode("latin-1"))
    stated = ReadOptions(encoding=options.encoding or (declared[1] if declared else None)).encoding
    text = _XML_DECLARATION.sub("", read_text(path, stated, source), count=1).lstrip()
    if not (text.startswith("<") and "<kml" in text[:4096]):
        raise source.error("this is not KML. Export the layer again.")
    data = b'<?xml version="1.0" encoding="UTF-8"?>\n' + text.encode()
    check_kml(data, source)
    return data


def _is_users_kml_field(name: str, cells: Sequence[Cell]) -> bool:
    if name == "id":
        return not all(_GENERATED_KML_ID.fullmatch(str(cell)) for cell in filled(cells))
    return name not in _KML_DISPLAY_FIELDS and (name not in _KML_OPTIONAL_FIELDS or bool(filled(cells)))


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
