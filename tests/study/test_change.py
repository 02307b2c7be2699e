"""Closing costs, a limit on closures, a service level and suppliers together, against enumeration."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from planner import (
    Demand,
    DistanceMatrix,
    InfeasibleError,
    Scenario,
    Sites,
    Study,
    Suppliers,
    against_today,
    open_study,
    save_study,
)
from planner.study.placed_sites import NOTES

POINTS, SITES = 4, 5


def seeded(seed):
    random = np.random.default_rng(seed)

    def maybe(value):
        return value if random.random() < 0.6 else None

    demand, table = random.integers(1, 9, POINTS), random.uniform(1, 20, (POINTS + 2, SITES))
    sites = Sites(
        "ABCDE",
        cost=random.choice([0, 30, 90], SITES),
        handling_cost=random.choice([0, 3, 8], SITES),
        capacity=maybe(demand.sum() * random.uniform(0.4, 1.1, SITES)),
        existing=random.permutation(SITES) < random.integers(2, 4),
        closing_cost=random.choice([0, 20, 150], SITES),
    )
    scenario = Scenario(
        weights=(1, 0.3)[: 1 + seed % 2],
        cost_rate=0.8,
        inbound_rate=0.4,
        max_sites=maybe(3),
        max_closed=maybe(int(random.integers(2))),
        must_close=("A",) if seed % 5 == 0 else (),
        service_level=maybe(0.7),
        within=9,
    )
    matrix = DistanceMatrix([*"pqrs", "port", "plant"], sites.ids, table)
    return Study(
        demand=Demand("pqrs", demand=demand),
        sites=sites,
        suppliers=Suppliers(["port", "plant"]),
        matrix=matrix,
        scenarios=(scenario,),
    )


def best_service(study, opened):
    """The least weighted service cost of these sites and its everyday part, over all assignments; or None."""
    scenario, sites, demand = study.scenario, study.sites, study.demand.demand
    table, weights = np.asarray(study.matrix.values), np.array(scenario.weights)
    if not (orders := list(itertools.permutations(opened, len(weights)))):
        return None
    # Assignments × points × ranks.
    chosen = np.array(orders)[np.indices([len(orders)] * POINTS).reshape(POINTS, -1).T]
    trips = table[np.arange(POINTS)[:, None], chosen]
    unit_costs = 0.8 * trips + (sites.handling_cost + 0.4 * table[POINTS:].min(axis=0))[chosen]
    loads = demand[:, None] * weights
    kept = (trips[:, :, 0] <= 9) @ demand >= (scenario.service_level or 0) * demand.sum() - 1e-9
    for site in opened:
        kept &= ((chosen == site) * loads).sum(axis=(1, 2)) <= sites.capacity[site]
    costs = np.where(kept, (unit_costs * loads).sum(axis=(1, 2)), np.inf)
    return (costs.min(), unit_costs[costs.argmin(), :, 0] @ demand) if kept.any() else None


def enumerated(study):
    """By the open sites' ids, the cost and the everyday cost."""
    scenario, sites, plans = study.scenario, study.sites, {}
    for count in range(1, min(scenario.max_sites or SITES, SITES) + 1):
        for opened in itertools.combinations(range(SITES), count):
            ids = tuple(sites.ids[site] for site in opened)
            closed = np.setdiff1d(np.flatnonzero(sites.existing), opened)
            too_many = scenario.max_closed is not None and len(closed) > scenario.max_closed
            if not (too_many or set(ids) & set(scenario.must_close)) and (
                found := best_service(study, opened)
            ):
                opening = sites.cost[list(opened)].sum()
                plans[ids] = opening + found[0] + sites.closing_cost[closed].sum(), opening + found[1]
    return plans


def check(seed):
    """Returns whether there is a plan, and whether today keeps the rules."""
    study = seeded(seed)
    if not (plans := enumerated(study)):
        with pytest.raises(InfeasibleError):
            study.solve()
        return False, False
    result = study.solve()
    best = min(cost for cost, _ in plans.values())
    assert (result.plan.cost, result.plan.status) == (pytest.approx(best), "optimal"), seed
    assert (result.plan.cost, result.everyday_cost) == pytest.approx(plans[result.open_ids]), seed
    existing, against = np.flatnonzero(study.sites.existing), against_today(result)
    found = best_service(study, existing.tolist())
    assert (found is None) == any("must close" not in rule for rule in against.broken_rules), seed
    if found:
        saving = study.sites.cost[existing].sum() + found[1] - result.everyday_cost
        assert against.saving == pytest.approx(saving, abs=1e-6), seed
    return True, bool(found)


def test_plans_and_savings_agree_with_enumeration():
    plans, lawful_todays = np.sum([check(seed) for seed in range(14)], axis=0)
    assert 0 < lawful_todays < plans


def test_a_saved_study_keeps_its_today(tmp_path):
    study = seeded(2).with_settings(max_closed=3, must_close="A", service_level=None, ignore_capacities=True)
    study = study.changed(sites=study.sites.updated([0], existing=True, closing_cost=7))
    save_study(study := study.with_result(study.solve()), tmp_path / "a.plan")
    again = open_study(tmp_path / "a.plan")
    assert (again.scenario.max_closed, again.sites.closing_cost[0]) == (3, 7)
    assert again.result.plan.closing_cost == study.result.plan.closing_cost >= 7
    assert against_today(again.result).sentence == against_today(study.result).sentence


@pytest.mark.parametrize("max_closed", [None, 1])
def test_the_bound_for_every_place_holds_with_closing_costs(max_closed):
    random = np.random.default_rng(1)
    demand = Demand(range(25), random.uniform(0, 2, (25, 2)))
    today = Sites("ABC", [[0, 0], [0.1, 0], [2, 2]], existing=True, closing_cost=[20, 60, 900])
    scenario = Scenario(requirement=1, site_count=3, max_closed=max_closed)
    grid = np.indices((15, 15)).reshape(2, -1).T / 7
    on_grid = Study(demand=demand, sites=today.added(grid), scenarios=(scenario,)).solve()
    placed = Study(
        demand=demand, sites=replace(today, notes=(NOTES["anywhere"],)), scenarios=(scenario,)
    ).solve()
    assert against_today(placed).closed == against_today(on_grid).closed
    assert 0.99 * on_grid.plan.cost < placed.plan.lower_bound <= placed.plan.cost <= on_grid.plan.cost
    assert "among" not in placed.proof
