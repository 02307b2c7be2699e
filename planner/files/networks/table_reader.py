"""Reads a table as roads if its rows are lines, and else as a backbone."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from planner.files.networks.edge_list import EdgeListReader
from planner.files.networks.headings import NODE, cost_headings, end_pair, place_headings
from planner.files.networks.link_costs import numeric_headings
from planner.files.networks.link_tables import Links, errors_reworded, reworded
from planner.files.networks.node_places import end_coordinates
from planner.network.lines.columns import number_of
from planner.network.lines.preview import LinePreview, preview_of
from planner.network.lines.read import LineReader
from planner.network.network import Network
from planner.network.readers.graph_attributes import HOPS
from planner.progress import Monitor

_METRES_IN_UNITS = np.array([1, 1000, 1609.344, 0.3048])
_LENGTHS_AGREE = 0.05


class TableReader:
    def __init__(self, links: Links, cost_attribute: str | None, options: Mapping[str, Any]) -> None:
        self._links, notes = links, links.source.notes
        header, layer = links.header, links.layer
        has_ends = "start_node_column" in options or bool(end_pair(header, NODE))
        has_costs = bool(cost_attribute or cost_headings(header))
        if place_headings(header) and not (has_ends or has_costs) and shapely.is_missing(layer.shapes).all():
            with errors_reworded():
                layer = layer._replace(
                    shapes=shapely.linestrings(end_coordinates(links, options, required=True))
                )
        has_line = shapely.get_dimensions(layer.shapes) == 1
        # With its ends and its cost, a row needs no line, and must not be left out for lack of one.
        is_list = has_ends and (not has_line.any() or (has_costs and not has_line.all()))
        self._reader: EdgeListReader | LineReader
        if cost_attribute or is_list or shapely.is_missing(layer.shapes).all():
            self._reader = EdgeListReader(links, cost_attribute, options)
        else:
            self._reader = LineReader(layer, links.source.name, options, notes)

    def network(self, monitor: Monitor) -> Network:
        with errors_reworded():
            network = self._reader.network(monitor)
        return replace(network, notes=(*map(reworded, network.notes), *self._unused_lengths()))

    def preview(self, monitor: Monitor) -> LinePreview:
        found = preview_of(self._reader, monitor)
        return found._replace(
            notes=[*map(reworded, found.notes), *self._unused_lengths()],
            error=reworded(found.error),
            link_costs=(*numeric_headings(self._links, found.columns.values()), HOPS),
            is_edge_list=isinstance(self._reader, EdgeListReader),
        )

    def _unused_lengths(self) -> list[str]:
        """Lines that are drawn straight may stand for roads that are longer."""
        reader, kinds = self._reader, cost_headings(self._links.header)
        if isinstance(reader, EdgeListReader) or not (drawn := reader.metres.sum()):
            return []
        for column in (one for one in reader.layer.columns if kinds.get(one.heading) == "length"):
            stated = sum((number_of(code) or 0) * rows for code, rows in column.counts.items())
            if stated and abs(stated * _METRES_IN_UNITS / drawn - 1).min() > _LENGTHS_AGREE:
                return [
                    f"In {reader.name}, lines are measured as they are drawn, which {column.heading} does "
                    "not agree with. To use that instead, choose it as the link cost (--edge-attribute)."
                ]
        return []
