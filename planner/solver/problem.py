"""The question put to the solver: checked once, then never changed."""

import copy
from collections.abc import Iterable, Sequence
from dataclasses import FrozenInstanceError
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.solver import validation
from planner.solver.distances.dense import DenseDistances, blocks
from planner.solver.options import OBJECTIVES
from planner.solver.validation import Names, read_only
from planner.wording import listing


class Problem:
    """Which sites to open, so that each demand point has its primary and its backups.

    A unit of weighted demand costs ``cost_rate`` × distance + the site's handling cost. Cutoffs limit the
    distance alone. Each argument is also a read-only attribute, spelled out per point, rank or site.
    A table of over a million pairs is not copied, so leave it unchanged while the problem is in use.
    """

    distances: Floats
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
    point_names: Names
    site_names: Names
    unit: str
    shortfall: Ints
    """The points whose requirement was lowered."""
    nearest: DenseDistances
    _arguments: dict[str, Any]

    def __init__(
        self,
        distances: ArrayLike,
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
    ) -> None:
        arguments = {name: value for name, value in locals().items() if name not in ("self", "distances")}
        self._adopt(DenseDistances(validation.distance_table(distances)), arguments, checked=False)

    def changed(self, **changes: Any) -> "Problem":
        """The problem with other arguments. It shares the checked table and its nearest-site lists."""
        if unknown := changes.keys() - self._arguments.keys() - {"distances"}:
            raise TypeError(f"Problem has no argument {listing(sorted(unknown))}")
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
        return "<Problem: {:,} demand points × {:,} sites>".format(*self.distances.shape)

    def _adopt(self, nearest: DenseDistances, given: dict[str, Any], *, checked: bool) -> None:
        table = nearest.distances
        points = Names("demand point", table.shape[0], _texts(given["point_names"]))
        sites = Names("site", table.shape[1], _texts(given["site_names"]))
        if not checked:
            validation.check_distances(table, points, sites)
        wanted, weights = validation.rank_weights(given["requirements"], given["weights"], points)
        ranks = weights.shape[1]
        held = vars(self)
        held.update(
            nearest=nearest,
            distances=table,
            point_names=points,
            site_names=sites,
            weights=weights,
            unit=given["unit"],
            opening_costs=validation.one_each(given["opening_costs"], "opening cost", sites),
            handling_costs=validation.one_each(given["handling_costs"], "handling cost", sites),
            demands=validation.one_each(given["demands"], "demand", points),
            cost_rate=validation.amount(given["cost_rate"], "cost rate"),
            allow_shortfall=bool(given["allow_shortfall"]),
            objective=given["objective"],
            cutoffs=validation.rank_cutoffs(given["cutoffs"], ranks),
            **_site_rules(given, sites),
        )
        self._check_settings()
        needs = self._within_reach(wanted) if self.allow_shortfall else wanted
        settled = {name: held[name] for name in ("required", "forbidden")}
        settled |= {"point_names": points.names, "site_names": sites.names}
        held.update(
            requirements=read_only(needs),
            weights=read_only(np.where(np.arange(ranks) < needs[:, None], weights, 0.0)),
            shortfall=read_only(np.flatnonzero(needs < wanted)),
            _arguments={k: settled[k] if k in settled else copy.deepcopy(v) for k, v in given.items()},
        )

    def _check_settings(self) -> None:
        if not 0 < self.cost_rate <= validation.GREATEST_NUMBER:
            raise InputError(f"The cost rate is {self.cost_rate:g}. Use a finite number above 0.")
        if self.objective not in OBJECTIVES:
            raise InputError(f"There is no objective {self.objective!r}. Use one of {', '.join(OBJECTIVES)}.")
        limited = any(rule is not None for rule in (self.site_count, self.max_sites, self.budget))
        if self.objective in ("coverage", "worst") and not limited:
            raise InputError(
                f"The objective '{self.objective}' would open every site. "
                "Give a site count, a greatest number of sites or a budget."
            )
        if self.objective in ("coverage", "fewest") and self.cutoffs is None:
            raise InputError(f"The objective '{self.objective}' needs a cutoff. Give one, or one per rank.")

    def _within_reach(self, wanted: Ints) -> Ints:
        """The greatest requirement, up to the wanted one, that each point can be given."""
        nearest = self.nearest_distances(int(wanted.max()))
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
        allowed = self.allowed
        nearest = np.full((len(self.distances), ranks), np.inf)
        if kept := min(ranks, int(allowed.sum())):
            for rows in blocks(*self.distances.shape):
                block = np.partition(self.distances[rows].compress(allowed, axis=1), kept - 1, axis=1)
                nearest[rows, :kept] = np.sort(block[:, :kept], axis=1)
        return nearest

    def rank_limits(self, requirements: Ints) -> Floats:
        """Points × ranks: the greatest distance allowed. A backup's cutoff binds the ranks before it."""
        if self.cutoffs is None or self.objective == "coverage":
            return np.full((len(requirements), self.weights.shape[1]), np.inf)
        return nested(np.where(np.arange(len(self.cutoffs)) < requirements[:, None], self.cutoffs, np.inf))


def nested(limits: Floats) -> Floats:
    """Each rank's limit, lowered to the least of those after it."""
    return np.ascontiguousarray(np.minimum.accumulate(limits[:, ::-1], axis=1)[:, ::-1])


def _texts(names: Sequence[str] | None) -> tuple[str, ...] | None:
    return None if names is None else tuple(names)


def _site_rules(given: dict[str, Any], sites: Names) -> dict[str, Any]:
    rules: dict[str, Any] = dict.fromkeys(("site_count", "min_sites", "max_sites", "budget", "capacities"))
    for name, what, least in (
        ("site_count", "site count", 1),
        ("min_sites", "least number of sites", 0),
        ("max_sites", "greatest number of sites", 1),
    ):
        if given[name] is not None:
            rules[name] = validation.whole(given[name], what, least)
    counts = [rules[name] for name in ("min_sites", "site_count", "max_sites") if rules[name] is not None]
    if counts != sorted(counts):
        raise InputError(
            f"The least number of sites, the site count and the greatest number must not fall, but those "
            f"given are {listing(counts)}. Change or remove one of them."
        )
    if given["budget"] is not None and (budget := validation.amount(given["budget"], "budget")) < np.inf:
        rules["budget"] = budget
    if given["capacities"] is not None:
        capacities = validation.one_each(given["capacities"], "capacity", sites, endless=True)
        rules["capacities"] = capacities if np.isfinite(capacities).any() else None
    for name in ("required", "forbidden"):
        rules[name] = validation.site_positions(given[name], name, sites)
    if (both := np.intersect1d(rules["required"], rules["forbidden"])).size:
        raise InputError(f"Both required and forbidden: {sites.phrase(both)}. Choose one of the two.")
    return rules
