"""Graphs that a program holds: those of networkx and osmnx, and osmnx's frames of nodes and edges."""

import re
from typing import Any

import networkx as nx
import numpy as np
import shapely

from planner.errors import InputError
from planner.network.geometry.crs import to_lonlat
from planner.network.network import Network
from planner.network.readers.backbones import from_graph, link_attributes
from planner.network.readers.graph_attributes import as_number
from planner.network.readers.node_places import stated_places
from planner.network.readers.street_graphs import from_street_graph, is_street_graph
from planner.notes import Remark
from planner.progress import Monitor

_SERIAL_NUMBER = re.compile(r"n?\d+")


def from_graph_object(graph: Any, cost_attribute: str | None, monitor: Monitor) -> Network:
    """A street graph is roads, unless it is given a cost of its own. The graph is left as it is."""
    name = str(graph.graph.get("label") or graph.graph.get("name") or "the graph")
    if is_street_graph(graph) and not cost_attribute:
        return from_street_graph(graph, name, monitor)
    graph = graph.copy()
    _place_nodes(graph, name)
    if is_street_graph(graph) and graph.is_directed():
        for *_, values in graph.edges(data=True):
            values.pop("oneway", None)  # the arcs say it already, so no note need call it unused
    nodes = [{str(key).lower(): value for key, value in one.items()} for one in graph.nodes.values()]
    # A program knows its nodes by their keys, unless those only count nodes that have labels.
    if not all(
        _SERIAL_NUMBER.fullmatch(str(key)) and "label" in one for key, one in zip(graph, nodes, strict=True)
    ):
        for key, values in graph.nodes.items():
            values |= {one: str(key) for one in ("label", *values) if str(one).lower() == "label"}
    is_weighted = graph.number_of_edges() and "weight" in link_attributes(graph)
    if is_weighted and not cost_attribute and np.isnan(stated_places(nodes)[0]).all():
        note = Remark(
            f"The nodes of {name} have no longitude and latitude, so its links cost their 'weight'."
        )
        return from_graph(graph, "weight", name=name, notes=[note])
    return from_graph(graph, cost_attribute, name=name)


def _place_nodes(graph: Any, name: str) -> None:
    """Gives ``lon`` and ``lat`` to nodes that have a point, or coordinates in the graph's own ``crs``."""
    crs, places = graph.graph.get("crs"), {}
    for key, values in graph.nodes.items():
        if isinstance(point := values.get("geometry"), shapely.Point) and not point.is_empty:
            places[key] = (point.x, point.y)
        elif crs:
            pair = (values["x"], values["y"]) if {"x", "y"} <= values.keys() else values.get("pos", key)
            if isinstance(pair, tuple | list | np.ndarray) and len(pair) == 2:
                places[key] = (as_number(pair[0]), as_number(pair[1]))
    places = {key: pair for key, pair in places.items() if np.isfinite(pair).all()}
    xy = np.array(list(places.values()), dtype=float).reshape(-1, 2)
    for key, (lon, lat) in zip(places, (to_lonlat(xy, str(crs), name) if crs else xy).tolist(), strict=True):
        graph.nodes[key].update(lon=lon, lat=lat)


def holds_street_edges(edges: Any) -> bool:
    """Whether a frame holds a graph's edges as osmnx gives them."""
    has_tags = not {"osmid", "highway"}.isdisjoint(edges.columns)
    return (
        has_tags
        and {"u", "v", "key"} <= {*edges.index.names, *edges.columns}
        and getattr(edges, "crs", None) is not None
    )


def street_graph_of(edges: Any, nodes: Any = None, *, name: str = "") -> Any:
    """Without ``nodes``, the ends of the lines place them."""
    if "u" in edges.columns:
        edges = edges.set_index(["u", "v", "key"])
    is_undirected = {"from", "to"} <= set(edges.columns)
    graph = (nx.MultiGraph if is_undirected else nx.MultiDiGraph)(crs=edges.crs, name=name)
    if getattr(nodes, "crs", None) is not None:
        nodes = nodes.set_index("osmid") if "osmid" in nodes.columns and nodes.index.name is None else nodes
        points = nodes.geometry.to_crs(edges.crs).representative_point()
        graph.add_nodes_from(
            (key, {"x": x, "y": y}) for key, x, y in zip(nodes.index, points.x, points.y, strict=True)
        )
    headings, shape = list(edges.columns), edges.geometry.name
    for (tail, head, _), cells, stated in zip(
        edges.index, edges.to_numpy(dtype=object).tolist(), edges.notna().to_numpy().tolist(), strict=True
    ):
        values = {
            key: cell for key, cell, is_stated in zip(headings, cells, stated, strict=True) if is_stated
        }
        values["geometry"] = line = values.pop(shape, None)
        if is_undirected and values.get("from") == head:
            tail, head = head, tail
        for node, end in ((tail, 0), (head, -1)):
            if node not in graph:
                if not line:
                    raise InputError(
                        f"The edge from {tail} to {head} has no line, and node {node} no place. "
                        "Give open_network the pair (nodes, edges), with every node."
                    )
                x, y = shapely.get_coordinates(line)[end]
                graph.add_node(node, x=x, y=y)
        graph.add_edges_from([(tail, head, values)])
    return graph
