"""The files that make up a shapefile, checked before GDAL passes over what is missing."""

import codecs
import re
import struct
from pathlib import Path

from planner.files.limits import MOST_FILE_BYTES, check_file
from planner.files.tabular.decoding import foreign_words, guess_encoding
from planner.files.tabular.table import Source

_MAGIC = 9994
_UNSTATED_CODE_PAGES = (0, 0x57)  # none, and "this computer's"


def check_shapefile(path: Path, encoding: str | None, source: Source) -> str | None:
    """Return the encoding of its text: the given one, or a guess where the files state none."""
    index, attributes = _part(path, ".shx"), _part(path, ".dbf")
    if index is None or attributes is None:
        missing = path.with_suffix(".shx" if index is None else ".dbf").name
        raise source.error(
            f"{missing} is missing. A shapefile is several files: keep its .shp, .shx, .dbf and .prj "
            "together, under one name."
        )
    for part in (path, index):
        magic, words = struct.unpack(">i20xi", _start(part, 28, source))
        if magic != _MAGIC:
            raise source.damaged(f"{part.name} does not start as a shapefile does")
        _check_length(part, 2 * words, source)
    check_file(attributes, MOST_FILE_BYTES)
    records, header_size, record_size, code_page = struct.unpack("<4xIHH17xB", _start(attributes, 30, source))
    _check_length(attributes, header_size + records * record_size, source)
    shapes = (index.stat().st_size - 100) // 8
    if shapes != records:
        raise source.damaged(f"it has {shapes:,} shapes, but {attributes.name} has {records:,} rows")
    label = _part(path, ".cpg")
    if stated := encoding or (label and _code_page(label)):
        return stated
    if not label and code_page not in _UNSTATED_CODE_PAGES:
        return None  # GDAL knows the codes of a .dbf
    return guess_encoding(foreign_words(attributes, header_size), source)


def _code_page(label: Path) -> str | None:
    """From a .cpg, which may say UTF-8, 65001, ANSI 1252, 88591, System or nothing."""
    with label.open(encoding="utf-8-sig", errors="replace") as file:
        name = re.sub(r"^(ansi|oem) *", "", file.read(100).strip().lower())
    if name.isdigit():
        name = f"iso8859-{name[4:]}" if name.startswith("8859") else f"cp{name}"
    try:
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        return None


def _part(path: Path, suffix: str) -> Path | None:
    return next((part for part in map(path.with_suffix, (suffix, suffix.upper())) if part.is_file()), None)


def _start(part: Path, size: int, source: Source) -> bytes:
    _check_length(part, size, source)
    with part.open("rb") as file:
        return file.read(size)


def _check_length(part: Path, expected: int, source: Source) -> None:
    if (size := part.stat().st_size) < expected:
        raise source.damaged(f"{part.name} has {size:,} of {expected:,} bytes")
