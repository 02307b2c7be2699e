"""Each point's requirement and rank weights, with the scenario's where the point states none."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.solver.options import DEFAULT_REQUIREMENT, default_weights
from planner.study.demand import Demand
from planner.study.scenario import Scenario
from planner.wording import counted, listing


def requirements_of(demand: Demand, scenario: Scenario) -> Ints:
    """The point's own; else the length of its own weights; else the scenario's, found the same way."""
    common = scenario.requirement or len(scenario.weights or ()) or DEFAULT_REQUIREMENT
    implied = [len(own) or common for own in demand.weights]
    return np.where(np.isnan(demand.requirement), implied, demand.requirement).astype(np.int64)


def weights_of(demand: Demand, scenario: Scenario, requirements: Ints) -> Floats:
    """Points × ranks, 0 past a point's requirement."""
    ranks = int(requirements.max())
    common = scenario.weights or default_weights(ranks)
    by_point = [own or common for own in demand.weights]
    if len(short := np.flatnonzero([len(one) for one in by_point] < requirements)):
        culprits = listing(
            f"{demand.ids[row]} (requirement {requirements[row]}, {counted(len(by_point[row]), 'weight')})"
            for row in short
        )
        raise InputError(
            f"Too few weights for demand point {culprits}. "
            "Give a weight for each rank, or lower the requirement."
        )
    kinds = {one: position for position, one in enumerate(dict.fromkeys(by_point))}
    weights = np.array([(one + (0.0,) * ranks)[:ranks] for one in kinds])[[kinds[one] for one in by_point]]
    return np.where(np.arange(ranks) < requirements[:, None], weights, 0.0)
