"""A small grid of streets, as an extract and as a loopback Overpass server."""

import json
import struct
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


def raster() -> bytes:
    """A GeoTIFF in WGS 84 of four cells, with 10 to 40 people in each."""
    keys = 1, 1, 0, 2, 1024, 0, 1, 2, 2048, 0, 1, 4326
    body = struct.pack("<4H3d6d12H", 10, 20, 30, 40, 0.01, 0.01, 0, 0, 0, 0, 9, 48, 0, *keys)
    # By tag: width, height, bits, black is zero, and where the cells lie and their bytes.
    shorts = {256: 2, 257: 2, 258: 16, 262: 1, 273: 8, 279: 8}
    fields = [(tag, 3, 1, value) for tag, value in shorts.items()]
    fields += [(33550, 12, 3, 16), (33922, 12, 6, 40), (34735, 3, 12, 88)]
    directory = b"".join(struct.pack("<HHII", *field) for field in fields)
    return (
        struct.pack("<2sHI", b"II", 42, 8 + len(body))
        + body
        + struct.pack("<H", len(fields))
        + directory
        + bytes(4)
    )
