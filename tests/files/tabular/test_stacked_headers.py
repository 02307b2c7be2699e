"""Headers of several rows, and merged cells."""

import openpyxl
import pytest

from planner import read_demand, read_matrix, read_sites
from planner.notes import caveats
from tests.files.cases import assert_noted, assert_refused, text

_ = None
KEYS = ["ID", "Longitude", "Latitude"]
DOWN = ["A1:A2", "B1:B2", "C1:C2"]
BODY = [["a", 10.5, 50.5, 1, 20, 21], ["b", 10.6, 50.6, 2, 30, 32]]


@pytest.fixture
def sheet(tmp_path):
    def save(rows, merged=()):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for cells in merged:
            book.active.merge_cells(cells)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


@pytest.fixture(params=["merged", "merged across only", "names in the lower row", "text"])
def stacked(request, sheet, saved):
    """Saves ``BODY`` under one heading that spans its last three columns."""

    def save(upper, lower):
        rows = [[*KEYS, upper, _, _], [_, _, _, *lower], *BODY]
        if request.param == "names in the lower row":
            rows[:2] = [[_, _, _, upper], [*KEYS, *lower]]
        if request.param == "text":
            return saved(text(rows))
        return sheet(rows, ["D1:F1", *(DOWN if request.param == "merged" else ())])

    return save


def test_the_total_under_a_heading_is_used_aloud(stacked):
    layer = read_demand(path := stacked("Demand", ["Chilled", "Dry", "Total"]))
    assert (layer.ids, layer.demand.tolist()) == (("a", "b"), [21, 32])
    assert_noted(layer, "'Demand Total'", "'Demand Chilled' and 'Demand Dry'", "--demand-column")
    for name in ("dry", "Demand Dry", "column 5"):
        assert read_demand(path, demand_column=name).demand.tolist() == [20, 30]


@pytest.mark.parametrize("upper", ["Demand", "Volume (t)"])
@pytest.mark.parametrize("lower", [("Chilled", "Dry", "Frozen"), (2023, 2024, 2025), ("Q1", "Q2", "Q3")])
def test_equal_columns_under_a_heading_are_asked_about(stacked, upper, lower):
    path = stacked(upper, lower)
    assert_refused(path, *map(str, lower), "--demand-column")
    assert read_demand(path, demand_column=str(lower[1])).demand.tolist() == [20, 30]


def test_columns_under_one_heading_may_have_different_roles(stacked):
    layer = read_sites(stacked("Cost", ["Per unit", "Fixed", "Closing"]))
    assert (layer.cost.tolist(), layer.handling_cost.tolist()) == ([20, 30], [1, 2])
    assert layer.closing_cost.tolist() == [21, 32]


def test_numbered_columns_under_a_heading(sheet):
    path = sheet([[*KEYS, "Demand"], [_, _, _, 1, 2, 3], *BODY], [*DOWN, "D1:F1"])
    assert read_demand(path, demand_column="2").demand.tolist() == [20, 30]


def test_unnamed_columns_under_a_merged_heading_are_named(sheet):
    layer = read_demand(sheet([[*KEYS, "Demand"], *BODY], ["D1:F1"]))
    assert_noted(layer, "'Demand'", "'column 5' and 'column 6'", "--demand-column")


def test_degrees_minutes_and_seconds_under_a_heading(sheet):
    rows = [
        ["id", "Latitude", _, _, "Longitude"],
        [_, *"DMSDMS"],
        ["a", 50, 30, 0, -1, 7, 30],
        ["b", 50, 0, 0, 2, 0, 0],
    ]
    assert read_demand(sheet(rows, ["B1:D1", "E1:G1"])).lonlat.tolist() == [[-1.125, 50.5], [2, 50]]


def test_a_column_of_units_under_the_heading_is_no_rival(sheet):
    rows = [[*KEYS, "Demand"], [_, _, _, "Qty", "Unit"], ["a", 10, 50, 7, "kg"], ["b", 11, 50, 8, "kg"]]
    assert read_demand(sheet(rows, ["D1:E1"])).demand.tolist() == [7, 8]


def test_three_rows(sheet):
    header = [[*KEYS, "Demand"], [_, _, _, 2024, _, 2025], [_, _, _, "Chilled", "Dry", "Dry"]]
    path = sheet([*header, *BODY], ["A1:A3", "B1:B3", "C1:C3", "D1:F1", "D2:E2"])
    assert read_demand(path, demand_column="Demand 2025 Dry").demand.tolist() == [21, 32]


def test_headings_over_every_column_under_a_title(sheet):
    header = [
        ["Sites, 2025"],
        ["Site", "Position", _, "Handling", "Opening", "Max"],
        ["Code", "X", "Y", "Cost", "Cost", "Capacity"],
    ]
    layer = read_sites(sheet([*header, *BODY], ["A1:F1", "B2:C2"]))
    assert layer.ids == ("a", "b")
    assert [layer.handling_cost[0], layer.cost[0], layer.capacity[0]] == [1, 20, 21]


def test_a_unit_under_a_cost_can_make_it_a_handling_cost(saved):
    layer = read_sites(
        saved(text([[*KEYS, "Cost", "Fixed cost", "Capacity"], [_, _, _, "$/unit", "$", "t"], *BODY]))
    )
    assert [layer.handling_cost[0], layer.cost[0], layer.capacity[0]] == [1, 20, 21]


@pytest.mark.parametrize("above", [["Demand"], [_, "Demand"], ["Report:", "Demand", _, _, "Printed", "May"]])
def test_a_title_is_no_part_of_the_names(sheet, above):
    layer = read_demand(sheet([above, [*KEYS, "demand", "floors", "doors"], *BODY]))
    assert (layer.demand.tolist(), list(layer.columns), caveats(layer.notes)) == (
        [1, 2],
        ["floors", "doors"],
        [],
    )


def test_a_cell_merged_down_holds_for_each_row(sheet):
    rows = [[*KEYS, "status", "capacity"], ["a", 10, 50, "required", 9], ["b", 11, 50], ["c", 12, 50]]
    layer = read_sites(sheet(rows, ["D2:D3", "E2:E4"]))
    assert (layer.status, layer.capacity.tolist()) == (("required", "required", "candidate"), [9, 9, 9])
    assert_noted(layer, "'capacity' has merged cells", "2, 3 and 4")


def test_a_place_that_is_two_rows_high_is_one_place(sheet):
    layer = read_demand(
        sheet([[*KEYS, "demand"], ["a", 10, 50, 7], [], ["b", 11, 50, 8]], [f"{c}2:{c}3" for c in "ABCD"])
    )
    assert (layer.demand.tolist(), layer.notes) == ([7, 8], ())


def test_titles_of_sections_and_repeated_headers_are_passed_over(sheet):
    header = [*KEYS, "demand"]
    rows = [header, ["West"], BODY[0][:4], ["East"], header, BODY[1][:4]]
    layer = read_demand(sheet(rows, ["A2:D2", "A4:D4"]))
    assert (layer.ids, caveats(layer.notes)) == (("a", "b"), [])


def test_an_id_merged_down_a_distance_table(sheet):
    rows = [["demand", "site", "distance"], ["p", "x", 1], [_, "y", 2], ["q", "x", 3], [_, "y", 4]]
    table = read_matrix(sheet(rows, ["A2:A3", "A4:A5"]))
    assert table.between(["p", "q"], ["x", "y"]).tolist() == [[1, 2], [3, 4]]
