"""Finds the town streets whose buildings are not mapped, and estimates the floor area along them.

A town street is part of a mesh of streets. Country roads need have no buildings, and get no estimate.
"""

from itertools import chain

import numpy as np
from scipy.spatial import KDTree

from planner.arrays import Bools, Floats, Ints
from planner.network.candidates.study_area import StudyArea
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, on_unit_sphere
from planner.network.geometry.polylines import owners, step_metres
from planner.network.geometry.sphere import lonlat_of
from planner.network.network import ROAD_CLASSES, Network

STEP_METRES = 40  # between the points that stand for the streets
NEIGHBOURHOOD_METRES = 200  # its radius
TOWN_STREET_METRES = 900  # in a neighbourhood: more than a lone crossroads has
FRONTAGE_METRES = 40  # a building this near to a street lines it
EMPTY, PATCHY, WELL_MAPPED = 0.25, 0.5, 0.8  # shares of a neighbourhood's streets that buildings line
LEAST_MISSING = 0.05  # of the mapped floor: parks, quays and car parks leave streets empty on any map
COUNTRY_METRES = 500  # a street with no building this near is empty, even in the country
MOST_LOTS = 10  # street points whose floor one building may make up for: a mall maps no neighbourhood
USUAL_FLOOR_PER_METRE = 10.0  # m², where nothing is well mapped: a small house every 20 m on both sides
HOME_STREETS = ("residential", "living_street")
OTHER_STREETS = ("primary", "secondary", "tertiary", "unclassified", "service")

_RADIUS = EARTH_RADIUS_KM * 1000
_REMEDY = "To use the streets alone, make the demand from junctions (--generate-demand junctions)."


def filled_in(
    rows: Floats, components: Ints, network: Network, area: StudyArea
) -> tuple[Floats, Ints, tuple[str, ...]]:
    """The buildings' rows and components, with estimates added where the mapping is patchy, and a note."""
    buildings, floors = on_unit_sphere(network.buildings[:, :2]) * _RADIUS, network.buildings[:, 2]
    homes, others = _along(network, HOME_STREETS), _along(network, OTHER_STREETS)
    streets = np.vstack([homes, others])
    # Other streets count by half, so that a dual carriageway or an interchange is no town.
    mesh = STEP_METRES * (_count_near(homes, streets) + _count_near(others, streets) / 2)
    inside = area.inside(lonlat_of(streets))
    town = streets[inside & (mesh > TOWN_STREET_METRES)]
    lined, share, typical = _mapping(town, buildings, floors)

    empty = (share < EMPTY).sum()
    if empty * STEP_METRES >= TOWN_STREET_METRES and empty * typical >= LEAST_MISSING * rows[:, 2].sum():
        lonlat = lonlat_of(town[~lined & (share < PATCHY)])
        under = area.components_at(lonlat)
        lonlat, under = lonlat[under >= 0], under[under >= 0]
        added = np.column_stack([lonlat, np.full(len(lonlat), typical)])
        if len(added):
            estimated = added[:, 2].sum() / (added[:, 2].sum() + rows[:, 2].sum())
            note = (
                f"Buildings are not mapped along {_percent(len(added) / len(town))} of the town streets in "
                f"{network.name}, so {_percent(estimated)} of the demand was estimated from the length of "
                f"those streets. {_REMEDY}"
            )
            return np.vstack([rows, added]), np.concatenate([components, under]), (note,)

    # Open country has no mesh to estimate from, but should still have buildings here and there.
    apart = KDTree(buildings).query(streets[inside])[0]
    if len(apart) and (bare := float((apart > COUNTRY_METRES).mean())) > PATCHY:
        note = (
            f"No building is mapped within {COUNTRY_METRES} m of {_percent(bare)} of the streets in "
            f"{network.name}, so they were given no demand. {_REMEDY}"
        )
        return rows, components, (note,)
    return rows, components, ()


def _percent(share: float) -> str:
    return "nearly all" if share > 0.99 else f"{max(share, 0.01) * 100:.0f} %"


def _mapping(town: Floats, buildings: Floats, floors: Floats) -> tuple[Bools, Floats, float]:
    """Whether a building lines each point, how fully its neighbourhood is mapped, and a point's usual m²."""
    lined, floor = _frontage(town, buildings, floors)
    around = _count_near(town, town)
    share = _count_near(town[lined], town) / around
    typical = _typical(town, floor, share >= WELL_MAPPED)
    # Blocks that stand back from the street line none of it, but their floor shows that they are mapped.
    lots = np.diff(np.cumsum(np.minimum(floors / typical, MOST_LOTS)).astype(int), prepend=0)
    return lined, np.maximum(share, _count_near(np.repeat(buildings, lots, axis=0), town) / around), typical


def _frontage(streets: Floats, buildings: Floats, floors: Floats) -> tuple[Bools, Floats]:
    """Whether a building lines each street point, and the floor of those to which it is the nearest."""
    tree, lined = KDTree(streets), np.zeros(len(streets), dtype=bool)
    # A building is kept as one point, so a large one reaches farther.
    reach = FRONTAGE_METRES + np.minimum(np.sqrt(floors) / 2, NEIGHBOURHOOD_METRES)
    for start in range(0, len(buildings), 50_000):
        block = slice(start, start + 50_000)
        lined[list(chain.from_iterable(tree.query_ball_point(buildings[block], reach[block])))] = True
    apart, nearest = tree.query(buildings)
    near = apart <= NEIGHBOURHOOD_METRES
    return lined, np.bincount(nearest[near], floors[near], len(streets)).astype(float)


def _typical(streets: Floats, floor: Floats, well_mapped: Bools) -> float:
    """The median over neighbourhoods, so that a few towers do not set the rate for the suburbs."""
    if well_mapped.sum() * STEP_METRES < TOWN_STREET_METRES:
        return USUAL_FLOOR_PER_METRE * STEP_METRES
    centres = streets[well_mapped][:: well_mapped.sum() // 2000 + 1]
    neighbourhoods = KDTree(streets).query_ball_point(centres, NEIGHBOURHOOD_METRES)
    return max(float(np.median([floor[members].mean() for members in neighbourhoods])), 1.0)


def _along(network: Network, classes: tuple[str, ...]) -> Floats:
    """x, y and z in metres of a point at every step along the roads of these classes."""
    wanted = np.isin(network.edge_class, [ROAD_CLASSES.index(one) for one in classes])
    wanted &= ~network.edge_ramp & ~network.edge_sealed
    steps = step_metres(network.vertices, network.edge_offsets) * wanted[owners(network.edge_offsets)]
    reached = np.cumsum(steps)
    marks = np.arange(STEP_METRES / 2, reached[-1], STEP_METRES)
    ends = np.searchsorted(reached, marks)
    back = ((reached[ends] - marks) / steps[ends])[:, None]
    before, after = on_unit_sphere(network.vertices[ends - 1]), on_unit_sphere(network.vertices[ends])
    points: Floats = (back * before + (1 - back) * after) * _RADIUS
    return points


def _count_near(points: Floats, centres: Floats) -> Floats:
    return np.asarray(KDTree(points).query_ball_point(centres, NEIGHBOURHOOD_METRES, return_length=True))
