"""A GIS layer of the user's own road lines."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.network.flags import TIMED
from planner.network.geometry.crs import to_lonlat
from planner.network.geometry.polylines import lengths, offsets_of, owners, vertex_fractions
from planner.network.lines.attributes import Attributes, level_from_tags
from planner.network.lines.columns import Column
from planner.network.lines.files import Layer
from planner.network.lines.levels import end_levels
from planner.network.lines.nodes import end_nodes, node_columns
from planner.network.lines.options import NO_COLUMN, line_flag
from planner.network.lines.roles import choose_columns, given_columns, has_osm_ids, is_osm
from planner.network.lines.speeds import holds_times
from planner.network.network import OSM_CREDIT, Network
from planner.network.osm.tags import Road, road_from_tags
from planner.network.readers.grade_separation import Levels
from planner.network.readers.noding import join_lines
from planner.notes import Remark
from planner.progress import Monitor
from planner.wording import counted, listing

HEADROOM_METRES = 2.5
_LINE_TYPES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING)


@dataclass
class LineReader:
    """Reads a layer step by step, and keeps what it has found if a later step fails."""

    layer: Layer
    name: str
    options: Mapping[str, Any]
    notes: list[str] = field(default_factory=list)
    chosen: dict[str, Column] = field(default_factory=dict)
    metres: Floats = field(default_factory=lambda: np.empty(0))
    """The length of each row's line."""

    def network(self, monitor: Monitor) -> Network:
        roads, row_levels = self.roads(monitor)
        nodes = None
        if "start_node" in self.chosen:
            nodes = end_nodes(self.chosen["start_node"], self.chosen["end_node"], self._rows)
        from_osm = has_osm_ids(self.layer.columns) or is_osm(self.chosen.get("road_class"))
        # OpenStreetMap's node ids say where ways meet, whatever their layers.
        levels = None if from_osm and nodes else self._levels(row_levels, from_osm)
        lines, credit = np.split(self._lonlat, self._offsets[1:-1]), OSM_CREDIT if from_osm else ""
        network = join_lines(
            lines, [roads[row] for row in self._rows], nodes, self.name, credit, self.notes, levels
        )
        if "speed" in self.chosen and holds_times(self.chosen["speed"], self.options.get("speed_unit")):
            is_timed = ~np.isnan(network.edge_speed[:, 0])
            return replace(network, edge_flags=network.edge_flags | TIMED * is_timed)
        return network

    def roads(self, monitor: Monitor) -> tuple[list[Road | None], list[float]]:
        """Each row's road and level."""
        name, notes = self.name, self.notes
        monitor.raise_if_cancelled()
        self._read_shapes()
        columns, rows, offsets, count = self.layer.columns, self._rows, self._offsets, len(self.layer.shapes)
        ends = self._lonlat[np.column_stack([offsets[:-1], offsets[1:] - 1])]
        self.chosen = choose_columns(columns, self.options, name, notes)
        self.chosen |= node_columns(
            columns, given_columns(columns, self.options, name), rows, ends, name, notes
        )
        row_ends = np.zeros((count, 2, 2))
        row_ends[rows[::-1], 0], row_ends[rows, 1] = ends[::-1, 0], ends[:, 1]
        self.metres = np.bincount(rows, lengths(self._lonlat, offsets), count).astype(float)
        roads, levels = [], []
        attributes = Attributes(self.chosen, self.options, name, notes, self.layer.number)
        for tags in attributes.tags(columns, row_ends, self.metres):
            roads.append(road_from_tags(tags))
            levels.append(level_from_tags(tags))
        monitor.raise_if_cancelled()
        if barred := [self.layer.number(row) for row in np.unique(rows).tolist() if roads[row] is None]:
            notes.append(self._left_out(barred))
        return roads, levels

    def _left_out(self, rows: list[int]) -> str:
        note = f"{self.name} has a closed or private way or no road in {counted(len(rows), 'row')}"
        note += f", left out: {listing(rows)}."
        if has_osm_ids(self.layer.columns) and "access" not in self.chosen:
            return Remark(note)  # as the same ways are left out of an extract
        roles = [role for role in ("road_class", "access") if role in self.chosen]
        remedies = (f"{line_flag(f'{role}_codes')} for {self.chosen[role].heading}" for role in roles)
        return f"{note} Change that with {' or '.join(remedies)}."

    def _read_shapes(self) -> None:
        name, shapes = self.name, self.layer.shapes
        is_line = np.isin(shapely.get_type_id(shapes), _LINE_TYPES) & (
            shapely.get_num_coordinates(shapes) >= 2
        )
        if not is_line.any():
            raise InputError(f"{name} has no lines. Choose a layer of roads, not of points or areas.")
        if not is_line.all():
            rows = [self.layer.number(row) for row in np.flatnonzero(~is_line).tolist()]
            self.notes.append(
                f"{name} has no line in {counted(len(rows), 'row')}, left out: {listing(rows)}."
            )
        if not (crs := self.options.get("crs") or self.layer.crs):
            self.notes.append(
                Remark(f"{name} names no coordinate system. It is read as longitude and latitude.")
            )
        parts, row = shapely.get_parts(np.where(is_line, shapes, None), return_index=True)
        is_drawn = ~shapely.is_empty(parts)
        xyz = shapely.get_coordinates(parts, include_z=True)
        self._rows: Ints = row[is_drawn]
        self._offsets: Ints = offsets_of(shapely.get_num_coordinates(parts[is_drawn]))
        self._lonlat: Floats = to_lonlat(xyz[:, :2], crs, name, "--roads-crs")
        self._heights: Floats = xyz[:, 2]

    def _levels(self, row_levels: list[float], from_osm: bool) -> Levels | None:
        """From the levels of the ends, or else of whole lines, or else from the heights of the vertices."""
        row = self._rows[owners(self._offsets)]
        if "start_level" in self.chosen:
            start, end = np.array(end_levels(self.chosen["start_level"], self.chosen["end_level"]))[:, row]
            return Levels(start + (end - start) * vertex_fractions(self._lonlat, self._offsets), "ends")
        if self.options.get("level_column", "").lower() == NO_COLUMN:
            return None
        if any(row_levels):
            return Levels(np.array(row_levels, dtype=float)[row], "osm" if from_osm else "lines")
        return (
            Levels(self._heights / HEADROOM_METRES, "heights") if np.isfinite(self._heights).all() else None
        )
