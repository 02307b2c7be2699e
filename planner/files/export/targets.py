"""Which files an export writes, and whether it may."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from planner.errors import InputError
from planner.files.atomic import check_target
from planner.files.export.ownership import check_holds_only_ours, is_signed, starts_as_ours
from planner.files.export.tables import AREA_TABLES, LEADING_FIELDS, SUPPLY_TABLES
from planner.files.formats import EXPORT_FORMATS
from planner.files.read_formats import SHAPEFILE_PARTS
from planner.files.swap import finish_swaps
from planner.wording import listing

_OPTIONAL_TABLES = (*AREA_TABLES, *SUPPLY_TABLES)
_ONE_TABLE_SUFFIXES = (".shp", ".geojson", ".parquet", ".csv")
# Indexes and a rival CRS file, which would describe the earlier shapes.
_STALE_PARTS = (".qix", ".sbn", ".sbx", ".qpj")


@dataclass
class Targets:
    main: list[Path]
    """The files that a user opens."""
    beside: list[Path] = field(default_factory=list)
    stale: list[Path] = field(default_factory=list)
    kept: list[Path] = field(default_factory=list)
    """Styles and notes that the user has made their own."""


def table_path(path: Path, table: str, suffix: str | None = None) -> Path:
    return path.with_name(f"{path.stem}_{table}{suffix or path.suffix.lower()}")


def about_path(path: Path) -> Path:
    return table_path(path, "about", ".txt")


def targets_of(path: Path, inputs: Iterable[str | PathLike[str]], more_tables: Iterable[str] = ()) -> Targets:
    suffix = path.suffix.lower()
    if suffix not in EXPORT_FORMATS:
        raise InputError(f"Cannot export to {path.name}. End the name in one of {listing(EXPORT_FORMATS)}.")
    targets = _layered(path, [*more_tables]) if suffix in _ONE_TABLE_SUFFIXES else Targets([path])
    sources = [source for source in map(Path, inputs) if source.exists()]
    for target in (*targets.main, *targets.beside):
        check_target(target)
    for target in (*targets.main, *targets.beside, *targets.stale):
        if target.exists() and any(map(target.samefile, sources)):
            raise InputError(
                f"{target} is one of the study's inputs, and would be lost. Choose another name."
            )
    check_holds_only_ours(path)
    return targets


def _layered(path: Path, more_tables: list[str]) -> Targets:
    """A file for each table. Their names are ours, so only our own earlier files may be replaced."""
    suffix = path.suffix.lower()
    tables = [table for table in LEADING_FIELDS if table in more_tables or table not in _OPTIONAL_TABLES]
    targets = Targets([table_path(path, table) for table in tables])
    extras = [about_path(path)]
    for target in targets.main:
        check_target(target)
    finish_swaps(path.parent, [file.name for file in (*targets.main, *extras)])
    for table, main in zip(tables, targets.main, strict=True):
        witness = main.with_suffix(".dbf") if suffix == ".shp" else main
        found = next((one for one in (main, witness) if one.is_file()), None)
        if found and not starts_as_ours(witness, table):
            raise InputError(
                f"Exporting to {path.name} would replace {found}, which is not from an earlier export. "
                "Choose another name, or move that file."
            )
        if suffix == ".shp":
            targets.beside += map(main.with_suffix, SHAPEFILE_PARTS)
            targets.stale += map(main.with_suffix, _STALE_PARTS)
        if suffix != ".csv":
            extras.append(main.with_suffix(".qml"))
    for extra in extras:
        is_ours = not extra.exists() or is_signed(extra)
        (targets.beside if is_ours else targets.kept).append(extra)
    for table in set(_OPTIONAL_TABLES) - set(tables):
        targets.stale += _earlier_files(table_path(path, table), table)
    return targets


def _earlier_files(main: Path, table: str) -> list[Path]:
    """Those of a table that only an earlier export has. They would pass for this plan's."""
    is_shapefile = main.suffix == ".shp"
    if not starts_as_ours(main.with_suffix(".dbf") if is_shapefile else main, table):
        return []
    return [main, *map(main.with_suffix, (*SHAPEFILE_PARTS, *_STALE_PARTS) * is_shapefile)]
