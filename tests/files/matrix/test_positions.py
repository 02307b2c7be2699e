"""Grids that lack ids down the side, along the top, or both."""

import io

import numpy as np
import pandas as pd
import pytest

from planner import read_matrix
from planner.files.matrix.later_layers import matched_to_layer
from tests.files.cases import assert_refused
from tests.files.matrix.cases import (
    CUT_OFF,
    KM,
    KNOWN,
    SITES,
    assert_reads,
    assert_unwarned,
    assert_warned,
    grid,
)

WHOLE = np.array([[2, 9, 14], [4, 6, 12], [11, 3, 7], [15, 8, 1]])


def by_numpy(values):
    np.savetxt(file := io.StringIO(), values)
    return file.getvalue()


def by_r(values):
    return pd.DataFrame(values, range(1, 5), ["V1", "V2", "V3"])


WRITERS = {
    "pandas": lambda values: pd.DataFrame(values).to_csv(),
    "pandas, no index": lambda values: pd.DataFrame(values).to_csv(index=False),
    "pandas, named sites": lambda values: grid(values).to_csv(index=False),
    "pandas, transposed": lambda values: grid(values).T.to_csv(index=False),
    "pandas, transposed positions": lambda values: pd.DataFrame(values).T.to_csv(),
    "pandas, bare": lambda values: pd.DataFrame(values).to_csv(index=False, header=False),
    "pandas, stacked": lambda values: (
        pd.DataFrame(values).stack().rename_axis(["i", "j"]).rename("d").to_csv()
    ),
    "R": lambda values: by_r(values).to_csv(quoting=2),
    "R, no row names": lambda values: by_r(values).to_csv(index=False),
    "R, write.table": lambda values: by_r(values).to_csv(sep=" ", index_label=False, quoting=2),
    "NumPy": by_numpy,
    "pandas, no header": lambda values: grid(values).to_csv(header=False),
}


@pytest.mark.parametrize("values", [KM, WHOLE, CUT_OFF], ids=["fractions", "whole", "cut off"])
@pytest.mark.parametrize("writer", WRITERS)
def test_positions_follow_the_layers_aloud(saved, writer, values):
    assert_warned(assert_reads(saved(WRITERS[writer](values)), values), "by position")


@pytest.mark.parametrize("values", [KM, WHOLE], ids=["fractions", "whole"])
@pytest.mark.parametrize("writer", ["pandas, no index", "R, no row names", "R, write.table"])
def test_without_layers_the_rows_are_numbered(saved, writer, values):
    np.testing.assert_array_equal(read_matrix(saved(WRITERS[writer](values))).values, values)


def test_named_sites_over_rows_without_ids(saved):
    assert read_matrix(saved(grid().to_csv(index=False))).site_ids == SITES
    path = saved(grid(WHOLE).to_csv(index=False))  # 2, 4, 11 and 15 might be ids
    assert_warned(read_matrix(path), "column 'P' were taken as ids", "'rows'")
    named = read_matrix(path, matrix_demand_column="rows")
    np.testing.assert_array_equal(named.values, WHOLE)
    assert_unwarned(named)


def test_a_square_grid_lends_its_header_to_its_rows(saved):
    matrix = read_matrix(saved("a,b,c\n0,1.5,2\n1.5,0,3\n2,3,0\n"))
    assert matrix.demand_ids == matrix.site_ids == tuple("abc")


@pytest.mark.parametrize("ids", [["60750479.01", "60750479.02", "60750352.02", "60750602"], list("1234")])
@pytest.mark.parametrize("corner", ["", "TRACTCE", "km"])
def test_numbers_that_are_ids_stay_ids(saved, ids, corner):
    matrix = read_matrix(saved(pd.DataFrame(KM, ids, SITES).to_csv(index_label=corner)))
    assert (matrix.demand_ids, matrix.site_ids) == (tuple(ids), SITES)


def test_positions_are_not_mistaken_for_layers_that_count_too(saved):
    for writer in ("pandas", "pandas, no index", "pandas, bare"):
        matrix = read_matrix(saved(WRITERS[writer](KM)), demand_ids=list("2143"), site_ids=list("123"))
        np.testing.assert_array_equal(matrix.between("2143", "123"), KM)


def test_a_bare_grid_is_read_on_request(saved):
    path = saved(by_numpy(KM))
    assert_refused(path, "only numbers", "'columns'", read=read_matrix)
    np.testing.assert_array_equal(read_matrix(path, matrix_site_column="columns").values, KM)
    np.testing.assert_array_equal(read_matrix(path, matrix_demand_column="columns").values, KM.T)


def test_a_first_row_of_distances_may_be_no_header(saved):
    path = saved(grid().to_csv(header=False))
    assert_warned(read_matrix(path), "numbers in row 1 were taken as ids", "'columns'")
    np.testing.assert_array_equal(read_matrix(path, matrix_site_column="columns").values, KM)


def test_positions_must_be_as_many_as_the_layer_has(saved):
    path = saved(grid().iloc[:3].to_csv(index=False))
    assert_refused(path, "3 of them for 4 demand points", read=read_matrix, **KNOWN)


def test_a_layer_that_comes_later_takes_the_positions(saved):
    matrix = read_matrix(saved(pd.DataFrame(KM).to_csv(index=False)))
    assert matched_to_layer(matrix, "site", ["P", "Q"]) is matrix
    matrix = matched_to_layer(matched_to_layer(matrix, "demand", list("4321")), "site", SITES)
    np.testing.assert_array_equal(matrix.between("4321", SITES), KM)
    assert_warned(matrix, "by position", "'4' to '1'")
    assert matched_to_layer(matrix, "site", list("xyz")) is matrix


def test_titled_numbers_are_not_positions(saved):
    path = saved(pd.DataFrame(KM, range(1, 5), SITES).to_csv(index_label="customer_id"))
    assert_refused(path, "no distances for demand point 'A'", "--demand-id-column", read=read_matrix, **KNOWN)


@pytest.mark.parametrize("title", ["dist_{}", "{} (km)", "km to {} by road"])
def test_the_words_that_all_titles_share_are_not_part_of_the_ids(saved, title):
    matrix = assert_reads(saved(grid().rename(columns=title.format).to_csv()))
    assert_warned(matrix, repr(title.format("P")), "taken as 'P'")
