import json

import geopandas
import numpy as np
import pytest
import shapely

from planner import InputError, Sites, read_hazard

ISLANDS = [
    shapely.box(10.1, 50.1, 10.3, 50.3),
    shapely.Point(10.7, 50.5).buffer(0.2),
    shapely.box(10.2, 50.6, 10.3, 50.9),
]
FLOOD = [
    shapely.Polygon(shapely.box(10, 50, 11, 51).exterior, [island.exterior for island in ISLANDS]),
    shapely.MultiPolygon([shapely.box(10.65, 50.45, 10.75, 50.55), shapely.box(11.1, 50, 11.2, 51)]),
]


@pytest.mark.parametrize(
    ("name", "crs"),
    [("a.geojson", 4326), ("a.gpkg", 32632), ("a.shp", 3857), ("a.kml", 4326), ("a.csv", 4326)],
)
def test_a_hazard_holds_just_the_places_in_its_polygons_and_not_in_their_holes(tmp_path, name, crs):
    layer = geopandas.GeoDataFrame({"depth": [1, 2]}, geometry=FLOOD, crs=4326).to_crs(crs)
    if name == "a.csv":
        layer.to_csv(tmp_path / name, index=False)
    else:
        layer.to_file(tmp_path / name, driver="KML" if name == "a.kml" else None)
    places = np.random.default_rng(0).uniform((9.9, 49.9), (11.3, 51.1), (600, 2))
    hazard = read_hazard(tmp_path / name)
    expected = shapely.contains_xy(shapely.union_all(FLOOD), *places.T)
    assert hazard.name == "a"
    assert hazard.holds(Sites(range(600), places)).tolist() == expected.tolist()


def written(folder, *shapes):
    features = [{"type": "Feature", "geometry": shapely.geometry.mapping(shape)} for shape in shapes]
    (path := folder / "a.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def test_what_is_no_polygon_is_named(tmp_path):
    line = shapely.LineString([(10, 50), (11, 51)])
    assert "no polygon in feature 2" in read_hazard(written(tmp_path, FLOOD[0], line)).notes[0]
    with pytest.raises(InputError, match=r"a\.geojson: it has no polygons"):
        read_hazard(written(tmp_path, line))
    with pytest.raises(InputError, match="enclose no area"):
        read_hazard(written(tmp_path, shapely.Polygon([(10, 50), (11, 50), (12, 50)])))
    with pytest.raises(InputError, match="--crs"):
        read_hazard(written(tmp_path, shapely.box(500_000, 5_500_000, 510_000, 5_510_000)))


def test_a_polygon_that_crosses_itself_or_longitude_180_is_read_as_drawn(tmp_path):
    bow = shapely.Polygon([(178, -18), (179, -17), (179, -18), (178, -17)])
    across = shapely.Polygon([(179.5, -17), (-179.5, -17), (-179.5, -16), (179.5, -16)])
    sites = Sites("abcde", [(178.1, -17.5), (178.5, -17.1), (-179.8, -16.5), (179.8, -16.5), (170, -16.5)])
    assert read_hazard(written(tmp_path, bow, across)).holds(sites).tolist() == [
        True,
        False,
        True,
        True,
        False,
    ]


def test_a_bare_geometry_is_geojson_too(tmp_path):
    (path := tmp_path / "a.json").write_text(shapely.to_geojson(FLOOD[1]))
    assert read_hazard(path).holds(Sites("ab", [(10.7, 50.5), (10.9, 50.5)])).tolist() == [True, False]
