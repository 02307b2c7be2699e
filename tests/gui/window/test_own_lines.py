"""A layer of lines chosen as the roads."""

import math

from planner import Demand, Sites
from tests.gui.window.driver import choose, click, wait_until
from tests.network.cases import SQUARE, near
from tests.network.lines.layers import frame, out_and_back


def settle(dialog):
    """Until the layer is read with the latest choices, or refused."""
    wait_until(lambda: dialog.tasks.idle and not dialog._pause.isActive())


def test_the_layer_its_column_and_their_codes_are_chosen(user, tmp_path):
    path = tmp_path / "town.gpkg"
    frame([SQUARE]).to_file(path, layer="canals")
    frame(TRAFDIR=["W", "T"], kind=["a", "a"]).to_file(path, layer="centrelines")
    user.drop(path, on=(dialog := user.open_dialog("new")))
    lines = dialog.step.lines
    settle(dialog)
    assert "Roads layer" in dialog.notice.text() and "Plan ›" not in dialog.notice.text()
    choose(lines.layer, "centrelines")
    settle(dialog)
    assert "TRAFDIR" in lines.notice.text() and "--" not in lines.notice.text()
    assert not lines.choices["speed_column"].isVisible()
    choose(lines.choices["oneway_column"], "TRAFDIR")
    settle(dialog)
    for code, meaning in (("w", "Against"), ("t", "Both")):
        choose(lines.codes["oneway_codes"][code], meaning)
        settle(dialog)
    assert not dialog.notice.text() and not lines.notice.text()
    user.next_step(dialog)
    assert out_and_back(dialog.step.study.network) == near([3000, 1000])


def test_a_plain_layer_shows_its_columns_only_when_asked(user, tmp_path):
    frame(oneway=["yes", "no"]).to_file(path := tmp_path / "roads.geojson")
    user.drop(path, on=(dialog := user.open_dialog("new")))
    lines = dialog.step.lines
    settle(dialog)
    assert not any(one.isVisible() for one in (lines.layer, lines.notice, *lines.choices.values()))
    click(lines.show_all)
    assert lines.choices["oneway_column"].currentText() == "oneway"
    choose(lines.choices["oneway_column"], "(none)")
    user.next_step(dialog)
    assert out_and_back(dialog.step.study.network) == near([1000, 1000])


def test_a_dropped_edge_list_becomes_the_network_once_its_doubts_are_settled(user, tmp_path):
    (path := tmp_path / "links.csv").write_text("source;target;km;minutes\nA;B;1,250;7\nB;C;2,500;9\n")
    user.drop(path, on=(dialog := user.open_dialog("new")))
    step, lines = dialog.step, dialog.step.lines
    settle(dialog)
    assert step.source.value() == "file" and lines.choices["decimal"].isVisible()
    choose(lines.choices["decimal"], "Comma")
    settle(dialog)
    assert "minutes" in lines.notice.text() and "--" not in lines.notice.text()
    choose(step.link_cost, "minutes")
    settle(dialog)
    choose(lines.choices["oneway_column"], "Every row is one-way")
    settle(dialog)
    assert not lines.notice.text()
    user.next_step(dialog)
    study = dialog.step.study.changed(demand=Demand("AC"), sites=Sites("B"))
    assert study.distances().ravel().tolist() == [math.inf, 9]
