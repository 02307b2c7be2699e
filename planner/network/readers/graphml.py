"""GraphML and GML files as networkx graphs."""

import codecs
import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx

from planner.errors import InputError
from planner.network import limits
from planner.progress import Monitor

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
    b"<\0": "utf-16-le",
    b"\0<": "utf-16-be",
}
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_PARSE_ERRORS = (
    nx.NetworkXError,
    ParseError,
    ValueError,
    KeyError,
    TypeError,
    AttributeError,
    RecursionError,
)


def read_graph(path: Path, monitor: Monitor) -> Any:
    monitor.report(f"Reading {path.name}")
    with limits.unpacked(path, limits.MOST_GRAPH_BYTES, monitor) as plain:
        text = _decoded(plain.read_bytes(), path).lstrip()
    try:
        graph = _parse_graphml(text, path) if text.startswith("<") else _parse_gml(text)
    except InputError:
        raise
    except _PARSE_ERRORS as error:
        raise InputError(
            f"{path.name} is cut off, damaged or not a graph ({str(error)[:200]}). "
            "Save it again as GraphML or GML."
        ) from None
    monitor.raise_if_cancelled()
    return graph


def _decoded(content: bytes, path: Path) -> str:
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark)), None)
    declared = _DECLARED_ENCODING.match(content)
    encoding = marked or (declared[1].decode() if declared else "utf-8")
    try:
        return content.decode(encoding)
    except (UnicodeError, LookupError):
        if not marked and not content.lstrip().startswith(b"<"):
            return content.decode("latin-1")  # the encoding that GML's specification gives
        raise InputError(f"{path.name} is not text in {encoding}, as it claims. Save it as UTF-8.") from None


def _parse_graphml(text: str, path: Path) -> Any:
    if "<!ENTITY" in text:
        raise InputError(f"{path.name} defines XML entities, which are not read. Save it as plain GraphML.")
    if "opengis.net/gml" in text[:4000]:
        raise InputError(
            f"{path.name} is a GML map layer, not a GML graph. Save its lines as a GeoPackage and open that."
        )
    return nx.parse_graphml(text, force_multigraph=True)


def _parse_gml(text: str) -> Any:
    # Published backbones repeat links without declaring a multigraph, which networkx would refuse.
    if not re.search(r"^\s*multigraph\s+1", text, re.MULTILINE):
        text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    return nx.parse_gml(text, label=None)
