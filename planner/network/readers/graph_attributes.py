"""The attributes of a backbone's links and nodes: which can be costs, and notes on those that go unused."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from planner.notes import Remark
from planner.wording import listing

HOPS = "hops"
TWO_WAY = "runs both ways"  # marks such a link of a directed graph
Rows = Sequence[Mapping[Any, Any]]

_BOOKKEEPING = {"id", "key", "source", "target", TWO_WAY}
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
# Each is found at the start of a word of the name.
_COST = re.compile(r"\b(cost|weight|len|dist|delay|latenc|metric|rtt|ping|time|price|km|mile|ms\b|igp|ospf)")
_CAPACITY_OR_CLASS = re.compile(
    r"\b(cap|band ?width|bw|(link)?speed|rate|[kmgt]b(ps|it)|throughput|util|load|class|type|kind|level|tier)"
)
_IN_USE = re.compile(
    r"\b((link)?status|state$|active|enabled|operational|up$|in service|dir$|(bi)?direction|two ?way)"
)
_OUT_OF_USE = re.compile(r"\b(planned|closed|down|disabled|inactive|failed|one ?way|directed|unidirection)")
_LABEL = re.compile(r"\b(id|index|label|name|year)$")
_NODE_ROLE = re.compile(
    r"\b(demand|pop(ulation)?\b|users|subscribers|customers|traffic|weight|cost|capacity)"
)
_NO = {"", "0", "0.0", "no", "false", "n"}
_AS_TAKEN = {"", "1", "1.0", "yes", "true", "y", "up", "active", "open", "operational", "in service", "both"}
_NOTES = {
    "cost": "The links of {name} cost their great-circle length, not their {keys}. "
    "To change that, choose a link cost (--edge-attribute).",
    "partial": "The links of {name} cost their great-circle length, as some have no number of 0 or more for "
    "{keys}. To use that, fill it in and choose it as the link cost (--edge-attribute).",
    "rule": "In {name}, no use is made of the links' {keys}: every link counts as in service, and as one-way "
    "only if the graph is directed. Remove or close those that must not be used.",
    "other": "In {name}, distances take no account of the links' {keys}.",
}


def as_number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def is_cost(value: Any) -> bool:
    return 0 <= as_number(value) < 1e100


def cost_attributes(links: Rows) -> list[str]:
    """Those that are a number of 0 or more on every link."""
    return [str(key) for key in _keys(links) if all(is_cost(link.get(key)) for link in links)]


def unused_on_links(links: Rows, chosen: str, name: str) -> list[str]:
    """Notes on the attributes that might have been meant to change the distances."""
    groups: dict[str, list[str]] = {kind: [] for kind in _NOTES}
    for key in _keys(links):
        if str(key).casefold() != chosen.casefold() and (
            kind := _kind(key, [link.get(key) for link in links])
        ):
            # Whoever chose a cost has set the others aside.
            groups["other" if chosen and kind != "rule" else kind].append(repr(key))
    notes = {
        kind: _NOTES[kind].format(name=name, keys=listing(keys)) for kind, keys in groups.items() if keys
    }
    return [Remark(note) if kind == "other" else note for kind, note in notes.items()]


def unused_on_nodes(nodes: Rows, name: str) -> list[str]:
    keys = [
        repr(key)
        for key in _keys(nodes)
        if _NODE_ROLE.search(_words(key)) and any(is_cost(node.get(key)) for node in nodes)
    ]
    note = (
        f"In {name}, no use is made of the nodes' {listing(keys)}. To give nodes a demand, cost or "
        "capacity, import a table whose ids are their names."
    )
    return [note] if keys else []


def _kind(key: Any, values: Sequence[Any]) -> str:
    words, texts = _words(key), {str(value).strip().lower() for value in values if value is not None}
    is_whole = all(map(is_cost, values))
    if _COST.search(words) and any(re.match(r"-?\d", text) for text in texts):
        return "cost" if is_whole else "partial"
    if _CAPACITY_OR_CLASS.search(words):
        return "other"
    if _OUT_OF_USE.search(words):
        return "" if texts <= _NO else "rule"
    if _IN_USE.search(words):
        return "" if texts <= _AS_TAKEN else "rule"
    return "cost" if is_whole and not _LABEL.search(words) else ""


def _keys(rows: Rows) -> list[Any]:
    return sorted({key for row in rows for key in row} - _BOOKKEEPING - {HOPS}, key=str)


def _words(key: Any) -> str:
    """``link speed raw`` from ``LinkSpeedRaw`` or ``link_speed_raw``."""
    return " ".join(_WORD.findall(str(key))).lower()
