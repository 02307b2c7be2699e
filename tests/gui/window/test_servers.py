"""Place search, downloads and tiles, all from a loopback server."""

import pytest
from PySide6.QtCore import QBuffer, QPoint, Qt
from PySide6.QtGui import QColor, QImage, QImageWriter
from PySide6.QtTest import QTest

from tests.gui.window.driver import click, press, type_into, wait_until
from tests.network.servers import BOX, PLACE, STALL, Reply, osm_server, serving  # noqa: F401


@pytest.fixture
def server(no_server, request):
    return request.getfixturevalue("osm_server")


def box_step(user):
    dialog = user.open_dialog("new")
    click(dialog.step.source.buttons["box"])
    type_into(dialog.step.box, ", ".join(map(str, BOX)))
    return dialog


def test_search_download_and_solve(server, user):
    dialog = user.open_dialog("new")
    click(dialog.step.source.buttons["place"])
    name = dialog.step.search.name
    type_into(name, PLACE)
    QTest.keyClick(name, Qt.Key.Key_Return)
    assert "usage policy" in user.answer("Cancel")
    user.wait()
    assert server.requests == []

    press(dialog, "Search")
    user.answer("Agree and Search")
    user.wait()
    assert [request.fields["q"] for request in server.requests] == [PLACE]
    assert dialog.ok.text() == "Download" and "km²" in dialog.step.estimate.text()
    user.next_step(dialog)
    type_into(dialog.step.count, "80")
    for _ in range(3):
        user.next_step(dialog)
    user.wait()
    assert len(server.queries) == 1
    assert user.study.name.startswith(PLACE) and len(user.study.result.open_ids) == 5


def test_a_drawn_box_is_what_is_asked_for_and_stop_ends_a_stalled_download(server, user):
    server.queue.append(STALL)
    dialog = box_step(user)
    user.drag((12.51, 55.69), (12.54, 55.67), view=dialog.view)
    drawn = [float(side) for side in dialog.step.box.text().split(",")]
    assert drawn == pytest.approx([12.51, 55.67, 12.54, 55.69], abs=0.001)
    user.wait()
    assert server.requests == []
    press(dialog, "Download")
    wait_until(server.stalled.is_set)
    press(dialog, "Stop")
    user.wait()
    assert dialog.step is dialog.steps[0] and dialog.ok.isEnabled()


def test_a_refused_download_is_explained_in_the_step(server, user):
    server.queue.append(Reply(status=403))
    dialog = box_step(user)
    press(dialog, "Download")
    user.wait()
    assert "403" in dialog.notice.text() and dialog.ok.isEnabled()
    type_into(dialog.step.box, "13, 55, 12, 56")
    assert "west, south, east, north" in dialog.notice.text() and not dialog.ok.isEnabled()


def test_tiles_come_only_once_asked_for_and_from_the_chosen_server(solved):
    tile, buffer = QImage(256, 256, QImage.Format.Format_RGB32), QBuffer()
    tile.fill(QColor("lime"))
    QImageWriter(buffer, b"png").write(tile)

    def is_green():
        colour = solved.window.map.grab().toImage().pixelColor(QPoint(20, 400))
        return colour.green() > colour.red() + 60

    with serving(b"", b"") as server:
        server.queue += [Reply(buffer.data().data())] * 200
        dialog = solved.open_dialog("servers")
        type_into(dialog.fields["tile_url"], server.url)
        assert "{z}" in dialog.notice.text() and not dialog.ok.isEnabled()
        type_into(dialog.fields["tile_url"], server.url + "/{z}/{x}/{y}.png")
        solved.apply(dialog)
        assert not is_green() and server.requests == []
        click(solved.tab(solved.window.docks.layers).switches["tiles"])
        wait_until(is_green)
        assert server.requests[0].path.endswith(".png")
