"""The colours of a plan's sites, which carry over from one plan of a study to the next. It needs no Qt."""

from dataclasses import replace

from planner.analysis.site_hues import site_hues
from planner.study.result import Result
from planner.study.study import Study


def coloured_like(study: Study, result: Result) -> Result:
    """The result with the colours of the study's active plan, and failing that of its other plans."""
    colours: dict[str, int] = {}
    for earlier in sorted(study.results, key=lambda one: one is study.result):
        shown = zip(earlier.open_ids, site_hues(earlier)[earlier.plan.open_sites].tolist(), strict=True)
        for site, hue in (*earlier.site_colours.items(), *shown):
            # The latest go last, since the first are the first to give way.
            colours.pop(site, None)
            colours[site] = hue
    return replace(result, site_colours=colours) if colours else result


def with_plan(study: Study, result: Result) -> Study:
    """``study.with_result``, with the sites in the colours that they have had."""
    return study.with_result(coloured_like(study, result))
