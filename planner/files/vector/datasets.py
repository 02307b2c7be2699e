"""What is checked before GDAL opens a GeoPackage, a geodatabase or a FlatGeobuf file."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from planner.files.formats import is_plain_for_gdal
from planner.files.read_formats import GEODATABASE_CATALOG, SHAPEFILE_PARTS
from planner.files.tabular.table import Source

_STARTS = {".gpkg": (b"SQLite format 3", "a GeoPackage"), ".fgb": (b"fgb", "a FlatGeobuf file")}


def check_dataset(path: Path, source: Source) -> None:
    """GDAL picks its driver by the contents, so each format's start is checked first."""
    if path.suffix.lower() != ".gdb":
        start, name = _STARTS[path.suffix.lower()]
        with path.open("rb") as file:
            if file.read(len(start)) != start:
                raise source.damaged(f"it does not start as {name} does")
    elif not path.is_dir():
        raise source.error(
            "it is a file, but a file geodatabase is a folder. If it is zipped, end its name in .zip."
        )
    elif not (path / GEODATABASE_CATALOG).is_file():
        raise source.error(
            f"the geodatabase lacks its list of layers, {GEODATABASE_CATALOG}. Copy the whole folder again."
        )


@contextmanager
def plainly_named(path: Path) -> Iterator[Path]:
    """The dataset, or a copy of it where pyogrio would misread its path."""
    if is_plain_for_gdal(path):
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="planner-") as folder:
        for part in path.parent.iterdir():
            if part == path or (part.stem == path.stem and part.suffix.lower() in SHAPEFILE_PARTS):
                (shutil.copytree if part.is_dir() else shutil.copyfile)(
                    part, Path(folder, f"layer{part.suffix}")
                )
        yield Path(folder, f"layer{path.suffix}")
