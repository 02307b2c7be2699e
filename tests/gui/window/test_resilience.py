"""Outages, the curves, scenarios and the report."""

import time

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from planner.render.content import Selection
from tests.gui.window.driver import LEFT, as_number, cells, choose, click, click_cell, press, type_into
from tests.gui.window.oracle import best_sites, mean_trip, ranked, service_cost, trips

MARKUP = "<b>R&D</b> <img src=x> $x_1$ 倉庫"


def mean_during(panel):
    return as_number(panel.service.lines["Mean trip"].partition("→")[2])


def test_knock_out_sites_and_bring_them_back(solved, town):
    first, second, third = opened = best_sites(town)
    sites, demand, panel = town[0].sites, town[0].demand.demand, solved.window.docks.outages
    before, order = solved.study, np.argsort(trips(town, opened), axis=1)
    press(solved.window, "Knock Out")
    solved.click_map(sites.lonlat[sites.ids.index(first)])
    assert panel.isVisible() and as_number(panel.moved.figure.text()) == demand[order[:, 0] == 0].sum()
    assert mean_during(panel) == pytest.approx(mean_trip(town, [second, third]), abs=0.005)
    solved.click_map(sites.lonlat[sites.ids.index(second)])
    assert as_number(panel.service.lines["Stranded demand"]) == demand[order[:, 2] == 2].sum()
    press(panel, "Restore")
    assert solved.window.map.content.outage is None and solved.study is before


def test_the_weakest_site_comes_first_and_its_row_stays_under_the_pointer(solved, town):
    opened, panel = best_sites(town), solved.tab(solved.window.docks.outages)
    singles = panel.weakest.singles
    harm = {site: mean_trip(town, [one for one in opened if one != site]) for site in opened}
    assert cells(singles, "If out") == sorted(harm, key=harm.get, reverse=True)
    place = singles.mapToGlobal(QPoint())
    click_cell(singles, 0)
    solved.wait()
    assert mean_during(panel) == pytest.approx(max(harm.values()), abs=0.005)
    assert singles.mapToGlobal(QPoint()) == place
    press(panel, "Try It")
    assert len(solved.window.map.content.outage.failed) == 2
    assert f"strands a demand of {panel.service.lines['Stranded demand']}" in panel.weakest.pair.text()


def test_expected_service_follows_the_typed_chance(solved, town):
    panel = solved.tab(solved.window.docks.outages).expected
    type_into(panel.chance, "1.5")
    assert "from 0 to 1" in panel.expected_problem.text()
    type_into(panel.chance, "0.1")
    served = ranked(town, best_sites(town))[:, :2] @ [0.9, 0.09] / 0.99
    expected = np.average(served, weights=town[0].demand.demand)
    assert as_number(panel.expected.lines["Expected trip"]) == pytest.approx(expected, abs=0.005)
    assert panel.expected.lines["Expected stranded"] == "1.36 (1 %)"
    QTest.keyClick(panel.chance, Qt.Key.Key_Return)
    assert solved.study.scenario.failure_probability == 0.1 and solved.window.document.has_current_plan


def test_closed_roads_give_detours_and_can_be_kept_as_barriers(solved, town):
    _, graph, nodes = town
    opened, panel = best_sites(town), solved.window.docks.outages
    end = nodes["east"]
    road, cut = (end, (end[0] - 1, end[1])), graph.copy()
    cut.remove_edge(*road)
    assert mean_trip(town, opened, cut) > mean_trip(town, opened) + 0.02
    solved.menu("tool-close-road")
    solved.click_map(np.mean([graph.nodes[node]["place"] for node in road], axis=0))
    solved.wait()
    assigned = np.argsort(trips(town, opened), axis=1)[:, :2]
    detours = np.take_along_axis(trips(town, opened, cut), assigned, axis=1)
    assert mean_during(panel) == pytest.approx(
        np.average(detours.min(axis=1), weights=range(1, 17)), abs=0.005
    )

    press(panel, "Keep as Barriers")
    result = solved.solve()
    assert result.distances[:, 0] == pytest.approx(trips(town, result.open_ids, cut).min(axis=1), rel=1e-4)
    assert "1 barrier" in solved.window.docks.study.cards["travel"].detail.text()


def test_a_flood_strands_the_point_inside_it(solved, town):
    centre = town[0].demand.lonlat[5]
    solved.menu("tool-close-area")
    solved.drag(*(centre + 0.004 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])))
    solved.wait()
    assert solved.window.docks.outages.stranded.figure.text() == "4.41 %"  # 6 of 136


def test_the_price_the_curves_and_a_clicked_point(solved, town):
    panel = solved.tab(solved.window.docks.resilience)
    assert "best plan that ignores failures" in panel.price.text()
    extra = mean_trip(town, best_sites(town)) / mean_trip(town, best_sites(town, 3, [1])) - 1
    assert as_number(panel.extra_cost.figure.text()) == pytest.approx(extra * 100, abs=0.1)
    for sweep in (panel.backups, panel.counts):
        click(sweep.run)
        solved.wait()
        sweep.chart.repaint()
        solved.wait()
    assert len(panel.backups.chart.points) == 11
    counts = [len(point.result.open_ids) for point in panel.counts.latest.curve.points]
    place = panel.counts.chart.points[counts.index(4)]
    QTest.mouseClick(panel.counts.chart, LEFT, pos=QPoint(*place.round().astype(int).tolist()))
    assert solved.window.map.content.result.open_ids == best_sites(town, 4)
    assert [one.name for one in solved.study.scenarios] == ["Base", "4 sites"]
    assert solved.window.document.has_current_plan and panel.counts.chart.isVisible()


def test_the_report_takes_a_curve_only_while_it_is_about_the_plan(solved, tmp_path):
    def pictures():
        solved.export("report", path := tmp_path / f"{len(list(tmp_path.iterdir()))}.html")
        return path.read_text(encoding="utf-8").count("<img")

    plain = pictures()
    click(solved.tab(solved.window.docks.resilience).counts.run)
    solved.wait()
    assert pictures() == plain + 1
    solved.window.document.edit("Delete", solved.study.changed(demand=solved.study.demand.without([0])))
    solved.solve()
    assert pictures() == plain


def test_a_charted_plan_is_current_though_points_have_their_own_backups(solved, tmp_path):
    window, document = solved.window, solved.window.document
    window.map.select(Selection(points=(3,)))
    dialog = solved.open_dialog("own-weights")
    choose(dialog.form.rank_weights.preset, "Two backups")
    solved.apply(dialog)
    solved.solve()
    own, sweep = solved.study.demand, solved.tab(window.docks.resilience).backups
    click(sweep.run)
    solved.wait()
    sweep.chart.picked.emit(0)
    assert solved.study.scenario.name == "No backups" and solved.study.demand is own
    assert document.has_current_plan and not window.map.content.outdated
    solved.menu("save")
    solved.wait()
    solved.menu("close")
    solved.menu("open")
    solved.pick_file(tmp_path / "town.plan")
    solved.wait()
    assert document.has_current_plan and not window.map.content.outdated
    assert "own backups aside" in solved.tab(window.docks.plan).caveats.notes[0]
    states = cells(solved.tab(window.docks.scenarios).table, "Plan")
    assert states == ["Weighted objective proven optimal", "Proven optimal, with 1 caveat"]
    window.map.select(Selection(points=(3,)))
    solved.menu("delete")
    assert "Outdated" in window.docks.plan.outdated.text()


def test_scenarios_are_duplicated_solved_compared_and_deleted(solved, town):
    panel = solved.tab(solved.window.docks.scenarios)
    press(panel, "Duplicate…")
    dialog = solved.dialog()
    type_into(dialog.form.name, "Base")
    assert not dialog.ok.isEnabled()
    type_into(dialog.form.name, "Lean")
    solved.apply(dialog)
    dialog = solved.open_dialog("goal")
    type_into(dialog.form.count, "2")
    solved.apply(dialog)
    assert cells(panel.table, "Plan") == ["Weighted objective proven optimal", "Outdated"]
    assert cells(panel.table, "Scenario") == ["Base", "Lean (outdated)"]
    press(panel, "Solve All")
    solved.wait()
    costs = [round(service_cost(town, best_sites(town, count))) for count in (3, 2)]
    assert list(map(as_number, cells(panel.table, "Objective"))) == costs

    solved.menu("compare-scenarios")
    assert panel.baseline.currentText() == "Base"
    choose(panel.baseline, "Nothing")
    assert solved.window.map.content.compared is None
    choose(panel.baseline, "Base")
    assert solved.window.map.content.compared.open_ids == best_sites(town)
    assert all(site in panel.verdict.text() for site in set(best_sites(town)) ^ set(best_sites(town, 2)))
    press(panel, "Delete")
    assert cells(panel.table, "Scenario") == ["Base"] and solved.window.map.content.compared is None


def test_hand_picked_sites_are_set_beside_the_optimum(solved, town):
    solved.window.map.select(Selection(sites=(0, 2, 4)))
    solved.menu("evaluate")
    solved.wait()
    table = solved.window.docks.scenarios.table
    assert cells(table, "Plan") == ["Weighted objective proven optimal", "Chosen by hand"]
    assert as_number(cells(table, "Objective")[1]) == round(service_cost(town, ["west", "north", "corner"]))


def test_names_like_markup_stay_text_in_the_window_and_the_report(user, town, tmp_path, qtlog):
    study = town[0]
    ids = [f"{site} {MARKUP}" for site in study.sites.ids]
    sites = type(study.sites)(ids, study.sites.lonlat)
    study = study.changed(name=MARKUP, description=MARKUP, sites=sites).with_settings(name=MARKUP)
    user.open(study, tmp_path / "town.plan")
    user.solve()
    docks = user.window.docks
    click_cell(user.tab(docks.outages).weakest.singles, 0)
    for panel in (docks.resilience, docks.scenarios, docks.methods, docks.sites):
        user.tab(panel)
    user.menu("close")
    shown = [one for one in QApplication.allWidgets() if isinstance(one, QLabel) and MARKUP in one.text()]
    assert len(shown) >= 4 and {one.textFormat() for one in shown} == {Qt.TextFormat.PlainText}
    user.answer("Cancel")
    assert cells(docks.sites.table, "Site") == ids
    assert "&lt;img" in docks.sites.table.model().index(0, 0).data(Qt.ItemDataRole.ToolTipRole)

    user.export("report", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;R&amp;D" in page and "<img src=x>" not in page
    user.export("report", tmp_path / "report.pdf")
    assert "<b>R&D</b>" in PdfReader(tmp_path / "report.pdf").pages[0].extract_text()
    assert not [one.message for one in qtlog.records if "Timer" in one.message]


def test_the_comparison_without_backups_can_be_cancelled_and_starts_again(solved, monkeypatch):
    def endless(study, result, monitor):
        while True:
            monitor.raise_if_cancelled()
            time.sleep(0.005)

    panel = solved.window.docks.resilience
    with monkeypatch.context() as patch:
        patch.setattr("planner.gui.panels.resilience.price_of_resilience", endless)
        solved.menu("resilience")
        press(solved.window.status, "Cancel")
        solved.wait()
    assert "cancelled" in panel.price.text()
    solved.tab(solved.window.docks.plan)
    assert "ignores failures" in solved.tab(panel).price.text()
    assert solved.window.context.resilience.price_for(solved.study.result)


def test_a_hand_picked_scenario_is_optimised_only_on_request(solved, town):
    solved.window.map.select(Selection(sites=(0, 2, 4)))
    solved.menu("evaluate")
    solved.wait()
    solved.window.document.edit("Weights", solved.study.with_settings(weights=(1, 0.9)))
    solved.menu("solve-all")
    solved.wait()
    assert solved.study.result.plan.cost == pytest.approx(
        service_cost(town, ["west", "north", "corner"], (1, 0.9)), rel=1e-4
    )
    solved.window.map.select(Selection(sites=(4,)))
    solved.menu("delete")
    solved.menu("solve")
    assert "no longer has 'corner'" in solved.answer("Optimise This Scenario")
    solved.wait()
    assert solved.study.scenario.hand_picked is None and solved.window.document.has_current_plan
