import networkx as nx
import numpy as np
import pytest
from scipy.spatial import KDTree

from planner.errors import InputError
from planner.network.candidates import generate
from planner.network.readers.backbones import from_graph
from planner.network.routing.router import Router
from planner.network.travel import Travel
from tests.network.cases import SQUARE, grid, in_metres, near, plot, way

DRIVE = Travel()
MAINLAND, ISLAND = grid(0, 0, 10, 400), grid(9000, 0, 3, 500)
GENERATORS = [
    generate.demand_at_junctions,
    generate.demand_from_buildings,
    generate.demand_on_grid,
    generate.sites_spread,
    generate.sites_from_land_use,
]


def on_island(places):
    return in_metres(places.lonlat)[:, 0] > 6000


def test_demand_stands_for_every_junction_and_never_crosses_water(town):
    places = generate.demand_at_junctions(town(*MAINLAND, *ISLAND), DRIVE, 10)
    assert len(places.lonlat) == 10
    # The corners of a grid are bends, not junctions.
    assert places.weights[on_island(places)].sum() == 4 * 4 - 4
    assert places.weights[~on_island(places)].sum() == 11 * 11 - 4


def test_demand_from_buildings_keeps_their_floor_area(town):
    houses = [plot(50 + 400 * step, 50, 10, building="house") for step in range(10)]
    tower = plot(9050, 50, 20, building="office", building__levels="5")
    out_of_reach = plot(0, 9000, 30, building="house")
    places = generate.demand_from_buildings(town(*MAINLAND, *ISLAND, *houses, tower, out_of_reach), DRIVE, 4)
    assert len(places.lonlat) == 4
    assert places.weights[on_island(places)] == pytest.approx([2000], rel=0.01)
    assert places.weights[~on_island(places)].sum() == pytest.approx(1000, rel=0.02)


@pytest.mark.parametrize("make", GENERATORS[:3])
def test_a_long_road_that_is_cut_off_and_serves_few_gets_no_demand(town, make):
    homes = [plot(50 + 400 * step, 50, 60, building="house") for step in range(10)]
    # Over 10 km of road, with two ends and one hut, in one cell of the grid.
    bends = [(9000 + 3 * step, 300 * (step % 2)) for step in range(40)]
    network = town(*MAINLAND, *homes, way(*bends, highway="trunk"), plot(8980, 0, 10, building="hut"))
    places = make(network, DRIVE, 150)
    assert not on_island(places).any()
    assert "leaves out 1 minor part of the roads" in places.notes[-1]


def test_a_grid_has_its_spacing_and_leaves_out_the_sea(town):
    network = town(*MAINLAND, *ISLAND)
    xy = in_metres(generate.demand_on_grid(network, DRIVE, spacing=500).lonlat)
    assert KDTree(xy).query(xy, 2)[0][:, 1] == near([500] * len(xy))
    assert not ((xy[:, 0] > 4400) & (xy[:, 0] < 8600)).any() and (xy[:, 0] > 9000).any()
    assert len(generate.demand_on_grid(network, DRIVE, 200).lonlat) == pytest.approx(200, rel=0.1)
    with pytest.raises(InputError, match="more than 1,000,000 cells"):
        generate.demand_on_grid(network, DRIVE, spacing=1)


def test_sites_are_spread_and_an_island_gets_enough_for_backups(town):
    places = generate.sites_spread(town(*MAINLAND, *ISLAND), DRIVE, 12)
    assert len(np.unique(places.lonlat, axis=0)) == 12
    assert on_island(places).sum() >= 3
    junctions = [place for places, _ in MAINLAND for place in places]
    assert KDTree(in_metres(places.lonlat)).query(junctions)[0].max() < 1700


def test_sites_take_the_largest_plots(town):
    plots = [
        plot(10 + 400 * step, 10, side, landuse="industrial") for step, side in enumerate([90, 300, 50, 200])
    ]
    places = generate.sites_from_land_use(town(*MAINLAND, *plots), DRIVE, 2)
    assert in_metres(places.lonlat) == near([(560, 160), (1310, 110)])
    assert places.weights == pytest.approx([90_000, 40_000], rel=1e-3)


@pytest.mark.parametrize("make", GENERATORS)
def test_in_moscow_places_are_repeatable_and_all_reach_each_other(extract, make):
    network = extract("moscow.osm.gz")
    places, router = make(network, DRIVE, 40), Router(network, DRIVE)
    snaps = router.snap(places.lonlat)
    assert len(snaps) > 3 and (places.weights > 0).all()
    assert np.isfinite(router.table(snaps, snaps)).all()
    assert np.array_equal(make(network, DRIVE, 40).lonlat, places.lonlat)


def test_asking_for_more_than_there_is(town):
    assert len(generate.sites_spread(town(*ISLAND), DRIVE, 500).lonlat) == 12
    assert len(generate.demand_at_junctions(town(way(*SQUARE)), DRIVE, 500).lonlat) == 1


def test_on_a_backbone_places_are_its_nodes():
    network = from_graph(nx.path_graph("abc"), "hops")
    assert generate.sites_spread(network, DRIVE).names == ("a", "b", "c")
    with pytest.raises(InputError, match="backbone"):
        generate.demand_on_grid(network, DRIVE)


def test_what_cannot_be_made_is_explained(town):
    network = town(*ISLAND)
    with pytest.raises(InputError, match=r"no buildings.*junctions or a grid"):
        generate.demand_from_buildings(network, DRIVE)
    with pytest.raises(InputError, match=r"no industrial.*Spread sites"):
        generate.sites_from_land_use(network, DRIVE)
    for make in GENERATORS:
        with pytest.raises(InputError, match="1 or more"):
            make(network, DRIVE, 0)
