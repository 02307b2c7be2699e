"""One band of a GeoTIFF, read a window at a time."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import CRSError, RasterioError

from planner.arrays import Floats, Ints
from planner.files.tabular.sheets import choose_sheet
from planner.files.tabular.table import Source
from planner.progress import Monitor
from planner.wording import counted, listing

Extent = tuple[range, range]
"""Rows and columns."""

CELLS_PER_WINDOW = 1 << 21
MOST_CELLS = 200_000_000_000  # the world at 100 m has 78 billion
_CACHE_BYTES = 64 << 20
_ABSURD = 1e30
_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_COLOURS = (ColorInterp.red, ColorInterp.palette, ColorInterp.cyan, ColorInterp.Y)


@contextmanager
def open_raster(path: Path, source: Source) -> Iterator[Any]:
    with path.open("rb") as file:
        if file.read(4) not in _STARTS:
            raise source.damaged("it does not start as a TIFF does")
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES),
            rasterio.open(path.absolute(), driver="GTiff") as dataset,
        ):
            _check_holds_counts(dataset, source)
            yield dataset
    except (RasterioError, CRSError, UnicodeError) as error:
        raise source.damaged(re.sub(r"^\S+[:,] ", "", str(error.__cause__ or error))) from error


def _check_holds_counts(dataset: Any, source: Source) -> None:
    remedy = "Download the raster that holds a number of people for each cell, as a GeoTIFF."
    if dataset.colorinterp[0] in _COLOURS and dataset.dtypes[0] in ("uint8", "uint16"):
        raise source.error(f"it is a picture: its cells hold colours, not counts. {remedy}")
    if dataset.dtypes[0].startswith("complex"):
        raise source.error(f"its cells hold complex numbers, not counts. {remedy}")
    if dataset.transform.is_identity or dataset.transform.is_degenerate:
        raise source.error(
            "it does not say where on the Earth its cells lie. Keep its world file (.tfw) beside it, or "
            "georeference it in your GIS."
        )
    if dataset.width * dataset.height > MOST_CELLS:
        raise source.error(f"it has more than {MOST_CELLS:,} cells. Clip it to the study's area in your GIS.")


def choose_band(dataset: Any, wanted: str | None, source: Source) -> int:
    """By its description or its number, from 1."""
    bands = [one for one in dataset.indexes if dataset.colorinterp[one - 1] != ColorInterp.alpha] or [1]
    names = [(dataset.descriptions[one - 1] or "").strip() for one in bands]
    if not all(names) or len(set(names)) < len(names):
        names = [f"band {one}" for one in bands]
    by_number = {
        f"{word}{one}": name for one, name in zip(bands, names, strict=True) for word in ("", "band ")
    }
    if wanted is not None and wanted not in names:
        wanted = by_number.get(wanted.strip().lower(), wanted)
    if len(bands) > 1 and wanted is None:
        source.sheets = tuple(names)
        raise source.error(f"it has several bands: {listing(map(repr, names), 30)}. Choose one with --sheet.")
    return int(bands[names.index(choose_sheet(names, wanted, "demand", source))])


class Band:
    """The cells that hold more than 0. It counts those that hold no count, for ``note_faults``."""

    def __init__(self, dataset: Any, index: int, monitor: Monitor) -> None:
        self._dataset, self._index, self._monitor = dataset, index, monitor
        kind = np.dtype(dataset.dtypes[index - 1])
        # Programs fill empty cells with the type's greatest number, and do not always declare it.
        self._greatest = (np.finfo if kind.kind == "f" else np.iinfo)(kind).max
        self._filled, self._negative, self._negative_values = 0, 0, set[float]()
        self.extent: Extent = range(dataset.height), range(dataset.width)

    def populated(self, extent: Extent) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Rows, columns and values, a window at a time."""
        dataset, index = self._dataset, self._index
        flags, nodata = dataset.mask_flag_enums[index - 1], dataset.nodatavals[index - 1]
        scale, offset = dataset.scales[index - 1], dataset.offsets[index - 1]
        for rows, columns in self._windows(extent):
            self._monitor.raise_if_cancelled()
            self._monitor.report("Reading the raster", extent[0].index(rows.start) / len(extent[0]))
            window = (rows.start, rows.stop), (columns.start, columns.stop)
            raw = dataset.read(index, window=window).ravel()
            valid = np.isfinite(raw) if offset else np.isfinite(raw) & (raw != 0)
            if nodata is not None:
                valid &= raw != nodata
            if MaskFlags.per_dataset in flags:
                valid &= dataset.read_masks(index, window=window).ravel() > 0
            at = np.flatnonzero(valid)
            is_fill = raw[at] >= min(self._greatest, _ABSURD)
            values = np.where(is_fill, 0, raw[at].astype(float) * scale + offset)
            self._filled += int(is_fill.sum())
            self._count_negative(values[values < 0])
            down, across = np.divmod(at[values > 0], len(columns))
            yield down + rows.start, across + columns.start, values[values > 0]

    def _windows(self, extent: Extent) -> Iterator[Extent]:
        """Of whole blocks, so that none is unpacked twice."""
        block_height, block_width = self._dataset.block_shapes[self._index - 1]
        width = min(
            self._dataset.width, block_width * max(1, CELLS_PER_WINDOW // (block_height * block_width))
        )
        height = max(1, CELLS_PER_WINDOW // width)
        height = height // block_height * block_height or min(block_height, 4 * height)
        for rows in _steps(extent[0], height):
            for columns in _steps(extent[1], width):
                yield rows, columns

    def _count_negative(self, values: Floats) -> None:
        self._negative += len(values)
        if len(values) and len(self._negative_values) < 2:
            self._negative_values |= {float(values.min()), float(values.max())}

    def note_faults(self, source: Source) -> None:
        if self._filled:
            source.note(
                f"the greatest number that a cell can hold was taken for no data "
                f"({counted(self._filled, 'cell')}). If it is a count, save the raster in a wider type."
            )
        if len(self._negative_values) == 1:
            source.remark(
                f"{min(self._negative_values):g} was taken for no data ({counted(self._negative, 'cell')})."
            )
        elif self._negative:
            source.note(
                f"negative values were taken for no data ({counted(self._negative, 'cell')}). They differ, "
                "so check that the raster holds counts, and not heights or changes."
            )


def _steps(span: range, size: int) -> Iterator[range]:
    for start in range(span.start // size * size, span.stop, size):
        yield range(max(start, span.start), min(start + size, span.stop))
