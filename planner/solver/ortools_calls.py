"""Run an OR-Tools solver so that it can be stopped."""

import threading

from ortools.linear_solver import pywraplp

from planner.solver.state import SearchState

POLL_SECONDS = 0.05
# A solver that takes longer than this to notice the stop is left to end by itself.
GRACE_SECONDS = 0.5

OPTIMAL: int = pywraplp.Solver.OPTIMAL
FEASIBLE: int = pywraplp.Solver.FEASIBLE
INFEASIBLE: int = pywraplp.Solver.INFEASIBLE
NOT_SOLVED: int = pywraplp.Solver.NOT_SOLVED


def run_solver(solver: pywraplp.Solver, state: SearchState) -> int:
    """The solver's status. After a stop it may hold a solution; the next checkpoint ends the search."""
    settings = pywraplp.MPSolverParameters()
    settings.SetDoubleParam(settings.RELATIVE_MIP_GAP, 0.0)
    statuses: list[int] = []
    worker = threading.Thread(target=lambda: statuses.append(solver.Solve(settings)), name="solver")
    worker.start()
    try:
        while worker.is_alive() and not state.options.stopped:
            worker.join(POLL_SECONDS)
            state.report_if_due()
    finally:
        # Asked again and again, as a request made before the solver has started is lost.
        for _ in range(round(GRACE_SECONDS / POLL_SECONDS)):
            if worker.is_alive():
                solver.InterruptSolve()
                worker.join(POLL_SECONDS)
    return statuses[0] if statuses else NOT_SOLVED
