"""What the window does differently for very many rows, with the thresholds lowered."""

from planner.gui.widgets.table_model import Column
from planner.render.content import Selection
from tests.gui.window.driver import cells, press


def test_a_large_selection_is_shown_alone_until_it_is_cleared(solved, monkeypatch):
    monkeypatch.setattr("planner.gui.panels.tables.MOST_MARKED_AMONG_OTHERS", 2)
    table, ids = solved.tab(solved.window.docks.demand).table, solved.study.demand.ids
    solved.window.document.select(Selection(points=(0, 2, 4)))
    assert (cells(table, "Point"), table.selected().tolist()) == (list(ids[:5:2]), [0, 2, 4])
    solved.window.document.select(Selection(points=(1,)))
    assert (cells(table, "Point"), table.selected().tolist()) == (list(ids), [1])


def test_too_many_rows_are_not_copied(solved, monkeypatch):
    monkeypatch.setattr("planner.gui.widgets.table.MOST_COPIED", 2)
    press(solved.tab(solved.window.docks.demand), "Copy")
    assert "export the plan as CSV" in solved.answer("Close")


def test_outages_are_ranked_in_the_background(solved, monkeypatch):
    monkeypatch.setattr("planner.gui.panels.weakest.MOST_RANKED_AT_ONCE", 0)
    panel = solved.tab(solved.window.docks.outages).weakest
    solved.wait()
    assert sorted(cells(panel.singles, "If out")) == sorted(solved.study.result.open_ids)
    assert panel.pair.text().startswith("The worst pair")


def test_numbers_within_text_sort_by_value():
    texts = ["b", "S10", "s2", "S2a", "a10b2", "a9b10", "S2", "10", "9"]
    rising = [texts[row] for row in Column("Id", texts).order(descending=False)]
    assert rising == ["9", "10", "a9b10", "a10b2", "b", "s2", "S2", "S2a", "S10"]
