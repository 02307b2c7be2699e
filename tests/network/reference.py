"""Distances by networkx on osmnx's graph of the same ways, with the corrections listed in docs/roads.md.

The planner only says which ways a profile may use. Junctions, lengths, directions and paths are osmnx's and
networkx's own.
"""

from collections import Counter
from itertools import groupby

import networkx as nx
import numpy as np
import osmium
import osmnx

from planner.network.flags import BACKWARD, FORWARD
from planner.network.osm.tags import road_from_tags
from tests.network.cases import osm_xml


def write_same_ways(source, target, profiles):
    """As XML that osmnx can load. One-way tags are corrected for the first of the profiles."""
    wanted = sum(FORWARD[profile] | BACKWARD[profile] for profile in profiles)
    nodes, ways = {}, []
    highways = osmium.FileProcessor(source).with_locations().with_filter(osmium.filter.KeyFilter("highway"))
    for way in highways.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)):
        tags = dict(way.tags)
        if tags.get("route") == "ferry" or not (road := road_from_tags(tags)) or not road.access & wanted:
            continue
        for present, run in groupby(way.nodes, key=lambda node: node.location.valid()):
            if present and len(places := [(node.ref, node.lon, node.lat) for node in run]) > 1:
                nodes |= {
                    ref: {"type": "node", "id": ref, "lon": lon, "lat": lat} for ref, lon, lat in places
                }
                refs = [ref for ref, _, _ in places]
                tags_read = _corrected(tags, profiles[0])
                ways.append({"type": "way", "id": len(ways) + 1, "nodes": refs, "tags": tags_read})
    target.write_text(osm_xml([*nodes.values(), *ways]), encoding="utf-8")
    return target


def _corrected(tags, profile):
    if profile == "walk":
        return tags | {"junction": "", "oneway": tags.get("oneway:foot", "no")}
    for key in (
        "oneway:vehicle",
        *(("oneway:motor_vehicle", "oneway:motorcar") if profile == "drive" else ()),
    ):
        tags = tags | {"oneway": tags[key]} if key in tags else tags
    if profile == "bike" and "oneway:bicycle" in tags:
        tags = tags | {"oneway": tags["oneway:bicycle"]}
    elif profile == "bike" and tags.get("cycleway", "").startswith("opposite"):
        tags = tags | {"oneway": "no"}
    if tags.get("oneway") in ("no", "alternating"):
        return tags | {"junction": ""}
    if tags["highway"] == "motorway" or tags.get("junction") == "circular":
        return {"oneway": "yes"} | tags
    return tags


def osmnx_graph(source, folder, profile="drive", *, simplify=False):
    ways = write_same_ways(source, folder / f"{profile}.osm", [profile])
    return osmnx.graph_from_xml(ways, simplify=simplify, retain_all=True)


def shared_junctions(network, graph):
    """The network's nodes that are in the graph, and their ids there, matched by their place."""
    ours = [tuple(place) for place in np.round(network.node_lonlat, 7).tolist()]
    theirs = [(round(values["x"], 7), round(values["y"], 7)) for _, values in graph.nodes(data=True)]
    # Mappers leave unjoined nodes on top of each other. Such a place does not say which node is meant.
    ends = np.concatenate([network.edge_offsets[:-1], network.edge_offsets[1:] - 1])
    bends = map(tuple, np.round(np.delete(network.vertices, ends, axis=0), 7).tolist())
    ids, uses = dict(zip(theirs, graph, strict=True)), (Counter([*ours, *bends]), Counter(theirs))
    nodes = [node for node, place in enumerate(ours) if uses[0][place] == uses[1][place] == 1]
    return np.array(nodes), np.array([ids[ours[node]] for node in nodes])


def networkx_table(graph, points, sites, weight="length"):
    """Points × sites, from the site."""
    reached = (nx.single_source_dijkstra_path_length(graph, site, weight=weight) for site in sites)
    return np.array([[lengths.get(point, np.inf) for point in points] for lengths in reached], float).T
