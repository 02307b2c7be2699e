"""The rows that the assignment and the pattern formulations share, and reading a plan from their answer."""

from collections import defaultdict

import numpy as np

from planner.arrays import Floats
from planner.solver.mip.scip import Program
from planner.solver.model import Pairs
from planner.solver.state import SearchState


def solve_assignment_program(
    state: SearchState, pairs: Pairs, costs: Floats, bound_without: float, most_nodes: int | None
) -> bool:
    """``costs`` are those of the variables after the sites, and ``bound_without`` holds for all other plans.

    Returns whether the program had all the assignments that matter.
    """
    model, program = state.model, Program(state)
    points, ranks, sites, variables = pairs
    for cost in costs.tolist():
        state.checkpoint()
        program.variable(1, cost, whole=True)
    by_copy: dict[tuple[int, int], list[int]] = {(j, r): [] for j, r in np.argwhere(model.wanted).tolist()}
    by_pair: dict[tuple[int, int], list[int]] = defaultdict(list)
    for point, rank, site, variable in zip(*(part.tolist() for part in pairs), strict=True):
        by_copy[point, rank].append(variable)
        by_pair[point, site].append(variable)
    for group in by_copy.values():
        program.row(group, [1] * len(group), 1, 1)
    for (_, site), group in by_pair.items():
        state.checkpoint()
        program.row([*group, site], [1] * len(group) + [-1], high=0)
    program.add_constraints(pairs, on_sites=False)
    hint: dict[int, float] = {}
    if state.found:
        used = np.concatenate([np.isin(np.arange(len(model.opening)), state.sites), np.ones(len(costs))])
        used[variables[state.assignments[points, ranks] != sites]] = 0
        hint = dict(enumerate(used.tolist()))
    before = state.to_beat
    outcome = program.solve(hint, most_nodes)
    if outcome.values is not None:
        assignments = np.full(model.weights.shape, -1, dtype=np.int64)
        taken = outcome.values[variables] > 0.5
        assignments[points[taken], ranks[taken]] = sites[taken]
        opened = program.open_sites(outcome.values)
        # The program puts ranks of equal weight in any order.
        state.offer(opened, None if model.assigns_best else assignments)
    if state.to_beat < before / 100 and not state.settled:
        # The solver's tolerances were too coarse for a plan this much better.
        return solve_assignment_program(state, pairs, costs, bound_without, most_nodes)
    state.prove(model.sharpened(min(outcome.bound, bound_without)))
    state.checkpoint()
    return bound_without >= state.to_beat
