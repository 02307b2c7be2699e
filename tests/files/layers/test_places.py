"""Coordinates in any CRS and notation, and the usual slips in them."""

import numpy as np
import pytest
from pyproj import Transformer

from planner import InputError, read_demand
from tests.files.cases import LONLAT, assert_clean, assert_noted, assert_refused, frame, text

NEW_YORK = np.array([(-73.98, 40.75), (-73.95, 40.65)])
PARIS = np.array([(2.35, 48.85), (2.3, 48.9)])


def table(xy, names=("lon", "lat")):
    return text([("id", *names), *((at, *place) for at, place in enumerate(np.asarray(xy).tolist()))])


def projected(lonlat, crs):
    return np.column_stack(Transformer.from_crs(4326, crs, always_xy=True).transform(*lonlat.T))


@pytest.mark.parametrize(
    ("crs", "lonlat"),
    [("EPSG:3763", LONLAT), ("EPSG:2263", NEW_YORK), ("EPSG:3035", PARIS), ("32631", PARIS)],
    ids=["metres", "feet", "northing first", "bare code"],
)
@pytest.mark.parametrize("names", [("x", "y"), ("Easting", "Northing"), ("lon", "lat")])
def test_projected_columns_need_their_crs(saved, crs, lonlat, names):
    path = saved(table(projected(lonlat, crs), names))
    assert_refused(path, "look projected", "--crs")
    np.testing.assert_allclose(read_demand(path, crs=crs).lonlat, lonlat, rtol=0, atol=1e-7)


def test_a_shapefile_in_feet(tmp_path):
    layer = frame().iloc[:2]
    layer.geometry = layer.geometry.from_xy(*projected(NEW_YORK, 2263).T)
    layer.set_crs(2263, allow_override=True).to_file(tmp_path / "feet.shp")
    np.testing.assert_allclose(read_demand(tmp_path / "feet.shp").lonlat, NEW_YORK, rtol=0, atol=1e-7)


def test_a_shapefile_with_no_crs(tmp_path):
    path = tmp_path / "points.shp"
    frame(3763).to_file(path)
    path.with_suffix(".prj").unlink()
    assert_refused(path, "no CRS", ".prj", "--crs")
    assert_clean(read_demand(path, crs="EPSG:3763"))


def test_small_plane_coordinates_are_taken_as_degrees_aloud(saved):
    assert_noted(read_demand(saved(table(PARIS, "xy"))), "no CRS", "--crs")


def test_a_crs_meant_for_another_file_leaves_degrees_alone(saved):
    layer = read_demand(saved(text()), crs="EPSG:3763")
    assert_clean(layer)
    assert_noted(layer, "--crs was not used")


def test_a_crs_of_another_region_is_noted(saved):
    assert_noted(read_demand(saved(table([(430_000, 4_500_000)], "xy")), crs="27700"), "not meant for row 2")


def test_an_unknown_crs(saved):
    with pytest.raises(InputError, match="'Lambert 99' is not known"):
        read_demand(saved(text()), crs="Lambert 99")


def test_swapped_axes_beyond_the_pole_are_refused(saved):
    path = saved(table([(37.77, -122.42)]))
    assert_refused(path, "swapped", "row 2", "--swap-axes")
    assert read_demand(path, swap_axes=True).lonlat.tolist() == [[-122.42, 37.77]]


@pytest.mark.parametrize(
    ("lonlat", "slip", "option"),
    [
        (PARIS, PARIS[:, ::-1], "swap_axes"),
        ([(-47.9, -15.8)], [(-15.8, -47.9)], "swap_axes"),
        ([(-70.65, -33.45)], [(70.65, -33.45)], "west_positive"),
    ],
)
def test_a_slip_that_lands_in_the_sea_is_noted(saved, lonlat, slip, option):
    path = saved(table(slip))
    assert_noted(read_demand(path), "sea", "--" + option.replace("_", "-"))
    mended = read_demand(path, **{option: True})
    np.testing.assert_array_equal(mended.lonlat, lonlat)
    assert not any("sea" in note for note in mended.notes)


def test_a_lost_decimal_point(saved):
    assert_refused(saved(table([*PARIS, (2.35, 4885)])), "row 4", "decimal point")
    assert_refused(saved("id;lat;lon\na;41.149.612;-8.610.512\n"), "row 2", "decimal point")


def test_a_failed_address_search_is_noted(saved):
    assert_noted(read_demand(saved(table([*PARIS, (0, 0)]))), "0, 0 in row 4")


@pytest.mark.parametrize(
    "contents",
    [
        "id;lat;lon\na;41°09′00″N;8°36′36″W",
        "id;lat;lon\na;N 41 9.0;W 8 36.6",
        "id;lat;lon\na;41,150;-8,610",
        "id,lat,lon\na,41.15,351.39",
        "id,WKT\na,POINT (-8.61 41.15)",
        'id,Coordinates\na,"41.15, -8.61"',
        'id,"Latitude, Longitude"\na,"(41.15,-8.61)"',
        "id,lon_lat\na,-8.61 41.15",
    ],
)
def test_notations(saved, contents):
    np.testing.assert_allclose(read_demand(saved(contents)).lonlat, [(-8.61, 41.15)])


def test_the_order_in_a_pair_is_noted_and_can_be_turned(saved):
    path = saved('id,GPS\na,"-8.61, 41.15"\n')
    assert_noted(read_demand(path), "latitude, longitude", "--swap-axes")
    assert read_demand(path, swap_axes=True).lonlat.tolist() == [[-8.61, 41.15]]
    assert_refused(saved('id,GPS\na,"41.15, -8.61"\nb,unknown\n'), "row 3 ('unknown')")


def test_places_are_optional_beside_a_distance_table(saved):
    layer = read_demand(saved("id,lon,lat\na,2.35,48.85\nb,,\n"), need_places=False)
    assert layer.located.tolist() == [True, False]
