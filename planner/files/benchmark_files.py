"""Read the published test problems: OR-Library and UflLib warehouse files, p-median graphs and TSPLIB."""

import codecs
import math
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from planner.arrays import Floats
from planner.errors import InputError
from planner.files import tsplib
from planner.solver.distances.base import Distances
from planner.solver.distances.limits import check_pairs
from planner.study.plane_matrix import rounds_down

FORMATS = "Use an OR-Library, UflLib, p-median or TSPLIB file."


@dataclass(frozen=True, eq=False)
class BenchmarkFile:
    distances: Floats | Distances
    """Points × sites, for ``Problem``, with any demand multiplied in. TSPLIB's are no table."""
    opening_costs: Floats
    site_count: int | None = None
    coordinates: Floats | None = None
    """Of a TSPLIB file's nodes."""


def read_benchmark(path: str | PathLike[str], objective: str = "cost") -> BenchmarkFile:
    """The format is told from the first line: ``FILE:``, two numbers, three, or a TSPLIB keyword.

    TSPLIB's distances are rounded down, unless the ``objective`` is ``worst``.
    """
    path = Path(path)
    try:
        with path.open("rb") as file:
            wide = file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        text = path.read_text(encoding="utf-16" if wide else "utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    if not text.strip():
        raise InputError(f"{path.name} is empty. Fetch the file again.")
    first = text.lstrip().partition("\n")[0]
    if first.upper().startswith("FILE:"):
        return _simple(_Numbers(path, text.replace(first, "", 1)))
    if tsplib.is_tsplib(first):
        from planner.study.straight_distances import PlaneDistances

        places = tsplib.read_coordinates(path.name, text)
        distances = PlaneDistances(places, places, rounded_down=rounds_down(objective))
        return BenchmarkFile(distances, np.zeros(len(places)), coordinates=places)
    heading = first.split()
    if len(heading) not in (2, 3) or not all(word.isdecimal() for word in heading):
        raise InputError(f"{path.name} does not begin like a benchmark file. {FORMATS}")
    if len(heading) == 3:
        return _p_median(_Numbers(path, text))
    return _or_library(_Numbers(path, text.replace("capacity", "0")))


class _Numbers:
    """A file's numbers: the sizes at its head, then the body that they promise."""

    def __init__(self, path: Path, text: str) -> None:
        self.name = path.name
        self._values = np.array(
            [
                self._number(word, line_number)
                for line_number, line in enumerate(text.split("\n"), 1)
                for word in line.split()
            ]
        )

    def _number(self, word: str, line_number: int) -> float:
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not 0 <= value < math.inf:
            raise InputError(
                f"{self.name}, line {line_number}, has {word[:40]!r} where a number belongs. "
                "Use finite numbers, 0 or more, with a point for decimals and spaces between them."
            )
        return value

    def sizes(self, count: int) -> list[int]:
        head, self._values = self._values[:count], self._values[count:]
        if len(head) < count or (head % 1).any() or (head[:2] < 1).any():
            raise InputError(f"{self.name} does not state its size at the top. {FORMATS}")
        return [int(size) for size in head]

    def body(self, expected: int) -> Floats:
        found = len(self._values)
        if found != expected:
            fault = "is cut off" if found < expected else "is too long"
            raise InputError(
                f"{self.name} {fault}: its heading promises {expected:,} numbers, and {found:,} follow. "
                "Fetch the file again, or correct the heading."
            )
        return self._values


def _or_library(numbers: _Numbers) -> BenchmarkFile:
    sites, points = numbers.sizes(2)
    body = numbers.body(2 * sites + points * (1 + sites))
    return BenchmarkFile(
        body[2 * sites :].reshape(points, 1 + sites)[:, 1:].copy(), body[1 : 2 * sites : 2].copy()
    )


def _simple(numbers: _Numbers) -> BenchmarkFile:
    sites, points, _ = numbers.sizes(3)
    rows = numbers.body(sites * (2 + points)).reshape(sites, 2 + points)
    first = min(rows[0, 0], 1)
    if (bad := np.flatnonzero(rows[:, 0] != first + np.arange(sites))).size:
        raise InputError(
            f"In {numbers.name}, site {bad[0] + 1} is numbered {rows[bad[0], 0]:g}. "
            f"Number the sites in order, each with its opening cost and {points:,} costs after it."
        )
    return BenchmarkFile(rows[:, 2:].T.copy(), rows[:, 1].copy())


def _p_median(numbers: _Numbers) -> BenchmarkFile:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    nodes, edge_count, site_count = numbers.sizes(3)
    edges = numbers.body(3 * edge_count).reshape(edge_count, 3)
    ends = edges[:, :2]
    if (bad := np.flatnonzero(((ends < 1) | (ends > nodes) | (ends % 1 != 0)).any(axis=1))).size:
        raise InputError(
            f"In {numbers.name}, edge {bad[0] + 1} joins {ends[bad[0], 0]:g} and {ends[bad[0], 1]:g}. "
            f"Number the nodes from 1 to {nodes}."
        )
    if not 1 <= site_count <= nodes or edge_count < nodes - 1:
        raise InputError(
            f"{numbers.name} asks for {site_count:,} sites among {nodes:,} nodes joined by {edge_count:,} "
            f"edges, which is no p-median problem. {FORMATS}"
        )
    check_pairs(nodes, nodes)
    # Of a repeated edge the last counts.
    pairs, last = np.unique(np.sort(ends[::-1], axis=1).astype(np.int32) - 1, axis=0, return_index=True)
    graph = csr_array((edges[::-1, 2][last], tuple(pairs.T)), shape=(nodes, nodes))
    return BenchmarkFile(dijkstra(graph, directed=False), np.zeros(nodes), site_count)
