"""The nodes of an edge list: their names, and their places if the list or a table of nodes has them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from planner.arrays import Floats, Ints
from planner.files.layers.values import Values
from planner.files.networks.headings import place_headings
from planner.files.networks.link_tables import Links
from planner.files.read_options import ReadOptions
from planner.files.tabular.names import key_of, named_for
from planner.files.tabular.table import Source, text_of
from planner.geocoding.text import folded_name
from planner.network.geometry.crs import to_lonlat
from planner.network.geometry.great_circle import great_circle_metres
from planner.network.lines.nodes import SAME_NODE_METRES
from planner.wording import folded, listing


def values_of(links: Links, options: Mapping[str, Any]) -> Values:
    return Values(links.table, ReadOptions(decimal=options.get("decimal")))


def end_coordinates(links: Links, options: Mapping[str, Any], *, required: bool = False) -> Floats:
    """Rows × (start, end) × (x, y), from four columns or else from the lines. NaN where there are none."""
    if headings := place_headings(links.header):
        return _coordinates(links, headings, options, required).reshape(-1, 2, 2)
    ends = np.full((len(links.table), 2, 2), np.nan)
    xy, row = shapely.get_coordinates(links.layer.shapes, return_index=True)
    ends[row[::-1], 0], ends[row, 1] = xy[::-1], xy
    return ends


def numbered_nodes(names: Sequence[str]) -> tuple[list[str], Ints]:
    """Each node's first spelling, and the node of each name. Letter case makes no new node."""
    numbers: dict[str, int] = {}
    nodes = np.array([numbers.setdefault(folded(name), len(numbers)) for name in names])
    return [names[first] for first in np.unique(nodes, return_index=True)[1]], nodes


def note_lookalikes(names: Sequence[str], source: Source) -> None:
    """A slip of an accent or a full stop makes a second node, and breaks the paths through the first."""
    spellings: dict[str, list[str]] = {}
    for name in names:
        if any(map(str.isalpha, name)) and not any(map(str.isdigit, name)):
            spellings.setdefault(folded_name(name), []).append(name)
    if alike := [" / ".join(map(repr, some)) for some in spellings.values() if len(some) > 1]:
        source.note(f"{listing(alike, 5)} are read as different nodes. If they are one, spell them alike.")


def node_lonlat(links: Links, names: Sequence[str], edge_nodes: Ints, options: Mapping[str, Any]) -> Floats:
    """NaN where a node has no place."""
    lonlat, nodes = np.full((len(names), 2), np.nan), edge_nodes.ravel()
    ends = _in_degrees(end_coordinates(links, options).reshape(-1, 2), links, options)
    placed = np.flatnonzero(np.isfinite(ends).all(axis=1))[::-1]
    lonlat[nodes[placed]] = ends[placed]
    if len(moved := np.unique(nodes[great_circle_metres(ends, lonlat[nodes]) > SAME_NODE_METRES])):
        links.source.note(
            f"the rows disagree on where {listing((names[node] for node in moved), 5)} lies, and the first "
            "is used. If they mean several places, give each its own name."
        )
    if links.nodes is not None:
        stated = _from_node_table(links.nodes, names, options)
        lonlat = np.where(np.isnan(stated), lonlat, stated)
        links.source.notes += [note for note in links.nodes.source.notes if "--sheet" not in note]
    return lonlat


def _from_node_table(nodes: Links, names: Sequence[str], options: Mapping[str, Any]) -> Floats:
    """Its column of ids is the one that has the most of the names."""
    table, wanted = nodes.table, [folded(name) for name in names]
    axes = [found[0] for axis in ("lon", "lat") if (found := named_for(axis, nodes.header))]
    if not shapely.is_missing(nodes.layer.shapes).all():
        points = shapely.centroid(nodes.layer.shapes)
        xy = np.column_stack([shapely.get_x(points), shapely.get_y(points)])
    elif len(axes) == 2:
        xy = _coordinates(nodes, axes, options, required=False)
    else:
        return np.full((len(names), 2), np.nan)
    ids = (
        {folded(text_of(cell)): row for row, cell in enumerate(table.columns[heading])}
        for heading in sorted(nodes.header, key=lambda heading: key_of(heading) == "index")
    )
    row_of = max(ids, key=lambda rows: len(rows.keys() & wanted), default={})
    if row_of.keys().isdisjoint(wanted):
        raise nodes.source.error(f"no column has the links' ends, such as {names[0]!r}. Add a column of ids.")
    lonlat = np.vstack([_in_degrees(xy, nodes, options), [np.nan, np.nan]])
    return lonlat[[row_of.get(name, -1) for name in wanted]]


def _coordinates(links: Links, headings: Sequence[str], options: Mapping[str, Any], required: bool) -> Floats:
    values = values_of(links, options)
    return np.column_stack([values.numbers(one, required=required, is_small=True) for one in headings])


def _in_degrees(xy: Floats, links: Links, options: Mapping[str, Any]) -> Floats:
    placed, crs = np.isfinite(xy).all(axis=1), options.get("crs") or links.layer.crs
    lonlat = np.full(xy.shape, np.nan)
    if not crs and (abs(xy[placed]) > (360, 90)).any():
        links.source.note(
            "its coordinates are not longitude and latitude, so they are not used, and points join the nodes "
            "only by name. Name their coordinate system with --roads-crs."
        )
    elif placed.any():
        lonlat[placed] = to_lonlat(xy[placed], crs, links.source.name, "--roads-crs")
    return lonlat
