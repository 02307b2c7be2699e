"""The user's own places or postcodes, from a GeoNames download or any table with coordinates."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import numpy as np

from planner.errors import InputError
from planner.files import limits
from planner.files.layers.address_columns import address_columns, queries_of
from planner.files.layers.places import read_places
from planner.files.layers.roles import axis_columns
from planner.files.layers.values import Values
from planner.files.opening import open_table
from planner.files.read_options import ReadOptions
from planner.files.tabular.names import key_of, named_for
from planner.files.tabular.table import Source
from planner.geocoding.gazetteer import Gazetteer
from planner.geocoding.towns import CREDIT
from planner.progress import SILENT, Monitor
from planner.wording import listing

_NUMBER = r"[-+]?\d[\d.eE+-]*"
_POSTCODE_LINE = re.compile(rf"[A-Z]{{2}}(\t[^\t]*){{8}}(\t({_NUMBER})?){{2}}(\t.*)?")
_PLACE_LINE = re.compile(rf"\d+(\t[^\t]*){{3}}(\t{_NUMBER}){{2}}\t[A-Z]?(\t[^\t]*){{12,}}")
_POPULATED = "P"
_FLAG_SENTENCE = re.compile(r"(?<=\.) [^.]*--[a-z].*")


def read_gazetteer(path: Path, monitor: Monitor = SILENT) -> Gazetteer:
    source = Source(path.name)
    monitor.report(f"Reading {path.name}")
    try:
        with _geonames_lines(path) as lines:
            if lines is not None:
                return _from_geonames(lines, source, monitor)
    except (zipfile.BadZipFile, zlib.error, EOFError, UnicodeError) as error:
        raise source.damaged(error) from error
    except OSError as error:
        raise source.error(f"it cannot be read ({error.strerror or error}). Check --gazetteer.") from error
    return _from_table(path, source)


@contextmanager
def _geonames_lines(path: Path) -> Iterator[IO[str] | None]:
    """GeoNames writes no header and no quotes, so its files are known by their first line."""
    limits.check_file(path, limits.MOST_FILE_BYTES)
    if path.is_dir():
        yield None
    elif zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            limits.check_unpacked(path.name, archive)
            for member in archive.infolist():
                is_open_text = member.filename.lower().endswith(".txt") and not member.flag_bits & 1
                if is_open_text:
                    with archive.open(member) as file:
                        if _is_geonames(file):
                            yield io.TextIOWrapper(file, "utf-8-sig")
                            return
        yield None
    else:
        with path.open("rb") as file:
            yield io.TextIOWrapper(file, "utf-8-sig") if _is_geonames(file) else None


def _is_geonames(file: IO[bytes]) -> bool:
    start = file.read(1 << 16).decode("utf-8-sig", "replace")
    line = "\t".join(_cells(re.split("[\r\n]", start)[0]))
    file.seek(0)
    return bool(_POSTCODE_LINE.fullmatch(line) or _PLACE_LINE.fullmatch(line))


def _cells(line: str) -> list[str]:
    """A spreadsheet may have put quotes round them."""
    return [cell.strip(' "\r\n') for cell in line.split("\t")]


def _from_geonames(lines: IO[str], source: Source, monitor: Monitor) -> Gazetteer:
    places: list[tuple[float, float]] = []
    texts: list[tuple[str, str, str, str]] = []
    for number, line in enumerate(lines, 1):
        if number % 20_000 == 0:
            monitor.raise_if_cancelled()
            limits.check_shape(source.name, len(texts), 6)
        if not line.strip():
            continue
        cells = _cells(line)
        try:
            if cells[0].isdigit():
                # A dump has rivers, hills and hotels too.
                said, lat, lon = (cells[1], "", cells[10], cells[8]), cells[4], cells[5]
                is_used = cells[6] == _POPULATED
            else:
                said, lat, lon = (cells[2], cells[1], cells[3], cells[0]), cells[9], cells[10]
                is_used = bool(lat and lon)
            if is_used:
                if not (abs(float(lon)) <= 180 and abs(float(lat)) <= 90):
                    raise ValueError
                places.append((float(lon), float(lat)))
                texts.append(said)
        except (IndexError, ValueError):
            raise source.damaged(f"row {number} is not as GeoNames writes it") from None
    if not texts:
        raise source.error("it has no towns or postcodes with coordinates. Choose another --gazetteer.")
    names, postcodes, states, countries = zip(*texts, strict=True)
    return Gazetteer(
        np.array(places),
        names=names,
        postcodes=postcodes,
        states=states,
        countries=countries,
        source=source.name,
        credit=CREDIT,
    )


def _from_table(path: Path, source: Source) -> Gazetteer:
    try:
        options = ReadOptions()
        table = open_table(path, "places", options, source)
        columns = axis_columns(table)
        lonlat = (
            read_places(Values(table, options), columns, options, required=True)[0] if len(table) else None
        )
    except InputError as error:
        # The reading options reach the layers, and not this file.
        cause = _FLAG_SENTENCE.sub("", str(error))
        raise InputError(
            f"{cause} A gazetteer needs one table, with coordinates in degrees or a stated CRS."
        ) from None
    found = address_columns(table, options, columns.values(), lambda role, _: role == "state")
    free = [name for name in table.columns if name not in (*columns.values(), *found.values())]
    names = [name for name in free if "name" in key_of(name)] or named_for("id", free)
    name = (
        found["city"]
        or found["address"]
        or (next(iter(names), None) if not found["postcode"] or "name" in map(key_of, free) else None)
    )
    if lonlat is None or not (name or found["postcode"]):
        raise source.error(
            "a gazetteer needs a column called name or postcode, and lon and lat or shapes, "
            f"but it has {listing(map(repr, table.columns), 30) or 'no columns'}. Rename them."
        )
    placed = np.flatnonzero(np.isfinite(lonlat).all(axis=1)).tolist()
    queries = queries_of(table, found | {"city": name})
    _, towns, states, postcodes, countries = zip(*(queries[at] for at in placed), strict=True)
    return Gazetteer(
        lonlat[placed],
        names=towns,
        postcodes=postcodes,
        states=states,
        countries=countries,
        source=source.name,
    )
