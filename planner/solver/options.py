"""The names and defaults that dialogs and the command line offer. Light enough to import at start-up."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from planner.errors import InputError

PAPER_METHODS = ("rounding", "random-rounding", "best-rounding", "greedy")
METHODS = ("auto", "exact", *PAPER_METHODS)
CAPACITY_RULES = ("weighted", "outage")
DEFAULT_REQUIREMENT = 2
# A plan is "optimal" once its bound is within this share of its value.
TOLERANCE = 1e-7


class Goal(NamedTuple):
    """What an objective asks of a problem. Its algorithm is in ``objectives/``."""

    needs_site_limit: bool = False
    """Whether it would otherwise open every site."""
    needs_cutoffs: bool = False
    covers: bool = False
    """Whether the cutoffs are what it seeks to meet, and so are no rule."""
    takes_level: bool = False
    """Whether a service level may be among the rules. It then stands in for cutoffs that are needed."""


GOALS = {
    "cost": Goal(takes_level=True),
    "coverage": Goal(needs_site_limit=True, needs_cutoffs=True, covers=True),
    "worst": Goal(needs_site_limit=True),
    "fewest": Goal(needs_cutoffs=True, takes_level=True),
    "expected": Goal(),
}
OBJECTIVES = tuple(GOALS)


def default_weights(requirement: int) -> tuple[float, ...]:
    """1, 0.25, 0.0625, …"""
    return tuple(0.25**rank for rank in range(requirement))


def check_weights(weights: Iterable[float]) -> None:
    """Raise InputError unless these rank weights are finite, never negative and never rising."""
    by_rank = list(weights)
    if not by_rank:
        raise InputError("There are no weights. Give one for each rank, such as 1, 0.25.")
    for rank, weight in enumerate(by_rank, 1):
        if not math.isfinite(weight) or weight < 0:
            raise InputError(f"The weight of rank {rank} is {weight:g}. Use a finite number, 0 or more.")
    for rank, (earlier, later) in enumerate(pairwise(by_rank), 2):
        if later > earlier:
            raise InputError(
                f"Weights must not increase, but rank {rank} has {later:g} after {earlier:g}. "
                "Give the primary the greatest weight, and each backup no more than the one before."
            )
