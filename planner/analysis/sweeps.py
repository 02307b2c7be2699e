"""Sweeps: the same study solved under growing backup weights, or with more and more sites."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from planner.analysis.differences import difference
from planner.analysis.plan_metrics import Standing, like_the_last, pays_for_new_sites, standing_of
from planner.analysis.today import against_today
from planner.errors import CancelledError, InfeasibleError, InputError, SolverError
from planner.progress import SILENT, Monitor
from planner.study.limits import FIRST_PLACES
from planner.study.requirements import requirements_of
from planner.study.result import Result
from planner.study.site_rules import require_existing
from planner.study.study import Study, measure
from planner.wording import counted

NO_BACKUPS = "No backups"
STEPS, USUAL_ADDITIONS = 10, 5
# On a large table, two thirds of a solve go into the last half per cent of its proof, which no chart shows.
LARGE_PAIRS, LARGE_TABLE_GAP = 2_000_000, 0.005

Steps = Sequence[tuple[str, Study]]


@dataclass(frozen=True, kw_only=True)
class Curve:
    """A trade-off curve: one study solved under a series of settings.

    Attributes:
        kind: What was varied: "backups", "sites" or "added".
        points: A plan for each setting that gave one, in the order solved.
        skipped: For each setting that gave no plan, its label and the reason.
        complete: False if the sweep was cancelled; the points finished by then are kept.
        today: For "added", the existing sites as they are; None if there is no point.
    """

    kind: str
    points: tuple[Standing, ...]
    skipped: tuple[str, ...]
    complete: bool
    today: Standing | None = None

    @property
    def gains(self) -> tuple[float | None, ...]:
        """For each point, the everyday cost that it saves on the one before, or the first on ``today``.

        It is None where there is nothing before, or where the two do not serve the same demand.
        """
        return self._steps(lambda point: point.everyday_cost)

    @property
    def cuts(self) -> tuple[float | None, ...]:
        """As ``gains``, for the mean distance."""
        return self._steps(lambda point: point.mean_distance)

    def _steps(self, figure: Callable[[Standing], float]) -> tuple[float | None, ...]:
        return tuple(
            difference(figure(before), figure(point))
            if before is not None and np.array_equal(before.result.unserved, point.result.unserved)
            else None
            for before, point in zip((self.today, *self.points), self.points, strict=False)
        )


def resilience_curve(
    study: Study,
    *,
    backup_weights: Sequence[float] = (0.1, 0.25, 0.5, 0.75, 1.0),
    requirements: Sequence[int] = (2, 3),
    monitor: Monitor = SILENT,
) -> Curve:
    """Solve with no backups, then for each requirement and backup weight.

    Every point gets the same requirement, and keeps the weight of its primary.

    Args:
        study: The study, whose active scenario gives the other settings.
        backup_weights: Each from 0 to 1. A rank weighs this much times the rank before it. The goal
            ``expected`` has no use for weights, and takes only the first.
        requirements: Numbers of sites for each point, its primary included.
        monitor: Receives progress. Cancelling returns the points finished so far.

    Returns:
        The curve. Settings that give no plan are in its ``skipped``. Above two million point-site pairs,
        ``auto`` may stop each least-cost solve at a gap of 0.5 %.

    Raises:
        InputError: A weight or requirement is out of range, or the study cannot be solved as it is.
    """
    steps = [(NO_BACKUPS, with_backups(study, 1, 0))]
    is_weighted = study.scenario.objective != "expected"
    for requirement in requirements:
        for weight in backup_weights if is_weighted else backup_weights[:1]:
            label = counted(requirement - 1, "backup") + f", weight {weight:g}" * is_weighted
            steps.append((label, with_backups(study, requirement, weight)))
    return _sweep("backups", study, steps, monitor)


def site_count_curve(
    study: Study, counts: Iterable[int] | None = None, *, monitor: Monitor = SILENT
) -> Curve:
    """Solve for each of several numbers of open sites.

    Args:
        study: The study, whose active scenario gives the other settings. Its limits on the number of sites
            are set aside.
        counts: The numbers of sites. None takes up to ten round that of the study's plan, or else round its
            site count, or else from the fewest possible.
        monitor: Receives progress. Cancelling returns the points finished so far.

    Returns:
        The curve. Settings that give no plan are in its ``skipped``. Above two million point-site pairs,
        ``auto`` may stop each least-cost solve at a gap of 0.5 %.

    Raises:
        InputError: A count is not valid, or the study cannot be solved as it is.
    """
    steps = [
        (counted(count, "site"), study.with_settings(site_count=count, min_sites=None, max_sites=None))
        for count in (_usual_counts(study) if counts is None else counts)
    ]
    return _sweep("sites", study, steps, monitor)


def added_sites_curve(
    study: Study, counts: Iterable[int] | None = None, *, monitor: Monitor = SILENT
) -> Curve:
    """Solve for 0, 1, 2, … sites more than today's.

    The existing sites stay, except those that must close. If the scenario has a limit on closures, so many
    may close, and others open in their place.

    Args:
        study: The study, whose active scenario gives the other settings. Its limits on the number of sites
            are set aside.
        counts: The numbers of sites to add. None takes 0 to 5, or to two more than the study's plan adds, in
            at most ten steps; and up to five more steps while the everyday cost, in money, still falls.
        monitor: Receives progress. Cancelling returns the points finished so far.

    Returns:
        The curve, with ``today`` and each step's ``gains``. Settings that give no plan are in its
        ``skipped``. Above two million point-site pairs, ``auto`` may stop each solve at a gap of 0.5 %.

    Raises:
        InputError: No site is an existing one, a count is not valid, or the study cannot be solved as it is.
    """
    sites, limit = study.scenario_sites, study.scenario.max_closed
    require_existing(sites, "The curve of added sites")
    barred = int((sites.existing & sites.having("forbidden")).sum())
    kept, limit = int(sites.existing.sum()) - barred, barred if limit is None else limit

    def step(count: int) -> tuple[str, Study]:
        if count < 0:
            raise InputError(f"The number of sites to add cannot be {count}. Use 0 or more.")
        counted_sites = study.with_settings(site_count=kept + count, min_sites=None, max_sites=None)
        return f"{count:,} added", counted_sites.with_settings(max_closed=limit)

    counts, further = _usual_additions(study, kept) if counts is None else (counts, range(0))
    steps = [step(count) for count in counts if count or kept]
    curve = _sweep("added", study, steps, monitor, list(map(step, further)))
    if not curve.points or (against := against_today(curve.points[0].result)) is None:
        return curve
    today = against.today
    standing = Standing(
        label=today.scenario.name,
        result=today,
        everyday_cost=today.everyday_cost,
        mean_distance=against.mean_distance_today,
        worst_outage=against.worst_outage_today,
    )
    return replace(curve, today=standing)


def _usual_additions(study: Study, kept: int) -> tuple[range, range]:
    """The counts to solve for, and those to go on with while adding pays."""
    now = len(study.result.plan.open_sites) if study.result else study.scenario.site_count or 0
    sites = study.scenario_sites
    # Required new sites are added in any case, unless they can take the place of others.
    least = max(0, int((sites.having("required") & ~sites.existing).sum()) - (study.scenario.max_closed or 0))
    most = min(max(least + USUAL_ADDITIONS, now - kept + 2), study.most_sites - kept)
    every = range(least, study.most_sites - kept + 1, max(1, math.ceil((most - least) / STEPS)))
    usual = len(range(least, most + 1, every.step))
    return every[:usual], every[usual : usual + USUAL_ADDITIONS]


def _still_pays(points: list[Standing]) -> bool:
    """Whether the last plan costs least, though its new sites have costs."""
    if not points or not (last := points[-1].result).scenario.has_cost_rate:
        return False
    best = min(like_the_last(points), key=lambda one: one.everyday_cost)
    return best is points[-1] and pays_for_new_sites(last)


def with_backups(study: Study, requirement: int, backup_weight: float) -> Study:
    """The study with one requirement for all. Each point keeps the weight of its primary."""
    if not 0 <= backup_weight <= 1:
        raise InputError(f"A backup weight cannot be {backup_weight:g}. Use a number from 0 to 1.")
    scenario, demand = study.scenario, study.demand
    had = int(requirements_of(demand, scenario).max(initial=1))

    def rank_weights(own: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(own[0] * backup_weight**rank for rank in range(requirement)) if own else ()

    if any(demand.weights) or np.isfinite(demand.requirement).any():
        unstated = np.full(len(demand), np.nan)
        study = study.changed(
            demand=replace(demand, requirement=unstated, weights=tuple(map(rank_weights, demand.weights)))
        )
    cutoffs = scenario.cutoffs
    if cutoffs is not None and len(cutoffs) > 1:
        padded = (*cutoffs, *[math.inf] * requirement)
        # A backup's cutoff bound the ranks before it, so the last rank that is kept takes it over.
        last = padded[requirement - 1]
        if scenario.objective != "coverage" or not np.isfinite(padded[:requirement]).any():
            last = min(padded[requirement - 1 : max(requirement, had)])
        cutoffs = (*padded[: requirement - 1], last)
    return study.with_settings(
        requirement=requirement, weights=rank_weights(scenario.weights or (1.0,)), cutoffs=cutoffs
    )


def _usual_counts(study: Study) -> list[int]:
    usable = study.most_sites
    needed = int(requirements_of(study.demand, study.scenario).max(initial=1))
    least = min(usable, max(needed, int(study.scenario_sites.having("required").sum())))
    now = len(study.result.plan.open_sites) if study.result else study.scenario.site_count or least
    step = max(1, round(now / STEPS))
    first = now - step * min(STEPS // 2 - 1, max(0, now - least) // step)
    return list(range(max(first, least), usable + 1, step)[:STEPS]) or [usable]


def _sweep(kind: str, study: Study, steps: Steps, monitor: Monitor, while_it_pays: Steps = ()) -> Curve:
    points: list[Standing] = []
    skipped: list[str] = []
    quiet = Monitor(cancelled=monitor.cancelled)
    start: Result | None = None
    try:
        sites = FIRST_PLACES if study.is_greenfield else measure(study, monitor).distances.shape[1]
        gap = LARGE_TABLE_GAP if len(study.demand) * sites > LARGE_PAIRS else 0.0
        for done, (label, variant) in enumerate([*steps, *while_it_pays]):
            if done >= len(steps) and not _still_pays(points):
                break
            monitor.report(label, done / max(len(steps), done + 1))
            monitor.raise_if_cancelled()
            try:
                named = variant.with_settings(name=_name(study, label), hand_picked=None)
                start = named.solve(start=start, target_gap=gap, monitor=quiet)
            except (InfeasibleError, SolverError) as error:
                skipped.append(f"{label}: {error}")
                continue
            # A solve that was cut short would put a misleading point on the curve.
            monitor.raise_if_cancelled()
            points.append(standing_of(start, study, label))
    except CancelledError:
        return Curve(kind=kind, points=tuple(points), skipped=tuple(skipped), complete=False)
    return Curve(kind=kind, points=tuple(points), skipped=tuple(skipped), complete=True)


def _name(study: Study, label: str) -> str:
    """Each point's plan can be kept in the study without replacing a scenario."""
    taken = {scenario.name for scenario in study.scenarios}
    names = (label if copy == 1 else f"{label} ({copy})" for copy in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)
