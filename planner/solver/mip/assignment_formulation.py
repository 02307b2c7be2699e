"""The paper's integer program, with capacities, on only the assignments that the prices leave in play."""

import math
import sys
from collections import defaultdict

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.distances.dense import blocks
from planner.solver.lagrangian.relaxation import Choices, Lagrangian, Priced
from planner.solver.mip.scip import Program
from planner.solver.model import FAR
from planner.solver.state import Record

# The most assignments in a program that is meant to take seconds. Under a narrow gap it can be larger.
FEW_PAIRS, MORE_PAIRS, NARROW_GAP = 3000, 8000, 0.001
# A program that leaves out some that matter can only find a better plan: from this gap up it may, briefly.
WIDE_GAP, FINDING_NODES = 0.01, 3

Pairs = tuple[Ints, ...]
"""The points, ranks and sites of some assignments."""


def solve_pair_program(record: Record, priced: Priced | None, most_nodes: int | None) -> None:
    """With ``most_nodes``, one small program at most. Without, ever larger ones until all is settled."""
    copies = int(record.model.wanted.sum())
    if most_nodes is None:
        most = max(MORE_PAIRS, 4 * copies)
        while not (record.settled or _solve(record, *_promising(record, priced, most), None)):
            most *= 3
    elif priced is None:
        # With no prices there is nothing to choose by, and the model is a tiny one.
        _solve(record, *_promising(record, None, sys.maxsize), most_nodes)
    elif 2 * copies <= FEW_PAIRS:
        pairs, bound_without = _promising(
            record, priced, MORE_PAIRS if record.gap < NARROW_GAP else FEW_PAIRS
        )
        if math.isinf(bound_without):
            # A node's time grows faster than the program does.
            share = min(1.0, (FEW_PAIRS / (len(pairs[0]) + 1)) ** 2 / 2)
            _solve(record, pairs, bound_without, math.ceil(share * most_nodes))
        elif record.gap > WIDE_GAP:
            _solve(record, pairs, bound_without, FINDING_NODES)


def _solve(record: Record, pairs: Pairs, bound_without: float, most_nodes: int | None) -> bool:
    """Returns whether the program had all the assignments that matter."""
    model = record.model
    points, ranks, sites = pairs
    program = Program(record)
    distances = model.distances[points, sites]
    costs = model.weights[points, ranks] * (distances + model.surcharges[sites])
    costs += np.where(distances > model.limits[points, ranks], model.misses[points, ranks], 0.0)
    by_copy: dict[tuple[int, int], list[int]] = {(j, r): [] for j, r in np.argwhere(model.wanted).tolist()}
    by_pair: dict[tuple[int, int], list[int]] = defaultdict(list)
    for point, rank, site, cost in zip(*(a.tolist() for a in (points, ranks, sites, costs)), strict=True):
        record.checkpoint()
        variable = program.variable(1, cost, whole=True)
        by_copy[point, rank].append(variable)
        by_pair[point, site].append(variable)
    for variables in by_copy.values():
        program.row(variables, [1] * len(variables), 1, 1)
    for (_, site), variables in by_pair.items():
        record.checkpoint()
        program.row([*variables, site], [1] * len(variables) + [-1], high=0)
    first = len(model.opening)
    if model.capacities is not None:
        for site in np.flatnonzero(
            model.allowed & (model.capacities > 0) & (model.capacities < np.inf)
        ).tolist():
            users = np.flatnonzero(sites == site)
            shares = model.loads[points[users], ranks[users]] / model.capacities[site]
            program.row([*(first + users).tolist(), site], [*shares.tolist(), -1], high=0)
    hint: dict[int, float] = {}
    if record.found:
        used = np.concatenate(
            [np.isin(np.arange(first), record.sites), record.assignments[points, ranks] == sites]
        )
        hint = dict(enumerate(used.astype(float).tolist()))
    before = record.to_beat
    outcome = program.solve(hint, most_nodes)
    if outcome.values is not None:
        assignments = np.full(model.weights.shape, -1, dtype=np.int64)
        taken = outcome.values[first:] > 0.5
        assignments[points[taken], ranks[taken]] = sites[taken]
        record.offer(program.open_sites(outcome.values), assignments)
    if record.to_beat < before / 100 and not record.settled:
        # The solver's tolerances were too coarse for a plan this much better.
        return _solve(record, pairs, bound_without, most_nodes)
    record.prove(model.sharpened(min(outcome.bound, bound_without)))
    record.checkpoint()
    return bound_without >= record.to_beat


def _promising(record: Record, priced: Priced | None, most: int) -> tuple[Pairs, float]:
    """The points, ranks and sites with the least reduced costs, and a bound on plans that use any other."""
    model = record.model
    sites = np.flatnonzero(model.allowed)
    kept: Ints = np.empty((0, 3), dtype=np.int64)
    bounds, threshold = np.empty(0), record.to_beat
    for rows in blocks(len(model.weights), len(sites) * model.weights.shape[1]):
        record.checkpoint()
        distances = model.distances[rows].take(sites, axis=1)[:, None, :]
        usable = model.wanted[rows, :, None] & (distances <= model.reach[rows, :, None])
        if model.capacities is not None:
            usable &= model.loads[rows, :, None] <= model.capacities[sites] * (1 + 1e-12)
        block = np.zeros(usable.shape) if priced is None else _forced_bounds(record, priced, rows, sites)
        if record.found:
            block[record.assignments[rows, :, None] == sites] = -np.inf
        points, ranks, places = entries = np.nonzero(usable & (block < threshold))
        kept = np.concatenate([kept, np.column_stack([points + rows.start, ranks, sites[places]])])
        bounds = np.concatenate([bounds, block[entries]])
        if len(bounds) > most:
            order = np.argsort(bounds, kind="stable")
            threshold = float(bounds[order[most]])
            kept, bounds = kept[np.sort(order[:most])], bounds[np.sort(order[:most])]
    return tuple(kept.T), math.inf if threshold >= record.to_beat else threshold


def _forced_bounds(record: Record, priced: Priced, rows: slice, sites: Ints) -> Floats:
    """Points × ranks × sites: the Lagrangian bound on the plans that make this assignment."""
    model, lagrangian = record.model, Lagrangian(record)
    bids, tolls, _ = lagrangian.split(priced.prices)
    choices = Choices(model.required, model.allowed)
    if_open = np.full(len(tolls), priced.bound)
    if_open[choices.free] = np.where(
        priced.chosen[choices.free], priced.bound, lagrangian.flipped_bounds(priced, choices)
    )
    distances = model.distances[rows].take(sites, axis=1)[:, None, :]
    within = distances <= model.limits[rows, :, None]
    costs = model.weights[rows, :, None] * np.where(
        within & (distances < FAR), distances + model.surcharges[sites], 0
    )
    profits = bids[rows, :, None] - costs - model.loads[rows, :, None] * tolls[sites]
    best = np.where(within, profits, 0.0).max(axis=1, initial=0.0, keepdims=True)
    # The bound lets a missed rank go unserved at its price, so only that price is known to be due.
    due = np.where(within, best - profits, (model.misses - bids)[rows, :, None])
    return np.asarray(if_open[sites] + due)
