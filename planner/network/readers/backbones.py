"""A networkx graph as a backbone: named nodes, and links that cost their length or an attribute."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.network.flags import ALL_BACKWARD, ALL_FORWARD
from planner.network.geometry.great_circle import great_circle_metres
from planner.network.network import OSM_CREDIT, Network
from planner.network.readers.graph_attributes import (
    HOPS,
    TWO_WAY,
    as_number,
    cost_attributes,
    is_cost,
    unused_on_links,
    unused_on_nodes,
)
from planner.network.readers.node_places import estimated_places, stated_places
from planner.notes import Remark
from planner.wording import counted, listing

READING_NOTES = "reading notes"  # the key of the graph under which its reader leaves a tuple of notes


def from_graph(
    graph: Any,
    cost_attribute: str | None = None,
    *,
    name: str = "",
    credit: str = "",
    notes: Sequence[str] = (),
) -> Network:
    """Links cost their great-circle length, unless ``cost_attribute`` is an edge attribute or "hops"."""
    name = name or str(graph.graph.get("label") or graph.graph.get("name") or "Backbone")
    if not graph.number_of_edges():
        raise InputError(f"{name} has no links. Choose a graph with edges.")
    nodes = [values for _, values in graph.nodes(data=True)]
    lowered = [{str(key).lower(): value for key, value in values.items()} for values in nodes]
    names, renamed = _node_names(list(graph), lowered, name)
    position = {node: number for number, node in enumerate(graph)}
    edge_nodes = np.array([(position[tail], position[head]) for tail, head in graph.edges()])
    count = len(edge_nodes)
    is_two_way = [not graph.is_directed() or TWO_WAY in values for *_, values in graph.edges(data=True)]
    access = np.where(is_two_way, ALL_FORWARD | ALL_BACKWARD, ALL_FORWARD)
    stated, is_foreign = stated_places(lowered)
    lonlat = stated if cost_attribute else estimated_places(stated, edge_nodes)
    estimated = np.isnan(stated[:, 0]) & np.isfinite(lonlat[:, 0])

    if cost_attribute:
        length = _attribute_costs(graph, cost_attribute, dict(zip(graph, names, strict=True)), name)
    else:
        length = great_circle_metres(lonlat[edge_nodes[:, 0]], lonlat[edge_nodes[:, 1]])
        if np.isnan(length).all():
            raise InputError(
                f"The nodes of {name} have no longitude and latitude, so its links have no length. "
                f"Choose a link cost (--edge-attribute). {_choices(graph)}"
            )
    notes = [*notes, *graph.graph.get(READING_NOTES, ()), *renamed]
    if is_foreign:
        notes.append(
            Remark(f"The coordinates in {name} are not longitude and latitude, so they are not used.")
        )
    if estimated.any():
        guessed = counted(int(estimated[edge_nodes].any(axis=1).sum()), "link")
        notes.append(
            f"{name} has no coordinates for {_named(names, estimated)}, so each is placed from its "
            f"neighbours, and the length of {guessed} is a guess. Add their longitude and latitude to the "
            "file, or choose a link cost (--edge-attribute)."
        )
    if (unplaced := np.isnan(lonlat[:, 0])).any():
        notes.append(_unplaced_note(_named(names, unplaced), int(np.isnan(length).sum()), graph, name))
    notes += _cut_off(names, edge_nodes, ~np.isnan(length), name)
    notes += unused_on_links([values for *_, values in _links(graph)], cost_attribute or "", name)
    notes += unused_on_nodes(nodes, name)
    return Network(
        kind="backbone",
        name=name,
        credit=credit or _credit(graph),
        notes=tuple(notes),
        cost_attribute=cost_attribute or "",
        node_lonlat=lonlat,
        node_names=tuple(names),
        estimated_nodes=np.flatnonzero(estimated),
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
    return (*cost_attributes([values for *_, values in _links(graph)]), HOPS)


def _credit(graph: Any) -> str:
    if "Topology Zoo" in str(graph.graph.get("Creator")):
        return "Internet Topology Zoo, CC BY 4.0"
    return OSM_CREDIT if any("osmid" in values for *_, values in graph.edges(data=True)) else ""


def _unplaced_note(names: str, lost_links: int, graph: Any, name: str) -> str:
    note = f"{name} has no coordinates for {names}, so the map cannot show them."
    if not lost_links:
        return Remark(note)
    return (
        f"{note} No neighbour places them, so their {counted(lost_links, 'link')} cannot be used: "
        f"to include them, choose a link cost (--edge-attribute). {_choices(graph)}"
    )


def _cut_off(names: Sequence[str], edge_nodes: Ints, usable: Bools, name: str) -> list[str]:
    """Notes on the nodes that have no link, and on those that no path joins to the largest part."""
    notes, nodes = [], np.arange(len(names))
    if (alone := ~np.isin(nodes, edge_nodes)).any():
        notes.append(f"{name} has no link to {_named(names, alone)}, where no demand or site is generated.")
    links = coo_array((np.ones(usable.sum()), tuple(edge_nodes[usable].T)), shape=(len(names),) * 2)
    parts, linked = connected_components(links, directed=False)[1], np.isin(nodes, edge_nodes[usable])
    if (apart := linked & (parts != np.bincount(parts[linked]).argmax())).any():
        notes.append(
            f"No path in {name} joins {_named(names, apart)} to the other nodes, so demand there needs sites "
            "of its own. Add any missing link to the file."
        )
    return notes


def _named(names: Sequence[str], which: Bools) -> str:
    return listing(compress(names, which))


def _choices(graph: Any) -> str:
    return f"It offers {listing(map(repr, link_attributes(graph)))}."


def _links(graph: Any) -> list[tuple[Any, Any, dict[str, Any]]]:
    stated = graph.graph.get("edge_default")
    defaults = stated if isinstance(stated, dict) else {}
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
    costs = [as_number(values.get(key)) for *_, values in links]
    bad = [
        f"{names[tail]}–{names[head]} ({values.get(key, 'missing')})"
        for (tail, head, values), cost in zip(links, costs, strict=True)
        if not is_cost(cost)
    ]
    if bad:
        raise InputError(
            f"In {name}, {attribute!r} is not a number of 0 or more on {counted(len(bad), 'link')}: "
            f"{listing(bad, most=5)}. Fill it in, or choose another. {_choices(graph)}"
        )
    return np.array(costs)


def _node_names(
    ids: Sequence[Any], nodes: Sequence[Mapping[str, Any]], name: str
) -> tuple[list[str], list[str]]:
    labels = [
        str(values.get("label", values.get("name", ""))).strip() or str(node)
        for node, values in zip(ids, nodes, strict=True)
    ]
    shared = {label for label, uses in Counter(labels).items() if uses > 1}
    names = [
        f"{label} ({node})" if label in shared else label for node, label in zip(ids, labels, strict=True)
    ]
    if len(set(names)) < len(names):  # such as the keys 1 and "1"
        names = [
            f"{label} ({node!r})" if label in shared else label
            for node, label in zip(ids, labels, strict=True)
        ]
    note = (
        f"In {name}, several nodes are called {listing(sorted(shared))}. Each has its id added in brackets."
    )
    return names, [Remark(note)] if shared else []
