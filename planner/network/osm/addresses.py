"""Collects addresses, places and boundaries, alike for an extract and a download."""

import re
from array import array
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from planner.arrays import Floats, Ints
from planner.network.addresses import HOUSE_PARTS, Addresses
from planner.network.geometry.polylines import offsets_of
from planner.network.osm.streets import MOST_LETTERS, plain_text

PLACE_KINDS = (
    "city",
    "town",
    "village",
    "hamlet",
    "borough",
    "suburb",
    "quarter",
    "neighbourhood",
    "locality",
)
# Municipalities and their parts. A province often bears the name of its capital, and would be taken for it.
ADMIN_LEVELS = ("7", "8", "9", "10")
# An object with none of these keys adds nothing, unless it is a road or a member of a relation.
ADDRESS_KEYS = ("addr:housenumber", "addr:street", "addr:postcode", "addr:interpolation", "place")
STREET_RELATIONS = ("associatedStreet", "street")
# Not alt_name or short_name, which are often those of the next street as well.
OTHER_NAME = re.compile(r"name:[a-z]{2}|(?:int|official)_name")
ROAD_POSTCODE_KEYS = ("postal_code", "tiger:zip_left")
_BOUNDARY_TOLERANCE = 1e-4  # degrees: about 10 m

Tags = Mapping[str, str]
Member = tuple[str, int, str]  # "n", "w" or "r"; the id; the role


class AddressCollector:
    """Takes relations before ways, as it keeps the geometry of only the ways in ``wanted_ways``."""

    def __init__(self) -> None:
        self.wanted_ways: set[int] = set()
        self._numbers = {"": 0}
        self._texts = {"": 0}
        self._houses, self._house_lonlat = array("i"), array("d")
        self._places, self._place_lonlat = array("i"), array("d")
        self._other_names: dict[tuple[int, int], None] = {}
        self._streetless: dict[tuple[str, int], int] = {}
        self._street_of: dict[tuple[str, int], str] = {}
        self._areas: dict[int, tuple[Tags, list[int]]] = {}
        self._lines: dict[int, Floats] = {}

    def add_point(self, kind: str, osm_id: int, tags: Tags, lon: float, lat: float) -> None:
        """A node, or the middle of a way or relation."""
        if not (abs(lon) <= 180 and abs(lat) <= 90):
            return
        get, name = tags.get, tags.get("name", "")
        street, postcode = get("addr:street") or get("addr:place", ""), get("addr:postcode", "")
        number = get("addr:housenumber", "")
        is_road, is_place = kind == "w" and "highway" in tags, get("place") in PLACE_KINDS
        if is_road and not number:
            postcode = postcode or next(filter(None, map(get, ROAD_POSTCODE_KEYS)), "")
            street, postcode = name if postcode else "", postcode.partition(";")[0]
        if street or number or postcode:
            if not street:
                self._streetless[kind, osm_id] = len(self._houses)
            parts = (street, number, postcode, get("addr:city", ""), get("addr:suburb", ""))
            self._houses.extend(map(self._number, parts))
            self._house_lonlat.extend((lon, lat))
        if name and is_place:
            self._places.extend((self._number(name), self._number(tags["place"])))
            self._place_lonlat.extend((lon, lat))
        if is_road or is_place:
            self._add_other_names(tags)

    def add_relation(self, osm_id: int, tags: Tags, members: Iterable[Member]) -> None:
        if tags.get("type") in STREET_RELATIONS:
            if street := tags.get("name") or tags.get("addr:street"):
                self._street_of |= {(kind, ref): street for kind, ref, role in members if role != "street"}
        elif _is_boundary(tags) or "addr:housenumber" in tags:
            outer = [ref for kind, ref, role in members if kind == "w" and role in ("outer", "outline", "")]
            self._areas[osm_id] = (tags, outer)
            self.wanted_ways.update(outer)

    def add_ways(
        self, way_ids: Sequence[int], tags: Sequence[Tags], counts: Ints, ids: Ints, lonlat: Floats
    ) -> None:
        """Way w has the next ``counts[w]`` of ``ids`` and ``lonlat``, at least one. An absent node is NaN."""
        if not way_ids:
            return
        offsets = offsets_of(counts)
        middles = (np.fmin.reduceat(lonlat, offsets[:-1]) + np.fmax.reduceat(lonlat, offsets[:-1])) / 2
        for way, (osm_id, own, middle) in enumerate(zip(way_ids, tags, middles.tolist(), strict=True)):
            if osm_id in self.wanted_ways:
                self._lines[osm_id] = lonlat[offsets[way] : offsets[way + 1]].copy()
            if "addr:interpolation" in own and "addr:housenumber" not in own:
                # The numbers are on its nodes, and those between them are interpolated like any others.
                nodes = ids[offsets[way] : offsets[way + 1]].tolist()
                self._street_of |= {("n", node): own.get("addr:street", "") for node in nodes}
            elif "highway" in own:  # the middle of a bend's box is off the road
                self.add_point("w", osm_id, own, *lonlat[(offsets[way] + offsets[way + 1]) // 2].tolist())
            elif own:
                self.add_point("w", osm_id, own, *middle)

    def add_elements(self, elements: Sequence[Mapping[str, Any]]) -> None:
        """From an answer of Overpass."""
        places = {one["id"]: (one["lon"], one["lat"]) for one in elements if one["type"] == "node"}
        ways = [one for one in elements if one["type"] == "way" and one["nodes"]]
        for one in elements:
            if one["type"] == "node" and "tags" in one:
                self.add_point("n", one["id"], _tags(one), one["lon"], one["lat"])
            elif one["type"] == "relation":
                members = [(member["type"][:1], member["ref"], member["role"]) for member in one["members"]]
                self.add_relation(one["id"], _tags(one), members)
        ids = [node for way in ways for node in way["nodes"]]
        self.add_ways(
            [way["id"] for way in ways],
            [_tags(way) for way in ways],
            np.array([len(way["nodes"]) for way in ways]),
            np.array(ids),
            np.array([places.get(node, (np.nan, np.nan)) for node in ids], dtype=float),
        )

    def addresses(self) -> Addresses:
        names, rings = [], []
        for osm_id, (tags, ways) in self._areas.items():
            lines = [self._lines[way] for way in ways if way in self._lines]
            if lines and "addr:housenumber" in tags:
                corners = np.concatenate(lines)
                self.add_point("r", osm_id, tags, *(np.fmin.reduce(corners) + np.fmax.reduce(corners)) / 2)
            # A boundary that the extract cuts says nothing of what lies outside it.
            if _is_boundary(tags) and len(lines) == len(ways):
                rings += (found := _rings(lines))
                names += [self._number(tags["name"])] * len(found)
                self._add_other_names(tags)
        for house in self._streetless.keys() & self._street_of.keys():
            self._houses[self._streetless[house]] = self._number(self._street_of[house])
        houses = np.array(self._houses, dtype=np.int32).reshape(-1, len(HOUSE_PARTS))
        usable = (houses[:, 0] > 0) | (houses[:, 2] > 0)
        return Addresses(
            texts=tuple(self._texts),
            houses=houses[usable],
            house_lonlat=np.array(self._house_lonlat).reshape(-1, 2)[usable],
            places=np.array(self._places, dtype=np.int32).reshape(-1, 2),
            place_lonlat=np.array(self._place_lonlat).reshape(-1, 2),
            other_names=np.array(list(self._other_names), dtype=np.int32).reshape(-1, 2),
            boundaries=np.array(names, dtype=np.int32),
            boundary_offsets=offsets_of(np.array([len(ring) for ring in rings], dtype=np.int64)),
            boundary_vertices=np.concatenate([np.empty((0, 2)), *rings]),
        )

    def _number(self, text: str) -> int:
        if (number := self._numbers.get(text)) is None:
            plain = plain_text(text.replace(";", ", "))[:MOST_LETTERS]
            number = self._numbers[text] = self._texts.setdefault(plain, len(self._texts))
        return number

    def _add_other_names(self, tags: Tags) -> None:
        name = tags.get("name", "")
        for key, text in tags.items():
            if name and "name" in key and text != name and OTHER_NAME.fullmatch(key):
                for other in text.split(";"):
                    self._other_names[self._number(name), self._number(other)] = None


def _tags(element: Mapping[str, Any]) -> Tags:
    return {key: str(text) for key, text in element.get("tags", {}).items()}


def _is_boundary(tags: Tags) -> bool:
    return (
        tags.get("boundary") == "administrative"
        and tags.get("admin_level") in ADMIN_LEVELS
        and "name" in tags
    )


def _rings(lines: list[Floats]) -> list[Floats]:
    if any(len(line) < 2 or np.isnan(line).any() for line in lines):
        return []
    polygons = shapely.get_parts(shapely.polygonize([shapely.LineString(line) for line in lines]))
    return [shapely.get_coordinates(one.exterior) for one in shapely.simplify(polygons, _BOUNDARY_TOLERANCE)]
