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
    kinds, kind_of = demand.distinct_weights
    implied = np.array([len(own) or common for own in kinds])[kind_of]
    return np.where(np.isnan(demand.requirement), implied, demand.requirement).astype(np.int64)


def weights_of(demand: Demand, scenario: Scenario, requirements: Ints) -> Floats:
    """Points × ranks, 0 past a point's requirement."""
    ranks = int(requirements.max())
    common = scenario.weights or default_weights(ranks)
    kinds, kind_of = demand.distinct_weights
    lists = [own or common for own in kinds]
    lengths = np.array([len(one) for one in lists])[kind_of]
    if len(short := np.flatnonzero(lengths < requirements)):
        culprits = listing(
            f"{demand.ids[row]} (requirement {requirements[row]}, {counted(int(lengths[row]), 'weight')})"
            for row in short
        )
        raise InputError(
            f"Too few weights for demand point {culprits}. "
            "Give a weight for each rank, or lower the requirement."
        )
    weights = np.array([(one + (0.0,) * ranks)[:ranks] for one in lists])[kind_of]
    return np.where(np.arange(ranks) < requirements[:, None], weights, 0.0)
