"""Cached routers and snapped layers, which are slow to make, and the routes between them."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from planner.arrays import Floats
from planner.network.network import Network
from planner.network.travel import Travel
from planner.study.layers import Layer, Spots

if TYPE_CHECKING:
    from planner.network.routing.router import Router, Snaps

AnyLayer = TypeVar("AnyLayer", bound=Layer)


@lru_cache(maxsize=3)
def router_for(network: Network, travel: Travel) -> "Router":
    from planner.network.routing.router import Router

    return Router(network, travel)


def snaps_for(network: Network, travel: Travel, layer: Layer) -> "Snaps":
    return _snaps_for(network, travel, layer.spots)


@lru_cache(maxsize=6)
def _snaps_for(network: Network, travel: Travel, spots: Spots) -> "Snaps":
    return router_for(network, travel).snap(spots.lonlat, spots.ids)


def at_named_nodes(layer: AnyLayer, network: Network | None, travel: Travel) -> AnyLayer:
    """Rows that only name a backbone's node get its place, so that they can be drawn."""
    if network is None or network.kind != "backbone" or layer.located.all():
        return layer
    nodes = snaps_for(network, travel, layer).lonlat
    return replace(layer, lonlat=np.where(layer.located[:, None], layer.lonlat, nodes))


def routes_between(
    demand: Layer, sites: Layer, network: Network | None, travel: Travel, pairs: Iterable[tuple[int, int]]
) -> list[Floats]:
    if network is None:
        return [np.array([demand.lonlat[point], sites.lonlat[site]]) for point, site in pairs]
    attached = snaps_for(network, travel, demand), snaps_for(network, travel, sites)
    return router_for(network, travel).routes(*attached, list(pairs))
