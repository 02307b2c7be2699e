"""Read the node coordinates of a TSPLIB file."""

import math
import re

import numpy as np

from planner.arrays import Floats
from planner.errors import InputError
from planner.study.limits import check_size
from planner.study.plane_matrix import GREATEST_COORDINATE

# The location literature takes both as Euclidean, and does its own rounding.
EUCLIDEAN = ("EUC_2D", "CEIL_2D")
SECTION = "NODE_COORD_SECTION"
KEYWORD = re.compile(r"(NAME|TYPE|COMMENT|DIMENSION|EDGE_WEIGHT_TYPE)\s*:|\w+_SECTION|EOF$", re.IGNORECASE)


def is_tsplib(first_line: str) -> bool:
    return bool(KEYWORD.match(first_line))


def read_coordinates(name: str, text: str) -> Floats:
    """Nodes × 2, in the order of the nodes' numbers."""
    lines = [line.strip() for line in text.split("\n")]
    start = next((at for at, line in enumerate(lines) if line.upper().startswith(SECTION)), len(lines))
    count = _dimension(name, lines[:start])
    if start == len(lines):
        raise InputError(f"{name} has no {SECTION}. Use a TSPLIB file that lists its nodes' coordinates.")
    check_size(count, count)
    places = np.full((count, 2), np.nan)
    for number, line in enumerate(lines[start + 1 :], start + 2):
        if KEYWORD.match(line) and not line.upper().startswith(("COMMENT", SECTION)):
            break
        if not line or line.upper().startswith("COMMENT"):
            continue
        node, x, y = _node(f"{name}, line {number},", line, count)
        if not math.isnan(places[node - 1, 0]):
            raise InputError(f"{name}, line {number}, repeats node {node}. List each node once.")
        places[node - 1] = x, y
    if len(missing := np.flatnonzero(np.isnan(places[:, 0]))):
        raise InputError(
            f"{name} is cut off: its DIMENSION promises {count:,} nodes, and node {missing[0] + 1:,} is not "
            f"among the {count - len(missing):,} that follow. Fetch the file again, or correct the DIMENSION."
        )
    return places


def _dimension(name: str, heading: list[str]) -> int:
    parts = (line.upper().partition(":") for line in heading)
    stated = {key.strip(): value.strip() for key, _, value in parts}
    if (kind := stated.get("EDGE_WEIGHT_TYPE")) not in EUCLIDEAN:
        found = f"has the EDGE_WEIGHT_TYPE {kind[:40]}" if kind else "states no EDGE_WEIGHT_TYPE"
        raise InputError(
            f"{name} {found}. Use a file of plane coordinates, {' or '.join(EUCLIDEAN)}, "
            "or give the distances as a table (--matrix)."
        )
    if not re.fullmatch(r"0*[1-9][0-9]{0,17}", count := stated.get("DIMENSION", "")):
        raise InputError(f"{name} does not state its number of nodes. Add a line such as DIMENSION : 52.")
    return int(count)


def _node(where: str, line: str, count: int) -> tuple[int, float, float]:
    try:
        node, x, y = map(float, line.split())
    except ValueError:
        node = x = y = math.nan
    if not (abs(x) <= GREATEST_COORDINATE and abs(y) <= GREATEST_COORDINATE):
        raise InputError(
            f"{where} has {line[:60]!r} where a node belongs. "
            "Give its number, x and y, with a point for decimals and spaces between them."
        )
    if not 1 <= node <= count or node % 1:
        raise InputError(f"{where} has node {node:g}. Number the nodes from 1 to the DIMENSION, {count:,}.")
    return int(node), x, y
