from itertools import combinations_with_replacement

import numpy as np
import pytest
from pyproj import Geod
from scipy.optimize import minimize

from planner import (
    Demand,
    DistanceMatrix,
    InfeasibleError,
    InputError,
    Monitor,
    Scenario,
    Sites,
    Study,
    generate_sites,
    open_sample,
    open_study,
    price_of_resilience,
    read_demand,
    save_study,
    site_count_curve,
)
from planner.geocoding.towns import towns
from planner.study.placed_sites import beside

SPHERE = Geod(a=6371.0088, f=0)


def kilometres(points, places):
    return SPHERE.inv(*np.broadcast_arrays(*points.T[:, :, None], *np.atleast_2d(places).T[:, None, :]))[2]


def cost_of(demand, places, weights=(1, 0.25)):
    return demand.demand @ np.sort(kilometres(demand.lonlat, places))[:, : len(weights)] @ weights


def inland(count, seed=0, **settings):
    random = np.random.default_rng(seed)
    places = random.uniform((-104, 35), (-94, 43), (count, 2))
    demand = Demand(range(count), places, demand=random.integers(1, 30, count))
    return Study(demand=demand, scenarios=(Scenario(**settings),))


@pytest.fixture(scope="module")
def solved():
    study = inland(30, site_count=3)
    return study.with_result(study.solve())


@pytest.mark.parametrize("seed", range(3))
def test_the_plan_and_its_bound_enclose_what_a_general_optimiser_finds(seed):
    study = inland(12, seed, site_count=3)
    result, random = study.solve(), np.random.default_rng(seed)
    best = min(
        minimize(lambda flat: cost_of(study.demand, flat.reshape(3, 2)), start.ravel(), method="BFGS").fun
        for start in random.uniform((-104, 35), (-94, 43), (6, 3, 2))
    )
    assert result.plan.cost == pytest.approx(cost_of(study.demand, result.sites.lonlat))
    assert result.plan.lower_bound <= best
    assert result.plan.cost <= best * 1.001
    assert result.plan.gap < 0.02
    assert "among" not in result.proof


@pytest.mark.parametrize("opening_cost", [3000, 20000])
def test_with_opening_costs_no_plan_on_a_grid_is_below_the_bound(opening_cost):
    study = inland(8, opening_cost=opening_cost, requirement=1)
    result = study.solve()
    grid = np.stack(np.meshgrid(np.linspace(-104, -94, 4), np.linspace(35, 43, 4)), axis=2).reshape(-1, 2)
    table = kilometres(study.demand.lonlat, np.vstack([grid, study.demand.lonlat]))
    best = min(
        opening_cost * len(set(chosen)) + study.demand.demand @ table[:, chosen].min(axis=1)
        for chosen in combinations_with_replacement(range(table.shape[1]), 4)
    )
    assert 0.98 * result.plan.cost < result.plan.lower_bound <= result.plan.cost <= best * 1.0002


def test_the_order_of_the_rows_changes_nothing(solved):
    order = np.random.default_rng(1).permutation(30)
    again = Study(demand=solved.demand.take(order), scenarios=solved.scenarios).solve()
    assert again.sites.lonlat.tolist() == solved.sites.lonlat.tolist()
    assert again.plan.assignments.tolist() == solved.result.plan.assignments[order].tolist()


def test_the_study_shows_only_the_named_sites_of_the_active_scenario(solved):
    assert solved.sites.ids == solved.result.open_ids == solved.sites.columns["place"]
    assert all(one[-2:].isupper() for one in solved.sites.ids)
    assert "GeoNames" in solved.result.credit
    more = solved.duplicate_scenario("Five").with_settings(site_count=5)
    more = more.with_result(more.solve(start=solved.result))
    assert (len(more.sites), len(more.using("Base").sites)) == (5, 3)
    assert not any(map(more.is_outdated, more.results))
    assert more.without_scenario("Five").sites is solved.sites
    assert not more.without_scenario("Base").is_outdated(more.result)


def test_a_saved_study_stays_current_and_greenfield(solved, tmp_path):
    more = solved.duplicate_scenario("Four").with_settings(site_count=4)
    save_study(more.with_result(more.solve()), tmp_path / "a.plan")
    opened = open_study(tmp_path / "a.plan")
    assert opened.is_greenfield
    assert not any(map(opened.is_outdated, opened.results))


def test_a_required_site_stays_in_its_row_and_takes_its_new_name(solved):
    moved = solved.changed(sites=solved.sites.updated([1], status="required", lonlat=(-104.99, 39.74)))
    assert moved.is_outdated(solved.result)
    result = moved.solve()
    assert (result.sites.ids[1], len(result.open_ids), len(result.sites)) == ("Denver CO", 3, 3)
    assert result.plan.cost == pytest.approx(cost_of(solved.demand, result.sites.lonlat))
    assert result.plan.lower_bound > solved.result.plan.cost


def test_a_forbidden_site_is_not_replaced_by_its_neighbour(solved):
    result = solved.changed(sites=solved.sites.updated([0], status="forbidden")).solve()
    assert kilometres(result.sites.lonlat[result.is_open], solved.sites.lonlat[0]).min() > 10


def test_new_sites_take_the_terms_of_those_that_they_replace(solved):
    room = 0.4 * solved.demand.demand.sum()
    study = solved.changed(sites=solved.sites.updated(range(3), capacity=room, cost=70))
    result = study.with_settings(site_count=4).solve()
    assert (result.sites.capacity.tolist(), result.plan.opening_cost) == ([room] * 4, 280)
    assert result.loads.max() <= room
    assert result.proof.endswith("among the generated candidates")


def test_a_site_keeps_out_of_the_lake_that_the_demand_surrounds():
    shore = [
        (-87.91, 43.04),
        (-86.24, 43.23),
        (-87.83, 42.58),
        (-86.27, 42.40),
        (-87.72, 43.75),
        (-86.44, 43.95),
    ]
    study = Study(demand=Demand(range(6), shore)).with_settings(site_count=1, requirement=1)
    result = study.solve()
    assert not -87.6 < result.sites.lonlat[0, 0] < -86.6
    assert result.plan.lower_bound <= result.plan.cost


def test_towns_give_the_best_town_by_enumeration():
    study = inland(15, site_count=1, requirement=1)
    result = study.changed(sites=generate_sites(study, "towns")).solve()
    rows = np.flatnonzero((np.abs(towns().lonlat - (-99, 39)) < 6).all(axis=1))
    costs = study.demand.demand @ kilometres(study.demand.lonlat, towns().lonlat[rows])
    assert (
        result.plan.lower_bound
        <= costs.min() * (1 + 1e-9)
        <= result.plan.cost * (1 + 1e-8)
        <= costs.min() * 1.0004
    )
    assert result.open_ids[0] in map(towns().name, rows[costs < costs.min() * 1.0004])


def test_one_site_covers_points_from_a_place_that_is_none_of_them():
    corners = Demand("abc", [(-100, 40), (-98, 40), (-99, 41.3)])
    study = Study(demand=corners).with_settings(requirement=1)
    assert len(study.with_settings(objective="fewest", cutoffs=115).solve().open_ids) == 1
    worst = study.with_settings(objective="worst", site_count=1).solve()
    assert np.ptp(kilometres(corners.lonlat, worst.sites.lonlat)) < 0.5


def test_more_sites_than_points_and_backups_beside_their_primary():
    result = Study(demand=Demand("ab", [(-100, 40), (-90, 40)])).with_settings(site_count=4).solve()
    assert result.distances.max() < 1
    assert len(set(result.open_ids)) == 4
    assert "stand side by side" in result.caveats[0]


def test_a_plan_that_costs_nothing_is_optimal():
    result = Study(demand=Demand("a", [(10, 50)])).with_settings(site_count=1, requirement=1).solve()
    assert (result.sites.lonlat.tolist(), result.proof) == ([[10, 50]], "proven optimal")


def test_new_sites_beside_priced_ones_need_a_cost(solved):
    study = solved.changed(sites=Sites(["own"], [(-99, 39)], cost=5).joined(solved.sites))
    with pytest.raises(InputError, match="the new ones have none"):
        study.solve()


def test_on_roads_it_does_as_well_as_every_point_a_candidate():
    sample = open_sample("warehouses")
    study = Study(demand=sample.demand.take(range(0, len(sample.demand), 12)), network=sample.network)
    study = study.with_settings(site_count=3)
    result = study.solve()
    assert result.plan.cost <= study.changed(sites=generate_sites(study, "demand")).solve().plan.cost
    again = study.changed(sites=Sites("abc", result.sites.lonlat)).evaluate(list("abc"))
    assert again.plan.cost == pytest.approx(result.plan.cost)
    assert "only among the places that were tried" in " ".join(result.caveats)


def test_sweeps_place_the_sites_of_each_plan(solved):
    curve = site_count_curve(solved, [2, 5])
    assert [len(one.result.sites) for one in curve.points] == [2, 5]
    plain = price_of_resilience(solved, solved.result).without_backups
    assert plain.everyday_cost == pytest.approx(cost_of(solved.demand, plain.result.sites.lonlat, [1]))


def test_cancel_keeps_the_first_plan_with_a_true_bound(solved):
    stages = []
    monitor = Monitor(lambda now: stages.append(now.stage), lambda: "Refining the places" in stages)
    result = solved.solve(monitor=monitor)
    assert "Cancelled" in " ".join(result.caveats)
    assert result.proof.endswith("among the generated candidates")


def test_no_plan_names_the_points_by_their_own_rows():
    demand = Demand("abc", [(-90, 40), (-100, 40), (-110, 40)], requirement=[3, 1, 1])
    with pytest.raises(InfeasibleError) as raised:
        Study(demand=demand).with_settings(site_count=2).solve()
    assert list(raised.value.points) == [0]


def test_a_distance_table_has_no_other_places():
    study = Study(demand=Demand("a"), matrix=DistanceMatrix("a", "s", [[1]]))
    with pytest.raises(InputError, match="no distances to other places"):
        generate_sites(study, "anywhere")


def test_us_cities_cost_no_more_than_with_every_city_a_candidate(data):
    demand = read_demand(data / "points" / "us-cities-top-1k.csv")
    study = Study(demand=demand).with_settings(site_count=6)
    best = study.changed(sites=Sites(demand.ids, demand.lonlat)).solve().plan
    plan = study.solve().plan
    assert plan.cost <= 1.001 * best.lower_bound
    assert plan.gap < 0.002


@pytest.mark.parametrize(("east", "stays"), [(0, True), (0.003, True), (0.5, False)])
def test_an_existing_site_moves_only_for_a_gain_worth_naming(east, stays):
    """The best place for one site is the heaviest point, which outweighs the others together."""
    demand = Demand("abc", [(-100, 39), (-98, 39), (-99, 41)], demand=[22, 10, 10])
    own = Sites(["Ours"], [(-100 + east, 39)], existing=[True])
    study = Study(demand=demand, sites=own, scenarios=(Scenario(site_count=1, weights=(1,)),))
    result = study.changed(sites=beside(own, generate_sites(study, "anywhere"))).solve()
    best, today = (cost_of(demand, place, (1,)) for place in (demand.lonlat[0], own.lonlat))
    assert (today < 1.001 * best, result.open_ids == ("Ours",)) == (stays, stays)
    assert result.plan.cost == pytest.approx(today if stays else best, rel=1e-5)
    assert 0.99 * best < result.plan.lower_bound <= best * (1 + 1e-6)
    assert result.plan.status == "feasible" or result.plan.cost == pytest.approx(best)
