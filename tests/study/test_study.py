from dataclasses import replace

import numpy as np
import pytest

from planner import Demand, DistanceMatrix, InfeasibleError, InputError, Sites, Study, Travel
from tests.study.cases import best_by_enumeration, grid_study, matrix_study


@pytest.mark.parametrize("seed", range(4))
def test_the_result_is_the_enumerated_optimum(seed):
    study = matrix_study(seed)
    cost, ids = best_by_enumeration(study, (1, 0.4, 0.1))
    result = study.solve()
    assert (result.plan.cost, result.open_ids) == (pytest.approx(cost), ids)
    assert result.proof == "proven optimal"
    assert result.loads.sum() == pytest.approx(study.demand.demand.sum() * 1.5)


def by_hand(**settings):
    """Sites at 1, 2 and 4 from each of three points."""
    demand = Demand(
        "abc", demand=[1, 10, 100], requirement=[np.nan, 1, np.nan], weights=[None, None, (2, 2, 1)]
    )
    matrix = DistanceMatrix("cba", "xyz", [[1, 2, 4]] * 3)
    return Study(demand=demand, sites=Sites("xyz"), matrix=matrix).with_settings(**settings)


def test_what_a_point_states_comes_before_the_scenario():
    result = by_hand(weights=(1, 0.5), opening_cost=7, cost_rate=3).solve()
    assert result.weights.tolist() == [[1, 0.5, 0], [1, 0, 0], [2, 2, 1]]
    assert result.plan.cost == pytest.approx(21 + 3 * (1 * 2 + 10 * 1 + 100 * 10))
    assert [(one.points, one.worst_distance) for one in result.ranks] == [(3, 1), (2, 2), (1, 4)]
    assert result.served.tolist() == [[111, 0, 0], [0, 101, 0], [0, 0, 100]]


def test_no_costs_at_all_is_an_error_unless_the_sites_are_limited():
    with pytest.raises(InputError, match=r"No site has an opening cost.*--site-count"):
        by_hand().solve()
    assert by_hand(site_count=3).solve().plan.opening_cost == 0


def test_a_missing_cost_is_never_taken_as_zero():
    study = by_hand(site_count=3).changed(sites=Sites("xyz", cost=[5, np.nan, 5]))
    with pytest.raises(InputError, match="Site y has no opening cost"):
        study.solve()
    assert study.with_settings(opening_cost=1).solve().plan.opening_cost == 11


def test_too_few_weights_names_the_point():
    study = by_hand(weights=(1,), opening_cost=1)
    with pytest.raises(InputError, match=r"b \(requirement 2, 1 weight\)"):
        study.changed(demand=study.demand.updated([1], requirement=2)).solve()


def test_an_absurd_requirement_is_refused_at_once():
    with pytest.raises(InfeasibleError, match="1,000,000,000"):
        by_hand(requirement=10**9, opening_cost=1).solve()


def test_hand_picked_sites_are_priced_whatever_the_site_rules():
    study = matrix_study(1, site_count=5)
    result = study.changed(sites=study.sites.updated([0], status="forbidden")).evaluate(["s4", "s0", "s2"])
    service = study.demand.demand @ np.sort(study.matrix.values[:, [0, 2, 4]]) @ [1, 0.4, 0.1]
    assert result.open_ids == ("s0", "s2", "s4")
    assert result.plan.cost == pytest.approx(service + study.sites.cost[[0, 2, 4]].sum())
    assert result.plan.status == "feasible"
    assert result.plan.lower_bound <= best_by_enumeration(study, (1, 0.4, 0.1), 3)[0]


def test_edits_outdate_a_result_but_search_settings_do_not():
    study = matrix_study(0)
    study = study.with_result(study.solve())
    renamed = study.with_settings(name="Mine", seed=4, method="greedy")
    assert not renamed.is_outdated(renamed.result)
    assert study.with_settings(weights=(1, 1, 1)).is_outdated(study.result)
    assert study.changed(sites=study.sites.updated([0], cost=1)).is_outdated(study.result)


def test_scenarios_keep_their_own_results():
    study = matrix_study(0)
    study = study.with_result(study.solve()).duplicate_scenario("Four").with_settings(site_count=4)
    study = study.with_result(study.solve()).duplicate_scenario("Spare").without_scenario("Four")
    assert [one.name for one in study.scenarios] == ["Base", "Spare"]
    assert (study.scenario.name, len(study.result.open_ids)) == ("Spare", 4)
    assert study.using("Base").result.scenario.site_count is None
    with pytest.raises(InputError, match="one name"):
        study.with_settings(name="Base")
    with pytest.raises(InputError, match="no scenario 'Four'"):
        study.using("Four")


def test_another_network_reopens_closed_roads_but_keeps_closed_areas():
    area = ((10, 50), (10.01, 50), (10, 50.01))
    study, _, _ = grid_study(travel=Travel(closed_edges=[3], closed_areas=[area]))
    assert study.changed(name="Same roads").scenario.travel.closed_edges == (3,)
    assert study.changed(network=replace(study.network)).scenario.travel == Travel(closed_areas=[area])


def test_the_proof_is_a_share_of_the_bound():
    result = matrix_study(0).solve()
    plan = replace(result.plan, status="feasible", objective_value=125.0, objective_bound=100.0)
    assert replace(result, plan=plan).proof == "at most 25 % above the best possible"


def test_a_shortfall_that_leaves_nobody_served_is_no_plan():
    with pytest.raises(InfeasibleError, match="serve nobody"):
        matrix_study(0, cutoffs=(0.5,), allow_shortfall=True).solve()
