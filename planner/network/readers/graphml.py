"""GraphML and GML files as networkx graphs."""

import codecs
import re
import warnings
from collections import Counter
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError, fromstring

import networkx as nx
from networkx.readwrite.graphml import GraphMLReader

from planner.errors import InputError
from planner.network import limits
from planner.network.readers.backbones import READING_NOTES
from planner.progress import Monitor
from planner.wording import counted, listing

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
_GML_NUMBER = re.compile(r'"[^"]*"|#.*|(?<![\w.])(?P<digits>\d+)(?=[eE][-+]?\d)|\b(?P<word>NaN|nan|Inf)\b')
_GRAPHML = f"{{{GraphMLReader.NS_GRAPHML}}}"
_PARSE_ERRORS = (
    nx.NetworkXError,
    ParseError,
    ValueError,
    LookupError,
    ArithmeticError,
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
    except (ValueError, LookupError):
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
    root = fromstring(text)
    for element in root.iter():
        if not element.tag.startswith("{"):
            element.tag = _GRAPHML + element.tag
    if not (graphs := root.findall(f"{_GRAPHML}graph")):
        raise ValueError("it has no graph element")
    reader = GraphMLReader(force_multigraph=True)
    # Its warnings are of ports and untyped keys, which change nothing here.
    with warnings.catch_warnings(action="ignore"):
        keys, defaults = reader.find_graphml_keys(root)
        for key in keys.values():
            # networkx keeps one of two links that have the same key, and only the defaults meant for links.
            key["name"] = "id" if key["name"] == "key" else key["name"]
            key["for"] = "edge" if key["for"] in ("all", None) else key["for"]
        graph = reader.make_graph(_flattened(graphs[0]), keys, defaults)
    notes = []
    if len(graphs) > 1:
        notes.append(
            f"{path.name} holds {counted(len(graphs), 'graph')}, and only the first is read. "
            "To use another, save it in a file of its own."
        )
    uses = Counter(node.get("id") for node in graphs[0].iter(f"{_GRAPHML}node"))
    if repeated := [node for node, times in uses.items() if times > 1]:
        notes.append(
            f"In {path.name}, several nodes have the id {listing(repeated)}, and are taken for one. "
            "Give each its own id."
        )
    graph.graph[READING_NOTES] = tuple(notes)
    return graph


def _flattened(graph: Element) -> Element:
    """With the nodes and links of its nested graphs, which networkx would drop, and without mere groups."""
    flat = Element(graph.tag, graph.attrib)
    links = list(graph.iter(f"{_GRAPHML}edge"))
    ends = {link.attrib[end] for link in links for end in ("source", "target")}
    for node in graph.iter(f"{_GRAPHML}node"):
        node.attrib.pop("yfiles.foldertype", None)
        if node.attrib["id"] in ends or node.find(f"{_GRAPHML}graph") is None:
            flat.append(node)
    for link in links:
        link.attrib.pop("id", None)
    flat.extend([*links, *graph.iter(f"{_GRAPHML}hyperedge"), *graph.findall(f"{_GRAPHML}data")])
    return flat


def _parse_gml(text: str) -> Any:
    # Published backbones repeat links without declaring a multigraph, which networkx would refuse.
    if not re.search(r"^\s*multigraph\s+1", text, re.MULTILINE):
        text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    return nx.parse_gml(_GML_NUMBER.sub(_respelled, text), label=None)


def _respelled(token: re.Match[str]) -> str:
    """igraph writes 1e-05, which networkx reads as 1 and another attribute, and NaN, which it refuses."""
    if token["digits"]:
        return f"{token['digits']}.0"
    return token[0].upper() if token["word"] else token[0]
