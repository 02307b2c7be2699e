"""A GeoDataFrame or a DataFrame as a layer of lines."""

from typing import Any

import numpy as np

from planner.files.vector.frames import shapes_position
from planner.network.lines.columns import Column
from planner.network.lines.files import Layer


def frame_layer(frame: Any) -> Layer:
    """Named levels of the index are columns too, as osmnx's ``u`` and ``v`` are."""
    shapes_at = shapes_position(frame)
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    named = [(name, frame.index.get_level_values(name)) for name in levels]
    named += [one for at, one in enumerate(frame.items()) if at != shapes_at]
    columns = [Column(str(name), _values(column)) for name, column in named]
    if shapes_at is None:
        return Layer(shapes=np.full(len(frame), None), columns=columns)
    shapes = frame.iloc[:, shapes_at]
    crs = getattr(shapes.array, "crs", None)
    return Layer(shapes=_values(shapes), columns=columns, crs=crs and crs.to_wkt())


def _values(column: Any) -> Any:
    """Plain numbers as they are, and anything else as objects, with None for each kind of missing value."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
        return column.to_numpy()
    return np.where(column.isna(), np.array(None), column.to_numpy(dtype=object))
