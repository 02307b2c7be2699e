"""Service on average, when each site is down with some probability, and a zone's sites fail together."""

from dataclasses import dataclass, replace

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.study.result import Result
from planner.wording import listing, number


@dataclass(frozen=True, kw_only=True)
class ExpectedService:
    """Expected service when sites fail. Distances are in the result's ``unit``.

    Attributes:
        travel: The expectation of Σ demand × distance, over the demand that is served.
        stranded_demand: The expected demand with no assigned site up, that which has none at all included.
        mean_distance: Expected travel per unit of expected served demand; 0 if none is served.
        sentence: The figures in words.
    """

    travel: float
    stranded_demand: float
    mean_distance: float
    sentence: str


def expected_service(result: Result, failure_probability: float | None = None) -> ExpectedService:
    """Compute the expected travel and stranded demand when sites fail.

    The figures are exact: a point uses its rank-r site when that one is up and all before it are down. Zones
    fail independently. Within one, a site is down whenever a more reliable one is.

    Args:
        result: The plan to examine.
        failure_probability: The probability that a site is down, for sites that state none of their own. None
            takes the scenario's.

    Returns:
        The expectations.

    Raises:
        InputError: An open site has no probability, or the one given is out of range.
    """
    scenario = result.scenario
    if failure_probability is not None:
        scenario = replace(scenario, failure_probability=failure_probability)
    common = np.nan if scenario.failure_probability is None else scenario.failure_probability
    own = result.sites.failure_probability
    chance = np.where(np.isnan(own), common, own)
    if unstated := [result.sites.labels[site] for site in result.plan.open_sites if np.isnan(chance[site])]:
        raise InputError(
            f"Site {listing(unstated)} has no failure probability. "
            "Give one for all sites (--failure-probability), or fill in the sites' column."
        )
    assigned, demand = result.plan.assignments, result.demand.demand
    down = np.where(assigned >= 0, chance[assigned], 1.0)
    down = _given_the_earlier(down, result.zone_numbers[assigned])
    all_down = np.cumprod(down, axis=1)
    used = (1 - down) * np.column_stack([np.ones(len(down)), all_down[:, :-1]])
    travel = float(demand @ (used * np.nan_to_num(result.distances)).sum(axis=1))
    stranded, served = float(demand @ all_down[:, -1]), float(demand @ used.sum(axis=1))
    mean = travel / served if served > 0 else 0.0
    share = 100 * stranded / demand.sum() if stranded else 0.0
    never = float(demand[result.unserved].sum())
    sentence = (
        f"Expected distance: {result.in_unit(mean)}. "
        f"Expected stranded demand: {result.of_demand(stranded)} ({number(share)} % of all demand)"
        + (f", of which {result.of_demand(never)} never has a site." if never else ".")
    )
    return ExpectedService(travel=travel, stranded_demand=stranded, mean_distance=mean, sentence=sentence)


def _given_the_earlier(down: Floats, zones: Ints) -> Floats:
    """Points × ranks: the chance that a site is down, given that the point's earlier sites are."""
    given = down.copy()
    for rank in range(1, down.shape[1]):
        known = np.where(zones[:, :rank] == zones[:, [rank]], down[:, :rank], 1.0).min(axis=1)
        given[:, rank] = np.divide(down[:, rank], known, out=np.ones(len(known)), where=down[:, rank] < known)
    return given


def has_failure_probabilities(result: Result) -> bool:
    own = result.sites.failure_probability[result.plan.open_sites]
    return result.scenario.failure_probability is not None or bool(np.isfinite(own).all())
