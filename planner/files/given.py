"""What a reader is given: a file, a folder that stands for one, or a table in memory."""

import os
import sys
from pathlib import Path
from typing import Any, Protocol, TypeAlias, cast

from planner.errors import InputError
from planner.network.kinds import whole_dataset


class Frame(Protocol):
    """A DataFrame or Series, of pandas or geopandas."""

    @property
    def iloc(self) -> Any: ...


Data: TypeAlias = str | os.PathLike[str] | Frame


def checked(data: Data) -> Path | Frame:
    """The frame, or the path to open. Any file of a geodatabase stands for its folder."""
    if isinstance(data, str | os.PathLike):
        return whole_dataset(Path(os.fsdecode(data)))
    pandas = sys.modules.get("pandas")  # whoever has a frame has loaded it
    if pandas and isinstance(data, pandas.DataFrame | pandas.Series):
        return cast(Frame, data)
    kind = type(data)
    name = (
        kind.__name__
        if kind.__module__ == "builtins"
        else f"{kind.__module__.partition('.')[0]}.{kind.__name__}"
    )
    raise InputError(
        f"An object of type {name} cannot be read. Give a file's path, or a pandas DataFrame or GeoDataFrame."
    )


def name_of(data: Path | Frame) -> str:
    """For messages."""
    return data.name if isinstance(data, Path) else type(data).__name__
