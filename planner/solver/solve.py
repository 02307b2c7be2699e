"""From a problem to a checked plan."""

import math
import time
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from planner.errors import InfeasibleError, InputError, SolverError
from planner.notes import Remark
from planner.progress import SILENT, Monitor
from planner.solver import parameters, validation, verify
from planner.solver.approximation.methods import APPROXIMATION, proven_factor, run_method
from planner.solver.auto.compiling import KINDS, compiling
from planner.solver.auto.first_plan import Start
from planner.solver.distances.limits import MOST_PAIRS
from planner.solver.earlier import Earlier, Multipliers, carried_over, keep
from planner.solver.infeasibility.explain import doubtful_level, explain
from planner.solver.infeasibility.prechecks import check_plain_conflicts
from planner.solver.mip.assignment_formulation import ASSIGNMENT_FORMULATION
from planner.solver.mip.pattern_formulation import PATTERN_FORMULATION
from planner.solver.needless_moves import without_needless_moves
from planner.solver.notes import notes_on
from planner.solver.objectives.base import Answer
from planner.solver.objectives.registry import ALGORITHMS
from planner.solver.options import GOALS, METHODS, PAPER_METHODS
from planner.solver.plan import Plan, gap_between
from planner.solver.polish import polished
from planner.solver.problem import Problem, model_of
from planner.solver.state import SearchOptions
from planner.wording import listing

# The share by which two ways of summing one plan's cost may differ.
SUMMING_ERROR = 1e-11


def solve(
    problem: Problem,
    method: str = "auto",
    seed: int = 0,
    time_limit: float | None = None,
    *,
    monitor: Monitor = SILENT,
    start: Iterable[int] | Plan | Earlier | None = None,
    target_gap: float = 0.0,
) -> Plan:
    """The best plan that the method finds, with a proven bound.

    Args:
        problem: What to solve.
        method: ``auto``, ``exact``, or one of the paper's: ``rounding``, ``random-rounding``,
            ``best-rounding``, ``greedy``.
        seed: Without a time limit, the same seed gives the same plan.
        time_limit: In seconds. With one, ``auto`` searches on while a gap remains. At the limit the best
            plan so far is returned.
        monitor: Hears of progress. On Cancel the best plan so far is returned.
        start: An earlier plan for the same points and sites, or its open sites, for ``auto`` and ``exact`` to
            begin from. From a plan, ``auto`` stops once its gap is about as narrow as that plan's was.
        target_gap: A share from 0 to 1. Seeking the least cost, ``auto`` may stop once its gap is within it.

    Raises:
        InputError: An argument cannot be used, or the method does not support one of the rules.
        InfeasibleError: No plan keeps the rules. The message names those that conflict, and a remedy.
        SolverError: The search ended before it found a plan, or the plan failed its final check.
        CancelledError: Cancel came before any plan.
    """
    if method not in METHODS:
        raise InputError(f"There is no method {method!r}. Use one of {', '.join(METHODS)}.")
    seconds = math.inf if time_limit is None else validation.amount(time_limit, "time limit")
    if not 0 <= target_gap < 1:
        raise InputError(f"The target gap cannot be {target_gap:g}. Use a share from 0 to 1, such as 0.005.")
    options = SearchOptions(
        monitor,
        validation.whole(seed, "seed", 0),
        exact=method == "exact",
        patient=math.isfinite(seconds),
        deadline=time.monotonic() + seconds,
        target_gap=target_gap if (method, problem.objective) == ("auto", "cost") else 0.0,
    )
    return solve_with(problem, method, options, start)


def solve_with(
    problem: Problem, method: str, options: SearchOptions, start: Iterable[int] | Plan | Earlier | None
) -> Plan:
    """As ``solve``, for callers that set the effort too."""
    starts: list[Start] = []
    is_loose = bool(options.target_gap) or options.patient
    if start is not None:
        earlier = carried_over(start, problem.nearest) if isinstance(start, Plan) else start
        sites = earlier.sites if isinstance(earlier, Earlier) else earlier
        starts.append((validation.site_positions(sites, "starting", problem.site_names), None))
        if isinstance(earlier, Earlier):
            options = _resumed(options, earlier.multipliers, problem)
    _refuse_unsupported(problem, method)
    options.monitor.raise_if_cancelled()
    check_plain_conflicts(problem)
    if method in PAPER_METHODS:
        state = run_method(model_of(problem), options, method)
        plan = _checked_plan(problem, Answer(state, None, state.settled, state.interrupted), options, method)
        return replace(plan, factor=proven_factor(state, method))
    answer = ALGORITHMS[problem.objective](problem, options, starts)
    plan = _checked_plan(problem, answer, options, method)
    if (multipliers := answer.state.multipliers) is not None:
        is_own_gap = not (answer.interrupted or is_loose) and problem.objective == "cost"
        # Later solves all keep to the first one's gap, or it would creep up from edit to edit.
        gap = options.earlier.gap if options.earlier and options.earlier.gap else plan.gap * is_own_gap
        keep(plan, replace(multipliers, gap=gap))
    return plan


def _resumed(options: SearchOptions, earlier: Multipliers | None, problem: Problem) -> SearchOptions:
    if earlier is None:
        return options
    options = replace(options, earlier=earlier)
    is_large = problem.nearest.size > parameters.COMPLETE_PAIRS
    if is_large and problem.objective == "cost" and not (options.exact or options.patient):
        gap = min(earlier.gap, parameters.ROUGH_GAP) + parameters.RESUMED_GAP
        return replace(options, target_gap=max(options.target_gap, gap))
    return options


def evaluate(problem: Problem, open_sites: Iterable[int]) -> Plan:
    """The plan that opens just these sites. It claims no bound, and may miss the service level.

    Args:
        problem: The costs and rules to judge the sites by.
        open_sites: Site positions.

    Raises:
        InputError: There is no site at some position.
        InfeasibleError: These sites break a rule, or leave a point with too few in reach.
    """
    sites = validation.site_positions(open_sites, "chosen", problem.site_names)
    if fault := verify.broken_site_rule(problem, sites):
        raise InfeasibleError(f"{fault} Choose other sites, or change that rule.")
    others = np.setdiff1d(np.arange(problem.site_names.count), sites)
    only = problem.changed(required=sites, forbidden=others)
    try:
        if (short := np.flatnonzero(only.requirements < problem.requirements)).size:
            raise InfeasibleError(
                f"Too few are within reach of {problem.point_names.phrase(short)}. Choose a site nearby.",
                short,
            )
        plan = _evaluated(only)
    except InfeasibleError as error:
        raise InfeasibleError(f"With only the chosen sites open: {error}", error.points) from None
    covering = GOALS[problem.objective].covers
    most = float((problem.demands[:, None] * problem.weights).sum()) if covering else 0.0
    return replace(
        plan,
        method="chosen",
        status="feasible",
        lower_bound=0.0,
        gap=gap_between(plan.cost, 0.0),
        objective_bound=most,
        objective_gap=gap_between(plan.objective_value, most),
        fractional_sites=None,
    )


def _evaluated(only: Problem) -> Plan:
    """Chosen sites that miss the service level are assigned without it, and the plan says so."""
    plan = solve(only.changed(service_level=0) if only.service_level else only)
    if (missed := verify.missed_level(only, plan.assignments)) is None:
        return plan
    if not model_of(only).assigns_best:
        options = SearchOptions(SILENT).trial(0.9)
        answer = ALGORITHMS[only.objective](only, options, [(plan.open_sites, None)])
        if answer.state.found:
            return _checked_plan(only, answer, options, "auto")
    return replace(plan, notes=(missed, *plan.notes))


def warm_up() -> None:
    """Compile the hot loops now, so that no solve has to wait for it."""
    for kind in KINDS:
        compiling(kind).result()


def _refuse_unsupported(problem: Problem, method: str) -> None:
    paper = method in PAPER_METHODS
    # Whatever the other algorithms of ``auto`` and ``exact`` do not support goes to an integer program.
    algorithms = [APPROXIMATION] if paper else [ASSIGNMENT_FORMULATION, PATTERN_FORMULATION]
    known = {kind for each in algorithms for kind in each.constraints} & set(verify.FINAL_CHECK.constraints)
    rules = sorted(problem.constraints, key=lambda rule: not rule.on_sites)
    lacking = [rule for rule in rules if type(rule) not in known]
    refused = [phrase for rule in lacking for phrase in rule.stated]
    if paper and problem.objective != "cost":
        refused.append(f"the objective '{problem.objective}'")
    if refused:
        remedy = "Use 'auto' or 'exact'." if paper else "Remove that rule."
        raise InputError(f"The method '{method}' cannot honour {listing(refused)}. {remedy}")
    if problem.nearest.size > MOST_PAIRS and (paper or problem.capacities is not None):
        what, other = (
            (f"the method '{method}'", "use 'auto'") if paper else ("capacities", "remove the capacities")
        )
        raise InputError(
            "{:,} demand points × {:,} sites".format(*problem.nearest.shape)
            + f" are too many for {what}; the limit is {MOST_PAIRS:,} pairs. "
            f"Merge nearby demand points, use fewer sites, or {other}."
        )


def _checked_plan(problem: Problem, answer: Answer, options: SearchOptions, method: str) -> Plan:
    state = answer.state
    if not state.found:
        if state.settled:
            raise explain(problem, options)
        options.monitor.raise_if_cancelled()
        cause = "The time limit came" if answer.interrupted else "The search ended"
        if not answer.interrupted and (doubt := doubtful_level(problem, options)):
            raise doubt
        other = "" if options.exact else "use the method 'exact', "
        raise SolverError(
            f"{cause} before any plan that keeps the rules was found, though one may exist. "
            f"Allow more time, {other}or loosen a rule."
        )
    sites, assignments = state.sites, state.assignments
    if state.model.capacities is not None:
        assignments = polished(problem, state.model, sites, assignments)
    sites, assignments = without_needless_moves(problem, sites, assignments)
    with state.phase("Final check"):
        fault = verify.broken_site_rule(problem, sites) or verify.broken_service_rule(
            problem, sites, assignments
        )
        figures = verify.figures(problem, sites, assignments)
    # The search counts closing costs by subtraction, so its error grows with them.
    error = SUMMING_ERROR * float(problem.closing_costs.sum())
    if not fault and not math.isclose(figures.cost, state.value, rel_tol=1e-9, abs_tol=error):
        fault = f"The search counted a cost of {state.value}, but it is {figures.cost}."
    if not fault and state.bound > figures.cost * (1 + 1e-6) + error:
        fault = f"The bound of {state.bound} is above the cost of {figures.cost}."
    if fault:
        raise SolverError(
            f"The plan failed its final check. {fault} Please report this, and try another method."
        )
    bound = figures.cost if state.gap <= SUMMING_ERROR else min(float(state.bound), figures.cost)
    goal_bound = bound if answer.goal_bound is None else float(answer.goal_bound)
    if gap_between(figures.objective_value, goal_bound) <= SUMMING_ERROR:
        goal_bound = figures.objective_value
    options.monitor.report("Solved", 1.0, cost=figures.cost, lower_bound=bound)
    return Plan(
        open_sites=validation.read_only(sites),
        assignments=validation.read_only(assignments),
        cost=figures.cost,
        opening_cost=figures.opening_cost,
        service_cost=figures.service_cost,
        closing_cost=figures.closing_cost,
        lower_bound=bound,
        gap=gap_between(figures.cost, bound),
        status="optimal" if answer.proven else "feasible",
        method=method,
        objective=problem.objective,
        objective_value=figures.objective_value,
        objective_bound=goal_bound,
        objective_gap=gap_between(figures.objective_value, goal_bound),
        fractional_sites=state.fractional,
        notes=(*state.notes, *_stop_note(answer, options), *notes_on(problem, sites, assignments)),
    )


def _stop_note(answer: Answer, options: SearchOptions) -> list[str]:
    if answer.proven:
        return []
    if not answer.interrupted:
        too_large = Remark(
            "The method 'exact' cannot prove a plan of this size under these rules. The gap holds."
        )
        return [too_large] if options.exact else []
    cause = "Cancelled" if options.monitor.is_cancelled() else "Stopped at the time limit"
    return [f"{cause}: this is the best plan found so far."]
