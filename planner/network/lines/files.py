"""Opens a file of lines: checks its parts, finds its encoding, and picks the layer of roads."""

import codecs
import json
import re
import shutil
import tempfile
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from textwrap import shorten
from typing import Any, NamedTuple

import pyogrio
import shapely

from planner.errors import InputError
from planner.network import limits
from planner.network.lines.columns import Column
from planner.wording import counted, folded, listing

_DRIVERS = {"ESRI Shapefile", "GPKG", "GeoJSON", "ESRIJSON", "KML", "LIBKML", "FlatGeobuf", "OpenFileGDB"}
_ROAD_LAYER_NAME = re.compile(r"(?<!rail)road|street|link|edge|highway", re.IGNORECASE)
_DECLARED_ENCODING = re.compile(r"""(?<=\s)encoding=["'][^"']*["'](?=[^<]*\?>)""")
_MISREAD_IN_PATHS = re.compile(r"[!;\ud800-\udfff]")
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_READ_ERRORS = (
    pyogrio.errors.DataSourceError,
    pyogrio.errors.DataLayerError,
    UnicodeError,
    UnboundLocalError,  # pyogrio's answer to a .prj that is not UTF-8
    shapely.errors.ShapelyError,
)


class Layer(NamedTuple):
    """One layer of a file, and the names of all its layers of lines."""

    names: Sequence[str] = ()
    name: str | None = None
    shapes: Any = ()
    columns: Sequence[Column] = ()
    crs: str | None = None
    row_numbers: Sequence[int] = ()
    """As a spreadsheet shows them; empty for features, which count from 1."""

    def number(self, row: int) -> int:
        return self.row_numbers[row] if self.row_numbers else row + 1


class LayerChoiceError(InputError):
    """The file does not show which of its layers, ``names``, holds the roads."""

    def __init__(self, message: str, names: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.names = names


def read_layer(path: Path, wanted: str | None, notes: list[str]) -> Layer:
    _check_files(path)
    with warnings.catch_warnings(action="ignore"), _plain_path(path) as plain:
        try:
            return _read(plain, wanted, notes)
        except _READ_ERRORS as error:
            # After a semicolon, GDAL advises its own users.
            cause = shorten(str(error).partition(".; ")[0].replace(f"{plain.resolve().parent}/", ""), 200)
        with suppress(*_READ_ERRORS):
            notes.clear()
            return _read_in_any_encoding(plain, wanted, notes)
    raise InputError(
        f"{path.name} is cut off, damaged or not a map layer ({cause}). Save it again from a GIS, as UTF-8."
    )


@contextmanager
def _plain_path(path: Path) -> Iterator[Path]:
    """The file, or a copy of it and its parts if pyogrio would take its path for one inside an archive."""
    if not _MISREAD_IN_PATHS.search(str(path.resolve())):
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="planner-") as folder:
        for part in path.parent.iterdir():
            if part == path or (part.stem == path.stem and part.suffix.lower() in _SHAPEFILE_PARTS):
                copy = shutil.copytree if part.is_dir() else shutil.copyfile
                copy(part, Path(folder, _MISREAD_IN_PATHS.sub("_", part.name)))
        yield Path(folder, _MISREAD_IN_PATHS.sub("_", path.name))


def _read_in_any_encoding(path: Path, wanted: str | None, notes: list[str]) -> Layer:
    """Only ASCII values say anything about a road, so a street's name in the wrong code page does no harm."""
    if path.suffix.lower() not in (".geojson", ".json", ".kml"):
        return _read(path, wanted, notes, encoding="ISO-8859-1")
    content = path.read_bytes()
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if wide else "utf-8", errors="replace")
    with tempfile.TemporaryDirectory(prefix="planner-") as folder:
        copy = Path(folder, path.name)
        copy.write_text(_DECLARED_ENCODING.sub("", text, count=1), encoding="utf-8")
        return _read(copy, wanted, notes)


def _check_files(path: Path) -> None:
    parts = list(path.iterdir()) if path.is_dir() else [path]
    limits.check_size(path, sum(part.stat().st_size for part in parts), limits.MOST_LAYER_BYTES)
    if path.suffix.lower() in (".zip", ".kmz"):
        limits.check_archive(path, limits.MOST_LAYER_BYTES)
    elif path.suffix.lower() == ".shp":
        for suffix in (".shx", ".dbf"):
            found = [part for part in map(path.with_suffix, (suffix, suffix.upper())) if part.is_file()]
            if not found:
                raise InputError(
                    f"{path.with_suffix(suffix).name} is missing. A shapefile is several files: "
                    f"copy all of them into the folder of {path.name}."
                )
            limits.check_size(found[0], found[0].stat().st_size, limits.MOST_LAYER_BYTES)
        # GDAL reads the rows past a cut as rows with no line. The header has the size in 16-bit words.
        with path.open("rb") as stream:
            if 2 * int.from_bytes(stream.read(28)[24:], "big") > path.stat().st_size:
                raise InputError(f"{path.name} is cut off or damaged. Fetch it again.")


def _read(path: Path, wanted: str | None, notes: list[str], encoding: str | None = None) -> Layer:
    source, layers = _source(path), layer_kinds(path)
    lines = [name for name, kind in layers if "Line" in kind or "Curve" in kind]
    mixed = [name for name, kind in layers if kind.startswith("Unknown")]
    if not (lines or mixed):
        raise InputError(f"{path.name} has no lines. Choose a layer of roads, not of points or areas.")
    name = _named(lines + mixed, wanted, path) if wanted else _likely(lines or mixed, path, notes)
    info = pyogrio.read_info(source, layer=name, encoding=encoding)
    if (driver := info["driver"]) not in _DRIVERS:
        raise InputError(f"{path.name} is in the {driver} format. Save its lines as a GeoPackage.")
    meta, _, geometries, values = pyogrio.raw.read(source, layer=name, encoding=encoding)
    if driver in ("OpenFileGDB", "FlatGeobuf") and len(geometries) < info["features"]:
        raise InputError(
            f"{path.name} is cut off or damaged: some of its lines cannot be read. Copy it again."
        )
    if path.suffix.lower() in (".geojson", ".json"):
        _check_server_answer(path, len(geometries), notes)
    if (
        driver == "GeoJSON"
        and path.suffix.lower() != ".zip"
        and (lost := _features_passed_over(path, len(geometries)))
    ):
        notes.append(
            f'{path.name} has {counted(lost, "feature")} whose type is not "Feature", left out. Mend that.'
        )
    columns = [Column(str(heading), column) for heading, column in zip(meta["fields"], values, strict=True)]
    return Layer(lines + mixed, name, shapely.from_wkb(geometries), columns, meta["crs"])


def _check_server_answer(path: Path, rows: int, notes: list[str]) -> None:
    """GDAL reads an ArcGIS server's first page as the whole layer, and its quantized steps as places."""
    content = path.read_bytes()
    if re.search(rb'"originPosition"\s*:', content):
        raise InputError(f"{path.name} has quantized coordinates. Ask again without quantizationParameters.")
    if re.search(rb'"exceededTransferLimit"\s*:\s*true', content):
        notes.append(
            f"The server cut {path.name} off at {counted(rows, 'line')} (exceededTransferLimit), so roads "
            "are missing. Export the whole layer."
        )


def layer_kinds(path: Path) -> list[tuple[str, str]]:
    """The name and the geometry type of each layer that has one."""
    with warnings.catch_warnings(action="ignore"):
        return [(str(name), str(kind)) for name, kind in pyogrio.list_layers(_source(path)) if kind]


def _features_passed_over(path: Path, rows: int) -> int:
    """GDAL skips a feature with a misspelt type in silence. The slow parse is only for a file in doubt."""
    content = path.read_bytes()
    if content.count(b'"geometry"') > rows:
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            return max(0, len(json.loads(content)["features"]) - rows)
    return 0


def _named(names: Sequence[str], wanted: str, path: Path) -> str:
    if matches := [name for name in names if folded(name) == folded(wanted)]:
        return wanted if wanted in matches else matches[0]
    raise LayerChoiceError(
        f"{path.name} has no layer of lines called {wanted!r}. Give --roads-layer one of "
        f"{listing(names, most=30)}.",
        names,
    )


def _likely(names: Sequence[str], path: Path, notes: list[str]) -> str:
    if len(names) == 1:
        return names[0]
    likely = [name for name in names if _ROAD_LAYER_NAME.search(name)]
    if len(likely) != 1:
        raise LayerChoiceError(
            f"{path.name} has several layers of lines: {listing(names, most=30)}. Choose one with "
            "--roads-layer.",
            names,
        )
    others = listing(name for name in names if name != likely[0])
    notes.append(
        f"In {path.name}, the layer {likely[0]} is read as the roads, and not {others}. Choose another with "
        "--roads-layer."
    )
    return likely[0]


def _source(path: Path) -> str:
    """GDAL does not look inside an archive's folders by itself."""
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            parts = [name for name in archive.namelist() if name.lower().endswith((".shp", ".gdbtable"))]
        folders = {name.rpartition("/")[0] for name in parts if not name.startswith("__MACOSX")}
        if len(folders) == 1:
            return f"/vsizip/{path.resolve().as_posix()}/{folders.pop()}"
    return str(path.resolve())
