"""Answers of Overpass that were saved to a file: JSON, or XML whose ways carry their own coordinates.

osmium reads neither. Each is written again as plain OSM XML, and then read as any extract is.
"""

import json
import mmap
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

from defusedxml.ElementTree import ParseError, iterparse

from planner.errors import InputError
from planner.network import limits
from planner.network.kinds import text_start
from planner.network.network import Network
from planner.network.osm.extracts import partial_answer, read_extract
from planner.notes import Remark
from planner.progress import Monitor

Element = dict[str, Any]

_KINDS = ("node", "way", "relation")
_PLACED_REFERENCE = re.compile(rb"<nd [^>]*lat=")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MALFORMED = (ParseError, ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)


def read_osm_text(path: Path, monitor: Monitor) -> Network:
    """OpenStreetMap data as XML or JSON, packed or not."""
    with (
        limits.unpacked(path, limits.MOST_XML_BYTES, monitor) as plain,
        tempfile.TemporaryDirectory(prefix="planner-") as folder,
    ):
        copy = Path(folder, path.name)  # messages name the file
        if (reader := _reader_for(plain)) is None:
            return read_extract(path if plain == path else plain.replace(copy), monitor)
        limits.check_size(path, plain.stat().st_size, limits.MOST_ANSWER_BYTES)
        monitor.report(f"Reading {path.name}")
        try:
            notes = _write_plain(reader(plain, path.name), copy, monitor)
        except InputError:
            raise
        except _MALFORMED as error:
            raise InputError(
                f"{path.name} is cut off, damaged or not an answer of Overpass ({str(error)[:200]}). "
                "Fetch it again, or save it as UTF-8 if you edited it."
            ) from None
        network = read_extract(copy, monitor)
    return replace(network, notes=(*network.notes, *notes))


def _reader_for(path: Path) -> Callable[[Path, str], Iterable[Element]] | None:
    """None for what osmium reads as it is."""
    if text_start(path).startswith("{"):
        return _json_elements
    if not path.stat().st_size:
        return None
    with path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
        return _xml_elements if _PLACED_REFERENCE.search(content) else None


def _json_elements(path: Path, name: str) -> Iterable[Element]:
    answer = json.loads(path.read_bytes())
    if remark := answer.get("remark"):
        raise partial_answer(name, str(remark))
    elements: list[Element] = answer["elements"]
    return elements


def _xml_elements(path: Path, name: str) -> Iterator[Element]:
    """In the form that they have in JSON."""
    for _, one in iterparse(path):
        if one.tag == "remark":
            raise partial_answer(name, one.text or "")
        if one.tag in _KINDS:
            points = [dict(point.attrib) for point in one.iterfind("nd")]
            yield one.attrib | {
                "type": one.tag,
                "tags": {tag.attrib["k"]: tag.attrib["v"] for tag in one.iterfind("tag")},
                "nodes": [point["ref"] for point in points if "ref" in point],
                "geometry": points,
                "members": [dict(member.attrib) for member in one.iterfind("member")],
            }
            one.clear()


class _Objects:
    """Each node, way and relation once. A query may give one twice: with its tags, and without."""

    def __init__(self) -> None:
        self.places: dict[int, tuple[float, float]] = {}
        self.found: dict[str, dict[int, Element]] = {kind: {} for kind in _KINDS}

    def add(self, one: Element) -> None:
        if one["type"] not in _KINDS:  # such as an area, or a count
            return
        number = int(one["id"])
        self.found[one["type"]].setdefault(number, {}).update({key: one[key] for key in one if one[key]})
        placed = [(number, one)] if one["type"] == "node" else []
        if one.get("nodes") and one.get("geometry"):
            placed += zip(one["nodes"], one["geometry"], strict=True)
        placed += [(member["ref"], member) for member in one.get("members", ()) if member["type"] == "node"]
        self.places.update((int(node), place) for node, point in placed if (place := _place(point)))

    def number_bare_points(self) -> bool:
        """``out tags geom`` gives a way no node ids, so one place is one node. Whether any lacked them."""
        ways = self.found["way"].values()
        bare = [way for way in ways if "geometry" in way and "nodes" not in way]
        known = (*self.found["node"], *self.places, *(node for way in ways for node in way.get("nodes", ())))
        fresh = count(max([0, *map(int, known)]) + 1)
        node_at = {place: node for node, place in self.places.items()}
        for way in bare:
            way["nodes"] = []
            for place in map(_place, way["geometry"]):
                way["nodes"].append(node := (place and node_at.get(place)) or next(fresh))
                if place:
                    node_at[place], self.places[node] = node, place
        return bool(bare)


def _place(point: Element | None) -> tuple[float, float] | None:
    """None for a point that a box has cut off."""
    return (float(point["lon"]), float(point["lat"])) if point and "lon" in point else None


def _write_plain(elements: Iterable[Element], target: Path, monitor: Monitor) -> list[str]:
    objects = _Objects()
    for one in elements:
        monitor.raise_if_cancelled()
        objects.add(one)
    has_bare_points = objects.number_bare_points()
    nodes, ways, relations = objects.found.values()
    if ways and not any("nodes" in way for way in ways.values()):
        raise InputError(
            f"The ways of {target.name} have no shapes. In Overpass, end the query with out geom;"
        )
    with target.open("w", encoding="utf-8") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n')
        for number, (lon, lat) in sorted(objects.places.items()):
            tags = _tags(nodes.get(number, {}))
            file.write(f'<node id="{number}" lon="{lon:.7f}" lat="{lat:.7f}">{tags}</node>\n')
        for number, way in sorted(ways.items()):
            monitor.raise_if_cancelled()
            points = "".join(f'<nd ref="{int(node)}"/>' for node in way.get("nodes", ()))
            file.write(f'<way id="{number}">{points}{_tags(way)}</way>\n')
        for number, relation in sorted(relations.items()):
            members = "".join(
                f'<member type={_quoted(one["type"])} ref="{int(one["ref"])}" role={_quoted(one["role"])}/>'
                for one in relation.get("members", ())
            )
            file.write(f'<relation id="{number}">{members}{_tags(relation)}</relation>\n')
        file.write("</osm>\n")
    note = Remark(f"The ways of {target.name} have no node ids, so they are joined where they share a point.")
    return [note] * has_bare_points


def _tags(one: Element) -> str:
    return "".join(
        f"<tag k={_quoted(key)} v={_quoted(value)}/>" for key, value in one.get("tags", {}).items()
    )


def _quoted(text: object) -> str:
    return quoteattr(_NOT_IN_XML.sub("\ufffd", str(text)))
