"""Tables, routes and closures for points between junctions."""

import math

import networkx as nx
import numpy as np
import pyproj
import pytest
import shapely

from planner.errors import CancelledError, InputError
from planner.network.geometry.great_circle import great_circle_table
from planner.network.readers.backbones import from_graph
from planner.network.readers.noding import from_lines
from planner.network.routing.router import Router, nearest_edge
from planner.network.travel import DIRECTIONS, Travel
from planner.progress import Monitor
from tests.network.cases import SQUARE, at, at_nodes, in_metres, metres, near, way
from tests.network.reference import networkx_table

SPHERE = pyproj.Geod(a=6371.0088, f=0)


def area(west, south, east, north):
    return at((west, south), (east, south), (east, north), (west, north)).tolist()


@pytest.fixture(scope="module")
def monaco(extract):
    network = extract("monaco.osm.gz")
    random = np.random.default_rng(1)
    return network, random.choice(network.vertices, 150) + random.normal(0, 1e-4, (150, 2))


@pytest.mark.parametrize("seed", range(6))
def test_random_graphs_with_loops_free_links_and_parallel_links(seed):
    random = np.random.default_rng(seed)
    graph = (nx.MultiDiGraph if seed % 2 else nx.MultiGraph)()
    graph.add_nodes_from(range(120))
    links = np.column_stack(
        [random.integers(120, size=(150 + 60 * seed, 2)), random.integers(9, size=150 + 60 * seed)]
    )
    graph.add_weighted_edges_from(links.tolist(), weight="delay")
    network = from_graph(graph, "delay")
    nodes, expected = at_nodes(network, np.arange(120)), networkx_table(graph, graph, graph, "delay")
    assert np.array_equal(Router(network, Travel()).table(nodes, nodes), expected)
    assert np.array_equal(Router(network, Travel(direction="to-site")).table(nodes, nodes), expected.T)


@pytest.mark.parametrize("seed", range(4))
def test_points_along_streets_and_a_flood_equal_networkx_with_a_node_every_ten_metres(seed):
    random = np.random.default_rng(seed)
    blocks = list(nx.grid_2d_graph(5, 5).edges)
    oneway = random.choice([0, 0, 1, -1], len(blocks)).tolist()
    network = from_lines([at(*np.multiply(ends, 100)) for ends in blocks], oneway=oneway)
    fine = nx.DiGraph()
    for (tail, head), direction in zip(blocks, oneway, strict=True):
        stops = list(map(tuple, np.linspace(np.multiply(tail, 100), np.multiply(head, 100), 11).round()))
        for along in (direction,) if direction else (1, -1):
            nx.add_path(fine, stops[::along], length=10)
    places = sorted(max(nx.strongly_connected_components(fine), key=len))[::3]
    (west, south), (width, height) = (
        random.integers(25, size=2) * 10 + 5,
        random.integers(10, 16, size=2) * 10,
    )
    flooded = [(x, y) for x, y in fine if west < x < west + width and south < y < south + height]
    fine.remove_edges_from([*fine.in_edges(flooded), *fine.out_edges(flooded)])
    expected = networkx_table(fine, places, places)
    expected[[place in flooded for place in places]] = np.inf

    router = Router(network, Travel(closed_areas=[area(west, south, west + width, south + height)]))
    snaps = router.snap(at(*places))
    assert flooded
    np.testing.assert_allclose(1000 * router.table(snaps, snaps), expected, atol=1e-3)


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_a_distance_is_the_same_to_the_last_bit_alone_or_in_a_table(monaco, direction):
    network, lonlat = monaco
    router, fresh = (Router(network, Travel(direction=direction, metric="time")) for _ in range(2))
    places = router.snap(lonlat)
    table = router.table(places, places)
    assert np.isfinite(table).all()
    assert np.array_equal(fresh.table(places, places.take([7])), table[:, [7]])
    assert np.array_equal(fresh.table(places.take([7]), places), table[[7]])


@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("shape", [(40, 3), (3, 40)])
def test_a_route_keeps_to_the_roads_and_is_as_long_as_its_distance(monaco, direction, shape):
    network, lonlat = monaco
    flood = ((7.4190, 43.7345), (7.4235, 43.7352), (7.4240, 43.7385))
    router = Router(network, Travel(direction=direction, closed_areas=[flood]))
    points, sites = router.snap(lonlat[: shape[0]]), router.snap(lonlat[-shape[1] :])
    table, pairs = router.table(points, sites), list(np.ndindex(shape))
    roads = shapely.STRtree([shapely.LineString(network.polyline(e)) for e in range(len(network.edge_nodes))])
    assert 0.3 < np.isfinite(table).mean() < 1
    for (point, site), route in zip(pairs, router.routes(points, sites, pairs), strict=True):
        if table[point, site] == math.inf:
            assert len(route) == 0
            continue
        home, away = sites.lonlat[site], points.lonlat[point]
        ends = {"from-site": (home, away), "to-site": (away, home), "round-trip": (home, home)}[direction]
        assert route[[0, -1]] == pytest.approx(np.array(ends), abs=1e-9)
        assert SPHERE.line_length(*route.T) == pytest.approx(table[point, site], abs=1e-6)
        assert not shapely.LineString(route).intersects(shapely.Polygon(flood))
        middles = shapely.points((route[1:] + route[:-1]) / 2)
        assert roads.query_nearest(middles, return_distance=True)[1].max() < 1e-7


def test_routes_along_one_street(town):
    router = Router(town(way(*SQUARE, oneway="yes")), Travel())
    places = router.snap(at((200, -5), (1005, 300)))
    ahead, behind, staying = router.routes(places, places, [(1, 0), (0, 1), (0, 0)])
    assert in_metres(ahead) == near([(200, 0), (1000, 0), (1000, 300)])
    assert in_metres(behind) == near([(1000, 300), (1000, 1000), (0, 1000), (0, 0), (200, 0)])
    assert in_metres(staying) == near([(200, 0), (200, 0)])
    assert router.routes(places, places, []) == []


def test_a_closed_road_is_shut_from_junction_to_junction(town):
    network = town(way(*SQUARE[:2]), way(*SQUARE[1:]))
    closed = [nearest_edge(network, at((500, -20)))]
    assert metres(network, (0, 0), (1000, 0), closed_edges=closed) == near(3000)
    assert metres(network, (0, 0), (100, 0), closed_edges=closed) == math.inf


def test_a_road_drawn_twice_is_closed_by_one_click(town):
    network = town(way((0, 0), (500, 0), (1000, 0)), way((1000, 0), (500, 0), (0, 0)), way(*SQUARE[1:]))
    assert metres(network, (0, 0), (1000, 0), closed_edges=[nearest_edge(network, at((250, 0)))]) == near(
        3000
    )


def test_an_area_shuts_only_the_stretch_inside_it(town):
    network, flood = town(way(*SQUARE)), [area(400, -50, 600, 50)]
    assert metres(network, (100, 0), (350, 0), closed_areas=flood) == near(250)
    assert metres(network, (350, 0), (650, 0), closed_areas=flood) == near(3700)
    assert metres(network, (350, 0), (500, 0), closed_areas=flood) == math.inf
    assert metres(network, (350, 0), (650, 0), closed_areas=[area(400, 50, 600, 90)]) == near(300)


def test_points_between_two_floods_reach_only_each_other(town):
    network, floods = town(way(*SQUARE)), [area(100, -9, 200, 9), area(800, -9, 900, 9)]
    assert metres(network, (300, 0), (700, 0), closed_areas=floods) == near(400)
    assert metres(network, (300, 0), (950, 0), closed_areas=floods) == math.inf


def test_an_area_drawn_across_itself_closes_both_lobes(town):
    bow = [at((300, -50), (700, 50), (700, -50), (300, 50)).tolist()]
    network = town(way((0, 10), (1000, 10)))
    assert metres(network, (0, 10), (250, 10), closed_areas=bow) == near(250)
    assert metres(network, (500, 10), (0, 10), closed_areas=bow) == math.inf
    assert metres(network, (500, 10), (1000, 10), closed_areas=bow) == math.inf


def test_an_unknown_closed_road_is_named(town):
    with pytest.raises(InputError, match=r"Closed road 7 is not in town\.osm"):
        Router(town(way(*SQUARE)), Travel(closed_edges=[7]))


def test_a_table_reports_progress_and_can_be_cancelled(monaco):
    network, lonlat = monaco
    router, reports = Router(network, Travel(direction="round-trip")), []
    places = router.snap(lonlat)
    router.table(places, places, Monitor(progress=reports.append))
    shares = [report.fraction for report in reports]
    assert shares == sorted(shares) and (shares[0], shares[-1]) == (0, 1)
    with pytest.raises(CancelledError):
        router.table(places, places, Monitor(cancelled=lambda: True))


def test_straight_lines_equal_great_circles():
    places = np.random.default_rng(0).uniform((-180, -90), (180, 90), (30, 2))
    expected = [[SPHERE.inv(*point, *site)[2] for site in places[:5]] for point in places]
    assert great_circle_table(places, places[:5]) == pytest.approx(np.array(expected))
    assert great_circle_table(np.full((1, 2), np.nan), places[:1]).item() == math.inf
