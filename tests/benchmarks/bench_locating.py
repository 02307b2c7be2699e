"""Locating rows by name: how many land rightly, and how long it takes beside solving them."""

import csv
import json
import random
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from planner.geocoding.locate import locate
from planner.geocoding.records import Query
from planner.geocoding.towns import towns
from planner.network.geometry.great_circle import great_circle_metres, on_unit_sphere
from planner.network.sources import open_network
from planner.render.basemap import BASEMAP, STEPS_PER_DEGREE
from tests.benchmarks.harness import DATA, in_process, print_table
from tests.benchmarks.places import study_of

ROWS, SITES, DISTINCT, MISSPELT = 100_000, 2000, 30_000, 0.1
RIGHT_METRES, TRIES = 30_000, 3
COUNTRIES = ("DE", "FR", "GB", "ES", "IT", "PL", "BR", "MX", "CA", "AU", "IN", "JP")
SPEED_HEADINGS = ("Locating, CPU s", f"Solving against {SITES:,} sites", "Ratio", "Placed")
LISTS = ("1,000 towns", "towns and states", "towns alone", "ZIP codes", "addresses", "addresses in one cell")


def misspelt(name, draw):
    """One letter dropped, doubled, changed or swapped."""
    at, letter = draw.randrange(1, max(2, len(name) - 1)), draw.choice("aeilnorst")
    end = draw.choice(
        [name[at + 1 :], name[at - 1 :], letter + name[at + 1 :], name[at : at + 2][::-1] + name[at + 2 :]]
    )
    return name[:at] + end


def us_cities():
    with (DATA / "points" / "us-cities-top-1k.csv").open() as file:
        return [
            (row["City"], row["State"], float(row["lon"]), float(row["lat"])) for row in csv.DictReader(file)
        ]


def outcome(queries, truth, **options):
    """Counts of all rows, and of those right, asked about, wrong but listed as a guess, and just wrong."""
    found = locate(queries, **options)
    metres = great_circle_metres(found.lonlat, np.array(truth))
    is_listed = np.zeros(len(queries), dtype=bool)
    for doubt in found.doubts:
        is_listed[doubt.rows] = True
    is_wrong = metres > RIGHT_METRES
    kinds = metres <= RIGHT_METRES, np.isnan(metres), is_wrong & is_listed, is_wrong & ~is_listed
    return len(queries), *(int(kind.sum()) for kind in kinds)


def accuracy():
    cities, draw = us_cities(), random.Random(0)
    truth = [city[2:] for city in cities]
    for title, query in {
        "town and state": lambda name, state: Query(city=name, state=state),
        "both in one cell, in capitals": lambda name, state: Query(address=f"{name} {state}".upper()),
        "every town misspelt": lambda name, state: Query(city=misspelt(name, draw), state=state),
        "town alone": lambda name, state: Query(city=name),
    }.items():
        yield f"US cities: {title}", *outcome([query(*city[:2]) for city in cities], truth)

    with np.load(BASEMAP) as arrays:  # Natural Earth's towns, which owe nothing to GeoNames
        names, places = arrays["town_names"], arrays["town_steps"] / STEPS_PER_DEGREE
    nearest = KDTree(on_unit_sphere(towns().lonlat)).query(on_unit_sphere(places))[1]
    countries = np.array([towns().country(row) for row in nearest])
    for code in COUNTRIES:
        queries = [Query(city=name) for name in names[countries == code].tolist()]
        yield f"{code}: town alone", *outcome(queries, places[countries == code])
    queries = [
        Query(city=name, country=code) for name, code in zip(names.tolist(), countries.tolist(), strict=True)
    ]
    yield "World: town and country", *outcome(queries, places)


def order_lines(kind):
    """Seeded rows, of which ``DISTINCT`` differ in their town or postcode; a tenth of those are misspelt."""
    import zipcodes

    draw, zips = random.Random(0), [one for one in zipcodes.list_all() if one["zip_code_type"] != "MILITARY"]
    if kind == "1,000 towns":
        places = [(name, state, "") for name, state, *_ in us_cities()]
    elif kind.startswith("towns"):
        places = draw.sample(sorted({(one["city"], one["state"], "") for one in zips}), 27_000)
        places += places[: DISTINCT - len(places)]
    else:
        places = [(one["city"], one["state"], one["zip_code"]) for one in draw.sample(zips, DISTINCT)]
    wrong = int(MISSPELT * len(places))
    places[:wrong] = [(misspelt(name, draw), *rest) for name, *rest in places[:wrong]]
    for row, (name, state, code) in enumerate(places + draw.choices(places, k=ROWS - len(places))):
        yield {
            "towns alone": ("", name),
            "ZIP codes": ("", "", "", code),
            "addresses": (f"{row} Mill Lane", name, state, code),
            "addresses in one cell": (f"{row} Mill Lane, {name} {state} {code}",),
        }.get(kind, ("", name, state))


def solving_seconds():
    study, start = study_of("clustered", ROWS, SITES), time.process_time()
    study.solve()
    return time.process_time() - start


def speed():
    locate([Query(city="Chicago")])  # makes the index, if need be
    study_of("clustered", 3000, 200).solve()
    for kind in LISTS:
        yield kind, *beside_solving(list(order_lines(kind)), solving_seconds)


def beside_solving(rows, solving, *extract):
    """The best of some tries of each, taken in turn so that both meet the same load on the machine."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "rows.json").write_text(json.dumps(rows))
        tries = [(*in_process(["-m", __name__, path, *extract]), solving()) for _ in range(TRIES)]
    seconds, placed, solve = np.min(tries, axis=0)
    return f"{seconds:.2f}", f"{solve:.2f}", f"{seconds / solve:.2f}", f"{placed:.1%}"


def run():
    print_table(["List", "Rows", "Within 30 km", "Asked", "Wrong, listed", "Wrong, unlisted"], accuracy())
    print_table([f"{ROWS:,} rows", *SPEED_HEADINGS], speed())


if __name__ == "__main__":  # a fresh process, so that loading the index is timed
    queries = [Query(*row) for row in json.loads(Path(sys.argv[1]).read_text())]
    network = open_network(sys.argv[2]) if sys.argv[2:] else None
    start = time.process_time()
    placed = np.isfinite(locate(queries, network=network).lonlat[:, 0]).mean()
    print(json.dumps([time.process_time() - start, placed]))
