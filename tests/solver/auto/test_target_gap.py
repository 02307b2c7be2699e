import numpy as np
import pytest

from planner import InputError, Problem, solve


@pytest.fixture(scope="module")
def problem():
    """Random distances, so that the first bound is well short of the optimum."""
    return Problem(np.random.default_rng(0).uniform(1, 2, (60, 24)), 2, weights=[1, 0.5])


def test_auto_stops_within_the_target_with_a_true_bound(problem):
    best, rough = solve(problem, "exact"), solve(problem, target_gap=0.2)
    assert rough.status == "feasible"
    assert 0 < rough.gap <= 0.2
    assert rough.lower_bound <= best.cost <= rough.cost + 1e-9


def test_exact_goes_on_regardless(problem):
    assert solve(problem, "exact", target_gap=0.2).status == "optimal"


@pytest.mark.parametrize("gap", [-0.1, 5, float("nan")])
def test_a_target_that_is_no_share_is_refused(problem, gap):
    with pytest.raises(InputError, match="target gap"):
        solve(problem, target_gap=gap)
