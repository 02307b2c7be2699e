"""Road problems for the solver's benchmarks: seeded random junctions of Porto as points and sites."""

import numpy as np

from planner.paths import cache_folder
from planner.solver.problem import Problem
from tests.benchmarks.harness import DATA

WEIGHTS = (1, 0.3, 0.1)


def road_table(points, sites, seed=0):
    """Kilometres from site to point. Kept in the user's cache folder, as it is no part of what is timed."""
    path = cache_folder() / "benchmarks" / f"porto-{points}x{sites}-{seed}.npy"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(".partial.npy")
        np.save(partial, _measure(points, sites, np.random.default_rng(seed)))
        partial.replace(path)
    return np.load(path)


def _measure(points, sites, random):
    from planner.network.routing.router import Router
    from planner.network.sources import open_network
    from planner.network.travel import Travel

    network = open_network(DATA / "osm" / "porto_portugal.osm.pbf")
    router = Router(network, Travel(ignore_restrictions=True))
    junctions = network.node_lonlat
    # Only junctions that can be reached from the middle of the city, and can reach it.
    middle = router.snap(np.median(junctions, axis=0, keepdims=True))
    round_trips = Router(network, Travel(direction="round-trip", snap_limit=1, ignore_restrictions=True))
    junctions = junctions[np.isfinite(round_trips.table(round_trips.snap(junctions), middle)[:, 0])]
    chosen = [random.choice(junctions, count, replace=count > len(junctions)) for count in (points, sites)]
    return router.table(*map(router.snap, chosen))


def road_arguments(points, sites, seed=0):
    """Varied demands, and opening costs at which some 25 to 100 sites open."""
    random = np.random.default_rng([seed, 1])
    demands = np.ceil(random.lognormal(4, 0.8, points))
    opening_costs = random.uniform(0.7, 1.3, sites) * demands.sum() / 50
    table = road_table(points, sites, seed)
    return {"distances": table, "opening_costs": opening_costs, "demands": demands, "weights": WEIGHTS}


def road_problem(points, sites, seed=0, **changes):
    return Problem(**road_arguments(points, sites, seed) | changes)
