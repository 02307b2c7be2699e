"""Tags of an edge that osmnx merged from several ways, which it saves as Python lists."""

import ast
from typing import Any

import numpy as np

from planner.network.osm.access import REFUSED
from planner.network.osm.tags import HIGHWAYS

_OPENNESS = {highway: place for place, highway in enumerate(HIGHWAYS)}


def merged_tag(key: str, value: Any) -> str:
    """One value in OpenStreetMap's notation. The edge is only as open as the least open of its ways."""
    items = _items(value)
    if len(items) == 1:
        return items[0]
    if key == "highway":
        return max(items, key=lambda highway: _OPENNESS.get(highway, -1), default="")
    return ";".join([item for item in items if item in REFUSED] or items)


def _items(value: Any) -> list[str]:
    if isinstance(value, list | np.ndarray):
        return [str(item) for item in value]
    text = str(value)
    if text.startswith("[") and len(text) < 10_000:
        try:
            return [str(item) for item in ast.literal_eval(text)]
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            pass
    return [text]
