"""Extracts drawn in metres east and north of a spot in Hesse."""

import math

from tests.network.cases import DEGREE, opened, osm_xml

ORIGIN = (9.78, 51.22)
EAST = DEGREE * math.cos(math.radians(ORIGIN[1]))


def road(name, *points, **tags):
    return points, {"highway": "residential", "name": name} | tags


def house(x, y, street, number, **parts):
    tags = {"street": street, "housenumber": str(number)} | parts
    return [(x, y)], {f"addr:{key}": text for key, text in tags.items()}


def place(x, y, name, kind="village"):
    return [(x, y)], {"place": kind, "name": name}


def drawn(folder, parts):
    nodes, ways = [], []
    for points, tags in parts:
        ids = range(len(nodes) + 1, len(nodes) + 1 + len(points))
        for node, (x, y) in zip(ids, points, strict=True):
            lonlat = {"lon": ORIGIN[0] + x / EAST, "lat": ORIGIN[1] + y / DEGREE}
            nodes.append({"type": "node", "id": node, "tags": tags if len(points) == 1 else {}} | lonlat)
        if len(points) > 1:
            ways.append({"type": "way", "id": len(ways) + 1, "nodes": list(ids), "tags": tags})
    return opened(folder / "town.osm", osm_xml(nodes + ways))


def where(match):
    return round((match.lon - ORIGIN[0]) * EAST), round((match.lat - ORIGIN[1]) * DEGREE)
