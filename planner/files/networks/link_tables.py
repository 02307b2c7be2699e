"""A table of links or lines, from a text file, a workbook, a Parquet file or a frame."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from planner.errors import InputError
from planner.files.layers.shapes import cell_shapes, holds_shapes
from planner.files.networks.frames import frame_layer
from planner.files.networks.headings import NODE, end_pair
from planner.files.opening import open_table
from planner.files.read_formats import PARQUET_SUFFIXES
from planner.files.read_options import ReadOptions
from planner.files.tabular.header import TOTAL
from planner.files.tabular.names import key_of, named_for
from planner.files.tabular.table import Source, Table, filled, text_of
from planner.network import limits
from planner.network.lines.columns import Column
from planner.network.lines.files import Layer, LayerChoiceError
from planner.network.lines.options import TEXT_OPTIONS, line_flag
from planner.network.sources import readable, refuse_options
from planner.study.layers import Cell

_NODE_SHEET = re.compile(r"nodes?|vertices|junctions|knoten", re.IGNORECASE)
# The readers of tables give the remedies for a table of points.
_REMEDIES = {
    "--sheet": line_flag("layer"),
    **{f"--{option}": line_flag(option) for option in TEXT_OPTIONS},
    "use --skip-hidden-rows": "delete those rows",
    "id,lon,lat": "source,target,length",
}


@dataclass
class Links:
    """One table, as the reader of lines sees it (``layer``) and as the readers of numbers do (``table``)."""

    source: Source
    layer: Layer
    nodes: "Links | None" = None

    @cached_property
    def table(self) -> Table:
        columns = {one.heading: [*map(_cell, one.values.tolist())] for one in self.layer.columns}
        return Table(
            self.source, dict(columns), self.layer.row_numbers or range(1, len(self.layer.shapes) + 1)
        )

    @property
    def header(self) -> list[str]:
        return [column.heading for column in self.layer.columns]


def open_links(path: Path, given: Mapping[str, Any]) -> Links:
    if path.suffix.lower() in PARQUET_SUFFIXES:
        return frame_links(open_frame(path, given), name=path.name)
    with readable(path), errors_reworded():
        text_options = {name: given[name] for name in TEXT_OPTIONS if name in given}
        options = ReadOptions(sheet=given.get("layer"), **text_options)
        source = Source(path.name)
        try:
            links = _sheet_links(path, options, source)
        except InputError as error:
            if source.sheets:
                raise LayerChoiceError(reworded(str(error)), source.sheets) from None
            raise
        if sheet := next((one for one in source.sheets if _NODE_SHEET.fullmatch(one.strip())), None):
            links.nodes = _sheet_links(path, replace(options, sheet=sheet), Source(f"{path.name}, {sheet}"))
        return links


def open_frame(path: Path, given: Mapping[str, Any]) -> Any:
    """From a Parquet file, or a folder of its parts."""
    from planner.files.vector.parquet import parquet_frame

    refuse_options(given, path.name, is_layer=True)
    with readable(path, may_be_folder=True):
        limits.check_size(path, path.stat().st_size, limits.MOST_LAYER_BYTES)
        return parquet_frame(path, Source(path.name))


def frame_links(edges: Any, nodes: Any = None, *, name: str = "") -> Links:
    """``edges`` and ``nodes`` may come in either order."""
    layer = frame_layer(edges)
    links = Links(Source(name or type(edges).__name__), layer)
    _take_shapes_from_text(links)
    if nodes is None:
        return links
    if nodes.index.nlevels == 1 and nodes.index.name is None:
        nodes = nodes.rename_axis("index")
    others = frame_links(nodes, name="The frame of nodes")
    if end_pair(others.header, NODE) and not end_pair(links.header, NODE):
        return frame_links(nodes, edges)
    return replace(links, nodes=others)


def reworded(message: str) -> str:
    """A remark stays one."""
    text = message
    for theirs, ours in _REMEDIES.items():
        text = text.replace(theirs, ours)
    return type(message)(text)


@contextmanager
def errors_reworded() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.args = (reworded(str(error)),)
        raise


def _sheet_links(path: Path, options: ReadOptions, source: Source) -> Links:
    table = open_table(path, "roads", options, source)
    if len(table) > 1 and _is_total([cells[-1] for cells in table.columns.values()]):
        source.remark(f"{table.rows([len(table) - 1])} was left out as a total.")
        table.leave_out([len(table) - 1])
    if not len(table):
        raise source.error("there is no row under its header. Save or download it again.")
    columns = [
        Column(
            heading,
            np.array([text_of(one) or None if isinstance(one, str) else one for one in cells], object),
        )
        for heading, cells in table.columns.items()
    ]
    shapes = np.full(len(table), None)
    links = Links(source, Layer(source.sheets, source.sheet, shapes, columns, None, table.row_numbers))
    _take_shapes_from_text(links)
    return links


def _is_total(cells: list[Cell]) -> bool:
    """A link has two ends, so the word for a total stands alone among the texts."""
    words = [word for cell in filled(cells) if (word := key_of(text_of(cell))) and not word.isdigit()]
    return len(words) == 1 and bool(TOTAL.fullmatch(words[0]))


def _take_shapes_from_text(links: Links) -> None:
    """From a column of WKT, WKB or GeoJSON, if the table has no shapes of its own."""
    if any(shape is not None for shape in links.layer.shapes):
        return
    table = links.table
    for heading in (*named_for("geometry", table.columns), *table.columns):
        if holds_shapes(table.columns[heading]):
            shapes = cell_shapes(table, heading, "Write it as LINESTRING (lon lat, lon lat).")
            columns = [one for one in links.layer.columns if one.heading != heading]
            links.layer = links.layer._replace(shapes=shapes, columns=columns, crs=table.crs)
            return


def _cell(value: Any) -> Cell:
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, float):
        return None if np.isnan(value) else value
    return value if isinstance(value, str | int | None) else str(value)
