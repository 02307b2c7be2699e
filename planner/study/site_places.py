"""The names of the places of generated sites, and of sites that are put on the map by hand."""

from dataclasses import replace

import numpy as np

from planner.network.network import Network
from planner.study.layers import Positions
from planner.study.sites import PLACE_COLUMN, Sites


def with_places(sites: Sites, network: Network | None, rows: Positions | None = None) -> Sites:
    """The sites, with the ``place`` of these rows named afresh; all rows unless given.

    A column of that name that is the user's own is left as it is.
    """
    from planner.geocoding.naming import place_names

    chosen = np.arange(len(sites)) if rows is None else np.asarray(rows, dtype=np.int64)
    is_users = not any(sites.places) and any(sites.columns.get(PLACE_COLUMN, ()))
    if is_users or not sites.located[chosen].any():
        return sites
    nodes = frozenset(() if network is None else network.node_names)
    places = list(sites.places)
    for row, name in zip(chosen.tolist(), place_names(sites.lonlat[chosen], network), strict=True):
        places[row] = sites.ids[row] if sites.ids[row] in nodes else name
    cells = [place or None for place in places]
    return replace(sites, columns={**sites.columns, PLACE_COLUMN: cells}, is_named=True)


def with_site_moved(sites: Sites, network: Network | None, row: int, lonlat: tuple[float, float]) -> Sites:
    """The sites with one of them elsewhere. If it had a named place, it gets the new one."""
    after = sites.updated([row], lonlat=lonlat)
    return with_places(after, network, [row]) if sites.places[row] else after
