"""DataFrames and GeoDataFrames, as a table of places or as the rows of a distance table."""

import datetime
import json
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import shapely

from planner.files.limits import check_shape
from planner.files.tabular.header import column_names
from planner.files.tabular.names import tier_of
from planner.files.tabular.table import Rows, Source, Table, text_of
from planner.files.vector.geometry import points_of
from planner.study.layers import Cell

_CELLS_AT_A_TIME = 1_000_000
_ID_ROLES = ("id", "matrix_demand", "matrix_site", "matrix_from", "matrix_to", "matrix_distance")


def frame_table(data: Any, source: Source) -> Table:
    is_text = data.ndim == 1 and pd.api.types.is_string_dtype(data)
    frame = _as_frame(data, "address" if is_text else "demand")
    if frame.index.name == "demand":  # as a distance table calls its ids, which are no amounts
        frame = frame.rename_axis("demand_id")
    check_shape(source.name, *frame.shape)
    shapes_at = shapes_position(frame)
    others = [at for at in range(frame.shape[1]) if at != shapes_at]
    titles, cells = [_title(frame.columns[at]) for at in others], [_cells(frame.iloc[:, at]) for at in others]
    index = {} if _is_numbered(frame.index) else _levels(frame.index, "index")
    # set_index(drop=False) leaves the column in both places.
    moved = {
        name: level for name, level in index.items() if (name, level) not in zip(titles, cells, strict=True)
    }
    names = column_names([*titles, *moved], source)
    columns: dict[str, Sequence[Cell]] = dict(zip(names, [*cells, *moved.values()], strict=True))
    columns = {name: columns[name] for name in (*names[len(titles) :], *names[: len(titles)])}
    # Messages call a row what the printed frame calls it.
    has_numbers = _is_numbered(frame.index) and frame.index.is_unique
    table = Table(source, columns, frame.index.tolist() if has_numbers else range(len(frame)))
    if len(index) == 1:
        table.index_column = names[-1] if moved else next(iter(index))
    if shapes_at is not None:
        shapes = frame.iloc[:, shapes_at]
        crs = getattr(shapes.array, "crs", None)
        table.shapes = shapely.force_2d(np.where(shapes.isna(), None, shapes.to_numpy(dtype=object)))
        table.xy, table.crs = points_of(table.shapes, source), crs and crs.to_wkt()
    return table


def frame_rows(pieces: Iterable[Any]) -> Rows:
    """The header, then the rows of each piece of one table, counted from 1. Shapes are left out."""
    number, has_index = 0, None
    for piece in pieces:
        frame = _as_frame(piece, "distance")
        frame = frame.iloc[:, [at for at in range(frame.shape[1]) if not _holds_shapes(frame.iloc[:, at])]]
        if has_index is None:
            has_index = _has_row_ids(frame)
            corner = list(_levels(frame.index[:0], "")) if has_index else []
            yield 0, [*corner, *_header(frame.columns)]
        step = max(1, _CELLS_AT_A_TIME // max(1, frame.shape[1]))
        for start in range(0, len(frame), step):
            part = frame.iloc[start : start + step]
            ids = _levels(part.index, "").values() if has_index else ()
            for row in zip(*ids, *(_cells(column) for _, column in part.items()), strict=True):
                number += 1
                yield number, row


def _as_frame(data: Any, unnamed: str) -> Any:
    if isinstance(data, pd.DataFrame):
        return data
    return data.to_frame(("geometry" if _holds_shapes(data) else unnamed) if data.name is None else data.name)


def _is_numbered(index: Any) -> bool:
    """Whether it only counts the rows, though some may have been filtered out since."""
    return index.nlevels == 1 and index.name is None and pd.api.types.is_integer_dtype(index.dtype)


def _has_row_ids(frame: Any) -> bool:
    """Unnamed whole numbers are ids only in a grid: where all is numbers, and no column names a side."""
    if not _is_numbered(frame.index):
        return True
    if not all(map(pd.api.types.is_numeric_dtype, frame.dtypes)):
        return False
    if any(
        tier_of(text_of(_title(name)), role) is not None for name in frame.columns[:30] for role in _ID_ROLES
    ):
        return False
    return isinstance(frame.columns, pd.RangeIndex) or not frame.index.equals(pd.RangeIndex(len(frame)))


def _header(columns: Any) -> list[Cell]:
    """Above each id, a pivot table repeats the name of its values."""
    while columns.nlevels > 1 and columns.get_level_values(0).nunique() == 1:
        columns = columns.droplevel(0)
    return list(map(_title, columns))


def _levels(index: Any, unnamed: str) -> dict[str, list[Cell]]:
    titles = [
        text_of(_title(name)) or (unnamed if index.nlevels == 1 else f"level_{at}")
        for at, name in enumerate(index.names)
    ]
    titles = [title if titles.index(title) == at else f"{title}_{at}" for at, title in enumerate(titles)]
    return {title: _cells(index.get_level_values(at)) for at, title in enumerate(titles)}


def _title(name: Any) -> Cell:
    return (
        " ".join(filter(None, (text_of(_cell(part)) for part in name)))
        if isinstance(name, tuple)
        else _cell(name)
    )


def shapes_position(frame: Any) -> int | None:
    """That of the active geometry, or else of the first column of shapes."""
    holders = [at for at in range(frame.shape[1]) if _holds_shapes(frame.iloc[:, at])]
    active = getattr(frame, "active_geometry_name", None)
    return next((at for at in holders if frame.columns[at] == active), holders[0] if holders else None)


def _holds_shapes(column: Any) -> bool:
    if column.dtype != object:
        return bool(column.dtype.name == "geometry")
    values = column.dropna().to_numpy()
    return bool(len(values) and shapely.is_geometry(values).all())


def _cells(column: Any) -> list[Cell]:
    values, gaps = column.tolist(), np.asarray(column.isna())
    if column.dtype.kind not in "iufb" and not isinstance(column.dtype, pd.StringDtype):
        values = [None if gap else _cell(value) for value, gap in zip(values, gaps.tolist(), strict=True)]
    for at in np.flatnonzero(gaps).tolist():
        values[at] = None
    cells: list[Cell] = values
    return cells


def _cell(value: Any) -> Cell:
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, np.generic) and value.dtype.kind in "iufbU":
        value = value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Decimal):
        return int(value) if value.is_finite() and value == value.to_integral_value() else float(value)
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, list | tuple | np.ndarray):
        return "; ".join(map(str, value))
    if isinstance(value, dict):
        return json.dumps({str(key): one for key, one in value.items()}, ensure_ascii=False, default=str)
    return str(value).removesuffix(" 00:00:00") if isinstance(value, datetime.date) else str(value)
