"""A solve from an earlier result does less work, and its bound is true for the edited study."""

import numpy as np
import pytest

from planner import Demand, Problem, Sites, Study, Travel, solve
from planner.solver import earlier, parameters
from planner.solver.distances.lists import NearestSites
from planner.solver.lagrangian.augmented import AugmentedLagrangian

RANDOM = np.random.default_rng(0)
POINTS, PLACES, COSTS = RANDOM.random((400, 2)), RANDOM.random((60, 2)), RANDOM.uniform(150, 250, 60)


def sites(rows=range(60), places=PLACES, costs=COSTS, **more):
    return Sites(rows, places[rows], cost=costs[rows], **more)


@pytest.fixture
def solved(monkeypatch):
    monkeypatch.setattr(parameters, "COMPLETE_PAIRS", 0)
    study = Study(demand=Demand(range(400), POINTS), sites=sites(range(59)))
    return study, study.solve()


def edited(study, result, edit):
    first, every = result.plan.open_sites[0], np.arange(59)
    moved = np.where(np.arange(60)[:, None] == np.setdiff1d(every, result.plan.open_sites)[0], 0.5, PLACES)
    return {
        "deleted": lambda: study.changed(sites=sites(np.delete(every, first))),
        "added": lambda: study.changed(sites=sites(costs=np.append(COSTS[:59], 0))),
        "moved": lambda: study.changed(sites=sites(every, moved, np.where(moved[:, 0] == 0.5, 0, COSTS))),
        "reversed": lambda: study.changed(sites=sites(every[::-1])),
        "handling": lambda: study.changed(sites=sites(every, handling_cost=9.0 * (every == first))),
        "fewer points": lambda: study.changed(demand=Demand(range(9, 400), POINTS[9:])),
        "moved points": lambda: study.changed(demand=Demand(range(400), POINTS[::-1] / 2)),
        "more points": lambda: study.changed(demand=Demand(range(460), np.vstack([POINTS, PLACES]))),
        "weights": lambda: study.with_settings(weights=(1, 0.5)),
        "backups": lambda: study.with_settings(requirement=3),
        "miles": lambda: study.with_settings(travel=Travel(unit="mi")),
        "cutoff": lambda: study.with_settings(cutoffs=(35,)),
    }[edit]()


EDITS = ["deleted", "added", "moved", "reversed", "handling", "fewer points", "moved points", "more points"]
EDITS += ["weights", "backups", "miles", "cutoff"]


@pytest.mark.parametrize("edit", EDITS)
def test_the_plan_and_the_bound_are_those_of_the_edited_study(solved, edit, monkeypatch):
    study = edited(*solved, edit)
    plan = study.solve(start=solved[1]).plan
    monkeypatch.undo()
    best = solve(study.problem(), "exact").cost
    assert plan.lower_bound <= best * (1 + 1e-9)
    assert plan.cost <= best * 1.003


def calls(monkeypatch, owner, name):
    """The arguments of each call from now on."""
    seen, method = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: seen.append(given) or method(*given))
    return seen


def test_the_multipliers_and_the_lists_are_used_again(solved, monkeypatch):
    study = edited(*solved, "deleted")
    sweeps, measured = (
        calls(monkeypatch, AugmentedLagrangian, "sweep"),
        calls(monkeypatch, NearestSites, "_measure"),
    )
    starts, plan = calls(monkeypatch, AugmentedLagrangian, "start"), solved[1].plan
    study.solve(start=solved[1], target_gap=0.002)
    assert starts[0][1].tolist() == earlier._kept[plan].thresholds.tolist()
    warm, lists = len(sweeps), sum(len(points) for _, points, _ in measured)
    study.solve(target_gap=0.002)
    assert warm < len(sweeps) - warm
    assert lists < 100


def test_the_plan_is_the_same_when_the_lists_are_gone(solved):
    study = edited(*solved, "deleted")
    kept = study.solve(start=solved[1]).plan
    earlier._latest.clear()
    measured = study.solve(start=solved[1]).plan
    assert (kept.cost, kept.lower_bound) == (measured.cost, measured.lower_bound)


def test_a_plan_of_other_distances_lends_no_lists(solved):
    problem = solved[0].problem()
    plan = solve(other := Problem(problem.distances[::-1] * 0.7, COSTS[:59]), start=solve(problem))
    assert plan.lower_bound <= solve(other, "exact").cost * (1 + 1e-9)


def test_multipliers_in_another_unit_are_not_used(solved, monkeypatch):
    problem = solved[0].problem()
    plan, starts = solve(problem), calls(monkeypatch, AugmentedLagrangian, "start")
    solve(Problem(smaller := problem.distances / 1000, COSTS[:59] / 1000), start=plan)
    assert starts[0][1].max() <= smaller.max()
