"""The Plan tab leads with money or with service, and asks for the cost of travel where it is missing."""

import pytest

from tests.gui.window.driver import as_number, click, type_into
from tests.gui.window.oracle import mean_trip


def test_with_no_money_the_plan_leads_with_its_trips(solved):
    panel = solved.window.docks.plan
    assert panel.mean.isVisible() and panel.worst.isVisible()
    assert not (panel.headline.isVisible() or panel.unpriced.isVisible() or panel.within.isVisible())
    assert list(panel.costs.lines) == ["Weighted objective"]
    assert "cost" not in solved.window.status.message.text()


@pytest.mark.parametrize("rate", [1, 3])
def test_the_plan_tab_leads_to_the_cost_of_travel(solved, town, rate):
    solved.window.document.edit("Cost", solved.study.with_settings(opening_cost=100))
    solved.solve()
    panel = solved.window.docks.plan
    assert "mixes money with demand × km" in panel.unpriced.text()
    click(panel.unpriced.button)
    dialog = solved.dialog()
    type_into(dialog.form.money.cost_rate, str(rate))
    type_into(dialog.form.money.currency, "<i>")
    solved.apply(dialog)
    assert not panel.unpriced.isVisible() and panel.headline.figure.text().endswith(" <i>")
    assert solved.window.document.has_current_plan
    travel = mean_trip(town, solved.study.result.open_ids) * sum(range(1, 17))
    assert as_number(panel.costs.lines["Everyday cost"].split()[0]) == round(3 * 100 + rate * travel)
