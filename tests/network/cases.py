"""Small networks drawn in metres near the equator, so that each distance can be worked out by hand."""

import math
from xml.sax.saxutils import quoteattr

import numpy as np
import pytest

from planner.network.routing.router import Router, Snaps
from planner.network.sources import open_network
from planner.network.travel import Travel

DEGREE = 6_371_008.8 * math.pi / 180
ORIGIN = (10.0, 0.0)
SQUARE = [(0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0)]


def at(*places):
    return np.array(places, dtype=float).reshape(-1, 2) / DEGREE + ORIGIN


def in_metres(lonlat):
    return (np.asarray(lonlat) - ORIGIN) * DEGREE


def near(expected):
    """OpenStreetMap rounds coordinates to a centimetre."""
    return pytest.approx(np.asarray(expected, dtype=float), rel=1e-4, abs=0.03)


def way(*places, **tags):
    """A residential street unless told. Two underscores in a key stand for a colon."""
    plain = {} if tags.keys() & {"route", "building", "landuse"} else {"highway": "residential"}
    return places, plain | {key.replace("__", ":"): value for key, value in tags.items()}


def plot(x, y, side, **tags):
    return way((x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y), **tags)


def grid(x, y, blocks, side, **tags):
    steps = [step * side for step in range(blocks + 1)]
    rows = [way(*((x + along, y + across) for along in steps), **tags) for across in steps]
    return rows + [way(*((x + across, y + along) for along in steps), **tags) for across in steps]


def elements(ways, absent=()):
    """As in an answer from Overpass. Ways share a node wherever they share a place."""
    ids = {}
    listed = [
        {"type": "way", "id": number, "nodes": [ids.setdefault(one, len(ids) + 1) for one in places]}
        | {"tags": tags}
        for number, (places, tags) in enumerate(ways, 1)
    ]
    nodes = [
        {"type": "node", "id": node, "lon": round(lon, 7), "lat": round(lat, 7)}
        for (place, node), (lon, lat) in zip(ids.items(), at(*ids).tolist(), strict=True)
        if place not in absent
    ]
    return nodes + listed


def osm_xml(listed):
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for one in listed:
        if one["type"] == "node":
            lines.append(f'<node id="{one["id"]}" lon="{one["lon"]:.7f}" lat="{one["lat"]:.7f}"/>')
        elif one["type"] == "way":
            nodes = "".join(f'<nd ref="{node}"/>' for node in one["nodes"])
            tags = "".join(
                f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in one.get("tags", {}).items()
            )
            lines.append(f'<way id="{one["id"]}">{nodes}{tags}</way>')
    return "\n".join([*lines, "</osm>"])


def opened(path, text, **options):
    path.write_text(text, encoding="utf-8")
    return open_network(path, **options)


def between(network, origin, destination, **travel):
    """From one lon/lat to another, in the unit of the travel settings."""
    router = Router(network, Travel(**travel))
    return router.table(router.snap(destination), router.snap(origin)).item()


def metres(network, origin, destination, **travel):
    return 1000 * between(network, at(origin), at(destination), **travel)


def minutes(network, origin, destination, **travel):
    return between(network, at(origin), at(destination), metric="time", **travel)


def at_nodes(network, nodes):
    """Also at nodes that no point may be snapped to, such as those of a motorway."""
    snaps = Snaps.nowhere(len(nodes))
    snaps.node[:], snaps.lonlat[:] = nodes, network.node_lonlat[nodes]
    snaps.metres[:], snaps.attached[:] = 0, True
    return snaps
