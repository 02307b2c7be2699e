"""The steps that settle most small and pure covering problems, without waiting for the compiler."""

from planner.solver import parameters
from planner.solver.auto.integer_program import solve_integer_program
from planner.solver.benders.branch_and_cut import BRANCH_AND_CUT, BranchAndCut
from planner.solver.benders.lp_relaxation import LP_RELAXATION, relax
from planner.solver.heuristics.construction import rounded
from planner.solver.state import SearchState


def solve_small_problem(state: SearchState, *, warm: bool) -> None:
    """By SCIP, or by rounding the LP relaxation. A ``warm`` start is better served by the local search."""
    if state.settled:
        return
    model = state.model
    pairs, usual = model.distances.size, LP_RELAXATION.covers(model) and model.weights.any()
    tiny = parameters.FEWEST_PAIRS if usual or model.capacities is not None else parameters.TINY_PAIRS
    if model.allowed.sum() <= parameters.TINY_SITES and pairs <= tiny:
        solve_integer_program(state, None, small=True)
    elif usual and not warm and pairs <= parameters.RELAXED_PAIRS:
        with state.phase("LP relaxation"):
            opened = relax(state, parameters.LEAST_WORK / 4).opened
            state.offer(rounded(model, opened))


def solve_covering_problem(state: SearchState, work: float) -> None:
    """With no service cost, a few rows settle most problems, at a fraction of the cost of a local search."""
    model = state.model
    if not state.settled and model.restricted and not model.weights.any() and BRANCH_AND_CUT.covers(model):
        with state.phase("Branch and cut on covering rows"):
            state.begin("Covering every point")
            BranchAndCut(state, lambda _: None).search(work / 2)
