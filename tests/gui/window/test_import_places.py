"""The import dialog locates rows, and asks about those in doubt."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from planner import Study, download_roads
from planner.files.layers.locator import Locator
from planner.gui.dialogs.importing import ImportDialog
from planner.gui.dialogs.servers import ServersDialog
from planner.notes import caveats
from tests.cli.test_locating import HOUSE, ROAD
from tests.gui.window.driver import LEFT, cells, choose, click, press, type_into, wait_until
from tests.network.servers import Reply, serving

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
    assert cells(dialog.rows, "Placed at")[1].startswith("Houston, Texas")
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


def test_rows_go_to_the_users_server_only_once_it_is_chosen(solved, opened):
    house = {"house_number": "7", "road": "Mill Lane", "town": "Xqzzy"}
    place = {"lon": "10.5", "lat": "50.5", "display_name": "7, Mill Lane, Xqzzy", "place_rank": 30}
    with serving({}, []) as server:
        server.nominatim = Reply([place | {"address": house}])
        solved.window.context.preferences.keep("nominatim_url", server.url)
        dialog = opened("Address,City\n7 Mill Lane,Xqzzy\n")
        assert not (dialog.ok.isEnabled() or server.requests)
        choose(dialog.options.look_up.server, "127.0.0.1")
        assert ready(solved).layer.lonlat.tolist() == [[10.5, 50.5]]


def test_a_look_up_can_be_stopped_and_begun_again(solved, opened, monkeypatch):
    dialog, has_begun = opened("City\nChicago\n"), threading.Event()

    def until_stopped(locator, *_):
        has_begun.set()
        while not threading.Event().wait(0.01):
            locator.monitor.raise_if_cancelled()

    with monkeypatch.context() as patch:
        patch.setattr(Locator, "search", until_stopped)
        type_into(dialog.options.look_up.country, "US")
        wait_until(has_begun.is_set)
        press(dialog, "Stop")
        assert not ready(solved).ok.isEnabled()
    press(dialog, "Read Again")
    assert ready(solved).ok.isEnabled()


def test_a_raster_offers_its_number_of_points(solved, tmp_path):
    import rasterio

    grid = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.001, 0, 10, 0, -0.001, 50.02)}
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 6, 6, 1, dtype="float32", **grid) as file:
        file.write(np.full((1, 6, 6), 2, dtype="float32"))
    solved.menu("import-demand")
    solved.pick_file(tmp_path / "a.tif")
    type_into(ready(solved).options.points, "4")
    layer = ready(solved).layer
    assert len(layer) <= 4 and layer.demand.sum() == 72


def test_downloaded_roads_offer_their_addresses(solved, opened, monkeypatch):
    with serving({"elements": ROAD}, []) as server:
        monkeypatch.setenv("PLANNER_OVERPASS_URL", server.url)
        solved.window.context.document.load(Study(network=download_roads((10, 50, 10.02, 50.02))))
        dialog = opened("Straße,Nr\nMühlweg,7\n")
        server.queue.append(Reply({"elements": [HOUSE]}))
        click(dialog.options.look_up.download)
        assert ready(solved).layer.lonlat[0] == pytest.approx((HOUSE["lon"], HOUSE["lat"]))
    assert not dialog.options.look_up.download.isVisible()
