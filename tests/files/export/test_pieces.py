"""Tables that are longer than what is written at a time."""

import filecmp

import numpy as np
import pyogrio
import pytest

from planner import CancelledError, Demand, InputError, Monitor, Sites, Study, export_plan
from planner.files.export import cells, geopackage, ogr, workbook
from planner.files.export.plan import check_export


@pytest.fixture(scope="module")
def result():
    draw = np.random.default_rng(0)
    ids = [*map(str, range(18)), "=é", "a,b"]
    demand = Demand(ids, draw.random((20, 2)), demand=draw.random(20) * 1e-9, requirement=[1, 2] * 10)
    return Study(demand=demand, sites=Sites("xyz", draw.random((3, 2)), cost=1)).evaluate(["x", "y"])


@pytest.fixture
def short_pieces(monkeypatch):
    return lambda: [monkeypatch.setattr(module, "ROWS_AT_A_TIME", 7) for module in (cells, ogr)]


@pytest.mark.parametrize("suffix", ["csv", "shp", "geojson"])
def test_the_files_are_the_same_in_short_pieces(result, suffix, short_pieces, tmp_path):
    export_plan(result, tmp_path / f"whole.{suffix}")
    short_pieces()
    export_plan(result, tmp_path / f"short.{suffix}")
    wholes = list(tmp_path.glob("whole_links.*")) + list(tmp_path.glob("whole_demand.*"))
    assert len(wholes) >= 2
    for whole in wholes:
        assert filecmp.cmp(whole, whole.with_name(whole.name.replace("whole", "short")), shallow=False)


def test_a_geopackage_can_be_cancelled_within_a_layer(result, short_pieces, tmp_path):
    short_pieces()
    heard = []
    monitor = Monitor(heard.append)
    export_plan(result, tmp_path / "plan.gpkg", monitor=monitor)
    assert pyogrio.read_info(tmp_path / "plan.gpkg", layer="links")["features"] == 30
    last = len(heard) - 1
    assert heard[last - 1].stage == "Writing the links" and heard[last].fraction > heard[last - 1].fraction
    heard.clear()
    monitor = Monitor(heard.append, lambda: len(heard) >= last)
    with pytest.raises(CancelledError):
        export_plan(result, tmp_path / "other.gpkg", monitor=monitor)
    assert len(heard) == last and [file.name for file in tmp_path.iterdir()] == ["plan.gpkg"]


def test_a_long_layer_has_no_spatial_index_and_a_warning_says_so(result, monkeypatch, tmp_path):
    monkeypatch.setattr(geopackage, "MOST_INDEXED", 20)
    path = tmp_path / "plan.gpkg"
    (warning,) = export_plan(result, path).warnings
    assert "30 rows of links have no spatial index" in warning
    offers = (pyogrio.read_info(path, layer=name)["capabilities"] for name in ("demand", "links"))
    assert [one["fast_spatial_filter"] for one in offers] == [True, False]


def test_a_workbook_is_refused_past_its_rows(result, monkeypatch, tmp_path):
    monkeypatch.setattr(workbook, "MOST_SHEET_ROWS", 19)
    with pytest.raises(InputError, match=r"The links need 30 rows, but a sheet holds 19\. Write \.csv"):
        export_plan(result, tmp_path / "plan.xlsx")
    with pytest.raises(InputError, match="The demand points need 20 rows"):
        check_export(tmp_path / "plan.xlsx", layers=[result.demand])
