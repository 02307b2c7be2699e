"""Writing one layer through GDAL."""

import errno
import shutil
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import shapely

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


def write_layer(job: Job, path: Path, name: str, fields: Mapping[str, Field], **options: Any) -> None:
    """A layer that is not one of the plan's tables has no geometry."""
    import pyogrio  # slow to load, and most formats do without it

    if (shapes := job.shapes.get(name)) is not None:
        is_cut = (shapely.get_type_id(shapes) == shapely.GeometryType.MULTILINESTRING).any()
        kinds = {"links": "MultiLineString" if is_cut else "LineString", "streets": "MultiLineString"}
        kind = (kinds | {"areas": "MultiPolygon"}).get(name, "Point")
        options |= {"geometry_type": kind, "promote_to_multi": bool(is_cut), "crs": job.crs.to_wkt()}
    gaps = [np.array([cell is None for cell in field.cells], dtype=bool) for field in fields.values()]
    try:
        with warnings.catch_warnings(action="ignore"):  # each writer has its own words for what is changed
            pyogrio.raw.write(
                path.absolute(),
                None if shapes is None else shapely.to_wkb(shapes),
                list(map(_array, fields.values())),
                list(fields),
                field_mask=gaps,
                layer=name,
                **options,
            )
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise OSError(errno.EIO, str(error).rstrip(".")) from error


def without_nul(job: Job, table: str, name: str, field: Field) -> Field:
    """GDAL would end the text there."""
    if field.kind is not str:
        return field
    cells = [cell.replace("\0", "\ufffd") if isinstance(cell, str) else cell for cell in field.cells]
    changed = sum(new != old for new, old in zip(cells, field.cells, strict=True))
    job.warn_of_change(table, name, changed, "a NUL character was replaced")
    return Field(str, cells)


def _array(field: Field) -> Any:
    if field.kind is str:
        return np.array(field.cells, dtype=object)
    values: Any = np.array([0 if cell is None else cell for cell in field.cells], dtype=field.kind)
    return values.astype(np.int32) if field.kind is int and (np.abs(values) < 10**8).all() else values
