"""A rule goes only to the algorithms that list it. The rule here is one that none of them has heard of."""

import importlib
import pkgutil
from dataclasses import dataclass

import numpy as np
import pytest

import planner.solver
from planner import InfeasibleError, InputError, Problem, SolverError, solve
from planner.solver import verify
from planner.solver.approximation.methods import run_method
from planner.solver.benders.branch_and_cut import BranchAndCut
from planner.solver.benders.lp_relaxation import relax
from planner.solver.capacitated.search import CapacitatedSearch
from planner.solver.constraints import registry
from planner.solver.constraints.base import Change, Constraint
from planner.solver.constraints.support import Support
from planner.solver.covering.critical_points import CoverSearch
from planner.solver.heuristics.capacitated_assignment import fit_and_move
from planner.solver.heuristics.construction import scattered
from planner.solver.heuristics.failover_search import FailoverSearch
from planner.solver.heuristics.local_search import LocalSearch
from planner.solver.lagrangian.augmented import AugmentedLagrangian
from planner.solver.lagrangian.plain_subproblem import PlainSubproblem
from planner.solver.lagrangian.point_relaxation import PointLagrangian
from planner.solver.lagrangian.relaxation import Lagrangian
from planner.solver.mip.assignment_formulation import ASSIGNMENT_FORMULATION, solve_assignment_formulation
from planner.solver.mip.pattern_formulation import solve_pattern_formulation
from planner.solver.mip.site_formulation import solve_site_formulation
from planner.solver.model import Row
from planner.solver.options import METHODS
from tests.solver.cases import plane, state_of
from tests.solver.oracle import every_cost


@dataclass(frozen=True)
class Rivals(Constraint):
    """At most one of these sites may open."""

    rivals: list | None

    arguments = ("rivals",)
    on_sites = True

    @classmethod
    def checked(cls, given, dimensions):
        return cls(given["rivals"])

    @property
    def stated(self):
        return ["rival sites"] if self.rivals else []

    def binds(self, model):
        return bool(self.rivals)

    def holds(self, model, sites, assignments):
        return np.isin(sites, self.rivals).sum() <= 1

    def rows(self, model, pairs):
        return [Row(self.rivals, [1] * len(self.rivals), high=1)] if self.rivals else []

    def loosened(self, trials):
        found = trials.any_plan(rivals=None).found
        return [Change("drop the rivals", {"rivals": None}, least=True)] if found else []


@pytest.fixture
def problem(monkeypatch):
    monkeypatch.setattr(registry, "CONSTRAINTS", [*registry.CONSTRAINTS, Rivals])
    return Problem(plane(np.random.default_rng(0), 40, 9), 10)


@pytest.fixture
def listed(monkeypatch):
    for support in (ASSIGNMENT_FORMULATION, verify.FINAL_CHECK):
        monkeypatch.setattr(support, "constraints", (*support.constraints, Rivals))


@pytest.mark.parametrize("method", METHODS)
def test_a_rule_that_nothing_lists_is_refused_by_name(problem, method):
    with pytest.raises(InputError, match="cannot honour rival sites"):
        solve(problem.changed(rivals=[0, 1]), method)


def test_a_rule_that_the_final_check_does_not_list_is_refused(problem, monkeypatch):
    monkeypatch.setattr(ASSIGNMENT_FORMULATION, "constraints", (*ASSIGNMENT_FORMULATION.constraints, Rivals))
    with pytest.raises(InputError, match="cannot honour rival sites"):
        solve(problem.changed(rivals=[0, 1]))


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("others", [{}, {"site_count": 3}, {"budget": 40, "cutoffs": 9}])
def test_a_listed_rule_reaches_only_the_algorithm_that_lists_it(problem, listed, monkeypatch, method, others):
    problem = problem.changed(**others)
    costs = every_cost(problem)
    rivals = list(min(costs, key=costs.get))
    optimum = min(cost for sites, cost in costs.items() if len(set(sites) & set(rivals)) <= 1)
    started = set()
    monkeypatch.setattr(Support, "require", lambda support, model: started.add(support.algorithm))
    plan = solve(problem.changed(rivals=rivals), method)
    assert (plan.cost, plan.status) == (pytest.approx(optimum), "optimal")
    assert optimum > min(costs.values())
    assert started == {"assignment formulation"}


def test_a_new_rule_is_named_in_a_conflict_with_its_remedy(problem, listed):
    with pytest.raises(InfeasibleError, match=r"keep rival sites\. To get a plan, drop the rivals"):
        solve(problem.changed(rivals=[0, 1], required=[0, 1]))


STARTS = {
    "paper's method": lambda state: run_method(state.model, state.options, "greedy"),
    "construction heuristic": scattered,
    "search under the outage rule": lambda state: FailoverSearch(state, np.arange(3)),
    "Lagrangian relaxation by points": lambda state: PointLagrangian(state, np.zeros((40, 2), int)),
    "pattern formulation": lambda state: solve_pattern_formulation(state, 1000, None),
    "local search": lambda state: LocalSearch(state, np.arange(3)),
    "capacitated assignment heuristic": lambda state: fit_and_move(state, np.arange(3), np.zeros(9)),
    "search under capacities": lambda state: CapacitatedSearch(state, np.zeros((40, 2))),
    "Lagrangian relaxation": Lagrangian,
    "augmented Lagrangian method": AugmentedLagrangian,
    "plain Lagrangian subproblem": lambda state: PlainSubproblem(state.model, state.lists, []),
    "LP relaxation": relax,
    "covering search": CoverSearch,
    "branch and cut": lambda state: BranchAndCut(state, print),
    "site formulation": lambda state: solve_site_formulation(state, np.inf, None),
    "assignment formulation": lambda state: solve_assignment_formulation(state, None, None),
}


@pytest.mark.parametrize("algorithm", STARTS)
def test_each_algorithm_turns_down_a_rule_that_it_does_not_list(problem, algorithm):
    with pytest.raises(SolverError, match=rf"The {algorithm} was given a rule .*\(Rivals\)"):
        STARTS[algorithm](state_of(problem.changed(rivals=[0, 1])))


def test_no_algorithm_is_left_out_of_these_tests():
    names = [module.name for module in pkgutil.walk_packages(planner.solver.__path__, "planner.solver.")]
    members = [member for name in names for member in vars(importlib.import_module(name)).values()]
    declared = {member.algorithm for member in members if isinstance(member, Support)}
    assert declared == {*STARTS, "final check", "primal and dual search"}


def test_an_unknown_argument_is_a_type_error():
    with pytest.raises(TypeError, match="no argument rivals"):
        Problem([[1, 2]], 1, rivals=[0, 1])
