"""Seeded fuzzing: odd and damaged roads end in a network or an InputError."""

import gc
import json
import math
import random

import numpy as np

from planner.errors import InputError
from planner.network.lines.options import MEANINGS, ROLES, SPEED_UNITS
from planner.network.osm.speeds import crossing_hours, posted_speed
from planner.network.osm.tags import HIGHWAYS, ROAD_KEYS, road_from_tags
from planner.network.routing.router import Router
from planner.network.sources import open_network
from planner.network.travel import PROFILES, Travel
from tests.network.cases import at, elements, grid, node, opened, osm_xml, plot, restriction, way

ROUNDS = 250
HEADINGS = [
    *(
        "oneway",
        "DIR",
        "DIR_TRAVEL",
        "two_way",
        "reverse_cost",
        "highway",
        "type",
        "MTFCC",
        "maxspeed",
        "mph",
    ),
    *("speed_ba", "minutes", "cost", "status", "access", "layer", "F_ZLEV", "T_ZLEV", "bridge", "tunnel"),
    *("u", "v", "from", "to", "osm_id", "other_tags", "route", "duration", "", " ", "名", "a" * 300),
]
TEXTS = [
    *(
        "",
        " ",
        "yes",
        "no",
        "N",
        "S",
        "T",
        "F",
        "FT",
        "B",
        "primary",
        "ferry",
        "footway",
        "S1710",
        "closed",
        "bridge",
    ),
    *(
        "-1",
        "0",
        "1",
        "2",
        "50",
        "30 mph",
        "1e999",
        "nan",
        "inf",
        "9" * 400,
        "1,5",
        "50;70",
        "DE:zone30",
        "PT1H",
        "1:30",
    ),
    *(
        "٣",
        "²",
        "İ",
        "%",
        "%20%",
        "x,y=z",
        "\n",
        "[",
        "[1",
        "[]",
        "[[1], None]",
        '"layer"=>"9e9"',
        '"oneway"=>"',
    ),
]
VALUES = [
    *TEXTS,
    None,
    True,
    False,
    0,
    1,
    -1,
    2.5,
    1e308,
    2**70,
    [],
    ["yes", "no"],
    [1, 2],
    {"a": 1},
    "2024-01-31",
]
LONGITUDES = [10, 10.000001, 10.001, 10.002, 180, -180, 179.999, 200, 1e9]
LATITUDES = [0, 0.000002, 0.001, 0.002, 90, -91]


def opens(path, content, **options):
    path.write_bytes(content)
    try:
        network = open_network(path, **options)
    except InputError:
        return False
    assert all(map(math.isfinite, network.bounds)) and len(network.edge_nodes)
    return True


def damaged(rng, content):
    for _ in range(rng.choice([0, 0, 0, 1, 3])):
        at = rng.randrange(len(content) + 1)
        content = (
            content[:at]
            + rng.choice([b"", b"-", b"9" * 20, rng.randbytes(2)])
            + content[at + rng.choice([0, 1, 30]) :]
        )
    return content


def geometry(rng, dimensions):
    def line():
        odd = rng.random() < 0.05
        axes = (LONGITUDES, LATITUDES) if odd else (LONGITUDES[:4], LATITUDES[:4])
        return [
            [*map(rng.choice, axes), rng.choice([0, 9])][:dimensions]
            for _ in range(rng.randint(0 if odd else 2, 4))
        ]

    shapes = [
        ("LineString", line()),
        ("MultiLineString", [line(), line()]),
        ("Point", [10, 0]),
        ("LineString", None),
    ]
    kind, coordinates = rng.choices(shapes, [20, 3, 1, 1])[0]
    return {"type": kind, "coordinates": coordinates}


def test_layers_of_lines(tmp_path):
    rng, outcomes = random.Random(1), set()
    for _ in range(ROUNDS):
        columns = {
            heading: rng.sample(VALUES, rng.randint(1, 3))
            for heading in rng.sample(HEADINGS, rng.randint(0, 5))
        }
        dimensions = rng.choice([2, 2, 3])
        features = [
            {
                "type": "Feature",
                "geometry": geometry(rng, dimensions),
                "properties": {key: rng.choice(columns[key]) for key in columns},
            }
            for _ in range(rng.randint(0, 8))
        ]
        options = {f"{role}_column": rng.choice([*columns, "none"]) for role in ROLES if rng.random() < 0.08}
        options |= {
            f"{role}_codes": {rng.choice(TEXTS): rng.choice(MEANINGS[role])}
            for role in MEANINGS
            if rng.random() < 0.1
        }
        content = json.dumps({"type": "FeatureCollection", "features": features}).encode()
        outcomes.add(
            opens(
                tmp_path / "a.geojson",
                damaged(rng, content),
                speed_unit=rng.choice([None, *SPEED_UNITS]),
                **options,
            )
        )
    assert outcomes == {True, False}


def odd_tags(rng):
    tags = {
        key: "".join(rng.sample(TEXTS, rng.choice([1, 1, 2]))) for key in rng.sample(sorted(ROAD_KEYS), 4)
    }
    return tags | rng.choice([{"highway": rng.choice(sorted(HIGHWAYS))}, {"route": "ferry"}, {}])


def test_tags():
    rng = random.Random(2)
    for _ in range(10 * ROUNDS):
        tags = odd_tags(rng)
        road = road_from_tags(tags)
        assert road is None or road.access
        for text in tags.values():
            assert (
                not posted_speed(text) < 1 and not posted_speed(text) > 300 and not crossing_hours(text) <= 0
            )


def test_extracts(tmp_path):
    rng, outcomes = random.Random(3), set()
    for _ in range(ROUNDS // 4):
        ways = [*grid(0, 0, 1, 100), plot(10, 10, 20, building="yes", building__levels=rng.choice(TEXTS))]
        listed = elements([(places, tags | odd_tags(rng)) for places, tags in ways])
        for one in rng.sample(listed, 3):
            if one["type"] == "way":
                one["nodes"] = rng.choices([*range(-1, 10), 2**62], k=rng.randint(0, 5))
            else:
                one |= rng.choice(
                    [{"id": -1}, {"id": 2**62}, {"lon": rng.choice(LONGITUDES), "lat": rng.choice(LATITUDES)}]
                )
        outcomes.add(opens(tmp_path / "a.osm", damaged(rng, osm_xml(listed).encode())))
    assert outcomes == {True, False}


def test_any_restrictions_and_barriers_only_lengthen_routes(tmp_path):
    rng, corners = random.Random(4), [(x, y) for x in (0, 100, 200) for y in (0, 100, 200)]
    for _ in range(ROUNDS // 8):
        parts = grid(0, 0, 2, 100)
        parts += [
            way(
                *rng.choices(corners, k=3), access=rng.choice(["yes", "destination"]), oneway=rng.choice("01")
            )
            for _ in range(4)
        ]
        parts += [
            node(one, barrier=rng.choice(["gate", "block"]), **odd_tags(rng))
            for one in rng.sample(corners, 2)
        ]
        for _ in range(12):
            source, target, *ways = rng.choices([*range(12), 2**62], k=rng.randint(2, 5))
            value = rng.choice(["no_u_turn", "only_left_turn", "no_straight_on", *TEXTS[:2]])
            parts.append(restriction(value, source, rng.choice([ways, rng.choice(corners)]), target))
        network, profile = opened(tmp_path / "a.osm", osm_xml(elements(parts))), rng.choice(PROFILES)
        free, bound = (
            Router(network, Travel(profile=profile, ignore_restrictions=one)) for one in (True, False)
        )
        places = bound.snap(at(*corners, (30, 0), (100, 160)))
        table = bound.table(places, places)
        assert (table >= free.table(places, places) - 1e-9).all() and not table.diagonal().any()
        lines = bound.routes(places, places, list(np.ndindex(table.shape)))
        assert [len(line) > 0 for line in lines] == np.isfinite(table).ravel().tolist()


def test_a_node_off_the_globe_does_not_end_the_process(tmp_path):
    listed = elements(grid(0, 0, 100, 10))
    listed[0]["lon"] = 200
    assert not opens(tmp_path / "a.osm", osm_xml(listed).encode())
    gc.collect()
