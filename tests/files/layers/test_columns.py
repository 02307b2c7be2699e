"""Which column plays which role, and what its cells may hold."""

import numpy as np
import pytest

from planner import InputError, read_demand, read_sites
from planner.files.layers.preview import preview
from planner.files.read_options import ReadOptions
from tests.files.cases import HEADER, IDS, ROWS, assert_clean, assert_noted, assert_refused, text


def sites(path, **options):
    return read_sites(path, need_places=False, **options)


def demand(path, **options):
    return read_demand(path, need_places=False, **options)


def test_every_column_of_a_site(saved):
    layer = sites(
        saved(
            "id,cost,handling_cost,status,capacity,failure_probability\n"
            'a,"$1,200.50",0.5,Required,100,5%\nb, $-  ,,,unlimited,0.1\nc,,2,forbidden,,\n'
        )
    )
    np.testing.assert_array_equal(layer.cost, [1200.5, 0, np.nan])
    np.testing.assert_array_equal(layer.handling_cost, [0.5, 0, 2])
    np.testing.assert_array_equal(layer.capacity, [100, np.inf, np.inf])
    np.testing.assert_array_equal(layer.failure_probability, [0.05, 0.1, np.nan])
    assert layer.status == ("required", "candidate", "forbidden")


@pytest.mark.parametrize("written", ['"1,0.3"', "1 0.3", "1;0.3", '"1; 0,3"', '"[1, 0.3]"'])
def test_requirements_and_weights_of_a_point(saved, written):
    layer = demand(saved(f"id,demand,requirement,weights\na,2,2,{written}\nb,3,,\n"))
    assert layer.weights == ((1, 0.3), ())
    np.testing.assert_array_equal(layer.requirement, [2, np.nan])


@pytest.mark.parametrize("word", ["NA", "NULL", "<Null>"])
def test_a_programs_word_for_nothing_is_an_empty_cell(saved, word):
    layer = sites(saved(f"id,capacity\na,{word}\nb,5\n"))
    assert layer.capacity.tolist() == [np.inf, 5]
    assert_noted(layer, word)
    assert_refused(saved(f"id,demand\na,{word}\n"), "empty in row 2", read=demand)


@pytest.mark.parametrize("heading", ["Station", "Fire station", "Cache", "Hub_name"])
def test_a_column_that_says_what_the_sites_are_names_them_and_leaves_their_ids(saved, heading):
    sites = read_sites(saved(f"{heading},lon,lat\nMosta,14,35\nPaola,15,35"))
    assert (sites.ids, sites.labels) == (("1", "2"), ("Mosta (1)", "Paola (2)"))
    assert read_sites(saved(f"{heading},lon,lat\nbig,14,35\nbig,15,35")).labels == ("1", "2")


def test_columns_can_be_named(saved):
    path = saved(text([("Kunde", "L", "B", "Paletten", "town"), *ROWS]))
    assert_refused(path, "'L' and 'B'", "--lon-column", "--lat-column")
    assert_clean(
        read_demand(path, id_column="kunde", lon_column="L", lat_column="B", demand_column="PALETTEN")
    )
    assert_refused(path, "no column 'Menge'", "Paletten", demand_column="Menge")


def test_missing_columns_are_noted(saved):
    layer = read_demand(saved("lon,lat,orders\n10,50,7\n11,50,8\n"))
    assert (layer.ids, layer.demand.tolist()) == (("1", "2"), [1, 1])
    assert_noted(layer, "numbered from 1", "--id-column")
    assert_noted(layer, "'orders'", "--demand-column")


def test_own_columns_keep_codes_as_text(saved):
    layer = demand(saved("id,zip,floors,area,phone,note\na,01234,3,1.5,+351,\nb,94110,,2,22,x\n"))
    assert layer.columns == {
        "zip": ("01234", "94110"),
        "floors": (3, None),
        "area": (1.5, 2),
        "phone": ("+351", "22"),
        "note": (None, "x"),
    }


def test_a_status_that_means_something_else(saved):
    path = saved("id,Status\na,Active\n")
    assert_refused(path, "'Active'", "--status-column none", read=sites)
    assert sites(path, status_column="none").columns == {"Status": ("Active",)}


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        ("id,lon,lat\na,10,50\nb,10,51\na,10,52\n", ["duplicate id", "rows 2 ('a') and 4"]),
        ("id,lon,lat\n6.07501E+10,10,50\n6.07501E+10,10,51\n", ["duplicate id", "rounded"]),
        ("id,lon,lat\na,10,50\n,10,51\n", ["empty in row 3", "--id-column"]),
        ("id,lon,lat,demand\na,10,50,1\nb,10,51,\n", ["'demand' is empty in row 3"]),
        ("id,lon,lat,demand\na,10,50,1\nb,10,51,about 5\n", ["'demand'", "row 3 ('about 5')"]),
        ("id,lon,lat,demand\na,10,50,NaN\nb,10,51,inf\n", ["rows 2 ('NaN') and 3 ('inf')"]),
        ("id,lon,lat,demand\na,10,50,(5)\n", ["negative in row 2 ('(5)')", "0 or more"]),
        ("id,lon,lat\na,,50\n", ["'lon' is empty in row 2"]),
        ("id,lon,lat,weights\na,10,50,heavy\n", ["'heavy'", "--weights-column none"]),
        ("id,lon,lat,population,quantity\na,10,50,1,2\n", ["'population' and 'quantity'", "--demand-column"]),
        ("id,size\na,1\n", ["no column of longitude", "--city-column"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_bad_cells_are_named(saved, contents, words):
    assert_refused(saved(contents), *words)


@pytest.mark.parametrize("option", [{"decimal": ";"}, {"delimiter": "ab"}, {"encoding": "klingon"}])
def test_bad_options_are_named(option):
    with pytest.raises(InputError, match=f"--{next(iter(option))} cannot be"):
        ReadOptions(**option)


def test_a_preview_shows_the_table_beside_its_error(saved):
    shown = preview(saved(text([HEADER, *ROWS, ROWS[0]], ";")), "demand")
    assert (shown.layer, shown.header, shown.delimiter, shown.row_count) == (None, HEADER, ";", 4)
    assert [row[0] for row in shown.rows] == [*IDS, IDS[0]]
    assert shown.columns["lon"] == "lon"
    assert "duplicate id" in shown.error
