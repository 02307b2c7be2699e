"""From a path to its rows or features, whatever the format."""

import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath

from planner.files import limits
from planner.files.read_formats import (
    ARCHIVE_SUFFIXES,
    GIS_SUFFIXES,
    LAYER_SUFFIXES,
    MATRIX_SUFFIXES,
    SHAPEFILE_PARTS,
    TEXT_SUFFIXES,
    WORKBOOK_SUFFIXES,
)
from planner.files.read_options import ReadOptions
from planner.files.tabular.decoding import read_text
from planner.files.tabular.delimited import check_text_size, split_if_one_column, text_rows
from planner.files.tabular.header import table_from
from planner.files.tabular.sheets import choose_sheet
from planner.files.tabular.table import Rows, Source, Table
from planner.files.tabular.workbooks import workbook_rows
from planner.files.vector.geojson import geojson_table
from planner.wording import listing

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_GEODATABASE = "a file geodatabase cannot be read here. Export the layer as a GeoPackage or a shapefile."


def open_table(path: Path, role: str, options: ReadOptions, source: Source) -> Table:
    with opened(path, role, options, source) as (file, options):
        if file.suffix.lower() in (".geojson", ".json", ".kml"):
            limits.check_file(file, limits.MOST_MARKUP_BYTES)
        if file.suffix.lower() in (".geojson", ".json"):
            return geojson_table(read_text(file, options.encoding, source), source)
        if file.suffix.lower() == ".kml":
            from planner.files.vector.kml import kml_table

            return kml_table(file, role, options, source)
        if file.suffix.lower() in GIS_SUFFIXES:
            from planner.files.vector.features import feature_table

            return feature_table(file, role, options, source)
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
    most_bytes = limits.MOST_MATRIX_BYTES if role == "matrix" else limits.MOST_FILE_BYTES
    try:
        if ".gdb" in (suffix, path.parent.suffix.lower()):
            raise source.error(_GEODATABASE)
        limits.check_file(path, most_bytes)
        if suffix in SHAPEFILE_PARTS and role != "matrix":
            main = path.with_suffix(".SHP" if path.suffix.isupper() else ".shp")
            remedy = f"Choose {main.name}" if main.exists() else f"Find {main.name}, or save the table as CSV"
            raise source.error(f"this is one part of a shapefile. {remedy}.")
        if suffix not in (*suffixes, "", ".dat"):
            raise source.error(f"{suffix} files cannot be read here. Use {listing(suffixes, most=20)}.")
        if suffix not in ARCHIVE_SUFFIXES:
            yield path, options
            return
        with tempfile.TemporaryDirectory(prefix="planner-") as folder:
            file = _unpack(path, Path(folder), suffixes, role, options, source)
            limits.check_file(file, most_bytes)
            yield file, replace(options, sheet=None) if source.sheets else options
    except OSError as error:
        raise source.error(
            f"it cannot be read ({error.strerror or error}). Close it in other programs, or use a copy."
        ) from error


def _likely_matrices(names: list[str], wanted: str | None) -> list[str]:
    """Beside a table, GIS layers are the points and sites. A shapefile counts once, by its .dbf."""
    names = [name for name in names if not name.lower().endswith(".shp")]
    tables = [name for name in names if name.lower().endswith((*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES))]
    has_table = any(not name.lower().endswith(".txt") for name in tables)
    return tables if has_table and not wanted else names


def _unpack(
    path: Path, folder: Path, suffixes: tuple[str, ...], role: str, options: ReadOptions, source: Source
) -> Path:
    try:
        with zipfile.ZipFile(path) as archive:
            limits.check_unpacked(source.name, archive)
            members = {name: PurePosixPath(name.replace("\\", "/")) for name in archive.namelist()}
            readable = [
                name
                for name, member in members.items()
                if member.suffix.lower() in set(suffixes) - set(ARCHIVE_SUFFIXES)
                and not member.name.startswith(".")
            ]
            if not readable and any(member.suffix == ".gdbtable" for member in members.values()):
                raise source.error(_GEODATABASE)
            if role == "matrix":
                readable = _likely_matrices(readable, options.sheet)
            # Beside a layer, a .txt is a read-me or a licence.
            readable = [name for name in readable if not name.lower().endswith(".txt")] or readable

            def is_layer(name: str) -> bool:
                return members[name].suffix.lower() not in TEXT_SUFFIXES

            wanted = options.sheet if len(readable) > 1 else None
            wanted = next(
                (name for name in readable if wanted in (members[name].name, members[name].stem)), wanted
            )
            chosen = members[choose_sheet(readable, wanted, role, source, is_layer)]
            # Only the last part of a name is used, so that no member can land outside the folder.
            stem = chosen.stem.replace(":", "_")
            for name, member in members.items():
                is_part = (
                    str(member.with_suffix("")).lower() == str(chosen.with_suffix("")).lower()
                    if member.name
                    else False
                )
                if member == chosen or (is_part and member.suffix.lower() in SHAPEFILE_PARTS):
                    with (
                        archive.open(name) as packed,
                        (folder / (stem + member.suffix.lower())).open("wb") as file,
                    ):
                        shutil.copyfileobj(packed, file)
            return folder / (stem + chosen.suffix.lower())
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, UnicodeError) as error:
        raise source.damaged(error) from error
    except RuntimeError as error:
        raise source.error("the archive has a password or a rare compression. Unpack it first.") from error
