import math
import re
import zipfile

import pytest
import shapely

from planner.errors import InputError
from planner.network.readers.noding import from_lines
from planner.network.sources import open_network
from tests.network.cases import SQUARE, at, metres, minutes, near, opened
from tests.network.lines.layers import SIDES, A, B, frame, out_and_back


@pytest.mark.parametrize(
    ("name", "crs"),
    [
        ("a.shp", 32632),
        ("a.gpkg", "+proj=utm +zone=32 +units=us-ft +datum=WGS84"),
        ("a.geojson", 4326),
        ("a.fgb", 3857),
        ("a.kml", 4326),
    ],
)
def test_formats_and_coordinate_systems(tmp_path, name, crs):
    driver = {"driver": "KML"} if name.endswith("kml") else {}
    frame(ONEWAY=["yes", "no"]).to_crs(crs).to_file(tmp_path / name, **driver)
    assert out_and_back(open_network(tmp_path / name)) == near([1000, 3000])


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
@pytest.mark.parametrize("mark", ["!", ";", "#", "%20", " é"])
def test_punctuation_in_the_path(tmp_path, name, mark):
    (tmp_path / "plain").mkdir()
    frame(oneway=["yes", "no"]).to_crs(32632).to_file(tmp_path / "plain" / name)
    folder = (tmp_path / "plain").rename(tmp_path / f"New{mark}")
    assert out_and_back(open_network(folder / name)) == near([1000, 3000])


@pytest.mark.parametrize("folder", ["", "export/"])
def test_a_zipped_shapefile(tmp_path, folder):
    frame().to_file(tmp_path / "a.shp")
    with zipfile.ZipFile(tmp_path / "roads.zip", "w") as archive:
        for part in tmp_path.glob("a.*"):
            archive.write(part, folder + part.name)
    assert out_and_back(open_network(tmp_path / "roads.zip")) == near([1000, 1000])


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"oneway": [True, False]}, [1000, 3000]),
        ({"oneway": [-1, None]}, [3000, 1000]),
        ({"One_Way": ["TF", ""]}, [3000, 1000]),
        ({"One Way": ["Yes", "No"]}, [1000, 3000]),
        ({"oneway": ["F", "B"]}, [1000, 3000]),
        ({"oneway": ["T", "B"]}, [3000, 1000]),
        ({"direction": [1, 0]}, [1000, 3000]),
        ({"direction": ["N", "S"]}, [1000, 1000]),
        ({"fclass": ["track_grade2", "primary"]}, [3000, 3000]),
        ({"highway": ["motorway", "primary"]}, [1000, 3000]),
        ({"highway": ["primary"] * 2, "other_tags": ['"lit"=>"no","oneway"=>"-1"', None]}, [3000, 1000]),
        ({"highway": ["primary"] * 2, "access": ["['yes', 'private']", None]}, [3000, 3000]),
        ({"highway": ["['primary', 'residential']", "primary"]}, [1000, 1000]),
        ({"highway": ["Living Street", "Primary"]}, [1000, 1000]),
        ({"tunnel": ["N", "N"]}, [1000, 1000]),
    ],
    ids=str,
)
def test_columns_for_direction_and_class(layer, columns, expected):
    assert out_and_back(layer(**columns)) == near(expected)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"SPEED": [60, 10]}, 1),
        ({"speed_mph": [30.0, 10.0]}, 1.2427),
        ({"Speed Limit": ["60", "10"]}, 1),
        ({"maxspeed": [0, 10], "fclass": ["residential", "primary"]}, 2),
    ],
    ids=str,
)
def test_columns_for_speed(layer, columns, expected):
    assert minutes(layer(**columns), A, B, timing="posted") == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("columns", "note"),
    [
        ({"type": ["Type 7", "primary"]}, "not road classes.*Type 7"),
        ({"SpeedLimit": [35, 25]}, "SpeedLimit is read as km/h"),
        ({"one_direction": ["yes", "no"]}, "one_direction may give one-way streets"),
        ({"speed": ["fast", "50"]}, "1 row with speed fast"),
        ({"highway": ["primary", "Local"]}, "no road in 1 row, left out: 2"),
        ({"lines": [SQUARE, shapely.Point(10, 0), None]}, "no line in 2 rows, left out: 2 and 3"),
        ({"lines": [[(-9, 0), (9, 0)], [(0, -9), (0, 9)]]}, "cross without a shared vertex in 1 place"),
        ({"source": ["survey"] * 2, "target": ["2030"] * 2}, "source and target do not name"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_understood_is_said(layer, columns, note):
    assert re.search(note, " ".join(layer(**columns).notes))


def test_lines_join_at_shared_vertices_tees_and_hairline_gaps(layer):
    lines = [
        [(0, 0), (500, 0), (1000, 0)],
        [(500, -100), (500, 0), (500, 100)],
        [(800, 0.2), (800, 300)],
        [(1000.3, 0), (1200, 0)],
        [(1205, 0), (2500, 0)],
    ]
    network = layer(lines)
    found = [metres(network, A, place) for place in [(500, 100), (800, 300), (1200, 0), (2500, 0)]]
    assert found == pytest.approx([600, 1100, 1200, math.inf], abs=0.5)


def test_node_ids_keep_a_flyover_apart(layer):
    lines = [[(-500, 0), A], [A, (500, 0)], [(0, -500), A], [A, (0, 500)]]
    assert metres(layer(lines), (-500, 0), (0, 500)) == near(1000)
    assert metres(layer(lines, u=[1, 2, 4, 5], v=[2, 3, 5, 6]), (-500, 0), (0, 500)) == math.inf


def test_node_ids_that_contradict_the_lines_make_no_short_cut(layer):
    network = layer([[A, B], [B, (2000, 0)]], from_node=[1, 3], to_node=[2, 2])
    assert metres(network, A, (1900, 0)) == near(1900)


def test_the_parts_of_a_multiline_are_not_joined_across_their_gap(layer):
    network = layer([shapely.MultiLineString([at(A, B), at((2000, 0), (3000, 0))])])
    assert [metres(network, A, B), metres(network, A, (3000, 0))] == near([1000, math.inf])


def test_the_layer_of_roads_is_chosen_by_its_name(tmp_path):
    path = tmp_path / "town.gpkg"
    for name in ("rivers", "rails"):
        frame().to_file(path, layer=name)
    with pytest.raises(InputError, match="several layers of lines: rivers and rails"):
        open_network(path)
    frame([SQUARE[1:]]).to_file(path, layer="Streets")
    assert metres(open_network(path), A, B) == near(3000)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"oneway": ["T", "F"]}, "only T and F"),
        ({"oneway": ["yes", "maybe"]}, "row 2 has oneway 'maybe'"),
        ({"lines": [shapely.Point(10, 0)]}, "has no lines"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_doubtful_layer_is_refused(layer, columns, message):
    with pytest.raises(InputError, match=message):
        layer(**columns)


@pytest.mark.parametrize(
    ("lost", "message"), [("shx", r"a\.shx is missing"), ("dbf", r"a\.dbf is missing"), ("prj", r"no \.prj")]
)
def test_a_shapefile_without_one_of_its_parts(tmp_path, lost, message):
    frame().to_crs(32632).to_file(tmp_path / "a.shp")
    (tmp_path / f"a.{lost}").unlink()
    with pytest.raises(InputError, match=message):
        open_network(tmp_path / "a.shp")


@pytest.mark.parametrize("part", ["shp", "dbf"])
def test_a_cut_off_shapefile_is_not_read_as_fewer_roads(tmp_path, part):
    frame(oneway=["no", "yes"]).to_file(tmp_path / "a.shp")
    (tmp_path / f"a.{part}").write_bytes((tmp_path / f"a.{part}").read_bytes()[:-20])
    with pytest.raises(InputError, match="cut off"):
        open_network(tmp_path / "a.shp")


@pytest.mark.parametrize(
    ("part", "encoding"), [("geojson", "utf-16"), ("geojson", "cp1252"), ("kml", "cp1252"), ("dbf", "cp1252")]
)
def test_street_names_in_another_encoding_do_no_harm(tmp_path, part, encoding):
    saved, text = tmp_path / f"a.{part}".replace("dbf", "shp"), tmp_path / f"a.{part}"
    frame(street=["Straße", "Allée"], oneway=["yes", "no"]).to_file(saved, driver={"kml": "KML"}.get(part))
    if part == "dbf":
        text.write_bytes(text.read_bytes().replace("ß".encode(), "ßß".encode(encoding)))
    else:
        text.write_bytes(text.read_text(encoding="utf-8").replace("utf-8", "windows-1252").encode(encoding))
    assert out_and_back(open_network(saved)) == near([1000, 3000])


def test_a_cut_off_geojson(tmp_path):
    with pytest.raises(InputError, match=r"a\.geojson is cut off"):
        opened(tmp_path / "a.geojson", frame().to_json()[:-40])


def test_lines_from_a_script():
    lines = [at(*side) for side in SIDES]
    network = from_lines(lines, oneway=[-1, 0], speeds=[60, math.nan], classes=["primary", "residential"])
    assert [minutes(network, *trip, timing="posted") for trip in ((A, B), (B, A))] == near([6, 1])
    with pytest.raises(InputError, match="2 lines but 1 values of oneway"):
        from_lines(lines, oneway=[1])
    with pytest.raises(InputError, match="line 2 is not two or more points"):
        from_lines([lines[0], SQUARE])


def test_a_feature_with_a_misspelt_type_is_not_lost_in_silence(tmp_path):
    network = opened(tmp_path / "a.geojson", frame().to_json().replace('"Feature"', '"feature."', 1))
    assert "1 feature whose type is not" in " ".join(network.notes)


def test_a_projection_file_that_is_not_text(tmp_path):
    frame().to_crs(32632).to_file(tmp_path / "a.shp")
    (tmp_path / "a.prj").write_bytes((tmp_path / "a.prj").read_bytes().replace(b"UTM", b"\xfcTM"))
    with pytest.raises(InputError, match="damaged"):
        open_network(tmp_path / "a.shp")
