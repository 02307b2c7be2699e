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
    return places, plain | _tags(tags)


def plot(x, y, side, **tags):
    return way((x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y), **tags)


def grid(x, y, blocks, side, **tags):
    steps = [step * side for step in range(blocks + 1)]
    rows = [way(*((x + along, y + across) for along in steps), **tags) for across in steps]
    return rows + [way(*((x + across, y + along) for along in steps), **tags) for across in steps]


def _tags(tags):
    return {key.replace("__", ":").removesuffix("_"): value for key, value in tags.items()}


def node(place, **tags):
    """Tags for the node at a place on some way."""
    return {"type": "node", "place": place, "tags": _tags(tags)}


def restriction(value, source, via, target, **tags):
    """Ways go by their number, from 1. ``via`` is a place, or a list of ways."""
    vias = [("way", number) for number in via] if isinstance(via, list) else [("node", via)]
    members = [("way", source, "from"), *((*one, "via") for one in vias), ("way", target, "to")]
    plain = {"type": "restriction"} | ({"restriction": value} if value else {})
    return {"type": "relation", "members": members, "tags": plain | _tags(tags)}


def elements(parts, absent=()):
    """As in an answer from Overpass. Ways share a node wherever they share a place."""
    ways, others = ([one for one in parts if isinstance(one, dict) == other] for other in (False, True))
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
    for number, one in enumerate(others, 1):
        if one["type"] == "node":
            next(found for found in nodes if found["id"] == ids[one["place"]])["tags"] = one["tags"]
        else:
            members = [
                {"type": kind, "ref": ids[ref] if kind == "node" else ref, "role": role}
                for kind, ref, role in one["members"]
            ]
            listed.append(one | {"id": number, "members": members})
    return nodes + listed


def osm_xml(listed):
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for one in listed:
        kind, place = one["type"], ""
        if kind == "node":
            place = f' lon="{one["lon"]:.7f}" lat="{one["lat"]:.7f}"'
        inside = [f'<nd ref="{node}"/>' for node in one.get("nodes", ())]
        inside += [
            '<member type="{type}" ref="{ref}" role="{role}"/>'.format(**m) for m in one.get("members", ())
        ]
        inside += [f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in one.get("tags", {}).items()]
        end = f">{''.join(inside)}</{kind}>" if inside or kind != "node" else "/>"
        lines.append(f'<{kind} id="{one["id"]}"{place}{end}')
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
