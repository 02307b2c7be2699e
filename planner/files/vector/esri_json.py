"""Esri JSON: an ArcGIS server's answer to a query, or the output of Features To JSON."""

import datetime
from functools import reduce
from typing import Any

import shapely

from planner.files.tabular.sheets import choose_sheet
from planner.files.tabular.table import Source, quoted

_ESRI_CODES = (range(37_000, 38_000), range(53_000, 55_000), range(102_000, 1_000_000))
_EPOCH = datetime.datetime(1970, 1, 1)


def is_esri(document: Any) -> bool:
    match document:
        case {"features": [{"attributes": _}, *_]} | {"features": list(), "spatialReference": _}:
            return True
        case {"features": list(), "geometryType": _} | {"features": list(), "fields": _}:
            return "type" not in document
    return False


def feature_set(document: Any, role: str, sheet: str | None, source: Source) -> Any:
    """The part of any JSON document that has its features. An answer that is not whole is told."""
    match document:
        case {"error": {"message": message}}:
            raise source.error(f"it holds a server's error, {quoted(message)}, and no features. Ask again.")
        case {"layers": [{"featureSet": _} | {"features": _}, *_] as layers}:
            named = {_layer_name(one, at): one for at, one in enumerate(layers) if isinstance(one, dict)}
            layer = named[choose_sheet(list(named), sheet, role, source)]
            document = layer.get("featureSet", layer)
    note_if_truncated(document, source)
    if is_esri(document) and document.get("transform"):
        raise source.error(
            "its coordinates are quantized. Ask the server again without quantizationParameters."
        )
    return document


def note_if_truncated(document: Any, source: Source) -> None:
    match document:
        case {"features": list(features), "exceededTransferLimit": True} | {
            "features": list(features),
            "properties": {"exceededTransferLimit": True},
        }:
            source.note(
                f"the server cut this answer off at {len(features):,} features (exceededTransferLimit), "
                "so the rest are missing. Export the whole layer, or fetch the other pages with resultOffset."
            )


def _layer_name(layer: dict[str, Any], position: int) -> str:
    match layer:
        case {"layerDefinition": {"name": str(name)}}:
            return name
    return str(layer.get("id", position))


def esri_dates(document: dict[str, Any]) -> list[str]:
    fields = document.get("fields")
    described = [one for one in fields if isinstance(one, dict)] if isinstance(fields, list) else []
    return [str(one.get("name")) for one in described if one.get("type") == "esriFieldTypeDate"]


def esri_record(feature: dict[str, Any], dates: list[str]) -> dict[str, Any]:
    record = dict(feature.get("attributes") or {})
    for name in dates:
        if isinstance(milliseconds := record.get(name), int | float):
            moment = _EPOCH + datetime.timedelta(milliseconds=milliseconds)
            record[name] = moment.isoformat().removesuffix("T00:00:00")
    return record


def esri_shape(geometry: dict[str, Any]) -> Any:
    def flat(vertices: list[Any]) -> list[Any]:
        return [(float(x), float(y)) for x, y, *_ in vertices]

    match geometry:
        case {"x": None | "NaN"}:
            return None
        case {"x": x, "y": y}:
            return shapely.Point(float(x), float(y))
        case {"points": points}:
            return shapely.MultiPoint(flat(points))
        case {"paths": paths}:
            return shapely.line_merge(shapely.MultiLineString(list(map(flat, paths))))
        case {"rings": rings}:
            # Shells and holes come in one list, in any order. A place is inside if an odd number enclose it.
            areas = [shapely.make_valid(shapely.Polygon(flat(ring))) for ring in rings]
            return reduce(shapely.symmetric_difference, areas) if areas else None
        case {"xmin": west, "ymin": south, "xmax": east, "ymax": north}:
            return shapely.box(west, south, east, north)
    raise ValueError("curves and multipatches are not read")


def esri_crs(document: dict[str, Any]) -> str | None:
    """The layer's, or else that of its first shape."""
    match document:
        case {"spatialReference": dict(stated)} | {
            "features": [{"geometry": {"spatialReference": dict(stated)}}, *_]
        }:
            if isinstance(code := stated.get("latestWkid") or stated.get("wkid"), int):
                return f"{'ESRI' if any(code in codes for codes in _ESRI_CODES) else 'EPSG'}:{code}"
            return str(stated.get("wkt2") or stated.get("wkt") or "") or None
    return None
