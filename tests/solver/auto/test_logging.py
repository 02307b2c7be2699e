import logging
import re

import pytest

from planner import solve
from tests.solver.cases import unstructured_problem

LINE = re.compile(r"(.+): [\d.]+ s, (?:cost (\S+)|no plan), bound (\S+)")


@pytest.mark.parametrize(
    ("method", "phases"),
    [
        ("auto", ["First plan", "Augmented Lagrangian method", "Diving and crossover", "Final check"]),
        ("greedy", ["LP relaxation", "Filtering and rounding", "Final check"]),
    ],
)
def test_each_phase_logs_its_time_cost_and_bound(method, phases, caplog):
    with caplog.at_level(logging.INFO, "planner"):
        plan = solve(unstructured_problem(0, 40, 30), method)
    lines = [LINE.fullmatch(message).groups() for message in caplog.messages]
    assert [name for name, _, _ in lines if name in phases] == phases
    assert [float(figure) for figure in lines[-1][1:]] == pytest.approx([plan.cost, plan.lower_bound])
    assert all(float(bound) <= plan.cost * (1 + 1e-9) for _, _, bound in lines)
