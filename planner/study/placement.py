"""Checks for missing or misplaced coordinates, such as swapped axes or a lost sign."""

from collections.abc import Collection

import numpy as np

from planner.arrays import Bools, Floats
from planner.errors import InputError
from planner.network.network import Network
from planner.study.layers import Layer
from planner.wording import folded, listing, number

Bounds = tuple[float, float, float, float]
FAR_METRES = 500.0


def require_places(layer: Layer, node_names: Collection[str] = ()) -> None:
    """Each row needs coordinates, or the name of a backbone's node."""
    named = set(map(folded, node_names))
    unplaced = (layer.ids[row] for row in np.flatnonzero(~layer.located))
    if lost := [name for name in unplaced if folded(name) not in named]:
        remedy = (
            f"a node's name as the id ({listing(list(node_names), 3)})" if named else "use a distance table"
        )
        raise InputError(
            f"{_title(layer)}: {layer.NOUN} {listing(lost)} has no coordinates. "
            f"Give lon and lat, or {remedy}."
        )


def check_on_network(layer: Layer, attached: Bools, metres: Floats, network: Network) -> None:
    if attached.any():
        return
    west, south, east, north = network.bounds
    cause = _likely_slip(layer, network.bounds) or (
        "Check that both cover the same place and that the CRS is right, or raise the snap limit."
    )
    nearest = metres[np.isfinite(metres)]
    apart = (
        f"the nearest {layer.NOUN} is {number(nearest.min() / 1000)} km from it, and " if len(nearest) else ""
    )
    raise InputError(
        f"{_title(layer)} does not overlap the network: {apart}the network covers longitude "
        f"{west:.3f} to {east:.3f}, latitude {south:.3f} to {north:.3f}. {cause}"
    )


def check_same_region(demand: Layer, sites: Layer) -> None:
    """Refuse layers that lie far apart, but would overlap with the axes swapped or a sign changed."""
    for layer, other in ((sites, demand), (demand, sites)):
        (west, south), (east, north) = other.lonlat.min(axis=0), other.lonlat.max(axis=0)
        reach = max(east - west, north - south, 10.0)
        is_remote = not _inside(layer.lonlat, (west, south, east, north), reach).any()
        if is_remote and len(other) > 2 and (slip := _likely_slip(layer, (west, south, east, north))):
            raise InputError(
                f"{_title(layer)} lies far from {_title(other)}, and one of the two seems wrong. {slip}"
            )


def _likely_slip(layer: Layer, bounds: Bounds) -> str:
    places = layer.lonlat[layer.located]
    slips = (
        (places[:, ::-1], "Latitude and longitude seem to be swapped: use --swap-axes."),
        (places * (-1, 1), "Longitude seems to be counted positive to the west: use --west-positive."),
        (places * (1, -1), "Latitude seems to have lost its sign: south of the equator it is negative."),
        (-places, "Both coordinates seem to have lost their sign: south and west are negative."),
    )
    if not len(places) or _inside(places, bounds).any():
        return ""
    return next((cause for mended, cause in slips if _inside(mended, bounds).mean() > 0.5), "")


def _inside(places: Floats, bounds: Bounds, margin: float = 0.02) -> Bools:
    low, high = np.subtract(bounds[:2], margin), np.add(bounds[2:], margin)
    lon, lat = places.T
    # The bounds of a network across longitude 180 have an east above 180.
    return np.asarray(((lon - low[0]) % 360 <= high[0] - low[0]) & (lat >= low[1]) & (lat <= high[1]))


def _title(layer: Layer) -> str:
    return layer.name or f"The layer of {layer.NOUN}s"
