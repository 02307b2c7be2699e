"""A sweep's plan, kept in the study that it came from."""

from dataclasses import replace

from planner.study.result import Result
from planner.study.study import Study

OWN_BACKUPS_ASIDE = (
    "This plan is from a chart, which sets the points’ own backups aside. Solving it again brings them back."
)


def from_sweep(study: Study, result: Result) -> Result:
    """A sweep solves a copy of the demand if points have backups of their own. Record and say so."""
    if (result.base_demand or result.demand) is study.demand:
        return result
    return replace(result, swept_from=study.demand, warnings=(OWN_BACKUPS_ASIDE, *result.warnings))
