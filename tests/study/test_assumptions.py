"""A scenario's own statuses, capacities, costs and growth."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from planner import (
    Demand,
    InputError,
    Scenario,
    Sites,
    Study,
    compare,
    open_study,
    price_of_resilience,
    resilience_curve,
    save_study,
)
from planner.analysis.kept_plans import from_sweep
from planner.network.routing.router import Router
from planner.report.settings_rows import settings_rows
from planner.study.site_edits import with_capacity, with_rows_edited, with_site_moved, with_site_value
from tests.study.cases import grid_study, matrix_study

WEIGHTS = np.array([1, 0.4])


def solved(study):
    return study.with_result(study.solve())


def current(study):
    return {one.scenario.name for one in study.results if not study.is_outdated(one)}


@pytest.mark.parametrize("seed", range(4))
def test_assumptions_give_the_enumerated_plan(seed):
    study = matrix_study(seed, weights=tuple(WEIGHTS))
    study = study.changed(sites=study.sites.updated([4], status="forbidden").updated([1], status="required"))
    result = study.with_settings(
        growth=1.5,
        must_open=["s0"],
        must_close=["s1"],
        may_open=["s4"],
        opening_cost_factor=2,
        site_costs={"s4": 1},
        site_handling_costs={"s2": 3},
    ).solve()
    costs, handling = study.sites.cost * 2, np.array([0, 0, 3, 0, 0, 0, 0])
    costs[4] = 1
    plans = ([0, *rest] for size in range(1, 6) for rest in itertools.combinations(range(2, 7), size))
    table, demand = study.matrix.values + handling, study.demand.demand * 1.5
    best = min((costs[one].sum() + demand @ np.sort(table[:, one])[:, :2] @ WEIGHTS, one) for one in plans)
    assert (result.plan.cost, result.plan.open_sites.tolist()) == (pytest.approx(best[0]), best[1])
    assert result.demand.demand.tolist() == demand.tolist()
    assert result.sites.status[:2] == ("required", "forbidden")


@pytest.mark.parametrize(
    ("settings", "capacities"),
    [
        ({"capacity": 30}, [10, 30, 30]),
        ({"capacity": 30, "ignore_capacities": True}, [30, 30, 30]),
        ({"capacity": 30, "capacity_factor": 2, "site_capacities": {"s2": 7}}, [20, 60, 7]),
        ({"site_capacities": {"s0": np.inf}}, [np.inf] * 3),
    ],
)
def test_a_site_s_own_capacity_is_the_last_word(settings, capacities):
    study = matrix_study(0, sites=3, **settings)
    study = study.changed(sites=study.sites.updated([0], capacity=10))
    assert study.scenario_sites.capacity.tolist() == capacities


def test_other_scenarios_stay_current_and_nothing_is_measured_again(monkeypatch, tmp_path):
    study = solved(grid_study()[0])
    assert study.result.sites is study.sites and study.result.demand is study.demand
    monkeypatch.setattr(Router, "table", lambda *_: pytest.fail("measured again"))
    study = study.duplicate_scenario("Grown").with_settings(growth=2, must_open=["corner"], capacity=200)
    assert current(study) == {"Base"}
    study = solved(study)
    assert "corner" in study.result.open_ids and study.result.loads.max() <= 200
    save_study(study, tmp_path / "a.plan")
    assert current(study) == current(open_study(tmp_path / "a.plan")) == {"Base", "Grown"}
    assert current(study.changed(demand=study.demand.updated([0], demand=3))) == set()
    assert current(study.changed(demand=study.result.demand)) == set()


def test_analyses_grow_the_demand_once():
    study = solved(matrix_study(1, mixed=True, growth=2, opening_cost_factor=3))
    plain = price_of_resilience(study, study.result).without_backups.result
    point = resilience_curve(study, backup_weights=[0.5], requirements=[2]).points[1].result
    for result in (plain, point):
        assert result.demand.demand.sum() == 2 * study.demand.demand.sum()
        assert result.opening_costs == pytest.approx(3 * study.sites.cost)
    assert len(current(study.with_result(from_sweep(study, point)))) == 2


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"must_open": ["s9"]}, "'Base' has 's9' among its sites that must open.*ids are s0"),
        ({"site_costs": {"x": 1}}, "'x' among its own opening costs"),
        ({"must_open": "s1", "must_close": ["s1"]}, "s1 is among the sites that must open and the"),
        ({"growth": 0}, "growth cannot be 0"),
        ({"site_costs": {"s1": np.inf}}, "site costs cannot be"),
        ({"site_capacities": ["s1", 4]}, "a number for each id"),
    ],
)
def test_a_slip_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        matrix_study(0, **settings).solve()


def test_the_report_tells_the_scenario_s_assumptions_from_the_study_s():
    study = matrix_study(0, growth=1.2, must_open=["s3"], site_capacities={"s1": 500})
    rows = dict(settings_rows(study.changed(sites=study.sites.updated([0], status="required")).solve()))
    assert (rows["Required sites"], rows["Sites that must open"]) == ("s0", "s3")
    assert (rows["Growth factor of demand"], rows["Capacities in this scenario"]) == ("× 1.2", "s1: 500")


def test_a_comparison_says_that_the_demand_or_the_prices_differ():
    study = matrix_study(0)
    base, grown = study.solve(), study.with_settings(name="B", growth=1.2, opening_cost_factor=2).solve()
    assert "It assumes 20 % more demand and other costs of sites." in compare(base, grown).sentence
    assert "assumes" not in compare(base, study.with_settings(site_count=4).solve()).sentence


def test_a_site_that_only_one_plan_has_is_no_other_assumption():
    demand = Demand("pq", [[8, 50], [9, 50]], demand=[9, 1])
    own = Sites(["A"], [[8, 50]], cost=[5])
    more = Sites("AB", [[8, 50], [9, 50]], cost=[5, np.nan])
    one, two = (
        Study(demand=demand, sites=sites).with_settings(requirement=1, opening_cost=3).solve()
        for sites in (own, more)
    )
    assert two.open_ids == ("A", "B") and "assumes" not in compare(one, two).sentence


def test_an_edit_goes_to_the_layer_of_a_lone_scenario_and_else_to_the_scenario():
    study = matrix_study(0)
    assert with_site_value(study, [2], "status", "required").sites.status[2] == "required"
    scaled = with_site_value(study.with_settings(opening_cost_factor=2), [2], "cost", 10.0)
    assert scaled.scenario_sites.cost[2] == 10
    two = study.duplicate_scenario("B")
    marked = with_site_value(two, [2], "status", "required")
    assert marked.sites is study.sites and marked.scenario.must_open == ("s2",)
    assert with_site_value(marked, [2], "status", "candidate").scenario == two.scenario
    renamed = with_rows_edited(marked, marked.sites.updated([2], ids="north"))
    assert renamed.scenario.must_open == ("north",)
    limited = with_capacity(two.changed(sites=replace(study.sites, capacity=range(7))), 40)
    assert set(limited.scenario_sites.capacity) == {40} and limited.sites.capacity[3] == 3


@pytest.fixture(scope="module")
def greenfield():
    """Two current scenarios, whose sites stand at Chicago and Dallas."""
    places = [(-87.65, 41.85), (-96.8, 32.78), (-87.9, 43.04), (-97.74, 30.27)]
    demand = Demand("abcd", places, demand=[900, 800, 40, 30])
    study = Study(demand=demand, sites=Sites(), scenarios=[Scenario(site_count=2, requirement=1)])
    return solved(study).duplicate_scenario("B")


def test_a_placed_site_is_forbidden_in_one_scenario_alone(greenfield, tmp_path):
    barred = greenfield.sites.ids[0]
    study = with_site_value(greenfield, [0], "status", "forbidden")
    assert current(study) == {"Base"}
    study = solved(study)
    assert current(study) == {"Base", "B"} and barred not in study.result.open_ids
    assert study.result.plan.cost > greenfield.result.plan.cost
    base = solved(study.using("Base"))
    assert barred in base.result.open_ids and set(base.scenario_sites.status) == {"candidate"}
    # An edit for all leaves only the other scenario's sites in the layer.
    edited = solved(base.with_settings(site_count=1, must_close=())).using("Base")
    edited = edited.changed(sites=edited.sites.updated([0], handling_cost=0)).using("B")
    save_study(edited, tmp_path / "a.plan")
    again = open_study(tmp_path / "a.plan").solve()
    assert again.sites.status[again.sites.ids.index(barred)] == "forbidden"


def test_a_dragged_site_keeps_its_row_takes_its_new_name_and_moves_in_no_other_scenario(greenfield):
    study = greenfield
    for place, name in (((-104.98, 39.74), "Denver CO"), ((-84.39, 33.75), "Atlanta GA")):
        study = with_site_moved(study, 1, *place)
        assert current(study) == {"Base"} and tuple(study.scenario_sites.lonlat[1]) == place
        study = solved(study)
        assert (study.sites.ids[1], tuple(study.sites.lonlat[1])) == (name, place)
        assert name in study.result.open_ids and current(study) == {"Base", "B"}
    assert study.using("Base").sites is greenfield.sites
    freed = solved(with_site_value(study, [1], "status", "candidate"))
    assert sorted(freed.result.open_ids) == sorted(greenfield.result.open_ids)


def test_a_placed_site_dragged_in_a_hand_picked_scenario_moves_there_alone(greenfield, tmp_path):
    other = greenfield.sites.ids[0]
    study = greenfield.with_result(greenfield.evaluate(greenfield.sites.ids))
    for place, name in (((-104.98, 39.74), "Denver CO"), ((-84.39, 33.75), "Atlanta GA")):
        study = with_site_moved(study, 1, *place)
        assert current(study) == {"Base"}
        save_study(study.using("Base"), tmp_path / "a.plan")
        study = solved(study)
        for result in (study.result, open_study(tmp_path / "a.plan").using("B").solve()):
            assert (result.open_ids, result.plan.method) == ((other, name), "chosen")
            assert tuple(result.sites.lonlat[result.plan.open_sites[1]]) == place
        assert current(study) == {"Base", "B"}


def test_greenfield_counts_growth_and_a_scenario_s_capacity(greenfield):
    grown = greenfield.with_settings(growth=2).solve()
    assert grown.plan.cost == pytest.approx(2 * greenfield.result.plan.cost)
    assert grown.plan.lower_bound == pytest.approx(grown.plan.cost, rel=1e-3)
    assert greenfield.with_settings(capacity=901).solve().loads.max() <= 901
