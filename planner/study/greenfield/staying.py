"""Some place nearby always beats an existing site by a little, and nobody moves a site for that."""

from contextlib import suppress

import numpy as np
from scipy.spatial.distance import cdist

from planner.errors import CancelledError, InfeasibleError, SolverError
from planner.network.geometry.great_circle import on_unit_sphere
from planner.study.distance_cache import DistanceCache
from planner.study.greenfield.trials import Trial, Trials

# The share of the cost that all the moves which are taken back may have saved together.
NEGLIGIBLE = 1e-3


def without_negligible_moves(trials: Trials, best: Trial) -> Trial:
    """Each closed existing site is tried in the place of the nearest new one, the shortest move first."""
    problem, trial, cache = best.problem, best, DistanceCache()
    closed = np.setdiff1d(problem.existing, np.union1d(best.plan.open_sites, problem.forbidden))
    if not (len(closed) and len(best.chosen)):
        return best
    moves = cdist(on_unit_sphere(trials.greenfield.kept.lonlat[closed]), on_unit_sphere(best.chosen))
    with suppress(CancelledError):
        for row in np.argsort(moves.min(axis=1), kind="stable"):
            stay = (trial.chosen != best.chosen[moves[row].argmin()]).any(axis=1)
            if stay.all():
                continue
            opened = trial.plan.open_sites
            with suppress(InfeasibleError, SolverError):
                swapped = trials.evaluate(
                    trial.chosen[stay], np.append(opened[opened < trial.kept], closed[row]), cache
                )
                if _loses_little(swapped, best):
                    trial = swapped
    return trial


def _loses_little(trial: Trial, best: Trial) -> bool:
    """Under another goal than the cost it must lose nothing on that, or the bound would not cover it."""
    ours, theirs = trial.plan, best.plan
    if ((ours.assignments < 0) != (theirs.assignments < 0)).any():
        return False  # under a shortfall, serving less costs less
    is_as_good = ours.objective == "cost" or np.isclose(
        ours.objective_value, theirs.objective_value, 1e-12, 0
    )
    return bool(is_as_good and ours.cost <= theirs.cost * (1 + NEGLIGIBLE))
