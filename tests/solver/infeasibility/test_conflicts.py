"""When there is no plan, the message names the rules, the points and a change that works."""

import math
import re

import numpy as np
import pytest

from planner import InfeasibleError, Problem, solve
from planner.errors import CancelledError, SolverError
from planner.progress import Monitor
from tests.solver.cases import ruled_problem
from tests.solver.oracle import full_program

RANKS = {"primary": 0, "backup": 1, "second backup": 2}
ADVICE = re.compile(r"raise (.+?) (?:to|by) ([\d,.]*\d)(?: %| km)?( \(less may do\))?")


def road(**rules):
    """Towns at kilometres 0, 10, 20 and 40, and sites at 1, 12, 23 and 36 that cost 10, 20, 30 and 40."""
    table = np.abs(np.subtract.outer([0, 10, 20, 40], [1, 12, 23, 36]))
    names = {"point_names": ["Avon", "Bree", "Cole", "Dale"], "unit": "km"}
    return Problem(table, [10, 20, 30, 40], **{"demands": 10, "requirements": 1} | names | rules)


def refusal(problem, method="auto"):
    with pytest.raises(InfeasibleError) as caught:
        solve(problem, method)
    return caught.value


def followed(problem, advice, *, nearly=False):
    """The problem as a reader would change it, or with the last change one step short."""
    steps = ADVICE.findall(advice)
    for place, (what, figure, _) in enumerate(steps, 1):
        amount, short = float(figure.replace(",", "")), nearly and place == len(steps)
        if what == "every capacity":
            changes = {"capacities": problem.capacities * (1 + (amount - short) / 100)}
        elif what == "the budget":
            changes = {"budget": amount * (1 - 0.002 * short)}
        elif "cutoff" in what:
            named = re.sub(r"^the | ?cutoffs?$", "", what)
            cutoffs = problem.cutoffs.copy()
            ranks = [RANKS[name] for name in named.split(" and ")] if named else slice(None)
            cutoffs[ranks] = np.maximum(cutoffs[ranks], amount * (1 - 0.002 * short))
            changes = {"cutoffs": cutoffs}
        else:
            changes = {"site_count" if what == "the site count" else "max_sites": int(amount) - short}
        problem = problem.changed(**changes)
    assert steps, advice
    return problem


@pytest.mark.parametrize(
    ("rules", "words", "points", "mended"),
    [
        (
            {"requirements": 2, "cutoffs": [5, 15]},
            "second-nearest site of demand point Dale is 17 km away: raise the backup cutoff from 15 to that",
            (3,),
            {"cutoffs": [5, 17]},
        ),
        (
            {"cutoffs": 2.5},
            "cannot be met for demand points Cole and Dale. The nearest site of demand point Dale is 4 km",
            (2, 3),
            {"cutoffs": 4},
        ),
        (
            {"requirements": [1, 1, 4, 1], "forbidden": [0]},
            "Cole has a requirement of 4 and can reach 3 sites, forbidden ones apart",
            (2,),
            {"requirements": [1, 1, 3, 1]},
        ),
        ({"site_count": 5}, "only 4 may. Ask for 4 or fewer", (), {"site_count": 4}),
        (
            {"required": [0, 1, 2], "max_sites": 2},
            "number of sites is 2. Raise it to 3",
            (),
            {"max_sites": 3},
        ),
        (
            {"requirements": [1, 3, 1, 1], "site_count": 2},
            "point Bree is up to 3, but the site count is 2. Raise it to 3",
            (1,),
            {"site_count": 3},
        ),
        ({"min_sites": 3, "budget": 50}, "costs 60 to open, but the budget is 50", (), {"budget": 60}),
        (
            {"demands": [1, 1, 30, 1], "capacities": 25},
            "Cole puts a load of 30 on its primary, and a point is not split",
            (2,),
            {"capacities": 30},
        ),
        (
            {"capacities": 16, "site_count": 2},
            "No plan can keep the site count (2) together with the capacities. The weighted demand is 40, "
            "but 2 sites can hold at most 32. "
            "To get a plan, raise the site count to 4, or raise every capacity by 25 %.",
            (),
            {"capacities": 20},
        ),
        (
            {"cutoffs": 9, "site_count": 1, "budget": 1000},
            "No plan can keep the cutoffs together with the site count (1). The closest try leaves",
            None,
            {"site_count": 3},
        ),
        (
            {"cutoffs": 12, "site_count": 1},
            "leaves demand point Dale without enough sites. "
            "To get a plan, raise the cutoff to 23 km, or raise the site count to 2.",
            (3,),
            {"cutoffs": 23},
        ),
        (
            {"cutoffs": 12, "budget": 45, "objective": "fewest"},
            "raise the cutoff to 17 km, or raise the budget to 60.",
            (3,),
            {"budget": 60},
        ),
        (
            {"capacities": 10, "max_sites": 3, "budget": 45, "demands": [10, 10, 10, 1]},
            "raise every capacity by 100 %",
            (),
            {"capacities": 20},
        ),
    ],
)
def test_message_names_the_rule_the_points_and_the_change(rules, words, points, mended):
    error = refusal(road(**rules))
    assert words in str(error)
    assert points in (None, error.points)
    assert solve(road(**rules | mended)).status == "optimal"


def test_each_rank_cutoff_is_tried_alone():
    error = refusal(road(requirements=2, cutoffs=[4, 30], site_count=3))
    assert "raise the primary cutoff to 8 km, or raise the site count to 4." in str(error)


def test_several_changes_when_no_one_is_enough():
    problem = road(capacities=[0, 0, 20, 20], site_count=1, budget=30, cutoffs=13)
    advice = str(refusal(problem)).partition("To get a plan, ")[2]
    assert advice == "raise the budget to 70, raise the site count to 2 and raise the cutoff to 23 km."
    assert solve(followed(problem, advice)).open_sites.tolist() == [2, 3]


def check_advice(problem):
    """Each piece of advice gives a plan, and a step less gives none. Returns how many were checked."""
    message = str(refusal(problem))
    if "To get a plan, raise" not in message:
        assert not message.startswith("No plan can keep"), message
        return 0
    options = message.partition("To get a plan, ")[2].split(", or ")
    for advice in options:
        assert full_program(followed(problem, advice), goal="any") < math.inf, message
        if "less may do" not in advice:
            assert full_program(followed(problem, advice, nearly=True), goal="any") == math.inf, message
    return len(options)


@pytest.mark.parametrize(("objective", "first"), [("cost", 0), ("fewest", 30), ("worst", 60)])
def test_advice_on_random_conflicts_works_and_is_the_least(objective, first):
    seeds = range(first, first + 30)
    problems = [ruled_problem(seed, objective, capacities=seed % 2 == 1) for seed in seeds]
    impossible = [problem for problem in problems if full_program(problem, goal="any") == math.inf]
    assert sum(map(check_advice, impossible)) >= 3


def pigeons():
    """Seven loads of 2 fit the total of five capacities of 3, but each site holds only one."""
    return Problem(np.random.default_rng(0).random((7, 5)), 1, demands=2, requirements=1, capacities=3)


def test_a_proof_is_told_from_running_out_of_time():
    assert "raise every capacity by 34 %." in str(refusal(pigeons()))
    with pytest.raises(SolverError, match=r"time limit came before any plan .* though one may exist"):
        solve(pigeons(), time_limit=0)


def test_cancel_before_a_plan_is_no_proof():
    stages = []
    with pytest.raises(CancelledError):
        solve(pigeons(), monitor=Monitor(stages.append, lambda: bool(stages)))


def test_a_proof_stands_when_the_search_for_advice_is_stopped():
    stages = []
    monitor = Monitor(lambda report: stages.append(report.stage), lambda: "conflict" in "".join(stages))
    with pytest.raises(
        InfeasibleError, match=r"keep the capacities\. The search stopped before it found a change"
    ):
        solve(pigeons(), monitor=monitor)
