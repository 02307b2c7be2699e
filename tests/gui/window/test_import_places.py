"""The import dialog locates rows, and asks about those in doubt."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from planner.gui.dialogs.importing import ImportDialog
from planner.gui.dialogs.servers import ServersDialog
from planner.notes import caveats
from tests.gui.window.driver import LEFT, cells, choose, click, press, type_into, wait_until

UNSURE = "City,Country,Pallets\nChicago,US,40\nXqzzy,US,5\nSpringfield,US,30\nDlalass,MX,15\nQqqq,US,10\n"


def ready(user):
    dialog = user.dialog(ImportDialog)
    wait_until(lambda: not dialog.is_reading and dialog.tasks.idle)
    return dialog


@pytest.fixture
def opened(solved, tmp_path):
    def open_file(contents):
        (tmp_path / "a.csv").write_text(contents, "utf-8")
        solved.menu("import-demand")
        solved.pick_file(tmp_path / "a.csv")
        return ready(solved)

    return open_file


def test_a_list_that_is_all_placed_shows_only_what_applies(opened):
    dialog = opened("City,Qty\nChicago,1\nHouston,2\n")
    form = dialog.options
    assert form.columns["city"].isVisible() and dialog.ok.isEnabled()
    idle = (
        form.columns["lon"],
        form.columns["postcode"],
        form.crs,
        form.sum_rows,
        form.points,
        dialog.placing.tabs,
    )
    assert not any(one.isVisible() for one in idle)


def test_each_way_to_settle_a_row(solved, opened):
    dialog = opened(UNSURE)
    failed = dialog.placing.failed
    assert cells(failed.table, "Share, %") == ["30", "15", "10", "5"]
    assert not dialog.ok.isEnabled() and "60 % of the demand" in dialog.notice.text()
    choose(failed.places, "Springfield, Illinois")
    type_into(failed.search, "Dallas, TX")
    QTest.keyClick(failed.search, Qt.Key.Key_Return)
    ready(solved)
    click(failed.drop)
    spot = dialog.view.rect().center()
    dropped = dialog.view.lonlat_at(spot)
    QTest.mouseClick(dialog.view, LEFT, pos=spot)
    click(failed.leave)
    solved.apply(ready(solved))
    demand = solved.study.demand
    assert demand.demand.tolist() == [40, 30, 15, 10]
    np.testing.assert_allclose(demand.lonlat[1:], [(-89.65, 39.8), (-96.8, 32.78), dropped], atol=0.1)
    assert demand.columns["located_by"] == ("town", "town, picked", "town, picked", "map, picked")
    assert any("5 % of the demand" in note and "Xqzzy" in note for note in caveats(demand.notes))


def test_all_can_be_left_out_at_once(solved, opened):
    press(opened(UNSURE), "Leave Out All")
    solved.apply(ready(solved))
    assert solved.study.demand.demand.tolist() == [40]


def test_a_guess_can_be_changed_which_ends_its_caveat(solved, opened):
    dialog = opened("City,State\nChicago,IL\nPhiladelpia,PA\n")
    assert dialog.ok.isEnabled() and "Philadelphia" in dialog.notice.text()
    dialog.placing.tabs.setCurrentIndex(1)
    type_into(dialog.placing.guessed.search, "Pittsburgh PA")
    QTest.keyClick(dialog.placing.guessed.search, Qt.Key.Key_Return)
    solved.apply(ready(solved))
    np.testing.assert_allclose(solved.study.demand.lonlat[1], (-80, 40.44), atol=0.1)
    assert not any("Philadelphia" in note for note in solved.study.demand.notes)


def test_a_duplicate_id_offers_to_add_up(solved, opened):
    press(opened("id,lon,lat,qty\na,10.01,50.01,1\na,10.01,50.01,2\n"), "Add Up Rows")
    solved.apply(ready(solved))
    assert solved.study.demand.demand.tolist() == [3]


def test_the_public_server_is_never_offered(solved, opened):
    server = opened("City\nChicago\n").options.look_up.server
    choose(server, "Name a server")
    servers = solved.dialog(ServersDialog)
    type_into(servers.fields["nominatim_url"], "https://nominatim.openstreetmap.org/search")
    click(servers.ok)
    assert ready(solved).options.options().geocoder is None and server.count() == 2
