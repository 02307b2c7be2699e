"""Angles, pairs and shapes, as people and other programs write them."""

import json

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from planner import read_demand
from planner.notes import caveats
from tests.files.cases import assert_noted, assert_refused, text

LON, LAT = -(72 + 37 / 60 + 30 / 3600), 42 + 3 / 60 + 45 / 3600  # -72.625, 42.0625
POINT = shapely.Point(LON, LAT)
MERCATOR = shapely.Point(Transformer.from_crs(4326, 3857, always_xy=True).transform(LON, LAT))


@pytest.fixture
def table(saved):
    return lambda columns: saved(text([("id", *columns, "demand"), ("a", *columns.values(), 5)]))


def assert_placed(layer, lon=LON, lat=LAT):
    np.testing.assert_allclose(layer.lonlat, [(lon, lat)], rtol=0, atol=1e-7)


ANGLES = [
    ("42°03'45\"N", "72°37'30\"W"),
    ("42-03-45.0000N", "072-37-30.0000W"),
    ("42:03:45", "-72:37:30"),
    ("N42°03.750'", "W072°37.500'"),
    ("42.0625° N", "72.625° W"),
    ("42.0625n", "72.625w"),
    ("42º 3´ 45,0´´ N", "72º 37´ 30,0´´ Oeste"),
    ("42˚03′45″ North", "72˚37′30″ West"),
    ("42d03m45s", "-72d37m30s"),
    ("42 deg 3' 45.00\" N", "72 deg 37' 30.00\" W"),
    ("42 03 45 N", "72 37 30 W"),
    ("420345N", "0723730W"),
    ("4203.750N", "07237.500W"),
    ("42.03.45N", "72.37.30W"),
    ("北纬42度03分45秒", "西经72度37分30秒"),
]


@pytest.mark.parametrize(("lat", "lon"), ANGLES)
def test_angles_in_two_columns(table, lat, lon):
    layer = read_demand(table({"lat": lat, "lon": lon}))
    assert_placed(layer)
    assert layer.notes == ()


@pytest.mark.parametrize("gap", [" ", ", ", "/"])
@pytest.mark.parametrize(("lat", "lon"), ANGLES)
def test_angles_in_one_column(table, lat, lon, gap):
    assert_placed(read_demand(table({"Coordinates": lat + gap + lon})))


@pytest.mark.parametrize(
    "pair",
    [
        "72°37'30\"W 42°03'45\"N",
        "42°03'45\"N72°37'30\"W",
        "lng: -72.625, lat: 42.0625",
        '{"latitude": "42.0625", "longitude": "-72.625"}',
        "geo:42.0625,-72.625;u=10",
        "https://www.google.com/maps/@42.0625,-72.625,15z",
        "+42.0625-072.6250/",
        "1 Main St\nAgawam, MA\n(42.0625, -72.625)",
    ],
)
@pytest.mark.parametrize("swap", [False, True])
def test_pairs_that_state_their_order(table, pair, swap):
    layer = read_demand(table({"Where": pair}), swap_axes=swap)
    assert_placed(layer)
    assert layer.notes == ()


@pytest.mark.parametrize(
    "pair", ["42,0625; -72,625", "42,0625 -72,625", "42,0625, -72,625", "42,0625,-72,625"]
)
def test_pairs_with_decimal_commas(table, pair):
    assert_placed(read_demand(table({"GPS": pair})))


def test_a_number_beyond_90_is_the_longitude(table):
    path = table({"location": "[-122.42, 37.77]"})
    assert_placed(read_demand(path), -122.42, 37.77)
    assert_placed(read_demand(path, swap_axes=True), -122.42, 37.77)


@pytest.mark.parametrize(
    "columns",
    [
        {"lat_deg": 42, "lat_min": 3, "lat_sec": 45, "lon_deg": -72, "lon_min": 37, "lon_sec": 30},
        {"lat": 42.0625, "NS": "N", "lon": 72.625, "E/W": "W"},
        {"Latitude": 42, "Lat Min": 3.75, "Longitude": 72, "Lon Min": 37.5, "Lon Dir": "West"},
        {"Latitude (°N)": 42.0625, "Longitude (°W)": 72.625},
        {"Latitude (°N)": 42.0625, "Longitude (°W)": -72.625},
        {"lat": 42.0625, "lon": -72.625, "lat_min": 41, "lon_min": 3, "wing": "E"},
    ],
    ids=",".join,
)
def test_parts_of_an_angle_beside_it(table, columns):
    assert_placed(read_demand(table(columns)))


def test_a_minus_at_the_end(table):
    assert_placed(read_demand(table({"lat": 42.0625, "lon": "72.6250-"})))


def test_west_is_not_applied_twice(table):
    assert_placed(read_demand(table({"lat": 42.0625, "Longitude (W)": 72.625}), west_positive=True))


def test_the_letter_o(table, saved):
    path = table({"lat": "42°03'45\"N", "lon": "72°37'30\"O"})
    assert_refused(path, "--o-means west", "--o-means east")
    assert_placed(read_demand(path, o_means="west"))
    assert_placed(read_demand(path, o_means="east"), -LON)
    for other, lons in (("E", [-3, 2]), ("W", [3, -2])):
        assert read_demand(saved(f"lat,lon\n40 N,3 O\n41 N,2 {other}\n")).lonlat[:, 0].tolist() == lons


@pytest.mark.parametrize("lon", ["72°61'00\"W", "72.5°30'W", "-72°37'E", "W72°37'E", "72-37-30-1"])
def test_what_is_no_angle_is_refused(table, lon):
    assert_refused(table({"lat": 42, "lon": lon}), "'lon'", "row 2")


def test_sides_show_swapped_columns(table):
    path = table({"lon": "42°03'45\"N", "lat": "72°37'30\"W"})
    assert_refused(path, "'lon' has a latitude", "--swap-axes")
    assert_placed(read_demand(path, swap_axes=True))


SHAPES = {
    "area": POINT.buffer(0.01).wkt,
    "lower case with a height": "point z(-72.625 42.0625 12)",
    "EWKT": f"SRID=3857;{MERCATOR.wkt}",
    "WKB": POINT.wkb_hex,
    "big-endian WKB": shapely.to_wkb(POINT, hex=True, byte_order=0).lower(),
    "EWKB": shapely.to_wkb(shapely.set_srid(MERCATOR, 3857), hex=True, include_srid=True),
    "bytea": "\\x" + POINT.wkb_hex,
    "GeoJSON": shapely.to_geojson(POINT),
    "a Python dict": str({"type": "Point", "coordinates": [LON, LAT]}),
    "ArcGIS": json.dumps({"x": MERCATOR.x, "y": MERCATOR.y, "spatialReference": {"wkid": 3857}}),
    "R": "c(-72.625, 42.0625)",
}


@pytest.mark.parametrize("form", SHAPES)
@pytest.mark.parametrize("name", ["geom", "st_astext", "Location"])
def test_shapes_under_any_heading(table, name, form):
    layer = read_demand(table({name: SHAPES[form]}))
    assert_placed(layer)
    assert layer.columns == {}


def test_of_two_columns_of_shapes_both_are_named(table):
    path = table({"depot": "POINT (1 2)", "geometry": POINT.wkt})
    assert_placed(layer := read_demand(path))
    assert_noted(layer, "'geometry'", "'depot'", "--geometry-column")
    assert_placed(read_demand(path, geometry_column="depot"), 1, 2)


def test_a_chosen_column_of_shapes_comes_before_coordinates(table):
    assert_placed(read_demand(table({"lon": 1, "lat": 2, "door": POINT.wkt}), geometry_column="door"))


def test_shapes_in_two_systems_are_refused(saved):
    assert_refused(saved("geom,id\nSRID=4326;POINT(1 2),a\nSRID=3857;POINT(1 2),b\n"), "mixes", "rows 2")


def test_unreadable_places_do_not_stop_a_study_by_distance_table(saved):
    layer = read_demand(saved("id,demand,shape\na,1,POINT (1 2)\nb,2,see map\n"), need_places=False)
    assert (layer.ids, caveats(layer.notes)) == (("a", "b"), [])


def test_an_area_across_longitude_180(table):
    area = "POLYGON ((179.5 -17, -178.5 -17, -178.5 -16, 179.5 -16, 179.5 -17))"
    assert_placed(read_demand(table({"wkt": area})), -179.5, -16.5)
