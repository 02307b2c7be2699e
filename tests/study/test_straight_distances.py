import math

import numpy as np
import pytest
from pyproj import Geod

from planner.solver.distances.dense import DenseDistances
from planner.study import limits, straight_distances
from planner.study.straight_distances import GreatCircleDistances, PlaneDistances


def town(draw):
    return GreatCircleDistances(*(draw.normal((-8.6, 41.1), 0.05, (count, 2)) for count in (150, 300)))


def world(draw):
    places = draw.uniform((-180, -90), (180, 90), (300, 2))
    return GreatCircleDistances(np.vstack([places[:140], [180, 0] - places[:10] * [-1, 1]]), places, 2.0)


def grid(draw):
    """Full of ties, and of sites in one place."""
    return PlaneDistances(*(draw.integers(0, 15, (count, 2)) for count in (150, 300)), rounded_down=True)


def plane(draw):
    return PlaneDistances(*(draw.normal(1e6, 1e3, (count, 2)) for count in (150, 300)))


@pytest.fixture(params=[town, world, grid, plane])
def case(request, monkeypatch):
    monkeypatch.setattr(straight_distances, "POINTS_PER_PART", 40)
    monkeypatch.setattr(straight_distances, "PAIRS_PER_PART", 10_000)
    monkeypatch.setattr(limits, "TABLE_PAIRS", 0)
    draw = np.random.default_rng(1)
    distances = request.param(draw)
    return distances, DenseDistances(distances.block()), draw


def surcharge_sets(dense, draw):
    some = np.floor(draw.uniform(0, dense.farthest / 2, 300))
    few = np.where(draw.random(300) < 0.1, some, np.inf)
    return np.zeros(300), some, few, np.full(300, np.inf)


@pytest.mark.parametrize("spread", [0.001, 5, 90])
def test_great_circles_are_those_of_a_geodesy_library(spread):
    points, sites = np.random.default_rng(0).uniform(-spread, spread, (2, 500, 2)) * (2, 1)
    metres = Geod(a=6371008.8, f=0).inv(*points.T, *sites.T)[2]
    each = np.arange(500)
    assert GreatCircleDistances(points, sites).pairs(each, each) == pytest.approx(metres / 1000, 1e-12, 1e-11)


def test_plane_distances_may_be_rounded_down():
    points, sites = np.array([[0, 0], [1, 1]]), np.array([[3, 4], [1, 1]])
    assert PlaneDistances(points, sites).block().tolist() == [[5, math.sqrt(2)], [math.sqrt(13), 0]]
    assert PlaneDistances(points, sites, rounded_down=True).block().tolist() == [[5, 1], [3, 0]]


def test_pairs_blocks_and_parts_have_the_same_bits(case):
    distances, dense, draw = case
    points, sites = draw.integers(0, 150, 70), draw.integers(0, 300, 9)
    assert np.array_equal(distances.pairs(np.arange(150)[:, None], np.arange(300)), dense.block())
    assert np.array_equal(distances.block(points, sites), dense.block(points, sites))
    assert np.array_equal(distances.of_points(points).to_site(7), dense.to_site(7)[points])
    assert distances.pairs(np.array(3), np.array(-1)) == dense.block()[3, -1]
    with pytest.raises(IndexError):
        distances.pairs(points, np.array(300))


def test_the_sites_within_a_radius_are_those_of_the_table(case):
    distances, dense, draw = case
    points = draw.permutation(150)[:120]
    for surcharges in surcharge_sets(dense, draw):
        # Most radii are exactly the cost of some site.
        radius = (dense.block() + surcharges)[points, draw.integers(0, 300, 120)]
        radius[:3] = np.inf, -1, 0
        found, right = (one.within(points, radius, surcharges, lambda: None) for one in (distances, dense))
        assert np.array_equal(found.starts, right.starts)
        order = np.lexsort((found.sites, np.repeat(np.arange(120), np.diff(found.starts))))
        assert np.array_equal(found.sites[order], right.sites) and found.sites.dtype == right.sites.dtype
        assert np.array_equal(found.distances[order], right.distances)


@pytest.mark.parametrize(("count", "among"), [(1, 300), (3, 100), (40, 300), (5, 2), (2, 0)])
def test_the_cheapest_sites_are_those_of_the_table(case, count, among):
    distances, dense, draw = case
    sites = draw.permutation(300)[:among]
    for surcharges in surcharge_sets(dense, draw):
        assert np.array_equal(*(one.cheapest(count, sites, surcharges) for one in (distances, dense)))


@pytest.mark.parametrize("count", [1, 2, 5, 100])
def test_the_nearest_sites_in_different_zones_are_those_of_the_table(case, count):
    distances, dense, draw = case
    among, zones = draw.random(300) < 0.8, draw.integers(0, count, 300)
    assert np.array_equal(*(one.nearest(3, among, zones) for one in (distances, dense)))


def test_a_table_is_kept_once_blocks_have_cost_as_much():
    distances = plane(np.random.default_rng(0))
    first = distances.block(slice(0, 100))
    assert not np.shares_memory(first, later := distances.block(slice(0, 100)))
    assert np.shares_memory(later, distances.block()) and np.array_equal(first, later)
    assert np.array_equal(distances.of_points(np.array([7, 3])).block(), first[[7, 3]])


def test_what_holds_of_all_pairs(case):
    distances, dense, _ = case
    assert dense.farthest <= distances.farthest <= 1.8 * dense.farthest
    assert (distances.complete, distances.whole) == (True, dense.whole)
