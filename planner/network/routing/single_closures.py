"""The distances between a site and its points with each single edge closed in turn."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.network.routing.closures import first_copies
from planner.network.routing.graph import TravelGraph
from planner.network.routing.path_trees import search_graph
from planner.network.routing.replacement_paths import ReplacementPaths
from planner.network.routing.snapping import Snaps
from planner.progress import Monitor


class SingleClosures:
    """Edges that close together, as the copies of one street do, go by the first of their numbers."""

    def __init__(self, graph: TravelGraph, legs: tuple[bool, ...]) -> None:
        """Each of the ``legs`` says whether it runs from the site."""
        self.graph, self.closed_with = graph, first_copies(graph.network)
        self.searches = {not leg: search_graph(graph, self.closed_with, against=not leg) for leg in legs}

    @property
    def open_edges(self) -> Ints:
        """The edges that may be travelled from end to end."""
        sides = self.graph.arc_sides
        return np.unique(self.closed_with[sides[sides >= 0] // 2])


class SiteRoutes:
    """The routes between one site and some points, over all the legs."""

    def __init__(self, closures: SingleClosures, site: Snaps, points: Snaps) -> None:
        self._costs = closures.graph.costs
        self._legs = [
            ReplacementPaths(closures.graph, search, site, points, against=against)
            for against, search in closures.searches.items()
        ]
        self._site_edge, self._point_edges = (
            np.where(snaps.edge < 0, -1, closures.closed_with[snaps.edge]) for snaps in (site, points)
        )

    def used(self) -> tuple[Ints, Ints]:
        """Each pair of an edge and a point whose route uses some of it, once, sorted by edge."""
        count = len(self._point_edges)
        points = np.arange(count)
        pairs = [(self._point_edges, points), (self._site_edge, points), *(leg.used() for leg in self._legs)]
        keys = np.sort(np.concatenate([edges * count + users for edges, users in pairs]))
        keys = keys[(keys >= 0) & (np.diff(keys, prepend=-1) != 0)]
        return keys // count, keys % count

    def distances(self, edges: Ints, points: Ints, monitor: Monitor) -> Floats:
        """For each pair, sorted by edge, the point's distance with that edge closed; inf if it is cut off."""
        joined = (edges != self._site_edge) & (edges != self._point_edges[points])
        found = np.full(len(edges), np.inf)
        costs = (leg.distances(edges[joined], points[joined], monitor) for leg in self._legs)
        found[joined] = sum(map(self._costs.measured, costs))
        return found
