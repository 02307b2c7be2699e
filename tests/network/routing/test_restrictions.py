"""Banned turns, barriers and destination-only ways, on towns whose distances can be worked out by hand."""

import math
from collections import Counter

import numpy as np
import pytest

from planner.network.routing.router import Router
from planner.network.travel import PROFILES, Travel
from tests.network.cases import at, elements, in_metres, metres, near, node, opened, osm_xml, restriction, way
from tests.network.route_check import RouteCheck

SOUTH, MIDDLE, WEST, NORTH, EAST = (0, -500), (0, 0), (-500, 0), (0, 500), (500, 0)
# A crossroads. Its north and east arms are joined round a block, and the north arm is drawn in two ways.
CROSS = (
    way(SOUTH, MIDDLE),
    way(MIDDLE, WEST),
    way(MIDDLE, (0, 100)),
    way(MIDDLE, EAST),
    way((0, 100), NORTH, (500, 500), EAST),
)
DIRECT, ROUND_THE_BLOCK = 1000, 3000


@pytest.mark.parametrize(
    ("rule", "bound"),
    [
        (restriction("no_left_turn", 1, MIDDLE, 2), "drive bike truck"),
        (restriction("only_straight_on", 1, MIDDLE, 3), "drive bike truck"),
        (restriction("no_left_turn", 1, MIDDLE, 2, except_="psv; bicycle"), "drive truck"),
        (restriction("no_left_turn", 1, MIDDLE, 2, except_="motorcar"), "bike truck"),
        (restriction("no_left_turn", 1, MIDDLE, 2, except_="hgv"), "drive bike"),
        (restriction("", 1, MIDDLE, 2, restriction__hgv="no_left_turn"), "truck"),
        (restriction("no_left_turn", 1, MIDDLE, 2, type="restriction:hgv"), "truck"),
        (restriction("", 1, MIDDLE, 2, restriction__bus="no_left_turn"), ""),
        (restriction("no_left_turn_on_red", 1, MIDDLE, 2), ""),
        (restriction("no_right_turn", 2, MIDDLE, 1), ""),
        (restriction("only_straight_on", 1, MIDDLE, 99), ""),
    ],
    ids=lambda value: str(value["tags"]) if isinstance(value, dict) else value,
)
def test_who_goes_round_the_block_and_makes_no_u_turn(town, rule, bound):
    network = town(*CROSS, rule)
    for profile in PROFILES:
        expected = ROUND_THE_BLOCK if profile in bound.split() else DIRECT
        assert metres(network, SOUTH, WEST, profile=profile) == near(expected), profile
        assert metres(network, SOUTH, WEST, profile=profile, ignore_restrictions=True) == near(DIRECT)


def test_the_ban_holds_between_places_along_streets_and_in_each_direction_of_travel(town):
    network = town(*CROSS, restriction("no_left_turn", 1, MIDDLE, 2))
    site, point = (0, -200), (-100, 0)
    assert metres(network, site, point) == near(2300)
    assert metres(network, site, point, direction="to-site") == near(300)
    assert metres(network, point, site, direction="to-site") == near(2300)
    assert metres(network, site, point, direction="round-trip") == near(2600)
    assert metres(network, MIDDLE, point) == near(100)
    router = Router(network, Travel())
    [line] = router.routes(router.snap(at(point)), router.snap(at(site)), [(0, 0)])
    assert np.hypot(*np.diff(in_metres(line), axis=0).T).sum() == near(2300)


def test_a_dead_end_is_a_place_to_turn_unless_that_is_banned_too(town):
    streets, ban = CROSS[:3], restriction("no_left_turn", 1, MIDDLE, 2)
    assert metres(town(*streets, ban), SOUTH, WEST) == near(1200)
    assert metres(town(*CROSS[:4], ban, restriction("no_u_turn", 3, (0, 100), 3)), SOUTH, WEST) == near(2000)


def test_a_road_that_goes_on_only_one_way_out_of_the_map_can_be_served(town):
    network = town(*CROSS, way(WEST, (-900, 0), oneway="yes"), restriction("no_left_turn", 1, MIDDLE, 2))
    assert metres(network, (-400, 0), SOUTH) == near(900)


def test_a_ban_through_ways_binds_only_those_who_follow_all_of_it(town):
    # A dual carriageway, up x = 0 and down x = -30, with a gap at y = 0 and a side street at each end of it.
    streets = (
        way(SOUTH, MIDDLE, oneway="yes"),
        way(MIDDLE, (-10, 0)),
        way((-30, 0), (-10, 0)),
        way((-30, 0), (-30, -500), oneway="yes"),
        way(MIDDLE, NORTH, (-30, 500), (-30, 0), oneway="yes"),
        way((-30, -500), SOUTH, oneway="yes"),
        way(MIDDLE, (900, 0)),
        way((-30, 0), (-900, 0)),
    )
    start, back = (0, -100), (-30, -100)
    network = town(*streets, restriction("no_u_turn", 1, [3, 2], 4))
    assert metres(network, start, back) == near(1230)
    assert metres(network, (100, 0), back) == near(230)
    assert metres(network, start, (-130, 0)) == near(230)
    assert metres(network, start, (-20, 0)) == near(120)
    only = town(*streets, restriction("only_u_turn", 1, [2, 3], 4))
    assert metres(only, (100, 0), (-130, 0)) == near(230)
    assert metres(only, start, back) == near(230)
    assert metres(only, start, (0, 100)) > 1200


def test_a_restriction_whose_ways_do_not_join_is_counted(town):
    network = town(*CROSS, restriction("no_left_turn", 1, NORTH, 2))
    assert metres(network, SOUTH, WEST) == near(DIRECT)
    assert "1 turn restriction whose ways do not join" in network.notes[0]


def test_what_an_editor_deleted_is_not_obeyed(tmp_path):
    text = osm_xml(elements([*CROSS, restriction("no_left_turn", 1, MIDDLE, 2)]))
    text = text.replace('version="0.6"', 'version="0.6" generator="JOSM"')
    network = opened(tmp_path / "edited.osm", text.replace("<relation ", '<relation action="delete" '))
    assert metres(network, SOUTH, WEST) == near(DIRECT)


A, GATE, B = (0, 0), (400, 0), (1000, 0)
THE_LONG_WAY = way(B, (1000, 1000), (0, 1000), A)


@pytest.mark.parametrize(
    ("tags", "stopped"),
    [
        ({"barrier": "bollard"}, "drive truck"),
        ({"barrier": "block", "bicycle": "no"}, "drive bike truck"),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, ""),
        ({"barrier": "stile"}, "drive bike truck"),
        ({"barrier": "gate"}, ""),
        ({"barrier": "gate", "locked": "yes"}, "drive walk bike truck"),
        ({"barrier": "gate", "access": "private"}, "drive walk bike truck"),
        ({"barrier": "gate", "access": "private", "foot": "yes", "hgv": "yes"}, "drive bike"),
        ({"barrier": "lift_gate", "motorcar": "no"}, "drive truck"),
        ({"barrier": "toll_booth"}, ""),
        ({"barrier": "cattle_grid"}, ""),
        ({"barrier": "kerb", "kerb": "lowered"}, ""),
        ({"barrier": "height_restrictor", "maxheight": "2.2"}, "truck"),
        ({"highway": "traffic_signals"}, ""),
    ],
    ids=str,
)
def test_whom_a_barrier_stops(town, tags, stopped):
    network = town(way(A, GATE, B), THE_LONG_WAY, node(GATE, **tags))
    for profile in PROFILES:
        assert metres(network, A, B, profile=profile) == near(3000 if profile in stopped.split() else 1000)
    assert metres(network, A, B, ignore_restrictions=True) == near(1000)


def test_each_side_of_a_bollard_is_served_from_its_own_end(town):
    network = town(way(A, GATE, B), THE_LONG_WAY, node(GATE, barrier="bollard"))
    assert [metres(network, A, (x, 0)) for x in (390, 400, 410)] == near([390, 400, 3590])
    assert metres(town(way(A, GATE, B), node(GATE, barrier="bollard")), A, B) == math.inf


def test_a_point_behind_a_private_gate_is_served_at_the_gate(town):
    yard = way(A, (-100, 0), (-300, 0)), node((-100, 0), barrier="gate", access="private")
    network = town(way(A, B), THE_LONG_WAY, *yard)
    assert metres(network, B, (-250, 0)) == near(1100)


@pytest.mark.parametrize(
    "short_cut",
    [
        [way(A, GATE, B, access="destination")],
        [way(A, GATE, motor_vehicle="delivery"), way(GATE, B, access="customers")],
        [way(A, GATE, B), node(GATE, barrier="gate", motor_vehicle="destination")],
    ],
)
@pytest.mark.parametrize("direction", ["from-site", "to-site"])
def test_a_destination_way_is_only_the_first_or_last_stretch(town, short_cut, direction):
    west, east = (-100, 0), (1100, 0)
    network = town(*short_cut, THE_LONG_WAY, way(west, A), way(B, east))
    trips = {(west, east): 3200, (west, (900, 0)): 1000, ((100, 0), east): 1000, ((100, 0), (900, 0)): 800}
    assert {trip: round(metres(network, *trip, direction=direction)) for trip in trips} == trips
    assert metres(network, west, east, ignore_restrictions=True) == near(1200)
    assert metres(network, west, east, profile="walk") == near(1200)


def test_a_ring_road_is_not_left_by_a_destination_way_in_either_sense(town):
    network = town(way(A, B, access="destination"), THE_LONG_WAY, way(A, (0, -2000), (1000, -2000), B))
    for trip in (((0, 100), (1000, 100)), ((1000, 100), (0, 100))):
        assert metres(network, *trip) == near(2800)


def test_a_street_behind_a_destination_way_is_reached(town):
    network = town(
        way(A, B), THE_LONG_WAY, way(A, (-100, 0), access="destination"), way((-100, 0), (-300, 0))
    )
    assert metres(network, (500, 0), (-200, 0), direction="round-trip") == near(1400)


def test_real_routes_break_no_rule_that_they_would_break_unrestricted(data, extract):
    network, check = extract("moscow.osm.gz"), RouteCheck(data / "osm" / "moscow.osm.gz")
    places = np.random.default_rng(0).choice(network.node_lonlat, 40)
    pairs = [(point, site) for point in range(40) for site in range(10)]

    def faults(**travel):
        router = Router(network, Travel(**travel))
        lines = router.routes(router.snap(places), router.snap(places), pairs)
        assert np.mean([len(line) > 0 for line in lines]) > 0.9
        return sum(map(check.faults, lines), Counter())

    assert faults(ignore_restrictions=True)["banned turn"] > 10
    assert not faults() and not faults(metric="time") and not faults(route="fastest", profile="truck")
