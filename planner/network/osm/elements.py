"""Sorts OpenStreetMap ways into roads, buildings and land, alike for an extract and a download."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.network import limits
from planner.network.geometry.polylines import offsets_of
from planner.network.network import OSM_CREDIT, Network
from planner.network.osm.footprints import FOOTPRINT_KEYS, SITE_LAND_USES, floors, measure_outlines
from planner.network.osm.streets import STREET_KEYS
from planner.network.osm.tags import ROAD_KEYS, Road, road_from_tags
from planner.network.osm.traffic_rules import TrafficRules
from planner.network.osm.ways import network_from_ways

WAY_KEYS = ROAD_KEYS | STREET_KEYS | FOOTPRINT_KEYS
# Only the pairs with one of ``WAY_KEYS``: then most ways have the same tags as an earlier one.
Tags = tuple[tuple[str, str], ...]


class _WayKind(NamedTuple):
    road: Road | None
    floors: float
    site_land: bool


@lru_cache(maxsize=1 << 14)
def _classify(pairs: Tags) -> _WayKind:
    tags = dict(pairs)
    return _WayKind(road_from_tags(tags), floors(tags), tags.get("landuse") in SITE_LAND_USES)


class WayCollector:
    """Takes ways in batches, and builds the ``Network`` from all of them and from its ``rules``."""

    def __init__(self, name: str) -> None:
        self._name = name
        self.rules = TrafficRules()
        self._roads: list[Road] = []
        self._counts: list[Ints] = [np.empty(0, dtype=np.int64)]
        self._ids: list[Ints] = [np.empty(0, dtype=np.int64)]
        self._lonlat: list[Floats] = [np.empty((0, 2))]
        self._buildings: list[Floats] = [np.empty((0, 3))]
        self._land: list[Floats] = [np.empty((0, 3))]

    def add(self, way_ids: Ints, tags: Sequence[Tags], counts: Ints, ids: Ints, lonlat: Floats) -> None:
        """Way w has the next ``counts[w]`` of ``ids`` and ``lonlat``, at least one. An absent node is NaN."""
        if not tags:
            return
        roads, storeys, site_land = zip(*map(_classify, tags), strict=True)
        is_road = np.array([road is not None for road in roads])
        self._roads += [road for road in roads if road is not None]
        self.rules.way_ids += way_ids[is_road].tolist()
        self._counts.append(counts[is_road])
        self._ids.append(ids[np.repeat(is_road, counts)])
        self._lonlat.append(lonlat[np.repeat(is_road, counts)])
        if sum(map(len, self._ids)) > limits.MOST_ROAD_POINTS:
            raise InputError(
                f"The roads of {self._name} have more than {limits.MOST_ROAD_POINTS:,} points, which is "
                "the limit. Use a smaller area, or an extract with only the main roads."
            )

        offsets = offsets_of(counts)
        closed = (counts >= 4) & (ids[offsets[:-1]] == ids[offsets[1:] - 1])
        for found, values in ((self._buildings, storeys), (self._land, site_land)):
            factors = np.array(values, dtype=float)
            kept = closed & (factors > 0)
            found.append(measure_outlines(counts[kept], lonlat[np.repeat(kept, counts)], factors[kept]))

    def network(self, notes: Sequence[str] = ()) -> Network:
        counts, ids, lonlat = (
            np.concatenate(self._counts),
            np.concatenate(self._ids),
            np.concatenate(self._lonlat),
        )
        roads = network_from_ways(
            self._roads,
            counts,
            ids,
            lonlat,
            name=self._name,
            credit=OSM_CREDIT,
            notes=notes,
            rules=self.rules,
        )
        return replace(roads, buildings=self.buildings(), land=np.concatenate(self._land))

    def buildings(self) -> Floats:
        return np.concatenate(self._buildings)
