"""Geodatabases, FlatGeobuf, Parquet and Esri JSON."""

import json
import shutil

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

from planner import read_demand, read_hazard, read_matrix, read_sites
from planner.notes import caveats
from tests.files.cases import HEADER, IDS, ROWS, assert_clean, assert_noted, assert_refused, frame

PAIRS = pd.DataFrame({"demand": list("aabb"), "site": list("PQPQ"), "km": [1.5, 2, 3, 4]})
FLOOD = shapely.box(-8.62, 41.13, -8.6, 41.16) - shapely.box(-8.615, 41.14, -8.61, 41.142)


def save(data, path, **options):
    if path.suffix == ".parquet":
        data.to_parquet(path, **options)
    else:
        drivers = {".gdb": {"driver": "OpenFileGDB"}, ".fgb": {"SPATIAL_INDEX": "NO"}}
        pyogrio.write_dataframe(data, path, **drivers[path.suffix], **options)
    return path


@pytest.mark.parametrize("suffix", [".gdb", ".fgb", ".parquet"])
def test_points_areas_and_distances(tmp_path, suffix):
    path = save(frame(3763), tmp_path / f"points{suffix}")
    assert_clean(read_demand(path))
    assert_clean(read_demand(shutil.make_archive(tmp_path / "packed", "zip", tmp_path, path.name)))
    assert_clean(read_demand(path.rename(tmp_path / f"día [1]; *new!{suffix}")))
    areas = geopandas.GeoDataFrame(geometry=[FLOOD], crs=4326).to_crs(3763)
    hazard = read_hazard(save(areas, tmp_path / f"flood{suffix}"))
    assert hazard.holds(read_sites(frame())).tolist() == [True, False, False]
    lines = geopandas.GeoDataFrame(PAIRS, geometry=[shapely.LineString([(0, 0), (1, 1)])] * 4, crs=4326)
    assert read_matrix(save(lines, tmp_path / f"od{suffix}")).values.tolist() == [[1.5, 2], [3, 4]]


@pytest.mark.parametrize("suffix", [".gdb", ".fgb", ".parquet"])
@pytest.mark.parametrize("kept", [0.01, 0.5, 0.95])
def test_a_file_that_is_cut_off(tmp_path, suffix, kept):
    many = frame().sample(200, replace=True, random_state=1).assign(id=list(map(str, range(200))))
    path = save(many, tmp_path / f"points{suffix}")
    part = max(path.glob("*.gdbtable")) if path.is_dir() else path
    part.write_bytes(part.read_bytes()[: int(kept * part.stat().st_size)])
    assert_refused(path, "damaged")


def test_the_layers_of_a_geodatabase(tmp_path):
    path = tmp_path / "data" / "city.gdb"
    path.parent.mkdir()
    save(frame()[:1], path, layer="shops")
    save(frame(), path, layer="homes")
    save(PAIRS, path, layer="pairs")
    (path.parent / "fields.csv").write_text("name,meaning\n")
    with_folder = shutil.make_archive(tmp_path / "with", "zip", path.parent)
    without_folder = shutil.make_archive(tmp_path / "without.gdb", "zip", path)
    assert_refused(path, "'shops', 'homes'", "--sheet")
    for given in (path, path / "gdb", path / "a00000001.gdbtable", with_folder, without_folder):
        assert_clean(read_demand(given, sheet="homes"))
    assert read_matrix(path).values.tolist() == [[1.5, 2], [3, 4]]


def test_what_is_not_a_geodatabase(tmp_path, saved):
    assert_refused(saved("waypoints", "garmin.gdb"), "is a folder")
    (tmp_path / "empty.gdb").mkdir()
    assert_refused(tmp_path / "empty.gdb", "whole folder")


def test_kinds_of_parquet(tmp_path):
    plain = pd.DataFrame(ROWS, columns=HEADER)
    assert_clean(read_demand(save(plain.set_index("id"), tmp_path / "plain.parquet")))
    assert_clean(read_demand(save(frame().to_wkb(), tmp_path / "wkb.parquet")))
    assert_clean(read_demand(save(frame(3763), tmp_path / "arrow.parquet", geometry_encoding="geoarrow")))
    boxed = read_demand(save(frame(), tmp_path / "boxed.parquet", write_covering_bbox=True))
    assert list(boxed.columns) == ["town"]
    for data in (plain, frame(3763)):
        (parts := tmp_path / f"{data.shape[1]}.parquet").mkdir()
        (parts / "_SUCCESS").touch()
        save(data[:2], parts / "part-0.parquet"), save(data[2:], parts / "part-1.parquet")
        assert_clean(read_demand(parts))


def esri(features, wkid=4326, **more):
    features = [{"attributes": attributes, "geometry": geometry} for attributes, geometry in features]
    return json.dumps({"spatialReference": {"wkid": wkid}, "features": features} | more)


def esri_points(crs=4326):
    rows = frame(crs).to_dict("records")
    return [(row, {"x": (point := row.pop("geometry")).x, "y": point.y}) for row in rows]


@pytest.mark.parametrize(("wkid", "crs"), [(4326, 4326), (102100, 3857), (3763, 3763), (54009, "ESRI:54009")])
def test_esri_points(saved, wkid, crs):
    demand = read_demand(saved(esri(esri_points(crs), wkid), "query.json"))
    assert_clean(demand)
    assert not caveats(demand.notes)


def test_esri_layers_tables_and_dates(saved):
    layers = [
        {"layerDefinition": {"name": name}, "featureSet": json.loads(esri(esri_points()[:count]))}
        for name, count in (("depots", 1), ("customers", 3))
    ]
    assert_clean(read_demand(saved(json.dumps({"layers": layers}), "map.json")))
    rows = [{"attributes": dict(zip(HEADER, row, strict=True)) | {"since": 86_400_000}} for row in ROWS]
    table = {"fields": [{"name": "since", "type": "esriFieldTypeDate"}], "features": rows}
    assert_clean(demand := read_demand(saved(json.dumps(table), "table.json")))
    assert demand.columns["since"] == ("1970-01-02",) * 3


def test_esri_shapes(saved):
    rings = [list(ring.coords) for ring in (*FLOOD.interiors, FLOOD.exterior)]
    hazard = read_hazard(saved(esri([({}, {"rings": rings})]), "flood.json"))
    assert hazard.holds(read_sites(frame())).tolist() == [True, False, False]
    shapes = [{"paths": [[[1, 45, 9], [3, 45, 9]]]}, {"points": [[4, 46]]}]
    sites = read_sites(saved(esri([({}, shape) for shape in shapes]), "sites.json"))
    np.testing.assert_allclose(sites.lonlat, [(2, 45), (4, 46)])


def test_a_truncated_answer_is_a_caveat(saved):
    as_geojson = json.loads(frame().to_json()) | {"properties": {"exceededTransferLimit": True}}
    for contents in (esri(esri_points(), exceededTransferLimit=True), json.dumps(as_geojson)):
        demand = read_demand(saved(contents, "query.json"))
        assert demand.ids == IDS and "cut this answer off at 3 features" in caveats(demand.notes)[0]
    pairs = esri([(row, None) for row in PAIRS.to_dict("records")], exceededTransferLimit=True)
    assert_noted(read_matrix(saved(pairs, "od.json")), "cut this answer off at 4 features")


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ('{"error": {"code": 499, "message": "Token Required"}}', "Token Required"),
        (esri([({}, {"x": 1, "y": 2})], transform={"scale": [9, 9]}), "quantized"),
        (esri([({}, {"curveRings": []})]), "feature 1"),
        (esri([({}, {"x": 1, "y": 2}), ({}, {"x": "NaN", "y": "NaN"})]), "no geometry in feature 2"),
        (esri([]), "no features"),
    ],
)
def test_faulty_esri_answers(saved, contents, cause):
    assert_refused(saved(contents, "query.json"), cause)


def test_parquet_whose_text_is_damaged(tmp_path):
    path = save(frame(), tmp_path / "points.parquet", compression=None)
    path.write_bytes(path.read_bytes().replace(b"Ribeira", b"Ribeir\xff"))
    assert_refused(path, "damaged")
