"""GeoJSON and Esri JSON, read here because GDAL passes over a faulty feature without a word."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from planner.files.limits import check_shape
from planner.files.read_options import ReadOptions
from planner.files.tabular.table import Source, Table
from planner.files.vector.esri_json import esri_crs, esri_dates, esri_record, esri_shape, feature_set, is_esri
from planner.files.vector.geometry import points_of
from planner.study.layers import Cell


def json_table(text: str, role: str, options: ReadOptions, source: Source) -> Table:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise source.damaged(f"its JSON breaks off in line {error.lineno}, column {error.colno}") from None
    except (RecursionError, ValueError) as error:
        raise source.damaged(error) from None
    document, features = feature_set(document, role, options.sheet, source), None
    if isinstance(document, dict):
        if "type" in document and ("coordinates" in document or "geometries" in document):
            document = {"geometry": document, "crs": document.get("crs")}
        features = [document] if "geometry" in document else document.get("features")
    if not isinstance(features, list):
        raise source.error(
            "this is JSON, but not GeoJSON or Esri JSON. Export the layer as GeoJSON, or its table as CSV."
        )
    if is_esri(document):
        kind, crs, shape_of = "Esri JSON without curves", esri_crs(document), esri_shape
        record_of: Callable[[Any], dict[str, Any]] = partial(esri_record, dates=esri_dates(document))
    else:
        kind, crs, shape_of, record_of = "GeoJSON", _crs(document), shape, _record
    records, shapes = [], np.full(len(features), None, dtype=object)
    for at, feature in enumerate(features):
        try:
            records.append(record_of(feature))
            with np.errstate(all="ignore"):
                shapes[at] = shape_of(feature["geometry"]) if feature.get("geometry") else None
        except (
            AttributeError,
            LookupError,
            TypeError,
            ValueError,
            OverflowError,
            shapely.errors.ShapelyError,
        ):
            raise source.error(
                f"feature {at + 1} is not valid {kind}. Mend it, or export the layer again."
            ) from None
    names = dict.fromkeys(name for record in records for name in record)
    check_shape(source.name, len(records), len(names))
    columns: dict[str, Sequence[Cell]] = {
        str(_cell(name)): [_cell(record.get(name)) for record in records] for name in names
    }
    if is_esri(document) and shapely.is_missing(shapes).all():
        return Table(source, columns, range(1, len(records) + 1), "feature")
    return Table(
        source, columns, range(1, len(records) + 1), "feature", points_of(shapes, source), crs, shapes=shapes
    )


def _record(feature: dict[str, Any]) -> dict[str, Any]:
    properties = dict(feature.get("properties") or {})
    has_own_id = "id" in map(str.lower, properties)
    return properties if has_own_id or "id" not in feature else {"id": feature["id"]} | properties


def _cell(value: Any) -> Cell:
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, str):
        return value.encode(errors="replace").decode()  # half of a surrogate pair could not be saved again
    cell: Cell = value
    return cell


def _crs(document: dict[str, Any]) -> str:
    """The standard knows only WGS 84, but files from before it may name another."""
    match document.get("crs"):
        case {"properties": {"name": str(name)}}:
            return name
        case {"properties": {"code": int(code)}}:
            return f"EPSG:{code}"
    return "EPSG:4326"
