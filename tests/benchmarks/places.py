"""Seeded studies of any size: towns joined by straight lines, or places along Porto's roads."""

import numpy as np

import planner
from tests.benchmarks.harness import DATA
from tests.benchmarks.porto import WEIGHTS

TOWNS, COUNTRYSIDE = 60, 0.1


def clustered_places(count, random):
    """Towns of very uneven size in a square of about 1,000 km, and a tenth of the places anywhere in it."""
    centres, sizes = random.random((TOWNS, 2)), random.lognormal(0, 1.2, TOWNS)
    spreads, towns = random.uniform(0.005, 0.04, TOWNS), random.choice(TOWNS, count, p=sizes / sizes.sum())
    places = centres[towns] + random.normal(size=(count, 2)) * spreads[towns, None]
    scattered = random.random(count) < COUNTRYSIDE
    places[scattered] = random.random((scattered.sum(), 2))
    return (5, 42) + places * (13, 9)


def porto_places(count, random, network):
    """Some 30 m from the roads, so that no two are alike."""
    return random.choice(network.vertices, count) + random.normal(0, 3e-4, (count, 2))


def study_of(kind, points, sites, seed=0):
    """Two backups, varied demands, and opening costs at which some 100 to 150 sites open."""
    random, network = np.random.default_rng(seed), None
    if kind == "Porto":
        network = planner.open_network(DATA / "osm" / "porto_portugal.osm.pbf")
        places, share = porto_places(points + sites, random, network), 50
    else:
        places, share = clustered_places(points + sites, random), 8
    return study_at(places[:points], places[points:], share, random, network)


def study_at(points, sites, share, random, network):
    """A site costs about as much as one ``share`` of the demand travelling a kilometre."""
    demands = np.ceil(random.lognormal(4, 0.8, len(points)))
    costs = random.uniform(0.7, 1.3, len(sites)) * demands.sum() / share
    study = planner.Study(
        demand=planner.Demand(range(len(points)), points, demand=demands),
        sites=planner.Sites(range(len(sites)), sites, cost=costs),
        network=network,
    )
    # Some places along the roads are cut off from the rest.
    return study.with_settings(requirement=len(WEIGHTS), weights=WEIGHTS, allow_shortfall=network is not None)


def clustered_arguments(points, sites):
    """The same towns as the arrays of a ``Problem``."""
    study = study_of("clustered", points, sites)
    arrays = {
        "distances": study.distances(),
        "opening_costs": study.sites.cost,
        "demands": study.demand.demand,
    }
    return arrays | {"weights": WEIGHTS}
