"""From a greenfield study to a plan, on a layer of the user's own sites and the chosen places."""

import time
from dataclasses import replace

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import CancelledError, InfeasibleError, InputError, SolverError
from planner.network.candidates.places import Places
from planner.network.network import Network
from planner.progress import Monitor
from planner.solver.plan import Plan, gap_between
from planner.study.assumptions import check_named_sites, scenario_sites
from planner.study.demand import Demand
from planner.study.distance_cache import DistanceCache
from planner.study.greenfield.places import ground_for
from planner.study.greenfield.search import Search
from planner.study.greenfield.staying import without_negligible_moves
from planner.study.greenfield.trials import Trial, Trials
from planner.study.placed_sites import Greenfield, is_placed
from planner.study.placement import require_places
from planner.study.result import Result
from planner.study.scenario import Scenario
from planner.study.sites import Sites
from planner.study.suppliers import Suppliers
from planner.study.zones import Zones

# Past this gap the bound for every place says too little, as when the best places are at sea.
WIDEST_GAP = 0.02


def place_sites(
    demand: Demand,
    sites: Sites,
    network: Network | None,
    scenario: Scenario,
    zones: Zones,
    start: Result | None,
    target_gap: float,
    monitor: Monitor,
    cache: DistanceCache,
    suppliers: Suppliers | None,
) -> tuple[Sites, Plan]:
    if not len(demand):
        raise InputError("The study has no demand points. Import, generate or add some.")
    require_places(demand)
    check_named_sites(sites, scenario)
    greenfield, places = Greenfield.of(sites, scenario.named_sites), Places(demand.lonlat, demand.demand)
    is_priced = scenario.opening_cost is not None or np.isfinite(greenfield.terms.get("cost", np.nan))
    if not is_priced and np.isfinite(greenfield.kept.cost).any():
        raise InputError(
            "Your own sites have opening costs, and the new ones have none. "
            "Give a cost for sites that state none (--opening-cost)."
        )
    order = places.order()
    deadline = time.monotonic() + (scenario.time_limit or np.inf)
    quiet = Monitor(cancelled=lambda: monitor.is_cancelled() or time.monotonic() > deadline)
    in_order = replace(demand, columns={}).take(order)
    trials = Trials(in_order, greenfield, network, scenario, zones, quiet, target_gap, suppliers)
    ruled_out = replace(greenfield, kept=scenario_sites(greenfield.kept, scenario)).forbidden_places
    ground = ground_for(greenfield.source, places, network, scenario.travel, ruled_out)
    search = Search(trials, ground, monitor, cache)
    try:
        search.run(ground.near(_placed_in(start)), _kept_open_in(start, greenfield.kept))
    except InfeasibleError as error:
        raise InfeasibleError(str(error), sorted(order[list(error.points)].tolist())) from None
    except CancelledError:
        monitor.raise_if_cancelled()
        raise SolverError("The time limit came before any plan was found. Allow more time.") from None
    plan, is_proven = _with_bounds(search)
    if (best := without_negligible_moves(trials, search.best)) is not search.best:
        is_optimal = plan.status == "optimal" and best.plan.cost <= plan.cost * (1 + 1e-9)
        plan = _bounded(best.plan, plan.lower_bound, plan.objective_bound, is_optimal=is_optimal)
    notes = [note for note in plan.notes if not note.startswith("Cancelled")]
    if quiet.is_cancelled():
        cause = "Cancelled" if monitor.is_cancelled() else "Stopped at the time limit"
        notes.append(f"{cause}: this is the best plan found so far.")
    placed = greenfield.named(best.chosen, network, is_proven=is_proven)
    layer, plan = _on_own_layer(placed, greenfield, best, plan)
    return layer, replace(
        plan, assignments=plan.assignments[np.argsort(order)], method=scenario.method, notes=tuple(notes)
    )


def _placed_in(start: Result | None) -> Floats:
    return np.empty((0, 2)) if start is None else start.sites.lonlat[start.is_open & is_placed(start.sites)]


def _kept_open_in(start: Result | None, kept: Sites) -> Ints:
    return np.flatnonzero(np.isin(kept.ids, () if start is None else start.open_ids))


def _with_bounds(search: Search) -> tuple[Plan, bool]:
    """The best plan with bounds that hold, and whether they cover every place."""
    plan, widest = search.best.plan, search.widest
    if search.tried_all:
        return plan, search.trials.network is None or search.trials.greenfield.source == "towns"
    is_proven = search.bound is not None and (search.bound >= (1 - WIDEST_GAP) * plan.cost or widest is None)
    if search.bound is not None and is_proven:
        bound = goal_bound = search.bound
        is_optimal = bound >= plan.cost * (1 - 1e-9)
    elif widest is not None:
        bound, goal_bound = widest.plan.lower_bound, widest.plan.objective_bound
        is_optimal = widest.plan.status == "optimal"
    else:
        problem = search.best.problem
        most = float((problem.demands[:, None] * problem.weights).sum())
        bound, goal_bound, is_optimal = 0.0, most * (plan.objective == "coverage"), False
    return _bounded(plan, bound, goal_bound, is_optimal=is_optimal), is_proven


def _bounded(plan: Plan, bound: float, goal_bound: float, *, is_optimal: bool) -> Plan:
    bound = min(bound, plan.cost)
    goal_bound = min(goal_bound, plan.cost) if plan.objective == "cost" else goal_bound
    return replace(
        plan,
        lower_bound=bound,
        gap=gap_between(plan.cost, bound),
        objective_bound=goal_bound,
        objective_gap=gap_between(plan.objective_value, goal_bound),
        status="optimal" if is_optimal else "feasible",
        factor=None,
    )


def _on_own_layer(placed: Sites, greenfield: Greenfield, trial: Trial, plan: Plan) -> tuple[Sites, Plan]:
    """``placed`` has the kept sites and then the chosen ones. Each kept site goes back to its row."""
    kept, count = trial.kept, len(placed)
    # So a site that is being dragged stays the same row from one plan to the next.
    rows = np.minimum(np.array(greenfield.kept_rows, dtype=np.int64), count - kept + np.arange(kept))
    rows = np.append(rows, np.delete(np.arange(count), rows))
    moved = np.full(kept + len(trial.places) + 1, -1)
    moved[np.union1d(np.arange(kept), plan.open_sites)] = rows
    return placed.take(np.argsort(rows)), replace(
        plan,
        open_sites=np.sort(moved[plan.open_sites]),
        assignments=moved[plan.assignments],
        fractional_sites=None,
    )
