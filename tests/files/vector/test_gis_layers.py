"""Layers written by GDAL, and as other programs write them."""

import json
import zipfile

import geopandas
import numpy as np
import pytest
import shapely

from planner import read_demand, read_sites
from tests.files.cases import assert_clean, assert_noted, assert_refused, frame, text


def save(features, path, **options):
    features.to_file(path, **({"driver": "LIBKML"} if path.suffix == ".kml" else {}) | options)
    return path


def zipped(path, files, folder=""):
    with zipfile.ZipFile(path, "w") as archive:
        for file in files:
            archive.write(file, folder + file.name)
            archive.writestr(f"__MACOSX/{folder}._{file.name}", "fork")
        archive.writestr("readme.txt", "Open data")
    return path


def kml(body):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def placemark(name, extra="", coordinates="-8.61,41.15,0"):
    point = f"<Point><coordinates>{coordinates}</coordinates></Point>"
    return f"<Placemark><name>{name}</name>{extra}{point}</Placemark>"


@pytest.fixture
def shapefile(tmp_path):
    return save(frame(3763), tmp_path / "points.shp")


@pytest.mark.parametrize("suffix", [".shp", ".gpkg", ".geojson", ".kml"])
@pytest.mark.parametrize("crs", [4326, 3763])
def test_formats(tmp_path, suffix, crs):
    assert_clean(read_demand(save(frame(crs), tmp_path / f"points{suffix}")))


@pytest.mark.parametrize("suffix", [".shp", ".gpkg"])
@pytest.mark.parametrize("name", ["New!/points", "a;b/día [1]!", "old.zip/POINTS"])
def test_awkward_paths(tmp_path, suffix, name):
    save(frame(), tmp_path / f"plain{suffix}")
    (tmp_path / name).parent.mkdir()
    spelt = str.upper if name.endswith("POINTS") else str
    for part in tmp_path.glob("plain.*"):
        part.rename(tmp_path / (name + spelt(part.suffix)))
    assert_clean(read_demand(tmp_path / (name + spelt(suffix))))


@pytest.mark.parametrize("folder", ["", "data/2024/"])
def test_a_zipped_shapefile(tmp_path, shapefile, folder):
    assert_clean(read_demand(zipped(tmp_path / "download.zip", list(tmp_path.glob("points.*")), folder)))


def test_kmz(tmp_path):
    assert_clean(read_demand(zipped(tmp_path / "map.kmz", [save(frame(), tmp_path / "doc.kml")])))


def test_a_zip_of_several_files_needs_a_choice(tmp_path, saved):
    path = zipped(tmp_path / "both.zip", [saved(text(), "north.csv"), saved("id\n1\n", "south.csv")])
    assert_refused(path, "'north.csv' and 'south.csv'", "--sheet")
    assert_clean(read_demand(path, sheet="north"))


def test_a_geopackage_of_several_layers_needs_a_choice(tmp_path):
    path = save(frame().iloc[:1], tmp_path / "both.gpkg", layer="north")
    save(frame(), path, layer="south")
    assert_refused(path, "'north' and 'south'", "--sheet")
    assert_clean(read_demand(path, sheet="south"))


@pytest.mark.parametrize("suffix", [".shp", ".gpkg", ".geojson", ".kml"])
def test_an_area_becomes_a_point_inside(tmp_path, suffix):
    square = shapely.box(2, 48, 3, 49)
    areas = [
        square,
        square - square.buffer(-0.1),
        square - shapely.box(2.1, 48.1, 4, 48.9),
        shapely.MultiPolygon([square, shapely.box(5, 48, 6, 49)]),
    ]
    layer = read_demand(save(geopandas.GeoDataFrame(geometry=areas, crs=4326), tmp_path / f"zones{suffix}"))
    assert shapely.contains(areas, shapely.points(layer.lonlat)).all()
    np.testing.assert_allclose(layer.lonlat[0], (2.5, 48.5))
    assert_noted(layer, "a point inside", "4 shapes")


@pytest.mark.parametrize("suffix", [".shp", ".gpkg", ".geojson", ".kml"])
def test_a_feature_with_no_geometry_is_named(tmp_path, suffix):
    layer = frame()
    layer.loc[1, "geometry"] = None
    assert_refused(save(layer.drop(columns="town"), tmp_path / f"bare{suffix}"), "no geometry", " 2.")
    # Its town is like one in Brazil, and the other features are in Portugal.
    assert_refused(save(layer, tmp_path / f"points{suffix}"), "no geometry", " 2 (", "far from the rows")


@pytest.mark.parametrize("part", [".shx", ".dbf"])
def test_a_missing_part(shapefile, part):
    shapefile.with_suffix(part).unlink()
    assert_refused(shapefile, f"points{part} is missing")


@pytest.mark.parametrize("name", ["p.shp", "p.shx", "p.dbf", "p.gpkg", "p.geojson", "p.kml", "p.zip"])
def test_a_cut_off_file(tmp_path, name):
    part = tmp_path / name
    is_own = part.suffix in (".gpkg", ".geojson", ".kml")
    path = save(frame(), part if is_own else part.with_suffix(".shp"))
    if part.suffix == ".zip":
        path = zipped(part, list(tmp_path.iterdir()))
    part.write_bytes(part.read_bytes()[: part.stat().st_size * 2 // 3])
    assert_refused(path, "cut off")


@pytest.mark.parametrize(
    ("label", "encoding"),
    [
        ("65001", "utf-8"),
        ("", "utf-8"),
        (None, "utf-8"),
        ("ANSI 1252", "cp1252"),
        ("System", "cp1252"),
        (None, "cp1252"),
        ("88591", "ISO-8859-1"),
        ("OEM 850", "cp850"),
    ],
)
def test_code_pages_of_shapefiles(tmp_path, label, encoding):
    path = save(frame(), tmp_path / "points.shp", encoding=encoding)
    path.with_suffix(".cpg").unlink()
    if label is not None:
        path.with_suffix(".cpg").write_text(label)
    assert_clean(read_demand(path))


def test_a_wrong_code_page_can_be_overruled(tmp_path):
    path = save(frame(), tmp_path / "points.shp", encoding="cp1252")
    path.with_suffix(".cpg").write_text("UTF-8")
    assert_refused(path, "--encoding")
    assert_clean(read_demand(path, encoding="cp1252"))


def test_a_faulty_geojson_feature_is_not_passed_over(saved):
    document = json.loads(frame().to_json())
    document["features"][1]["geometry"]["coordinates"] = "here"
    assert_refused(saved(json.dumps(document), "points.geojson"), "feature 2")


def test_kml_as_typed_by_hand(saved):
    data = '<ExtendedData><Data name="demand"><value>{}</value></Data></ExtendedData>'
    body = placemark("007", data.format(2.5), "\n -8.61, 41.15 ") + placemark("São", data.format(3))
    contents = '<?xml version="1.0" encoding="ISO-8859-1"?>' + kml(body)
    layer = read_demand(saved(contents, "pins.kml", "latin-1"))
    assert (layer.ids, layer.demand.tolist()) == (("007", "São"), [2.5, 3])
    assert layer.lonlat.tolist() == [[-8.61, 41.15]] * 2


def test_kml_folders(saved):
    folders = [f"<Folder><name>{name}</name>{placemark(name[0])}</Folder>" for name in ("North", "South")]
    path = saved(kml("".join(folders)), "pins.kml")
    assert_refused(path, "'North', 'South' and 'all'", "--sheet")
    assert read_sites(path, sheet="South").ids == ("S",)
    assert read_sites(path, sheet="all").ids == ("N", "S")


@pytest.mark.parametrize(
    ("name", "contents", "cause"),
    [
        ("a.kml", kml("<NetworkLink/>"), "no placemarks"),
        ("a.kml", kml(placemark("a", coordinates="-8,61,41,15")), "placemark 1"),
        ("a.kml", '<!DOCTYPE kml [<!ENTITY a "b">]>' + kml(placemark("&a;")), "entities"),
        ("a.kml", "id,lon,lat", "not KML"),
        ("a.json", '[{"lon": 1}]', "not GeoJSON"),
        ("a.gpkg", "id,lon,lat", "does not start as a GeoPackage"),
        ("a.dbf", "table", "Find a.shp"),
        ("a.pdf", "%PDF", ".pdf files cannot be read"),
    ],
    ids=lambda value: value[:12],
)
def test_other_contents_are_named(saved, name, contents, cause):
    assert_refused(saved(contents, name), cause)


def test_no_file(tmp_path):
    assert_refused(tmp_path / "absent.csv", "no file")
    assert_refused(tmp_path, "folder")
