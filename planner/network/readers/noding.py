"""Noding: plain polylines become a network, joined at shared vertices, T-junctions and small gaps."""

from collections.abc import Hashable, Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, METRES_PER_DEGREE, on_unit_sphere
from planner.network.geometry.polylines import offsets_of, owners
from planner.network.longitudes import middle_longitude, within_180, wrapped
from planner.network.network import Network
from planner.network.osm.tags import HIGHWAYS, Road, road_from_tags
from planner.network.osm.ways import network_from_ways
from planner.network.readers.grade_separation import Levels, separated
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
    streets: Sequence[str] | None = None,
) -> Network:
    """Roads from lon/lat polylines, with one value per line in each optional list.

    ``classes`` are OpenStreetMap ``highway`` values or "ferry"; any other is "unclassified". ``oneway`` is 1
    along the line, -1 against it, 0 for both ways. ``speeds`` are km/h, NaN or 0 where unknown. With
    ``end_nodes``, lines join only at ends with the same id; without, wherever they share a vertex or one
    ends on another. ``streets`` are the lines' names.
    """
    given = {
        "classes": classes,
        "oneway": oneway,
        "speeds": speeds,
        "end_nodes": end_nodes,
        "streets": streets,
    }
    for what, values in given.items():
        if values is not None and len(values) != len(lines):
            raise InputError(f"There are {len(lines):,} lines but {len(values):,} values of {what}.")
    roads = []
    for line in range(len(lines)):
        direction = 0 if oneway is None else oneway[line]
        if direction not in _ONEWAY_TAGS:
            raise InputError(f"Line {line + 1} has oneway {direction!r}. Use 1, -1 or 0.")
        tags = class_tags("" if classes is None else classes[line]) | {"oneway": _ONEWAY_TAGS[direction]}
        tags["name"] = "" if streets is None else streets[line]
        roads.append(road_from_tags(tags | ({} if speeds is None else {"maxspeed": f"{speeds[line]}"})))
    arrays = (np.asarray(line, dtype=float) for line in lines)
    polylines = [within_180(line) if line.shape[1:] == (2,) else line for line in arrays]
    return join_lines(polylines, roads, end_nodes, name, credit)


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
    levels: Levels | None = None,
) -> Network:
    """Lines whose road is None are left out. ``levels`` has a value for each vertex of each line."""
    if bad := [number for number, line in enumerate(lines, 1) if not _is_polyline(line)]:
        raise InputError(
            f"In {name}, line {listing(bad)} is not two or more points in degrees of longitude and "
            "latitude. Mend it, or give the layer its true coordinate system."
        )
    kept = [line for line, road in enumerate(roads) if road is not None]
    if not kept:
        raise InputError(f"{name} has no lines that can be travelled. Choose a layer of roads.")
    counts, lonlat = np.array([len(lines[line]) for line in kept]), np.concatenate([lines[i] for i in kept])
    is_kept = np.repeat([road is not None for road in roads], [len(line) for line in lines])
    level = np.zeros(len(lonlat)) if levels is None else levels.values[is_kept]
    is_added, overpasses = np.zeros(len(lonlat), dtype=np.bool_), 0
    if end_nodes is None:
        counts, lonlat, level, is_added = _with_tee_vertices(counts, lonlat, level)
        ids = _ids_by_place(counts, lonlat)
        crossings, overpasses = _crossings(counts, lonlat, level, ids)
        if crossings:
            notes = [
                *notes,
                f"In {name}, lines cross without a shared vertex in {counted(crossings, 'place')}. These "
                "count as "
                "bridges. If they are junctions, split the lines there (in QGIS, 'Split with lines').",
            ]
    else:
        ids, offsets = -1 - np.arange(len(lonlat)), offsets_of(counts)
        numbers: dict[Hashable, int] = {}
        ends = np.array([[numbers.setdefault(end, len(numbers)) for end in end_nodes[i]] for i in kept])
        ids[offsets[:-1]], ids[offsets[1:] - 1] = ends.T
    if levels is not None:
        ids, doubtful = separated(ids, counts, lonlat, is_added, levels._replace(values=level), overpasses)
        if doubtful:
            lon, lat = lonlat[doubtful[0]]
            notes = [
                *notes,
                f"In {name}, lines on different levels touch in {counted(len(doubtful), 'place')}, "
                "such as "
                f"{lon:.5f}, {lat:.5f}, and are not joined there. To join them, use --level-column none.",
            ]
    travelled = [road for road in roads if road is not None]
    return network_from_ways(travelled, counts, ids, lonlat, name=name, credit=credit, notes=notes)


def _is_polyline(line: Floats) -> bool:
    return line.ndim == 2 and line.shape[1] == 2 and len(line) >= 2 and bool((abs(line) <= (180, 90)).all())


def _centred(lonlat: Floats, middle: float) -> Floats:
    """Longitudes counted from the middle of the lines, so that longitude 180 does not split them."""
    return np.column_stack([wrapped(lonlat[:, 0] - middle), lonlat[:, 1]])


def _with_tee_vertices(counts: Ints, lonlat: Floats, level: Floats) -> tuple[Ints, Floats, Floats, Bools]:
    """Where a line ends on another between two of its vertices, give the other that vertex too.

    Also returns the level of every vertex, and which are new.
    """
    offsets = offsets_of(counts)
    line = owners(offsets)
    tails = np.flatnonzero(line[1:] == line[:-1])
    ends = np.unique(lonlat[np.concatenate([offsets[:-1], offsets[1:] - 1])], axis=0)
    squeeze = np.array([np.cos(np.radians(np.median(lonlat[:, 1]))), 1]) * METRES_PER_DEGREE
    middle = middle_longitude(lonlat[:, 0])
    xy, end_xy = _centred(lonlat, middle) * squeeze, _centred(ends, middle) * squeeze
    segments = shapely.linestrings(np.stack([xy[tails], xy[tails + 1]], axis=1))
    end, segment = shapely.STRtree(segments).query(
        shapely.points(end_xy), predicate="dwithin", distance=JOIN_METRES
    )
    # An end that is at one of the segment's own vertices joins it there.
    gaps = [np.hypot(*(end_xy[end] - xy[tails[segment] + side]).T) for side in (0, 1)]
    between = np.flatnonzero(np.minimum(*gaps) > JOIN_METRES)
    between = between[np.argsort(gaps[0][between], kind="stable")]
    after, share = tails[segment[between]], gaps[0][between] / (gaps[0] + gaps[1])[between]
    return (
        counts + np.bincount(line[after], minlength=len(counts)),
        np.insert(lonlat, after + 1, ends[end[between]], axis=0),
        np.insert(level, after + 1, level[after] + share * (level[after + 1] - level[after])),
        np.insert(np.zeros(len(level), dtype=np.bool_), after + 1, True),
    )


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


def _crossings(counts: Ints, lonlat: Floats, level: Floats, ids: Ints) -> tuple[int, int]:
    """Of the pairs of lines that cross and are not joined, how many may be on one level, and how many not."""
    offsets = offsets_of(counts)
    lines = shapely.linestrings(_centred(lonlat, middle_longitude(lonlat[:, 0])), indices=owners(offsets))
    pairs = shapely.STRtree(lines).query(lines, predicate="crosses")
    pairs = pairs[:, pairs[0] < pairs[1]]
    nodes = {line: set(ids[offsets[line] : offsets[line + 1]].tolist()) for line in np.unique(pairs)}
    pairs = pairs[:, [nodes[one].isdisjoint(nodes[other]) for one, other in pairs.T]]
    highest, lowest = (extreme.reduceat(level, offsets[:-1]) for extreme in (np.maximum, np.minimum))
    overpasses = int((lowest[pairs].max(axis=0) - highest[pairs].min(axis=0) >= 1).sum())
    return pairs.shape[1] - overpasses, overpasses
