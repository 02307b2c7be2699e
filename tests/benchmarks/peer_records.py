"""HiGHS on a record's plain integer program: `python -m tests.benchmarks.peer_records ROW SECONDS`.

Nothing here imports the product, whose OR-Tools brings a HiGHS that clashes with the peers' own.
"""

import json
import sys

import numpy as np
from scipy import sparse

from tests.benchmarks.records import arguments, records


def plain_program(distances, opening_costs, demands=1, capacities=None, site_count=None, **goal):
    """Costs, blocks of rows with their limits, and how many of the first columns are 0 or 1.

    The sites come first. Then come the points for covering, or else the pairs and the greatest distance.
    """
    points, sites = distances.shape
    demands, opening = np.broadcast_to(demands, points), np.broadcast_to(opening_costs, sites)
    if goal.get("objective") == "coverage":
        reach = sparse.csr_array(distances <= goal["cutoffs"], dtype=float)
        rows = [
            ([-reach, sparse.eye(points)], -np.inf, 0),
            ([np.ones((1, sites)), None], site_count, site_count),
        ]
        return np.concatenate([opening, -demands]), rows, sites + points
    by_point = sparse.kron(sparse.eye(points), np.ones((1, sites)), format="csr")
    by_site = sparse.kron(np.ones((points, 1)), sparse.eye(sites), format="csr")
    rows = [
        ([None, by_point, sparse.csr_array((points, 1))], 1, 1),
        ([-by_site, sparse.eye(points * sites), None], -np.inf, 0),
    ]
    if site_count:
        rows.append(([np.ones((1, sites)), None, None], site_count, site_count))
    if capacities is not None:
        loads = by_site.T @ sparse.diags(np.repeat(demands, sites))
        rows.append(([-sparse.diags(capacities), loads, None], -np.inf, 0))
    worst = goal.get("objective") == "worst"
    if worst:
        rows.append(([None, by_point @ sparse.diags(distances.ravel()), -np.ones((points, 1))], -np.inf, 0))
    costs = np.concatenate([opening, (not worst) * (demands[:, None] * distances).ravel(), [worst]])
    return costs, rows, sites if capacities is None else sites + points * sites


def measure(row, seconds):
    """The best value within the time, or None without a plan. Building the program is not timed."""
    import highspy

    costs, rows, whole = plain_program(**arguments(record := records()[int(row)]))
    blocks, lows, highs = zip(*rows, strict=True)
    heights = [next(block.shape[0] for block in line if block is not None) for line in blocks]
    matrix = sparse.bmat(blocks, format="csr")
    matrix.eliminate_zeros()
    solver, count = highspy.Highs(), len(costs)
    for name, value in {"output_flag": False, "mip_rel_gap": 1e-7, "time_limit": float(seconds)}.items():
        solver.setOptionValue(name, value)
    tops = np.ones(count)
    if record.family == "p-center":
        tops[-1] = np.inf
    solver.addVars(count, np.zeros(count), tops)
    solver.changeColsCost(count, np.arange(count), costs)
    solver.changeColsIntegrality(whole, np.arange(whole), np.ones(whole, np.uint8))
    limits = (np.repeat(np.array(limit, float), heights) for limit in (lows, highs))
    solver.addRows(sum(heights), *limits, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    solver.run()
    found = solver.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    return {"value": abs(solver.getObjectiveValue()) if found else None}


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:])))
