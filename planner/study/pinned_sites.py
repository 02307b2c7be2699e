"""Placed sites that one scenario of a greenfield study holds on to, while the others place theirs freely."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from planner.study.placed_sites import Greenfield, is_placed, placing
from planner.study.scenario import Pin
from planner.study.sites import PLACE_COLUMN, Sites


def with_pins(sites: Sites, pins: Iterable[Pin]) -> Sites:
    """The layer with each pinned site in its place. Rows stay as they are, and missing sites follow them."""
    pins = tuple(pins)
    return _with_pins(sites, pins) if pins and (placing(sites) or not len(sites)) else sites


@lru_cache(maxsize=4)
def _with_pins(sites: Sites, pins: tuple[Pin, ...]) -> Sites:
    ids, lonlat = list(sites.ids), sites.lonlat.copy()
    places = list(sites.columns.get(PLACE_COLUMN, (None,) * len(sites)))
    rows = {ids[row]: row for row in np.flatnonzero(is_placed(sites)).tolist()}
    own, wanted = set(ids) - rows.keys(), {pin.id for pin in pins}
    missing = []
    for pin in pins:
        if pin.id in own:
            continue
        known_as = pin.id if pin.id in rows or pin.was in wanted else pin.was
        if (row := rows.pop(known_as, None)) is None:
            missing.append(pin)
        else:
            ids[row], places[row], lonlat[row] = pin.id, pin.id, (pin.lon, pin.lat)
    if tuple(ids) != sites.ids or lonlat.tobytes() != sites.lonlat.tobytes():
        sites = replace(
            sites, ids=tuple(ids), lonlat=lonlat, columns={**sites.columns, PLACE_COLUMN: tuple(places)}
        )
    if not missing:
        return sites
    names = [pin.id for pin in missing]
    new = replace(Greenfield.of(sites), kept=Sites()).with_places(
        names, np.array([(pin.lon, pin.lat) for pin in missing])
    )
    return sites.joined(replace(new, columns={**new.columns, PLACE_COLUMN: tuple(names)}))
