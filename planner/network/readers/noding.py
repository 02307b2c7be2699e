"""Noding: plain polylines become a network, joined at shared vertices, T-junctions and small gaps."""

from collections.abc import Hashable, Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, METRES_PER_DEGREE, on_unit_sphere
from planner.network.geometry.polylines import offsets_of, owners
from planner.network.network import Network
from planner.network.osm.tags import HIGHWAYS, Road, road_from_tags
from planner.network.osm.ways import network_from_ways
from planner.wording import counted, listing

JOIN_METRES = 0.5
_ONEWAY_TAGS = {1: "yes", 0: "no", -1: "-1"}


def from_lines(
    lines: Sequence[ArrayLike],
    *,
    name: str = "Roads",
    credit: str = "",
    classes: Sequence[str] | None = None,
    oneway: Sequence[int] | None = None,
    speeds: Sequence[float] | None = None,
    end_nodes: Sequence[tuple[Hashable, Hashable]] | None = None,
) -> Network:
    """Roads from lon/lat polylines, with one value per line in each optional list.

    ``classes`` are OpenStreetMap ``highway`` values or "ferry"; any other is "unclassified". ``oneway`` is 1
    along the line, -1 against it, 0 for both ways. ``speeds`` are km/h, NaN or 0 where unknown. With
    ``end_nodes``, lines join only at ends with the same id; without, wherever they share a vertex or one
    ends on another.
    """
    given = {"classes": classes, "oneway": oneway, "speeds": speeds, "end_nodes": end_nodes}
    for what, values in given.items():
        if values is not None and len(values) != len(lines):
            raise InputError(f"There are {len(lines):,} lines but {len(values):,} values of {what}.")
    roads = []
    for line in range(len(lines)):
        direction = 0 if oneway is None else oneway[line]
        if direction not in _ONEWAY_TAGS:
            raise InputError(f"Line {line + 1} has oneway {direction!r}. Use 1, -1 or 0.")
        tags = class_tags("" if classes is None else classes[line]) | {"oneway": _ONEWAY_TAGS[direction]}
        roads.append(road_from_tags(tags | ({} if speeds is None else {"maxspeed": f"{speeds[line]}"})))
    return join_lines([np.asarray(line, dtype=float) for line in lines], roads, end_nodes, name, credit)


def class_tags(road_class: str) -> dict[str, str]:
    """The tags of an ordinary way of this class."""
    if road_class == "ferry":
        return {"route": "ferry", "motor_vehicle": "yes"}
    return {"highway": road_class if road_class in HIGHWAYS else "unclassified"}


def join_lines(
    lines: Sequence[Floats],
    roads: Sequence[Road | None],
    end_nodes: Sequence[tuple[Hashable, Hashable]] | None,
    name: str,
    credit: str,
    notes: Sequence[str] = (),
) -> Network:
    """Lines whose road is None are left out."""
    if bad := [number for number, line in enumerate(lines, 1) if not _is_polyline(line)]:
        raise InputError(
            f"In {name}, line {listing(bad)} is not two or more points in degrees of longitude and "
            "latitude. Mend it, or give the layer its true coordinate system."
        )
    kept = [line for line, road in enumerate(roads) if road is not None]
    if not kept:
        raise InputError(f"{name} has no lines that can be travelled. Choose a layer of roads.")
    counts, lonlat = np.array([len(lines[line]) for line in kept]), np.concatenate([lines[i] for i in kept])
    if end_nodes is None:
        counts, lonlat = _with_tee_vertices(counts, lonlat)
        ids = _ids_by_place(counts, lonlat)
        notes = [*notes, *_crossing_notes(counts, lonlat, ids, name)]
    else:
        ids, offsets = -1 - np.arange(len(lonlat)), offsets_of(counts)
        numbers: dict[Hashable, int] = {}
        ends = np.array([[numbers.setdefault(end, len(numbers)) for end in end_nodes[i]] for i in kept])
        ids[offsets[:-1]], ids[offsets[1:] - 1] = ends.T
    travelled = [road for road in roads if road is not None]
    return network_from_ways(travelled, counts, ids, lonlat, name=name, credit=credit, notes=notes)


def _is_polyline(line: Floats) -> bool:
    return line.ndim == 2 and line.shape[1] == 2 and len(line) >= 2 and bool((abs(line) <= (180, 90)).all())


def _with_tee_vertices(counts: Ints, lonlat: Floats) -> tuple[Ints, Floats]:
    """Where a line ends on another between two of its vertices, give the other that vertex too."""
    offsets = offsets_of(counts)
    line = owners(offsets)
    tails = np.flatnonzero(line[1:] == line[:-1])
    ends = np.unique(lonlat[np.concatenate([offsets[:-1], offsets[1:] - 1])], axis=0)
    squeeze = np.array([np.cos(np.radians(np.median(lonlat[:, 1]))), 1]) * METRES_PER_DEGREE
    segments = shapely.linestrings(np.stack([lonlat[tails], lonlat[tails + 1]], axis=1) * squeeze)
    points = shapely.points(ends * squeeze)
    end, segment = shapely.STRtree(segments).query(points, predicate="dwithin", distance=JOIN_METRES)
    # An end that is at one of the segment's own vertices joins it there.
    gaps = [np.hypot(*((ends[end] - lonlat[tails[segment] + side]) * squeeze).T) for side in (0, 1)]
    between = np.flatnonzero(np.minimum(*gaps) > JOIN_METRES)
    between = between[np.argsort(gaps[0][between], kind="stable")]
    after = tails[segment[between]]
    counts = counts + np.bincount(line[after], minlength=len(counts))
    return counts, np.insert(lonlat, after + 1, ends[end[between]], axis=0)


def _ids_by_place(counts: Ints, lonlat: Floats) -> Ints:
    """One id for vertices at the same place, and for a line's end and the vertices within reach of it."""
    places, place = np.unique(lonlat[:, 0] + 1j * lonlat[:, 1], return_inverse=True)
    offsets = offsets_of(counts)
    ends = np.unique(place[np.concatenate([offsets[:-1], offsets[1:] - 1])])
    xyz = on_unit_sphere(np.column_stack([places.real, places.imag])) * EARTH_RADIUS_KM * 1000
    near = KDTree(xyz[ends]).sparse_distance_matrix(KDTree(xyz), JOIN_METRES, output_type="ndarray")
    links = coo_array((np.ones(len(near)), (ends[near["i"]], near["j"])), shape=(len(places),) * 2)
    ids: Ints = connected_components(links, directed=False)[1][place]
    return ids


def _crossing_notes(counts: Ints, lonlat: Floats, ids: Ints, name: str) -> list[str]:
    offsets = offsets_of(counts)
    lines = shapely.linestrings(lonlat, indices=owners(offsets))
    first, second = shapely.STRtree(lines).query(lines, predicate="crosses")
    crossings = sum(
        set(ids[offsets[one] : offsets[one + 1]].tolist()).isdisjoint(
            ids[offsets[other] : offsets[other + 1]]
        )
        for one, other in zip(first, second, strict=True)
        if one < other
    )
    if not crossings:
        return []
    return [
        f"In {name}, lines cross without a shared vertex in {counted(crossings, 'place')}. These count as "
        "bridges. If they are junctions, split the lines there (in QGIS, 'Split with lines')."
    ]
