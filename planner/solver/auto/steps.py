"""The order in which ``auto`` and ``exact`` try things on one model, and when they stop."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from planner.arrays import Ints
from planner.solver.approximation.methods import is_plain, run_method
from planner.solver.auto.search import Search
from planner.solver.benders.branch_and_cut import CutTree
from planner.solver.benders.lp_relaxation import relax
from planner.solver.compiling import wait_for_loops
from planner.solver.heuristics.capacitated_assignment import with_enough_sites
from planner.solver.heuristics.construction import nearest_to, preferred, scattered
from planner.solver.heuristics.sampling import improved_on_a_sample
from planner.solver.lagrangian.plain_subproblem import Envelope
from planner.solver.lagrangian.relaxation import Priced
from planner.solver.mip.assignment_formulation import solve_pair_program
from planner.solver.mip.site_formulation import solve_site_program
from planner.solver.model import FAR, Model
from planner.solver.state import Record, Run, Stopped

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
CAPACITY_CLIMBS = 3

Start = tuple[Ints, Ints | None]
"""Sites, and perhaps their assignments."""


def minimise(model: Model, run: Run, starts: Iterable[Start] = (), purpose: str = "") -> Record:
    """The best plan and bound. It has neither a plan nor a bound of inf after giving up, or a stop."""
    model, starts = with_enough_sites(model), list(starts)
    record = Record(model, run, purpose)
    with suppress(Stopped):
        if model.least > model.most or not model.admits(preferred(model, -model.prices, 0)):
            record.prove(math.inf)
            return record
        sites = _first_plan(record, starts)
        if model.capacities is not None and not record.settled:
            sites = _without_capacities(record, sites)
        if not record.settled:
            _without_compiled_loops(record, warm=bool(starts))
        if not record.settled:
            _search(record, model, sites)
    return record


def _first_plan(record: Record, starts: Iterable[Start]) -> Ints:
    model, near_starts = record.model, []
    for sites, assignments in starts:
        if assignments is not None:
            record.offer(sites, assignments)
        near_starts.append(nearest_to(model, sites))
        record.offer(near_starts[-1])
    fallback = near_starts[0] if near_starts and record.found else scattered(record)
    return record.sites if record.found else fallback


def _without_capacities(record: Record, sites: Ints) -> Ints:
    """The looser model gives a bound, and a plan that may well fit."""
    model = record.model
    limits = np.maximum.accumulate(np.where(model.wanted, model.limits, FAR), axis=1)
    if model.soft:
        # Nearest first is the best order only where a point's ranks share one limit.
        limits = np.where(model.wanted, model.limits, 0.0).max(axis=1, keepdims=True) + 0 * model.limits
    looser = replace(model, capacities=None, limits=limits)
    run = replace(record.run.share(0.25), exact=False, patient=False, effort=record.run.effort / 10)
    loose = minimise(looser, run, [(sites, None)], record.purpose or "Solving without capacities")
    record.prove(loose.bound)
    if loose.found:
        record.offer(loose.sites)
    return loose.sites if loose.found else sites


def _without_compiled_loops(record: Record, *, warm: bool) -> None:
    """Most small problems are settled in a moment without the loops, and so never wait for the compiler."""
    model = record.model
    pairs, usual = model.distances.size, Envelope.suits(model) and model.weights.any()
    # SCIP can take seconds even on a few thousand pairs, where the relaxation is weak.
    tiny = FEWEST_PAIRS if usual or model.capacities is not None else TINY_PAIRS
    if model.allowed.sum() <= TINY_SITES and pairs <= tiny:
        _solve_program(record, None, small=True)
    elif usual and not warm and pairs <= RELAXED_PAIRS:
        opened = relax(record, LEAST_WORK / 4).opened
        record.offer(preferred(model, opened, round(opened.sum())))


def _search(record: Record, model: Model, sites: Ints) -> None:
    run = record.run
    work = run.effort * min(max(WORK_PER_PAIR * model.distances.size, LEAST_WORK), MOST_WORK)
    if model.restricted and not (model.weights.any() or model.soft) and model.capacities is None:
        # Pure covering: a few rows settle most of these, at a fraction of the cost of one local search.
        record.begin("Covering every point")
        CutTree(record, lambda _: None).search(work / 2)
        if record.settled:
            return
    wait_for_loops(record)
    search = Search(record, improved_on_a_sample(record, sites))
    _raise_bound(record, search, work)
    if record.close_enough:
        return
    narrow = record.gap < NARROW_GAP and (record.model.allowed & ~record.model.required).mean() < 0.5
    if model.soft and model.capacities is None:
        # Where nearly all is covered the ascent stalls, and the program is an easy one.
        _solve_program(record, search.root, small=True)
    # The smaller the gap, the less there is to win by working on it.
    least = run.effort * LEAST_WORK * min(1.0, LARGE_PAIRS / model.distances.size)
    before = record.gap
    search.close_gap(max(least, work * min(1.0, record.gap / WIDE_GAP)))
    if record.gap < before / 2:
        # The proof is in sight.
        search.close_gap(2 * least)
    if not record.settled and narrow and Envelope.suits(model):
        patience = EXACT_PATIENCE if run.exact or run.patient else run.effort
        if model.weights.size <= (size := patience * QUICK_PROGRAM):
            record.begin("Solving the integer program")
            solve_site_program(record, size, round(patience * FEW_NODES))
    knapsack = model.capacities is not None or model.budget < math.inf
    if not record.settled and (knapsack or not model.weights.any() or not record.found):
        _solve_program(record, search.root, small=True)
    if not record.settled and is_plain(model) and model.distances.size <= PAPER_PAIRS:
        record.begin("Rounding the relaxation")
        greedy = run_method(
            model, replace(run, monitor=replace(run.monitor, progress=None)), "greedy", PAPER_WORK
        )
        record.offer(greedy.sites)
        record.prove(model.sharpened(greedy.bound))
        record.checkpoint()
    if run.patient and not run.exact:
        search.close_gap(math.inf)
    elif run.exact and model.weights.any():
        before = math.inf
        # While branching still gains, it is far quicker than SCIP on a gap like this.
        while not search.exhausted and record.gap < 0.9 * before:
            before = record.gap
            search.close_gap(EXACT_PATIENCE * work)
    # Less than the full effort marks a trial, which may end with no plan.
    if run.exact or run.patient or (run.effort >= 1 and not record.found):
        _solve_program(record, search.root, small=False)
        search.close_gap(math.inf if run.exact else 0)


def _raise_bound(record: Record, search: Search, work: float) -> None:
    search.bound(work)
    if record.model.capacities is not None and record.run.effort >= 1:
        # Fitting a poor set of sites can use up the work before the prices point to a good one.
        for _ in range(CAPACITY_CLIMBS):
            if record.gap > WIDE_GAP:
                search.bound(work)


def _solve_program(record: Record, priced: Priced | None, *, small: bool) -> None:
    if record.close_enough:
        return
    record.begin("Solving the integer program")
    model, nodes = record.model, FEW_NODES if small else None
    uneven_limits = (model.reach != model.reach[:, :1])[model.wanted].any()
    if model.capacities is None and not (model.handled and uneven_limits):
        solve_site_program(record, SMALL_PROGRAM if small else math.inf, nodes)
    else:
        solve_pair_program(record, priced, nodes)
