"""An export appears whole or not at all, and replaces only what it may."""

import errno
import os
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest

from planner import CancelledError, InputError, Monitor, export_plan, write_distances
from tests.files.cases import frame, save_workbook
from tests.files.export.plans import demand_layer, result_for
from tests.files.export.readers import SUFFIXES, contents, read_back

EARLIER, LATER = result_for(), result_for(demand_layer(["new"]))


def assert_refused(path, cause, **options):
    before = contents(path.parent)
    with pytest.raises(InputError, match=cause):
        export_plan(LATER, path, **options)
    assert contents(path.parent) == before


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("name", ["New!/a!b", "día #1; 50%/v1.2", "old.zip/sites", "[1]/layers"])
def test_a_second_export_replaces_the_first(tmp_path, name, suffix):
    path = tmp_path / "out" / f"{name}{suffix}"
    path.parent.mkdir(parents=True)
    export_plan(EARLIER, path)
    names = set(contents(path.parent))
    assert all(one.is_file() for one in export_plan(LATER, path).paths)
    assert set(contents(path.parent)) == names
    assert all(one.name.startswith(path.stem) for one in names)
    for one in names:
        (path.parent / one).rename(tmp_path / one.name.replace(path.stem, "plain", 1))
    assert list(read_back(tmp_path / f"plain{suffix}", "demand")["id"]) == ["new"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_full_disk_leaves_the_earlier_files(tmp_path, monkeypatch, suffix):
    export_plan(EARLIER, tmp_path / f"plan{suffix}")

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert_refused(tmp_path / f"plan{suffix}", "No space left")


@pytest.mark.parametrize("part", [".shp", ".shx", ".dbf"])
def test_a_write_that_gdal_leaves_unfinished_is_caught(tmp_path, monkeypatch, part):
    export_plan(EARLIER, tmp_path / "plan.shp")
    write = pyogrio.raw.write

    def cut_short(path, *arguments, **options):
        write(path, *arguments, **options)
        os.truncate(path.with_suffix(part), path.with_suffix(part).stat().st_size - 4)

    monkeypatch.setattr(pyogrio.raw, "write", cut_short)
    assert_refused(tmp_path / "plan.shp", "only part of it")


@pytest.mark.parametrize("locked", ["plan_sites.shp", "plan_links.dbf", "plan_about.txt"])
@pytest.mark.parametrize("end", [0, 1], ids=["moving it aside", "moving the new one in"])
def test_one_locked_file_leaves_all_the_earlier_ones(tmp_path, monkeypatch, without_links, locked, end):
    export_plan(EARLIER, tmp_path / "plan.shp")
    replace, failures = Path.replace, [PermissionError(errno.EACCES, "In use by another program")]

    def unless_locked(*ends):
        if ends[end] == tmp_path / locked and failures:
            raise failures.pop()
        return replace(*ends)

    monkeypatch.setattr(Path, "replace", unless_locked)
    assert_refused(tmp_path / "plan.shp", "In use by another program")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_cancelling_leaves_the_earlier_files(tmp_path, suffix):
    export_plan(EARLIER, tmp_path / f"plan{suffix}")
    before, steps = contents(tmp_path), []
    with pytest.raises(CancelledError):
        export_plan(LATER, tmp_path / f"plan{suffix}", monitor=Monitor(steps.append, lambda: len(steps) > 1))
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["", "plan_links.dbf"], ids=["folder", "one part"])
def test_read_only_places(tmp_path, monkeypatch, name):
    export_plan(EARLIER, tmp_path / "plan.shp")
    # Permissions do not bind the administrator, who may be running the tests.
    monkeypatch.setattr(os, "access", lambda path, _: path != tmp_path / name)
    assert_refused(tmp_path / "plan.shp", "read-only")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("absent/plan.shp", "no folder"),
        ("plan.dxf", "End the name in"),
        ("folder.gpkg", "is a folder"),
        ("a" * 245 + ".csv", "Cannot write"),
    ],
    ids=lambda value: value[:15],
)
def test_impossible_targets(tmp_path, name, cause):
    (tmp_path / "folder.gpkg").mkdir()
    assert_refused(tmp_path / name, cause)


@pytest.mark.parametrize("name", ["city_sites.csv", "city_demand.shp", "city_links.geojson"])
def test_a_users_file_with_one_of_our_names_is_not_replaced(tmp_path, name):
    (tmp_path / name).write_text("id,lon,lat\n")
    assert_refused(tmp_path / f"city{Path(name).suffix}", "not from an earlier export")


def test_an_export_that_a_spreadsheet_saved_again_is_still_ours(tmp_path):
    sites = export_plan(EARLIER, tmp_path / "plan.csv").paths[0]
    sites.write_text(sites.read_text().replace(",", ";"))
    export_plan(LATER, tmp_path / "plan.csv")
    assert sites.read_text().startswith("id,open,")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_input_is_not_replaced(tmp_path, suffix):
    paths = export_plan(EARLIER, tmp_path / f"plan{suffix}").paths
    assert_refused(tmp_path / f"plan{suffix}", "one of the study's inputs", inputs=paths[-1:])


def test_a_geopackage_that_is_open_or_holds_other_layers(tmp_path):
    path = tmp_path / "plan.gpkg"
    export_plan(EARLIER, path)
    pyogrio.write_dataframe(read_back(path, "sites"), path, layer="parcels")
    assert_refused(path, "parcels")
    (tmp_path / "plan.gpkg-wal").touch()
    assert_refused(path, "open in another program")


def test_a_users_style_stays_and_a_stale_index_goes(tmp_path):
    export_plan(EARLIER, tmp_path / "plan.shp")
    (tmp_path / "plan_sites.qml").write_text("<qgis/>")
    (tmp_path / "plan_sites.qix").touch()
    (warning,) = export_plan(LATER, tmp_path / "plan.shp").warnings
    assert "plan_sites.qml is yours" in warning
    assert (tmp_path / "plan_sites.qml").read_text() == "<qgis/>"
    assert not (tmp_path / "plan_sites.qix").exists()


@pytest.mark.parametrize("layers", [["sites"], ["sites", "demand", "links"]])
def test_a_users_geopackage_with_our_layer_names_is_not_replaced(tmp_path, layers):
    for layer in layers:
        frame().to_file(tmp_path / "mine.gpkg", layer=layer)
    assert_refused(tmp_path / "mine.gpkg", "not from an earlier export.*layer 'sites'")


def test_what_a_user_has_put_into_our_geopackage_is_not_lost(tmp_path):
    export_plan(EARLIER, path := tmp_path / "plan.gpkg")
    pyogrio.write_dataframe(frame(), path, layer="demand")
    assert_refused(path, "lost: layer 'demand'\\.")
    export_plan(EARLIER, path := tmp_path / "project.gpkg")
    with closing(sqlite3.connect(path)) as database:
        database.execute("CREATE TABLE qgis_projects (name TEXT)")
    assert_refused(path, "qgis_projects")


def test_a_users_sheets_are_not_replaced(tmp_path):
    mine = save_workbook(tmp_path / "mine.xlsx", sites=[("id", "cost"), ("a", 1)])
    assert_refused(mine, "sheet 'sites'")
    with pytest.raises(InputError, match="sheet 'sites'"):
        write_distances(mine, ["a"], ["b"], np.ones((1, 1)))
    export_plan(EARLIER, path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    book.create_sheet("Pivot")["C3"] = "mine"
    book.save(path)
    assert_refused(path, "lost: sheet 'Pivot'\\.")


def test_a_users_kml_is_not_replaced(tmp_path):
    frame().to_file(tmp_path / "mine.kml", driver="KML")
    assert_refused(tmp_path / "mine.kml", "not from an earlier export")


@pytest.mark.parametrize("suffix", [".gpkg", ".xlsx", ".kml"])
def test_an_empty_file_has_nothing_to_lose(tmp_path, suffix):
    (path := tmp_path / f"plan{suffix}").touch()
    export_plan(LATER, path)
    assert list(read_back(path, "demand")["id"]) == ["new"]


def test_distances_replace_earlier_distances(tmp_path):
    for far in (1.0, 2.0):
        write_distances(tmp_path / "km.xlsx", ["a"], ["b"], np.full((1, 1), far))
    assert openpyxl.load_workbook(tmp_path / "km.xlsx").active["C2"].value == 2


def test_a_users_parquet_is_not_replaced(tmp_path):
    frame().to_parquet(tmp_path / "mine_sites.parquet")
    assert_refused(tmp_path / "mine.parquet", "not from an earlier export")


def test_distances_as_parquet(tmp_path):
    write_distances(tmp_path / "km.parquet", ["007", "b"], ["P", "Q"], np.array([[1 / 3, np.inf], [2, 3]]))
    pairs = pd.read_parquet(tmp_path / "km.parquet").fillna(-1)
    assert pairs.values.tolist() == [["007", "P", 1 / 3], ["007", "Q", -1], ["b", "P", 2], ["b", "Q", 3]]
