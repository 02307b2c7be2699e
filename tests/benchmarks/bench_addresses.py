"""Street addresses located in each extract, against their places as osmium reads them."""

import random
import time
from collections import Counter, defaultdict
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
import osmium

from planner.geocoding.locate import locate
from planner.geocoding.records import Query
from planner.network.geometry.great_circle import great_circle_metres
from planner.network.sources import open_network
from tests.benchmarks.bench_locating import ROWS, SITES, SPEED_HEADINGS, beside_solving
from tests.benchmarks.harness import DATA, print_table
from tests.benchmarks.places import porto_places, study_at
from tests.geocoding.retyping import House, garbled, houses, metres_off, retyped

# With the town for the houses that state none, where the extract is of one town.
EXTRACTS = {
    "las-palmas.osm.pbf": "Las Palmas de Gran Canaria",
    "moscow.osm.gz": "Москва",
    "monaco.osm.gz": "Monaco",
    "porto-alegre.osm.pbf": "Porto Alegre",
    "porto_portugal.osm.pbf": "",
    "malta.osm.pbf": "",
}
MOST_ROWS = 3000


def run():
    headings = ["Within 100 m", "Further, by `address`", "Further, by `street` or coarser", "Not placed"]
    print_table(["Extract", "Test", "Rows", *headings], house_rows())
    headings = ["On the street", "On another", "By postcode or town", "Not placed"]
    print_table(["Extract", "Rows", *headings], street_rows())
    print_table(["Rows", "Distinct", *SPEED_HEADINGS], speed_rows())


def shares(outcomes):
    counts = Counter(outcomes)
    return [f"{counts.total():,}", *(f"{counts[outcome] / counts.total():.1%}" for outcome in range(4))]


def judged(network, truths, queries):
    found = locate(queries, network=network)
    return shares(
        3 if not way else 0 if metres_off(truth, *lonlat) <= 100 else 1 if way == "address" else 2
        for truth, lonlat, way in zip(truths, found.lonlat, found.located_by, strict=True)
    )


def house_rows():
    for extract, town in EXTRACTS.items():
        draw, network, truths = (
            random.Random(11),
            open_network(DATA / "osm" / extract),
            houses(DATA / "osm" / extract),
        )
        truths, name = draw.sample(truths, min(len(truths), MOST_ROWS)), extract.partition(".")[0]
        for style in (retyped, garbled):
            yield name, style.__name__, *judged(network, truths, [style(one, draw, town) for one in truths])
        if len(truths) == MOST_ROWS:
            yield (
                name,
                "no town",
                *judged(network, truths, [Query(f"{one.street} {one.number}") for one in truths]),
            )
            queries = [retyped(one, draw, town) for one in truths]
            yield name, "numbers taken off the map", *judged(without(network, truths), truths, queries)


def without(network, truths):
    mapped, gone = network.addresses, {one[:2] for one in truths}
    kept = [
        (mapped.texts[street], mapped.texts[number]) not in gone for street, number in mapped.houses[:, :2]
    ]
    return replace(
        network, addresses=replace(mapped, houses=mapped.houses[kept], house_lonlat=mapped.house_lonlat[kept])
    )


def street_rows():
    """For extracts with few house numbers: a made-up number on a road, with its ZIP code if it has one."""
    for extract, town in (("columbus.osm.pbf", "Columbus, OH"), ("porto-alegre.osm.pbf", "Porto Alegre")):
        draw, roads, points = random.Random(11), [], defaultdict(list)
        for way in osmium.FileProcessor(DATA / "osm" / extract).with_locations():
            if way.is_way() and way.tags.get("highway") == "residential" and "name" in way.tags:
                roads.append(
                    House(way.tags["name"], "120", way.tags.get("tiger:zip_left", "")[:5], town, 0, 0)
                )
            if way.is_way() and "highway" in way.tags and "name" in way.tags:
                line = [(node.lon, node.lat) for node in way.nodes if node.location.valid()]
                points[way.tags["name"]] += [np.linspace(*ends, 10) for ends in pairwise(line)]
        roads = draw.sample(roads, 1000)
        found = locate([retyped(one, draw) for one in roads], network=open_network(DATA / "osm" / extract))
        metres = [
            great_circle_metres(np.vstack(points[one.street]), at).min()
            for one, at in zip(roads, found.lonlat, strict=True)
        ]
        outcomes = [
            3 if not way else 2 if way not in ("address", "street") else int(off > 100)
            for way, off in zip(found.located_by, metres, strict=True)
        ]
        yield extract.partition(".")[0], *shares(outcomes)


def solving_seconds(path, points, sites=SITES):
    """Measuring and solving on roads that were just opened."""
    draw, network = np.random.default_rng(0), open_network(path)
    study = study_at(points, porto_places(sites, draw, network), 50, draw, network)
    start = time.process_time()
    study.solve()
    return time.process_time() - start


def speed_rows():
    (extract, town), *_ = EXTRACTS.items()
    draw, truths = random.Random(11), houses(path := DATA / "osm" / extract)
    customers = [(one, retyped(one, draw, town)) for one in truths]
    solving_seconds(path, np.array([one[-2:] for one in truths[:3000]]), 200)
    for rows in (
        draw.choices(customers, k=ROWS),
        [(one, retyped(one, draw, town)) for one in draw.choices(truths, k=ROWS)],
    ):
        points, queries = np.array([one[-2:] for one, _ in rows]), [query for _, query in rows]
        timed = beside_solving(queries, partial(solving_seconds, path, points), path)
        yield f"{len(queries):,}", f"{len(set(queries)):,}", *timed
