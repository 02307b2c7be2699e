"""What a scenario's regions and its goal ``expected`` need to know of each site."""

from collections import Counter

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.study.scenario import Scenario
from planner.study.site_labels import Labels, labels_in
from planner.study.sites import Sites
from planner.wording import listing

USUAL_REGION_COLUMN = "region"


def regions_of(sites: Sites, scenario: Scenario) -> Labels | None:
    """Each site's region, or None if the scenario does not count sites by region."""
    column = scenario.region_column or USUAL_REGION_COLUMN
    if scenario.per_region is None:
        return None
    if not any(regions := labels_in(sites, column, "--region-column")):
        raise InputError(f"Column {column!r} names no region. Fill it in, or change --region-column.")
    return regions


def keeps_to_regions(sites: Sites, scenario: Scenario, opened: Ints) -> bool:
    regions, (least, most) = regions_of(sites, scenario) or (), scenario.per_region or (None, None)
    counts = Counter(regions[site] for site in opened if regions)
    limit = len(opened) if most is None else most
    return all((least or 0) <= counts[region] <= limit for region in filter(None, regions))


def closure_limit(sites: Sites, scenario: Scenario) -> int | None:
    if scenario.max_closed is not None:
        require_existing(sites, "A limit on closures (--max-closed)")
    return scenario.max_closed


def require_existing(sites: Sites, what: str) -> None:
    if not sites.existing.any():
        raise InputError(
            f"{what} needs today's sites, but none is marked as open today. Give the sites a column Today, "
            "with yes for each that is, or name your own (--existing-column)."
        )


def failure_probabilities(sites: Sites, scenario: Scenario, forbidden: Ints) -> Floats | None:
    """Per site, its own or the scenario's; None unless the goal needs them."""
    if scenario.objective != "expected":
        return None
    common = np.nan if scenario.failure_probability is None else scenario.failure_probability
    chances = np.where(np.isnan(sites.failure_probability), common, sites.failure_probability)
    if len(unstated := np.setdiff1d(np.flatnonzero(np.isnan(chances)), forbidden)):
        raise InputError(
            "The least expected cost needs to know how often each site is down, and site "
            f"{listing((sites.labels[site] for site in unstated), 4)} states no failure probability. "
            "Give one for all (--failure-probability), or a column of them (--failure-column)."
        )
    if scenario.penalty is None:
        raise InputError(
            "The least expected cost needs to know what a unit of demand costs when all its sites are down. "
            "Give that (--penalty)."
        )
    return np.nan_to_num(chances)
