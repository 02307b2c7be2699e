"""The baselines, each run as `python peers.py NAME ARRAYS.npz` in a process of its own.

Nothing here imports the product, whose OR-Tools brings a HiGHS that clashes with the peers' own.
"""

import json
import sys
import time

import numpy as np
from scipy import sparse


def full_program(distances, opening_costs, demands, weights):
    """The paper's program, y first and then x by point, rank and site: costs, matrix and row limits."""
    (points, sites), ranks = distances.shape, len(weights)
    service = demands[:, None, None] * weights[:, None] * distances[:, None, :]
    served = sparse.kron(sparse.eye(points * ranks), np.ones((1, sites)))
    used = sparse.kron(sparse.eye(points), sparse.hstack([sparse.eye(sites)] * ranks))
    matrix = sparse.bmat([[None, served], [-sparse.vstack([sparse.eye(sites)] * points), used]], format="csr")
    matrix.eliminate_zeros()
    low = np.repeat([1, -np.inf], [points * ranks, points * sites])
    high = np.repeat([np.inf, 0], [points * ranks, points * sites])
    return np.concatenate([opening_costs, service.ravel()]), matrix, low, high


def highs(**arrays):
    """The integer program to a proven optimum, at the product's tolerance. Building it is not timed."""
    import highspy

    costs, matrix, low, high = full_program(**arrays)
    solver, count = highspy.Highs(), len(costs)
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 1e-7)
    solver.addVars(count, np.zeros(count), np.ones(count))
    solver.changeColsCost(count, np.arange(count), costs)
    # Whole y make x whole, and HiGHS is quicker when asked for no more.
    sites = len(arrays["opening_costs"])
    solver.changeColsIntegrality(sites, np.arange(sites), np.ones(sites, np.uint8))
    solver.addRows(len(low), low, high, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    start = time.perf_counter()
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue(), time.perf_counter() - start


def glop(**arrays):
    """The relaxation, by GLOP's dual simplex, which is its quicker way here. Building it is not timed."""
    from ortools.linear_solver.python import model_builder

    costs, matrix, low, high = full_program(**arrays)
    model, solver = model_builder.Model(), model_builder.Solver("GLOP")
    tops = np.where(np.arange(len(costs)) < len(arrays["opening_costs"]), 1, np.inf)
    model.helper.fill_model_from_sparse_data(0 * costs, tops, costs, low, high, matrix)
    solver.set_solver_specific_parameters("use_dual_simplex:true")
    start = time.perf_counter()
    assert solver.solve(model) == model_builder.SolveStatus.OPTIMAL
    return solver.objective_value, time.perf_counter() - start


def spopt(distances, demands, site_count):
    """PMedian with PuLP's CBC, as in spopt's manual. Building the model is timed."""
    import pulp
    from spopt.locate import PMedian

    start = time.perf_counter()
    model = PMedian.from_cost_matrix(distances, demands, int(site_count))
    model.solve(pulp.PULP_CBC_CMD(msg=False), results=False)
    assert model.problem.status == pulp.LpStatusOptimal
    return model.problem.objective.value(), time.perf_counter() - start


if __name__ == "__main__":
    name, path = sys.argv[1:]
    cost, seconds = {"highs": highs, "glop": glop, "spopt": spopt}[name](**np.load(path))
    print(json.dumps({"cost": cost, "seconds": seconds}))
