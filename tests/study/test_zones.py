"""Zones, the outage rule, regions and expected cost through a study, against plain recomputation."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import shapely

from planner import (
    Demand,
    DistanceMatrix,
    Hazard,
    InputError,
    Scenario,
    Sites,
    Study,
    Zones,
    expected_service,
    open_network,
    open_study,
    outage,
    price_of_safety,
    read_demand,
    read_hazard,
    save_study,
    weakest_points,
)
from tests.study.cases import matrix_study

GRIDS = ["north", "North ", "south", None, "south", "n/a", "north"]
GROUPS = [("s0", "s1", "s6"), ("s2", "s4"), ("s3",), ("s5",)]


def box(name, west, south, east, north):
    return Hazard(name, [[(west, south), (east, south), (east, north), (west, north)]])


def zoned(seed, capacity=None, **settings):
    study = matrix_study(seed, **{"weights": (1, 0.25), **settings})
    sites = replace(study.sites, columns={"Grid": GRIDS}, capacity=capacity)
    return study.changed(sites=sites, zones=Zones(column="grid"))


def on_a_line(**settings):
    """Sites at longitudes 0 to 4, and all the demand at the western end."""
    sites = Sites("abcde", [(x, 0) for x in range(5)], cost=1, columns={"grid": [None, "g", "g", None, None]})
    return Study(demand=Demand(["p"], [(-0.1, 0)]), sites=sites, scenarios=[Scenario(**settings)])


def loads_with(result, out):
    loads = dict.fromkeys(result.open_ids, 0)
    for amount, own in zip(result.demand.demand, result.plan.assignments, strict=True):
        left = [result.sites.ids[site] for site in own if site >= 0 and result.sites.ids[site] not in out]
        if left:
            loads[left[0]] += amount
    return loads


@pytest.mark.parametrize("seed", range(6))
def test_no_outage_of_a_site_or_zone_overloads_or_strands_a_safe_plan(seed):
    result = zoned(seed, 32, capacity_rule="outage").solve()
    for group in (*GROUPS, *zip(result.open_ids)):
        found = outage(result, [site for site in group if site in result.open_ids])
        assert (len(found.overloaded), found.stranded_demand) == (0, 0)
        assert max(loads_with(result, group).values()) <= 32
    assert result.caveats == ()
    for site in result.open_ids:
        peak = max(loads_with(result, group)[site] for group in (*GROUPS, ()))
        assert result.loads[result.sites.ids.index(site)] == peak


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_has_a_caveat_just_when_one_outage_overloads_or_strands_it(seed):
    result = zoned(seed, 24 + 3 * seed, separate_zones=False, weights=(1, 0.25, 0.1)[: 2 + seed % 2]).solve()
    outages = [loads_with(result, group) for group in (*GROUPS, *zip(result.open_ids))]
    over = {site for loads in outages for site, load in loads.items() if load > 24 + 3 * seed}
    stranded = result.demand.demand.sum() - min(sum(loads.values()) for loads in outages)
    assert any(f"overload {len(over)} site" in note for note in result.warnings) == bool(over)
    assert any("--capacity-rule outage" in note for note in result.caveats) == bool(over)
    assert not stranded or any("--separate-zones" in note for note in result.caveats)
    weakest = weakest_points(result)
    assert weakest.singles[0].stranded_demand == stranded
    assert [load.peak for load in weakest.peak_loads] == [
        max(loads[site] for loads in outages) for site in result.open_ids
    ]
    for harm in weakest.singles:
        if harm.zone:
            found = outage(result, zones=[harm.zone.upper()])
            assert (found.stranded_demand, found.mean_distance) == pytest.approx(
                (harm.stranded_demand, harm.mean_distance)
            )


def test_stranded_points_stay_in_the_mean_at_the_nearest_site_still_open():
    sites = Sites("ab", [(0, 0), (1, 0)])
    demand = Demand("pq", [(-0.5, 0), (1, 0)], demand=[1, 3])
    result = Study(demand=demand, sites=sites, scenarios=[Scenario(site_count=2, requirement=1)]).solve()
    degree = 111.195
    for one in (result, replace(result, plan=replace(result.plan))):  # the copy's distances are measured anew
        found = outage(one, ["a"])
        assert (found.mean_distance, found.worst_distance) == pytest.approx(
            (1.5 * degree / 4, 1.5 * degree), 1e-4
        )
        assert found.sentence.startswith(
            "Stranded: 25 % of the demand, 1 point (demand 1). At the nearest site"
        )
        assert found.fallback_sites.tolist() == [1, -1]
    assert outage(result, ["a", "b"]).mean_distance == result.ranks[0].mean_distance


def test_zones_that_share_a_site_are_merged_with_a_caveat():
    hazards = [box("flood", -0.5, -1, 1.5, 1), box("fire", 3.5, -1, 4.5, 1), box("fire", 50, 50, 51, 51)]
    result = on_a_line().changed(zones=Zones(column="grid", hazards=hazards)).solve()
    assert result.zoning.labels == ("g + flood",) * 3 + (None, "fire")
    assert result.open_ids == ("a", "d")
    assert "'g' and 'flood' share sites" in result.caveats[0]
    assert "No site lies in the hazard 'fire (2)'" in result.caveats[1]
    assert outage(result, zones=["flood"]).failed.tolist() == [0]


def test_a_hazard_may_cross_longitude_180():
    sites = Sites("abc", [(179.5, 0), (-179.5, 0), (170, 0)])
    assert box("wave", 179, -1, -179, 1).holds(sites).tolist() == [True, True, False]


def test_new_zones_judge_the_plan_and_outdate_it_only_under_the_rule():
    study = on_a_line()
    study = study.with_result(study.solve()).changed(zones=Zones(hazards=[box("flood", -1, -1, 1.5, 1)]))
    assert "'flood' strands 100 % of the demand" in study.result.caveats[0]
    assert study.is_outdated(study.result)
    assert not study.with_settings(separate_zones=False).is_outdated(study.result)
    assert not (bare := study.changed(zones=Zones())).is_outdated(bare.result)
    assert bare.result.warnings == ()

    safe = study.with_result(study.solve())
    assert (safe.result.open_ids, safe.is_outdated(safe.result)) == (("a", "c"), False)
    assert (bare := safe.changed(zones=Zones())).is_outdated(bare.result)


def test_the_price_of_safety_in_words():
    study = on_a_line().changed(zones=Zones(hazards=[box("flood", -1, -1, 1.5, 1)]))
    study = study.changed(sites=study.sites.updated([2], cost=3.424))
    price = price_of_safety(study, study.solve())
    assert price.extra_cost == pytest.approx(2.424)
    assert price.sentence == (
        "With its safety rules, this plan costs 18 % more (an everyday cost of 15.5 against 13.1). "
        "Its weighted objective is 69 % higher (73.9 against 43.7). "
        "Without the rules, an outage of 'flood' would strand 100 % of the demand."
    )
    assert price_of_safety(study, study.with_settings(separate_zones=False).solve()) is None


@pytest.mark.parametrize("objective", ["cost", "expected"])
@pytest.mark.parametrize("seed", range(3))
def test_expected_figures_equal_enumeration_when_a_zone_fails_as_one(seed, objective):
    study = zoned(seed, separate_zones=False, objective=objective, penalty=90, weights=(1, 0.3, 0.1))
    chance = dict(zip(study.sites.ids, [0.3, 0.1, 0.2, 0.05, 0.2, 0.4, 0.3], strict=True))
    result = study.changed(sites=replace(study.sites, failure_probability=list(chance.values()))).solve()
    travel = lost = 0
    # Each zone draws one number from 0 to 1, and its sites with a greater probability are down.
    steps = [itertools.pairwise(sorted({0, 1, *(chance[site] for site in group)})) for group in GROUPS]
    for draws in itertools.product(*steps):
        down = [
            site
            for group, (low, _) in zip(GROUPS, draws, strict=True)
            for site in group
            if chance[site] > low
        ]
        found = outage(result, set(down) & set(result.open_ids))
        likelihood = np.prod([high - low for low, high in draws])
        travel += likelihood * np.nansum(found.distances * result.demand.demand)
        lost += likelihood * found.stranded_demand
    expected = expected_service(result)
    assert (expected.travel, expected.stranded_demand) == pytest.approx((travel, lost))
    if objective == "expected":
        assert result.plan.objective_value == pytest.approx(result.plan.opening_cost + travel + 90 * lost)


def test_the_probability_outdates_only_a_plan_of_least_expected_cost():
    for objective, outdated in (("cost", False), ("expected", True)):
        study = on_a_line(objective=objective, penalty=900, failure_probability=0.1)
        assert study.with_settings(failure_probability=0.2).is_outdated(study.solve()) == outdated


def test_regions_count_the_sites_that_have_one():
    study = on_a_line(per_region=(2, None), region_column="grid")
    assert {"b", "c"} <= set(study.solve().open_ids)
    assert "Site a, d and e has no region" in study.solve().caveats[0]
    assert "the number of sites per region" in " ".join(study.evaluate(["a", "b"]).caveats)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"per_region": (1, 2)}, "no spare column 'region'. Give --region-column one of 'grid'"),
        ({"per_region": (3, 1)}, "the least number first"),
        ({"per_region": 2}, "a least and a greatest whole number"),
        ({"objective": "expected", "penalty": 5}, "states no failure probability.*--failure-probability"),
        ({"objective": "expected", "failure_probability": 0.1}, "--penalty"),
    ],
)
def test_what_is_missing_is_named_with_its_option(settings, message):
    with pytest.raises(InputError, match=message):
        on_a_line(**settings).solve()


def test_a_hazard_needs_the_sites_places():
    with pytest.raises(InputError, match=r"s0, s1.* has no coordinates.*'flood'"):
        matrix_study(0).changed(zones=Zones(hazards=[box("flood", 0, 0, 1, 1)])).solve()


def test_zones_and_rules_are_saved(tmp_path):
    study = on_a_line(capacity_rule="outage", per_region=(None, 1), region_column="grid", penalty=7)
    study = study.changed(zones=Zones(column="grid", hazards=[box("flood", -1, -1, 0.5, 1)]))
    save_study(study.with_result(result := study.solve()), tmp_path / "a.plan")
    again = open_study(tmp_path / "a.plan")
    assert again.scenario == study.scenario
    assert again.zones.hazards[0].areas == study.zones.hazards[0].areas
    assert again.result.zoning.labels == ("flood", "g", "g", None, None)
    assert (again.is_outdated(again.result), again.solve().open_ids) == (False, result.open_ids)


def test_sites_spent_on_points_with_no_route_to_the_rest_are_a_caveat():
    study = matrix_study(0, weights=(1, 0.25))
    table = study.matrix.values.copy()
    table[:2, 2:] = table[2:, :2] = np.inf
    demand = replace(study.demand, demand=[1, 1, *[4] * 12])
    result = study.changed(demand=demand, matrix=DistanceMatrix(demand.ids, study.sites.ids, table)).solve()
    assert result.caveats[0].startswith(
        f"2 of the {len(result.open_ids)} open sites can serve only 2 points with no route to the rest, "
        "4 % of the demand: p0 and p1."
    )


def test_porto_alegre_survives_the_flood_of_2024_only_under_the_two_rules(data):
    path = data / "hazards" / "porto-alegre-flood-2024.geojson"
    people = read_demand(data / "points" / "poa_hexgrid.csv")
    people = people.take(np.flatnonzero(people.demand > 0)[::6])
    places = people.lonlat[::5]
    study = Study(
        network=open_network(data / "osm" / "porto-alegre.osm.pbf"),
        demand=people,
        sites=Sites(range(len(places)), places, capacity=people.demand.sum() / 7),
        zones=Zones(hazards=[read_hazard(path)]),
        scenarios=[Scenario(site_count=12, allow_shortfall=True, separate_zones=False)],
    )
    polygons = shapely.get_parts(shapely.from_geojson(path.read_text()))
    flooded = shapely.intersects_xy(shapely.union_all(shapely.make_valid(polygons)), *places.T)
    for settings, is_safe in (({}, False), ({"separate_zones": True, "capacity_rule": "outage"}, True)):
        result = study.with_settings(**settings).solve()
        flood = [study.sites.ids[site] for site in result.plan.open_sites if flooded[site]]
        assert outage(result, zones=[path.stem]).failed.tolist() == study.sites.positions(flood).tolist()
        fullest = max(max(loads_with(result, out).values()) for out in (flood, *zip(result.open_ids)))
        assert (fullest <= people.demand.sum() / 7) == is_safe
    assert sum(loads_with(result, flood).values()) == sum(loads_with(result, ()).values())
