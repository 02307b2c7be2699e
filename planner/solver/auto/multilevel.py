"""The step for many points: small samples give a start, and lists that are too long take turns in blocks."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver import parameters
from planner.solver.auto.relax_and_dive import Relaxed, relax_and_dive
from planner.solver.earlier import MOST_KEPT_PAIRS, CarriedLists
from planner.solver.heuristics.construction import scattered
from planner.solver.heuristics.diving import offer_crossed
from planner.solver.heuristics.sampling import rough_sample, sample_of, with_fewer_sites
from planner.solver.lagrangian.augmented import first_thresholds
from planner.solver.lagrangian.blockwise import ascend_in_blocks
from planner.solver.model import Model
from planner.solver.state import SearchState

# The lists' size is judged by so many points. A block is planned to fill this share of the room.
JUDGED_POINTS, FILL = 200, 0.7
# A sample whose plan leaves points out of reach takes in so many of them, so many times at most.
ADDED_POINTS, MOST_ADDITIONS = 500, 8
PLACING_SITES = 3

Outcome = TypeVar("Outcome")


def solve_by_levels(state: SearchState, sites: Ints) -> Relaxed | None:
    """From these sites. None where the lists are too long to hold at once, which leaves no further search."""
    model, earlier = state.model, state.options.earlier
    state.begin("Improving the plan")
    if earlier is not None and _still_fits(model, sites, earlier.thresholds):
        opened = earlier.opened
    else:
        (sites, opened), earlier = _rough_start(state, sites), None
    pairs, options = _listed_pairs(model, sites), state.options
    if model.distances.size > parameters.COMPLETE_PAIRS and not (options.exact or options.patient):
        gap = parameters.LARGE_GAP * min(1.0, model.weights.size / parameters.MANY_ASSIGNMENTS)
        state.options = replace(options, target_gap=max(options.target_gap, gap))
    if pairs <= parameters.HELD_PAIRS:
        relaxed = relax_and_dive(state, sites, opened, earlier)
        _keep_lists(state)
        return relaxed
    _solve_in_blocks(
        state, sites, opened, min(int(pairs / parameters.HELD_PAIRS / FILL) + 1, len(model.weights))
    )
    return None


def _still_fits(model: Model, sites: Ints, thresholds: Floats) -> bool:
    """Whether earlier thresholds are of about the right size for these sites, and not in another unit."""
    if thresholds.shape != model.weights.shape:
        return False
    points = _judged_points(model)
    points = points[~np.isnan(thresholds[points, 0])]
    if not len(points):
        return False
    old, new = (
        np.median(each.max(axis=1))
        for each in (thresholds[points], first_thresholds(model.of_points(points), sites)[0])
    )
    return bool(old <= 2 * new and new <= 2 * old)


def _judged_points(model: Model) -> Ints:
    return np.unique(np.linspace(0, len(model.weights) - 1, JUDGED_POINTS).astype(np.int64))


def _keep_lists(state: SearchState) -> None:
    """For a solve after an edit. Later steps drop sites from the lists, so it is done now."""
    lists, distances = state.lists, state.model.distances
    if state.multipliers and not (state.purpose or lists.complete) and lists.size <= MOST_KEPT_PAIRS:
        carried = CarriedLists(lists.kept(), distances, np.arange(distances.shape[1]))
        state.multipliers = replace(state.multipliers, radius=carried.lists.arrays.radius, lists=carried)


def _rough_start(state: SearchState, sites: Ints) -> tuple[Ints, Floats]:
    """The sites and y of a sample, which starts from a smaller one in turn."""
    if (sample := rough_sample(state.model)) is None:
        return sites, np.isin(np.arange(len(state.model.opening)), sites).astype(np.float64)

    sample = with_fewer_sites(sample)

    def solve(part: SearchState) -> tuple[Ints, Floats]:
        start = _rough_start(part, scattered(part))
        # With few sites open the lists are long, and the smaller sample has points enough for each.
        if _listed_pairs(sample, start[0]) > parameters.HELD_PAIRS / 8:
            return start
        relax_and_dive(part, *start)
        opened = start[1] if part.fractional is None else part.fractional
        return part.sites if part.found else start[0], opened

    return _on_a_sample(state, sample, parameters.ROUGH_GAP, solve)


def _on_a_sample(
    state: SearchState, sample: Model, gap: float, solve: Callable[[SearchState], Outcome]
) -> Outcome:
    """Solve it to this ``gap``, and offer the state its sites."""
    part = state.part(sample)
    part.options = replace(part.options.trial(), target_gap=gap)
    with state.phase(f"A sample of {len(sample.weights):,} points"):
        try:
            return solve(part)
        finally:
            if part.found:
                offer_crossed(state, part.sites)


def _listed_pairs(model: Model, sites: Ints) -> float:
    """About how many pairs the lists would hold, for a plan like this one."""
    if model.distances.size <= parameters.COMPLETE_PAIRS:
        return model.distances.size
    count = len(model.weights)
    some = model.of_points(_judged_points(model))
    radius = np.minimum(first_thresholds(some, sites)[1], some.reach.max(axis=1) + model.dearest)
    surcharges = np.where(model.allowed, model.surcharges, np.inf)
    near = some.distances.within(np.arange(len(radius)), radius, surcharges, lambda: None)
    return len(near.sites) * count / len(radius)


def _solve_in_blocks(state: SearchState, sites: Ints, opened: Floats, count: int) -> None:
    """The plan comes from a sample half as large as a block, and the bound from all the points in turn."""
    model = state.model
    order = _in_order_of_place(model, sites)
    added = np.empty(0, np.int64)
    for _ in range(MOST_ADDITIONS):

        def solve(part: SearchState) -> tuple[SearchState, Relaxed]:
            part.offer(sites)  # noqa: B023
            return part, relax_and_dive(part, sites, opened)  # noqa: B023

        sample = sample_of(model, len(order) // count // 2 + 1, order, added)
        part, (method, root, _) = _on_a_sample(state, sample, parameters.LARGE_GAP, solve)
        iterate = method.iterate(root.multipliers)
        sites, opened = part.sites if part.found else sites, iterate.opened
        if not (part.found and model.restricted):
            break
        if not len(lacking := np.flatnonzero(((model.assign(sites) < 0) & model.wanted).any(axis=1))):
            break
        added = np.append(added, state.random.permutation(lacking)[:ADDED_POINTS])
    del part, method
    blocks = [np.sort(order[first::count]) for first in range(count)]
    with state.phase("Augmented Lagrangian method, in blocks"):
        ascend_in_blocks(state, blocks, first_thresholds(model, sites), iterate)


def _in_order_of_place(model: Model, sites: Ints) -> Ints:
    """Points with the same nearest sites lie together, so every n-th in this order is an even sample."""
    nearest, distances = model.distances.cheapest(PLACING_SITES, sites, model.surcharges)
    cells = np.ravel_multi_index(tuple(nearest.T + 1), [len(model.opening) + 1] * PLACING_SITES)
    return np.lexsort((distances[:, 0], cells))
