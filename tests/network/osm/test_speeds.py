import math

import pytest

from planner.errors import InputError
from planner.network.osm.speeds import posted_speed
from planner.network.routing.router import Router
from planner.network.travel import Travel
from tests.network.cases import at, between, minutes, near, way

A, B, C = (0, 0), (6000, 0), (8000, 0)


@pytest.mark.parametrize(
    ("text", "kmh"),
    [
        ("50", 50),
        ("50 km/h", 50),
        ("7,5", 7.5),
        ("30 mph", 48.28032),
        ("30MPH", 48.28032),
        ("10 knots", 18.52),
        ("50;70", 60),
        ("50|70|none", 60),
        ("50, 70", 60),
        ("50,70", 60),
        ("25 mph;35 mph", 48.28032),
        ("RO:urban", 50),
        ("RU:urban", 60),
        ("DE:rural", 100),
        ("DE:zone30", 30),
        ("DE:zone:30", 30),
        ("GB:nsl_single", 96.56064),
        ("GB:zone20", 32.18688),
        ("walk", 6),
    ],
)
def test_posted_limits(text, kmh):
    assert posted_speed(text) == pytest.approx(kmh)


@pytest.mark.parametrize("text", ["none", "0", "signals", "variable", "", "-30", "5000", "nan"])
def test_what_sets_no_limit_gets_the_default_of_its_class(town, text):
    assert math.isnan(posted_speed(text))
    assert minutes(town(way(A, B, maxspeed=text)), A, B) == near(12)


@pytest.mark.parametrize(
    ("tags", "out", "back"),
    [
        ({"maxspeed": "60"}, 6, 6),
        ({"maxspeed": "40;80"}, 6, 6),
        ({"maxspeed": "30 mph"}, 7.4565, 7.4565),
        ({"maxspeed": "60", "maxspeed__backward": "40"}, 6, 9),
        ({"maxspeed": "60", "maxspeed__forward": "signals"}, 6, 6),
        ({"source__maxspeed": "RO:urban"}, 7.2, 7.2),
        ({"source__maxspeed": "survey"}, 12, 12),
        ({"highway": "primary"}, 6, 6),
        ({"highway": "primary_link"}, 10, 10),
    ],
    ids=str,
)
def test_minutes_for_six_kilometres(town, tags, out, back):
    network = town(way(A, B, **tags))
    assert [minutes(network, *trip, timing="posted") for trip in ((A, B), (B, A))] == near([out, back])


def test_defaults_are_editable_and_leave_posted_limits_alone(town):
    network = town(way(A, B), way(B, C, maxspeed="60"))
    assert minutes(network, A, C, speeds={"residential": 20}, timing="posted") == near(18 + 2)


def test_the_guessed_share_is_by_length(town):
    network = town(way(A, B), way(B, C, maxspeed="60"), way(A, (0, 5000), highway="footway"))
    assert Router(network, Travel(metric="time")).guessed_speed_share == pytest.approx(0.75, abs=1e-4)


def test_walkers_and_cyclists_keep_their_own_pace(town):
    network = town(way(A, B, maxspeed="90"))
    assert minutes(network, A, B, profile="walk") == near(72)
    assert minutes(network, A, B, profile="bike", speeds={"bike": 18}) == near(20)


def test_the_quickest_way_need_not_be_the_shortest(town):
    network = town(way(A, B, maxspeed="20"), way(A, (3000, 4000), B, maxspeed="100"))
    assert minutes(network, A, B, timing="posted") == near(6)
    assert between(network, at(A), at(B)) == pytest.approx(6, abs=1e-4)
    assert between(network, at(A), at(B), unit="mi") == pytest.approx(3.72823, abs=1e-4)


def test_columbus_posts_its_limits_in_mph(extract):
    speeds = extract("columbus.osm.pbf").edge_speed
    assert {25, 35, 45, 55, 65} <= set((speeds[speeds > 0] / 1.609344).round(6))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"speeds": {"lane": 20}}, "no road class 'lane'.*residential"),
        ({"speeds": {"primary": 0}}, "primary must be a number above 0"),
        ({"speeds": {"primary": math.nan}}, "primary must be a number above 0"),
        ({"profile": "bus"}, "drive, walk, bike and truck"),
        ({"direction": "both"}, "round-trip"),
        ({"snap_limit": -1}, "snap limit"),
        ({"closed_edges": [-1]}, "0 or more"),
        ({"closed_areas": [[(0, 0), (1, 1), (0, 0)]]}, "three different corners"),
        ({"closed_areas": [[(0, 0), (1, 1), (500_000, 0)]]}, "in degrees"),
    ],
    ids=str,
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(InputError, match=message):
        Travel(**settings)
