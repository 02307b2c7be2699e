"""The Travel dialog shows what applies, and old roads can be reloaded."""

from pathlib import Path

import pytest

from planner import Travel, open_study
from tests.gui.window.driver import choose, click, type_into, wait_until
from tests.network.cases import SQUARE, elements, osm_xml, way

FORMAT_1 = Path(__file__).parents[2] / "files" / "study_file" / "saved" / "version-1.plan"


def shown(form):
    names = ("truck_height", "route", "timing", "speed_factor", "show_speeds", "ignore", "reload_note")
    return " ".join(name for name in names if getattr(form, name).isVisible())


@pytest.fixture
def roads(tmp_path):
    (path := tmp_path / "square.osm").write_text(osm_xml(elements([way(*SQUARE)])))
    return path


def test_each_control_appears_when_it_applies(solved):
    dialog = solved.open_dialog("travel")
    form = dialog.form
    assert shown(form) == "route ignore"
    choose(form.route, "Fastest")
    assert shown(form) == "route show_speeds ignore"
    click(form.show_speeds)
    assert shown(form) == "route timing ignore" and form.speeds["primary"].placeholderText() == "70"
    choose(form.profile, "Truck")
    choose(form.measure, "Travel time")
    assert shown(form) == "truck_height timing speed_factor ignore"
    type_into(form.speed_factor, "80")
    assert "from 0.1 to 10" in dialog.notice.text() and not dialog.ok.isEnabled()
    type_into(form.speed_factor, "0.8")
    type_into(form.truck_weight, "7.5")
    choose(form.timing, "Posted")
    click(form.ignore)
    solved.apply(dialog)
    chosen = {"route": "fastest", "timing": "posted", "speed_factor": 0.8, "ignore_restrictions": True}
    assert solved.study.scenario.travel == Travel(profile="truck", metric="time", truck_weight=7.5, **chosen)
    assert not solved.window.document.has_current_plan


def test_a_new_study_measures_the_fastest_route(user, roads):
    user.drop(roads, on=(dialog := user.open_dialog("new")))
    user.next_step(dialog)
    assert dialog.step.study.scenario.travel == Travel(route="fastest")


def test_the_roads_of_format_1_ask_to_be_reloaded_and_are_then_driven(user, roads, tmp_path):
    user.open(open_study(FORMAT_1), tmp_path / "old.plan")
    card = user.window.docks.study.cards["network"].detail
    assert "Reload the roads" in card.text() and user.window.document.has_current_plan
    dialog = user.open_dialog("travel")
    assert shown(dialog.form) == "timing speed_factor reload_note"
    user.apply(dialog)
    assert user.window.document.has_current_plan

    user.drop(roads, on=(dialog := user.open_dialog("network")))
    click(dialog.ok)
    wait_until(lambda: not user.dialogs())
    travel = user.study.scenario.travel
    assert (travel.timing, travel.ignore_restrictions) == ("driven", False) and "Reload" not in card.text()
