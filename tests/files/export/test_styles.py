"""The colours, labels and everyday figures of an export."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from planner import Demand, DistanceMatrix, Scenario, Sites, Study, export_plan
from planner.render.theme import LIGHT
from tests.files.export.readers import read_back

IDS = ("O'Hare", "far", "a\\b", "spare")


@pytest.fixture(scope="module")
def result():
    """Today has the first two sites. The plan closes the second, and opens the third."""
    demand = Demand("pq", [(0, 0), (1, 1)], demand=[10, 20])
    places, names = [(0, 0.1), (3, 3), (1, 1.1), (2, 0)], {"Name": ["Airport", None, "Dock", None]}
    sites = Sites(IDS, places, cost=100, existing=[1, 1, 0, 0], closing_cost=7, columns=names)
    matrix = DistanceMatrix(demand.ids, IDS, [[1, 9, 5, 50], [6, 4, 2, 50]])
    scenario = Scenario(weights=(1, 0.5), cost_rate=2, currency="EUR")
    solved = Study(demand=demand, sites=sites, matrix=matrix, scenarios=(scenario,)).evaluate(IDS[::2])
    return replace(solved, site_colours={IDS[0]: 5, IDS[2]: 2})


def style_of(path, table):
    if path.suffix != ".gpkg":
        return ElementTree.parse(path.with_name(f"plan_{table}.qml")).getroot()
    with closing(sqlite3.connect(path)) as database:
        query = "SELECT styleQML FROM layer_styles WHERE f_table_name = ? AND useAsDefault"
        return ElementTree.fromstring(database.execute(query, [table]).fetchone()[0])


def fills(style):
    return {
        one.get("value"): {
            option.get("value")
            for option in style.iterfind(f".//symbol[@name='{one.get('symbol')}']//Option[@name='color']")
        }
        for one in style.iter("category")
    }


@pytest.mark.parametrize("suffix", [".shp", ".gpkg"])
def test_a_site_and_all_that_it_serves_have_its_colour_in_the_window(result, tmp_path, suffix):
    export_plan(result, path := tmp_path / f"plan{suffix}")
    first, second = LIGHT.sites[5], LIGHT.sites[2]
    for table in ("sites", "demand"):
        found = fills(style_of(path, table))
        assert found[IDS[0]] & set(LIGHT.sites) == {first} and found[IDS[2]] & set(LIGHT.sites) == {second}
    colours = style_of(path, "links").find(".//Option[@name='outlineColor']/Option[@name='expression']")
    assert rf"""map('O''Hare', '{first}', 'a\\b', '{second}'), "site_id")""" in colours.get("value")


@pytest.mark.parametrize("suffix", [".shp", ".gpkg"])
def test_sites_are_named_and_say_what_becomes_of_them(result, tmp_path, suffix):
    export_plan(result, path := tmp_path / f"plan{suffix}")
    style, sites = style_of(path, "sites"), read_back(path, "sites")
    labels = [one.get("label") for one in style.iter("category")]
    assert labels == ["Airport (kept)", "far (closed)", "Dock (new)", "Candidate site"]
    assert style.get("labelsEnabled") == "1" and '"map_label"' in style.find(".//text-style").get("fieldName")
    assert sites.map_label.tolist() == ["Airport", "far", "Dock", "spare"]
    assert sites.change.fillna("").tolist() == ["kept", "closed", "new", ""]


def test_the_everyday_figures_leave_out_backups_and_closing(result, tmp_path):
    export_plan(result, path := tmp_path / "plan.xlsx")
    sites, demand, links, about = (read_back(path, one) for one in ("sites", "demand", "links", "about"))
    assert sites.usual_cost.tolist() == [100 + 10 * 2 * 1, 0, 100 + 20 * 2 * 2, 0]
    assert sites.peak.tolist() == [30, 0, 30, 0]
    assert links.usual_cost.tolist() == [20, 0, 80, 0]
    assert (demand.today_site.tolist(), demand.today_dist.tolist()) == (list(IDS[:2]), [1, 4])
    facts = dict(about.iloc[:, :2].values)
    told = [facts[name] for name in ("Everyday cost", "Everyday cost today", "Closing cost", "Currency")]
    assert told == [300, 380, 7, "EUR"]
