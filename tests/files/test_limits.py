"""What is too large is refused before its memory is taken."""

import struct
import tracemalloc
import zipfile
from contextlib import contextmanager

import openpyxl
import pytest

from planner import InputError, read_demand, read_matrix
from planner.files import limits
from planner.solver.distances import limits as table_limits
from tests.files.cases import assert_refused, frame, text


@contextmanager
def little_memory():
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


def assert_refused_unread(path, *words):
    with little_memory():
        assert_refused(path, *words)


@pytest.mark.parametrize(
    ("name", "limit"),
    [("a.csv", 1000), ("a.xlsx", 1000), ("a.gpkg", 1000), ("a.geojson", 500), ("a.kml", 500)],
)
def test_file_size(tmp_path, name, limit):
    with (tmp_path / name).open("wb") as file:
        file.truncate(limit * 10**6 + 1)
    assert_refused_unread(tmp_path / name, f"the limit is {limit:,} MB")
    (tmp_path / name).unlink()


@pytest.mark.parametrize("name", ["a.zip", "a.kmz", "a.xlsx", "a.ods"])
def test_unpacked_size(tmp_path, name):
    path = tmp_path / name
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("points.csv", text())
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.index(b"PK\x01\x02") + 24, 3_000_000_000)  # the size that it declares
    path.write_bytes(data)
    assert_refused_unread(path, "unpacks to 3,000 MB", "2,000 MB")


def test_a_stray_cell_in_the_far_corner(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "id", "x"
    book.save(tmp_path / "book.xlsx")
    assert_refused_unread(tmp_path / "book.xlsx", "1,048,576 rows × 16,384 columns")


@pytest.mark.parametrize("name", ["a.csv", "a.shp", "a.geojson", "a.kml"])
def test_rows(saved, tmp_path, monkeypatch, name):
    if name == "a.csv":
        saved(text(), name)
    else:
        frame().to_file(tmp_path / name, driver="LIBKML" if name == "a.kml" else None)
    monkeypatch.setattr(limits, "MOST_ROWS", 3)
    assert len(read_demand(tmp_path / name)) == 3
    monkeypatch.setattr(limits, "MOST_ROWS", 2)
    assert_refused(tmp_path / name, "more than 2 rows")


def test_a_short_list_of_pairs_that_spans_too_large_a_table(saved):
    path = saved(text([("demand", "site", "distance"), *((f"p{at}", f"s{at}", 1) for at in range(30_000))]))
    with little_memory(), pytest.raises(InputError, match="the limit is 500,000,000 pairs"):
        read_matrix(path)


def test_pairs_of_a_wide_table(saved, monkeypatch):
    monkeypatch.setattr(table_limits, "MOST_PAIRS", 5)
    with pytest.raises(InputError, match="3 demand points × 2 sites"):
        read_matrix(saved(",x,y\na,1,2\nb,3,4\nc,5,6\n"))


def test_too_many_cells_are_refused_before_any_is_kept(saved, monkeypatch):
    monkeypatch.setattr(limits, "MOST_CELLS", 2_000_000)
    header = "id,lon,lat," + ",".join(f"c{at}" for at in range(97))
    assert_refused_unread(saved(header + ("\n1,5.5,50.5" + ",12" * 97) * 20_001), "× 100 columns")


def test_empty_lines_and_breaks_within_a_cell_are_no_rows(saved, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 2)
    assert len(read_demand(saved('id,lon,lat\n"a\nb\nc",10,50\n\n,,\nd,10,51\n'))) == 2
