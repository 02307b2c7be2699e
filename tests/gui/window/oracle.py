"""The town's right answers, from networkx and enumeration."""

import itertools

import networkx as nx
import numpy as np


def trips(town, site_ids, graph=None):
    """Points × the given sites, in km."""
    study, streets, nodes = town
    lengths = [nx.shortest_path_length(graph or streets, nodes[site], weight="km") for site in site_ids]
    return np.array([[one.get(nodes[point], np.inf) for one in lengths] for point in study.demand.ids])


def ranked(town, site_ids):
    return np.sort(trips(town, site_ids), axis=1)


def service_cost(town, site_ids, weights=(1, 0.3)):
    return town[0].demand.demand @ ranked(town, site_ids)[:, : len(weights)] @ np.array(weights)


def site_sets(town, *sizes):
    return [one for size in sizes for one in itertools.combinations(town[0].sites.ids, size)]


def best_sites(town, count=3, weights=(1, 0.3)):
    return min(site_sets(town, count), key=lambda sites: service_cost(town, sites, weights))


def mean_trip(town, site_ids, graph=None):
    return np.average(trips(town, site_ids, graph).min(axis=1), weights=town[0].demand.demand)
