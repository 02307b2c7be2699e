"""Amounts as people write them, and the rows that add them up."""

import pytest

from planner import read_demand, read_sites
from planner.notes import caveats
from tests.files.cases import assert_noted, assert_refused, text


@pytest.fixture
def column(saved):
    def save(cells, name="cost", delimiter=","):
        rows = ((f"s{at}", 10.5, 50.25 + at, cell) for at, cell in enumerate(cells))
        return saved(text([("id", "lon", "lat", name), *rows], delimiter))

    return save


@pytest.mark.parametrize("delimiter", ",;")
@pytest.mark.parametrize(
    "cells",
    [
        ("250.000 €", "1.500 €"),
        ("EUR 250.000", "EUR 1.500"),
        ("250.000,- €", "1.500,- €"),
        ("R$ 250.000,00", "R$ 1.500,00"),
        ("250 000 kr", "1 500 kr"),
        ("250 000,00 zł", "1 500,00 zł"),
        ("CHF 250'000.–", "CHF 1'500.–"),
        ("USD 250,000.00", "$1,500"),
        ("250k", "1.5k"),
        ("$0.25M", "$1.5K"),
        ("0,25 Mio. €", "1,5 Tsd. €"),
        ("£250,000 p.a.", "£1,500 p.a."),
        ("$250,000/yr", "$1,500"),
        ("250000 pallets", "1500 pallets"),
        ("₹2,50,000", "₹1,500"),
        ("２５００００", "１５００"),
        ("٢٥٠٬٠٠٠", "١٥٠٠"),
    ],
    ids=lambda cells: cells[0],
)
def test_amounts_with_words(column, cells, delimiter):
    assert read_sites(column(cells, delimiter=delimiter)).cost.tolist() == [250_000, 1500]


@pytest.mark.parametrize(
    ("cells", "read", "other", "mark"),
    [
        (("1.200", "27.500", "800"), 1200, 1.2, "point"),
        (("1.234", "27.512", "812"), 1.234, 1234, "comma"),
        (("1.200", "27.500", "3.125"), 1.2, 1200, "comma"),
        (("1.250", "2.500", "3"), 1.25, 1250, "comma"),
    ],
)
def test_a_point_before_three_digits_is_never_read_in_silence(column, cells, read, other, mark):
    layer = read_demand(path := column(cells, "demand"))
    assert layer.demand[0] == read
    assert any(repr(cells[0]) in note and f"--decimal {mark}" in note for note in caveats(layer.notes))
    settled = read_demand(path, decimal=mark)
    assert (settled.demand[0], settled.notes) == (other, ())


@pytest.mark.parametrize("other", ["0.125", "2.5", "1234.567"])
def test_one_clear_decimal_settles_a_column(column, other):
    layer = read_demand(column(("1.200", "800", other), "demand"))
    assert (layer.demand[0], layer.notes) == (1.2, ())


def test_a_number_with_two_points_settles_other_columns(saved):
    layer = read_sites(saved("id,lon,lat,cost,capacity\na,10.5,50.5,1.250.000,28.125\n"))
    assert (layer.cost[0], layer.capacity[0]) == (1_250_000, 28_125)


def test_points_between_thousands_in_one_column_settle_another(saved):
    layer = read_sites(
        saved("id,lon,lat,cost,capacity\na,10.5,50.5,250.000,28.000\nb,10.5,50.6,300.000,900\n")
    )
    assert (layer.cost.tolist(), layer.capacity.tolist()) == ([250_000, 300_000], [28_000, 900])


def test_a_dash_is_a_demand_of_nothing(column):
    layer = read_demand(column((" -  ", 5), "demand"))
    assert layer.demand.tolist() == [0, 5]
    assert_noted(layer, "dash in row 2")


def test_mixed_units_are_not_added_up(column):
    assert_refused(column(("5 t", "800 kg")), "mixes units", "'800 kg'", read=read_sites)
    assert_refused(column(("1.2 m", "5 lakh")), "'1.2 m'", "'5 lakh'", read=read_sites)
    assert_noted(read_sites(column(("$5", "€8"))), "mixes units")


def test_a_word_for_no_value_takes_the_default_aloud(column):
    layer = read_sites(column(("n/a", "No limit", 5), "capacity"))
    assert layer.capacity.tolist() == [float("inf"), float("inf"), 5]
    assert_noted(layer, "row 2 ('n/a')")


A, B, C, D = "a,10.5,50,10", "b,10.6,50,25", "c,10.7,50,40", "d,10.8,50,7"
TOTALS = {
    "no label": [A, B, C, D, ",,,82"],
    "on top": ["Total,,,82", A, B, C, D],
    "on top with no label": [",,,82", A, B, C, D],
    "subtotals": [A, B, "West Total,,,35", C, D, "East Total,,,47", "Grand Total,,,82"],
    "subtotals with no label": [A, B, ",,,35", C, D, ",,,47", ",,,82"],
    "names of groups": [A, B, "West,,,35", C, D, "East,,,47"],
    "groups headed by their sums": ["West,,,35", A, B, "East,,,47", C, D],
    "a group of one": [A, B, C, "Subtotal,,,75", D, "Subtotal,,,7"],
    "a group of one with no label": [A, B, C, ",,,75", D, ",,,7", ",,,82"],
    "label beside the figure": [A, B, C, D, ",,Total:,82"],
    "German": [A, B, "Nord Ergebnis,,,35", C, D, "Süd Ergebnis,,,47", "Gesamtergebnis,,,82"],
    "titles of groups": ["West,,,", A, B, "West total,,,35", "East,,,", C, D, "East total,,,47"],
    "coordinates summed with no label": [A, B, C, D, ",42.6,200,82"],
    "a label in any language": [A, B, C, D, "Yhteensä,,,82"],
    "titles above bare subtotals": [
        "West,,,",
        A,
        B,
        "Subtotal,,,35",
        "East,,,",
        C,
        D,
        "Subtotal,,,47",
        "Total,,,82",
    ],
    "stale": [A, B, C, D, "TOTAL,,,80"],
    "and a mean": [A, B, C, D, "Sum,,,82", "Average,,,20.5"],
    "coordinates summed too": [A, B, C, D, "Total,42.6,200,82"],
    "above a footnote": [A, B, C, D, ",,,82", "Source: sales"],
}


@pytest.mark.parametrize("form", TOTALS)
def test_totals_are_left_out_aloud(saved, form):
    layer = read_demand(saved("\n".join(["id,lon,lat,demand", *TOTALS[form], ""])))
    assert (layer.ids, layer.demand.tolist()) == (tuple("abcd"), [10, 25, 40, 7])
    assert any("left out" in note for note in caveats(layer.notes))


def test_totals_of_a_table_with_no_places(saved):
    path = saved("id,demand\na,10\nb,25\nWest Total,35\nc,40\nEast Total,40\n,75\n")
    assert read_demand(path, need_places=False).ids == tuple("abc")


@pytest.mark.parametrize("last", ["c,,,35", ",,,36", "Total Lyon,,,12"])
def test_a_row_that_only_lacks_its_place_is_not_dropped(saved, last):
    assert_refused(saved(f"id,lon,lat,demand\n{A}\n{B}\n{last}\n"), "empty in row 4")


@pytest.mark.parametrize(
    "rows", ["1,1,50,7\n2,2,50,8\n3,,,9\n4,3,50,1\n5,3,51,1\n9,,,4", f"{A}\n{B}\n,,,35\n{C}"]
)
def test_a_sum_by_chance_drops_nothing(saved, rows):
    assert_refused(saved(f"id,lon,lat,demand\n{rows}\n"), "is empty in row")


def test_a_customer_called_total_is_kept_in_a_table_with_no_places(saved):
    assert len(read_demand(saved("id,demand\na,10\nb,20\nTotal Wine,30\nd,5\n"), need_places=False)) == 4


def test_a_last_row_that_sums_a_table_with_no_places(saved):
    rows = "id,demand\na,10\nb,25\nc,40\n"
    assert read_demand(saved(rows + "All,75\n"), need_places=False).ids == tuple("abc")
    doubtful = read_demand(saved(rows + "Celkem,75\n"), need_places=False)
    assert len(doubtful) == 4 and "row 5 is the sum" in caveats(doubtful.notes)[0]


def test_a_total_of_rounded_figures(saved):
    assert len(read_demand(saved("id,lon,lat,demand\na,1,50,104\nb,2,50,204\nc,2,51,14\n,,,323\n"))) == 3


def test_a_place_whose_demand_happens_to_be_a_sum_is_kept(saved):
    assert len(read_demand(saved(f"id,lon,lat,demand\n{A}\n{B}\nTotal Lyon,4.8,45.7,35\n"))) == 3
