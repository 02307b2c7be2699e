"""A result as GeoDataFrames, checked against its export read back, and as a notebook shows it."""

import base64
import re

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from PySide6.QtGui import QGuiApplication

from planner import (
    Demand,
    DistanceMatrix,
    InputError,
    Scenario,
    Sites,
    Study,
    export_plan,
    read_demand,
    read_sites,
    service_areas,
)
from planner.network.readers.noding import from_lines
from planner.notebook import summary
from tests.network.cases import SQUARE, at

HOSTILE = "<img src=x onerror=alert(1)>"
DEMAND = Demand(
    ["007", "b", "c"],
    at((100, 0), (1000, 300), (0, 900)),
    demand=[3, 0, 2.5],
    requirement=[1, None, None],
    weights=[None, (1, 0.3), None],
    columns={"floors": [2, None, 4], "kind": ["shop", None, "=1"]},
    notes=[f"{HOSTILE} was left out."],
)
SITES = Sites(
    [HOSTILE, "y", "z"], at((0, 0), (1000, 1000), (500, 1000)), cost=[1, 2, 900], capacity=[50, None, 9]
)


@pytest.fixture(scope="module")
def result():
    return Study(demand=DEMAND, sites=SITES, network=from_lines([at(*SQUARE)], credit="Our survey")).solve()


def cells(frame):
    plain = pd.DataFrame(frame).drop(columns="geometry").astype(object)
    return plain.where(plain.notna(), None).to_dict("list")


def test_each_layer_is_the_one_that_is_exported(result, tmp_path):
    options = {"crs": "EPSG:32632", "along_roads": True, "areas": service_areas(result, [0.8])}
    export_plan(result, tmp_path / "plan.gpkg", **options)
    for layer in ("sites", "demand", "links", "areas", "streets"):
        frame, saved = (
            result.to_geodataframe(layer, **options),
            geopandas.read_file(tmp_path / "plan.gpkg", layer=layer),
        )
        assert len(frame) and list(frame.columns) == list(saved.columns) and frame.crs == saved.crs
        assert cells(frame) == cells(saved)
        assert shapely.hausdorff_distance(frame.geometry.values, saved.geometry.values).max() < 1e-6
        assert frame.attrs == {"unit": "km", "credit": "Our survey"}


def test_the_usual_frame_is_the_sites_in_degrees_and_is_the_users_own(result):
    frame = result.to_geodataframe()
    assert frame.crs == "EPSG:4326" and frame[frame.open == 1].id.tolist() == [HOSTILE, "y"]
    assert frame.get_coordinates().to_numpy() == pytest.approx(SITES.lonlat)
    frame.loc[0, "cost"] = 99
    assert result.to_geodataframe().cost[0] == 1


@pytest.mark.parametrize(("layer", "message"), [("site", "'sites', 'demand'"), ("areas", "needs limits")])
def test_a_layer_that_is_not_there(result, layer, message):
    with pytest.raises(InputError, match=message):
        result.to_geodataframe(layer)


@pytest.mark.parametrize(("layer", "read"), [(DEMAND, read_demand), (SITES, read_sites)])
def test_the_inputs_are_read_back_from_their_frames(layer, read):
    again = read(layer.to_geodataframe())
    for field in (*layer.ROW_FIELDS, "columns"):
        np.testing.assert_equal(getattr(again, field), getattr(layer, field))


def test_a_notebook_shows_the_headline_caveats_figures_and_map(result, qapp):
    page = result._repr_html_()
    assert (
        page.index("2 sites at an everyday cost of")
        < page.index("was left out.")
        < page.index('<img src="data:')
    )
    assert "Mind the caveat below" in page and "Backup 1" in page and "Our survey" in page
    assert HOSTILE not in page and page.count("&lt;img src=x") >= 2
    assert base64.b64decode(re.search('base64,([^"]+)', page)[1]).startswith(b"\x89PNG")


def test_a_plan_with_no_coordinates_has_figures_but_no_shapes():
    matrix = DistanceMatrix("a", "xy", [[1, 2]])
    result = Study(demand=Demand("a"), sites=Sites("xy", cost=1), matrix=matrix).solve()
    assert "no coordinates" in result._repr_html_() and "Weighted objective" in result._repr_html_()
    links = result.to_geodataframe("links")
    assert links["distance"].tolist() == [1, 2] and links.geometry.isna().all()


def test_a_qt_that_cannot_start_costs_only_the_map(result, monkeypatch):
    monkeypatch.setattr(QGuiApplication, "instance", lambda: None)
    # As a Qt without its platform plug-in does, this ends the process that tries it.
    monkeypatch.setattr(summary, "_START_QT", "import os; os._exit(134)")
    monkeypatch.setattr(summary, "_can_start_qt", summary._can_start_qt.__wrapped__)
    page = result._repr_html_()
    monkeypatch.undo()
    assert "Qt cannot start" in page and "Weighted objective" in page and "<img" not in page


@pytest.mark.parametrize(
    ("part", "thing", "remedy"),
    [
        ("demand", pd.DataFrame({"id": [1]}), "type DataFrame. Give it read_demand"),
        ("sites", geopandas.GeoDataFrame(), "read_sites"),
        ("network", nx.path_graph(2), "type Graph. Give it open_network"),
        ("network", "roads.osm.pbf", "open_network"),
        ("matrix", np.eye(2), "DistanceMatrix"),
        ("scenarios", Scenario(), "must be a list"),
    ],
)
def test_a_study_names_the_reader_for_what_it_cannot_take(part, thing, remedy):
    for make in (Study, Study().changed):
        with pytest.raises(InputError, match=remedy):
            make(**{part: thing})


def test_a_frame_is_not_taken_for_a_list_of_ids():
    with pytest.raises(InputError, match="read_sites"):
        Sites(pd.DataFrame({"id": [1], "cost": [2]}))


def test_a_study_prints_in_one_line():
    expected = "<Study 'North': 3 demand points, 3 sites, distances from straight lines, 1 scenario>"
    assert repr(Study(demand=DEMAND, sites=SITES, name="North")) == expected
