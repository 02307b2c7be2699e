"""An edge list as a backbone: each row is a link between two named nodes."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.files.networks.headings import NODE, end_pair, place_headings, reverse_heading
from planner.files.networks.link_costs import LinkCosts, cost_heading, link_costs
from planner.files.networks.link_tables import Links
from planner.files.networks.node_places import end_coordinates, node_lonlat, note_lookalikes, numbered_nodes
from planner.files.tabular.table import text_of
from planner.network.lines.attributes import Attributes
from planner.network.lines.columns import Column
from planner.network.lines.directions import oneway_tags
from planner.network.lines.options import ALL_ROWS, FILE_OPTIONS, LINK_ROLES, NO_COLUMN, ROLES, line_flag
from planner.network.lines.roles import choose_columns, given_columns, two_way_note
from planner.network.network import Network
from planner.network.readers.backbones import from_graph
from planner.network.readers.graph_attributes import TWO_WAY
from planner.progress import Monitor
from planner.wording import counted, listing

_COST = "cost"


class EdgeListReader:
    """Reads step by step, and keeps what it has found if a later step fails."""

    def __init__(self, links: Links, cost_attribute: str | None, options: Mapping[str, Any]) -> None:
        self._links, self._wanted, self.options = links, cost_attribute, options
        self.layer, self.name, self.notes = links.layer, links.source.name, links.source.notes
        self.chosen: dict[str, Column] = {}

    def network(self, monitor: Monitor) -> Network:
        graph, unit = self.roads(monitor)
        network = from_graph(graph, None if unit is None else _COST, name=self.name, notes=self.notes)
        return replace(network, cost_attribute=unit or "")

    def roads(self, monitor: Monitor) -> tuple[Any, str | None]:
        """The graph, and the unit of its costs; None if it has none."""
        links, options = self._links, self.options
        if idle := [one for one in options if not one.startswith((*FILE_OPTIONS, *LINK_ROLES))]:
            raise InputError(
                f"{line_flag(idle[0])} is for roads, and {self.name} has no lines. Leave it out."
            )
        names, nodes = numbered_nodes(self._ends())
        note_lookalikes(names, links.source)
        edge_nodes = nodes.reshape(-1, 2)
        lonlat = node_lonlat(links, names, edge_nodes, options)
        monitor.raise_if_cancelled()
        ends = [column.heading for column in self.chosen.values()]
        heading = cost_heading(links, self._wanted, ends, bool(np.isfinite(lonlat).any()))
        costs = LinkCosts(np.zeros(len(edge_nodes)), np.zeros(len(edge_nodes)), "")
        if heading:
            costs = link_costs(links, heading, bool(self._wanted), options)
        reverse = reverse_heading(heading, links.header) if heading else None
        is_open = self._open_directions(edge_nodes, lonlat, reverse)
        monitor.raise_if_cancelled()
        between = f" from {ends[0]!r} to {ends[1]!r}" if ends else ""
        links.source.remark(
            f"each row is a link{between}, which costs its {heading or 'great-circle length'}."
        )

        graph = nx.MultiDiGraph()
        for node, (name, (lon, lat)) in enumerate(zip(names, lonlat.tolist(), strict=True)):
            graph.add_node(node, label=name, lon=lon, lat=lat)
        for tail, head, cost, is_two_way in _links(
            edge_nodes, np.where(is_open, np.column_stack(costs[:2]), np.nan)
        ):
            graph.add_edge(
                tail, head, **({_COST: cost} if heading else {}), **({TWO_WAY: True} if is_two_way else {})
            )
        return graph, costs.unit if heading else None

    def _ends(self) -> list[str]:
        """The names of each row's start and end, one after another."""
        links, source, roles = self._links, self._links.source, ("start_node", "end_node")
        named = {key: value for key, value in self.options.items() if key.startswith(roles)}
        given = given_columns(self.layer.columns, named, self.name)
        column = {one.heading: one for one in self.layer.columns}
        guessed = dict(zip(roles, map(column.get, end_pair(links.header, NODE) or ()), strict=False))
        self.chosen = {role: one for role, one in (guessed | given).items() if one}
        if not self.chosen and (place_headings(links.header) or any(self.layer.shapes)):
            places = end_coordinates(links, self.options, required=True).reshape(-1, 2)
            if np.isfinite(places).all():
                return [f"{x:.9g}, {y:.9g}" for x, y in places.tolist()]
        if len(set(self.chosen.values())) < 2:
            raise source.error(
                "it has no column of lines, and no two of nodes such as source and target. Name them with "
                f"--start-node-column and --end-node-column, from {listing(map(repr, links.header), 30)}."
            )
        names = [[*map(text_of, links.table.columns[self.chosen[role].heading])] for role in roles]
        for role, texts in zip(roles, names, strict=True):
            if empty := [row for row, text in enumerate(texts) if not text]:
                raise source.error(
                    f"column {self.chosen[role].heading!r} is empty in {links.table.rows(empty)}. Name the "
                    "node, or delete the row."
                )
        return [name for pair in zip(*names, strict=True) for name in pair]

    def _open_directions(self, edge_nodes: Ints, lonlat: Floats, reverse: str | None) -> Bools:
        """Rows × (forward, backward). ``reverse`` is the heading of the costs on the way back."""
        options, table = dict(self.options), self._links.table
        columns = [
            one for one in self.layer.columns if one not in self.chosen.values() and one.heading != reverse
        ]
        if every_row := options.get("oneway_column", "").lower() == ALL_ROWS:
            options["oneway_column"] = NO_COLUMN
        # Gephi calls this column Type.
        for column in columns:
            if column.may_hold_words and column.found and column.found <= {"directed", "undirected"}:
                options.setdefault("oneway_column", column.heading)
        options |= {f"{role}_column": NO_COLUMN for role in ROLES if role not in ("oneway", "access")}
        self.chosen |= choose_columns(columns, options, self.name, self.notes)
        self.notes[:] = [note for note in self.notes if note != two_way_note(self.name)]
        attributes = Attributes(self.chosen, options, self.name, self.notes, self.layer.number)
        ways = np.array(attributes.directions(len(table)), dtype=object)
        if every_row:
            ways[:] = "along"
        elif not (reverse or "oneway" in self.chosen or "oneway_column" in options):
            ways[self._one_way_rows(edge_nodes)] = "along"
        elif (both := ways == "both").any() and _is_paired(edge_nodes[both]).all():
            ways[both] = "along"  # as in osmnx's tables
            table.source.remark("each two-way link has a row for each direction, with that way's cost.")
        for row in np.flatnonzero(np.isin(ways, ("north", "south", "east", "west"))).tolist():
            if np.isnan(ends := lonlat[edge_nodes[row]]).any():
                raise table.source.error(
                    f"{table.rows([row])} runs {ways[row]}, but its nodes have no places. Give that code "
                    "another meaning with --oneway-codes."
                )
            ways[row] = "along" if oneway_tags(ways[row], ends)["oneway"] == "yes" else "against"
        is_shut = (ways == "closed") | np.isin(attributes.access(len(table)), ("closed", "no-cars"))
        if is_shut.any():
            rows = table.rows(np.flatnonzero(is_shut).tolist())
            flags = (line_flag(f"{role}_codes") for role in ("oneway", "access") if role in self.chosen)
            table.source.note(f"what is closed, {rows}, was left out. Change that with {' or '.join(flags)}.")
        is_open: Bools = np.column_stack([ways != "against", ways != "along"]) & ~is_shut[:, None]
        return is_open

    def _one_way_rows(self, edge_nodes: Ints) -> Bools:
        """With no column to say: those whose way back has a row too, and all if most have one."""
        is_paired, source = _is_paired(edge_nodes), self._links.source
        is_link = edge_nodes[:, 0] != edge_nodes[:, 1]
        if not (lone := np.flatnonzero(~is_paired).tolist()):
            return is_paired
        if 2 * len(lone) < is_link.sum():
            source.note(
                f"most links have a row for each direction, so the {counted(len(lone), 'link')} with only "
                f"one ({self._links.table.rows(lone)}) can be travelled only that way. To make every link "
                "two-way, use --oneway-column none."
            )
            return np.ones(len(edge_nodes), dtype=np.bool_)
        source.note(
            "no column says which links are one-way, so a link with one row runs both ways. To confirm that, "
            f"use --oneway-column none; if each row runs one way, use --oneway-column {ALL_ROWS}."
        )
        return is_paired


def _is_paired(edge_nodes: Ints) -> Bools:
    """Whether each row's way back has a row too."""
    tails, heads = edge_nodes.T
    return np.isin(heads << 32 | tails, tails << 32 | heads)


def _links(edge_nodes: Ints, costs: Floats) -> list[tuple[int, int, float, bool]]:
    """Tail, head, cost and whether it is two-way. Both ways at one cost make one link, to fail as one."""
    links: list[tuple[int, int, float, bool]] = []
    unpaired: dict[tuple[int, int, str], list[int]] = {}
    for (start, end), (forward, backward) in zip(edge_nodes.tolist(), costs.tolist(), strict=True):
        is_two_way = forward == backward
        for tail, head, cost in [(start, end, forward), (end, start, backward)][: 2 - is_two_way]:
            if math.isnan(cost):
                continue
            rounded = f"{cost:.12g}"  # the sums along the two ways may differ in their last bits
            if twins := unpaired.get((head, tail, rounded)):
                links[twins.pop()] = (head, tail, cost, True)
            else:
                unpaired.setdefault((tail, head, rounded), []).append(len(links))
                links.append((tail, head, cost, is_two_way))
    return links
