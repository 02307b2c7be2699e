"""Service areas against the distance table, geodesics and lengths worked out by hand."""

from dataclasses import replace

import numpy as np
import pyproj
import pytest
import shapely

import planner
from planner import InputError, Travel, outage, service_areas
from planner.network.routing import road_samples
from planner.network.routing.router import Router
from tests.network import cases
from tests.network.cases import at, elements, grid, in_metres, opened, osm_xml, way
from tests.network.random_town import RandomTown

SPHERE = pyproj.Geod(a=6_371_008.8, b=6_371_008.8)
TRAVELS = [
    {},
    {"metric": "time", "direction": "to-site"},
    {"route": "fastest"},
    {"route": "fastest", "direction": "round-trip", "unit": "mi"},
    {"ignore_restrictions": True, "direction": "round-trip"},
]


def network_of(tmp_path, parts):
    return opened(tmp_path / "town.osm", osm_xml(elements(parts)))


def plan(points, sites, network=None, zones=None, **travel):
    scenario = planner.Scenario(
        requirement=1, opening_cost=1, allow_shortfall=True, separate_zones=False, travel=Travel(**travel)
    )
    study = planner.Study(
        network=network,
        demand=planner.Demand(range(len(points)), points, demand=np.arange(len(points)) % 3 + 1),
        sites=planner.Sites(range(len(sites)), sites, columns={"zone": zones} if zones else {}),
        scenarios=[scenario],
        zones=planner.Zones(column="zone") if zones else planner.Zones(),
    )
    return study, study.evaluate(study.sites.ids)


def check(found, table, least, zones=None):
    """The right site of each rank comes from sorting the table."""
    zones, demand = np.array(zones or range(table.shape[1])), found.result.demand
    first = table.argmin(axis=1)
    for band in found.bands:
        rivals = table if band.rank == 1 else np.where(zones == zones[first, None], np.inf, table)
        right = np.where(rivals.min(axis=1) <= band.limit, rivals.argmin(axis=1), -1)
        assert (band.points, band.demand) == ((right >= 0).sum(), demand.demand[right >= 0].sum())
        drawn = np.full(len(table), -1)
        for area in found.areas:
            if (area.rank, area.limit) == (band.rank, band.limit) and area.polygon:
                assert area.polygon.is_valid and np.abs(area.polygon.bounds[::2]).max() <= 180
                drawn[shapely.intersects_xy(area.polygon, *demand.lonlat.T)] = int(area.site_id)
        assert np.mean(drawn == right) >= least - 0.02
        for inside in (drawn >= 0, shapely.intersects_xy(band.polygon, *demand.lonlat.T)):
            assert np.mean(inside == (right >= 0)) >= least
    assert 0 < found.bands[0].share < 1


@pytest.mark.parametrize("travel", TRAVELS, ids=str)
def test_a_town_with_banned_turns_agrees_with_the_table(tmp_path, travel):
    network, random = network_of(tmp_path, RandomTown(1).parts), np.random.default_rng(0)
    points, sites = at(*random.uniform(-300, 1400, (1500, 2))), at(*random.uniform(0, 1000, (4, 2)))
    study, result = plan(points, sites, network, **travel)
    table = study.distances()
    limits = np.quantile(table[np.isfinite(table)], (0.1, 0.3, 0.6)) * 1.001
    check(service_areas(result, limits), table, 0.97)

    router = Router(network, Travel(**travel))
    for limit in limits:
        bounded = np.array(list(router.columns_within(router.snap(points), router.snap(sites), limit))).T
        np.testing.assert_array_equal(bounded, np.where(table <= limit, table, np.inf))


def test_streets_end_at_the_limit_and_are_shared_out(tmp_path):
    network = network_of(tmp_path, [way((0, 0), (3000, 0), (3000, 3000))])
    _, result = plan(at((0, 0), (3000, 3000)), at((2000, 0), (3000, 500)), network)
    metres = {
        (area.site_id, area.rank, area.limit): shapely.transform(area.streets, in_metres).length
        for area in service_areas(result, (1, 0.5)).areas
    }
    first = {(site, 1, limit): length for site in "01" for limit, length in ((0.5, 1000), (1, 750))}
    assert metres == pytest.approx(first | {("0", 2, 1): 250, ("1", 2, 1): 250}, abs=12)


@pytest.mark.parametrize("closing", [False, True])
def test_an_outage_leaves_a_hole(tmp_path, closing):
    network, zones = network_of(tmp_path, grid(0, 0, 8, 250)), ["a", "a", "b", "c"]
    points = at(*np.random.default_rng(1).uniform(0, 2000, (1500, 2)))
    study, result = plan(points, at((260, 250), (700, 500), (1500, 600), (1000, 1610)), network, zones)
    usual = study.distances()
    check(service_areas(result, 1.1), usual, 0.98, zones)
    areas = [at((800, -99), (1100, -99), (1100, 1300), (800, 1300)).tolist()] * closing
    table = study.with_settings(travel=Travel(closed_areas=areas)).distances().copy()
    table[:, 3] = np.inf
    found = service_areas(result, 1.1, outage=outage(result, zones=["c"], closed_areas=areas))
    check(found, table, 0.98, zones)
    lost = (usual.min(axis=1) <= 1.1) & (table.min(axis=1) > 1.1)
    assert found.bands[0].lost_demand == study.demand.demand[lost].sum() > 0
    assert np.mean(shapely.intersects_xy(found.bands[0].lost, *points.T) == lost) > 0.98


def test_a_small_limit_in_a_large_network_across_longitude_180(tmp_path, monkeypatch):
    monkeypatch.setattr(road_samples, "ABOUT_AS_MANY", 3000)
    network = network_of(tmp_path, [*grid(-500, -500, 5, 200), *grid(500, 500, 12, 20_000)])

    def moved(lonlat):
        return np.column_stack([(lonlat[:, 0] - cases.ORIGIN[0]) % 360 - 180, lonlat[:, 1]])

    network = replace(network, node_lonlat=moved(network.node_lonlat), vertices=moved(network.vertices))
    points = moved(at(*np.random.default_rng(2).uniform(-500, 450, (1000, 2))))
    study, result = plan(points, moved(at((-100, -250), (100, -50))), network)
    found = service_areas(result, 0.45)
    check(found, study.distances(), 0.9)
    assert all(area.streets.length < 0.1 for area in found.areas)


def test_sites_that_reach_nothing(tmp_path):
    _, result = plan(at((0, 0), (900, 0)), at((500, 0)), network_of(tmp_path, [way((0, 0), (900, 0))]))
    for found in (service_areas(result, 1e-6), service_areas(result, 1, outage=outage(result, ["0"]))):
        assert not found.areas and [band.demand for band in found.bands] == [0, 0]


@pytest.mark.parametrize(
    ("middle", "spread", "limits", "travel"),
    [
        ((10, 50), 1, (30, 70), {}),
        ((180, -17), 2, (100, 200), {"direction": "round-trip", "unit": "mi"}),
        ((0, 35), 54, (2500, 8000), {}),
    ],
    ids=["plain", "across 180", "over the pole"],
)
def test_straight_lines_give_circles(middle, spread, limits, travel):
    random, zones = np.random.default_rng(3), list("aabbcdefgh")
    points, sites = (middle + random.uniform(-spread, spread, (count, 2)) for count in (2000, 10))
    points[:, 0], sites[:, 0] = (points[:, 0] + 180) % 360 - 180, (sites[:, 0] + 180) % 360 - 180
    sites[9] = sites[8]
    _, result = plan(points, sites, zones=zones, **travel)
    metres = SPHERE.inv(*np.repeat(points, 10, axis=0).T, *np.tile(sites, (2000, 1)).T)[2].reshape(-1, 10)
    table = metres * 2 / 1609.344 if travel else metres / 1000
    check(service_areas(result, limits), table, 0.998, zones)
    table[:, 4] = np.inf
    check(service_areas(result, limits, outage=outage(result, ["4"])), table, 0.998, zones)


def test_a_backbone_and_a_table_give_the_demand_alone():
    backbone = planner.open_sample("caches")
    table = backbone.distances()
    matrix = planner.DistanceMatrix(backbone.demand.ids, backbone.sites.ids, table)
    for study, cause in ((backbone, "backbone"), (backbone.changed(network=None, matrix=matrix), "table")):
        limit = np.median(table[:, :3])
        found = service_areas(study.evaluate(study.sites.ids[:3]), limit)
        assert cause in found.note and not any(area.polygon for area in found.areas)
        within = np.sort(table[:, :3])[:, :2] <= limit
        assert [band.demand for band in found.bands] == pytest.approx(study.demand.demand @ within)


def test_the_limits_are_checked_and_outdate_no_plan(tmp_path):
    study, result = plan(at((0, 0), (9, 9)), at((5, 5)))
    for limits in ((), (4, 0), [np.inf], [np.nan], range(1, 9), "four"):
        with pytest.raises(InputError, match="service areas"):
            service_areas(result, limits)
    planner.save_study(study.with_result(result).with_settings(service_areas=[8, 4, 8]), tmp_path / "a.plan")
    saved = planner.open_study(tmp_path / "a.plan")
    assert saved.scenario.service_areas == (4, 8) and not saved.is_outdated(saved.result)
