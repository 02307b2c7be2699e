"""Who may use a way, and in which direction, by the meanings that OpenStreetMap gives its tags."""

import math

import pytest

from planner.errors import InputError
from planner.network.travel import PROFILES
from tests.network.cases import SQUARE, between, metres, minutes, near, way

A, B = SQUARE[:2]
THE_LONG_WAY = way(*SQUARE[1:])


def short_cuts(town, tags, profile):
    """Whether the tagged side of a square is taken along its line, and against it."""
    network = town(way(A, B, **tags), THE_LONG_WAY)
    found = metres(network, A, B, profile=profile), metres(network, B, A, profile=profile)
    assert {round(length) for length in found} <= {1000, 3000}
    return tuple(length < 2000 for length in found)


@pytest.mark.parametrize(
    ("tags", "users"),
    [
        ({"highway": "primary"}, "drive walk bike"),
        ({"highway": "service", "service": "alley"}, "drive walk bike"),
        ({"highway": "motorway"}, "drive"),
        ({"highway": "motorway", "vehicle": "yes"}, "drive"),
        ({"highway": "motorway_link"}, "drive"),
        ({"highway": "trunk", "motorroad": "yes"}, "drive"),
        ({"highway": "footway"}, "walk"),
        ({"highway": "footway", "access": "yes"}, "walk"),
        ({"highway": "footway", "bicycle": "yes"}, "walk bike"),
        ({"highway": "steps"}, "walk"),
        ({"highway": "steps", "motor_vehicle": "destination"}, "walk"),
        ({"highway": "cycleway", "foot": "no"}, "bike"),
        ({"highway": "pedestrian", "area": "yes"}, "walk"),
        ({"highway": "track"}, "walk bike"),
        ({"highway": "track", "motorcar": "yes"}, "drive walk bike"),
        ({"highway": "service", "service": "parking_aisle"}, "walk bike"),
        ({"access": "private"}, ""),
        ({"access": "destination"}, "drive walk bike"),
        ({"access": "no", "foot": "yes"}, "walk"),
        ({"access": "no", "motor_vehicle": "yes"}, "drive"),
        ({"motor_vehicle": "no"}, "walk bike"),
        ({"motor_vehicle": "agricultural;forestry"}, "walk bike"),
        ({"vehicle": "no"}, "walk"),
        ({"motor_vehicle": "residents"}, "walk bike"),
        ({"motor_vehicle": "taxi"}, "walk bike"),
        ({"bicycle": "use_sidepath", "foot": "use_sidepath"}, "drive"),
        ({"highway": "construction"}, ""),
        ({"highway": "proposed"}, ""),
        ({"highway": "busway"}, ""),
        ({"building": "yes"}, ""),
        ({"route": "bus"}, ""),
    ],
    ids=str,
)
def test_who_may_use_a_way(town, tags, users):
    expected = users.split() + ["truck"] * ("drive" in users)
    assert [profile for profile in PROFILES if any(short_cuts(town, tags, profile))] == expected


ALONG, AGAINST, BOTH, NEITHER = (True, False), (False, True), (True, True), (False, False)


@pytest.mark.parametrize(
    ("tags", "profile", "expected"),
    [
        ({}, "drive", BOTH),
        ({"oneway": "yes"}, "drive", ALONG),
        ({"oneway": "1"}, "drive", ALONG),
        ({"oneway": "-1"}, "drive", AGAINST),
        ({"oneway": "T"}, "drive", AGAINST),
        ({"oneway": "reversible"}, "drive", NEITHER),
        ({"oneway": "alternating"}, "drive", BOTH),
        ({"highway": "motorway"}, "drive", ALONG),
        ({"highway": "motorway", "oneway": "no"}, "drive", BOTH),
        ({"junction": "roundabout"}, "drive", ALONG),
        ({"junction": "circular"}, "drive", ALONG),
        ({"junction": "roundabout", "oneway": "no"}, "drive", BOTH),
        ({"junction": "roundabout"}, "walk", BOTH),
        ({"oneway__motor_vehicle": "yes"}, "drive", ALONG),
        ({"oneway__motor_vehicle": "yes"}, "bike", BOTH),
        ({"oneway__motorcar": "-1"}, "truck", AGAINST),
        ({"oneway__vehicle": "yes"}, "bike", ALONG),
        ({"oneway__vehicle": "yes"}, "walk", BOTH),
        ({"oneway": "yes", "oneway__motor_vehicle": "no"}, "drive", BOTH),
        ({"oneway": "yes"}, "walk", BOTH),
        ({"oneway__foot": "yes"}, "walk", ALONG),
        ({"oneway": "yes"}, "bike", ALONG),
        ({"oneway": "yes", "oneway__bicycle": "no"}, "bike", BOTH),
        ({"oneway": "yes", "oneway__bicycle": "no"}, "drive", ALONG),
        ({"oneway": "yes", "cycleway": "opposite_lane"}, "bike", BOTH),
    ],
    ids=str,
)
def test_one_way_rules(town, tags, profile, expected):
    assert short_cuts(town, tags, profile) == expected


def test_main_roads_only(town):
    network = town(way(A, B), way(*SQUARE[1:], highway="tertiary"))
    assert metres(network, A, B, main_roads_only=True) == near(3000)
    with pytest.raises(InputError, match=r"no main road.*Allow all roads"):
        metres(town(way(A, B)), A, B, main_roads_only=True)


def test_a_profile_with_no_road_is_named(town):
    with pytest.raises(InputError, match="drive profile"):
        metres(town(way(A, B, highway="footway")), A, B)


def shores(town, **ferry):
    """Two main roads, each with a minor road to its quay, and 6 km of water between."""
    return town(
        way((0, 0), (900, 0), highway="primary"),
        way((900, 0), (1000, 0), highway="service"),
        way((1000, 0), (7000, 0), route="ferry", **ferry),
        way((7000, 0), (7100, 0), highway="service"),
        way((7100, 0), (8000, 0), highway="primary"),
    )


def test_ferries_are_an_option(town):
    network = shores(town, motor_vehicle="yes")
    assert metres(network, A, (8000, 0)) == math.inf
    assert metres(network, A, (8000, 0), ferries=True) == near(8000)
    assert metres(network, A, (8000, 0), ferries=True, main_roads_only=True) == near(8000)


def test_cars_cross_a_car_park_only_to_board_a_ferry(town):
    aisle = {"highway": "service", "service": "parking_aisle"}
    network = town(
        way(A, B, **aisle),
        THE_LONG_WAY,
        way(B, (5000, 0), highway="primary"),
        way((5000, 0), (5100, 0), **aisle),
        way((5100, 0), (9000, 0), route="ferry", motorcar="yes"),
        way((9000, 0), (9500, 0)),
    )
    assert metres(network, A, (9500, 0), ferries=True) == near(3000 + 8500)


def test_a_ferry_takes_cars_only_if_it_says_so(town):
    network = shores(town)
    assert metres(network, A, (8000, 0), ferries=True) == math.inf
    assert metres(network, A, (8000, 0), ferries=True, profile="walk") == near(8000)


@pytest.mark.parametrize(
    ("duration", "expected"), [("00:45", 45), ("45", 45), ("PT1H5M", 65), ("1:00:30", 60.5), ("soon", 18)]
)
@pytest.mark.parametrize("profile", ["drive", "walk"])
def test_a_ferry_takes_its_stated_time(town, duration, expected, profile):
    network = shores(town, motorcar="yes", duration=duration)
    assert minutes(network, (1000, 0), (7000, 0), ferries=True, profile=profile) == near(expected)


VALLETTA, VICTORIA, XLENDI = (14.5095, 35.8955), (14.2417, 36.0443), (14.2175, 36.0306)


def test_gozo_is_kept_and_served_from_gozo(extract):
    malta = extract("malta.osm.pbf")
    assert 2.6 < between(malta, VICTORIA, XLENDI) < 5  # 2.65 km as the crow flies
    assert between(malta, VALLETTA, VICTORIA) == math.inf
    assert 29 < between(malta, VALLETTA, VICTORIA, ferries=True) < 45  # 29.2 km as the crow flies
    assert 29 < between(malta, VICTORIA, VALLETTA, ferries=True, main_roads_only=True) < 45
