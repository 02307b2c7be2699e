"""Service areas in the Layers tab, on the map and in the report."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from planner.render.painters.plan import legend_of
from tests.gui.window.driver import choose, type_into


def enter(user, text):
    fields = user.tab(user.window.docks.layers).areas
    type_into(fields.limits, text)
    QTest.keyClick(fields.limits, Qt.Key.Key_Return)
    user.wait()
    return fields


def test_typed_limits_are_drawn_and_follow_an_outage(solved, tmp_path):
    view, document, result = solved.window.map, solved.window.document, solved.study.result
    table, demand = solved.study.distances()[:, result.plan.open_sites], result.demand.demand
    limit = round(float(np.median(table.min(axis=1))) + 0.01, 2)
    fields = enter(solved, f"{limit}; 0.05")
    usual = view.content.service_areas
    assert usual.limits == (0.05, limit) and document.has_current_plan and solved.study.result is result
    choose(fields.rank, "Of two")
    choose(solved.window.docks.layers.colour_by, "Distance")
    legend = [key.text for key in legend_of(view.map_style)]
    assert f"0.05 to {limit} km" in legend and any("two sites" in text for text in legend)

    preview = solved.window.context.outage_preview
    preview.fail(result.open_ids[:1])
    assert view.content.service_areas is None
    solved.wait()
    band = view.content.service_areas.bands[1]
    assert band.demand == pytest.approx(demand @ (table[:, 1:].min(axis=1) <= limit)) and band.lost
    assert fields.summary.text().startswith("During the outage")
    solved.export("report", tmp_path / "report.html")
    assert usual.sentence in (tmp_path / "report.html").read_text(encoding="utf-8")
    preview.restore()
    assert view.content.service_areas is usual

    enter(solved, "4, far")
    assert "far" in fields.summary.text() and view.content.service_areas is usual
    document.history.undo()
    assert view.content.service_areas is None and not fields.limits.text()
