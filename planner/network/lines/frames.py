"""A GeoDataFrame or a DataFrame as a layer, and the Parquet files that hold one."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely

from planner.errors import InputError
from planner.network.lines.columns import Column
from planner.network.lines.files import Layer


def frame_layer(frame: Any) -> Layer:
    """Named levels of the index are columns too, as osmnx's ``u`` and ``v`` are."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    named = [*((name, frame.index.get_level_values(name)) for name in levels), *frame.items()]
    columns = [Column(str(name), _cells(values)) for name, values in named]
    drawn = [one for one in columns if one.values.dtype.kind == "O" and _holds_shapes(one.values)]
    active = str(getattr(frame, "active_geometry_name", None))
    if not (shapes := next((one for one in drawn if one.heading == active), drawn[0] if drawn else None)):
        return Layer(shapes=np.full(len(frame), None), columns=columns)
    crs = getattr(named[columns.index(shapes)][1].array, "crs", None)
    others = [one for one in columns if one not in drawn]
    lines = np.where(shapely.is_geometry(shapes.values), shapes.values, np.array(None))
    return Layer(shapes=lines, columns=others, crs=crs and crs.to_wkt())


def read_parquet(path: Path) -> Any:
    import geopandas
    import pandas
    import pyarrow.parquet

    try:
        with path.open("rb") as file:
            has_shapes = b"geo" in (pyarrow.parquet.read_schema(file).metadata or {})
            return (geopandas if has_shapes else pandas).read_parquet(file)
    except (
        pyarrow.ArrowException,
        shapely.errors.ShapelyError,
        ValueError,
        LookupError,
        RuntimeError,
    ) as error:
        raise InputError(
            f"{path.name} is cut off, damaged or not a Parquet file ({str(error)[:200]}). Save it again."
        ) from None


def _holds_shapes(values: Any) -> bool:
    return isinstance(next((value for value in values if value is not None), None), shapely.Geometry)


def _cells(column: Any) -> Any:
    """Plain numbers as they are, and anything else as objects, with None for each kind of missing value."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
        return column.to_numpy()
    return np.where(column.isna(), np.array(None), column.to_numpy(dtype=object))
