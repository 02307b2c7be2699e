"""A loopback stand-in for Overpass and Nominatim.

Import the ``osm_server`` fixture into a test module or conftest. It replays the recorded answers for
Frederiksberg and points the PLANNER_*_URL variables at itself.
"""

import contextlib
import json
import threading
from dataclasses import dataclass, field
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from planner.network.osm import overpass, waiting

PLACE = "Frederiksberg"
BOX = (12.4913, 55.6665, 12.5573, 55.6977)


@dataclass
class Reply:
    """``body`` is bytes, or anything that JSON can hold. ``stall`` is "before" or "during" the body."""

    body: object = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    stall: str = ""
    cut: bool = False


BUSY = Reply(status=429, headers={"Retry-After": "0"})
STALL = Reply(stall="before")


@dataclass
class Request:
    path: str
    fields: dict
    headers: dict
    second: float


class Clock:
    """Stands in for the time module where downloads wait. Only sleeping moves it."""

    START = 1_800_000_000  # Fri, 15 Jan 2027 08:00:00 GMT

    def __init__(self):
        self.second = 0.0

    def monotonic(self):
        return self.second

    def time(self):
        return self.START + self.second

    def sleep(self, seconds):
        self.second += seconds


class OsmServer(ThreadingHTTPServer):
    """Answers from ``queue`` while it lasts, then with ``overpass`` or ``nominatim``. Keeps ``requests``."""

    daemon_threads = False

    def __init__(self, overpass, nominatim):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.overpass, self.nominatim = Reply(overpass), Reply(nominatim)
        self.queue, self.requests, self.clock = [], [], Clock()
        self.stalled, self.closing = threading.Event(), threading.Event()

    @property
    def queries(self):
        return [request.fields["data"] for request in self.requests if "data" in request.fields]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self._answer(urlsplit(self.path).query)

    def do_POST(self):
        self._answer(self.rfile.read(int(self.headers["Content-Length"])).decode())

    def _answer(self, form):
        server, path = self.server, urlsplit(self.path).path
        fields = {name: values[0] for name, values in parse_qs(form).items()}
        server.requests.append(Request(path, fields, dict(self.headers), server.clock.second))
        usual = {"/interpreter": server.overpass, "/search": server.nominatim}.get(path, Reply(status=404))
        reply = server.queue.pop(0) if server.queue else usual
        body = reply.body if isinstance(reply.body, bytes) else json.dumps(reply.body).encode()
        with contextlib.suppress(ConnectionError):
            if reply.stall != "before":
                self.send_response(reply.status)
                for name, value in {"Content-Length": len(body), **reply.headers}.items():
                    self.send_header(name, str(value))
                self.end_headers()
                self.wfile.write(body[: len(body) // 2] if reply.cut or reply.stall else body)
            if reply.stall:
                server.stalled.set()
                server.closing.wait(60)

    def log_message(self, *arguments):
        pass


@contextlib.contextmanager
def serving(overpass, nominatim):
    with OsmServer(overpass, nominatim) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
            thread.join()


# osmnx searches PROJ's database for each area, and most tests ask for the same one.
split_once = cache(overpass.split_for_overpass)


@pytest.fixture
def osm_server(data, monkeypatch):
    answers = [
        (data / "services" / f"{name}_frederiksberg.json").read_bytes() for name in ("overpass", "nominatim")
    ]
    with serving(*answers) as server:
        monkeypatch.setenv("PLANNER_OVERPASS_URL", server.url)
        monkeypatch.setenv("PLANNER_NOMINATIM_URL", server.url)
        monkeypatch.setattr(waiting, "time", server.clock)
        monkeypatch.setattr(waiting, "_not_before", {})
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(overpass, "split_for_overpass", split_once)
        yield server
