"""Local OpenStreetMap extracts.

Handing each node and tag from osmium to Python takes ten times as long as reading the file. So osmium writes
the ways, with their coordinates, as one line of OPL text each, and those lines are parsed in bulk.
"""

import ctypes
import mmap
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import osmium

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.network import limits
from planner.network.network import Network
from planner.network.osm.elements import WAY_KEYS, Tags, WayCollector
from planner.network.osm.restrictions import RESTRICTION_KEYS
from planner.network.osm.traffic_rules import TrafficRules
from planner.progress import Monitor

_BATCH_BYTES = 2 * limits.MB
_WANTED_TAG = re.compile(rf",({'|'.join(sorted(WAY_KEYS))})=([^,]*)")
_ESCAPE = re.compile(r"%([0-9a-f]+)%")
_DELETED = re.compile(rb"""<(n|w|r)(?:ode|ay|elation)(?=[^>]*\saction=["']delete)[^>]*\sid=["'](-?\d+)""")
_SEPARATORS = str.maketrans("Nnxy,", "     ")
_OSMIUM_ERRORS = (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError)


def read_extract(path: Path, monitor: Monitor) -> Network:
    is_pbf = path.suffix.lower() == ".pbf"
    collector = WayCollector(path.name)
    with (
        limits.unpacked(path, limits.MOST_PBF_BYTES if is_pbf else limits.MOST_XML_BYTES, monitor) as plain,
        tempfile.TemporaryDirectory(prefix="planner-") as folder,
    ):
        source, listing = osmium.io.File(plain.resolve(), "pbf" if is_pbf else "osm"), Path(folder, "ways")
        stage = f"Reading {path.name}"
        monitor.report(stage)
        if not is_pbf:
            _refuse_partial_answer(plain, path.name)
        try:
            deleted = set() if is_pbf else _deleted_in_editor(plain)
            _list_ways(source, listing, _read_nodes(source, collector.rules, deleted, monitor), monitor)
            drafted_nodes = cache(lambda: _drafted_nodes(source, monitor))
            for share, ways in _batches(listing):
                monitor.raise_if_cancelled()
                monitor.report(stage, share)
                kept = [way for way in ways if way[0] not in deleted]
                tags, counts, ids, lonlat = _parse(kept)
                for position in np.flatnonzero(ids < 0):
                    lonlat[position] = drafted_nodes().get(int(ids[position]), np.nan)
                collector.add(np.array([int(way[0][1:]) for way in kept]), tags, counts, ids, lonlat)
        except InputError:
            raise
        except _OSMIUM_ERRORS as error:
            raise InputError(
                f"{path.name} is cut off, damaged or not OpenStreetMap data ({error}). Fetch it again"
                + ("." if is_pbf else ", or save it as UTF-8 if you edited it.")
            ) from None
    return collector.network()


def _read_nodes(source: osmium.io.File, rules: TrafficRules, deleted: set[bytes], monitor: Monitor) -> Any:
    """The nodes' places. A pass of its own, since Overpass and editors need not put nodes before ways."""
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    objects: Any = osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.RELATION).with_filter(locations)
    # Letting a few more nodes through gives Cancel, and the window's thread, their turn.
    for one in objects.with_filter(osmium.filter.KeyFilter("highway", "place", "barrier", *RESTRICTION_KEYS)):
        monitor.raise_if_cancelled()
        if one.deleted or (deleted and f"{one.type_str()}{one.id}".encode() in deleted):
            continue
        if one.is_relation():
            members = [(member.type, member.ref, member.role) for member in one.members]
            rules.add_relation(one.id, dict(one.tags), members)
        else:
            rules.add_node(one.id, one.tags)
    return locations


def _list_ways(source: osmium.io.File, listing: Path, locations: Any, monitor: Monitor) -> None:
    wanted = osmium.filter.KeyFilter("highway", "route", "building", "landuse")
    target = osmium.io.File(listing, "opl,add_metadata=version,locations_on_ways=true")
    with _writing(target) as writer:
        ways = osmium.FileProcessor(source, osmium.osm.WAY).with_filter(wanted).with_filter(locations)
        _drain(ways.with_filter(writer), monitor)


@contextmanager
def _writing(target: osmium.io.File) -> Iterator[osmium.SimpleWriter]:
    writer = osmium.SimpleWriter(target)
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
        raise InputError(
            f"{name} holds only part of the data ({remark[1].strip()}). Fetch it again, for a smaller area."
        )


def _deleted_in_editor(path: Path) -> set[bytes]:
    """JOSM keeps a deleted object in its file, with a mark that osmium does not read."""
    with path.open("rb") as stream:
        if b"JOSM" not in stream.read(1000):
            return set()
        with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
            return {kind + number for kind, number in _DELETED.findall(content)}


def _batches(listing: Path) -> Iterator[tuple[float, list[list[bytes]]]]:
    """Each way as its fields: id, version, visibility, tags and nodes. Deleted and empty ways are skipped."""
    size = listing.stat().st_size
    with listing.open("rb") as stream:
        while lines := stream.readlines(_BATCH_BYTES):
            ways = [line.split() for line in lines]
            yield stream.tell() / size, [way for way in ways if way[-1] != b"N" and b"dD" not in way]


def _parse(ways: list[list[bytes]]) -> tuple[list[Tags], Ints, Ints, Floats]:
    tags = [_wanted_tags(way[-2]) for way in ways]
    counts = np.array([way[-1].count(b"n") for way in ways], dtype=np.int64)
    text = b"".join(way[-1] for way in ways).decode().replace("xy", "x999y999").translate(_SEPARATORS)
    numbers = np.fromstring(text, sep=" ").reshape(-1, 3)
    lonlat = numbers[:, 1:].copy()
    lonlat[(np.abs(lonlat) > (180, 90)).any(axis=1)] = np.nan
    return tags, counts, numbers[:, 0].astype(np.int64), lonlat


@lru_cache(maxsize=1 << 12)
def _wanted_tags(field: bytes) -> Tags:
    pairs = _WANTED_TAG.findall("," + field[1:].decode(errors="replace"))
    return tuple((key, _ESCAPE.sub(_character, value) if "%" in value else value) for key, value in pairs)


def _character(escape: re.Match[str]) -> str:
    return chr(int(escape[1], 16))
