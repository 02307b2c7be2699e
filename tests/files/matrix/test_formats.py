"""Routers' answers, JSON tables, and the attributes of GIS layers."""

import json
import zipfile

import geopandas
import numpy as np
import pyogrio
import pytest
import shapely

from planner import read_matrix
from tests.files.cases import assert_refused, frame
from tests.files.matrix.cases import CUT_OFF, KM, assert_reads, assert_unwarned, assert_warned, grid, pairs

MINUTES = CUT_OFF * 2 + 1


def lists(values):
    return [[far if far < np.inf else None for far in row] for row in values.tolist()]


def objects(make):
    return [list(map(make, times, lengths)) for times, lengths in zip(SECONDS, lists(CUT_OFF), strict=True)]


def google_element(seconds, km):
    if km is None:
        return {"status": "ZERO_RESULTS"}
    return {"distance": {"text": "…", "value": km * 1000}, "duration": {"value": seconds}, "status": "OK"}


SECONDS, METRES = lists(MINUTES * 60), lists(CUT_OFF * 1000)
WAYPOINTS = [{"location": [0, 0], "distance": 4.2}] * 4
ANSWERS = {
    "OSRM": ("distances", {"code": "Ok", "distances": METRES, "durations": SECONDS, "sources": WAYPOINTS}),
    "openrouteservice": (
        "distances",
        {
            "durations": SECONDS,
            "distances": lists(CUT_OFF),
            "metadata": {"query": {"locations": [[8.6, 49.4], [8.7, 49.4]], "units": "km"}},
        },
    ),
    "Valhalla": (
        "distance",
        {"sources_to_targets": objects(lambda time, km: {"distance": km, "time": time, "to_index": 0})},
    ),
    "Valhalla, concise": (
        "distances",
        {"sources_to_targets": {"durations": SECONDS, "distances": lists(CUT_OFF)}, "units": "kilometers"},
    ),
    "GraphHopper": ("distances", {"distances": METRES, "times": SECONDS, "weights": SECONDS, "info": {}}),
    "Google": ("distance", {"rows": [{"elements": row} for row in objects(google_element)], "status": "OK"}),
}


@pytest.mark.parametrize("router", ANSWERS)
def test_a_routers_answer_gives_minutes_or_km(saved, router):
    lengths, answer = ANSWERS[router]
    path = saved(json.dumps(answer), "table.json")
    matrix = assert_reads(path, MINUTES)
    assert_warned(matrix, repr(lengths), "--matrix-distance-column")
    assert_warned(matrix, "seconds", "minutes")
    assert_warned(matrix, "by position")
    assert_reads(path, CUT_OFF, matrix_distance_column=lengths)


def test_ids_beside_a_grid_are_used(saved):
    document = {"origins": list("DCBA"), "destinations": list("PQR"), "distances": KM[::-1].tolist()}
    assert_unwarned(assert_reads(saved(json.dumps(document), "table.json")))


def test_sources_may_be_the_sites(saved):
    path = saved(json.dumps(KM.T.tolist()), "table.json")
    assert_reads(path)
    assert read_matrix(path, matrix_demand_column="rows").values.shape == (3, 4)


@pytest.mark.parametrize("orient", ["records", "split", "columns", "index", "table"])
def test_json_from_pandas(saved, orient):
    assert_unwarned(assert_reads(saved(pairs(CUT_OFF).to_json(orient=orient), "long.json"), CUT_OFF))
    if orient != "records":
        assert_reads(saved(grid(CUT_OFF).to_json(orient=orient), "wide.json"), CUT_OFF)


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ('{"code": "TooBig", "message": "Too many table coordinates"}', "Too many table coordinates"),
        ('{"durations": [[1, 2], [3]]}', "row 2 of 'durations'"),
        ('{"durations": [[1, 2], [3, "far"]]}', "'far' in row 2, column 2"),
        ('{"durations": [[1, 2], [3', "cut off"),
    ],
)
def test_bad_json_is_explained(saved, contents, cause):
    assert_refused(saved(contents, "table.json"), cause, read=read_matrix)


def lines():
    table = pairs(np.where(np.isinf(CUT_OFF), np.nan, KM), ("origin_id", "destination_id", "total_cost"))
    return geopandas.GeoDataFrame(table, geometry=[shapely.LineString([(0, 0), (1, 1)])] * 12, crs=4326)


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
@pytest.mark.parametrize("name", ["od.gpkg", "od.geojson", "od.shp", "od.dbf", "a!b.gpkg", "od.zip"])
def test_the_attributes_of_a_layer(tmp_path, name):
    path = tmp_path / name
    written = tmp_path / f"od{'.shp' if path.suffix in ('.dbf', '.zip') else path.suffix}"
    lines().to_file(written)
    if path.suffix == ".zip":
        parts = list(tmp_path.iterdir())
        with zipfile.ZipFile(path, "w") as archive:
            for part in parts:
                archive.write(part, part.name)
    elif path.suffix == ".dbf":
        written.unlink()
    else:
        written.rename(path)
    assert_unwarned(assert_reads(path, CUT_OFF))


def test_the_table_among_a_geopackages_points(tmp_path):
    frame().to_file(path := tmp_path / "study.gpkg", layer="towns")
    pyogrio.write_dataframe(pairs(), path, layer="Output")
    assert_reads(path)


def test_a_zipped_table_comes_before_the_layers_beside_it(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "study.zip", "w") as archive:
        archive.writestr("km.csv", pairs().to_csv(index=False))
        archive.writestr("towns.geojson", frame().to_json())
    assert_reads(path)


@pytest.mark.parametrize("suffix", [".gpkg", ".dbf"])
def test_a_cut_off_layer_is_refused(tmp_path, suffix):
    pyogrio.write_dataframe(pairs(), path := tmp_path / f"od{suffix}")
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert_refused(path, "cut off", read=read_matrix)
