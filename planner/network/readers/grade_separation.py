"""Grade separation: lines that touch on the map are parted again where one passes over the other."""

from collections.abc import Iterator
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.network.geometry.polylines import offsets_of
from planner.network.longitudes import wrapped


class Levels(NamedTuple):
    """A level for each vertex. Those that differ by less than 1 are the same."""

    values: Floats
    source: Literal["ends", "lines", "osm", "heights"]
    """Only the levels of ends are exact. That of a whole bridge does not hold where the bridge lands, in
    OpenStreetMap a shared vertex is a junction, and measured heights are rough."""


class _Deck(NamedTuple):
    """The vertices of one level at one place."""

    vertices: Ints
    level: float
    is_unbroken: bool  # a line has the place between its ends
    goes_on: bool  # one line, or two that meet end to end, lead through the place
    points: set[tuple[float, float]]  # as the file has them


def separated(
    ids: Ints, counts: Ints, lonlat: Floats, is_added: Bools, levels: Levels, overpasses: int
) -> tuple[Ints, list[int]]:
    """Node ids that part the levels, and a vertex of each place where that overrules a shared vertex.

    ``overpasses`` counts the crossings of two levels that share no vertex. A layer that draws most of its
    overpasses so means a junction where it does share one.
    """
    places = list(_places(ids, counts, lonlat, is_added, levels.values))
    shared = [
        [
            (one, other)
            for one, other in combinations(decks, 2)
            if one.points & other.points or levels.source == "heights"
        ]
        for decks in places
    ]
    is_deliberate = overpasses > sum(
        one.goes_on and other.goes_on for pairs in shared for one, other in pairs
    )

    def joins(deck: _Deck, other: _Deck) -> bool:
        shares_vertex = bool(deck.points & other.points)
        if levels.source == "ends":
            return False
        if deck.goes_on:
            return shares_vertex and other.goes_on and is_deliberate and levels.source == "osm"
        if not other.goes_on or levels.source == "heights":
            return True
        if levels.source == "osm":
            return shares_vertex
        lands = abs(other.level) < abs(deck.level)
        return lands or (shares_vertex and (is_deliberate or not other.is_unbroken))

    ids, fresh, doubtful = ids.copy(), int(ids.max()) + 1, []
    for decks, pairs in zip(places, shared, strict=True):
        vertices = np.concatenate([deck.vertices for deck in decks])
        for number, deck in enumerate(decks, fresh):
            ids[deck.vertices] = number
        fresh += len(decks)
        for deck in decks:
            partners = [other for other in decks if other is not deck and joins(deck, other)]
            # A line that ends must not tie together two levels that pass through.
            passing = sorted(
                (one for one in partners if one.goes_on), key=lambda one: abs(one.level - deck.level)
            )
            for other in partners if levels.source == "osm" and is_deliberate else passing[:1] or partners:
                ids[vertices[ids[vertices] == ids[other.vertices[0]]]] = ids[deck.vertices[0]]
        if levels.source != "ends" and any(
            ids[one.vertices[0]] != ids[other.vertices[0]] for one, other in pairs
        ):
            doubtful.append(int(vertices[0]))
    return ids, doubtful


def _places(ids: Ints, counts: Ints, lonlat: Floats, is_added: Bools, level: Floats) -> Iterator[list[_Deck]]:
    """The decks of each node that has more than one."""
    order = np.lexsort((level, ids))
    is_same_node = np.diff(ids[order]) == 0
    is_step = is_same_node & (np.diff(level[order]) > 1 - 1e-9)
    bounds = np.flatnonzero(np.concatenate([[True], ~is_same_node, [True]]))
    offsets = offsets_of(counts)
    inward = np.full(len(ids), -1)  # for an end, the next vertex of its line
    inward[offsets[:-1]], inward[offsets[1:] - 1] = offsets[:-1] + 1, offsets[1:] - 2

    def deck(vertices: Ints) -> _Deck:
        is_unbroken = bool((inward[vertices] < 0).any())
        squeeze = (np.cos(np.radians(lonlat[vertices[0], 1])), 1)
        rays = wrapped(lonlat[inward[vertices]] - lonlat[vertices]) * squeeze
        # The two arms of a fork leave side by side, and end there like a single line.
        goes_on = is_unbroken or any(one @ other <= 0 for one, other in combinations(rays, 2))
        points = {(lon, lat) for lon, lat in lonlat[vertices[~is_added[vertices]]].tolist()}
        return _Deck(vertices, level[vertices[0]], is_unbroken, goes_on, points)

    for place in np.unique(np.searchsorted(bounds, np.flatnonzero(is_step), side="right") - 1):
        start, stop = bounds[place : place + 2]
        yield [
            deck(one) for one in np.split(order[start:stop], np.flatnonzero(is_step[start : stop - 1]) + 1)
        ]
