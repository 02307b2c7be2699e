"""The attribute table of a GIS layer, or a lone .dbf, as rows."""

import shutil
import struct
import tempfile
import warnings
from itertools import chain
from pathlib import Path

import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError, FeatureError, FieldError

from planner.files.limits import MOST_FILE_BYTES, check_file, check_shape
from planner.files.read_formats import LAYERED_SUFFIXES
from planner.files.read_options import ReadOptions
from planner.files.tabular.decoding import foreign_words, guess_encoding
from planner.files.tabular.sheets import choose_sheet
from planner.files.tabular.table import Rows, Source
from planner.files.vector.datasets import check_dataset, plainly_named
from planner.study.layers import Cell

_BYTE_FOR_BYTE = "ISO-8859-1"
_DBASE_VERSIONS = b"\x03\x04\x30\x31\x83\x8b\xf5"


def attribute_rows(path: Path, options: ReadOptions, source: Source) -> Rows:
    """The header has the number 0, so that a message counts features from 1."""
    if path.suffix.lower() == ".shp":
        path = path.with_suffix(".DBF" if path.suffix.isupper() else ".dbf")
    if path.suffix.lower() == ".dbf":
        check_file(path, MOST_FILE_BYTES)
        source.encoding = _check_dbase(path, options, source)
    else:
        check_dataset(path, source)
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            tempfile.TemporaryDirectory(prefix="planner-") as folder,
        ):
            # Alone, a .dbf is read even where the shapes beside it are damaged.
            if path.suffix.lower() == ".dbf":
                for part in filter(Path.is_file, (path.with_suffix(".cpg"), path)):
                    copy = shutil.copyfile(part, Path(folder, f"table{part.suffix.lower()}"))
                path = copy
            with plainly_named(path.absolute()) as plain:
                return _read(plain, options, source)
    except UnicodeError:
        raise source.error("its text cannot be read. Name the code page with --encoding.") from None
    except UnboundLocalError:  # pyogrio's answer to a CRS that is not UTF-8
        raise source.damaged("its coordinate system cannot be read") from None
    except (DataSourceError, DataLayerError, FeatureError, FieldError) as error:
        raise source.damaged(str(error).partition("; It might help")[0]) from error


def _check_dbase(path: Path, options: ReadOptions, source: Source) -> str | None:
    """Return the encoding of its text, unless the file states one, which GDAL then applies."""
    with path.open("rb") as file:
        start = file.read(32)
    if len(start) < 32 or start[0] not in _DBASE_VERSIONS:
        raise source.damaged("it does not start as a dBase table does")
    records, header_size, record_size, code_page = struct.unpack("<4xIHH17xB2x", start)
    if path.stat().st_size < header_size + records * record_size:
        raise source.damaged(f"it is too short for its {records:,} rows")
    if options.encoding or path.with_suffix(".cpg").is_file() or code_page not in (0, 0x57):
        return options.encoding
    return guess_encoding(foreign_words(path, header_size), source)


def _read(path: Path, options: ReadOptions, source: Source) -> Rows:
    names = [name for name, _ in pyogrio.list_layers(path) if name != "layer_styles"]

    def is_usable(name: str) -> bool:
        return "Point" not in (pyogrio.read_info(path, layer=name)["geometry_type"] or "")

    wanted = options.sheet if path.suffix.lower() in LAYERED_SUFFIXES else None
    layer = choose_sheet(names, wanted, "matrix", source, is_usable)
    encoding = _BYTE_FOR_BYTE if source.encoding else None
    info = pyogrio.read_info(path, layer=layer, encoding=encoding)
    check_shape(source.name, info["features"], len(info["fields"]))
    if not len(info["fields"]):
        raise source.error("the layer has no attributes. Choose the layer that holds the distances.")
    meta, _, _, fields = pyogrio.raw.read(
        path, layer=layer, encoding=encoding, read_geometry=False, datetime_as_string=True
    )

    def cell(value: object) -> Cell:
        if isinstance(value, str):
            return value.encode(_BYTE_FOR_BYTE).decode(source.encoding) if source.encoding else value
        if isinstance(value, float | int):
            return value if value == value else None  # NaN is how a gap arrives
        return None if value is None else str(value)

    columns = [list(map(cell, values.tolist())) for values in fields]
    return enumerate(chain([list(map(cell, meta["fields"]))], zip(*columns, strict=True)))
