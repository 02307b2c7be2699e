"""Which files hold a network as a table, and a quick look at whether a dropped file is a network."""

import re
from contextlib import suppress
from itertools import islice
from pathlib import Path
from zipfile import BadZipFile

from planner.files.read_formats import PARQUET_SUFFIXES, TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from planner.network.kinds import (
    EXTRACT_SUFFIXES,
    GRAPH_SUFFIXES,
    LAYER_SUFFIXES,
    kind_of,
    text_start,
    whole_dataset,
)
from planner.network.limits import MB

TABLE_SUFFIXES = (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES, *PARQUET_SUFFIXES)
# A file chooser cannot pick a folder, so it offers a geodatabase's tables.
NETWORK_SUFFIXES = (*EXTRACT_SUFFIXES, *GRAPH_SUFFIXES, *LAYER_SUFFIXES, ".gdbtable", *TABLE_SUFFIXES)
_SAMPLE_ROWS = 500
_MOST_WORKBOOK_BYTES = 3 * MB  # a workbook is read whole, and the window waits
_LINE_AS_TEXT = re.compile(r'(Multi)?LineString"|<LineString|esriGeometryPolyline')
_OTHER_SHAPE_AS_TEXT = re.compile(r'(Point|Polygon)"|<(Point|Polygon)')
_WKT_LINE = re.compile(r"(SRID=\d+;)?(multi)?linestring", re.IGNORECASE)
_GRAPH_WORDS = re.compile(r"^u$|target|dst|node|vertex|^tail$|one.?way|directed", re.IGNORECASE)


def is_table_file(path: Path) -> bool:
    return path.suffix.lower() in TABLE_SUFFIXES and kind_of(path) is None


def looks_like_network(path: Path) -> bool:
    """Whether the file is more likely a network than points or a distance table. In doubt, it is not."""
    path = whole_dataset(path)
    if kind_of(path) in ("osm", "graph"):
        return True
    if (suffix := path.suffix.lower()) in (".geojson", ".json", ".kml"):
        start = text_start(path)
        return bool(_LINE_AS_TEXT.search(start)) and not _OTHER_SHAPE_AS_TEXT.search(start)
    # A file that cannot be read is reported by whichever reader gets it.
    with suppress(OSError, ValueError, RuntimeError, BadZipFile):
        if suffix in LAYER_SUFFIXES:
            return _has_only_lines(path)
        if suffix in PARQUET_SUFFIXES:
            return _is_parquet_network(path)
        if suffix in TEXT_SUFFIXES or (
            suffix in WORKBOOK_SUFFIXES and path.stat().st_size < _MOST_WORKBOOK_BYTES
        ):
            return _is_table_network(path)
    return False


def _has_only_lines(path: Path) -> bool:
    """Or a layer of lines beside a graph's nodes, as osmnx saves them."""
    from planner.network.lines.files import layer_kinds

    kinds = [kind for name, kind in layer_kinds(path) if name.lower() != "nodes"]
    return bool(kinds) and all("Line" in kind or "Curve" in kind for kind in kinds)


def _is_parquet_network(path: Path) -> bool:
    from pyarrow.parquet import read_schema

    with path.open("rb") as file:
        schema = read_schema(file)
    return b"LineString" in (schema.metadata or {}).get(b"geo", b"") or _are_links(schema.names, [])


def _is_table_network(path: Path) -> bool:
    from planner.files.opening import rows_of
    from planner.files.read_options import ReadOptions
    from planner.files.tabular.header import header_position
    from planner.files.tabular.table import Source, text_of

    options, source = ReadOptions(), Source(path.name)
    rows = list(islice(rows_of(path, "roads", options, source), _SAMPLE_ROWS))
    header, *body = ([*map(text_of, cells)] for _, cells in rows[header_position(rows, options, source) :])
    if any(_WKT_LINE.match(cell) for cells in body[:5] for cell in cells):
        return True
    return _are_links(header, [cells for cells in body if len(cells) == len(header)])


def _are_links(header: list[str], body: list[list[str]]) -> bool:
    """A distance table has the same columns. But it has most pairs, or its two ends share no ids."""
    from planner.files.networks.headings import NODE, cost_headings, end_pair, place_headings

    if not (ends := end_pair(header, NODE)):
        return False
    is_graph = any(map(_GRAPH_WORDS.search, header))
    # From, to and a weight or cost may well be shipments.
    if not {"length", "time", *["cost"] * is_graph} & {*cost_headings(header).values()} and not (
        is_graph and place_headings(header)
    ):
        return False
    starts, lasts = ({cells[header.index(end)] for cells in body} for end in ends)
    if body and starts.isdisjoint(lasts):
        return False
    return is_graph or len(body) < len(starts) * len(lasts) / 2
