"""Shapefiles, with each of the format's limits either worked round or warned of."""

import errno
import struct
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from planner.arrays import Floats
from planner.errors import InputError
from planner.files.export.cells import pieces, texts_in
from planner.files.export.job import Job
from planner.files.export.ogr import gdal_folder, without_nul, write_layer
from planner.files.export.styles import qgis_style
from planner.files.export.tables import Field, PlanTable
from planner.files.export.targets import table_path

_NAME_BYTES = 10
_TEXT_BYTES = 254
_MOST_FIELDS = 255


def write_shapefiles(job: Job, path: Path) -> None:
    for table in job.each_table():
        if len(table.fields) > _MOST_FIELDS:
            raise InputError(
                f"The {table.name} have {len(table.fields)} columns, but a shapefile holds {_MOST_FIELDS}. "
                "Export to .gpkg instead."
            )
        fields = {
            short: _fitted(job, table.name, name, table.fields[name])
            for name, short in _short_names(job, table).items()
        }
        # GDAL reads meanings into some names, such as "a!b" and "a.shp.zip", so it gets a plain one.
        plain = path.with_name(f"{table.name}.shp")
        with gdal_folder(path) as folder:
            write_layer(
                job, folder / plain.name, table.name, fields, driver="ESRI Shapefile", encoding="UTF-8"
            )
        _check_whole(plain, len(table))
        _restore_digits(plain.with_suffix(".dbf"), list(fields.values()))
        for suffix in (".shp", ".shx", ".dbf", ".prj", ".cpg"):
            plain.with_suffix(suffix).replace(table_path(path, table.name, suffix))
        table_path(path, table.name, ".qml").write_text(qgis_style(job.result, table), encoding="utf-8")


def _cut(text: str, size: int) -> str:
    return text.encode()[:size].decode(errors="ignore")


def _short_names(job: Job, table: PlanTable) -> dict[str, str]:
    wanted = {name: _cut(name.replace(":", "_"), _NAME_BYTES).strip() for name in table.fields}
    taken = {name.casefold() for name, short in wanted.items() if short == name}
    for name, short in wanted.items():
        if short != name:
            endings = (f"_{number}" for number in count(2))
            while wanted[name].casefold() in taken:
                ending = next(endings)
                wanted[name] = _cut(short, _NAME_BYTES - len(ending)) + ending
            taken.add(wanted[name].casefold())
            job.warnings.append(
                f"In {table.name}, your column {name!r} is written as {wanted[name]!r} to suit a shapefile. "
                "A GeoPackage keeps it whole."
            )
    return wanted


def _fitted(job: Job, table: str, name: str, field: Field) -> Field:
    if field.kind is not str:
        return field
    whole = without_nul(job, table, name, field).cells
    if all(max(map(len, map(str.encode, some)), default=0) <= _TEXT_BYTES for some in texts_in(whole)):
        return Field(str, whole)
    cells = [_cut(cell, _TEXT_BYTES) if isinstance(cell, str) else cell for cell in whole]
    if name == "id" and len(set(cells)) < len(cells):
        raise InputError(
            f"Some ids of the {table} differ only after the {_TEXT_BYTES} bytes that a shapefile holds. "
            "Export to .gpkg instead."
        )
    changed = sum(new != old for new, old in zip(cells, whole, strict=True))
    job.warn_of_change(table, name, changed, f"text was cut to a shapefile's {_TEXT_BYTES} bytes")
    return Field(str, cells)


def _check_whole(path: Path, rows: int) -> None:
    """GDAL passes over some failed writes, as on a full disk."""

    def header(suffix: str, layout: str) -> tuple[int, ...]:
        with path.with_suffix(suffix).open("rb") as file:
            return struct.unpack_from(layout, file.read(32).ljust(32, b"\xff"))

    header_size, record_size = header(".dbf", "<8xHH")
    expected = {
        ".shp": 2 * header(".shp", ">24xI")[0],
        ".shx": 100 + 8 * rows,
        ".dbf": header_size + rows * record_size + 1,
    }
    sizes = {suffix: path.with_suffix(suffix).stat().st_size for suffix in (*expected, ".prj", ".cpg")}
    if not (expected.items() <= sizes.items() and all(sizes.values())):
        raise OSError(errno.EIO, "only part of it could be written")


def _restore_digits(path: Path, fields: list[Field]) -> None:
    """GDAL writes 15 decimals, which turns 1e-20 into 0 and 1e30 into 1e23. The fields have room for all."""
    with path.open("r+b") as file:
        heading = file.read(32 * (len(fields) + 1))
        header_size, record_size = struct.unpack_from("<HH", heading, 8)
        # Each record begins with a byte that marks it as deleted or not.
        layout = np.dtype([("", f"S{width}") for width in (1, *heading[48::32])])
        for rows in pieces(len(fields[0].cells)):
            start = file.seek(header_size + rows.start * record_size)
            records = np.frombuffer(bytearray(file.read(len(fields[0].cells[rows]) * record_size)), layout)
            for position, field in enumerate(fields, 1):
                if field.kind is float:
                    _restore(records[f"f{position}"], np.array(field.cells[rows], dtype=float))
            file.seek(start)
            file.write(records.tobytes())


def _restore(written: Any, values: Floats) -> None:
    # Whole numbers and quarters of this size have been written exactly.
    doubtful = np.flatnonzero(np.isfinite(values) & ((np.abs(values) >= 1e6) | (values % 0.25 != 0)))
    wrong = doubtful[np.fromiter(map(float, written[doubtful].tolist()), float) != values[doubtful]]
    written[wrong] = [repr(value).rjust(written.itemsize) for value in values[wrong].tolist()]
