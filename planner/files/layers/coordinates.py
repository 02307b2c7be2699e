"""Coordinates in the cells of a table: numbers, degrees with minutes and seconds, pairs, or WKT."""

import re

import numpy as np

from planner.arrays import Floats
from planner.files.layers.values import Values
from planner.files.tabular.names import key_of
from planner.files.tabular.numbers import is_number, parse
from planner.files.tabular.table import Table, filled, is_blank, text_of
from planner.study.layers import Cell

_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW+\-−]?)\s*{_PART}\s*(?:[°º:d ]\s*(?:{_PART}\s*(?:['′’:m ]\s*(?:{_PART}\s*(?:[\"″”]|'')?)?)?)?)?"
    r"\s*([NSEW]?)"
)
_SIDES = {"lon": "EW", "lat": "NS"}
_PAIR = re.compile(r"[(\[]?\s*([+-]?\d+\.\d+)\s*[,; ]\s*([+-]?\d+\.\d+)\s*[)\]]?")
_PAIR_NAME = re.compile(r"lat|lon|lng|xy|coord|koord|gps|geo|location|position")


def axis_values(values: Values, name: str, axis: str, *, required: bool) -> Floats:
    cells = values.table.columns[name]
    angles = [_degrees(cell, axis) for cell in cells]
    # One large number shows a projected column, where 350.000 may well have thousands.
    if not any(
        isinstance(angle, str) and is_number(angle) and abs(parse(angle, ".") or 999) > 360
        for angle in angles
    ):
        cells = angles
    return values.numbers(name, required=required, cells=cells)


def pair_column(table: Table) -> str | None:
    """The one column that holds both numbers, as they are copied from a web map."""
    names = [
        name
        for name, cells in table.columns.items()
        if _PAIR_NAME.match(key_of(name))
        and any(_PAIR.fullmatch(text_of(cell)) for cell in filled(cells)[:5])
    ]
    return names[0] if len(names) == 1 else None


def pair_points(table: Table, name: str) -> Floats:
    cells = table.columns[name]
    pairs = [_PAIR.fullmatch(text_of(cell)) for cell in cells]
    if bad := [at for at, pair in enumerate(pairs) if not pair and not is_blank(cells[at])]:
        raise table.source.error(
            f"column {name!r} is not a pair of coordinates in {table.rows(bad, cells)}. "
            "Write it as 41.15, -8.61, or name two columns with --lon-column and --lat-column."
        )
    xy = np.array([pair.groups() if pair else ("nan", "nan") for pair in pairs], dtype=float)
    is_lon_first = key_of(name).startswith(("lon", "lng", "x"))
    order = "longitude, latitude" if is_lon_first else "latitude, longitude"
    table.source.note(f"column {name!r} holds pairs, taken as {order}. --swap-axes turns them round.")
    return xy if is_lon_first else xy[:, ::-1]


def wkt_points(table: Table, name: str) -> Floats:
    import shapely

    from planner.files.vector.geometry import points_of

    cells = table.columns[name]
    texts = np.array([text_of(cell) or None for cell in cells], dtype=object)
    with np.errstate(all="ignore"):
        shapes = shapely.from_wkt(texts, on_invalid="ignore")
    if bad := [at for at, shape in enumerate(shapes) if shape is None and not is_blank(cells[at])]:
        raise table.source.error(
            f"column {name!r} is not WKT in {table.rows(bad, cells)}. Write it as POINT (lon lat), "
            "or name two columns with --lon-column and --lat-column."
        )
    return points_of(shapes, table.source)


def _degrees(cell: Cell, axis: str) -> Cell:
    """The angle, or the cell as it is. No angle has thousands, so 38,566 needs no --decimal."""
    if not isinstance(cell, str):
        return cell
    try:
        plain = float(cell.replace(",", "."))
    except ValueError:
        pass
    else:
        return plain if abs(plain) <= 360 and "_" not in cell else cell
    if not (match := _ANGLE.fullmatch(text_of(cell))) or parse(cell, ",") is not None:
        return cell
    before, *parts, after = match.groups("0")
    whole, minutes, seconds = (float(part.replace(",", ".")) for part in parts)
    side = before + after
    if side not in ("", "+", "-", "−", *_SIDES[axis]) or max(minutes, seconds) >= 60:
        return cell
    angle = whole + minutes / 60 + seconds / 3600
    return -angle if side in ("-", "−", "S", "W") else angle
