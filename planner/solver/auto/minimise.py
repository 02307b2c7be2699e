"""The order of the steps of ``auto`` and ``exact`` on one model. Each step runs only while a gap remains."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from planner.solver import parameters
from planner.solver.auto.capacities import close_gap_under_capacities
from planner.solver.auto.close_gap import close_gap, search_to_the_end
from planner.solver.auto.compiling import wait_for_loops
from planner.solver.auto.coupled_ranks import is_coupled, solve_coupled
from planner.solver.auto.first_cover import first_cover
from planner.solver.auto.first_plan import Start, first_plan
from planner.solver.auto.integer_program import solve_integer_program, solve_small_program
from planner.solver.auto.local_search import improve_by_local_search
from planner.solver.auto.looser_models import solve_by_weights_alone, solve_without_capacities
from planner.solver.auto.multilevel import solve_by_levels
from planner.solver.auto.paper_method import try_paper_method
from planner.solver.auto.priced_closures import solve_with_priced_closures
from planner.solver.auto.primal_dual import PRIMAL_DUAL, PrimalDualSearch
from planner.solver.auto.raise_bound import raise_bound
from planner.solver.auto.service_level import solve_beside_other_rules
from planner.solver.auto.small_problems import solve_covering_problem, solve_small_problem
from planner.solver.distances.lists import ListsTooLongError
from planner.solver.heuristics.construction import CONSTRUCTION, preferred
from planner.solver.heuristics.failover_search import FAILOVER_SEARCH
from planner.solver.lagrangian.augmented import suits
from planner.solver.model import Model
from planner.solver.room import with_enough_sites
from planner.solver.state import SearchOptions, SearchState, Stopped


def minimise(
    model: Model, options: SearchOptions, starts: Iterable[Start] = (), purpose: str = ""
) -> SearchState:
    """The best plan and bound. It has neither a plan nor a bound of inf after giving up, or a stop."""
    model = with_enough_sites(model)
    is_large = model.distances.size > parameters.LARGE_PAIRS
    if is_large and model.zones is not None and not (options.exact or options.patient or purpose):
        options = replace(options, target_gap=max(options.target_gap, parameters.ZONED_GAP))
    state = SearchState(model, options, purpose)
    with suppress(Stopped), _noting_size(state):
        is_short = model.level is not None and model.level.excess(model.nearest_distances[:, 0]) > 0
        if is_short or model.least > model.most or not model.admits(preferred(model, -model.budget_costs, 0)):
            state.prove(math.inf)
        elif model.crossing_quotas is not None:
            solve_with_priced_closures(state, list(starts), minimise)
        elif model.level is not None and CONSTRUCTION.covers(model) and not suits(model):
            solve_beside_other_rules(state, list(starts), minimise)
        elif is_coupled(model) and FAILOVER_SEARCH.covers(model):
            solve_coupled(state, list(starts), minimise)
        elif CONSTRUCTION.covers(model) and PRIMAL_DUAL.covers(model):
            _run_steps(state, list(starts))
        else:
            # The heuristics and the Lagrangian know nothing of some rule, but it has rows in this program.
            solve_integer_program(state, None, small=False)
    return state


@contextmanager
def _noting_size(state: SearchState) -> Iterator[None]:
    try:
        yield
    except ListsTooLongError as error:
        state.notes.append(f"The search was cut short, so the gap may be wide. {error}")


def _run_steps(state: SearchState, starts: list[Start]) -> None:
    model = state.model
    work: float = parameters.WORK_PER_PAIR * model.distances.size
    work = state.options.effort * min(max(work, parameters.LEAST_WORK), parameters.MOST_WORK)
    sites = first_cover(state, first_plan(state, starts))
    sites = solve_without_capacities(state, solve_by_weights_alone(state, sites, minimise), minimise)
    solve_small_problem(state, warm=bool(starts))
    solve_covering_problem(state, work)
    if state.settled or _asks_only_for_a_level(state):
        return
    if suits(model):
        wait_for_loops(state)
        relaxed = solve_by_levels(state, sites)
        if relaxed is None or state.close_enough:
            return
        search = PrimalDualSearch(state, state.sites if state.found else sites, relaxed)
    else:
        search = improve_by_local_search(state, sites)
        raise_bound(state, search, work)
    if state.close_enough:
        return
    if model.capacities is not None:
        close_gap_under_capacities(state, search, work)
        return
    # Judged before branching fixes more sites.
    narrow = state.gap < parameters.NARROW_GAP and (state.model.allowed & ~state.model.required).mean() < 0.5
    close_gap(state, search, work)
    solve_small_program(state, search.root, narrow=narrow)
    try_paper_method(state, model)
    search_to_the_end(state, search, work)


def _asks_only_for_a_level(state: SearchState) -> bool:
    """Whether it is a large trial for any plan. What maximal covering leaves open, the later steps do too."""
    model = state.model
    is_large_trial = state.options.effort < 1 and model.distances.size > parameters.LARGE_PAIRS
    return is_large_trial and model.level is not None and not (model.weights.any() or model.opening.any())
