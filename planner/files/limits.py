"""The largest files that are opened, checked before their memory is taken."""

import zipfile
from pathlib import Path

from planner.errors import InputError

MOST_FILE_BYTES = 1_000_000_000
MOST_MARKUP_BYTES = 500_000_000  # GeoJSON and KML, which take several times their size to parse
MOST_MATRIX_BYTES = 20_000_000_000  # also of a raster: both are read a piece at a time
MOST_UNPACKED_BYTES = 2_000_000_000
MOST_ROWS = 2_000_000
MOST_CELLS = 50_000_000

_REMEDY = "Keep only the rows and columns that the study needs."


def check_file(path: Path, most_bytes: int) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Choose a file in it.")
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check its name and folder.")
    size = path.stat().st_size
    if size == 0:
        raise InputError(f"{path.name} is empty. Save or download it again.")
    if size > most_bytes:
        raise InputError(f"{path.name} is {_size(size)}; the limit is {_size(most_bytes)}. {_REMEDY}")


def check_unpacked(name: str, archive: zipfile.ZipFile) -> None:
    """The declared sizes can be trusted, since ``zipfile`` reads no further than they say."""
    size = sum(member.file_size for member in archive.infolist())
    if size > MOST_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to {_size(size)}; the limit is {_size(MOST_UNPACKED_BYTES)}. {_REMEDY}"
        )


def could_be_too_large(text_file: Path) -> bool:
    """A row takes two bytes at the least, and a cell one."""
    return text_file.stat().st_size > min(2 * MOST_ROWS, MOST_CELLS)


def check_shape(name: str, rows: int, columns: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"{name} has more than {MOST_ROWS:,} rows, which is the limit. {_REMEDY}")
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{name} spans at least {rows:,} rows × {columns:,} columns; the limit is {MOST_CELLS:,} cells. "
            f"{_REMEDY}"
        )


def _size(size: int) -> str:
    return f"{size / 1e6:,.0f} MB"
