"""An extract's coastline, lakes and rivers, for the map. They bear on no route."""

from typing import Any, NamedTuple

import numpy as np
import osmium
import shapely

from planner.network.geometry.coast import water_and_shore
from planner.progress import Monitor

MOST_BYTES = 200_000_000
"""A larger file is of a region, for which the built-in coast does."""
TAGS = (("natural", "coastline"), ("natural", "water"), ("waterway", "riverbank"), ("waterway", "dock"))


class WaterLines(NamedTuple):
    """Shapely lines in degrees."""

    coast: list[Any]
    """With the land on their left."""
    banks: list[list[Any]]
    """The outline of each body of water, in pieces."""


def water_fields(
    source: Any, size: int, locations: Any, deleted: set[bytes], monitor: Monitor
) -> dict[str, Any]:
    """The arguments of ``Network``, from a file of ``size`` bytes and osmium's index of its nodes."""
    if size > MOST_BYTES:
        return {}
    try:
        water, shore = water_and_shore(*_read(source, locations, deleted, monitor))
    except shapely.errors.GEOSException:
        return {}  # a tangled outline must not keep the roads from opening
    return {"water": water, "shore": shore}


def _read(source: Any, locations: Any, deleted: set[bytes], monitor: Monitor) -> WaterLines:
    found, relations = WaterLines([], []), []

    def objects(kinds: Any, wanted: Any) -> Any:
        read: Any = osmium.FileProcessor(source, kinds)
        for one in read.with_filter(wanted).with_filter(locations):
            monitor.raise_if_cancelled()
            if not one.deleted and f"{one.type_str()}{one.id}".encode() not in deleted:
                yield one

    for one in objects(osmium.osm.WAY | osmium.osm.RELATION, osmium.filter.TagFilter(*TAGS)):
        is_coast = one.tags.get("natural") == "coastline"
        if one.is_way() and is_coast:
            found.coast.extend(_lines(one))
        elif one.is_way():
            found.banks.append(_lines(one))
        elif not is_coast:
            relations.append([member.ref for member in one.members if member.type == "w" and member.ref > 0])
    if members := {way for ways in relations for way in ways}:
        lines = {one.id: _lines(one) for one in objects(osmium.osm.WAY, osmium.filter.IdFilter(members))}
        found.banks.extend([line for way in ways for line in lines.get(way, ())] for ways in relations)
    return found


def _lines(way: Any) -> list[Any]:
    """Broken where the extract lacks a node."""
    try:
        return [shapely.from_wkb(osmium.geom.WKBFactory().create_linestring(way))]
    except (osmium.InvalidLocationError, RuntimeError):
        lonlat = [(node.lon, node.lat) if node.location.valid() else (np.nan, np.nan) for node in way.nodes]
    places = np.reshape(lonlat, (-1, 2))
    runs = (run[np.isfinite(run[:, 0])] for run in np.split(places, np.flatnonzero(np.isnan(places[:, 0]))))
    return [shapely.LineString(run) for run in runs if len(run) > 1]
