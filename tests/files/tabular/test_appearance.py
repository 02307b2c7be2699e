"""Every format of workbook is read as it looks.

``saved`` holds one sheet, as LibreOffice 7.4 saves it in each format. It has a hidden sheet beside it.

    id     lon   lat   ┌──── Cost ────┐  status    Failure probability (%)  lookup
                       Per unit  Fixed
    00007  10.5  50.5  1         100     required  5%                       #N/A
    00012  10.6  50.6  2         200     (merged)  10%                      5        (this row is hidden)
    00600  10.7  50.7  3         300               25%                      #DIV/0!
"""

import zipfile
from pathlib import Path

import pytest

from planner import read_demand, read_sites
from tests.files.cases import assert_noted, assert_refused, save_workbook

SAVED = Path(__file__).parent / "saved"


@pytest.fixture(params=["xlsx", "xls", "ods"])
def path(request):
    return SAVED / f"sites.{request.param}"


def test_merged_cells_zeros_and_percentages(path):
    layer = read_sites(path)
    assert layer.ids == ("00007", "00012", "00600")
    assert (layer.cost.tolist(), layer.handling_cost.tolist()) == ([100, 200, 300], [1, 2, 3])
    assert layer.status == ("required", "required", "candidate")
    assert layer.failure_probability.tolist() == [0.05, 0.1, 0.25]


def test_errors_do_not_pass_for_empty_cells(path):
    assert_refused(path, "3 ('#N/A') and 5 ('#DIV/0!')", read=read_sites, capacity_column="lookup")


def test_hidden_rows_are_named_and_can_be_left_out(path):
    assert_noted(read_sites(path), "row 4", "--skip-hidden-rows")
    assert read_sites(path, skip_hidden_rows=True).ids == ("00007", "00600")


def test_a_hidden_sheet_is_read_only_on_request(path):
    assert read_sites(path, sheet="Sheet2").ids == ("old",)


def test_a_format_for_long_postcodes(tmp_path):
    rows = [("id", "lon", "lat"), (10011234, 10, 50)]
    path = save_workbook(tmp_path / "book.xlsx", {"A2": "00000\\-0000"}, Sheet1=rows)
    assert read_demand(path).ids == ("01001-1234",)


def test_a_cell_that_repeats_past_the_limit(tmp_path):
    with zipfile.ZipFile(SAVED / "sites.ods") as old, zipfile.ZipFile(tmp_path / "big.ods", "w") as new:
        for name in old.namelist():
            row = b"<table:table-row "
            new.writestr(name, old.read(name).replace(row, row + b'table:number-rows-repeated="900000" '))
    assert_refused(tmp_path / "big.ods", "more than 2,000,000 rows")
