"""A million points against a hundred thousand, as whole studies: snapping, measuring and solving."""

import json
import sys

from tests.benchmarks.harness import in_process, peak_megabytes, print_table, timed
from tests.benchmarks.places import study_of

SIZES = (100_000, 2000), (1_000_000, 10_000)


def measure(kind, points, sites):
    """Compiling the loops and reading the roads are not timed. Preparing the roads is."""
    study_of(kind, 60_000, 1000, seed=1).solve(target_gap=0.01)
    result, seconds = timed(study_of(kind, int(points), int(sites)).solve)
    plan = result.plan
    return {"open": len(plan.open_sites), "gap": plan.gap, "seconds": seconds, "peak": peak_megabytes()}


def rows():
    for kind in ("clustered", "Porto"):
        runs = [in_process(["-m", __spec__.name, kind, *size]) for size in SIZES]
        for size, own in zip(SIZES, runs, strict=True):
            figures = (
                f"{own['gap']:.3%}",
                f"{own['seconds']:.1f}",
                f"{own['seconds'] / runs[0]['seconds']:.1f}",
            )
            yield "{}, {:,} × {:,}".format(kind, *size), own["open"], *figures, f"{own['peak'] / 1000:.1f}"


def run():
    print_table(["Study", "Sites open", "Gap", "Seconds", "Times the smaller", "Peak GB"], rows())


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:])))
