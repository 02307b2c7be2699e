from dataclasses import replace

import numpy as np
import pytest

from planner.network.candidates.generate import demand_from_buildings, demand_on_grid
from planner.network.travel import Travel
from tests.network.cases import at, grid, in_metres, way

TOWN = grid(0, 0, 20, 100)
HOUSES = np.array([(x + 10, y + 25) for x in range(0, 2000, 25) for y in range(0, 2000, 50)], dtype=float)


def with_houses(network, houses):
    return replace(network, buildings=np.column_stack([at(*houses), np.full(len(houses), 200.0)]))


def test_a_complete_map_with_a_park_and_a_country_road_is_taken_as_it_is(town):
    houses = HOUSES[np.abs(HOUSES - 1000).max(axis=1) > 150]
    network = with_houses(town(*TOWN, way((2000, 0), (12_000, 0))), houses)
    places = demand_from_buildings(network, Travel())
    assert places.weights.sum() == 200 * len(houses) and not places.notes


@pytest.mark.parametrize("edge", [500, 1000, 1500])
def test_an_unmapped_district_gets_back_its_share(town, edge):
    places = demand_from_buildings(with_houses(town(*TOWN), HOUSES[HOUSES[:, 0] < edge]), Travel())
    beyond = places.weights[in_metres(places.lonlat)[:, 0] > edge].sum() / places.weights.sum()
    assert beyond == pytest.approx(1 - edge / 2000, abs=0.05)
    assert places.weights.sum() == pytest.approx(200 * len(HOUSES), rel=0.1)
    assert "estimated" in places.notes[0] and "--generate-demand" in places.notes[0]


def test_with_a_few_stray_buildings_the_demand_follows_the_streets(town):
    places = demand_from_buildings(with_houses(town(*TOWN), HOUSES[:3]), Travel())
    middle = np.average(in_metres(places.lonlat), axis=0, weights=places.weights)
    assert middle == pytest.approx([1000, 1000], abs=40) and "nearly all" in places.notes[0]


def test_empty_country_is_named_but_not_filled(town):
    places = demand_from_buildings(with_houses(town(*grid(0, 0, 5, 2000)), HOUSES[:3]), Travel())
    assert places.weights.sum() == 600 and "given no demand" in places.notes[0]


@pytest.mark.parametrize("make", [demand_from_buildings, demand_on_grid])
def test_longitude_180_changes_nothing(town, make):
    def moved(rows):
        return np.column_stack([(rows[:, 0] + 169.99 + 180) % 360 - 180, rows[:, 1:]])

    network = with_houses(town(*TOWN), HOUSES[HOUSES[:, 0] < 1000])
    parts = {name: moved(getattr(network, name)) for name in ("node_lonlat", "vertices", "buildings")}
    here, there = (make(one, Travel(), 100) for one in (network, replace(network, **parts)))
    assert there.weights.sum() == pytest.approx(here.weights.sum(), rel=0.01)
    assert (np.abs(there.lonlat[:, 0]) > 179.98).all() and np.ptp(there.lonlat[:, 0]) > 359
