"""Tells an earlier export, which may be replaced, from the user's own data."""

import re
import sqlite3
import warnings
from contextlib import closing
from pathlib import Path

from planner.errors import InputError
from planner.files.export.about import ABOUT_KEY, WRITTEN_BY
from planner.files.export.tables import LEADING_FIELDS
from planner.files.formats import DISTANCES_HEADER
from planner.wording import listing

_BOOKKEEPING = re.compile(r"(gpkg|gpkgext|rtree|sqlite)_.*|layer_styles")


def is_signed(path: Path) -> bool:
    return WRITTEN_BY.encode() in _start(path)[:200]


def starts_as_ours(path: Path, table: str) -> bool:
    """Of a file that holds one table."""
    names, start = [name.encode() for name in LEADING_FIELDS[table]], _start(path)
    if path.suffix == ".dbf":
        return [start[32 * at : 32 * at + 11].rstrip(b"\0") for at in range(1, len(names) + 1)] == names
    if path.suffix == ".csv":
        # A spreadsheet may have saved it again, with its own separator and quotes.
        return re.findall(rb"\w+", start)[: len(names)] == names
    return _is_our_parquet(path) if path.suffix == ".parquet" else is_signed(path)


def _is_our_parquet(path: Path) -> bool:
    import pyarrow.parquet

    try:
        with path.open("rb") as file:
            metadata = pyarrow.parquet.read_schema(file).metadata or {}
    except (OSError, pyarrow.ArrowException):
        return False
    return bool(metadata.get(ABOUT_KEY, b"").startswith(WRITTEN_BY.encode()))


def check_holds_only_ours(path: Path) -> None:
    """Of a file that holds several tables. One that cannot be read as its format has none to lose."""
    finders = {".gpkg": _foreign_layers, ".xlsx": _foreign_sheets, ".kml": _foreign_places}
    find = finders.get(path.suffix.lower())
    if find and path.is_file() and (foreign := find(path)):
        raise InputError(
            f"{path} holds data that is not from an earlier export, and would be lost: {listing(foreign)}. "
            "Choose another name, or move that file."
        )


def _foreign_layers(path: Path) -> list[str]:
    if any(path.with_name(path.name + ending).exists() for ending in ("-wal", "-journal")):
        raise InputError(f"{path} is open in another program. Close it there, or choose another name.")
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as database:
            # Not only the listed layers: QGIS keeps whole projects in a table of its own.
            tables = database.execute("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
            names = [name for (name,) in tables]
            described = "SELECT table_name, description FROM gpkg_contents"
            descriptions = dict(database.execute(described)) if "gpkg_contents" in names else {}
    except sqlite3.Error:
        return ["layers that cannot be read"] if _start(path).startswith(b"SQLite") else []
    ours = [name for name in LEADING_FIELDS if str(descriptions.get(name)).startswith(WRITTEN_BY)]
    return [f"layer {name!r}" for name in names if name not in ours and not _BOOKKEEPING.fullmatch(name)]


def _foreign_sheets(path: Path) -> list[str]:
    from openpyxl import load_workbook

    starts = {**LEADING_FIELDS, "about": (WRITTEN_BY,), "distances": DISTANCES_HEADER}
    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            sheets = load_workbook(file, read_only=True).worksheets
            tops = {sheet.title: next(filter(any, sheet.values), None) for sheet in sheets}
    except Exception:  # noqa: BLE001 - openpyxl has no error of its own for a damaged file
        return ["sheets that cannot be read"] if _start(path).startswith((b"PK", b"\xd0\xcf")) else []
    return [
        f"sheet {name!r}"
        for name, top in tops.items()
        if top and not (name in starts and top[: len(starts[name])] == starts[name])
    ]


def _foreign_places(path: Path) -> list[str]:
    start = _start(path).replace(b"\0", b"")
    return (
        ["its placemarks"] if re.search(rb"<(\?xml|kml)", start) and WRITTEN_BY.encode() not in start else []
    )


def _start(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(2048)
    except OSError:
        return b""
