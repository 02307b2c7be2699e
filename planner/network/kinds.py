"""Which kind of network a file holds, by its name and its first bytes. It loads no reader."""

import codecs
import re
from pathlib import Path
from typing import Literal

EXTRACT_SUFFIXES = (".osm.pbf", ".pbf", ".osm", ".osm.gz", ".osm.bz2", ".xml")
GRAPH_SUFFIXES = (".graphml", ".graphml.gz", ".gml", ".gml.gz")
LAYER_SUFFIXES = (".shp", ".zip", ".gpkg", ".geojson", ".json", ".kml", ".kmz", ".fgb", ".gdb")
_GEODATABASE_PARTS = (".gdbtabl", ".gdbindexes", ".atx", ".spx", ".freelist", ".horizon", ".lock")
_SNIFFED_BYTES = 65_536
_OSM_START = re.compile(r'\{[^\[]*"(elements"\s*:\s*\[|osm3s")|(<[?!][^>]*>\s*)*<osm\b')


def whole_dataset(path: Path) -> Path:
    """A file geodatabase is a folder, for which any file in it stands: a file chooser can pick no more."""
    is_part = path.suffix.lower().startswith(_GEODATABASE_PARTS) or path.name in ("gdb", "timestamps")
    folder = path.absolute().parent
    return folder if is_part and folder.suffix.lower() == ".gdb" and path.is_file() else path


def kind_of(path: Path) -> Literal["osm", "graph", "lines"] | None:
    name = path.name.lower()
    if name.endswith(GRAPH_SUFFIXES):
        return "graph"
    # Overpass's answers are saved under any name, or none.
    start = "" if name.endswith((".pbf", ".shp", ".gpkg", ".zip")) else text_start(path)
    if name.endswith(".xml") and "<graphml" in start:
        return "graph"
    # A browser saves a second copy as "city.osm (1).gz".
    is_packed = re.search(r"\.(osm.*|xml)\.(gz|bz2)$", name)
    if name.endswith(EXTRACT_SUFFIXES) or is_packed or _OSM_START.match(start):
        return "osm"
    return "lines" if name.endswith(LAYER_SUFFIXES) else None


def text_start(path: Path) -> str:
    """Empty for a file that cannot be read, which its reader will report."""
    try:
        with path.open("rb") as file:
            start = file.read(_SNIFFED_BYTES)
    except OSError:
        return ""
    is_wide = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return start.decode("utf-16" if is_wide else "utf-8-sig", errors="replace").lstrip()
