"""A service level against the same solve without one, in CPU seconds."""

import re
import time

import numpy as np

import planner
from tests.benchmarks.harness import print_table
from tests.benchmarks.places import study_of

POINTS, SITES, COUNTS = 10_000, 1000, (120, 20)
# The distance is that of this share of the primaries in the plan with no level.
QUANTILE = 0.8
# Each level lies so far from that plan's share towards the greatest that has a plan.
STEPS = (0.2, 0.6, 0.95)


def solved(study):
    start = time.process_time()
    return study.solve(), time.process_time() - start


def share_within(result, within):
    return result.demand.demand[result.distances[:, 0] <= within].sum() / result.demand.demand.sum()


def greatest_share(study, within):
    """The level that is named when all of the demand is asked for, and the seconds until it is."""
    start = time.process_time()
    try:
        study.with_settings(service_level=1, within=within).solve()
    except planner.InfeasibleError as error:
        return float(re.search(r"level to ([\d.]+) %", str(error))[1]) / 100, time.process_time() - start
    return 1.0, time.process_time() - start


def rows():
    # Untimed: it loads the loops.
    study_of("clustered", 3000, SITES).with_settings(site_count=20, service_level=0.5, within=100).solve()
    for kind in ("clustered", "Porto"):
        whole = study_of(kind, POINTS, SITES)
        # Untimed: it measures the distances.
        whole.solve()
        for name, count in (("opening costs", None), *((f"{count} sites", count) for count in COUNTS)):
            plain, seconds = solved(study := whole.with_settings(site_count=count))
            within = float(np.nanquantile(plain.distances[:, 0], QUANTILE))
            least, (most, refusing) = share_within(plain, within), greatest_share(study, within)
            yield f"{kind}, {name}", f"none ({least:.1%})", "", f"{plain.plan.gap:.3%}", f"{seconds:.2f}", "1"
            for step in STEPS:
                level = least + step * (most - least)
                result, taken = solved(study.with_settings(service_level=level, within=within))
                assert share_within(result, within) >= level - 1e-9
                dearer, gap = result.plan.cost / plain.plan.cost - 1, result.plan.gap
                figures = f"{dearer:+.1%}", f"{gap:.3%}", f"{taken:.2f}", f"{taken / seconds:.1f}"
                yield "", f"{level:.1%} of {most:.1%}", *figures
            yield "", "100%, refused", "", "", f"{refusing:.2f}", f"{refusing / seconds:.1f}"


def run():
    print_table([f"{POINTS:,} × {SITES:,}", "Level", "Cost", "Gap", "CPU seconds", "Ratio"], rows())
