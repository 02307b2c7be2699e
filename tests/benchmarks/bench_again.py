"""Solving again after an edit, against the first solve and against solving the edited study from nothing."""

from statistics import median

import numpy as np

import planner
from tests.benchmarks.harness import print_table, timed
from tests.benchmarks.places import study_of

POINTS, SITES, TRIES = 20_000, 1000, 5


def with_sites(study, rows=slice(None), factors=1.0):
    old = study.sites
    return study.changed(
        sites=planner.Sites(np.array(old.ids)[rows], old.lonlat[rows], cost=(old.cost * factors)[rows])
    )


def edits(study, opened):
    """By name, some edits of each kind."""
    every, some = np.arange(SITES), opened[:: len(opened) // TRIES][:TRIES]
    yield "An open site deleted", [with_sites(study, every != site) for site in some]
    yield "Its cost up 10 %", [with_sites(study, factors=1 + 0.1 * (every == site)) for site in some]
    yield "All costs up or down 10 %", [with_sites(study, factors=factor) for factor in (1.1, 0.9)]
    yield (
        "A backup's weight up or down 10 %",
        [study.with_settings(weights=(1, w, 0.1)) for w in (0.33, 0.27)],
    )


def rows():
    for kind in ("clustered", "Porto"):
        # Untimed: it loads the loops.
        (study := study_of(kind, POINTS, SITES, seed=1)).solve(start=study.solve())
        first, whole = timed((study := study_of(kind, POINTS, SITES)).solve)
        searching = timed(study.solve)[1]
        yield (
            f"{kind}: the first solve",
            f"{whole:.2f}",
            "1.00",
            f"{whole / searching:.2f}",
            f"{first.plan.gap:.3%}",
            "",
        )
        for name, studies in edits(study, first.plan.open_sites):
            runs = []
            for edited in studies:
                start = study.solve(start=first)
                runs.append((*timed(edited.solve, start=start), edited.solve()))
            seconds = median(run[1] for run in runs)
            gaps = (f"{max(run[place].plan.gap for run in runs):.3%}" for place in (0, 2))
            yield name, f"{seconds:.2f}", f"{seconds / whole:.2f}", f"{seconds / searching:.2f}", *gaps


def run():
    shares = "Of the first solve", "Of its search alone"
    print_table([f"{POINTS:,} × {SITES:,}", "Seconds", *shares, "Widest gap", "From nothing"], rows())
