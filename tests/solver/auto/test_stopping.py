"""Progress, the time limit and Cancel. Clocks are counted here, not timed."""

import itertools
import math
import subprocess
import sys
import threading
import time
from concurrent.futures import Future
from pathlib import Path
from types import SimpleNamespace

import pytest

from planner import CancelledError, solve
from planner.progress import Monitor
from planner.solver import state as state_module
from planner.solver.auto import compiling
from planner.solver.mip.site_formulation import solve_site_formulation
from planner.solver.options import METHODS
from planner.solver.solve import warm_up
from planner.solver.state import SearchOptions, SearchState, Stopped
from tests.solver.cases import state_of, unstructured_problem
from tests.solver.oracle import every_cost, score


def cancelled_after(looks):
    count = itertools.count()
    return Monitor(cancelled=lambda: next(count) >= looks)


@pytest.mark.parametrize("method", METHODS)
def test_cancel_at_any_moment_gives_a_true_plan_and_a_true_bound(method):
    problem = unstructured_problem(1, 40, 22, weights=[1], forbidden=range(12, 22))
    problem = problem.changed(forbidden=(), opening_costs=[500] * 12 + [1e6] * 10)
    optimum = min(every_cost(problem.changed(forbidden=range(12, 22))).values())
    stopped = 0
    warm_up()
    for looks in (1, 2, 4, 7, 12, 20, 35, 60, 100, 170, 300, 500):
        plan = solve(problem, method, monitor=cancelled_after(looks))
        assert plan.cost == pytest.approx(score(problem, plan.open_sites))
        assert plan.lower_bound <= optimum * (1 + 1e-9)
        if any(note.startswith("Cancelled") for note in plan.notes):
            stopped += 1
            assert (plan.status, plan.factor) == ("feasible", None)
        elif method == "exact":
            assert plan.cost == pytest.approx(optimum)
    assert stopped >= 5


def test_cancel_before_the_start_is_an_error():
    with pytest.raises(CancelledError):
        solve(unstructured_problem(0), monitor=cancelled_after(0))


@pytest.mark.parametrize("method", METHODS)
def test_no_time_at_all_still_gives_a_plan(method):
    problem = unstructured_problem(0)
    plan = solve(problem, method, time_limit=0)
    assert plan.cost == pytest.approx(score(problem, plan.open_sites))
    assert plan.status == "feasible"
    assert plan.notes[-1].startswith("Stopped at the time limit")


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_hard_search_reports_as_it_goes_and_ends_at_the_limit(method, monkeypatch):
    warm_up()
    ticks, start = itertools.count(), time.monotonic()
    clock = SimpleNamespace(monotonic=lambda: start + next(ticks))
    monkeypatch.setattr(state_module, "time", clock)
    reports = []
    plan = solve(unstructured_problem(0, 150, 150), method, time_limit=2000, monitor=Monitor(reports.append))
    assert 2000 <= next(ticks) < 2200
    costs, bounds = zip(*((r.cost, r.lower_bound) for r in reports if r.cost is not None), strict=True)
    assert all(later <= earlier * (1 + 1e-12) for earlier, later in itertools.pairwise(costs))
    assert list(bounds) == sorted(bounds)
    assert len(set(bounds)) > 2
    assert (costs[-1], bounds[-1]) == (plan.cost, plan.lower_bound)
    assert plan.notes == ("Stopped at the time limit: this is the best plan found so far.",)


def test_cancel_reaches_into_the_integer_solver():
    def solver_threads():
        return [thread for thread in threading.enumerate() if thread.name == "solver"]

    seen = []
    monitor = Monitor(cancelled=lambda: seen.extend(solver_threads()) or len(seen) > 2)
    state = SearchState(state_of(unstructured_problem(0, 80, 80)).model, SearchOptions(monitor))
    with pytest.raises(Stopped):
        solve_site_formulation(state, math.inf, None)
    seen[0].join(60)
    assert not solver_threads()
    assert not state.settled


def test_a_stop_does_not_wait_for_the_compiler(monkeypatch):
    monkeypatch.setattr(compiling, "compiling", lambda kind: Future())
    problem, stages = unstructured_problem(0), []
    monitor = Monitor(lambda report: stages.append(report.stage), lambda: "Preparing the solver" in stages)
    plan = solve(problem, monitor=monitor)
    assert plan.cost == pytest.approx(score(problem, plan.open_sites))
    assert "still being prepared" in plan.notes[0]


def test_after_the_warm_up_no_solve_compiles_anything():
    # In a process of its own, as the tests before this one have compiled everything.
    script = """
from numba.core.dispatcher import Dispatcher
import gc, numpy as np
from planner.solver.solve import Problem, solve, warm_up
def compiled():
    return {repr(each): len(each.signatures) for each in gc.get_objects() if isinstance(each, Dispatcher)}
warm_up()
before, table = compiled(), np.random.default_rng(1).random((30, 22))
for rules in ({}, {"cutoffs": 0.5}, {"capacities": 37}):
    solve(Problem(table, 1, **rules))
assert compiled() == before, (before, compiled())
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=200, cwd=Path(__file__).parents[3])
