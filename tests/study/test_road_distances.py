"""Distances on demand against the whole table, bit for bit, and against networkx."""

from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest

from planner.network.routing import contraction_hierarchy, distance_index, hub_labels, site_search
from planner.network.routing.router import Router
from planner.network.travel import DIRECTIONS, Travel
from planner.solver.distances.dense import DenseDistances
from planner.study import road_distances
from planner.study.road_distances import RoadDistances
from tests.network.cases import at, elements, grid, near, opened, osm_xml, way
from tests.network.random_town import RandomTown

MEASURES = ({}, {"metric": "time"}, {"route": "fastest"})
RULES = (
    {},
    {"ignore_restrictions": True, "timing": "posted"},
    {"profile": "walk"},
    {
        "closed_edges": (3, 11),
        "closed_areas": (at((400, -200), (470, -200), (470, 700), (400, 700)).tolist(),),
    },
)
ISLAND = grid(4000, 0, 2, 300)


@pytest.fixture(autouse=True, params=["roomy", "cramped"])
def limits(request, monkeypatch):
    """A small town is all core and fits every cache. Cramped, it takes the paths that a country would."""
    if request.param == "cramped":
        monkeypatch.setattr(contraction_hierarchy, "LEAST_WORK", 0)
        monkeypatch.setattr(hub_labels, "CORE_NODES", 25)
        monkeypatch.setattr(distance_index, "KEPT_HUBS", 300)
        monkeypatch.setattr(distance_index, "BATCH_GROUPS", 20)
        monkeypatch.setattr(site_search, "KEPT_COSTS", 1000)
        monkeypatch.setattr(road_distances, "KEPT_BYTES", 5000)
        monkeypatch.setattr(road_distances, "FEW_PAIRS", 0)


@pytest.fixture
def town(tmp_path):
    return lambda *parts: opened(tmp_path / "town.osm", osm_xml(elements(parts)))


def scattered(router, random, count):
    """Along the roads and at junctions, a crowd on one street, and two that cannot be attached."""
    junctions = router.network.node_lonlat
    places = random.choice(junctions, count) + random.normal(0, 1e-3, (count, 2)) * (
        random.random((count, 1)) < 0.8
    )
    places[: count // 5] = at((150, 0)) + random.normal(0, 2e-4, (count // 5, 2))
    places[-2:] = at((np.nan, np.nan), (0, 50_000))
    return router.snap(random.permutation(places))


def as_table(lists, width):
    table = np.full((len(lists.starts) - 1, width), np.nan)
    table[np.repeat(np.arange(len(table)), np.diff(lists.starts)), lists.sites] = lists.distances
    assert np.isfinite(table).sum() == len(lists.sites)
    return table


def check(distances, table, random):
    dense, (points, sites) = DenseDistances(table), table.shape
    same = np.testing.assert_array_equal
    rows, columns = random.integers(points, size=points), random.integers(sites, size=sites // 2)
    same(distances.block(), table)
    for _ in range(2):
        same(distances.block(rows, columns), table[np.ix_(rows, columns)])
    ranked = random.integers(sites, size=(points, 3))
    same(distances.pairs(rows[:, None], ranked), table[rows[:, None], ranked])
    for site in columns[:6].tolist():
        same(distances.to_site(site), table[:, site])
    for surcharges in (np.zeros(sites), random.choice([-0.2, 0, 0.1, 0.7, np.inf], sites)):
        # Each radius is the very cost of some site, or inf.
        radius = table[rows, ranked[:, 0]] + surcharges[ranked[:, 0]]
        ours, theirs = (one.within(rows, radius, surcharges, lambda: None) for one in (distances, dense))
        same(as_table(ours, sites), as_table(theirs, sites))
        for count, among in ((1, np.arange(sites)), (3, columns), (4, columns[:3])):
            same(distances.cheapest(count, among, surcharges), dense.cheapest(count, among, surcharges))
    same(distances.reaching_sites(), np.isfinite(table).any(axis=0))
    assert distances.complete == dense.complete
    assert dense.farthest <= distances.farthest < np.inf


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_every_method_gives_the_numbers_of_the_table(town, direction):
    seed = DIRECTIONS.index(direction)
    network, random = town(*RandomTown(seed).parts, *ISLAND), np.random.default_rng(seed)
    for measure, rules in product(MEASURES, RULES):
        router = Router(network, Travel(direction=direction, **measure, **rules))
        points, sites = scattered(router, random, 120), scattered(router, random, 30)
        distances, table = RoadDistances(router, points, sites), router.table(points, sites)
        check(distances, table, random)
        assert distances.farthest < 5 * table[np.isfinite(table)].max()
        some = random.integers(120, size=40)
        check(distances.of_points(some).of_points(np.arange(5, 15)), table[some[5:15]], random)


@pytest.mark.parametrize(
    ("travel", "weight", "key", "unit"),
    [
        ({}, "metres", "metres", 1000),
        ({"route": "fastest"}, "seconds", "metres", 1000),
        ({"metric": "time"}, "seconds", "seconds", 60),
    ],
)
def test_distances_between_junctions_are_those_of_networkx(town, travel, weight, key, unit):
    streets = RandomTown(5)
    router = Router(town(*streets.parts), Travel(**travel))
    places = [place for place in streets.streets if place != streets.bollard]
    snaps = router.snap(at(*places))
    places, snaps = np.array(places)[snaps.metres < 0.1], snaps.take(snaps.metres < 0.1)
    assert len(places) > 10
    table = RoadDistances(router, snaps, snaps).block() * unit
    for column, site in zip(table.T, places.tolist(), strict=True):
        trips = streets.trips(tuple(site), weight)
        assert column == near([trips.get(tuple(place), {key: np.inf})[key] for place in places.tolist()])


def test_reach_on_islands_and_along_a_one_way_street(town):
    router = Router(town(*grid(0, 0, 3, 300), *ISLAND), Travel())
    distances = RoadDistances(
        router, router.snap(at((10, 0), (600, 310))), router.snap(at((0, 50), (900, 900)))
    )
    assert distances.complete
    distances = RoadDistances(
        router, router.snap(at((10, 0), (4010, 0))), router.snap(at((0, 50), (900, 900)))
    )
    assert not distances.complete
    assert distances.of_points(np.array([0])).complete
    assert not distances.of_points(np.array([1])).reaching_sites().any()

    router = Router(town(way((0, 0), (900, 0), oneway="yes")), Travel())
    points = router.snap(at((300, 0), (500, 0)))
    distances = RoadDistances(router, points, router.snap(at((100, 0), (800, 0))))
    assert distances.pairs(np.array([1, 0]), np.array(0)) * 1000 == near([400, 200])
    assert distances.reaching_sites().tolist() == [True, False]
    assert RoadDistances(router, points, router.snap(at((100, 0)))).complete


def test_nothing_attached_and_nothing_asked(town):
    router, nothing = Router(town(*ISLAND), Travel()), np.empty(0, int)
    on_road, lost = router.snap(at((4010, 0), (4300, 0), (4000, 70))), router.snap(at(*[(0, 90_000)] * 4))
    for points, sites in ((lost, on_road), (on_road, lost), (lost, lost)):
        distances = RoadDistances(router, points, sites)
        check(distances, np.full(distances.shape, np.inf), np.random.default_rng(0))
    distances = RoadDistances(router, on_road, on_road)
    assert distances.block(nothing).shape == (0, 3)
    assert distances.within(nothing, np.empty(0), np.zeros(3), lambda: None).starts.tolist() == [0]
    assert distances.cheapest(1, nothing, np.zeros(3))[0].tolist() == [[-1]] * 3
    with pytest.raises(IndexError):
        distances.pairs(np.array([0]), np.array([3]))


def test_two_threads_share_one_object_and_a_checkpoint_stops_a_search(town):
    router, random = Router(town(*RandomTown(3).parts), Travel()), np.random.default_rng(3)
    points, sites = scattered(router, random, 300), scattered(router, random, 40)
    distances, table = RoadDistances(router, points, sites), router.table(points, sites)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda seed: check(distances, table, np.random.default_rng(seed)), range(4)))
    with pytest.raises(ZeroDivisionError):
        distances.within(np.arange(300), np.ones(300), np.zeros(40), lambda: 1 / 0)
