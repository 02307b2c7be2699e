"""A networkx graph as a backbone: named nodes, and links that cost their length or an attribute."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from planner.arrays import Floats
from planner.errors import InputError
from planner.network.geometry.great_circle import great_circle_metres
from planner.network.network import ALL_BACKWARD, ALL_FORWARD, Network
from planner.wording import counted, listing

HOPS = "hops"
_COORDINATE_KEYS = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("x", "y"))
_BOOKKEEPING = {"id", "key", "source", "target"}


def from_graph(graph: Any, cost_attribute: str | None = None, *, name: str = "", credit: str = "") -> Network:
    """Links cost their great-circle length, unless ``cost_attribute`` is an edge attribute or "hops"."""
    name = name or str(graph.graph.get("label") or graph.graph.get("name") or "Backbone")
    if not graph.number_of_edges():
        raise InputError(f"{name} has no links. Choose a graph with edges.")
    names, notes = _node_names(graph, name)
    lonlat = np.array([_coordinates(attributes) for _, attributes in graph.nodes(data=True)])
    if (np.abs(lonlat) > (180, 90)).any():
        lonlat[:] = np.nan
        notes.append(f"The coordinates in {name} are not longitude and latitude, so they are not used.")
    position = {node: number for number, node in enumerate(graph)}
    edge_nodes = np.array([(position[tail], position[head]) for tail, head in graph.edges()])
    count = len(edge_nodes)
    access = np.full(count, ALL_FORWARD if graph.is_directed() else ALL_FORWARD | ALL_BACKWARD)

    if cost_attribute:
        length = _attribute_costs(graph, cost_attribute, dict(zip(graph, names, strict=True)), name)
    else:
        length = great_circle_metres(lonlat[edge_nodes[:, 0]], lonlat[edge_nodes[:, 1]])
        if np.isnan(length).all():
            raise InputError(
                f"The nodes of {name} have no longitude and latitude, so its links have no length. "
                f"Choose a link cost. {_choices(graph)}"
            )
    if unplaced := [names[node] for node in np.flatnonzero(np.isnan(lonlat[:, 0]))]:
        note = f"{name} has no coordinates for {listing(unplaced)}, so the map cannot show them."
        if unknown := int(np.isnan(length).sum()):
            note += (
                f" With no length, their {counted(unknown, 'link')} cannot be used: "
                f"to include them, choose a link cost. {_choices(graph)}"
            )
        notes.append(note)
    return Network(
        kind="backbone",
        name=name,
        credit=credit,
        notes=tuple(notes),
        cost_attribute=cost_attribute or "",
        node_lonlat=lonlat,
        node_names=tuple(names),
        edge_nodes=edge_nodes,
        edge_class=np.zeros(count, dtype=np.uint8),
        edge_access=np.where(np.isnan(length), 0, access),
        edge_length=np.nan_to_num(length),
        edge_speed=np.full((count, 2), np.nan),
        edge_ramp=np.zeros(count, dtype=bool),
        edge_sealed=np.zeros(count, dtype=bool),
        edge_offsets=np.arange(count + 1) * 2,
        vertices=lonlat[edge_nodes.ravel()],
    )


def link_attributes(graph: Any) -> tuple[str, ...]:
    """What a link may cost: the attributes that are a number of 0 or more on every link, and "hops"."""
    links = _links(graph)
    keys = set(links[0][2]) - _BOOKKEEPING - {HOPS} if links else set()
    usable = [key for key in keys if all(_is_cost(_number(link[2].get(key))) for link in links)]
    return (*sorted(map(str, usable)), HOPS)


def _choices(graph: Any) -> str:
    return f"The file offers {listing(map(repr, link_attributes(graph)))}."


def _links(graph: Any) -> list[tuple[Any, Any, dict[str, Any]]]:
    defaults = graph.graph.get("edge_default") or {}
    return [(tail, head, defaults | values) for tail, head, values in graph.edges(data=True)]


def _attribute_costs(graph: Any, attribute: str, names: Mapping[Any, str], name: str) -> Floats:
    links = _links(graph)
    keys = {key for *_, values in links for key in values}
    alike = [key for key in keys if str(key).casefold() == attribute.casefold()]
    if not alike and attribute.casefold() == HOPS:
        return np.ones(len(links))
    if attribute not in keys and len(alike) != 1:
        raise InputError(f"The links of {name} have no attribute {attribute!r}. {_choices(graph)}")
    key = attribute if attribute in keys else alike[0]
    costs = [_number(values.get(key)) for *_, values in links]
    bad = [
        f"{names[tail]}–{names[head]} ({values.get(key, 'missing')})"
        for (tail, head, values), cost in zip(links, costs, strict=True)
        if not _is_cost(cost)
    ]
    if bad:
        raise InputError(
            f"In {name}, {attribute!r} is not a number of 0 or more on {counted(len(bad), 'link')}: "
            f"{listing(bad, most=5)}. Fill it in, or choose another. {_choices(graph)}"
        )
    return np.array(costs)


def _node_names(graph: Any, name: str) -> tuple[list[str], list[str]]:
    labels = []
    for node, attributes in graph.nodes(data=True):
        values = _lowered(attributes)
        labels.append(str(values.get("label", values.get("name", ""))).strip() or str(node))
    shared = {label for label, uses in Counter(labels).items() if uses > 1}
    names = [
        f"{label} ({node})" if label in shared else label for node, label in zip(graph, labels, strict=True)
    ]
    note = (
        f"In {name}, several nodes are called {listing(sorted(shared))}. Each has its id added in brackets."
    )
    return names, [note] if shared else []


def _coordinates(attributes: Mapping[str, Any]) -> tuple[float, float]:
    values = _lowered(attributes)
    pairs = [(values.get(lon), values.get(lat)) for lon, lat in _COORDINATE_KEYS]
    if isinstance(position := values.get("pos"), list | tuple) and len(position) == 2:
        pairs.append((position[0], position[1]))
    for pair in pairs:
        lon, lat = map(_number, pair)
        if math.isfinite(lon) and math.isfinite(lat):
            return lon, lat
    return math.nan, math.nan


def _lowered(attributes: Mapping[str, Any]) -> dict[str, Any]:
    return {str(key).lower(): value for key, value in attributes.items()}


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _is_cost(value: float) -> bool:
    return 0 <= value < 1e100
