"""Order lines are added up to demand points."""

import numpy as np
import pytest

from planner import read_demand
from planner.notes import caveats
from tests.files.cases import assert_noted, assert_refused


@pytest.fixture
def summed(saved):
    return lambda contents, **options: read_demand(saved(contents + "\n"), sum_rows=True, **options)


def totals(layer):
    return dict(zip(layer.ids, layer.demand.tolist(), strict=True))


def test_the_errors_of_order_lines_name_the_remedy(saved):
    assert_refused(saved("id,lon,lat\na,10,50\na,10,50\n"), "duplicate id", "--sum-rows")
    assert_refused(saved("id,lon,lat,qty\na,10,50,-1\n"), "row 2", "--sum-rows")
    assert_noted(
        read_demand(saved("id,customer,lon,lat\n1,a,10,50\n2,a,10,50\n")), "'customer'", "--sum-rows"
    )


@pytest.mark.parametrize("heading", ["Customer ID", "Kundennummer", "Ship To", "name"])
def test_lines_go_by_customer_and_not_by_order_or_product(summed, heading):
    layer = summed(
        f"id,Product ID,{heading},lon,lat,Pallets\n1,x,007,10,50,2\n2,x,b,10,50,3\n3,y,007,10,50,4.5"
    )
    assert totals(layer) == {"007": 6.5, "b": 3} and not caveats(layer.notes)
    assert layer.columns["row_count"] == (2, 1)
    assert layer.columns["Product ID"] == (None, "x")
    assert_noted(layer, "differ in", "'Product ID'")


def test_with_no_id_lines_go_by_place(summed):
    assert totals(summed("Order ID,lon,lat\nx,10,50\ny,10,50\nz,11,50")) == {"1": 2, "2": 1}
    layer = summed("City,State,Qty\nSpringfield,IL,1\nSpringfield,MA,2\nSPRINGFIELD,Illinois,4")
    assert totals(layer) == {"Springfield, IL": 5, "Springfield, MA": 2}


def test_one_id_at_two_places_is_two_points(summed):
    layer = summed("id,lon,lat,demand\na,10,50,1\na,11,50,2\na,10,50,4\na (2),12,50,8")
    assert totals(layer) == {"a": 5, "a (3)": 2, "a (2)": 8}
    assert layer.lonlat[:, 0].tolist() == [10, 11, 12]
    assert "'a' have more than one place" in caveats(layer.notes)[0]


def test_a_place_that_is_stated_once_holds_for_the_id(summed, saved):
    assert totals(summed("id,lon,lat,demand\na,,,1\na,10,50,2\nb,11,50,4")) == {"a": 3, "b": 4}
    assert totals(summed("id,city,demand\na,Chicago,1\na,,2")) == {"a": 3}
    assert_refused(saved("id,lon,lat\na,10,50\na,11,50\na,,\n"), "row 4", sum_rows=True)


def test_differing_requirements_are_each_kept(summed):
    layer = summed("id,lon,lat,demand,requirement\na,10,50,1,\na,10,50,2,3\nb,11,50,4,1\nb,11,50,8,2")
    assert totals(layer) == {"a": 3, "b": 4, "b (2)": 8}
    np.testing.assert_array_equal(layer.requirement, [3, 1, 2])
    assert "'b' have more than one requirement" in caveats(layer.notes)[0]


def test_returns_are_subtracted_and_named(summed):
    layer = summed("id,lon,lat,qty\na,10,50,9\na,10,50,-2\nb,11,50,1\nb,11,50,-4")
    assert totals(layer) == {"a": 7, "b": 0}
    returns, owing = caveats(layer.notes)
    assert "rows 3 and 5" in returns and "-6" in returns and "'b' (-3)" in owing


def test_beside_a_distance_table_lines_need_an_id(summed, saved):
    assert totals(summed("id,qty\na,1\nb,2\na,4", need_places=False)) == {"a": 5, "b": 2}
    assert_refused(saved("qty\n1\n2\n"), "--id-column", sum_rows=True, need_places=False)
