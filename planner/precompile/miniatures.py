"""Small jobs that between them call every kernel, with the types that real work gives it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from planner.analysis.link_criticality import weakest_links
from planner.analysis.reach.areas import service_areas
from planner.files.samples import open_sample
from planner.solver.auto.compiling import compiling
from planner.solver.distances.base import Distances
from planner.solver.solve import warm_up
from planner.study.demand import Demand
from planner.study.generating import generate_demand, generate_sites
from planner.study.measuring import without_network
from planner.study.road_distances import RoadDistances
from planner.study.routing import router_for, snaps_for
from planner.study.study import Study


@cache
def _town() -> Study:
    return open_sample("warehouses")


def _solve_on_roads() -> None:
    """The sample, and then what the window's New Study makes for the same roads."""
    _town().solve().routes([(0, 0)])
    _town().changed(network=None).solve()
    compiling("plain").result()
    study = _town().changed(demand=generate_demand(_town(), count=200))
    study.changed(sites=generate_sites(study, count=200)).check()


def _measure_with_no_table() -> None:
    study, travel = _town(), _town().scenario.travel
    _ask_everything(without_network(study.demand, study.sites, None, study.scenario))
    if (network := study.network) is not None:
        points, sites = (snaps_for(network, travel, layer) for layer in (study.demand, study.sites))
        _ask_everything(RoadDistances(router_for(network, travel), points, sites))


def _place_sites() -> None:
    """What a spreadsheet that is dropped on the start page leads to."""
    demand = _town().demand
    study = Study(demand=Demand(demand.ids[:60], demand.lonlat[:60])).with_settings(site_count=3)
    study.solve()
    # Where there are few towns, all of them are tried and none is priced.
    wide = study.changed(demand=Demand("abc", [(7, 51), (13, 52), (11, 48)]))
    wide.changed(sites=generate_sites(wide, "towns")).solve()


def _ask_everything(distances: Distances) -> None:
    points, sites = map(np.arange, distances.shape)
    free = np.zeros(len(sites))
    distances.pairs(points[: len(sites)], sites)
    distances.block(points, sites)
    distances.within(points, np.full(len(points), 3.0), free, lambda: None)
    distances.cheapest(2, sites, free)
    distances.block()
    distances.points_within(0, 0.0, np.full(len(points), 3.0))
    _ = distances.complete, distances.farthest


def _analyse() -> None:
    study = _town()
    study = replace(study, demand=study.demand.without(range(10, len(study.demand))))
    result = study.evaluate(study.sites.ids[:2])
    service_areas(result, 1.0)
    weakest_links(result)


# The most likely to be needed come first.
MINIATURES: tuple[Callable[[], object], ...] = (
    _solve_on_roads,
    _place_sites,
    _measure_with_no_table,
    warm_up,
    _analyse,
)
