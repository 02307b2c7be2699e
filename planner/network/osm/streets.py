"""What a way is called, and whether it is a bridge. Neither bears on a route."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from planner.arrays import Ints

STREET_KEYS = frozenset({"name", "ref", "bridge", "bridge:name"})
MOST_LETTERS = 100
_JOINERS = "\u200c\u200d"  # invisible, but part of the spelling in Persian and in Indian scripts


class Street(NamedTuple):
    name: str = ""
    bridge: bool = False


def street_from_tags(tags: Mapping[str, str]) -> Street:
    """The name and the road's number, as in ``Via de Cintura Interna, A 20``."""
    parts = (tags.get("bridge:name") or tags.get("name", ""), tags.get("ref", ""))
    name = ", ".join(dict.fromkeys(filter(None, map(plain_text, parts))))
    return Street(name[:MOST_LETTERS], tags.get("bridge", "") not in ("", "no"))


def street_fields(streets: Sequence[Street], edge_way: Ints) -> dict[str, Any]:
    """The arguments of ``Network`` for edges that lie on these ways."""
    numbers = {"": 0}
    named = np.array([numbers.setdefault(street.name, len(numbers)) for street in streets])
    bridges = np.array([street.bridge for street in streets])
    return {
        "street_names": tuple(numbers),
        "edge_street": named[edge_way],
        "bridges": np.flatnonzero(bridges[edge_way]),
    }


def plain_text(text: str) -> str:
    """On one line, and with nothing that a terminal would obey."""
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() or letter in _JOINERS else " " for letter in text)
    return " ".join(text.replace(";", " / ").split())
