"""Cached routers and snapped layers, which are slow to make, and the routes between them."""

from collections.abc import Iterable
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from planner.arrays import Floats
from planner.network.network import Network
from planner.network.travel import Travel
from planner.study.layers import Layer

if TYPE_CHECKING:
    from planner.network.routing.router import Router, Snaps


@lru_cache(maxsize=3)
def router_for(network: Network, travel: Travel) -> "Router":
    from planner.network.routing.router import Router

    return Router(network, travel)


@lru_cache(maxsize=6)
def snaps_for(network: Network, travel: Travel, layer: Layer) -> "Snaps":
    return router_for(network, travel).snap(layer.lonlat, layer.ids)


def routes_between(
    demand: Layer, sites: Layer, network: Network | None, travel: Travel, pairs: Iterable[tuple[int, int]]
) -> list[Floats]:
    if network is None:
        return [np.array([demand.lonlat[point], sites.lonlat[site]]) for point, site in pairs]
    attached = snaps_for(network, travel, demand), snaps_for(network, travel, sites)
    return router_for(network, travel).routes(*attached, list(pairs))
