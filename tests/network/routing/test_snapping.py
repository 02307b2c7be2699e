import math

import numpy as np
import pyproj
import pytest
import shapely

from planner.errors import InputError
from planner.network.readers.noding import from_lines
from planner.network.routing.router import Router
from planner.network.routing.segment_tree import SegmentTree
from planner.network.travel import Travel
from tests.network.cases import SQUARE, at, between, grid, in_metres, metres, near, way

STREET = way((0, 0), (1000, 0))


def snapped(network, *places, **travel):
    return Router(network, Travel(**travel)).snap(at(*places))


def test_a_point_joins_the_nearest_place_along_a_road(town):
    snaps = snapped(town(STREET), (300, 40), (-30, -40))
    assert in_metres(snaps.lonlat) == near([(300, 0), (0, 0)])
    assert snaps.metres == near([40, 50])


def test_two_points_on_one_street_get_the_distance_along_it(town):
    network = town(way((0, 0), (500, 0), (500, 500)))
    assert metres(network, (300, 10), (510, 100)) == near(300)
    assert metres(network, (300, 10), (300, -20)) == near(0)


@pytest.mark.parametrize("ways", [[SQUARE], [SQUARE[:2], SQUARE[1:]]], ids=["one loop", "two ways"])
def test_a_point_behind_on_a_one_way_street_is_reached_round_the_block(town, ways):
    network = town(*(way(*places, oneway="yes") for places in ways))
    assert metres(network, (200, 0), (700, 0)) == near(500)
    assert metres(network, (700, 0), (200, 0)) == near(3500)
    assert metres(network, (200, 0), (700, 0), direction="to-site") == near(3500)
    assert metres(network, (200, 0), (700, 0), direction="round-trip") == near(4000)


def test_leaving_a_street_may_be_shorter_than_following_it(town):
    network = town(way(*SQUARE[1:]), way(*SQUARE[:2]))
    assert metres(network, (0, 100), (1000, 100)) == near(1200)


def test_a_point_a_hair_past_a_junction_does_not_go_round_the_block(town):
    network = town(way(*SQUARE, oneway="yes"), way((0, 0), (-500, 0)))
    assert metres(network, (0.1, 0), (-500, 0)) == near(500)


@pytest.mark.parametrize(
    "tags",
    [
        {"highway": "motorway"},
        {"highway": "motorway_link"},
        {"highway": "trunk", "motorroad": "yes"},
        {"tunnel": "yes"},
        {"route": "ferry", "motorcar": "yes"},
        {"highway": "footway"},
        {"access": "private"},
    ],
    ids=str,
)
def test_roads_that_cannot_be_joined_are_passed_over(town, tags):
    network = town(STREET, way((0, 0), (0, 100), (1000, 100), (1000, 0), **tags))
    assert in_metres(snapped(network, (500, 95), ferries=True).lonlat) == near([(500, 0)])


@pytest.mark.parametrize("oneway", ["yes", "-1"])
def test_a_one_way_stub_is_passed_over(town, oneway):
    network = town(STREET, way((1000, 0), (1000, 300), oneway=oneway))
    assert in_metres(snapped(network, (990, 200)).lonlat) == near([(990, 0)])
    assert in_metres(snapped(network, (990, 200), profile="walk").lonlat) == near([(1000, 200)])


@pytest.mark.parametrize("gate", [{"access": "private"}, {"oneway": "yes"}], ids=str)
def test_a_yard_with_no_way_out_is_passed_over(town, gate):
    network = town(STREET, way((1000, 0), (1000, 100), **gate), way((1000, 100), (900, 100)))
    assert in_metres(snapped(network, (950, 110)).lonlat) == near([(950, 0)])


def test_a_small_island_keeps_its_own_roads(town):
    network = town(*grid(0, 0, 5, 500), way((4000, 0), (4300, 0)))
    assert metres(network, (4050, 10), (4250, 10)) == near(200)
    assert metres(network, (0, 0), (4250, 10)) == math.inf


def test_a_point_past_the_limit_is_measured_but_not_attached(town):
    router = Router(town(STREET), Travel(snap_limit=100))
    snaps = router.snap([*at((500, 99), (500, 101)), (math.nan, math.nan)])
    assert snaps.attached.tolist() == [True, False, False]
    assert snaps.metres == near([99, 101, math.inf])
    assert router.table(snaps, snaps).tolist() == [[0, math.inf, math.inf], *[[math.inf] * 3] * 2]


def test_nearest_is_on_the_ground_not_in_degrees():
    # At 70° north, 0.002° to the east is 76 m, and 0.001° to the north is 111 m.
    network = from_lines([[(19.99, 70.001), (20.002, 70.001), (20.002, 69.99)]])
    snaps = Router(network, Travel()).snap([(20, 70)])
    assert snaps.lonlat[0] == pytest.approx((20.002, 70))
    assert snaps.metres[0] == pytest.approx(76.06, abs=0.01)


def test_a_road_across_the_180th_meridian():
    network = from_lines([[(179.99, -16.8), (-179.99, -16.8)], [(-179.99, -16.8), (-179.98, -16.8)]])
    expected = pyproj.Geod(a=6371.0088, f=0).inv(179.995, -16.8, -179.985, -16.8)[2]
    assert between(network, (179.995, -16.8001), (-179.985, -16.8001)) == pytest.approx(expected, rel=1e-6)


def test_snaps_in_monaco_are_never_farther_than_a_vertex_of_a_usable_road(extract):
    network = extract("monaco.osm.gz")
    router = Router(network, Travel())
    on_roads = network.vertices[router.snap(network.vertices).metres < 1e-3]
    points = np.random.default_rng(0).uniform(network.bounds[:2], network.bounds[2:], (40, 2))
    snaps, sphere = router.snap(points), pyproj.Geod(a=6_371_008.8, f=0)
    assert snaps.metres == pytest.approx(sphere.inv(*points.T, *snaps.lonlat.T)[2], abs=1e-3)
    for point, found in zip(points, snaps.metres, strict=True):
        assert found <= sphere.inv(*np.broadcast_to(point, on_roads.shape).T, *on_roads.T)[2].min() + 0.25
    assert not network.edge_sealed[snaps.edge[snaps.edge >= 0]].any()


def test_snaps_from_another_network_are_refused(town):
    snaps = snapped(town(*grid(0, 0, 3, 100)), (300, 250))
    with pytest.raises(InputError, match="another network"):
        Router(town(STREET), Travel()).table(snaps, snaps)


@pytest.mark.parametrize("count", [1, 5, 300])
def test_the_nearest_place_on_many_lines_is_shapelys(count):
    random = np.random.default_rng(count)
    walks = [
        random.uniform(0, 100, 2) + random.normal(0, 3, (size, 2)).cumsum(axis=0)
        for size in random.integers(2, 9, count)
    ]
    walks[0] = walks[0].repeat(2, axis=0)
    places = random.uniform(-50, 150, (400, 2))
    offsets = np.cumsum([0, *map(len, walks)])
    nearest, along, on_line = SegmentTree(np.vstack(walks), offsets).nearest(places)
    lines, points = np.array([shapely.LineString(walk) for walk in walks]), shapely.points(places)
    gaps = shapely.distance(points[:, None], lines)
    assert nearest.tolist() == gaps.argmin(axis=1).tolist()
    assert np.hypot(*(on_line - places).T) == pytest.approx(gaps.min(axis=1))
    assert along == pytest.approx(shapely.line_locate_point(lines[nearest], points))
