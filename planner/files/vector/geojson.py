"""GeoJSON, read here because GDAL passes over a faulty feature without a word."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from planner.files.limits import check_shape
from planner.files.tabular.table import Source, Table
from planner.files.vector.geometry import points_of
from planner.study.layers import Cell


def geojson_table(text: str, source: Source) -> Table:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise source.damaged(f"its JSON breaks off in line {error.lineno}, column {error.colno}") from None
    except (RecursionError, ValueError) as error:
        raise source.damaged(error) from None
    features = None
    if isinstance(document, dict):
        if "type" in document and ("coordinates" in document or "geometries" in document):
            document = {"geometry": document, "crs": document.get("crs")}
        features = [document] if "geometry" in document else document.get("features")
    if not isinstance(features, list) or "spatialReference" in document:
        raise source.error("this is JSON, but not GeoJSON. Export the layer as GeoJSON, or its table as CSV.")
    records, shapes = [], np.full(len(features), None, dtype=object)
    for at, feature in enumerate(features):
        try:
            records.append(_record(feature))
            with np.errstate(all="ignore"):
                shapes[at] = shape(feature["geometry"]) if feature.get("geometry") else None
        except (
            AttributeError,
            LookupError,
            TypeError,
            ValueError,
            OverflowError,
            shapely.errors.ShapelyError,
        ):
            raise source.error(
                f"feature {at + 1} is not valid GeoJSON. Mend it, or export the layer again."
            ) from None
    names = dict.fromkeys(name for record in records for name in record)
    check_shape(source.name, len(records), len(names))
    columns: dict[str, Sequence[Cell]] = {
        str(_cell(name)): [_cell(record.get(name)) for record in records] for name in names
    }
    xy = points_of(shapes, source)
    return Table(source, columns, range(1, len(records) + 1), "feature", xy, _crs(document), shapes=shapes)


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
