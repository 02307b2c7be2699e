"""A GeoTIFF of people per cell, as a table of demand points."""

from pathlib import Path
from typing import Any

import numpy as np

from planner.arrays import Floats, Ints
from planner.files.layers.projection import to_lonlat
from planner.files.limits import MOST_ROWS
from planner.files.raster.access import Access, covered_by, road_access
from planner.files.raster.band import Band, Extent, choose_band, open_raster
from planner.files.raster.blocks import Blocks, gather, sums
from planner.files.raster.density import density_unit, split_choice
from planner.files.raster.merging import merge
from planner.files.read_options import ReadOptions
from planner.files.tabular.table import Source, Table
from planner.network.candidates.study_area import LEAST_DEMAND_SHARE
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, great_circle_metres, on_unit_sphere
from planner.network.longitudes import within_180
from planner.network.network import Network
from planner.network.travel import Travel
from planner.progress import SILENT, Monitor
from planner.wording import counted, number, percent

USUAL_POINTS = 2000
LEAST_BLOCKS, BLOCKS_PER_POINT = 250_000, 8
_MEAN_RADIUS = 0.38  # of a square of side 1, from its centre
_STEP = 0.01  # of a cell: short, so that it stays on the map at a projection's edge


def raster_table(
    path: Path,
    options: ReadOptions,
    source: Source,
    network: Network | None = None,
    travel: Travel | None = None,
    monitor: Monitor = SILENT,
) -> Table:
    count, travel = min(options.points or USUAL_POINTS, MOST_ROWS), travel or Travel()
    roads = network if network is not None and network.kind == "roads" else None
    with open_raster(path, source) as dataset:
        most_blocks = max(LEAST_BLOCKS, min(BLOCKS_PER_POINT * count, MOST_ROWS))
        raster = _Raster(dataset, options, source, most_blocks, monitor)
        blocks = raster.whole()
        if roads is not None:
            blocks = raster.clipped(blocks, roads, travel.snap_limit)
    lonlat, amounts = raster.lonlat(blocks.rows, blocks.columns), blocks.amounts
    is_merged = len(amounts) > count or blocks.side > 1
    access = (
        Access.without_roads(len(amounts))
        if roads is None
        else road_access(roads, travel, lonlat, amounts, to_roadside=is_merged)
    )
    kept, host_at = np.unique(access.hosts, return_inverse=True)
    hosts = blocks.take(kept)._replace(amounts=sums(host_at, amounts))
    counted_at = kept[merge(hosts, lonlat[kept], count, access.parts[kept], access.is_by_road[kept])][host_at]
    points, groups = np.unique(counted_at, return_inverse=True)
    _note_merging(blocks, raster, lonlat[counted_at], len(points), is_merged)
    for note in access.notes:
        source.note(note)
    ids = range(1, len(points) + 1)
    columns = {"id": ids, "demand": np.bincount(groups, amounts).tolist()}
    return Table(
        source, columns, ids, "point", raster.xy(blocks.rows[points], blocks.columns[points]), raster.crs
    )


class _Raster:
    """The chosen band as blocks of counts, and where its cells lie."""

    def __init__(
        self, dataset: Any, options: ReadOptions, source: Source, most_blocks: int, monitor: Monitor
    ) -> None:
        self._dataset, self._options, self.source, self._most_blocks = dataset, options, source, most_blocks
        band, self._choice = split_choice(options.sheet)
        self._index = choose_band(dataset, band, source)
        self._band, self._transform = Band(dataset, self._index, monitor), dataset.transform
        self.crs: str | None = dataset.crs.to_wkt() if dataset.crs else None
        self._is_in_degrees = bool(self.crs and not options.crs and dataset.crs.is_geographic)
        self._km2_per_value: float | None = None

    def whole(self) -> Blocks:
        blocks = gather(self._band.populated(self._band.extent), self._most_blocks)
        self._band.note_faults(self.source)
        if not len(blocks.amounts):
            raise self.source.error("no cell holds more than 0. Choose another band or file.")
        areas = self.cell_km2(blocks)
        totals = blocks.amounts.sum(), float(areas @ blocks.cell_counts), float(areas @ blocks.amounts)
        self._km2_per_value = density_unit(self._dataset, self._index, self._choice, *totals, self.source)
        return self._as_counts(blocks)

    def clipped(self, blocks: Blocks, network: Network, snap_limit: float) -> Blocks:
        """A country's raster on a city's roads is read again for the city alone, in finer blocks."""
        cell_metres = 1000 * float(np.sqrt(self.cell_km2(blocks).max()))
        reach, total = cell_metres / 2 + snap_limit * (not len(network.area)), blocks.amounts.sum()

        def within(blocks: Blocks, metres: float) -> Blocks:
            return blocks.take(covered_by(network, self.lonlat(blocks.rows, blocks.columns), metres))

        near = within(blocks, reach + 2 * blocks.side * cell_metres)
        if not len(near.amounts) or within(blocks, reach).amounts.sum() >= (1 - LEAST_DEMAND_SHARE) * total:
            return blocks
        if blocks.side > 1:
            near = self._as_counts(gather(self._band.populated(self._extent_of(near)), self._most_blocks))
        if not len((inside := within(near, reach)).amounts):
            return blocks
        outside = total - inside.amounts.sum()
        self.source.note(
            f"of its total of {number(total)}, {number(outside)} ({percent(outside / total)}) lies outside "
            f"the area of {network.name}, and was left out. To plan for that too, give roads that cover it."
        )
        return inside

    def _extent_of(self, blocks: Blocks) -> Extent:
        rows, columns = (
            range(max(0, int(axis.min()) - blocks.side), min(len(whole), int(axis.max()) + blocks.side))
            for axis, whole in zip((blocks.rows, blocks.columns), self._band.extent, strict=True)
        )
        return rows, columns

    def _as_counts(self, blocks: Blocks) -> Blocks:
        if self._km2_per_value is None:
            return blocks
        return blocks._replace(amounts=blocks.amounts * self.cell_km2(blocks) / self._km2_per_value)

    def xy(self, rows: Ints | Floats, columns: Ints | Floats) -> Floats:
        """The centres of cells, in the raster's own CRS."""
        matrix = np.reshape(self._transform[:6], (2, 3))
        xy = np.column_stack([columns + 0.5, rows + 0.5, np.ones(len(rows))]) @ matrix.T
        return within_180(xy) if self._is_in_degrees else xy

    def lonlat(self, rows: Ints | Floats, columns: Ints | Floats) -> Floats:
        # The notes on the CRS come when the points themselves are placed.
        cells = Table(Source(self.source.name), {}, range(1, len(rows) + 1), "populated cell", crs=self.crs)
        return to_lonlat(self.xy(rows, columns), cells, self._options, promises_degrees=False)[0]

    def cell_km2(self, blocks: Blocks) -> Floats:
        """On the ground, which few projections keep."""
        centre, below, beside = (
            on_unit_sphere(
                self.lonlat(blocks.rows.astype(float) + down, blocks.columns.astype(float) + across)
            )
            for down, across in ((0, 0), (_STEP, 0), (0, _STEP))
        )
        spanned: Floats = np.linalg.norm(np.cross(below - centre, beside - centre), axis=1)
        return spanned * (EARTH_RADIUS_KM / _STEP) ** 2


def _note_merging(blocks: Blocks, raster: _Raster, counted_at: Floats, points: int, is_merged: bool) -> None:
    cells, total = counted(int(blocks.cell_counts.sum()), "populated cell"), blocks.amounts.sum()
    if not is_merged:
        raster.source.remark(f"its {cells}, with {number(total)} in all, became {counted(points, 'point')}.")
        return
    km = great_circle_metres(raster.lonlat(blocks.centre_rows, blocks.centre_columns), counted_at) / 1000
    if blocks.side > 1:
        km = np.hypot(
            km, _MEAN_RADIUS * blocks.side * np.sqrt(raster.cell_km2(blocks)) * (blocks.cell_counts > 1)
        )
    raster.source.note(
        f"its {cells} were merged into {counted(points, 'point')}, which keep the total of {number(total)}. "
        f"That moved demand by {number(km @ blocks.amounts / total, 2)} km on average, and "
        f"{number(km.max(), 2)} km at most. For a finer plan, read more points (--points N)."
    )
