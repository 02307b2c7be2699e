"""The colours of a plan's sites, which carry over from one plan of a study to the next. It needs no Qt."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from planner.arrays import Ints
from planner.render.colouring import HUES, colour_sites
from planner.render.projected import projected
from planner.study.result import Result
from planner.study.study import Study

_hues: WeakKeyDictionary[Result, Ints] = WeakKeyDictionary()


def site_hues(result: Result) -> Ints:
    """Each site's index in the palette. It depends on the result alone, so every map of it agrees."""
    if result not in _hues:
        plan, lon = result.plan, result.sites.lonlat[result.sites.located, 0]
        pacific = bool(len(lon) and np.ptp(lon % 360) < np.ptp(lon) - 1)
        sites, points = (projected(one, pacific).xy for one in (result.sites, result.demand))
        place = {site: at for at, site in enumerate(result.open_ids)}
        kept = {place[site]: hue % HUES for site, hue in result.site_colours.items() if site in place}
        _hues[result] = colour_sites(sites, plan.open_sites, points, plan.assignments, kept)
    return _hues[result]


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
