"""Small studies whose right answers can be worked out without the product."""

import itertools

import networkx as nx
import numpy as np
from pyproj import Geod

from planner import Demand, DistanceMatrix, Scenario, Sites, Study
from planner.network.readers.noding import from_lines

SPHERE = Geod(a=6_371_008.8, f=0)


def km(one, other):
    return SPHERE.inv(*one, *other)[2] / 1000


def matrix_study(seed, points=14, sites=7, *, mixed=False, holes=0.0, **settings):
    random = np.random.default_rng(seed)
    table = random.uniform(1, 20, (points, sites))
    table[random.random(table.shape) < holes] = np.inf
    demand = Demand(
        [f"p{j}" for j in range(points)],
        demand=random.integers(0, 9, points),
        requirement=random.integers(1, 4, points) if mixed else None,
    )
    candidates = Sites([f"s{i}" for i in range(sites)], cost=random.uniform(5, 60, sites))
    scenario = Scenario(**{"weights": (1, 0.4, 0.1), "method": "exact", **settings})
    matrix = DistanceMatrix(demand.ids, candidates.ids, table)
    return Study(demand=demand, sites=candidates, matrix=matrix, scenarios=[scenario])


def best_by_enumeration(study, weights, count=None):
    """The cost and the ids of the best set of sites, for one list of weights shared by all points."""
    table, sites = study.matrix.values, study.sites
    sizes = [count] if count else range(len(weights), len(sites) + 1)
    subsets = (list(one) for size in sizes for one in itertools.combinations(range(len(sites)), size))
    return min(
        (
            sites.cost[subset].sum()
            + study.demand.demand @ (np.sort(table[:, subset])[:, : len(weights)] @ np.array(weights)),
            tuple(sites.ids[site] for site in subset),
        )
        for subset in subsets
    )


def street_grid(size=6, seed=0):
    """A jittered grid of two-way streets, as a network and as a networkx graph with lengths in km."""
    random = np.random.default_rng(seed)
    graph = nx.grid_2d_graph(size, size)
    place = {node: np.array([10, 50]) + 0.01 * (node + random.uniform(-0.2, 0.2, 2)) for node in graph}
    nx.set_node_attributes(graph, place, "place")
    nx.set_edge_attributes(graph, {(a, b): km(place[a], place[b]) for a, b in graph.edges}, "km")
    network = from_lines([[place[a], place[b]] for a, b in graph.edges], end_nodes=list(graph.edges))
    return network, graph


def grid_study(**settings):
    """Demand at each inner junction, and sites on the rim. ``nodes`` maps each id to its junction."""
    network, graph = street_grid()
    inner = {f"p{x}{y}": (x, y) for x in range(1, 5) for y in range(1, 5)}
    rim = {"west": (0, 2), "east": (5, 3), "north": (2, 5), "south": (3, 0), "corner": (0, 5)}
    places = nx.get_node_attributes(graph, "place")
    study = Study(
        network=network,
        demand=Demand(inner, [places[node] for node in inner.values()], demand=np.arange(1, 17)),
        sites=Sites(rim, [places[node] for node in rim.values()]),
        scenarios=[Scenario(**{"site_count": 3, "weights": (1, 0.3), **settings})],
    )
    return study, graph, inner | rim
