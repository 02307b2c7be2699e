import numpy as np
import pytest

from planner import (
    Demand,
    DistanceMatrix,
    Monitor,
    Sites,
    Study,
    compare,
    price_of_resilience,
    resilience_curve,
    site_count_curve,
)
from planner.analysis.sweeps import with_backups
from tests.study.cases import best_by_enumeration, matrix_study


def two_towns():
    """Alone, a site in each town is best. With backups, so is a third between them."""
    matrix = DistanceMatrix("ab", ["west", "middle", "east"], [[1, 5, 11], [11, 6, 1]])
    study = Study(demand=Demand("ab", demand=[20, 10]), sites=Sites(matrix.site_ids, cost=30), matrix=matrix)
    return study.with_settings(weights=(1, 0.5))


def test_the_price_of_resilience_by_hand():
    study = two_towns()
    price = price_of_resilience(study, study.solve())
    assert price.without_backups.result.open_ids == ("west", "east")
    assert (price.plan.everyday_cost, price.without_backups.everyday_cost) == (120, 90)
    assert (price.plan.worst_outage.extra_travel, price.without_backups.worst_outage.extra_travel) == (
        80,
        200,
    )
    assert price.sentence == (
        "Beside the best plan that ignores failures, this one costs 33 % more (an everyday cost of 120 "
        "against 90). It has 3 sites against 2. Its worst single outage sends a demand of 20 on average "
        "4 farther; the other plan's sends a demand of 20 on average 10 farther."
    )


def test_the_price_is_of_the_result_not_of_later_edits():
    study = two_towns()
    result = study.solve()
    edited = study.changed(sites=study.sites.without([0]))
    assert price_of_resilience(edited, result).extra_cost == 30


def test_each_point_of_the_resilience_curve_is_the_enumerated_optimum():
    study = matrix_study(3, mixed=True)
    curve = resilience_curve(study, backup_weights=(0.2, 1), requirements=(2, 3, 8))
    swept = [(1,), (1, 0.2), (1, 1), (1, 0.2, 0.04), (1, 1, 1)]
    costs = [best_by_enumeration(study, weights)[0] for weights in swept]
    assert [point.result.plan.cost for point in curve.points] == pytest.approx(costs)
    assert min(point.everyday_cost for point in curve.points) == pytest.approx(costs[0])
    assert curve.complete
    assert [reason.partition(",")[0] for reason in curve.skipped] == ["7 backups"] * 2


def test_each_point_of_the_site_count_curve_is_the_enumerated_optimum():
    study = matrix_study(4)
    curve = site_count_curve(study)
    expected = [best_by_enumeration(study, (1, 0.4, 0.1), count)[1] for count in range(3, 8)]
    assert [point.result.open_ids for point in curve.points] == expected
    nearest = study.matrix.values.min(axis=1)
    assert curve.points[-1].mean_distance == pytest.approx(np.average(nearest, weights=study.demand.demand))


def test_a_cancelled_sweep_keeps_its_finished_points():
    stages = []
    monitor = Monitor(lambda progress: stages.append(progress.stage), lambda: "5 sites" in stages)
    curve = site_count_curve(matrix_study(4), monitor=monitor)
    assert [point.label for point in curve.points] == ["3 sites", "4 sites"]
    assert not curve.complete


def test_a_point_of_a_curve_opens_as_a_new_scenario():
    study = matrix_study(4, name="3 sites")
    result = site_count_curve(study, [3]).points[0].result
    opened = study.with_result(result).using(result.scenario.name)
    assert [one.name for one in opened.scenarios] == ["3 sites", "3 sites (2)"]
    assert not opened.is_outdated(opened.result)


def test_plans_are_compared_by_id():
    study = two_towns()
    before = study.evaluate(["west", "east"])
    after = study.changed(sites=study.sites.without([0])).with_settings(name="No west").solve()
    change = compare(before, after)
    assert (change.gained, change.lost, change.moved, change.moved_demand) == (
        ("middle",),
        ("west",),
        ("a",),
        20,
    )
    assert change.extra_cost == (60 + 110 + 140) - (60 + 30 + 165)
    assert change.extra_everyday_cost == (60 + 110) - (60 + 30)
    assert change.sentence.startswith(
        "Beside Base, No west costs 89 % more (an everyday cost of 170 against 90). "
        "Its weighted objective is 22 % higher (310 against 255). It opens middle; it closes west."
    )


@pytest.mark.parametrize(("goal", "rules"), [("fewest", {}), ("coverage", {"site_count": 2}), ("cost", {})])
def test_without_the_backup_its_cutoff_passes_to_the_primary(goal, rules):
    study = two_towns().with_settings(objective=goal, cutoffs=(np.inf, 6), **rules)
    without = with_backups(study, 1, 0).solve()
    assert without.scenario.cutoffs == (6,)
    assert without.distances.max() <= 6
    assert "ignores failures" in price_of_resilience(study, study.solve()).sentence
