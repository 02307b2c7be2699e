"""For each rule that can stand in the way of a plan: its name, and the least change that gives one.

Every change here was tried, and a plan was found with it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from planner.arrays import Floats
from planner.solver.auto.minimise import minimise
from planner.solver.model import Model
from planner.solver.objectives.p_center import costless, least_radius, radius_of, trial
from planner.solver.problem import Problem
from planner.solver.sentences import at_least, distance, rank_name
from planner.solver.state import SearchOptions, SearchState
from planner.wording import number

PURPOSE = "Finding out which rules conflict"
# The first rise of the capacities to be tried, in per cent, and the greatest.
FIRST_RISE, GREATEST_RISE = 8, 1_000_000


@dataclass(frozen=True)
class Change:
    advice: str
    arguments: dict[str, object]
    """For ``Problem.changed``."""
    least: bool
    """Whether it is proven that less would not do."""

    @property
    def words(self) -> str:
        return self.advice if self.least else f"{self.advice} (less may do)"


@dataclass(frozen=True)
class Rule:
    arguments: tuple[str, ...]
    name: Callable[[Problem], str]
    changes: Callable[[Problem, SearchOptions], list[Change]]

    def applies(self, problem: Problem) -> bool:
        return any(getattr(problem, argument) is not None for argument in self.arguments)

    def lifted(self, problem: Problem) -> Problem:
        return problem.changed(**dict.fromkeys(self.arguments))


def count_rule(problem: Problem) -> str:
    return "the site count" if problem.site_count else "the greatest number of sites"


def has_no_plan(problem: Problem, options: SearchOptions) -> bool:
    """Whether that is proven."""
    state = _any_plan(problem, options)
    return state.settled and not state.found


def in_turn(problem: Problem, rules: list[Rule], options: SearchOptions) -> list[Change]:
    """Where no one change is enough: loosen each rule just as far as it needs with the later ones lifted."""
    changes: list[Change] = []
    for place, rule in enumerate(rules):
        looser = problem
        for later in rules[place + 1 :]:
            looser = later.lifted(looser)
        if not _any_plan(looser, options).found:
            if not (found := rule.changes(looser, options)):
                return []
            changes.append(found[0])
            problem = problem.changed(**found[0].arguments)
    return changes


def _any_plan(problem: Problem, options: SearchOptions) -> SearchState:
    return minimise(costless(Model.of(problem)), trial(options), (), PURPOSE)


def _more_sites(problem: Problem, options: SearchOptions) -> list[Change]:
    looser = problem.changed(
        site_count=None, max_sites=None, min_sites=problem.site_count or problem.min_sites
    )
    state = minimise(costless(Model.of(looser), 1.0), trial(options, 0.5), (), PURPOSE)
    if not state.found or state.interrupted:
        return []
    count = len(state.sites)
    raised = {name: count for name in SITES.arguments if (getattr(problem, name) or math.inf) < count}
    names = f"{count_rule(problem)}{' and the greatest number of sites' * (len(raised) > 1)}"
    return [Change(f"raise {names} to {count:,}", dict(raised), state.settled)]


def _more_money(problem: Problem, options: SearchOptions) -> list[Change]:
    model = Model.of(BUDGET.lifted(problem))
    state = minimise(costless(model, model.budget_costs), trial(options, 0.5), (), PURPOSE)
    if not state.found or state.interrupted:
        return []
    return [Change(f"raise the budget to {at_least(state.value)}", {"budget": state.value}, state.settled)]


def _more_capacity(problem: Problem, options: SearchOptions) -> list[Change]:
    capacities = problem.capacities
    assert capacities is not None
    if not _any_plan(CAPACITIES.lifted(problem), options).found:
        return []
    # No rise up to ``low`` gave a plan, and ``high`` did.
    low, high, least = 0, GREATEST_RISE, True
    while high - low > 1 and not options.stopped:
        rise = min((low + high) // 2, max(FIRST_RISE, 2 * low))
        state = _any_plan(problem.changed(capacities=capacities * (1 + rise / 100)), options)
        if state.found:
            high = rise
        else:
            low, least = rise, state.settled
    if high == GREATEST_RISE:
        return []
    raised = capacities * (1 + high / 100)
    return [Change(f"raise every capacity by {high:,} %", {"capacities": raised}, least and high - low == 1)]


def _wider_cutoffs(problem: Problem, options: SearchOptions) -> list[Change]:
    """One cutoff for all ranks stays one. Of several, each is tried alone, and failing that all together."""
    assert problem.cutoffs is not None
    ranks = np.arange(len(problem.cutoffs))
    changes = []
    if len(set(problem.cutoffs.tolist())) > 1:
        for rank in ranks[np.isfinite(problem.cutoffs)]:
            changes += _wider(problem, np.where(ranks == rank, np.inf, problem.cutoffs), options)
    return changes or _wider(problem, np.full(len(ranks), np.inf), options)


def _wider(problem: Problem, widest: Floats, options: SearchOptions) -> list[Change]:
    assert problem.cutoffs is not None
    granted = Model.of(problem).limits
    state, floor = least_radius(
        Model.of(problem.changed(cutoffs=widest)), granted, 0.0, trial(options, 0.9), [], PURPOSE
    )
    if not state.found:
        return []
    radius = radius_of(state, granted)
    cutoffs = np.clip(radius, problem.cutoffs, widest)
    # With a shortfall allowed, a wider cutoff also asks for more backups, so the plan found may not do.
    exact = not problem.shortfall.size
    if not (exact or _any_plan(problem.changed(cutoffs=cutoffs), options).found):
        return []
    raised = [rank_name(rank) for rank in np.flatnonzero(cutoffs > problem.cutoffs).tolist()]
    name = f"the {' and '.join(raised)} cutoff{'s' * (len(raised) > 1)}"
    if len(set(problem.cutoffs.tolist())) == 1:
        name = "the cutoff"
    advice = f"raise {name} to {distance(radius, problem.unit)}"
    return [Change(advice, {"cutoffs": cutoffs}, exact and floor >= radius)] if raised else []


def _sites_name(problem: Problem) -> str:
    return f"{count_rule(problem)} ({problem.site_count or problem.max_sites:,})"


CUTOFFS = Rule(("cutoffs",), lambda _: "the cutoffs", _wider_cutoffs)
SITES = Rule(("site_count", "max_sites"), _sites_name, _more_sites)
BUDGET = Rule(("budget",), lambda problem: f"the budget ({number(problem.budget or 0, 6)})", _more_money)
CAPACITIES = Rule(("capacities",), lambda _: "the capacities", _more_capacity)
RULES = (CUTOFFS, SITES, BUDGET, CAPACITIES)
