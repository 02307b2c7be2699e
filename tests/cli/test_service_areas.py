"""``--service-areas``, with each file read back."""

import geopandas
import numpy as np
import pandas
import pytest
import shapely

from planner import save_study
from tests.study.cases import grid_study


@pytest.fixture
def town(tmp_path):
    """The options, and the distance table."""
    save_study(study := grid_study()[0], tmp_path / "town.plan")
    limit = round(float(np.median(study.distances())) * 0.83, 3)
    return f"solve town.plan --service-areas {limit},{limit / 2}", study, limit


@pytest.mark.parametrize(
    ("out", "file", "layer"),
    [
        ("a.gpkg --out-crs EPSG:3857", "a.gpkg", "areas"),
        ("a.kml", "a.kml", "areas"),
        ("a.shp", "a_areas.shp", None),
        ("a.geojson", "a_areas.geojson", None),
    ],
)
def test_the_layer_holds_the_points_that_the_table_says(planner, town, tmp_path, out, file, layer):
    command, study, limit = town
    for _ in range(2):
        answer = planner(command, f"--json --out {out}").json
    table = np.sort(study.distances()[:, study.sites.positions(answer["open_sites"])])
    areas = geopandas.read_file(tmp_path / file, layer=layer)
    assert areas.is_valid.all() and set(areas["site_id"]) == set(answer["open_sites"])
    for band in answer["service_areas"]:
        within = table[:, band["rank"] - 1] <= band["limit"]
        own = areas[(areas["rank"] == band["rank"]) & (areas["limit"] == band["limit"])].to_crs(4326)
        assert np.mean(shapely.intersects_xy(own.union_all(), *study.demand.lonlat.T) == within) >= 0.97
        assert band["demand"] == pytest.approx(study.demand.demand @ within) == own["demand"].sum()
    assert answer["service_areas"][1]["limit"] == limit
    assert len(geopandas.read_file(tmp_path / file.replace("areas", "streets"), layer=layer and "streets"))

    assert planner("solve town.plan --out", out).status == 0
    assert not [one for one in tmp_path.glob("a_areas.*") if one.suffix != ".qml"]


def test_the_tables_the_report_and_an_outage(planner, town, tmp_path):
    command, study, _ = town
    usual = planner(command, "--json --out a.xlsx --out a.html").json
    rows = (
        pandas.read_excel(tmp_path / "a.xlsx", "areas", engine="openpyxl")
        .groupby(["rank", "limit"])["demand"]
        .sum()
    )
    assert rows.iloc[:2].tolist() == pytest.approx([band["demand"] for band in usual["service_areas"][:2]])
    assert "Within reach of two" in (tmp_path / "a.html").read_text(encoding="utf-8")
    failed, *left = usual["open_sites"]
    band = planner(command, "--json --fail", failed).json["outage_service_areas"][1]
    within = study.distances()[:, study.sites.positions(left)].min(axis=1) <= band["limit"]
    assert band["demand"] == pytest.approx(study.demand.demand @ within)


def test_a_distance_table_has_bands_and_no_areas(planner, small):
    run = planner("solve", small, "--service-areas 2 --weights 1,0.5")
    assert "68.7 % of the demand is within 2 of an open site" in run.out
    assert "Note: No service areas are drawn" in run.out
    refused = planner("solve", small, "--service-areas 4,-8")
    assert refused.status == 2 and "numbers above 0" in refused.err
