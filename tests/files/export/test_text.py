"""Users' text stays text, and nothing is cut or renamed without a warning."""

import csv
import io
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

from planner import InputError, export_plan, read_matrix, write_distances
from planner.notes import caveats
from tests.files.export.plans import demand_layer, result_for, site_layer
from tests.files.export.readers import MAPS, SUFFIXES, read_back

AWKWARD = ("=1+1", "<b>x</b> & ]]>", "007", 'a,"b";\nc', "日本😀", "-5", "@me", "1e5", "'=q", "#N/A")


def export_columns(path, columns):
    warnings = export_plan(result_for(sites=site_layer("ab", columns=columns)), path).warnings
    return read_back(path, "sites"), " ".join(warnings)


@pytest.mark.parametrize("suffix", [*MAPS, ".xlsx"])
def test_awkward_ids_come_back_letter_for_letter(tmp_path, suffix):
    path = tmp_path / f"plan{suffix}"
    assert export_plan(result_for(demand_layer(AWKWARD)), path).warnings == ()
    assert tuple(read_back(path, "demand")["id"]) == AWKWARD
    assert tuple(read_back(path, "links")["demand_id"][::2]) == AWKWARD


def test_no_cell_of_a_workbook_is_a_formula_or_an_error(tmp_path):
    result = result_for(demand_layer(AWKWARD, columns={"=A1": AWKWARD}), site_layer(AWKWARD))
    export_plan(result, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


def test_csv_guards_formulas_and_says_so(tmp_path):
    result = result_for(demand_layer(AWKWARD, columns={"=A1": AWKWARD}))
    warnings = " ".join(export_plan(result, tmp_path / "plan.csv").warnings)
    demand = read_back(tmp_path / "plan.csv", "demand")
    expected = [f"'{one}" if one in ("=1+1", "@me", "'=q") else one for one in AWKWARD]
    assert list(demand["id"]) == list(demand["'=A1"]) == expected
    assert "column 'id': an apostrophe" in warnings
    assert "your column '=A1'" in warnings
    assert (tmp_path / "plan_demand.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_a_kml_balloon_shows_markup_as_text(tmp_path):
    export_plan(result_for(demand_layer(["<b>x</b>"])), tmp_path / "plan.kml")
    balloons = [one.text for one in ElementTree.parse(tmp_path / "plan.kml").iterfind(".//{*}description")]
    assert sum("&lt;b&gt;x&lt;/b&gt;" in html for html in balloons) == 3
    assert not any("<b>" in html for html in balloons)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_column_whose_name_is_taken_is_renamed_aloud(tmp_path, suffix):
    sites, warnings = export_columns(tmp_path / f"plan{suffix}", {"Open": ["9-5", "24h"], "in_Open": "xy"})
    assert (list(sites["in_in_Open"]), list(sites["in_Open"])) == (["9-5", "24h"], ["x", "y"])
    assert "'Open' is written as 'in_in_Open'" in warnings


def test_a_geopackage_gives_way_to_columns_named_as_its_own(tmp_path):
    sites, warnings = export_columns(tmp_path / "plan.gpkg", {"fid": [7, 7], "GEOM": "xy"})
    assert (list(sites["fid"]), list(sites["GEOM"]), warnings) == ([7, 7], ["x", "y"], "")


def test_names_are_cut_to_ten_bytes_aloud(tmp_path):
    names = {"population_2020": "populati_2", "population_2021": "populati_3", "人口密度": "人口密"}
    columns = {name: [at, at] for at, name in enumerate([*names, "population"])}
    sites, warnings = export_columns(tmp_path / "plan.shp", columns)
    for name, short in names.items():
        assert list(sites[short]) == columns[name]
        assert f"{name!r} is written as {short!r}" in warnings
    assert list(sites["population"]) == columns["population"]
    assert (tmp_path / "plan_sites.cpg").read_text() == "UTF-8"


@pytest.mark.parametrize(
    ("suffix", "cell", "kept", "warning"),
    [
        (".shp", "日" * 100, "日" * 84, "254 bytes"),
        (".xlsx", "x" * 40_000, "x" * 32_767, "32,767 letters"),
        (".kml", "a\x01b", "a\ufffdb", "control character"),
        (".gpkg", "a\0b", "a\ufffdb", "NUL"),
    ],
    ids=["shp", "xlsx", "kml", "gpkg"],
)
def test_text_that_a_format_cannot_hold_is_changed_aloud(tmp_path, suffix, cell, kept, warning):
    sites, warnings = export_columns(tmp_path / f"plan{suffix}", {"note": [cell, "short"]})
    assert list(sites["note"]) == [kept, "short"]
    assert warning in warnings


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_long_codes_and_mixed_columns_become_text(tmp_path, suffix):
    sites, _ = export_columns(tmp_path / f"plan{suffix}", {"code": [10**18 + 1, 2], "mixed": [1.5, "n/a"]})
    assert (list(sites["code"]), list(sites["mixed"])) == (["1000000000000000001", "2"], ["1.5", "n/a"])


@pytest.mark.parametrize(
    "sites",
    [
        site_layer(["x" * 254 + "a", "x" * 254 + "b"]),
        site_layer("ab", columns={f"c{n}": "xy" for n in range(250)}),
    ],
    ids=["ids that would merge", "too many columns"],
)
def test_what_a_shapefile_would_lose_is_refused(tmp_path, sites):
    with pytest.raises(InputError, match="gpkg instead"):
        export_plan(result_for(sites=sites), tmp_path / "plan.shp")
    assert list(tmp_path.iterdir()) == []


def test_a_distance_table_has_every_digit_and_no_big_number():
    file = io.StringIO()
    write_distances(file, ["007"], ["a,b", "=c"], np.array([[1 / 3, np.inf]]))
    assert list(csv.reader(io.StringIO(file.getvalue()))) == [
        ["demand", "site", "distance"],
        ["007", "a,b", "0.3333333333333333"],
        ["007", "'=c", ""],
    ]


@pytest.mark.parametrize("name", ["far.csv", "far.tsv", "far.xlsx"])
def test_a_distance_table_reads_back(tmp_path, name):
    table = np.random.default_rng(0).random((len(AWKWARD), len(AWKWARD))).round(3) + 1
    table[0, 1] = np.inf
    write_distances(tmp_path / name, AWKWARD, AWKWARD, table)
    matrix = read_matrix(tmp_path / name, demand_ids=AWKWARD, site_ids=AWKWARD)
    np.testing.assert_array_equal(matrix.between(AWKWARD, AWKWARD), table)


def test_more_rows_than_a_sheet_holds(tmp_path):
    ids = list(map(str, range(1024)))
    with pytest.raises(InputError, match="1,048,576 rows"):
        write_distances(tmp_path / "far.xlsx", ids, ids, np.ones((1024, 1024)))
    assert list(tmp_path.iterdir()) == []


def test_a_workbook_of_road_distances_has_the_credit_and_reads_back(tmp_path):
    path = tmp_path / "far.xlsx"
    for _ in range(2):
        write_distances(path, ["a"], ["b", "c"], np.array([[1.5, 2]]), credit="© OpenStreetMap contributors")
    said = dict(openpyxl.load_workbook(path)["about"].values)["Credit"]
    assert "© OpenStreetMap contributors" in said and "opendatacommons.org/licenses/odbl" in said
    matrix = read_matrix(path, demand_ids=["a"], site_ids=["b", "c"])
    assert matrix.between(["a"], ["b", "c"]).tolist() == [[1.5, 2]] and not caveats(matrix.notes)
