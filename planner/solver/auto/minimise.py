"""The order in which ``auto`` and ``exact`` try things on one model, and when they stop."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from planner.arrays import Ints
from planner.solver.approximation.methods import is_plain, run_method
from planner.solver.auto.compiling import wait_for_loops
from planner.solver.auto.primal_dual import Search
from planner.solver.benders.branch_and_cut import BranchAndCut
from planner.solver.benders.lp_relaxation import relax
from planner.solver.heuristics.capacitated_assignment import with_enough_sites
from planner.solver.heuristics.construction import nearest_to, preferred, scattered
from planner.solver.heuristics.sampling import improved_on_a_sample
from planner.solver.lagrangian.plain_subproblem import PlainSubproblem
from planner.solver.lagrangian.relaxation import LagrangianSolution
from planner.solver.mip.assignment_formulation import solve_assignment_formulation
from planner.solver.mip.site_formulation import solve_site_formulation
from planner.solver.model import FAR, Model
from planner.solver.state import SearchOptions, SearchState, Stopped

# Problems this small go first to SCIP, or to GLOP.
TINY_SITES, TINY_PAIRS, FEWEST_PAIRS, RELAXED_PAIRS = 20, 4000, 200, 8000
# The work that ``auto`` spends on a gap: so much a pair, within these limits.
WORK_PER_PAIR, LEAST_WORK, MOST_WORK = 4000, 6e7, 8e8
# The greatest program that ``auto`` hands to SCIP, and how far it lets SCIP branch.
SMALL_PROGRAM, FEW_NODES = 60_000, 200
# From this gap up, it gets all that work. On a larger table the least work would close nothing, and shrinks.
WIDE_GAP, LARGE_PAIRS = 0.01, 2_000_000
# Under this gap the ascent is too blunt for a proof, but has ruled out most sites: SCIP is quick on the rest.
NARROW_GAP, QUICK_PROGRAM = 0.001, 20_000
# ``auto`` runs the paper's method too, up to this size and this much work on the relaxation.
PAPER_PAIRS, PAPER_WORK = 500_000, 1e9
# How many times the work of ``auto`` goes into branching before ``exact`` turns to SCIP.
EXACT_PATIENCE = 20
CAPACITY_ASCENTS = 3

Start = tuple[Ints, Ints | None]
"""Sites, and perhaps their assignments."""


def minimise(
    model: Model, options: SearchOptions, starts: Iterable[Start] = (), purpose: str = ""
) -> SearchState:
    """The best plan and bound. It has neither a plan nor a bound of inf after giving up, or a stop."""
    model, starts = with_enough_sites(model), list(starts)
    state = SearchState(model, options, purpose)
    with suppress(Stopped):
        if model.least > model.most or not model.admits(preferred(model, -model.budget_costs, 0)):
            state.prove(math.inf)
            return state
        sites = _first_plan(state, starts)
        if model.capacities is not None and not state.settled:
            sites = _without_capacities(state, sites)
        if not state.settled:
            _without_compiled_loops(state, warm=bool(starts))
        if not state.settled:
            _search(state, model, sites)
    return state


def _first_plan(state: SearchState, starts: Iterable[Start]) -> Ints:
    model, near_starts = state.model, []
    for sites, assignments in starts:
        if assignments is not None:
            state.offer(sites, assignments)
        near_starts.append(nearest_to(model, sites))
        state.offer(near_starts[-1])
    fallback = near_starts[0] if near_starts and state.found else scattered(state)
    return state.sites if state.found else fallback


def _without_capacities(state: SearchState, sites: Ints) -> Ints:
    """The looser model gives a bound, and a plan that may well fit."""
    model = state.model
    limits = np.maximum.accumulate(np.where(model.wanted, model.limits, FAR), axis=1)
    if model.soft:
        # Nearest first is the best order only where a point's ranks share one limit.
        limits = np.where(model.wanted, model.limits, 0.0).max(axis=1, keepdims=True) + 0 * model.limits
    looser = replace(model, capacities=None, limits=limits)
    options = replace(state.options.share(0.25), exact=False, patient=False, effort=state.options.effort / 10)
    loose = minimise(looser, options, [(sites, None)], state.purpose or "Solving without capacities")
    state.prove(loose.bound)
    if loose.found:
        state.offer(loose.sites)
    return loose.sites if loose.found else sites


def _without_compiled_loops(state: SearchState, *, warm: bool) -> None:
    """Most small problems are settled in a moment without the loops, and so never wait for the compiler."""
    model = state.model
    pairs, usual = model.distances.size, PlainSubproblem.suits(model) and model.weights.any()
    # SCIP can take seconds even on a few thousand pairs, where the relaxation is weak.
    tiny = FEWEST_PAIRS if usual or model.capacities is not None else TINY_PAIRS
    if model.allowed.sum() <= TINY_SITES and pairs <= tiny:
        _solve_program(state, None, small=True)
    elif usual and not warm and pairs <= RELAXED_PAIRS:
        opened = relax(state, LEAST_WORK / 4).opened
        state.offer(preferred(model, opened, round(opened.sum())))


def _search(state: SearchState, model: Model, sites: Ints) -> None:
    options = state.options
    work = options.effort * min(max(WORK_PER_PAIR * model.distances.size, LEAST_WORK), MOST_WORK)
    if model.restricted and not (model.weights.any() or model.soft) and model.capacities is None:
        # Pure covering: a few rows settle most of these, at a fraction of the cost of one local search.
        state.begin("Covering every point")
        BranchAndCut(state, lambda _: None).search(work / 2)
        if state.settled:
            return
    wait_for_loops(state)
    search = Search(state, improved_on_a_sample(state, sites))
    _raise_bound(state, search, work)
    if state.close_enough:
        return
    narrow = state.gap < NARROW_GAP and (state.model.allowed & ~state.model.required).mean() < 0.5
    if model.soft and model.capacities is None:
        # Where nearly all is covered the ascent stalls, and the program is an easy one.
        _solve_program(state, search.root, small=True)
    # The smaller the gap, the less there is to win by working on it.
    least = options.effort * LEAST_WORK * min(1.0, LARGE_PAIRS / model.distances.size)
    before = state.gap
    search.close_gap(max(least, work * min(1.0, state.gap / WIDE_GAP)))
    if state.gap < before / 2:
        # The proof is in sight.
        search.close_gap(2 * least)
    if not state.settled and narrow and PlainSubproblem.suits(model):
        patience = EXACT_PATIENCE if options.exact or options.patient else options.effort
        if model.weights.size <= (size := patience * QUICK_PROGRAM):
            state.begin("Solving the integer program")
            solve_site_formulation(state, size, round(patience * FEW_NODES))
    knapsack = model.capacities is not None or model.budget < math.inf
    if not state.settled and (knapsack or not model.weights.any() or not state.found):
        _solve_program(state, search.root, small=True)
    if not state.settled and is_plain(model) and model.distances.size <= PAPER_PAIRS:
        state.begin("Rounding the relaxation")
        greedy = run_method(
            model, replace(options, monitor=replace(options.monitor, progress=None)), "greedy", PAPER_WORK
        )
        state.offer(greedy.sites)
        state.prove(model.sharpened(greedy.bound))
        state.checkpoint()
    if options.patient and not options.exact:
        search.close_gap(math.inf)
    elif options.exact and model.weights.any():
        before = math.inf
        # While branching still gains, it is far quicker than SCIP on a gap like this.
        while not search.exhausted and state.gap < 0.9 * before:
            before = state.gap
            search.close_gap(EXACT_PATIENCE * work)
    # Less than the full effort marks a trial, which may end with no plan.
    if options.exact or options.patient or (options.effort >= 1 and not state.found):
        _solve_program(state, search.root, small=False)
        search.close_gap(math.inf if options.exact else 0)


def _raise_bound(state: SearchState, search: Search, work: float) -> None:
    search.bound(work)
    if state.model.capacities is not None and state.options.effort >= 1:
        # Fitting a poor set of sites can use up the work before the prices point to a good one.
        for _ in range(CAPACITY_ASCENTS):
            if state.gap > WIDE_GAP:
                search.bound(work)


def _solve_program(state: SearchState, solution: LagrangianSolution | None, *, small: bool) -> None:
    if state.close_enough:
        return
    state.begin("Solving the integer program")
    model, nodes = state.model, FEW_NODES if small else None
    uneven_limits = (model.reach != model.reach[:, :1])[model.wanted].any()
    if model.capacities is None and not (model.handled and uneven_limits):
        solve_site_formulation(state, SMALL_PROGRAM if small else math.inf, nodes)
    else:
        solve_assignment_formulation(state, solution, nodes)
