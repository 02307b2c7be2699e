import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PySide6.QtCore import QBuffer, QPoint
from PySide6.QtGui import QColor, QImage, QImageWriter

from planner.about import USER_AGENT
from planner.gui.map import tiles
from planner.gui.map.view import MapView
from planner.render.captions import credit_of
from planner.render.content import MapContent, MapOptions
from planner.render.picture import render_png
from planner.render.theme import LIGHT
from tests.gui.map.driving import colour_at, seen

BARE = QPoint(800, 500)


class TileHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.asked.append((self.path, self.headers))
        unchanged = self.headers["If-None-Match"] == '"one"'
        self.send_response(server.status or (304 if unchanged else 200))
        body = b"" if unchanged else server.body
        for header, value in {"Content-Length": len(body), **server.headers}.items():
            self.send_header(header, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(qapp, monkeypatch):
    monkeypatch.setattr(tiles, "REST_MILLISECONDS", 20)
    image, buffer = QImage(256, 256, QImage.Format.Format_RGB32), QBuffer()
    image.fill(QColor("lime"))
    QImageWriter(buffer, b"png").write(image)
    with ThreadingHTTPServer(("127.0.0.1", 0), TileHandler) as server:
        server.asked, server.headers, server.status, server.body = [], {}, None, buffer.data().data()
        server.url = f"http://127.0.0.1:{server.server_port}/{{z}}/{{x}}/{{y}}.png"
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.shutdown()
        thread.join()


@pytest.fixture
def tiled(qtbot, server, result):
    """Opens a map with tiles on, and waits until no request is under way."""
    # qtbot holds widgets weakly, and a map without a parent could be collected while it draws.
    views = []

    def open_map():
        view = MapView()
        qtbot.addWidget(view)
        views.append(view)
        view.resize(900, 600)
        view.set_content(MapContent.of(result))
        view.set_options(MapOptions(tiles=True, tile_url=server.url))
        view.show()
        seen(view)
        qtbot.waitUntil(view.findChild(tiles.Tiles).is_idle)
        return view

    return open_map


def is_tiled(view):
    colour = QColor(colour_at(view, BARE))
    return colour.green() > colour.red() + 80


def test_tiles_are_off_unless_asked_for_and_never_in_a_picture(view, server, qtbot):
    view.set_options(MapOptions(tile_url=server.url))
    seen(view)
    render_png(view.content, options=MapOptions(tiles=True, tile_url=server.url), size=(300, 200))
    qtbot.wait(100)
    assert server.asked == []


def test_only_the_tiles_in_view_are_fetched_once_under_the_product_s_name(tiled, server):
    view = tiled()
    assert is_tiled(view)
    # By the formula of OpenStreetMap's tile names, the view spans 7.99° to 8.12° E at 50° N.
    expected = [f"/13/{x}/{y}.png" for x in range(4277, 4281) for y in range(2776, 2780)]
    assert sorted(path for path, _ in server.asked) == expected
    for _, headers in server.asked:
        assert headers["User-Agent"] == USER_AGENT
        assert headers["Cache-Control"] is None and headers["Pragma"] is None
    assert "127.0.0.1" in credit_of(view.map_style, printed=False)


@pytest.mark.parametrize("headers", [{}, {"Cache-Control": "max-age=3600"}])
def test_a_later_map_takes_fresh_tiles_from_the_disk(tiled, server, headers):
    server.headers = headers
    tiled()
    server.asked.clear()
    assert is_tiled(tiled())
    assert server.asked == []


@pytest.mark.parametrize("status", [None, 503])
def test_a_stale_tile_is_revalidated_and_kept_if_the_server_fails(tiled, server, status):
    server.headers = {"Expires": "Thu, 01 Jan 2015 00:00:00 GMT", "ETag": '"one"'}
    tiled()
    server.asked.clear()
    server.status = status
    assert is_tiled(tiled())
    assert {headers["If-None-Match"] for _, headers in server.asked} == {'"one"'}


@pytest.mark.parametrize(("status", "body"), [(403, b""), (200, b"<html>Sign in</html>")])
def test_a_server_that_gives_no_tiles_is_met_with_silence_and_not_pressed(tiled, server, qtbot, status, body):
    server.status, server.body = status, body
    view = tiled()
    assert colour_at(view, BARE) == LIGHT.land
    view.show_viewport(view.viewport.panned(256, 0))
    seen(view)
    qtbot.waitUntil(view.findChild(tiles.Tiles).is_idle)
    paths = [path for path, _ in server.asked]
    assert len(paths) == len(set(paths)) > 0
