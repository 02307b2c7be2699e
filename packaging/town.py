"""A small grid of streets, as an extract and as a loopback Overpass server."""

import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import product

SIDE = 6
BOX = "8.999,47.999,9.011,48.011"
NODES = {
    1 + row * SIDE + column: (9 + column * 0.002, 48 + row * 0.002)
    for row, column in product(range(SIDE), repeat=2)
}
_IDS = list(NODES)
STREETS = [_IDS[row * SIDE :][:SIDE] for row in range(SIDE)] + [_IDS[column::SIDE] for column in range(SIDE)]


def extract() -> str:
    nodes = [f'<node id="{node}" lon="{lon}" lat="{lat}"/>' for node, (lon, lat) in NODES.items()]
    steps = ["".join(f'<nd ref="{node}"/>' for node in street) for street in STREETS]
    ways = [
        f'<way id="{way}">{nds}<tag k="highway" v="residential"/></way>' for way, nds in enumerate(steps, 1)
    ]
    return "\n".join(['<?xml version="1.0"?>', '<osm version="0.6">', *nodes, *ways, "</osm>"])


def junction_table(every: int) -> str:
    return "\n".join(["id,lon,lat", *(f"{node},{NODES[node][0]},{NODES[node][1]}" for node in _IDS[::every])])


class _Overpass(BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        self.rfile.read(int(self.headers["Content-Length"]))
        nodes = [{"type": "node", "id": node, "lon": lon, "lat": lat} for node, (lon, lat) in NODES.items()]
        ways = [
            {"type": "way", "id": way, "nodes": street, "tags": {"highway": "residential"}}
            for way, street in enumerate(STREETS, 1)
        ]
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps({"elements": [*nodes, *ways]}).encode())

    def log_message(self, *arguments: object, **keywords: object) -> None:
        pass


@contextmanager
def overpass() -> Iterator[str]:
    """The server's address."""
    with HTTPServer(("127.0.0.1", 0), _Overpass) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
