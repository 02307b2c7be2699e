"""The ranking of links in the Outages tab, on the map and in the report."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from planner.render.painters.weak_links import markers_of
from tests.gui.window.driver import LEFT, as_number, cells, click, click_cell, press


def test_rank_the_links_and_try_one_by_its_row_or_its_number(solved, tmp_path):
    view, panel = solved.window.map, solved.tab(solved.window.docks.outages)
    table = panel.links.table
    assert not table.isVisible() and not view.content.weakest_links
    press(panel, "Rank Them")
    solved.wait()
    links = view.content.weakest_links
    assert len(links) == len(cells(table, "If closed")) > 1

    click_cell(panel.weakest.singles, 0)
    click_cell(table, 1)
    solved.wait()
    now = view.content.outage
    assert (now.closed_edges, len(now.failed)) == ((links[1].edge,), 0)
    extra = now.extra_distances @ now.result.demand.demand
    assert as_number(cells(table, "Extra")[1]) == pytest.approx(extra, rel=0.01)
    assert links[1].name in panel.state.text()

    press(panel, "Restore")
    QTest.mouseClick(view, LEFT, pos=QPoint(*map(round, markers_of(view.map_style, view.viewport)[0].pixel)))
    solved.wait()
    assert view.content.outage.closed_edges == (links[0].edge,) and table.selected().tolist() == [0]

    press(panel, "Restore")
    click(panel.links.drawn)
    assert not view.content.weakest_links
    solved.export("report", tmp_path / "report.html")
    assert f"1. {links[0].name}" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_ranking_is_not_shown_with_another_plan_or_network(solved):
    view, document = solved.window.map, solved.window.document
    panel = solved.tab(solved.window.docks.outages)
    press(panel, "Rank Them")
    solved.wait()
    study = solved.study
    document.edit("Remove Roads", study.changed(network=None))
    assert not panel.links.isVisible() and not view.content.weakest_links
    document.edit("Solve", study.with_result(study.evaluate(study.sites.ids[:2])))
    assert panel.links.run.isVisible() and not panel.links.table.isVisible()
    assert not view.content.weakest_links
