"""From a path or a frame to its rows or features, whatever the format."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from planner.files import limits
from planner.files.archives import unpack
from planner.files.given import Frame
from planner.files.read_formats import (
    ARCHIVE_SUFFIXES,
    FOLDER_SUFFIXES,
    GDAL_SUFFIXES,
    JSON_SUFFIXES,
    LAYER_SUFFIXES,
    MATRIX_SUFFIXES,
    PARQUET_SUFFIXES,
    RASTER_SUFFIXES,
    SHAPEFILE_PARTS,
)
from planner.files.read_options import ReadOptions
from planner.files.tabular.decoding import read_text
from planner.files.tabular.delimited import check_text_size, split_if_one_column, text_rows
from planner.files.tabular.header import table_from
from planner.files.tabular.table import Rows, Source, Table
from planner.files.tabular.workbooks import workbook_rows
from planner.files.vector.geojson import json_table
from planner.wording import listing

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_table(
    data: Path | Frame,
    role: str,
    options: ReadOptions,
    source: Source,
    read_raster: Callable[[Path, ReadOptions, Source], Table] | None = None,
) -> Table:
    """A raster is refused unless there is a ``read_raster``."""
    if not isinstance(data, Path):
        from planner.files.vector.frames import frame_table

        return frame_table(data, source)
    with opened(data, role, options, source) as (file, options):
        suffix = file.suffix.lower()
        if suffix in (*JSON_SUFFIXES, ".kml"):
            limits.check_file(file, limits.MOST_MARKUP_BYTES)
        if suffix in JSON_SUFFIXES:
            return json_table(read_text(file, options.encoding, source), role, options, source)
        if suffix == ".kml":
            from planner.files.vector.kml import kml_table

            return kml_table(file, role, options, source)
        if suffix in GDAL_SUFFIXES:
            from planner.files.vector.features import feature_table

            return feature_table(file, role, options, source)
        if suffix in PARQUET_SUFFIXES:
            from planner.files.vector.parquet import parquet_table

            return parquet_table(file, source)
        if suffix in RASTER_SUFFIXES:
            if read_raster is None:
                raise source.error(
                    "a raster can only be read as demand. Turn it into points or polygons in your GIS."
                )
            return read_raster(file, options, source)
        rows = rows_of(file, role, options, source)
        check_text_size(file, source)
        return table_from(rows, options, source)


def rows_of(path: Path, role: str, options: ReadOptions, source: Source) -> Rows:
    """By the contents, since many a .xls is text and many a .csv a workbook."""
    with path.open("rb") as file:
        is_workbook = file.read(4) in _WORKBOOK_STARTS
    if is_workbook:
        limits.check_file(path, limits.MOST_FILE_BYTES)
    rows = workbook_rows(path, role, options, source) if is_workbook else text_rows(path, options, source)
    return split_if_one_column(rows, options, source)


@contextmanager
def opened(path: Path, role: str, options: ReadOptions, source: Source) -> Iterator[tuple[Path, ReadOptions]]:
    """The file to read, taken out of its archive if need be, and the options that are left for it."""
    suffix = path.suffix.lower()
    suffixes = MATRIX_SUFFIXES if role == "matrix" else LAYER_SUFFIXES
    try:
        _check_size(path, role)
        if suffix in SHAPEFILE_PARTS and role != "matrix":
            main = path.with_suffix(".SHP" if path.suffix.isupper() else ".shp")
            remedy = f"Choose {main.name}" if main.exists() else f"Find {main.name}, or save the table as CSV"
            raise source.error(f"this is one part of a shapefile. {remedy}.")
        if suffix not in (*suffixes, "", ".dat"):
            raise source.error(f"{suffix} files cannot be read here. Use {listing(suffixes, most=30)}.")
        if suffix not in ARCHIVE_SUFFIXES:
            yield path, options
            return
        with tempfile.TemporaryDirectory(prefix="planner-") as folder:
            file, sheet = unpack(path, Path(folder), suffixes, role, options.sheet, source)
            _check_size(file, role)
            yield file, replace(options, sheet=sheet)
    except OSError as error:
        raise source.error(
            f"it cannot be read ({error.strerror or error}). Close it in other programs, or use a copy."
        ) from error


def _check_size(path: Path, role: str) -> None:
    """A folder is limited by the rows and columns that it declares."""
    suffix = path.suffix.lower()
    if not (suffix in FOLDER_SUFFIXES and path.is_dir()):
        is_streamed = role == "matrix" or suffix in RASTER_SUFFIXES
        limits.check_file(path, limits.MOST_MATRIX_BYTES if is_streamed else limits.MOST_FILE_BYTES)
