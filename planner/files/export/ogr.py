"""Writing one layer through GDAL."""

import errno
import shutil
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from planner.files.export.cells import ROWS_AT_A_TIME, Numbers, texts_in
from planner.files.export.job import Job
from planner.files.export.tables import Field
from planner.files.formats import is_plain_for_gdal


@contextmanager
def gdal_folder(draft: Path) -> Iterator[Path]:
    """A folder for GDAL to write in, whose files end up beside the draft."""
    if is_plain_for_gdal(draft.parent.absolute()):
        yield draft.parent
        return
    with tempfile.TemporaryDirectory(prefix="planner-") as folder:
        yield Path(folder)
        for file in Path(folder).iterdir():
            shutil.copyfile(file, draft.with_name(file.name))


class _Wkb:
    """Shapes as WKB, made as pyogrio asks for each in turn.

    It holds the GIL for a whole layer, so only here can progress be told, and other threads run.
    """

    def __init__(self, shapes: Any, report: Callable[[int], None]) -> None:
        self._shapes, self._report = shapes, report
        self._first, self._made = -ROWS_AT_A_TIME, np.empty(0)

    def __len__(self) -> int:
        return len(self._shapes)

    def __getitem__(self, row: int) -> Any:
        if not 0 <= row - self._first < ROWS_AT_A_TIME:
            self._report(row)
            self._first, self._made = row, shapely.to_wkb(self._shapes[row : row + ROWS_AT_A_TIME])
        return self._made[row - self._first]


def write_layer(job: Job, path: Path, name: str, fields: Mapping[str, Field], **options: Any) -> None:
    """A layer that is not one of the plan's tables has no geometry."""
    import pyogrio  # slow to load, and most formats do without it

    if (shapes := job.shapes.get(name)) is not None:
        is_cut = (shapely.get_type_id(shapes) == shapely.GeometryType.MULTILINESTRING).any()
        line = "MultiLineString" if is_cut else "LineString"
        kinds = {"links": line, "inbound": line, "streets": "MultiLineString"}
        kind = (kinds | {"areas": "MultiPolygon"}).get(name, "Point")
        options |= {"geometry_type": kind, "promote_to_multi": bool(is_cut), "crs": job.crs.to_wkt()}
    arrays, gaps = zip(*map(_array_and_gaps, fields.values()), strict=True)
    try:
        with warnings.catch_warnings(action="ignore"):  # each writer has its own words for what is changed
            pyogrio.raw.write(
                path.absolute(),
                None if shapes is None else _Wkb(shapes, partial(job.report, name)),
                list(arrays),
                list(fields),
                field_mask=list(gaps),
                layer=name,
                **options,
            )
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise OSError(errno.EIO, str(error).rstrip(".")) from error


def without_nul(job: Job, table: str, name: str, field: Field) -> Field:
    """GDAL would end the text there."""
    if field.kind is not str or not any("\0" in "".join(some) for some in texts_in(field.cells)):
        return field
    cells = [cell.replace("\0", "\ufffd") if isinstance(cell, str) else cell for cell in field.cells]
    changed = sum(new != old for new, old in zip(cells, field.cells, strict=True))
    job.warn_of_change(table, name, changed, "a NUL character was replaced")
    return Field(str, cells)


def _array_and_gaps(field: Field) -> tuple[Any, Any]:
    if isinstance(field.cells, Numbers):
        values, gaps = field.cells.values, ~np.isfinite(field.cells.values)
    else:
        values = np.array(field.cells, dtype=object)
        gaps = np.equal(values, np.array(None))
        if field.kind is not str:
            values = np.where(gaps, 0, values).astype(field.kind)
    return values.astype(np.int32) if field.kind is int and (np.abs(values) < 10**8).all() else values, gaps
