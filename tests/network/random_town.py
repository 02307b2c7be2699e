"""Random towns with banned turns, and their routes by the rules in docs/roads.md."""

import math
from itertools import pairwise

import networkx as nx
import numpy as np

from tests.network.cases import node, restriction, way


class RandomTown:
    """A grid with one way for each block, and many bans that overlap. It finds its own routes by networkx."""

    def __init__(self, seed):
        random = np.random.default_rng(seed)
        grid = nx.grid_2d_graph(5, 4)
        places = {one: tuple((np.array(one) * 300 + random.integers(-80, 80, 2)).tolist()) for one in grid}
        self.streets, self.parts, self.bans = nx.DiGraph(), [], []
        for ends in grid.edges:
            tail, head = (places[tuple(end)] for end in random.permutation(ends).tolist())
            limit, oneway = int(random.choice([20, 50, 90])), random.random() < 0.15
            self.parts.append(way(tail, head, maxspeed=str(limit), oneway="yes" if oneway else "no"))
            self.streets.add_edges_from(
                [(tail, head), (head, tail)][: 2 - oneway], way=len(self.parts), limit=limit
            )
        self.bollard = places[2, 1]
        self.parts.append(node(self.bollard, barrier="bollard"))
        runs = [run for start in self.streets for run in self._runs([start])]
        for run in (runs[one] for one in random.choice(len(runs), 60, replace=False)):
            ways = [self.streets.edges[step]["way"] for step in pairwise(run)]
            self.parts.append(restriction("no_left_turn", ways[0], ways[1:-1] or run[1], ways[-1]))
            self.bans.append(run)

    def _runs(self, run):
        for place in self.streets[run[-1]] if len(run) < 5 else ():
            if place not in run:
                yield from [(*run, place)] * (len(run) > 1) * (5 - len(run))
                yield from self._runs([*run, place])

    def _is_legal(self, run):
        return not any(run[-len(ban) :] == ban for ban in self.bans)

    def _onward(self, run):
        if len(run) == 1:
            return list(self.streets[run[0]])
        ahead = [one for one in self.streets[run[-1]] if one != run[-2] and run[-1] != self.bollard]
        if any(self._is_legal((*run[-2:], one)) and nx.has_path(self.streets, one, run[-1]) for one in ahead):
            return ahead
        return ahead + [run[-2]] * self.streets.has_edge(run[-1], run[-2])

    def _delay(self, before, junction, after):
        if before == after:
            return 20
        turn = complex(*np.subtract(after, junction)) / complex(*np.subtract(junction, before))
        return (
            3 * abs(np.angle(turn)) / (math.pi / 2) * (len(set(nx.all_neighbors(self.streets, junction))) > 2)
        )

    def trips(self, site, weight):
        """For each junction that can be reached, the metres and seconds of the best trip from the site."""
        graph, waiting = nx.DiGraph(), [(site,)]
        for run in waiting:
            for place in filter(lambda one: self._is_legal((*run, one)), self._onward(run)):
                length, longer = math.dist(run[-1], place), (*run, place)[-4:]
                time = length * 3.6 / (0.9 * self.streets.edges[run[-1], place]["limit"])
                waiting += [longer] * (longer not in graph)
                delay = self._delay(*longer[-3:]) if len(run) > 1 else 0
                graph.add_edge(run, longer, metres=length, seconds=time + delay)
        found = {}
        for run, path in sorted(
            nx.single_source_dijkstra_path(graph, (site,), weight=weight).items(),
            key=lambda item: nx.path_weight(graph, item[1], weight),
        ):
            found.setdefault(
                run[-1], {key: nx.path_weight(graph, path, key) for key in ("metres", "seconds")}
            )
        return found
