"""The step that hands what is left to SCIP, in the formulation that suits the model."""

import math

from planner.solver import parameters
from planner.solver.lagrangian.base import LagrangianSolution
from planner.solver.lagrangian.plain_subproblem import PLAIN_SUBPROBLEM
from planner.solver.mip.assignment_formulation import ASSIGNMENT_FORMULATION, solve_assignment_formulation
from planner.solver.mip.pattern_formulation import solve_pattern_formulation
from planner.solver.mip.site_formulation import SITE_FORMULATION, solve_site_formulation
from planner.solver.state import SearchState

STAGE = "Searching all plans"


def solve_small_program(state: SearchState, root: LagrangianSolution, *, narrow: bool) -> None:
    """Where SCIP tends to be quick: on a ``narrow`` gap with few free sites, and where the bound is weak."""
    model, options = state.model, state.options
    if not state.settled and narrow and PLAIN_SUBPROBLEM.covers(model):
        effort = parameters.EXACT_EFFORT if options.exact or options.patient else options.effort
        if model.weights.size <= (size := effort * parameters.QUICK_PROGRAM):
            state.begin(STAGE)
            solve_site_formulation(state, size, round(effort * parameters.FEW_NODES))
    weak = not model.assigns_best or model.budget < math.inf or model.failures is not None
    weak |= bool(state.level_price) and state.lists.complete
    if weak or not model.weights.any() or not state.found:
        solve_integer_program(state, root, small=True)


def solve_to_the_end(state: SearchState, root: LagrangianSolution | None) -> None:
    """With no limit on the program: for ``exact``, with a time limit, and for ``auto`` with no plan yet."""
    model, options = state.model, state.options
    # Less than the full effort marks a trial, which may end with no plan.
    is_needed = options.effort >= 1 and not state.found
    # A service level close to the greatest may never be settled, and the user is offered a lower one.
    is_needed &= model.level is None or model.distances.size <= parameters.LEVEL_PAIRS
    if options.exact or options.patient or is_needed:
        solve_integer_program(state, root, small=False)


def solve_integer_program(state: SearchState, root: LagrangianSolution | None, *, small: bool) -> None:
    """With ``small``, within limits on size and nodes. ``root`` tells which assignments can be left out."""
    if state.close_enough:
        return
    state.begin(STAGE)
    model, nodes = state.model, parameters.FEW_NODES if small else None
    if SITE_FORMULATION.covers(model) and model.assigns_best and not model.reordered:
        # Where a service level is tight, a few nodes of a program of the usual size can take minutes.
        size = parameters.SMALL_PROGRAM if model.level is None else parameters.QUICK_PROGRAM / 2
        solve_site_formulation(state, size if small else math.inf, nodes)
    elif ASSIGNMENT_FORMULATION.covers(model) and model.level is not None:
        # No relaxation with a service level gives the assignments' reduced costs.
        if not small or model.wanted.sum() * model.allowed.sum() <= parameters.QUICK_PROGRAM / 4:
            solve_assignment_formulation(state, None, nodes)
    elif ASSIGNMENT_FORMULATION.covers(model):
        solve_assignment_formulation(state, root, nodes)
    else:
        solve_pattern_formulation(
            state, parameters.FEW_PATTERNS if small else parameters.MOST_PATTERNS, nodes
        )
