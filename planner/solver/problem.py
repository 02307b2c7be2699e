"""The question put to the solver: checked once, then never changed."""

import copy
import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import FrozenInstanceError
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.solver import validation
from planner.solver.constraints import registry
from planner.solver.constraints.base import Constraint
from planner.solver.constraints.cutoffs import Cutoffs
from planner.solver.constraints.zones import Zones
from planner.solver.distances.base import Distances
from planner.solver.distances.dense import DenseDistances
from planner.solver.distances.limits import check_pairs
from planner.solver.model import FAR, Model
from planner.solver.options import GOALS, OBJECTIVES
from planner.solver.validation import Dimensions, Names, read_only
from planner.wording import listing


class Problem:
    """Which sites to open, so that each demand point has its primary and its backups.

    A unit of weighted demand costs ``cost_rate`` × distance + the site's handling cost. Cutoffs limit the
    distance alone. Each argument is also a read-only attribute, spelled out per point, rank or site. Where
    an argument has a value for each, one number stands for all.

    Args:
        distances: Points × sites, in any one unit; inf where a site cannot serve a point. A table of over a
            million pairs is not copied, so leave it unchanged while the problem is in use.
        opening_costs: Per site, in units of cost.
        demands: Per point.
        requirements: Per point, how many distinct sites it needs: the primary and the backups. By default
            as many as there are ``weights``, or 2.
        weights: The share of a point's demand that each rank counts for, never rising: one list, or one per
            point. By default 1, 0.25, 0.0625, …
        handling_costs: Per site, the cost of a unit of weighted demand.
        site_count: The exact number of sites to open.
        required: The positions of the sites that must open.
        forbidden: The positions of the sites that must not.
        cutoffs: Per rank, the greatest distance; inf for none.
        capacities: Per site, the most weighted demand; inf for no limit.
        cost_rate: The cost of a unit of weighted demand over a unit of distance.
        allow_shortfall: Whether a point with too few sites in reach gets as many as it can.
        objective: ``cost``, ``coverage`` (most weighted demand within the cutoffs), ``worst`` (least
            greatest distance), ``fewest`` (fewest sites within the cutoffs) or ``expected`` (least opening
            cost plus the service cost expected when sites fail).
        budget: The most that the opening costs may add up to.
        min_sites: The least number of sites to open.
        max_sites: The greatest number.
        point_names: What messages call the points; by default their positions.
        site_names: Likewise for the sites.
        unit: What messages call the unit of distance.
        capacity_rule: ``weighted``, or ``outage``: each site holds the whole demand of its primaries, and
            also what moves to it as a first backup when any one other site or zone is out.
        failure_probabilities: Per site, the share of the time that it is down, for ``expected``.
        penalty: For ``expected``, the cost of a unit of demand whose sites are all down.
        zones: Per site, a label or None. Sites with one label fail together, so no two of a point's sites
            may share it.
        regions: Per site, a label or None.
        per_region: The least and the greatest number of open sites in each region; None for no limit.
        service_level: For ``cost`` and ``fewest``, the least share of the demand, from 0 to 1, whose primary
            is no farther than ``within``. Demand with no site counts as farther.
        within: The service level's distance.
        existing: The positions of the sites that are open today.
        closing_costs: Per site, what is paid if it is an existing one and closes; outside the budget.
        max_closed: The most existing sites that may close.
        rules: The arguments of any further constraint in ``constraints/registry.py``.

    Raises:
        InputError: A value cannot be used. The message names the point or site, and the remedy.
    """

    opening_costs: Floats
    demands: Floats
    requirements: Ints
    """After any shortfall."""
    weights: Floats
    """Points × ranks; 0 past the requirement."""
    handling_costs: Floats
    site_count: int | None
    required: Ints
    forbidden: Ints
    cutoffs: Floats | None
    capacities: Floats | None
    cost_rate: float
    allow_shortfall: bool
    objective: str
    budget: float | None
    min_sites: int | None
    max_sites: int | None
    capacity_rule: str
    failure_probabilities: Floats | None
    penalty: float | None
    zones: tuple[Hashable, ...] | None
    regions: tuple[Hashable, ...] | None
    per_region: tuple[int | None, int | None] | None
    service_level: float | None
    within: float | None
    existing: Ints
    closing_costs: Floats
    max_closed: int | None
    point_names: Names
    site_names: Names
    unit: str
    shortfall: Ints
    """The points whose requirement was lowered."""
    nearest: Distances
    """The distances as the algorithms read them, with each point's nearest sites."""
    constraints: tuple[Constraint, ...]
    dimensions: Dimensions
    _arguments: dict[str, Any]

    def __init__(
        self,
        distances: ArrayLike | Distances,
        opening_costs: ArrayLike,
        demands: ArrayLike = 1,
        requirements: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        handling_costs: ArrayLike = 0,
        site_count: int | None = None,
        required: Iterable[int] = (),
        forbidden: Iterable[int] = (),
        cutoffs: ArrayLike | None = None,
        capacities: ArrayLike | None = None,
        *,
        cost_rate: float = 1,
        allow_shortfall: bool = False,
        objective: str = "cost",
        budget: float | None = None,
        min_sites: int | None = None,
        max_sites: int | None = None,
        point_names: Sequence[str] | None = None,
        site_names: Sequence[str] | None = None,
        unit: str = "",
        capacity_rule: str = "weighted",
        failure_probabilities: ArrayLike | None = None,
        penalty: float | None = None,
        zones: Iterable[Hashable] | None = None,
        regions: Iterable[Hashable] | None = None,
        per_region: Sequence[int | None] | None = None,
        service_level: float | None = None,
        within: float | None = None,
        existing: Iterable[int] = (),
        closing_costs: ArrayLike = 0,
        max_closed: int | None = None,
        **rules: Any,
    ) -> None:
        known = {name: None for kind in registry.CONSTRAINTS for name in kind.arguments}
        _check_names(rules, known)
        arguments = (
            known
            | rules
            | {
                "opening_costs": opening_costs,
                "demands": demands,
                "requirements": requirements,
                "weights": weights,
                "handling_costs": handling_costs,
                "site_count": site_count,
                "required": required,
                "forbidden": forbidden,
                "cutoffs": cutoffs,
                "capacities": capacities,
                "cost_rate": cost_rate,
                "allow_shortfall": allow_shortfall,
                "objective": objective,
                "budget": budget,
                "min_sites": min_sites,
                "max_sites": max_sites,
                "point_names": point_names,
                "site_names": site_names,
                "unit": unit,
                "capacity_rule": capacity_rule,
                "failure_probabilities": failure_probabilities,
                "penalty": penalty,
                "zones": zones,
                "regions": regions,
                "per_region": per_region,
                "service_level": service_level,
                "within": within,
                "existing": existing,
                "closing_costs": closing_costs,
                "max_closed": max_closed,
            }
        )
        if isinstance(distances, Distances):
            self._adopt(distances, arguments, checked=True)
        else:
            self._adopt(DenseDistances(validation.distance_table(distances)), arguments, checked=False)

    @property
    def distances(self) -> Floats:
        """The whole table, demand points × sites, in the problem's unit; inf where there is no route.

        Past 500 million pairs it raises InputError, unless the table was given.
        """
        if not isinstance(self.nearest, DenseDistances):
            check_pairs(*self.nearest.shape)
        return self.nearest.block()

    def changed(self, **changes: Any) -> "Problem":
        """The problem with ``changes`` to its arguments. It shares the checked table and its sorted lists.

        Raises:
            InputError: A new value cannot be used.
        """
        _check_names(changes, [*self._arguments, "distances"])
        if "distances" in changes:
            return Problem(**self._arguments | changes)
        problem = object.__new__(Problem)
        problem._adopt(self.nearest, self._arguments | changes, checked=True)
        return problem

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(f"A Problem cannot be edited. Use problem.changed({name}=…).")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __repr__(self) -> str:
        return "<Problem: {:,} demand points × {:,} sites>".format(*self.nearest.shape)

    def _set(self, **attributes: object) -> None:
        for name, value in attributes.items():
            object.__setattr__(self, name, value)

    def _adopt(self, nearest: Distances, given: dict[str, Any], *, checked: bool) -> None:
        points = Names("demand point", nearest.shape[0], _texts(given["point_names"]))
        sites = Names("site", nearest.shape[1], _texts(given["site_names"]))
        if not checked:
            validation.check_distances(nearest.block(), points, sites)
        wanted, weights = validation.rank_weights(given["requirements"], given["weights"], points)
        dimensions = Dimensions(points, sites, weights.shape[1], given["unit"])
        if given["objective"] not in OBJECTIVES:
            raise InputError(
                f"There is no objective {given['objective']!r}. Use one of {', '.join(OBJECTIVES)}."
            )
        self._set(
            nearest=nearest,
            dimensions=dimensions,
            point_names=points,
            site_names=sites,
            unit=given["unit"],
            opening_costs=validation.one_each(given["opening_costs"], "opening cost", sites),
            handling_costs=validation.one_each(given["handling_costs"], "handling cost", sites),
            demands=validation.one_each(given["demands"], "demand", points),
            cost_rate=validation.amount(given["cost_rate"], "cost rate"),
            allow_shortfall=bool(given["allow_shortfall"]),
            objective=given["objective"],
            constraints=tuple(kind.checked(given, dimensions) for kind in registry.CONSTRAINTS),
            required=validation.site_positions(given["required"], "required", sites),
            forbidden=validation.site_positions(given["forbidden"], "forbidden", sites),
        )
        self._set(**{name: getattr(rule, name) for rule in self.constraints for name in rule.arguments})
        self._check_settings()
        needs = self._within_reach(wanted) if self.allow_shortfall else wanted
        # These may have been given as iterators, which are now used up.
        settled: dict[str, object] = {"required": self.required, "forbidden": self.forbidden}
        settled |= {"point_names": points.names, "site_names": sites.names, "existing": self.existing}
        settled |= {"zones": self.zones, "regions": self.regions, "per_region": self.per_region}
        self._set(
            requirements=read_only(needs),
            weights=read_only(np.where(np.arange(dimensions.ranks) < needs[:, None], weights, 0.0)),
            shortfall=read_only(np.flatnonzero(needs < wanted)),
            _arguments={k: settled[k] if k in settled else copy.deepcopy(v) for k, v in given.items()},
        )

    def _check_settings(self) -> None:
        if (both := np.intersect1d(self.required, self.forbidden)).size:
            raise InputError(
                f"Both required and forbidden: {self.site_names.phrase(both)}. Choose one of the two."
            )
        if not 0 < self.cost_rate <= validation.GREATEST_NUMBER:
            raise InputError(f"The cost rate is {self.cost_rate:g}. Use a finite number above 0.")
        limited = any(rule is not None for rule in (self.site_count, self.max_sites, self.budget))
        if GOALS[self.objective].needs_site_limit and not limited:
            raise InputError(
                f"The objective '{self.objective}' would open every site. "
                "Give a site count, a greatest number of sites or a budget."
            )
        if GOALS[self.objective].needs_cutoffs and self.cutoffs is None and self.service_level is None:
            other = " Or give a service level." * GOALS[self.objective].takes_level
            raise InputError(
                f"The objective '{self.objective}' needs a cutoff. Give one, or one per rank.{other}"
            )

    def _within_reach(self, wanted: Ints) -> Ints:
        """The greatest requirement, up to the wanted one, that each point can be given."""
        nearest = self.nearest.nearest(int(wanted.max()), self.allowed, Zones(self.zones).numbers)
        needs = np.zeros_like(wanted)
        for count in range(1, nearest.shape[1] + 1):
            limits = self.rank_limits(np.full(1, count))[0, :count]
            reached = np.isfinite(nearest[:, count - 1]) & (nearest[:, :count] <= limits).all(axis=1)
            needs[reached & (wanted >= count)] = count
        return needs

    @property
    def allowed(self) -> Bools:
        """The sites that are not forbidden."""
        return ~np.isin(np.arange(self.site_names.count), self.forbidden)

    def nearest_distances(self, ranks: int) -> Floats:
        """Points × ranks: the distances to the nearest sites that are not forbidden, then inf."""
        return self.nearest.nearest(ranks, self.allowed)

    def rank_limits(self, requirements: Ints) -> Floats:
        """Points × ranks: the greatest distance allowed to points with these ``requirements``."""
        return Cutoffs(self.cutoffs, GOALS[self.objective].covers).limits(requirements, self.dimensions.ranks)


def model_of(problem: Problem) -> Model:
    """The model whose value is the problem's cost."""
    allowed, loads = problem.allowed, problem.demands[:, None] * problem.weights
    model = Model(
        distances=problem.nearest,
        constraints=problem.constraints,
        surcharges=problem.handling_costs / problem.cost_rate,
        opening=problem.opening_costs.copy(),
        demands=problem.demands,
        requirements=problem.requirements.copy(),
        weights=loads * problem.cost_rate,
        limits=np.full(loads.shape, FAR),
        misses=np.full(loads.shape, np.inf),
        loads=loads,
        capacities=None,
        required=np.isin(np.arange(len(allowed)), problem.required),
        allowed=allowed,
        least=max(int(problem.requirements.max()), len(problem.required)),
        most=int(allowed.sum()),
        budget_costs=problem.opening_costs.copy(),
        budget=math.inf,
    )
    for rule in problem.constraints:
        model = rule.imposed(model)
    return model


def _check_names(given: Iterable[str], known: Iterable[str]) -> None:
    if unknown := set(given) - set(known):
        raise TypeError(f"Problem has no argument {listing(sorted(unknown))}")


def _texts(names: Sequence[str] | None) -> tuple[str, ...] | None:
    return None if names is None else tuple(names)
