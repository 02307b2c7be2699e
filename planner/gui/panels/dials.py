"""The settings that can be set by a slider, and the values at which a slider stops."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from planner.gui.dialogs.base import with_settings
from planner.gui.phrases import unit_of
from planner.solver.options import DEFAULT_REQUIREMENT, default_weights
from planner.study.requirements import requirements_of
from planner.study.study import Study
from planner.wording import number

COST_GOALS = ("cost", "expected")
BACKUP_SHARES = (0.01, 0.02, *(step / 20 for step in range(1, 21)))


@dataclass(frozen=True)
class Dial:
    """One setting. ``read`` gives None in a study where it would change nothing."""

    title: str
    read: Callable[[Study], float | None]
    write: Callable[[Study, float], Study]
    stops: Callable[[Study, float], Sequence[float]]
    words: Callable[[Study, float], str] = lambda _, value: number(value, 4)


def _site_count(study: Study) -> float | None:
    scenario, result = study.scenario, study.result
    if scenario.objective == "fewest":
        return None
    return scenario.site_count or (len(result.plan.open_sites) if result else scenario.max_sites)


def _counts(study: Study, count: float) -> Sequence[float]:
    needed = requirements_of(study.demand, study.scenario).max(initial=1)
    limit = study.scenario.max_closed
    kept = 0 if limit is None else int(study.sites.existing.sum()) - limit
    return range(
        max(kept, 1 if study.scenario.allow_shortfall else int(needed)),
        min(study.most_sites, int(max(2 * count, count + 10))) + 1,
    )


def _weights(study: Study) -> tuple[float, ...]:
    ranks = int(requirements_of(study.demand, study.scenario).max(initial=1))
    usual = default_weights(max(ranks, study.scenario.requirement or 0))
    return (study.scenario.weights or usual) if ranks > 1 else ()


def _backup_weight(study: Study) -> float | None:
    if study.scenario.objective not in ("cost", "coverage") or all(study.demand.weights):
        return None
    return weights[1] if len(weights := _weights(study)) > 1 else None


def _with_backup_weight(study: Study, weight: float) -> Study:
    """Later backups keep their proportion to the first."""
    primary, first, *later = _weights(study)
    if weight == first:
        return study
    later = [min(weight, float(f"{one * weight / (first or 1):.10g}")) for one in later]
    # Weights imply a requirement, where none is stated.
    requirement = study.scenario.requirement or (None if study.scenario.weights else DEFAULT_REQUIREMENT)
    return with_settings(study, weights=(primary, weight, *later), requirement=requirement)


def _opening_cost(study: Study) -> float | None:
    is_used = study.scenario.objective in COST_GOALS and np.isnan(study.sites.cost).all()
    return (study.scenario.opening_cost or None) if is_used else None


def _travel_cost(study: Study) -> float | None:
    """Where sites have costs of their own, this is what weighs them against travel."""
    is_used = study.scenario.objective in COST_GOALS and (study.sites.cost > 0).any()
    return study.scenario.cost_rate if is_used else None


def _cutoff(study: Study) -> float | None:
    first = (study.scenario.cutoffs or (np.inf,))[0]
    return first if study.scenario.objective in ("coverage", "fewest") and 0 < first < np.inf else None


def _around(factor: float) -> Callable[[Study, float], Sequence[float]]:
    """Round values from 1 / factor to factor times the present one."""
    return lambda _, value: [float(f"{one:.2g}") for one in np.geomspace(value / factor, value * factor, 41)]


DIALS = (
    Dial(
        "Sites",
        _site_count,
        lambda study, count: with_settings(study, site_count=int(count), min_sites=None, max_sites=None),
        _counts,
    ),
    Dial(
        "Backup weight",
        _backup_weight,
        _with_backup_weight,
        lambda study, _: [share * _weights(study)[0] for share in BACKUP_SHARES],
    ),
    Dial(
        "Opening cost",
        _opening_cost,
        lambda study, cost: with_settings(study, opening_cost=cost),
        _around(10),
    ),
    Dial("Travel cost", _travel_cost, lambda study, rate: with_settings(study, cost_rate=rate), _around(10)),
    Dial(
        "Cutoff",
        _cutoff,
        lambda study, far: with_settings(study, cutoffs=(far, *(study.scenario.cutoffs or ())[1:])),
        _around(3),
        lambda study, far: f"{number(far, 4)} {unit_of(study)}".strip(),
    ),
)
