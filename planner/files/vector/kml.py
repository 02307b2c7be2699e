"""KML, read here because GDAL renames fields, splits a layer by folder and passes over what it cannot use."""

import html
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from planner.files.limits import check_shape
from planner.files.read_options import ReadOptions
from planner.files.tabular.decoding import read_text
from planner.files.tabular.sheets import choose_sheet
from planner.files.tabular.table import Source, Table
from planner.files.vector.geometry import points_of
from planner.study.layers import Cell

ALL_FOLDERS = "all"

_DECLARATION = re.compile(r"^\s*<\?xml[^>]*?(?:encoding=[\"']([\w-]+)[^>]*)?\?>")
_GENERATED_ID = re.compile(r"ID_\d+|.+\.\d+|[0-9A-F]{20}")
_NUMBER_TYPES = dict.fromkeys(("int", "uint", "short", "ushort"), int) | {"float": float, "double": float}
# ArcGIS keeps a feature's fields only in the table of its balloon.
_ARCGIS_BALLOON = "urn:schemas-microsoft-com:xslt"
_BALLOON_ROW = re.compile(r"<tr[^>]*>\s*<td>([^<]*)</td>\s*<td>([^<]*)</td>\s*</tr>")


@dataclass(frozen=True)
class _Placemark:
    folder: Element
    fields: dict[str, Cell]
    shape: Any


def kml_table(path: Path, role: str, options: ReadOptions, source: Source) -> Table:
    try:
        placemarks = _placemarks(_text(path, options, source), source)
    except ParseError as error:
        raise source.damaged(error) from None
    except DefusedXmlException:
        raise source.error("it declares XML entities, which KML has no use for. Export it again.") from None
    if not placemarks:
        raise source.error("it has no placemarks. If it only links to a map, export the map's own data.")
    folders = {one.folder: "" for one in placemarks}
    folders = {folder: (folder.findtext("{*}name") or "").strip() or "unnamed" for folder in folders}
    choices = list(dict.fromkeys(folders.values()))
    if len(choices) > 1 and ALL_FOLDERS not in choices:
        choices.append(ALL_FOLDERS)
    chosen = choose_sheet(choices, options.sheet, role, source)
    placemarks = [one for one in placemarks if folders[one.folder] == chosen] or placemarks
    names = dict.fromkeys(name for one in placemarks for name in one.fields)
    check_shape(source.name, len(placemarks), len(names))
    columns: dict[str, Sequence[Cell]] = {
        name: [one.fields.get(name) for one in placemarks] for name in names
    }
    shapes = np.array([one.shape for one in placemarks], dtype=object)
    xy = points_of(shapes, source)
    return Table(source, columns, range(1, len(shapes) + 1), "placemark", xy, "EPSG:4326", shapes=shapes)


def _text(path: Path, options: ReadOptions, source: Source) -> str:
    with path.open("rb") as file:
        declared = _DECLARATION.match(file.read(200).decode("latin-1"))
    # Editors change the encoding and leave the declaration, so the usual claim is checked against the bytes.
    stated = declared[1] if declared and declared[1] and not declared[1].lower().startswith("utf") else None
    encoding = ReadOptions(encoding=options.encoding or stated).encoding
    text = _DECLARATION.sub("", read_text(path, encoding, source), count=1).lstrip()
    if not (text.startswith("<") and re.search(r"<(\w+:)?kml", text[:4096])):
        raise source.error("this is not KML. Export the layer again.")
    return text


def _placemarks(text: str, source: Source) -> list[_Placemark]:
    placemarks: list[_Placemark] = []
    open_elements: list[Element] = []
    types: dict[str, dict[str | None, str | None]] = {}
    for event, element in iterparse(io.BytesIO(text.encode()), ("start", "end")):
        if event == "start":
            open_elements.append(element)
            continue
        open_elements.pop()
        if _tag(element) == "Schema":
            types[element.get("id", "")] = {field.get("name"): field.get("type") for field in element}
        elif _tag(element) == "Placemark":
            try:
                with np.errstate(all="ignore"):
                    shape = _shape(element)
            except (ValueError, shapely.errors.ShapelyError):
                raise source.error(
                    f"the coordinates of placemark {len(placemarks) + 1} are not valid. "
                    "Write each as lon,lat, or export the layer again."
                ) from None
            placemarks.append(_Placemark(open_elements[-1], _fields(element, types), shape))
            element.clear()
    return placemarks


def _fields(placemark: Element, types: dict[str, dict[str | None, str | None]]) -> dict[str, Cell]:
    own: dict[str, Cell] = {}
    for data in placemark.iterfind("{*}ExtendedData/{*}Data"):
        own[data.get("name", "")] = data.findtext("{*}value")
    for record in placemark.iterfind("{*}ExtendedData/{*}SchemaData"):
        schema = types.get(record.get("schemaUrl", "").rpartition("#")[2], {})
        for data in record:
            name = data.get("name", "")
            own[name] = data.text
            with suppress(KeyError, ValueError):
                own[name] = _NUMBER_TYPES[schema[name] or ""](data.text or "")
    description = placemark.findtext("{*}description") or ""
    if _ARCGIS_BALLOON in description and (rows := _BALLOON_ROW.findall(description)):
        own, description = {html.unescape(name): html.unescape(cell) for name, cell in rows} | own, ""
    xml_id = placemark.get("id", "")
    standard = {
        "id": "" if _GENERATED_ID.fullmatch(xml_id) or "id" in map(str.lower, own) else xml_id,
        "Name": placemark.findtext("{*}name") or "",
        "description": description,
    }
    fields: dict[str, Cell] = {name: text for name, text in standard.items() if text.strip()}
    return fields | own


def _shape(parent: Element) -> Any:
    parts: list[Any] = []
    for element in parent:
        match _tag(element):
            case "Point":
                parts += map(shapely.Point, _coordinates(element))
            case "LineString" if line := _coordinates(element):
                parts.append(shapely.LineString(line))
            case "Polygon" | "LinearRing" if rings := element.findall(".//{*}coordinates/.."):
                parts.append(shapely.Polygon(_coordinates(rings[0]), list(map(_coordinates, rings[1:]))))
            case "MultiGeometry" if inner := _shape(element):
                parts.append(inner)
    return shapely.GeometryCollection(parts) if len(parts) > 1 else next(iter(parts), None)


def _coordinates(element: Element) -> list[tuple[float, float]]:
    words = re.sub(r"\s*,\s*", ",", element.findtext("{*}coordinates") or "").split()
    numbers = [word.rstrip(",").split(",") for word in words]
    if any(len(one) not in (2, 3) for one in numbers):
        raise ValueError(words)
    return [(float(one[0]), float(one[1])) for one in numbers]


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]
