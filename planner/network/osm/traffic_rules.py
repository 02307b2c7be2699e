"""The barriers, signals and turn restrictions of an extract or a download, laid on its edges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from planner.arrays import Bools, Ints
from planner.network.network import Network
from planner.network.osm.nodes import Obstacle, obstacle_from_tags
from planner.network.osm.restrictions import BanFinder, Restriction, restriction_from
from planner.notes import Remark
from planner.wording import counted


@dataclass
class TrafficRules:
    """What nodes and relations add to the ways, by their ids. ``way_ids`` has one for each road."""

    way_ids: list[int] = field(default_factory=list)
    obstacles: dict[int, Obstacle] = field(default_factory=dict)
    restrictions: dict[int, Restriction] = field(default_factory=dict)

    def add_node(self, number: int, tags: Mapping[str, str]) -> None:
        if obstacle := obstacle_from_tags(tags):
            self.obstacles[number] = obstacle

    def add_relation(
        self, number: int, tags: Mapping[str, str], members: Sequence[tuple[str, int, str]]
    ) -> None:
        if restriction := restriction_from(tags, members):
            self.restrictions[number] = restriction

    def is_barrier(self, node_ids: Ints) -> Bools:
        """A barrier ends an edge, so that a point can stand on either side of it."""
        barriers = [
            number
            for number, one in self.obstacles.items()
            if one.node_flags or one.edge_flags or min(one.truck_height, one.truck_weight) < np.inf
        ]
        return np.isin(node_ids, barriers)

    def applied(self, network: Network, edge_roads: Ints, vertex_ids: Ints) -> Network:
        """``edge_roads`` has each edge's position in ``way_ids``, and ``vertex_ids`` each vertex's id."""
        offsets = network.edge_offsets
        ends = np.column_stack([offsets[:-1], offsets[1:] - 1])
        finder = BanFinder(np.array(self.way_ids, dtype=np.int64)[edge_roads], vertex_ids[ends])
        bans, broken = finder.fields(self.restrictions.values())
        note = Remark(
            f"{network.name} has {counted(broken, 'turn restriction')} whose ways do not join, left out."
        )

        met = np.flatnonzero(np.isin(vertex_ids, list(self.obstacles)))
        edges = np.searchsorted(offsets, met, side="right") - 1
        found = np.array([self.obstacles[number] for number in vertex_ids[met].tolist()], dtype=float)
        node_flags, edge_flags, height, weight, forward, backward = found.reshape(-1, len(Obstacle._fields)).T
        at_start, at_end = (met[:, None] == ends[edges]).T
        flags, limits, stops = (
            network.edge_flags.copy(),
            network.truck_limits.copy(),
            network.node_flags.copy(),
        )
        np.bitwise_or.at(flags, edges, edge_flags.astype(np.uint8))
        np.minimum.at(limits[:, :2], edges, np.column_stack([height, weight]))
        np.bitwise_or.at(stops, network.edge_nodes[edges, at_end.astype(int)], node_flags.astype(np.uint8))
        signals = np.zeros(ends.shape)
        np.add.at(signals, edges, np.column_stack([forward * ~at_start, backward * ~at_end]))
        return replace(
            network,
            notes=(*network.notes, note) if broken else network.notes,
            edge_flags=flags,
            edge_signals=signals.clip(max=255).astype(np.uint8),
            truck_limits=limits,
            node_flags=stops,
            **bans,
        )
