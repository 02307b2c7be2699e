"""Shapes in the cells of a table, as databases and GIS programs write them: WKT, WKB or GeoJSON."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from planner.arrays import Floats
from planner.files.tabular.table import Table, filled, is_blank, text_of
from planner.study.layers import Cell

_SRID = re.compile(r"SRID ?= ?(\d{1,9}) ?; ?", re.IGNORECASE)
_HEX = re.compile(r"(?:\\\\?x|0x)?(0[01](?:[0-9a-f]{2}){20,})", re.IGNORECASE)
_WKT = re.compile(
    r"(multi)?(point|linestring|polygon|geometrycollection) ?(z|m|zm)? ?(\(|empty)", re.IGNORECASE
)
_NUMBER = r"\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*"
# Points as R, ArcGIS and people who have seen WKT write them. In all of these, x comes first.
_LOOSE_POINT = re.compile(
    rf"(?:c|point) ?\({_NUMBER},{_NUMBER}\)|\{{\s*\"x\":{_NUMBER},\s*\"y\":{_NUMBER}[,}}].*", re.IGNORECASE
)
_NO_SHAPE = ("null", "none", "na", "nan", "<null>", "\\n")
_SAMPLE_ROWS = 5


def holds_shapes(cells: Sequence[Cell]) -> bool:
    texts = (text_of(cell) for cell in filled(cells[:1000])[:_SAMPLE_ROWS])
    return any(_shape_in(text)[0] is not None for text in texts)


def shape_points(table: Table, name: str) -> Floats:
    """A point for each cell. The table takes the CRS that the shapes state."""
    from planner.files.vector.geometry import points_of

    remedy = "Write it as POINT (lon lat), or name two columns with --lon-column and --lat-column."
    return points_of(cell_shapes(table, name, remedy), table.source)


def cell_shapes(table: Table, name: str, remedy: str) -> Any:
    """A shape or None for each cell. The table takes them, and their CRS."""
    import shapely

    cells = table.columns[name]
    texts = [text_of(cell) for cell in cells]
    shapes = _parsed(shapely.from_wkt, np.array(texts, dtype=object))
    if shapes is None:
        shapes = np.full(len(cells), None, dtype=object)
    codes: dict[int, int] = {}
    # Plain WKT was read all at once. The other forms are read one by one.
    for at in np.flatnonzero(shapely.is_missing(shapes)).tolist():
        shapes[at], code = _shape_in(texts[at])
        if code:
            codes.setdefault(code, at)
    lost = (at for at, shape in enumerate(shapes) if shape is None and not is_blank(cells[at]))
    if bad := [at for at in lost if text_of(cells[at]).lower() not in _NO_SHAPE]:
        raise table.source.error(
            f"column {name!r} is not WKT, WKB or GeoJSON in {table.rows(bad, cells)}. {remedy}"
        )
    if len(codes) > 1:
        raise table.source.error(
            f"column {name!r} mixes coordinate systems in {table.rows(list(codes.values()), cells)}. "
            "Export the shapes in one."
        )
    table.crs, table.shapes = next((f"EPSG:{code}" for code in codes), None), shapes
    return shapes


def _shape_in(text: str) -> tuple[Any, int]:
    """The shape or None, and its SRID or 0."""
    code = 0
    if stated := _SRID.match(text):
        text, code = text[stated.end() :], int(stated[1])
    if loose := _LOOSE_POINT.fullmatch(text):
        wkid = re.search(r'"(?:latestW|w)kid": ?(\d{4,5})\b', text)
        text, code = f"POINT ({' '.join(filter(None, loose.groups()))})", int(wkid[1]) if wkid else code
    digits = _HEX.fullmatch(text)
    is_json = text.startswith("{") and "coordinates" in text
    if not (digits or is_json or _WKT.match(text)):
        return None, 0
    import shapely

    if digits:
        shape = _parsed(shapely.from_wkb, digits[1])
        return shape, code or max(0, int(shapely.get_srid(shape)))
    return _parsed(shapely.from_geojson, text.replace("'", '"')) if is_json else _parsed(
        shapely.from_wkt, text
    ), code


def _parsed(reader: Callable[..., Any], text: object) -> Any:
    try:
        with np.errstate(all="ignore"):
            return reader(text, on_invalid="ignore")
    except (NotImplementedError, ValueError):  # curves, and text that is not Unicode
        return None
