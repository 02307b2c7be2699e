"""Taking one table or layer, with the files that belong to it, out of a zip."""

import lzma
import shutil
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from planner.files import limits
from planner.files.read_formats import (
    ARCHIVE_SUFFIXES,
    LAYERED_SUFFIXES,
    SHAPEFILE_PARTS,
    TEXT_SUFFIXES,
    WORKBOOK_SUFFIXES,
)
from planner.files.tabular.sheets import choose_sheet
from planner.files.tabular.table import Source

_COMPANIONS = (*SHAPEFILE_PARTS, ".tfw")
Members = dict[str, PurePosixPath]


def unpack(
    path: Path, folder: Path, suffixes: tuple[str, ...], role: str, sheet: str | None, source: Source
) -> tuple[Path, str | None]:
    """The unpacked file, and the ``sheet`` if that has not been used to choose it."""
    try:
        with zipfile.ZipFile(path) as archive:
            limits.check_unpacked(source.name, archive)
            members = {name: PurePosixPath(name.replace("\\", "/")) for name in archive.namelist()}
            members = {name: one for name, one in members.items() if one.name and not name.endswith("/")}
            members = {name: one for name, one in members.items() if not one.name.startswith(".")}
            # A geodatabase is often zipped without its folder.
            geodatabases = {
                str(one.parent) if one.parent.name else path.stem: one.parent
                for one in members.values()
                if one.suffix.lower() == ".gdbtable"
            }
            wanted = set(suffixes) - {*ARCHIVE_SUFFIXES, ".gdb"}
            files = {name: one for name, one in members.items() if one.suffix.lower() in wanted}
            name, sheet = _choose(files, geodatabases, role, sheet, source)
            # Only the last part of a name is used, so that no member can land outside the folder.
            if name in geodatabases:
                main = folder / "layers.gdb"
                main.mkdir()
                inside = {key: one for key, one in members.items() if one.parent == geodatabases[name]}
                targets = {key: main / one.name.replace(":", "_") for key, one in inside.items()}
            else:
                stem = files[name].stem.replace(":", "_")
                targets = {
                    key: folder / (stem + members[key].suffix.lower()) for key in _parts(name, members)
                }
                main = targets[name]
            for key, target in targets.items():
                with archive.open(key) as packed, target.open("wb") as file:
                    shutil.copyfileobj(packed, file)
            return main, sheet
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, UnicodeError) as error:
        raise source.damaged(error) from error
    except RuntimeError as error:
        raise source.error("the archive has a password or a rare compression. Unpack it first.") from error


def _choose(
    files: Members, geodatabases: Members, role: str, sheet: str | None, source: Source
) -> tuple[str, str | None]:
    members = files | geodatabases
    names = _likely_matrices(list(members), sheet) if role == "matrix" else list(members)
    # Beside a layer, a .txt is a read-me or a licence.
    names = [name for name in names if not name.lower().endswith(".txt")] or names
    if len(names) < 2:
        return choose_sheet(names, None, role, source), sheet
    wanted = next((name for name in names if sheet in (members[name].name, members[name].stem)), sheet)
    layered = [name for name in names if name in geodatabases or name.lower().endswith(LAYERED_SUFFIXES)]
    if wanted and wanted.strip().casefold() not in map(str.casefold, names) and len(layered) == 1:
        return layered[0], sheet
    return choose_sheet(
        names, wanted, role, source, lambda name: not name.lower().endswith(TEXT_SUFFIXES)
    ), None


def _likely_matrices(names: list[str], wanted: str | None) -> list[str]:
    """Beside a table, GIS layers are the points and sites. A shapefile counts once, by its .dbf."""
    names = [name for name in names if not name.lower().endswith(".shp")]
    tables = [name for name in names if name.lower().endswith((*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES))]
    has_table = any(not name.lower().endswith(".txt") for name in tables)
    return tables if has_table and not wanted else names


def _parts(main: str, members: Members) -> list[str]:
    stem = str(members[main].with_suffix("")).lower()
    return [
        name
        for name, one in members.items()
        if name == main or (one.suffix.lower() in _COMPANIONS and str(one.with_suffix("")).lower() == stem)
    ]
