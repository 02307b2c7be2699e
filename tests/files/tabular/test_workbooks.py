import datetime

import pandas as pd
import pyogrio
import pytest

from planner import read_demand, read_sites
from planner.files.opening import open_table
from planner.files.read_options import ReadOptions
from planner.files.tabular.table import Source
from tests.files.cases import (
    HEADER,
    ROWS,
    assert_clean,
    assert_noted,
    assert_refused,
    save_workbook,
    text,
)

SHEETS = {
    "clean": [HEADER, *ROWS],
    "title and margins": [["Demand in 2024"], [], *([None, *row] for row in (HEADER, *ROWS))],
    "numbers as text": [HEADER, *([str(cell) for cell in row] for row in ROWS)],
    "header of two rows": [["id", "Position", None, "demand", "town"], [None, "lon", "lat"], *ROWS],
    "CSV in column A": [[line] for line in text(delimiter=";").splitlines()],
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize("form", SHEETS)
def test_sheets_as_people_lay_them_out(path, form):
    assert_clean(read_demand(save_workbook(path, Sheet1=SHEETS[form])))


def test_ods(tmp_path):
    pyogrio.write_dataframe(pd.DataFrame(ROWS, columns=HEADER), tmp_path / "book.ods")
    assert_clean(read_demand(tmp_path / "book.ods"))


def test_the_contents_count_for_more_than_the_extension(saved, tmp_path):
    assert_clean(read_demand(saved(text(delimiter="\t"), "report.xls")))
    assert_clean(read_demand(save_workbook(tmp_path / "book.csv", Sheet1=[HEADER, *ROWS])))


def test_ids_are_as_the_sheet_shows_them(path):
    rows = [HEADER, *((int(row[0]), *row[1:]) for row in ROWS)]
    assert read_demand(save_workbook(path, Sheet1=rows)).ids == ("7", "12", "600")
    assert_clean(read_demand(save_workbook(path, {"A2": "000", "A3": "000", "A4": "0000"}, Sheet1=rows)))


@pytest.mark.parametrize(
    ("cell", "shown"), [("#N/A", "#N/A"), ("=1+2", "FORMULA"), (datetime.date(2024, 5, 1), "2024-05-01")]
)
def test_a_cell_with_no_number_does_not_pass_for_empty(path, cell, shown):
    save_workbook(path, Sheet1=[("id", "lon", "lat", "capacity"), ("a", 10, 50, 5), ("b", 10, 51, cell)])
    assert_refused(path, "'capacity'", "row 3", shown, read=read_sites)


def test_percentages(path):
    def book(title, value, code="0%"):
        return save_workbook(path, {"D2": code}, Sheet1=[("id", "lon", "lat", title), ("a", 10, 50, value)])

    assert read_sites(book("Failure probability", 0.05)).failure_probability[0] == 0.05
    assert read_sites(book("Failure probability (%)", 5)).failure_probability[0] == 0.05
    assert read_sites(book("Failure probability (%)", 0.05)).failure_probability[0] == 0.05
    assert_refused(book("Failure probability (%)", 0.05, "0.00"), "5 % or 0.05 %", read=read_sites)


def test_one_workbook_holds_both_layers(path):
    save_workbook(path, Notes=[["Read me"]], Depots=[HEADER, ROWS[0]], Customers=[HEADER, *ROWS])
    assert_clean(read_demand(path))
    assert read_sites(path).ids == ("007",)
    assert_noted(read_sites(path), "'Depots' was read", "--sheet")


def test_like_sheets_need_a_choice(path):
    save_workbook(path, March=[HEADER, ROWS[0]], April=[HEADER, *ROWS])
    assert_refused(path, "'March' and 'April'", "--sheet")
    assert_refused(path, "no sheet or layer 'May'", sheet="May")
    assert_clean(read_demand(path, sheet="april"))


def test_a_table_of_scenarios_beside_empty_sheets(path):
    save_workbook(path, Sheet1=[("name", "site_count"), ("few", 3)], Sheet2=[])
    table = open_table(path, "scenarios", ReadOptions(), Source(path.name))
    assert table.columns == {"name": ("few",), "site_count": (3,)}


def test_a_cut_off_workbook(path):
    whole = save_workbook(path, Sheet1=[HEADER, *ROWS]).read_bytes()
    path.write_bytes(whole[: len(whole) // 2])
    assert_refused(path, "cut off")
