"""Lines join only where they really meet. One street runs from west to east, another from south to north."""

import math

import numpy as np
import pytest
import shapely

from planner.notes import caveats
from tests.network.cases import at, metres, near

WEST, EAST, SOUTH, NORTH, MIDDLE = (-500, 0), (500, 0), (0, -500), (0, 500), (0, 0)
# Points join no tunnel, so the second street has a stretch on the ground at its end.
BEYOND = (0, 900)
APPROACH = [NORTH, BEYOND]
SHAPES = {
    "whole": [[WEST, MIDDLE, EAST], [SOUTH, MIDDLE, NORTH], APPROACH],
    "split": [[WEST, MIDDLE], [MIDDLE, EAST], [SOUTH, MIDDLE], [MIDDLE, NORTH], APPROACH],
    "split nearby": [[WEST, EAST], [SOUTH, (0, 0.2)], [(0, 0.2), NORTH], APPROACH],
}
MARKS = [
    ("bridge", "yes", None),
    ("BRIDGE_FLAG", 1, 0),
    ("tunnel", "T", "F"),
    ("IsTunnel", True, False),
    ("layer", -1, 0),
    ("Z_LEVEL", 1, None),
    ("roadStructure", "Road In Tunnel", None),
    ("STRUCTTYPE", "Bridge", "None"),
    ("POS_SOL", "1", "0"),
]


def is_second_street(line):
    return line[0][0] == line[-1][0] == 0 and line != APPROACH


def across(network):
    return metres(network, WEST, BEYOND)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("name", "marked", "plain"), MARKS, ids=[mark[0] for mark in MARKS])
def test_a_street_is_not_joined_to_one_above_or_below_it(layer, shape, name, marked, plain):
    lines = SHAPES[shape]
    columns = {name: [marked if is_second_street(line) else plain for line in lines]}
    network = layer(lines, **columns)
    assert across(network) == math.inf
    assert metres(network, WEST, EAST) == near(1000)
    assert ("--level-column" in " ".join(network.notes)) == (shape != "split nearby")
    assert across(layer(lines, {"level_column": "none"}, **columns)) == pytest.approx(1400, abs=0.5)


@pytest.mark.parametrize(
    ("lines", "bridge"),
    [
        ([[WEST, MIDDLE], [MIDDLE, NORTH]], [0, 1]),
        ([[WEST, (-0.3, 0)], [MIDDLE, NORTH]], [0, 1]),
        ([[WEST, EAST], [(0, 0.3), NORTH]], [0, 1]),
        ([[WEST, MIDDLE, EAST], [MIDDLE, NORTH], [MIDDLE, (20, 500)]], [0, 1, 1]),
        ([[WEST, MIDDLE], [SOUTH, MIDDLE], [MIDDLE, NORTH]], [0, 1, 1]),
    ],
    ids=["end to end", "over a gap", "on a street", "as a fork", "a ramp between two spans"],
)
def test_a_bridge_joins_the_ground_where_it_lands(layer, lines, bridge):
    network = layer([*lines, APPROACH], bridge=[*bridge, 0], oneway=["no"] * (len(lines) + 1))
    assert across(network) == pytest.approx(1400, abs=0.5)
    assert caveats(network.notes) == []


def test_a_street_that_ends_under_a_bridge_does_not_climb_it(layer):
    assert across(layer([[WEST, MIDDLE], [SOUTH, NORTH], APPROACH], bridge=[0, 1, 0])) == math.inf


@pytest.mark.parametrize(
    "names",
    [
        ("F_ZLEV", "T_ZLEV"),
        ("F_ELEV", "T_ELEV"),
        ("startGradeSeparation", "endGradeSeparation"),
        ("FromLevel", "ToLevel"),
    ],
    ids=min,
)
def test_ends_join_at_equal_levels(layer, names):
    network = layer(SHAPES["split"], **dict(zip(names, ([0, 0, 0, 1, 0], [0, 0, 1, 0, 0]), strict=True)))
    assert [across(network), metres(network, SOUTH, BEYOND), metres(network, WEST, EAST)] == near(
        [math.inf, 1400, 1000]
    )
    assert "level" not in " ".join(network.notes)


def test_levels_in_codes_of_their_own_are_named_and_can_be_chosen(layer):
    columns = {"NodeLevelF": list("MMMQM"), "NodeLevelT": list("MMQMM")}
    assert "NodeLevelF may give levels at the start" in " ".join(layer(SHAPES["split"], **columns).notes)
    options = {"start_level_column": "NodeLevelF", "end_level_column": "NodeLevelT"}
    assert across(layer(SHAPES["split"], options, **columns)) == math.inf


@pytest.mark.parametrize(("height", "expected"), [(26, math.inf), (20.4, 1400)])
def test_the_heights_of_vertices(layer, height, expected):
    heights = [[20, 20, 20], [20, height, 20], [20, 20]]
    lines = [
        shapely.LineString(np.column_stack([at(*line), z]))
        for line, z in zip(SHAPES["whole"], heights, strict=True)
    ]
    assert across(layer(lines)) == near(expected)


def test_numbers_that_may_rank_the_roads_part_none(layer):
    network = layer(SHAPES["whole"], LEVEL=[1, 2, 2])
    assert across(network) == near(1400)
    assert "LEVEL may give levels" in " ".join(network.notes)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [([[WEST, EAST], [(0, 0.2), NORTH]], math.inf), ([[WEST, MIDDLE, EAST], [MIDDLE, NORTH]], 1400)],
    ids=["near", "at a shared node"],
)
def test_a_tunnel_from_openstreetmap_that_ends_at_a_street(layer, lines, expected):
    tags = [None, '"tunnel"=>"yes","layer"=>"-1"', None]
    network = layer([*lines, APPROACH], osm_id=["1", "2", "3"], highway=["residential"] * 3, other_tags=tags)
    assert caveats(network.notes) == []
    assert across(network) == near(expected)


@pytest.mark.parametrize(
    "names", [("FNODE_", "TNODE_"), ("from_node_id", "to_node_id"), ("startNode", "endNode")], ids=min
)
def test_nodes_under_other_names(layer, names):
    network = layer(SHAPES["split"], **dict(zip(names, ([1, 2, 4, 5, 6], [2, 3, 5, 6, 7]), strict=True)))
    assert [across(network), metres(network, SOUTH, BEYOND)] == near([math.inf, 1400])


def test_house_numbers_are_not_taken_for_nodes(layer):
    columns = {"from": [1, 101, 201, 301, 401], "to": [99, 199, 299, 399, 499]}
    assert across(layer(SHAPES["split"], **columns)) == near(1400)


def test_a_shared_vertex_is_meant_where_overpasses_share_none(layer):
    lines = [[WEST, MIDDLE], [SOUTH, MIDDLE, NORTH], APPROACH, [(-50, -200), (50, -200)]]
    assert across(layer(lines[:3], bridge=[0, 1, 0])) == math.inf
    assert across(layer(lines, bridge=[0, 1, 0, 0])) == near(1400)


def test_rough_heights_do_not_cut_off_a_side_street(layer):
    lines = [[WEST, EAST], [MIDDLE, BEYOND]]
    shapes = [
        shapely.LineString(np.column_stack([at(*line), [z, z]]))
        for line, z in zip(lines, (31, 25), strict=True)
    ]
    assert across(layer(shapes)) == near(1400)


def test_steps_up_and_down_under_an_unknown_name_are_named(layer):
    lines = [[(x, 0), (x + 100, 0)] for x in range(0, 700, 100)]
    network = layer(lines, oneway=["no"] * 7, poziom=[0, 0, 1, 0, -1, 0, 0], lanes=[1, 2, 1, 1, 2, 1, 1])
    (note,) = caveats(network.notes)
    assert "poziom" in note and "--level-column" in note
