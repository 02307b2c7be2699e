"""Plans against today, on places along a line, where each figure can be worked out by hand."""

import re

import numpy as np
import pytest

from planner import (
    Demand,
    DistanceMatrix,
    InputError,
    Scenario,
    Sites,
    Study,
    Zones,
    added_sites_curve,
    against_today,
)


def line(today="AB", settings=None, reach=np.inf, **sites):
    """Demand of 1, 2, 3 and 4 at 0, 10, 30 and 60, with sites A to D at the same places."""
    table = np.abs(np.subtract.outer([0, 10, 30, 60], [0, 10, 30, 60])).astype(float)
    given = {"cost": 50, "existing": [one in today for one in "ABCD"]} | sites
    return Study(
        demand=Demand("pqrs", demand=[1, 2, 3, 4]),
        sites=Sites("ABCD", **given),
        matrix=DistanceMatrix("pqrs", "ABCD", np.where(table <= reach, table, np.inf)),
        scenarios=(Scenario(**{"requirement": 1, "currency": "$"} | (settings or {})),),
    )


def test_with_no_existing_site_there_is_no_today():
    assert against_today(line("").solve()) is None
    with pytest.raises(InputError, match="--existing-column"):
        added_sites_curve(line(""))
    with pytest.raises(InputError, match=r"--max-closed.*--existing-column"):
        line("", {"max_closed": 1}).solve()


def test_the_figures_of_a_change():
    result = line(closing_cost=[7, 0, 0, 0]).solve()
    against = against_today(result)
    assert against is against_today(result)
    assert (against.opened, against.closed, against.moved_demand) == (("C", "D"), ("A",), 8)
    assert (against.today.everyday_cost, result.everyday_cost, result.plan.cost) == (360, 160, 167)
    assert (against.saving, against.closing_cost, against.mean_distance_today) == (200, 7, 26)
    assert (against.worst_outage_today.site_ids, against.worst_outage_today.mean_distance) == (("B",), 35)
    assert (against.worst_outage.site_ids, against.worst_outage.mean_distance) == (("D",), 13)
    assert "falls by $200 (56 %), from $360 to $160. Closing costs $7, once." in against.sentence
    assert not against.broken_rules


@pytest.mark.parametrize("seed", range(8))
def test_money_in_words_is_the_everyday_cost_whatever_backups_and_closing_cost(seed):
    random = np.random.default_rng(seed)
    costs, picked = random.integers(0, 300, 4), random.permutation(4)[: 2 + seed % 2].tolist()
    study = line("AC", {"requirement": 2, "weights": (1, 0.9)}, cost=costs, closing_cost=500)
    before, after = (
        costs[sites].sum() + np.asarray(study.matrix.values)[:, sites].min(axis=1) @ [1, 2, 3, 4]
        for sites in ([0, 2], picked)
    )
    sentence = against_today(study.evaluate(["ABCD"[site] for site in picked])).sentence
    if sorted(picked) == [0, 2]:
        assert "$" not in sentence
        return
    verb, *figures = re.search(
        r"cost (\w+) by \$(\d+) \((.*?) %\), from \$(\d+) to \$(\d+)", sentence
    ).groups()
    assert verb == ("falls" if after < before else "rises")
    size = abs(after - before)
    assert list(map(float, figures)) == [size, pytest.approx(100 * size / before, rel=0.05), before, after]


@pytest.mark.parametrize(
    ("study", "cost", "words"),
    [
        (line("A", {"requirement": 2}), 400, "too few backups for 4 demand points"),
        (line(settings={"cutoffs": 25}), 360, "past the cutoff for 1 demand point (s; 40 % of the demand)"),
        (line(capacity=4), 360, "the load of B is 9, against a capacity of 4"),
        (line(status=["forbidden", *["candidate"] * 3]), 360, "uses A, which must close"),
        (line(settings={"must_close": "B"}), 360, "uses B, which must close"),
        (line(settings={"budget": 60}), 360, "cost $100, against a budget of $60"),
        (line(settings={"service_level": 0.9, "within": 20}), 360, "60 % of the demand is within 20"),
        (line(reach=30), 160, "no site serves 1 demand point (s; 40 %"),
        (
            line(settings={"requirement": 2}, columns={"grid": "xxyz"}).changed(zones=Zones(column="grid")),
            360,
            "two sites in one zone serve 4 demand points",
        ),
    ],
)
def test_today_is_evaluated_where_it_breaks_a_rule_and_that_is_said(study, cost, words):
    against = against_today(study.solve())
    assert against.today.everyday_cost == cost
    assert [words in rule for rule in against.broken_rules] == [True]


def test_today_keeps_the_capacities_where_it_can():
    against = against_today(line(capacity=[4, 7, 9, 9]).solve())
    # Of the 9 that B is nearest to, the 2 at q move to A, which is 10 farther.
    assert (against.today.everyday_cost, against.broken_rules) == (380, ())


def test_today_has_the_scenarios_own_demand():
    assert against_today(line(settings={"growth": 2}).solve()).today.everyday_cost == 100 + 2 * 260


def test_a_plan_that_serves_less_is_not_flattered():
    study = line("BD", {"allow_shortfall": True}, reach=20)
    against = against_today(study.evaluate(["A"]))
    assert (against.saving, against.like_for_like_saving, against.no_longer_served) == (100, 40, 7)
    assert "serves 30 % of the demand and today 100 %" in against.sentence
    assert "For the demand that both serve, it falls by $40" in against.sentence
    assert "Where both serve, the mean trip rises from 3.33 to 6.67" in against.sentence


def test_a_today_that_reaches_nobody_is_still_a_today():
    study = line("A")
    table = np.where([True, False, False, False], np.inf, study.matrix.values)
    against = against_today(study.changed(matrix=DistanceMatrix("pqrs", "ABCD", table)).solve())
    assert (against.today.everyday_cost, against.newly_served) == (50, 10)
    assert "site A has no route" in " ".join(against.broken_rules)


def test_with_no_money_the_sentence_has_none():
    sentence = against_today(line(settings={"currency": "", "site_count": 3}, cost=None).solve()).sentence
    assert "mean trip falls from 26 to 1," in sentence and "cost" not in sentence


@pytest.mark.parametrize(("opening_cost", "cost"), [(None, 0 + 100), (20, 20 + 100)])
def test_an_existing_site_with_no_cost_is_paid_for_or_shares_the_running_cost(opening_cost, cost):
    result = line("B", {"opening_cost": opening_cost}, cost=[50, None, 50, 50]).solve()
    assert (result.open_ids, result.plan.opening_cost) == (("B", "C", "D"), cost)
    assert any("1 existing site (B)" in note for note in result.warnings)


@pytest.mark.parametrize(
    ("settings", "plans", "gains"),
    [
        ({}, ["AB", "ABD", "ABCD"], (0, 150, 10)),
        ({"max_closed": 1}, ["BD", "BCD", "ABCD"], (190, 10, -40)),
        ({"must_close": "A"}, ["B", "BD", "BCD"], (40, 150, 10)),
        ({"must_open": "C", "hand_picked": "A"}, ["ABC", "ABCD"], (90, 70)),
    ],
)
def test_the_curve_adds_to_today(settings, plans, gains):
    curve = added_sites_curve(line(settings=settings))
    assert ["".join(point.result.open_ids) for point in curve.points] == plans
    assert (curve.today.everyday_cost, curve.gains, curve.skipped) == (360, gains, ())


def test_a_step_that_serves_other_demand_has_no_gain():
    curve = added_sites_curve(line(settings={"allow_shortfall": True}, reach=30), [1, 2])
    assert curve.gains == (None, 10)
