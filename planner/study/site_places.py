"""The names of the places of generated sites, and of sites that are put on the map by hand."""

from dataclasses import replace

import numpy as np

from planner.network.network import Network
from planner.study.layers import Positions
from planner.study.sites import PLACE_COLUMN, Sites
from planner.wording import joint_credit


def with_places(sites: Sites, network: Network | None, rows: Positions | None = None) -> Sites:
    """The sites, with the ``place`` of these rows named afresh; all rows unless given.

    A column of that name that is the user's own is left as it is.
    """
    from planner.geocoding.naming import place_names
    from planner.geocoding.towns import CREDIT

    chosen = np.arange(len(sites)) if rows is None else np.asarray(rows, dtype=np.int64)
    is_users = not any(sites.places) and any(sites.columns.get(PLACE_COLUMN, ()))
    if is_users or not sites.located[chosen].any():
        return sites
    nodes = frozenset(() if network is None else network.node_names)
    places = list(sites.places)
    for row, name in zip(chosen.tolist(), place_names(sites.lonlat[chosen], network), strict=True):
        places[row] = sites.ids[row] if sites.ids[row] in nodes else name
    cells = tuple(place or None for place in places)
    credit = sites.credit if nodes else joint_credit(sites.credit, CREDIT)
    return replace(sites, columns={**sites.columns, PLACE_COLUMN: cells}, is_named=True, credit=credit)


def with_moved_named(before: Sites, after: Sites, network: Network | None) -> Sites:
    """``after`` has the same rows. Those that had a named place, and have moved, get the new one."""
    moved = np.flatnonzero((before.lonlat != after.lonlat).any(axis=1))
    rows = [row for row in moved.tolist() if before.places[row]]
    return with_places(after, network, rows) if rows else after
