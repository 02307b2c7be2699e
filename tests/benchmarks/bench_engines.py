"""Times and distances against OSRM and Valhalla, and the speed of a table with turns."""

import json
import tempfile
from pathlib import Path

import numpy as np

from planner.network.routing.router import Router
from planner.network.sources import open_network
from planner.network.travel import Travel
from tests.benchmarks.baseline import BASELINE, export, in_tree
from tests.benchmarks.engine_tables import PORTO, ask, engine_table, junctions, places_of
from tests.benchmarks.harness import DATA, ROOT, print_table

EXTRACTS = (PORTO, "las-palmas.osm.pbf", "malta.osm.pbf", "moscow.osm.gz", "monaco.osm.gz")
# Only their times are compared: OSRM takes many minutes to prepare a grid city for shortest routes.
TIMES_ONLY = ("columbus.osm.pbf", "porto-alegre.osm.pbf", "comoros.osm.pbf")
TRAVELS = {
    "distance": {},
    "distance, fastest route": {"route": "fastest"},
    "time": {"metric": "time"},
    "time, posted, no restrictions": {"metric": "time", "timing": "posted", "ignore_restrictions": True},
}
ROUNDS = 3


def run():
    print("Our time over the geometric mean of the two engines', and our distance against OSRM's.\n")
    headings = ["Extract", "Median time", "10th to 90th percentile", "Median, posted"]
    headings += ["Shortest within 5 %", "Fastest, median", "Truck over Valhalla's"]
    print_table(headings, map(agreement_row, EXTRACTS + TIMES_ONLY))
    print("Porto, 10,000 × 1,000, in CPU seconds. Best of three, in turns with the baseline.\n")
    headings = ["Work", "Reading", "Preparing and measuring", f"Over {BASELINE}", "With reading"]
    print_table(headings, speed_rows())


def agreement_row(extract):
    network, places = open_network(DATA / "osm" / extract), places_of(extract)

    def ratios(theirs, **travel):
        """For each pair that the engines join. A pair that we do not join counts, as inf."""
        router = Router(network, Travel(**travel))
        table = router.table(router.snap(places["points"]), router.snap(places["sites"]))
        return (60 if router.unit == "min" else 1000) * table[theirs > 0] / theirs[theirs > 0]

    seconds = np.sqrt(engine_table("osrm", extract, "seconds") * engine_table("valhalla", extract, "seconds"))
    low, middle, high = np.percentile(ratios(seconds, metric="time"), [10, 50, 90], method="nearest")
    posted = np.median(ratios(seconds, **TRAVELS["time, posted, no restrictions"]))
    times = extract.partition(".")[0], f"{middle:.2f}", f"{low:.2f} to {high:.2f}", f"{posted:.2f}"
    if extract in TIMES_ONLY:
        return *times, "", "", ""
    within = np.mean(abs(ratios(engine_table("osrm-shortest", extract, "metres")) - 1) <= 0.05)
    fastest = np.median(ratios(engine_table("osrm", extract, "metres"), route="fastest"))
    by_truck = ratios(engine_table("valhalla-truck", extract, "seconds"), metric="time", profile="truck")
    return *times, f"{within:.1%}", f"{fastest:.3f}", f"{np.median(by_truck):.2f}"


def speed_rows():
    places, script = junctions(PORTO, 10_000, 1000), Path(__file__).with_name("timed_table.py")
    cases = {f"{BASELINE}, {name}": (export(), TRAVELS[name]) for name in ("distance", "time")}
    cases |= {name: (ROOT, travel) for name, travel in TRAVELS.items()}
    with tempfile.TemporaryDirectory() as folder:
        (listed := Path(folder, "places.json")).write_text(json.dumps(places))
        rounds = [
            [
                in_tree(tree, script, DATA / "osm" / PORTO, listed, json.dumps(travel))
                for tree, travel in cases.values()
            ]
            for _ in range(ROUNDS)
        ]
    best = dict(zip(cases, np.min(rounds, axis=0), strict=True))
    osrm = ask("osrm", PORTO, places)
    best["OSRM, time and distance"] = np.array([0, osrm["preparation"] + osrm["query"]])
    for name, (reading, measuring) in best.items():
        base = best[f"{BASELINE}, {'time' if 'time' in name else 'distance'}"]
        alone = (f"{reading:.1f}", f"{measuring:.1f}", f"{measuring / base[1]:.2f}")
        yield (
            name,
            *(alone if reading else ("", f"{measuring:.1f}", "")),
            f"{(reading + measuring) / base.sum():.2f}",
        )
