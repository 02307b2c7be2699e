"""How a study's points and sites follow from those of an earlier result, for a warm start."""

import numpy as np

from planner.solver.earlier import Edits
from planner.study.distance_cache import Measured, way_of_measuring
from planner.study.result import Result
from planner.study.scenario import Scenario


def edits_since(start: Result, measured: Measured, scenario: Scenario) -> Edits:
    old_sites, unmoved = measured.sites.rows_in(start.sites), None
    same_source = start.network is measured.network and start.matrix is measured.matrix
    same_way = way_of_measuring(start.matrix, start.scenario) == way_of_measuring(measured.matrix, scenario)
    if same_source and same_way and start.demand.spots == measured.demand.spots:
        old, new = start.sites.lonlat[old_sites], measured.sites.lonlat
        unmoved = np.where(((old == new) | (np.isnan(old) & np.isnan(new))).all(axis=1), old_sites, -1)
    return Edits(measured.demand.rows_in(start.demand), old_sites, unmoved)
