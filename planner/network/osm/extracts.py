"""Local OpenStreetMap extracts.

Handing each node and tag from osmium to Python takes ten times as long as reading the file. So osmium writes
the ways, with their coordinates, and the addresses as one line of OPL text each, which are parsed in bulk.
"""

import ctypes
import mmap
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.network import limits
from planner.network.geometry.polylines import offsets_of, spans
from planner.network.network import Network
from planner.network.osm.addresses import ADDRESS_KEYS, OTHER_NAME, ROAD_POSTCODE_KEYS, AddressCollector
from planner.network.osm.elements import WAY_KEYS, Tags, WayCollector
from planner.network.osm.restrictions import RESTRICTION_KEYS
from planner.network.osm.traffic_rules import TrafficRules
from planner.network.osm.water import water_fields
from planner.progress import Monitor

_BATCH_BYTES = 2 * limits.MB
_WANTED_TAG = re.compile(rf",({'|'.join(sorted(WAY_KEYS))})=([^,]*)")
_ADDRESS_KEY = "|".join(["addr:[a-z]+", "place", OTHER_NAME.pattern, *ROAD_POSTCODE_KEYS])
_ADDRESS_TAG = re.compile(rf",({_ADDRESS_KEY}|name|highway|type|boundary|admin_level)=([^,]*)")
_HAS_ADDRESS = re.compile(rf"[T,](?:{_ADDRESS_KEY})=".encode())
_RULE_KEYS = ("highway", "place", "barrier", *RESTRICTION_KEYS)
_ESCAPE = re.compile(r"%([0-9a-f]+)%")
_DELETED = re.compile(rb"""<(n|w|r)(?:ode|ay|elation)(?=[^>]*\saction=["']delete)[^>]*\sid=["'](-?\d+)""")
_SEPARATORS = str.maketrans("Nnxy,", "     ")
_OSMIUM_ERRORS = (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError)


class _Ways(NamedTuple):
    """Way w has the next ``sizes[w]`` of ``ids`` and ``lonlat``."""

    way_ids: list[int]
    tags: list[bytes]
    sizes: Ints
    ids: Ints
    lonlat: Floats


def read_extract(path: Path, monitor: Monitor) -> Network:
    is_pbf = path.suffix.lower() == ".pbf"
    collector, addresses = WayCollector(path.name), AddressCollector()
    with (
        limits.unpacked(path, limits.MOST_PBF_BYTES if is_pbf else limits.MOST_XML_BYTES, monitor) as plain,
        tempfile.TemporaryDirectory(prefix="planner-") as folder,
    ):
        source, listing = osmium.io.File(plain.resolve(), "pbf" if is_pbf else "osm"), Path(folder, "listing")
        stage = f"Reading {path.name}"
        monitor.report(stage)
        if not is_pbf:
            _refuse_partial_answer(plain, path.name)
        try:
            deleted = set() if is_pbf else _deleted_in_editor(plain)
            locations = _read_nodes(source, listing, collector.rules, deleted, monitor)
            _add_listed_addresses(listing, addresses, deleted, monitor)
            drafted_nodes = cache(lambda: _drafted_nodes(source, monitor))

            def read_ways(wanted: Any) -> Iterator[tuple[float, _Ways]]:
                _list_ways(source, listing, wanted, locations, monitor)
                for share, lines in _batches(listing, deleted, monitor):
                    ways = _parse(lines)
                    for position in np.flatnonzero(ways.ids < 0):
                        ways.lonlat[position] = drafted_nodes().get(int(ways.ids[position]), np.nan)
                    yield share, ways

            keys = osmium.filter.KeyFilter("highway", "route", "building", "landuse", *ADDRESS_KEYS)
            for share, ways in read_ways(keys):
                monitor.report(stage, share)
                collector.add(np.array(ways.way_ids), [*map(_wanted_tags, ways.tags)], *ways[2:])
                _add_addressed_ways(ways, addresses)
            # The outlines of relations have no tags to find them by. The filter takes no negative id.
            if members := [way for way in addresses.wanted_ways if way > 0]:
                for _, ways in read_ways(osmium.filter.IdFilter(members)):
                    addresses.add_ways(ways.way_ids, [{}] * len(ways.tags), *ways[2:])
            water = water_fields(source, plain.stat().st_size, locations, deleted, monitor)
        except InputError:
            raise
        except _OSMIUM_ERRORS as error:
            raise InputError(
                f"{path.name} is cut off, damaged or not OpenStreetMap data ({error}). Fetch it again"
                + ("." if is_pbf else ", or save it as UTF-8 if you edited it.")
            ) from None
    return replace(collector.network(), addresses=addresses.addresses(), **water)


def _read_nodes(
    source: osmium.io.File, listing: Path, rules: TrafficRules, deleted: set[bytes], monitor: Monitor
) -> Any:
    """The nodes' places. A pass of its own, since Overpass and editors need not put nodes before ways.

    It lists the nodes and relations that may bear on addresses.
    """
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    objects: Any = osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.RELATION).with_filter(locations)
    tagged = osmium.filter.KeyFilter(*_RULE_KEYS, *ADDRESS_KEYS)
    tagged.enable_for(osmium.osm.NODE)
    objects.with_filter(tagged)
    with _writing(osmium.io.File(listing, "opl,add_metadata=version")) as writer:
        # Letting a few more nodes through gives Cancel, and the window's thread, their turn.
        for one in objects.with_filter(writer).with_filter(osmium.filter.KeyFilter(*_RULE_KEYS)):
            monitor.raise_if_cancelled()
            if one.deleted or (deleted and f"{one.type_str()}{one.id}".encode() in deleted):
                continue
            if one.is_relation():
                members = [(member.type, member.ref, member.role) for member in one.members]
                rules.add_relation(one.id, dict(one.tags), members)
            else:
                rules.add_node(one.id, one.tags)
    return locations


def _add_listed_addresses(
    listing: Path, addresses: AddressCollector, deleted: set[bytes], monitor: Monitor
) -> None:
    for _, lines in _batches(listing, deleted, monitor):
        for fields in lines:
            osm_id = int(fields[0][1:])
            if fields[0].startswith(b"r"):
                addresses.add_relation(osm_id, _address_tags(fields[-2]), _members(fields[-1]))
            elif _HAS_ADDRESS.search(fields[-3]) and fields[-1] != b"y":
                lon, lat = float(fields[-2][1:]), float(fields[-1][1:])
                addresses.add_point("n", osm_id, _address_tags(fields[-3]), lon, lat)


def _members(field: bytes) -> Iterator[tuple[str, int, str]]:
    for kind, ref, role in re.findall(r"([nwr])(-?\d+)@([^,]*)", field.decode(errors="replace")):
        yield kind, int(ref), role


def _add_addressed_ways(ways: _Ways, addresses: AddressCollector) -> None:
    kept = [way for way, field in enumerate(ways.tags) if _HAS_ADDRESS.search(field)]
    along = spans(offsets_of(ways.sizes)[kept], ways.sizes[kept])
    tags = [_address_tags(ways.tags[way]) for way in kept]
    addresses.add_ways(
        [ways.way_ids[way] for way in kept], tags, ways.sizes[kept], ways.ids[along], ways.lonlat[along]
    )


def _list_ways(source: osmium.io.File, listing: Path, wanted: Any, locations: Any, monitor: Monitor) -> None:
    target = osmium.io.File(listing, "opl,add_metadata=version,locations_on_ways=true")
    with _writing(target) as writer:
        ways = osmium.FileProcessor(source, osmium.osm.WAY).with_filter(wanted).with_filter(locations)
        _drain(ways.with_filter(writer), monitor)


@contextmanager
def _writing(target: osmium.io.File) -> Iterator[osmium.SimpleWriter]:
    writer = osmium.SimpleWriter(target, overwrite=True)
    try:
        yield writer
    finally:
        try:
            writer.close()
        except _OSMIUM_ERRORS:
            # Its destructor would close it again, and an error there ends the process. So it is never freed.
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(writer))
            raise


def _drain(objects: Any, monitor: Monitor) -> None:
    for count, _ in enumerate(objects):
        if count % 256 == 0:
            monitor.raise_if_cancelled()


def _drafted_nodes(source: osmium.io.File, monitor: Monitor) -> dict[int, tuple[float, float]]:
    """Nodes drawn in an editor and not uploaded have negative ids, which osmium's index leaves out."""
    drafted = {}
    nodes: Any = osmium.FileProcessor(source, osmium.osm.NODE)
    for node in nodes:
        monitor.raise_if_cancelled()
        if node.id < 0 and node.location.valid():
            drafted[node.id] = (node.lon, node.lat)
    return drafted


def _refuse_partial_answer(path: Path, name: str) -> None:
    """Overpass ends an answer that it gave up on with a remark, in XML that is otherwise whole."""
    with path.open("rb") as stream:
        stream.seek(max(0, path.stat().st_size - 2000))
        remark = re.search(r"<remark>([^<]*)", stream.read().decode(errors="replace"))
    if remark:
        raise partial_answer(name, remark[1])


def partial_answer(name: str, remark: str) -> InputError:
    return InputError(
        f"{name} holds only part of the data ({remark.strip()}). Fetch it again, for a smaller area."
    )


def _deleted_in_editor(path: Path) -> set[bytes]:
    """JOSM keeps a deleted object in its file, with a mark that osmium does not read."""
    with path.open("rb") as stream:
        if b"JOSM" not in stream.read(1000):
            return set()
        with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
            return {kind + number for kind, number in _DELETED.findall(content)}


def _batches(
    listing: Path, deleted: set[bytes], monitor: Monitor
) -> Iterator[tuple[float, list[list[bytes]]]]:
    """Each object as its fields: id, version, visibility, tags, and then its nodes, members, or x and y.

    Deleted objects and empty ways are skipped.
    """
    size = listing.stat().st_size
    with listing.open("rb") as stream:
        while lines := stream.readlines(_BATCH_BYTES):
            monitor.raise_if_cancelled()
            objects = [line.split() for line in lines]
            kept = [one for one in objects if one[-1] != b"N" and b"dD" not in one and one[0] not in deleted]
            yield stream.tell() / size, kept


def _parse(ways: list[list[bytes]]) -> _Ways:
    sizes = np.array([way[-1].count(b"n") for way in ways], dtype=np.int64)
    text = b"".join(way[-1] for way in ways).decode().replace("xy", "x999y999").translate(_SEPARATORS)
    numbers = np.fromstring(text, sep=" ").reshape(-1, 3)
    lonlat = numbers[:, 1:].copy()
    lonlat[(np.abs(lonlat) > (180, 90)).any(axis=1)] = np.nan
    way_ids = [int(way[0][1:]) for way in ways]
    return _Ways(way_ids, [way[-2] for way in ways], sizes, numbers[:, 0].astype(np.int64), lonlat)


@lru_cache(maxsize=1 << 12)
def _wanted_tags(field: bytes) -> Tags:
    return tuple(_tags(_WANTED_TAG, field))


def _address_tags(field: bytes) -> dict[str, str]:
    return dict(_tags(_ADDRESS_TAG, field))


def _tags(wanted: re.Pattern[str], field: bytes) -> list[tuple[str, str]]:
    pairs = wanted.findall("," + field[1:].decode(errors="replace"))
    return [(key, _unescaped(value) if "%" in value else value) for key, value in pairs]


@lru_cache(maxsize=1 << 12)
def _unescaped(value: str) -> str:
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), value)
