"""Driven times, the fastest route and trucks, by the model that docs/roads.md states."""

import math

import numpy as np
import pytest

from planner.errors import InputError
from planner.network.routing.router import Router
from planner.network.travel import Travel
from tests.network.cases import SQUARE, at, in_metres, metres, minutes, near, node, way
from tests.network.random_town import RandomTown

A, MIDDLE, B = (0, 0), (500, 0), (1000, 0)
THE_LONG_WAY = way(*SQUARE[1:])


def seconds(network, origin, destination, **travel):
    return 60 * minutes(network, origin, destination, **travel)


@pytest.mark.parametrize(
    ("tags", "travel", "speed"),
    [
        ({"maxspeed": "50"}, {}, 45),
        ({"maxspeed": "50"}, {"timing": "posted"}, 50),
        ({"maxspeed": "BE-BRU:urban"}, {"timing": "posted"}, 30),
        ({"highway": "primary"}, {}, 70),
        ({"highway": "primary"}, {"timing": "posted"}, 60),
        ({"highway": "primary"}, {"speeds": {"primary": 42}}, 42),
        ({"maxspeed": "50"}, {"speed_factor": 0.5}, 22.5),
        ({"maxspeed": "50"}, {"profile": "walk", "speed_factor": 2}, 10),
        ({"bicycle": "dismount"}, {"profile": "bike"}, 5),
        ({"maxspeed": "120"}, {"profile": "truck"}, 80),
        ({"maxspeed": "120"}, {"profile": "truck", "speeds": {"truck": 100}}, 100),
        ({"maxspeed": "120", "maxspeed:hgv": "60"}, {"profile": "truck"}, 54),
        ({"maxspeed": "120", "maxspeed:hgv": "60"}, {}, 108),
    ],
    ids=str,
)
def test_speeds(town, tags, travel, speed):
    assert seconds(town(way(A, B, **tags)), A, B, **travel) == near(3600 / speed)


@pytest.mark.parametrize(
    ("more", "there", "back"),
    [
        ([node(MIDDLE, highway="traffic_signals")], 2, 2),
        ([node(MIDDLE, highway="stop", direction="backward")], 0, 2),
        ([node(MIDDLE, highway="traffic_signals"), way(MIDDLE, (500, 300))], 2, 2),
        ([way(MIDDLE, (500, 300), highway="primary")], 2, 2),
        ([way(MIDDLE, (500, 300), highway="footway")], 0, 0),
        ([node(MIDDLE, barrier="lift_gate")], 30, 30),
    ],
    ids=str,
)
def test_delays(town, more, there, back):
    network = town(way(A, MIDDLE, B), *more)
    assert [seconds(network, A, B), seconds(network, B, A)] == near([120 + there, 120 + back])
    assert seconds(network, A, B, profile="truck") == near(120 + 1.5 * there)
    assert seconds(network, A, B, speed_factor=2) == near((120 + there) / 2)
    assert seconds(network, A, B, timing="posted") == near(120)
    assert seconds(network, A, B, profile="bike") == near(240)


def test_the_fastest_route_is_measured_in_kilometres(town):
    network = town(way(A, B, maxspeed="10"), way(*SQUARE[1:], maxspeed="90"))
    assert metres(network, A, B) == near(1000)
    assert metres(network, A, B, route="fastest") == near(3000)
    assert metres(network, (100, 0), (200, 0), route="fastest") == near(100)
    assert metres(network, (10, 0), (980, 0), route="fastest", direction="round-trip") == near(6060)
    assert metres(network, A, B, route="fastest", unit="mi") == near(3000 / 1.609344)
    assert metres(network, A, B, route="fastest", profile="walk") == near(1000)


@pytest.mark.parametrize(
    ("tags", "truck", "passes"),
    [
        ({"hgv": "no"}, {}, False),
        ({"motor_vehicle": "no"}, {}, False),
        ({"motor_vehicle": "no", "hgv": "designated"}, {}, True),
        ({"hgv": "destination"}, {}, False),
        ({"oneway:hgv": "-1"}, {}, False),
        ({"maxheight": "3.5"}, {}, False),
        ({"maxheight": "3,5 m"}, {"truck_height": 3.5}, True),
        ({"maxheight": "12'6\""}, {"truck_height": 3.8}, True),
        ({"maxheight": "12'6\""}, {"truck_height": 3.82}, False),
        ({"maxheight": "default"}, {}, True),
        ({"maxheight": "5", "maxheight:physical": "3.9"}, {}, False),
        ({"maxweight": "7.5"}, {}, False),
        ({"maxweight": "7.5 t"}, {"truck_weight": 7.5}, True),
        ({"maxweight": "7500 kg"}, {"truck_weight": 8}, False),
        ({"maxweight": "10 st"}, {"truck_weight": 9.5}, False),
        ({"maxweight": "30,000 lbs"}, {"truck_weight": 13}, True),
        ({"maxweightrating:hgv": "12"}, {"ignore_restrictions": True}, False),
    ],
    ids=str,
)
def test_where_a_truck_may_go(town, tags, truck, passes):
    network = town(way(A, B, **tags), THE_LONG_WAY, way((-100, 0), A), way(B, (1100, 0)))
    assert metres(network, (-100, 0), (1100, 0), profile="truck", **truck) == near(1200 if passes else 3200)
    assert metres(network, (-100, 0), (1100, 0)) == near(3200 if "motor_vehicle" in tags else 1200)


@pytest.mark.parametrize(
    "wrong",
    [
        {"speed_factor": 0},
        {"speed_factor": 80},
        {"truck_height": -1},
        {"truck_weight": "x"},
        {"timing": "real"},
    ],
    ids=str,
)
def test_values_out_of_range_are_named(wrong):
    with pytest.raises(InputError, match=next(iter(wrong)).split("_")[-1]):
        Travel(**wrong)


@pytest.mark.parametrize(
    ("travel", "weight", "figure", "scale"),
    [
        ({}, "metres", "metres", 1000),
        ({"metric": "time"}, "seconds", "seconds", 60),
        ({"route": "fastest"}, "seconds", "metres", 1000),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_random_towns_agree_with_a_search_over_the_last_four_junctions(
    town, seed, travel, weight, figure, scale
):
    made = RandomTown(seed)
    network = town(*made.parts)
    router = Router(network, Travel(**travel))
    places = [one for one in made.streets if router.snap(at(one)).metres < 0.1]
    trips = [made.trips(site, weight) for site in places[::3]]
    expected = [[found[one][figure] if one in found else math.inf for found in trips] for one in places]
    points, sites = router.snap(at(*places)), router.snap(at(*places[::3]))
    table = router.table(points, sites)
    assert len(places) > 10 and scale * table == near(expected)

    many = np.resize(np.arange(len(sites)), 200)
    contracted = Router(network, Travel(**travel)).table(
        points.take(np.resize(range(len(points)), 200)), sites.take(many)
    )
    assert np.array_equal(contracted[: len(points), : len(sites)], table)
    assert np.array_equal(
        Router(network, Travel(**travel, direction="to-site")).table(sites, points).T, table
    )
    pairs = np.argwhere(np.isfinite(table))
    for (point, site), line in zip(pairs, router.routes(points, sites, pairs), strict=True):
        length = np.hypot(*np.diff(in_metres(line), axis=0).T).sum()
        assert length == near(trips[site][places[point]]["metres"])
