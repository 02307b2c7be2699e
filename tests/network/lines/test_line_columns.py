"""Which column of a layer of lines is read for what."""

import re

import pytest

from planner.cli.main import main
from planner.errors import InputError
from planner.network.sources import open_network
from planner.notes import caveats
from tests.network.cases import SQUARE, at, minutes, near
from tests.network.lines.layers import SIDES, A, B, frame, out_and_back

ALONG, AGAINST, BOTH, SHUT = [1000, 3000], [3000, 1000], [1000, 1000], [3000, 3000]
SPUR = [(1000, 1000), (1000, 2000)]


def said(network):
    return " ".join(note for note in caveats(network.notes) if "no column of one-way" not in note)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"ONEWAY_DIR": [1, 0]}, ALONG),
        ({"ONEWAY_DIR_CODE": [-1.0, None]}, AGAINST),
        ({"DIR_TRAVEL": ["T", "B"]}, AGAINST),
        ({"ONE_WAY": ["From-To", "Bidirectional"]}, ALONG),
        ({"OneWay": ["To - From", "Two-Way"]}, AGAINST),
        ({"highway": ["primary"] * 2, "ONEWAY_DIR": [1, 0]}, ALONG),
        ({"isOneWay": [True, False]}, ALONG),
        ({"TWO_WAY": ["N", "Y"]}, ALONG),
        ({"bidirectional": [False, True]}, ALONG),
        ({"TRAFDIR": ["TF", "TW"]}, AGAINST),
        ({"TRAFFICDIR": ["Opposite direction", "Both directions"]}, AGAINST),
        ({"directionality": ["inDirection", "bothDirections"]}, ALONG),
        ({"directionality": ["inOppositeDirection", "bothDirections"]}, AGAINST),
        ({"Flow": ["One way (digitized direction)", "Two way"]}, ALONG),
        ({"Flow": ["One way against digitizing", "Two way"]}, AGAINST),
        ({"SENS": ["Sens inverse", "Double sens"]}, AGAINST),
        ({"Einbahnstraße": ["ja", "nein"]}, ALONG),
        ({"sentido": ["Único", "Doble"]}, ALONG),
        ({"oneway": ["WB", None]}, AGAINST),
        ({"oneway": ["Eastbound", "no"]}, ALONG),
        ({"reverse_cost": [-1, 3000]}, ALONG),
        ({"directed": [True, False]}, ALONG),
        ({"DIR": ["N", "E"], "ONEWAY_CD": ["FT", "B"]}, ALONG),
        ({"oneway": ["yes", "no"], "TRAFDIR": ["FT", "B"]}, ALONG),
        ({"MTFCC": ["S1710", "S1400"]}, SHUT),
        ({"MTFCC10": ["S1820", "S1200"]}, SHUT),
        ({"CFCC": ["A71", "A41"]}, SHUT),
        ({"FUNC_CLASS": ["Minor Arterial", "Local Street"]}, BOTH),
        ({"TYPE": ["Trail", "Ave"]}, BOTH),
        ({"STATUS": ["Existing", "Open"]}, BOTH),
    ],
    ids=str,
)
def test_a_column_whose_name_and_values_agree_is_used(layer, columns, expected):
    network = layer(**columns)
    assert out_and_back(network) == near(expected)
    assert not said(network)


@pytest.mark.parametrize(
    ("columns", "flag"),
    [
        ({"RoadType": ["Multi-use Trail", "Collector"]}, "--road-class-codes"),
        ({"category": ["Sidewalk", "Street"]}, "--road-class-codes"),
        ({"type": ["A", "B"], "Klasse": ["Fußweg", "Kreisstraße"]}, "--road-class-codes"),
        ({"MTFCC": ["R1011", "S1400"]}, "--road-class-codes"),
        ({"type": ["Footpath", "Avenue"]}, "--road-class-codes"),
        ({"STATUS": ["Under Construction", "Open"]}, "--access-codes"),
        ({"closed": [1, 0]}, "--access-codes"),
        ({"AR_AUTO": ["N", "Y"]}, "--access-codes"),
    ],
    ids=str,
)
def test_a_line_that_a_guess_shuts_is_mentioned(layer, columns, flag):
    network = layer(**columns)
    assert out_and_back(network) == near(SHUT)
    assert flag in said(network)


@pytest.mark.parametrize(
    ("columns", "options", "expected"),
    [
        ({"ATTR7": ["FT", "B"]}, {"oneway_column": "attr7"}, ALONG),
        ({"DIR_CODE": [1, 0]}, {"oneway_column": "DIR_CODE"}, ALONG),
        ({"ONEWAY_CD": [2, 0]}, {"oneway_codes": {2: "against"}}, AGAINST),
        ({"TRAFDIR": ["W", "T"]}, {"oneway_codes": {"W": "along", "T": "both"}}, ALONG),
        ({"DIR_TRAVEL": ["T", "F"]}, {"oneway_codes": {"T": "along", "F": "both"}}, ALONG),
        ({"direction": ["EB", None]}, {"oneway_codes": {"EB": "east"}}, ALONG),
        ({"BIKE_ONEWAY": ["FT", None]}, {"oneway_column": "BIKE_ONEWAY"}, ALONG),
        ({"FUNC_CLASS": [9, 4]}, {"road_class_codes": {9: "path", 4: "residential"}}, SHUT),
        ({"DESCR": ["Footpath", "Local Road"]}, {"road_class_column": "DESCR"}, SHUT),
        ({"STATUS": ["P", "A"]}, {"access_codes": {"P": "closed", "A": "open"}}, SHUT),
        ({"ped_only": ["Y", "N"]}, {"access_column": "ped_only"}, SHUT),
        ({"REMARK": ["Closed", None]}, {"access_column": "REMARK"}, SHUT),
    ],
    ids=str,
)
def test_a_doubtful_column_is_named_with_the_option_that_settles_it(layer, columns, options, expected):
    guessed, told = layer(**columns), layer(options=options, **columns)
    assert out_and_back(guessed) == near(BOTH)
    assert min(columns) in said(guessed) and f"--{min(options).replace('_', '-')}" in said(guessed)
    assert out_and_back(told) == near(expected)
    assert "not used" not in said(told)


@pytest.mark.parametrize(
    ("columns", "flag"),
    [
        ({"oneway": ["no", "no"], "DIR_TRAVEL": ["F", "B"]}, "--oneway-column"),
        ({"ONEWAY": ["Y", "N"], "ONEWAYDIR": ["W", None]}, "--oneway-column"),
        ({"speed_kmh": [50, 50], "AVG_SPD": [20, 30]}, "--speed-column"),
        ({"maxspeed": [50, 50], "MINUTES": [2.5, 9]}, "--speed-column"),
        ({"fclass": ["primary"] * 2, "MTFCC": ["S1710", "S1400"]}, "--road-class-column"),
        ({"layer": [0, 1], "Z_LEVEL": [1, 0]}, "--level-column"),
    ],
    ids=str,
)
def test_of_two_plausible_columns_both_are_named(layer, columns, flag):
    (note,) = [note for note in caveats(layer(**columns).notes) if flag in note]
    assert all(name in note for name in columns)


@pytest.mark.parametrize(
    "columns",
    [
        {"NAME": ["Cedar Trail", "Bridge Street"], "ref": ["A14", "L1100"], "Shape_Length": [1.0, 3.0]},
        {"PRE_DIR": ["N", None], "SUF_DIR": ["SW", "NE"], "ST_TYPE": ["Trail", "St"], "DIRECTION": [90, 270]},
        {"SURFACE_TYPE": ["Gravel", "Paved"], "LANES": [1, 2], "LIT": ["T", "F"], "GRADE": [0, 2.5]},
        {"layer": ["north_roads", "south_roads"], "path": ["C:/a.shp", "C:/b.shp"], "STATUS": ["A", "A"]},
        {
            "from": ["Elm St", "Oak St"],
            "to": ["Oak St", "Ash St"],
            "SPEED_HUMPS": [2, 0],
            "TRAFFIC_FLOW": [900, 40],
        },
        {"L_F_ADD": [1, 101], "L_T_ADD": [99, 199], "edit_time": ["12:30", "13:00"], "STATE": ["OR", "WA"]},
        {
            "highway": ["primary"] * 2,
            "oneway:bus": ["yes", None],
            "osm_id": [1, 2],
            "maxspeed": [80, 50],
            "maxspeed_h": [60, 40],
            "osm_type": ["way"] * 2,
        },
        {
            "speed_limit": [None, None],
            "bridge": ["F", "F"],
            "ACCESS_CONTROL": [1, 3],
            "TUNNEL_NAME": [None, None],
        },
    ],
    ids=min,
)
def test_harmless_columns_get_no_warning(layer, columns):
    network = layer(oneway=["no", "no"], **columns)
    assert out_and_back(network) == near(BOTH)
    assert caveats(network.notes) == []


@pytest.mark.parametrize(
    ("codes", "expected", "reading"),
    [
        (["N", "", "FT"], SHUT, "closed both ways"),
        (["N", "B", "T"], SHUT, "closed both ways"),
        (["N", "N", "TF"], BOTH, "two-way"),
    ],
    ids=str,
)
def test_n_beside_from_to(layer, codes, expected, reading):
    network = layer([*SIDES, SPUR], ONEWAY=codes)
    assert out_and_back(network) == near(expected)
    assert out_and_back(network, profile="walk") == near(BOTH)
    assert re.search(f"ONEWAY N is read as {reading}.*--oneway-codes", said(network))
    told = layer([*SIDES, SPUR], {"oneway_codes": {"N": "both"}}, ONEWAY=codes)
    assert out_and_back(told) == near(BOTH) and not said(told)


@pytest.mark.parametrize(
    ("columns", "options", "expected"),
    [
        ({"POSTED_SPD_MPH": [30, 10]}, {}, [1.2427] * 2),
        ({"SPDLIM": [30, 10]}, {"speed_unit": "mph"}, [1.2427] * 2),
        ({"Tempo": ["60 km/h", "10 km/h"]}, {}, [1, 1]),
        ({"VITESSE": ["37,5", "10"]}, {}, [1.6, 1.6]),
        ({"speed_ab": [60, 10], "speed_ba": [30, 10]}, {}, [1, 2]),
        ({"TF_KPH": [30, 10], "FT_KPH": [60, 10]}, {}, [1, 2]),
        ({"MINUTES": [1.5, 9]}, {"speed_column": "minutes"}, [1.5, 1.5]),
        ({"cost": [90, 900]}, {"speed_column": "cost", "speed_unit": "seconds"}, [1.5, 1.5]),
        ({"maxspeed": [60, 10]}, {"speed_column": "none"}, [60 / 35] * 2),
    ],
    ids=str,
)
def test_speeds_and_travel_times(layer, columns, options, expected):
    network = layer(options=options, **columns)
    posted = [minutes(network, *trip, timing="posted") for trip in ((A, B), (B, A))]
    assert posted == pytest.approx(expected, abs=1e-3)


def test_a_travel_time_is_not_slowed_or_delayed_again(layer):
    lines = [[A, B], [B, (1000, 1000)], [B, (2000, 0)]]
    network = layer(lines, options={"speed_column": "minutes"}, MINUTES=[1.5, 2, 9])
    assert minutes(network, A, (1000, 1000)) == pytest.approx(3.5, abs=1e-3)


@pytest.mark.parametrize(
    "columns", [{"SPEED_CAT": [2, 7]}, {"travel_time": [4, 9]}, {"X1": ["30 mph", "50 mph"]}], ids=min
)
def test_a_column_that_may_give_speeds_is_named(layer, columns):
    assert re.search(f"{min(columns)} may give speeds.*--speed-column", said(layer(**columns)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"oneway_column": "way"}, "no column 'way'. Give --oneway-column one of code, cost and none"),
        ({"oneway_column": "code"}, "row 1 has code '7'.*--oneway-codes"),
        ({"oneway_codes": {7: "up"}}, "--oneway-codes does not know 'up'"),
        ({"access_codes": {"P": "closed"}}, "--access-column"),
        ({"speed_column": "cost"}, "cost has no unit.*--speed-unit"),
        ({"start_level_column": "code"}, "needs --end-level-column"),
        ({"start_node_column": "code", "end_node_column": "code"}, "do not name the two ends"),
        ({"layer": "streets"}, "--roads-layer one of roads"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_option_that_does_not_suit_the_layer(layer, options, message):
    with pytest.raises(InputError, match=message):
        layer(options=options, code=[7, 8], cost=[1, 2])


def test_options_for_lines_are_refused_for_other_files(tmp_path):
    with pytest.raises(InputError, match=r"--speed-column is for a layer of lines, and a\.osm is none"):
        open_network(tmp_path / "a.osm", speed_column="v")


def test_the_flags(tmp_path, capsys):
    frame([SQUARE]).to_file(tmp_path / "town.gpkg", layer="one")
    frame(code=["x, y", "z"]).to_file(tmp_path / "town.gpkg", layer="two")
    for name, place in (("sites", A), ("demand", B)):
        (tmp_path / f"{name}.csv").write_text("id,lon,lat\n{},{},{}\n".format(name, *at(place)[0]))
    files = [f"--{name}={tmp_path / name}.csv" for name in ("sites", "demand")]
    flags = ["--roads-layer", "Two", "--oneway-column", "code", "--oneway-codes", '"x, y=against",z=Both']
    assert main(["distances", "--roads", str(tmp_path / "town.gpkg"), *files, *flags]) == 0
    assert float(capsys.readouterr().out.split(",")[-1]) == pytest.approx(3, abs=1e-3)
    assert main(["distances", "--straight-line", *files, *flags]) == 2
    assert "has no effect without --roads" in capsys.readouterr().err
